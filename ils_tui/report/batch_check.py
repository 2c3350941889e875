"""The report of checking many files: a row for each file, and a summary.

It is made from each file's JSON record. `bounds` are the ids of the bounds, in the records' order.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import ceil, floor

from ils_tui.report.charts.axis import axis_ticks
from ils_tui.report.csv_rows import number_cell, text_cell
from ils_tui.report.json_records import Record
from ils_tui.report.text_table import table
from ils_tui.report.verdicts import rounded_outward
from ils_tui.report.words import listing, plural
from ils_tui.util.errors import printable
from ils_tui.util.numbers import format_for_file, format_short, parse_exact, rounded

_SHORT_VERDICTS = {"not_applicable": "n/a", "violated": "VIOLATED", "undecided": "?"}
_NUMBER_COLUMNS = ("makespan", "lower", "upper", "ratio_lower", "ratio_upper", "alpha")
_LONGEST_BAR = 40


def batch_rows(records: Iterable[Record], bounds: Sequence[str]) -> Iterator[Sequence[object]]:
    """Yield the CSV header, and then a row for each file."""
    result_columns = [*_NUMBER_COLUMNS, "proved"]
    for bound in bounds:
        result_columns += [f"{bound} value", f"{bound} verdict"]
    yield ["file", *result_columns, "error"]

    for record in records:
        file = text_cell(record["file"])
        if "error" in record:
            blanks = [""] * len(result_columns)
            yield [file, *blanks, text_cell(record["error"])]
        else:
            yield [file, *_result_cells(record), ""]


def _result_cells(record: Record) -> list[str]:
    optimum = record["optimum"]
    ratios = record["ratio_range"]
    cells = [
        _decimal_cell(record["makespan"]),
        _decimal_cell(optimum["lower"]),
        _decimal_cell(optimum["upper"]),
        _decimal_cell(ratios["lower"]),
        _decimal_cell(ratios["upper"]),
        _decimal_cell(record["alpha"]),
        str(optimum["proved"]).lower(),
    ]
    for bound in record["bounds"]:
        cells += [_decimal_cell(bound["value"]), bound["verdict"]]
    return cells


def _decimal_cell(number: str | None) -> str:
    return "" if number is None else number_cell(parse_exact(number))


def batch_text(records: Sequence[Record], bounds: Sequence[str]) -> Iterator[str]:
    """Yield a table with a line for each file, and then the summary."""
    rows = [["File", "Ratio", "T*", *bounds]]
    for record in records:
        row = [printable(record["file"])]
        if "error" in record:
            row += ["error", ""]
            row += [""] * len(bounds)
        else:
            row += [_interval_text(record["ratio_range"]), _interval_text(record["optimum"])]
            for bound in record["bounds"]:
                row.append(_SHORT_VERDICTS.get(bound["verdict"], bound["verdict"]))
        rows.append(row)
    yield from table(rows)
    yield ""
    yield from summary_text(records, bounds)


def _interval_text(interval: Record) -> str:
    if interval["lower"] is None:
        return "-"
    lower = Fraction(interval["lower"])
    upper = Fraction(interval["upper"])
    return format_short(lower) if lower == upper else rounded_outward(lower, upper, "..")


def summary_text(records: Sequence[Record], bounds: Sequence[str]) -> Iterator[str]:
    """Yield how many files were checked, each bound's verdicts, and a histogram of the ratios."""
    checked = [record for record in records if "error" not in record]
    errors = [record["error"] for record in records if "error" in record]
    proved = sum(1 for record in checked if record["optimum"]["proved"])

    counts = f"{plural(len(checked), 'file')} checked, T* proved for {proved:,}"
    if errors:
        # An error at a line of Python is a plug-in's, so that file itself was read.
        verb = "checked" if any(".py:" in error for error in errors) else "read"
        counts += f"; {len(errors):,} could not be {verb}"
    yield f"{counts}."
    if not checked:
        return

    yield ""
    yield from _verdict_table(checked, bounds)

    least_ratios = [record["ratio_range"]["lower"] for record in checked]
    ratios = [Fraction(ratio) for ratio in least_ratios if ratio is not None]
    if ratios:
        mean = sum(float(ratio) for ratio in ratios) / len(ratios)
        line = f"Ratios: largest {rounded(max(ratios))}, mean {mean:.2f}"
        if proved < len(checked):
            line += " (where T* is not proved, the least the ratio can be)"
        yield ""
        yield line
        yield from _histogram(ratios)


def _verdict_table(checked: Sequence[Record], bounds: Sequence[str]) -> Iterator[str]:
    """Return a line for each bound, which counts its verdicts and names files that violate it."""
    rows = [["Bound", "Holds", "Undecided", "N/a", "Violated", ""]]
    for position, bound in enumerate(bounds):
        verdicts = [record["bounds"][position]["verdict"] for record in checked]
        counts = [
            str(verdicts.count(verdict))
            for verdict in ("holds", "undecided", "not_applicable", "violated")
        ]
        violating_files = [
            printable(record["file"])
            for record, verdict in zip(checked, verdicts)
            if verdict == "violated"
        ]
        rows.append([bound, *counts, listing(violating_files, most=6, last=", ")])
    return table(rows)


def _histogram(ratios: Sequence[Fraction]) -> Iterator[str]:
    spread = max(float(max(ratios) - min(ratios)), 0.1)
    bin_width = axis_ticks(0, spread, 10)[1]  # the first round number after 0
    counts = Counter(floor(ratio / bin_width) for ratio in ratios)
    largest_count = max(counts.values())

    rows = []
    for number in range(min(counts), max(counts) + 1):
        lower = format_for_file(number * bin_width)
        upper = format_for_file((number + 1) * bin_width)
        bar_length = ceil(Fraction(counts[number], largest_count) * _LONGEST_BAR)
        rows.append((f"  [{lower}, {upper})", str(counts[number]), "#" * bar_length))
    return table(rows)
