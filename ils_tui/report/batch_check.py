"""The check of many files: a row for each, and a summary."""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from fractions import Fraction
from math import floor

from ils_tui.report.charts.axis import axis_ticks
from ils_tui.report.csv_rows import number_cell, text_cell
from ils_tui.report.json_records import Record
from ils_tui.report.text import table
from ils_tui.report.verdicts import rounded_outward
from ils_tui.report.words import listing, plural
from ils_tui.util.errors import printable
from ils_tui.util.numbers import format_for_file, format_short, parse_exact, rounded

_SHORT_VERDICTS = {"not_applicable": "n/a", "violated": "VIOLATED", "undecided": "?"}
_NUMBER_COLUMNS = ("makespan", "lower", "upper", "ratio_lower", "ratio_upper", "alpha")
_BAR_WIDTH = 40


def batch_rows(records: Iterable[Record], bounds: Sequence[str]) -> Iterator[Sequence[object]]:
    header = ["file", *_NUMBER_COLUMNS, "proved"]
    header += [f"{bound} {part}" for bound in bounds for part in ("value", "verdict")]
    yield [*header, "error"]
    for record in records:
        file = text_cell(record["file"])
        if "error" in record:
            yield [file, *[""] * (len(header) - 1), text_cell(record["error"])]
            continue
        optimum, ratios = record["optimum"], record["ratio_range"]
        numbers = [record["makespan"], optimum["lower"], optimum["upper"]]
        numbers += [ratios["lower"], ratios["upper"], record["alpha"]]
        row = [file, *map(_decimal, numbers), str(optimum["proved"]).lower()]
        for bound in record["bounds"]:
            row += [_decimal(bound["value"]), bound["verdict"]]
        yield [*row, ""]


def batch_text(records: Sequence[Record], bounds: Sequence[str]) -> Iterator[str]:
    rows = [["File", "Ratio", "T*", *bounds]]
    for record in records:
        if "error" in record:
            rows.append([printable(record["file"]), "error", *[""] * (len(bounds) + 1)])
            continue
        verdicts = [_SHORT_VERDICTS.get(b["verdict"], b["verdict"]) for b in record["bounds"]]
        intervals = map(_interval, (record["ratio_range"], record["optimum"]))
        rows.append([printable(record["file"]), *intervals, *verdicts])
    yield from table(rows)
    yield ""
    yield from summary_text(records, bounds)


def summary_text(records: Sequence[Record], bounds: Sequence[str]) -> Iterator[str]:
    checked = [record for record in records if "error" not in record]
    proved = sum(record["optimum"]["proved"] for record in checked)
    verb = "checked" if any(".py:" in record.get("error", "") for record in records) else "read"
    failed = f"; {len(records) - len(checked):,} could not be {verb}" * (checked != list(records))
    yield f"{plural(len(checked), 'file')} checked, T* proved for {proved:,}{failed}."
    if not checked:
        return
    yield ""
    rows = [["Bound", "Holds", "Undecided", "N/a", "Violated", ""]]
    for position, bound in enumerate(bounds):
        verdicts = [record["bounds"][position]["verdict"] for record in checked]
        files = [printable(r["file"]) for r, v in zip(checked, verdicts) if v == "violated"]
        counts = map(verdicts.count, ("holds", "undecided", "not_applicable", "violated"))
        rows.append([bound, *map(str, counts), listing(files, most=6, last=", ")])
    yield from table(rows)
    ratios = [Fraction(ratio) for r in checked if (ratio := r["ratio_range"]["lower"]) is not None]
    if ratios:
        yield ""
        caveat = " (where T* is not proved, the least the ratio can be)" * (proved < len(checked))
        yield f"Ratios: largest {rounded(max(ratios))}, mean {_mean(ratios):.2f}{caveat}"
        yield from _histogram(ratios)


def _mean(ratios: Sequence[Fraction]) -> float:
    return sum(map(float, ratios)) / len(ratios)


def _histogram(ratios: Sequence[Fraction]) -> Iterator[str]:
    ticks = axis_ticks(0, max(float(max(ratios) - min(ratios)), 0.1), 10)
    width = ticks[1]
    counts = Counter(floor(ratio / width) for ratio in ratios)
    tallest = max(counts.values())
    yield from table(
        [
            (
                f"  [{format_for_file(slot * width)}, {format_for_file((slot + 1) * width)})",
                str(counts[slot]),
                "#" * -(-counts[slot] * _BAR_WIDTH // tallest),
            )
            for slot in range(min(counts), max(counts) + 1)
        ]
    )


def _decimal(number: str | None) -> str:
    return "" if number is None else number_cell(parse_exact(number))


def _interval(ends: Record) -> str:
    if ends["lower"] is None:
        return "-"
    lower, upper = Fraction(ends["lower"]), Fraction(ends["upper"])
    return format_short(lower) if lower == upper else rounded_outward(lower, upper, "..")
