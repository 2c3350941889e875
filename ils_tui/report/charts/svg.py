"""The SVG elements that the Gantt chart and the plot of a study share."""

from __future__ import annotations

from html import escape

from ils_tui.util.errors import printable


def svg_opening(width: int, height: int, title: str) -> str:
    """Return the opening tag of a drawing, with its title and a white background."""
    background = svg_rect(0, 0, width, height, "#fff")
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
        f'viewBox="0 0 {width} {height}" role="img" '
        'font-family="Helvetica, Arial, sans-serif" font-size="12" fill="#222">'
        f"<title>{escape(title)}</title>{background}"
    )


def svg_text(x: float, y: float, content: str, attributes: str = "") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" {attributes}>{escape(printable(content))}</text>'


def svg_rect(
    x: float, y: float, width: float, height: float, fill: str, attributes: str = ""
) -> str:
    return (
        f'<rect x="{x:.2f}" y="{y:.2f}" width="{width:.2f}" height="{height:.2f}" '
        f'fill="{fill}" {attributes}/>'
    )
