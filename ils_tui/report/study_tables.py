"""A study as text, CSV and LaTeX. A figure that is not proved is shown as an interval."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from math import ceil, floor

from ils_tui.experiments.statistics import Summary, Tally
from ils_tui.experiments.study import Study
from ils_tui.model.measures import MAKESPAN
from ils_tui.report.charts.axis import axis_ticks
from ils_tui.report.csv_rows import csv_lines, number_cell
from ils_tui.report.latex_text import latex_text
from ils_tui.report.measure_text import least_of
from ils_tui.report.text_table import table
from ils_tui.report.words import plural
from ils_tui.util.numbers import format_for_file

_PLOT_CELLS = 56
_VIOLATIONS_CAPTION = "Violations, of the runs in which a bound applies (? undecided)"


def figure_title(study: Study) -> str:
    """Return what the statistics are of: `Ratio to T*`, or `Excess over the least tardiness`."""
    design = study.design
    optimum = "T*" if design.measure is MAKESPAN else f"the {least_of(design.measure)}"
    return f"Ratio to {optimum}" if design.compares_ratios else f"Excess over {optimum}"


def optimal_figure(study: Study) -> int:
    """Return the figure of a rule that is optimal, at which the plots begin."""
    return 1 if study.design.compares_ratios else 0


def caption(study: Study) -> str:
    """Return a line that says what was run, with the flags that all its instances share."""
    design = study.design
    first_shape = next(iter(design.shapes.values()))
    varied_flag = "--" + design.varied.replace("_", "-")
    shared_flags = re.sub(rf"{varied_flag} \S+ ?", "", first_shape.flags()).strip()

    runs = plural(design.runs, "run")
    if design.varied:
        runs += " a value"
    if study.interrupted:
        finished = max(summary.runs for summary in study.summary)
        runs = f"cut short at {finished:,} of {runs}"
    return f"{figure_title(study)}; {runs}, seed {design.seed}; {shared_flags}"


def _label_headings(study: Study) -> list[str]:
    """Return the headings of the columns that tell the rows apart."""
    return [study.design.varied, "Rule"] if study.design.varied else ["Rule"]


def _labels(study: Study, summary: Summary) -> list[str]:
    """Return a row's cells below `_label_headings`."""
    return [summary.value, summary.rule] if study.design.varied else [summary.rule]


def _ratio_rows(study: Study, separator: str) -> list[list[str]]:
    """Return rows of the labels, the mean, its interval, the worst, and how often T* is proved."""
    return [
        [
            *_labels(study, summary),
            _interval_text(summary.mean, separator),
            _interval_text(summary.confidence, separator) if summary.confidence else "–",
            _interval_text(summary.worst, separator),
            f"{summary.proved}/{summary.runs}",
        ]
        for summary in study.summary
    ]


def _interval_text(ends: tuple[float, float] | tuple[Fraction, Fraction], separator: str) -> str:
    """Return an interval to three decimals. It is rounded outwards, so that it stays true."""
    low, high = ends
    if low == high:
        return f"{float(low):.3f}"
    rounded_down = floor(low * 1000) / 1000
    rounded_up = ceil(high * 1000) / 1000
    return f"{rounded_down:.3f}{separator}{rounded_up:.3f}"


def _applicable_bounds(study: Study) -> list[str]:
    """Return the ids of the bounds that applied in any run."""
    bounds = []
    for summary in study.summary:
        for bound, tally in summary.bounds.items():
            if tally.applicable and bound not in bounds:
                bounds.append(bound)
    return bounds


def _violation_rows(study: Study, bounds: Sequence[str]) -> list[list[str]]:
    rows = []
    for summary in study.summary:
        tallies = [_tally_text(summary.bounds.get(bound)) for bound in bounds]
        rows.append([*_labels(study, summary), *tallies])
    return rows


def _tally_text(tally: Tally | None) -> str:
    if tally is None or not tally.applicable:
        return "–"
    text = f"{tally.violated}/{tally.applicable}"
    return f"{text} ({tally.undecided}?)" if tally.undecided else text


