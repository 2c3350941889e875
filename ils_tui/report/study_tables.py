"""A study as text, CSV and LaTeX. A ratio that is not proved is shown as an interval."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, floor

from ils_tui.experiments.statistics import Summary, Tally
from ils_tui.experiments.study import Study
from ils_tui.report.charts.axis import axis_ticks
from ils_tui.report.csv_rows import csv_lines, number_cell
from ils_tui.report.text import table
from ils_tui.report.words import plural
from ils_tui.util.numbers import format_for_file

_PLOT_CELLS = 56
_VIOLATIONS = "Violations, of the runs in which a bound applies (? undecided)"


def caption(study: Study) -> str:
    design = study.design
    first = next(iter(design.shapes.values())).flags()
    flags = re.sub(rf"--{design.varied.replace('_', '-')} \S+ ?", "", first).strip()
    runs = plural(design.runs, "run") + " a value" * bool(design.varied)
    if study.interrupted:
        runs = f"cut short at {max(each.runs for each in study.summary):,} of {runs}"
    return f"Ratio to T*; {runs}, seed {design.seed}; {flags}"


def _range(ends: tuple[float, float] | tuple[Fraction, Fraction], joint: str) -> str:
    """An interval is rounded outwards, so that it stays true."""
    low, high = ends
    if low == high:
        return f"{float(low):.3f}"
    return f"{floor(low * 1000) / 1000:.3f}{joint}{ceil(high * 1000) / 1000:.3f}"


def _violations(tally: Tally | None) -> str:
    if tally is None or not tally.applicable:
        return "–"
    return f"{tally.violated}/{tally.applicable}" + f" ({tally.undecided}?)" * bool(tally.undecided)


def _bounds_in(study: Study) -> list[str]:
    """Those that ever applied."""
    tallies = (item for each in study.summary for item in each.bounds.items())
    return list(dict.fromkeys(bound for bound, tally in tallies if tally.applicable))


def _heads(study: Study, each: Summary | None = None) -> list[str]:
    value = [study.design.varied if each is None else each.value] * bool(study.design.varied)
    return [*value, "Rule" if each is None else each.rule]


def _figures(each: Summary, joint: str) -> list[str]:
    confidence = _range(each.confidence, joint) if each.confidence else "–"
    proved = f"{each.proved}/{each.runs}"
    return [_range(each.mean, joint), confidence, _range(each.worst, joint), proved]


def _violation_rows(study: Study, bounds: Sequence[str]) -> list[list[str]]:
    return [
        [*_heads(study, each), *(_violations(each.bounds.get(bound)) for bound in bounds)]
        for each in study.summary
    ]


def study_text(study: Study) -> Iterator[str]:
    summary, bounds = study.summary, _bounds_in(study)
    yield from (caption(study), "")
    rows = [[*_heads(study, each), *_figures(each, "..")] for each in summary]
    yield from table([[*_heads(study), "Mean", "95% interval", "Worst", "T* proved"], *rows])
    if any(each.proved < each.runs for each in summary):
        yield "Where T* is not proved, a figure spans all it could be; --time-limit narrows it."
    if bounds:
        yield from ("", f"{_VIOLATIONS}:")
        yield from table([[*_heads(study), *bounds], *_violation_rows(study, bounds)])
    yield ""
    yield from _plot(study)


def _plot(study: Study) -> Iterator[str]:
    """A line for each value and rule, along the ratio."""
    right = max(1.01, *(float(each.worst[1]) for each in study.summary))

    def cell(ratio: float | Fraction) -> int:
        return max(0, min(round((ratio - 1) / (right - 1) * _PLOT_CELLS), _PLOT_CELLS))

    rows = []
    for each in study.summary:
        line = [" "] * (_PLOT_CELLS + 1)
        marks = (".", (1, each.worst[0])), ("=", each.confidence or each.mean)
        for mark, (low, high) in (marks[0], ("x", each.worst), marks[1], ("o", each.mean)):
            line[cell(low) : cell(high) + 1] = mark * (cell(high) + 1 - cell(low))
        rows.append([*_heads(study, each), "".join(line)])
    axis = ""
    for tick in axis_ticks(1, right, 7):
        axis = axis.ljust(cell(tick)) + format_for_file(tick) + " "
    yield from table([*rows, [*[""] * len(_heads(study)), axis]])
    yield "o mean   = 95% interval   x worst"


def study_csv(study: Study) -> Iterator[str]:
    def cell(value: object) -> object:
        if isinstance(value, bool):
            return str(value).lower()
        return number_cell(value) if isinstance(value, Fraction) else value

    rows = study.rows(exact=True)
    return csv_lines([list(rows[0]), *([*map(cell, row.values())] for row in rows)])


def study_latex(study: Study) -> Iterator[str]:
    """It needs the package booktabs. As one table, it would be wider than a page."""
    yield f"% {caption(study)}"
    rows = [[*_heads(study, each), *_figures(each, "–")] for each in study.summary]
    yield from _tabular(study, ["Mean", "95% CI", "Worst", "$T^*$ proved"], rows)
    if bounds := _bounds_in(study):
        yield from ("", r"\medskip", f"% {_VIOLATIONS}")
        yield from _tabular(study, bounds, _violation_rows(study, bounds), "Violations")


def _tabular(
    study: Study, columns: Sequence[str], rows: Sequence[Sequence[str]], title: str = ""
) -> Iterator[str]:
    def line(cells: Sequence[str]) -> str:
        return " & ".join(cells).replace("_", r"\_").replace("%", r"\%").replace("–", "--") + r" \\"

    heads = _heads(study)
    yield rf"\noindent\begin{{tabular}}{{{'l' * len(heads)}{'r' * len(columns)}}}"
    yield r"\toprule"
    if title:
        yield line([*[""] * len(heads), rf"\multicolumn{{{len(columns)}}}{{c}}{{{title}}}"])
    yield line([*heads, *columns])
    for at, cells in enumerate(rows):
        yield from [r"\midrule"] * (not at % len(study.design.rules))
        yield line(cells)
    yield from (r"\bottomrule", r"\end{tabular}")
