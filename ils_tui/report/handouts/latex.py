"""A handout as a whole LaTeX document, for pdflatex.

A long table runs over pages under its headings. A wide one wraps its cells, and if that is not
enough it is cut into several, which each repeat the first column.
"""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence

from ils_tui.report.handouts.handout import ColumnHeading, Handout, HandoutTable
from ils_tui.report.latex_text import latex_text, printed_characters, printed_length

_PREAMBLE = r"""\documentclass[a4paper]{article}
\usepackage[T1]{fontenc}
\IfFileExists{lmodern.sty}{\usepackage{lmodern}}{}
\usepackage[margin=2cm]{geometry}
\usepackage{array,booktabs,longtable}
\setlength{\parindent}{0pt}
\setlength{\parskip}{1ex}
\setlength{\tabcolsep}{3pt}
\begin{document}
\raggedright"""

# Widths, in points.
_LINE_WIDTH = 470  # the page's 483, less the rules between the cells
_COLUMN_GAP = 6
_LETTER_WIDTH = 5  # a little more than a digit's, in \small
_WIDE_LETTER_WIDTH = 9
_PUNCTUATION_WIDTH = 3
_NARROWEST_WRAPPED_COLUMN = 60
_NARROWEST_COLUMN = 14

_LONGEST_UNBROKEN_WORD = 6
_LONGEST_UNBROKEN_PROSE_WORD = 30
_SYMBOL = re.compile(r"([A-Za-z]+)(\d*)")


def latex_lines(handout: Handout) -> Iterator[str]:
    """Yield the lines of the LaTeX file."""
    yield from _PREAMBLE.splitlines()
    yield rf"{{\Large\bfseries {_prose(handout.title)}\par}}"
    yield _prose(handout.subtitle)
    for section in handout.sections:
        yield ""
        yield rf"\subsection*{{{_prose(section.title)}}}"
        for paragraph in section.paragraphs:
            yield _prose(paragraph)
            yield ""
        if section.numbered:
            yield r"\begin{enumerate}\setlength{\itemsep}{0pt}"
            for item in section.numbered:
                yield rf"\item {_prose(item)}"
            yield r"\end{enumerate}"
        for table in section.tables:
            yield from _table_lines(table)
    yield r"\end{document}"


def _prose(text: str) -> str:
    return _breakable(text, _LONGEST_UNBROKEN_PROSE_WORD)


def _breakable(text: str, longest_word: int) -> str:
    """Return the text's source, in which a longer word may break after any character."""
    words = []
    for word in text.split(" "):
        if printed_length(word) > longest_word:
            characters = map(latex_text, printed_characters(word))
            words.append(r"\hspace{0pt}".join(characters))
        else:
            words.append(latex_text(word))
    return " ".join(words)


def _text_width(text: str) -> int:
    """Return a generous estimate of the text's width."""
    width = _LETTER_WIDTH * printed_length(text)
    for character in printed_characters(text):
        if character.isupper() or character in "mw%&@≈":
            width += _WIDE_LETTER_WIDTH - _LETTER_WIDTH
        elif character in " ,.()":
            width += _PUNCTUATION_WIDTH - _LETTER_WIDTH
    return width


def _table_lines(table: HandoutTable) -> Iterator[str]:
    natural_widths = []
    for column, heading in enumerate(table.headings):
        texts = {heading.text, *(row[column] for row in table.rows)}
        natural_widths.append(max(_NARROWEST_COLUMN, *map(_text_width, texts)))

    for columns in _columns_by_part(natural_widths):
        widths = _fit([natural_widths[column] for column in columns])
        if table.blank_from is not None:
            widths = _widen(widths)
        wrapped = {c for c, width in zip(columns, widths) if width < natural_widths[c]}
        yield from _longtable(table, dict(zip(columns, widths)), wrapped)


def _spare_width(widths: Sequence[int]) -> int:
    return _LINE_WIDTH - sum(widths) - _COLUMN_GAP * len(widths)


def _columns_by_part(natural_widths: Sequence[int]) -> list[list[int]]:
    """Return the columns of each part of a table, so that a part fits if its cells wrap."""
    least_widths = [min(width, _NARROWEST_WRAPPED_COLUMN) for width in natural_widths]
    parts = [[0]]
    for column in range(1, len(least_widths)):
        if _spare_width([least_widths[other] for other in [*parts[-1], column]]) < 0:
            parts.append([0])
        parts[-1].append(column)
    return parts


def _fit(natural_widths: Sequence[int]) -> list[int]:
    """Return widths that fit the line, by narrowing the widest columns."""
    limit = _LINE_WIDTH
    while _spare_width([min(width, limit) for width in natural_widths]) < 0:
        limit -= 1
    return [min(width, limit) for width in natural_widths]


def _widen(widths: Sequence[int]) -> list[int]:
    """Share out the rest of the line, since handwriting takes more room than print."""
    share = _spare_width(widths) // len(widths)
    return [width + share for width in widths]


def _longtable(table: HandoutTable, widths: dict[int, int], wrapped: set[int]) -> Iterator[str]:
    """Yield the columns that `widths` names. With blanks, every cell is ruled as a box."""

    def cell(text: str, column: int) -> str:
        return _breakable(text, _LONGEST_UNBROKEN_WORD) if column in wrapped else latex_text(text)

    def heading_cell(heading: ColumnHeading, column: int) -> str:
        if heading.is_symbol:
            return _SYMBOL.sub(r"$\\mathit{\1}_{\2}$", heading.text).replace("_{}", "")
        return cell(heading.text, column)

    formats = [rf">{{\raggedright\arraybackslash}}p{{{width}pt}}" for width in widths.values()]
    headings = " & ".join(heading_cell(table.headings[column], column) for column in widths)
    has_blanks = table.blank_from is not None
    if has_blanks:
        yield r"{\small\renewcommand{\arraystretch}{1.8}"
        yield rf"\begin{{longtable}}[l]{{|{'|'.join(formats)}|}}"
        yield rf"\hline {headings} \\ \hline \endhead"
    else:
        yield r"{\small"
        yield rf"\begin{{longtable}}[l]{{{''.join(formats)}}}"
        yield rf"\toprule {headings} \\ \midrule \endhead"
        yield r"\bottomrule \endfoot"

    row_ending = r" \\ \hline" if has_blanks else r" \\"
    for index, row in enumerate(table.rows):
        cells = [cell(row[column], column) for column in widths]
        if table.is_blank(index):
            cells[1:] = [""] * (len(cells) - 1)
        yield " & ".join(cells) + row_ending
    yield r"\end{longtable}}"
