"""The lines of a worked proof on screen: their list, and the page of one line."""

from __future__ import annotations

from ils_tui.report import proof_sentences
from ils_tui.theory.worked_proof import WorkedLine, WorkedProof, first_false
from ils_tui.tui.line import Line, fit, paragraph, width_of
from ils_tui.tui.look import BOLD, CURSOR, PLAIN, look, terminal_text

_NUMBER_WIDTH = 6


def proof_rows(proof: WorkedProof, position: int) -> list[Line]:
    """Return a row for the bound, which is at position 0, and one for each line of its proof."""
    rows = [_cursor_row("Bound", position == 0)]
    false_line = first_false(proof.lines)
    for number, worked in enumerate(proof.lines, 1):
        words = "✗ 1st false" if worked is false_line else proof_sentences.LINE_WORDS[worked.holds]
        row = _cursor_row(f"({worked.line.number})", position == number)
        rows.append(row.add(f" {words}", look().truth_style(worked.holds)))
    return rows


def _cursor_row(label: str, has_cursor: bool) -> Line:
    row = Line(" ▶ " if has_cursor else "   ", look().accent)
    return row.add(fit(label, _NUMBER_WIDTH), CURSOR if has_cursor else PLAIN)


def line_page(worked: WorkedLine, proof: WorkedProof, width: int) -> tuple[str, list[Line]]:
    """Return a title, and the line's statement, its sides worked out and its explanation."""
    lines = []
    statement = map(terminal_text, worked.line.statement_parts)
    for text in proof_sentences.packed(statement, width - 2):
        lines += paragraph(text, width, BOLD)

    lead_width = width_of(" ✓ ≥ ")
    for row in proof_sentences.side_rows(worked, proof):
        first, *rest = row.text(width - lead_width - 1, terminal_text)
        style = look().truth_style(row.link.holds) if row.link else PLAIN
        lines += paragraph(first, width, lead=Line(fit(f" {row.lead}", lead_width), style))
        for text in rest:
            lines += paragraph(text, width, lead=Line().pad(lead_width))

    mark = proof_sentences.LINE_WORDS[worked.holds][0]
    lead = Line(f" {mark} ", look().truth_style(worked.holds))
    lines.append(Line())
    lines += paragraph(proof_sentences.explanation(worked, proof), width, lead=lead)
    lines += paragraph(worked.line.argument, width, look().muted)
    if worked is proof.lines[0] or worked.line.is_for_every_other:
        lines += paragraph(proof_sentences.symbols_sentence(proof), width, look().muted)

    title = f"Line ({worked.line.number})"
    if worked is first_false(proof.lines):
        title += ", the first false line"
    return title, lines
