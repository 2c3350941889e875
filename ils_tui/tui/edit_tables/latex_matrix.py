"""The cells of a matrix that is written in LaTeX."""

from __future__ import annotations

import re

from ils_tui.tui.edit_tables.base import PastedBlock

_BEGIN = re.compile(r"\\begin\{[^}]*\}(\[\w*\])?(\{[lcr|\s]*\})?")
_ROW_END = re.compile(r"\\\\(\[[^\]]*\])?")
_REWRITINGS = (
    (re.compile(r"\\(hline|toprule|midrule|bottomrule|cline\{[^}]*\})"), ""),
    (re.compile(r"(?<!\d)(?<!\d )\\[dt]?frac\{(\d+)\}\{(\d+)\}"), r"\1/\2"),
    (re.compile(r"\\(text|math)[a-z]*"), ""),
    (re.compile(r"\\(infty|times|cdot)\b"), "-"),
    (re.compile(r"[${}]"), ""),
)


def is_latex(text: str) -> bool:
    return "&" in text and "\\\\" in text


def latex_rows(text: str) -> PastedBlock:
    """Return the cells of the innermost environment, or of the whole text if it has none."""
    body, _, _ = text.partition("\\end{")
    if beginnings := list(_BEGIN.finditer(body)):
        body = body[beginnings[-1].end() :]
    for pattern, replacement in _REWRITINGS:
        body = pattern.sub(replacement, body)
    lines = _ROW_END.sub("\0", body).split("\0")
    return [[cell.strip() for cell in line.split("&")] for line in lines if line.strip()]