def study_text(study: Study) -> Iterator[str]:
    """Yield a table of the ratios, one of the violations, and a plot in characters."""
    yield caption(study)
    yield ""
    proved = "T* proved" if study.design.measure is MAKESPAN else "Proved"
    header = [*_label_headings(study), "Mean", "95% interval", "Worst", proved]
    yield from table([header, *_ratio_rows(study, "..")])
    if any(summary.proved < summary.runs for summary in study.summary):
        optimum = "T*" if study.design.measure is MAKESPAN else "the optimum"
        remark = "a figure spans all it could be; --time-limit narrows it"
        yield f"Where {optimum} is not proved, {remark}."

    if bounds := _applicable_bounds(study):
        yield ""
        yield f"{_VIOLATIONS_CAPTION}:"
        header = [*_label_headings(study), *bounds]
        yield from table([header, *_violation_rows(study, bounds)])

    yield ""
    yield from _text_plot(study)


def _text_plot(study: Study) -> Iterator[str]:
    """Yield a line for each value and rule, along which the figure runs from the optimal one."""
    lowest = optimal_figure(study)
    highest = max(float(max(summary.worst)) for summary in study.summary)
    highest = max(highest, lowest + 0.01)

    def cell_of(ratio: float | Fraction) -> int:
        cell = round((ratio - lowest) / (highest - lowest) * _PLOT_CELLS)
        return max(0, min(cell, _PLOT_CELLS))

    rows = []
    for summary in study.summary:
        # Each mark is drawn over those before it.
        marks: dict[str, tuple[float | Fraction, float | Fraction]] = {
            ".": (lowest, min(summary.worst)),
            "x": summary.worst,
            "=": summary.confidence or summary.mean,
            "o": summary.mean,
        }
        line = [" "] * (_PLOT_CELLS + 1)
        for mark, (low, high) in marks.items():
            for cell in range(cell_of(low), cell_of(high) + 1):
                line[cell] = mark
        rows.append([*_labels(study, summary), "".join(line)])

    axis = ""
    for tick in axis_ticks(lowest, highest, 7):
        axis = axis.ljust(cell_of(tick)) + format_for_file(tick) + " "
    blanks = [""] * len(_label_headings(study))
    rows.append([*blanks, axis])

    yield from table(rows)
    yield "o mean   = 95% interval   x worst"


def study_csv(study: Study) -> Iterator[str]:
    """Return the header, and then a line for each trial."""
    records = study.rows(exact=True)
    rows: list[Sequence[object]] = [list(records[0])]
    for record in records:
        rows.append([_csv_cell(value) for value in record.values()])
    return csv_lines(rows)


def _csv_cell(value: object) -> object:
    if isinstance(value, bool):
        return str(value).lower()
    return number_cell(value) if isinstance(value, Fraction) else value


def study_latex(study: Study) -> Iterator[str]:
    """Yield a table of the ratios and one of the violations, for the LaTeX package booktabs.

    As one table, they would be wider than a page.
    """
    yield f"% {caption(study)}"
    proved = "$T^*$ proved" if study.design.measure is MAKESPAN else "Proved"
    headings = ["Mean", r"95\% CI", "Worst", proved]
    yield from _latex_table(study, headings, _ratio_rows(study, "–"))
    if bounds := _applicable_bounds(study):
        yield ""
        yield r"\medskip"
        yield f"% {_VIOLATIONS_CAPTION}"
        headings = [latex_text(bound) for bound in bounds]
        yield from _latex_table(study, headings, _violation_rows(study, bounds), "Violations")


def _latex_table(
    study: Study, headings: Sequence[str], rows: Sequence[Sequence[str]], title: str = ""
) -> Iterator[str]:
    """Yield a tabular. `headings` are in LaTeX and follow the labels, and `title` spans them."""
    label_headings = [latex_text(heading) for heading in _label_headings(study)]
    alignments = "l" * len(label_headings) + "r" * len(headings)
    yield r"\noindent\begin{tabular}{" + alignments + "}"
    yield r"\toprule"
    if title:
        blanks = [""] * len(label_headings)
        yield _latex_row([*blanks, rf"\multicolumn{{{len(headings)}}}{{c}}{{{title}}}"])
    yield _latex_row([*label_headings, *headings])

    for index, cells in enumerate(rows):
        if index % len(study.design.rules) == 0:  # the rows of the next value begin
            yield r"\midrule"
        yield _latex_row([latex_text(cell) for cell in cells])
    yield r"\bottomrule"
    yield r"\end{tabular}"


def _latex_row(cells: Sequence[str]) -> str:
    return " & ".join(cells) + r" \\"
