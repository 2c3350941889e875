"""A table of changeovers between families: a grid, or rows of from, to and time."""

from __future__ import annotations

from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import partial

from ils_tui.core.errors import closest, quoted
from ils_tui.core.instance import START_NAME, Instance, freeze
from ils_tui.core.limits import MAX_NAME_LENGTH
from ils_tui.core.numbers import parse_non_negative
from ils_tui.files.setup_reader import family_key
from ils_tui.files.source import Source
from ils_tui.files.tables import Row, Table

_NO_ENTRY = ("", "-", "–", "x", "X")


def read_changeovers(
    source: Source, instance: Instance, decimal_mark: str | None
) -> tuple[Mapping[str, Mapping[str, Fraction]], list[str]]:
    in_use = set(instance.families_in_use())

    def rate(row: Row) -> int:
        return (
            1000 * _is_list(row) + 2 * len(in_use.intersection(row.cells[1:])) + bool(row.cells[1:])
        )

    table = Table(source, rate)
    entries = list(_entries(table))
    if not entries:
        remedy = "give a grid with families across the top and down the side, or from, to, time"
        raise table.error(table.header, 0, "there are no changeovers here", remedy)
    table.learn_decimal_mark((row.cell(column) for _, _, row, column in entries), decimal_mark)
    families: dict[str, dict[str, Fraction]] = {}
    for from_key, to_key, row, column in entries:
        before, after = family_key(from_key, in_use), family_key(to_key, in_use)
        if not before or not after or after == START_NAME:
            remedy = "name both families; 'start' can only be the first"
            raise table.error(row, column, "this changeover is not between two families", remedy)
        if len(longest := max(before, after, key=len)) > MAX_NAME_LENGTH:
            problem = (
                f"{quoted(longest)} is longer than the limit of {MAX_NAME_LENGTH:,} characters"
            )
            raise table.error(row, column, problem, "shorten it")
        if after in families.setdefault(before, {}):
            problem = f"the changeover from {quoted(before)} to {quoted(after)} is given twice"
            raise table.error(row, column, problem, "keep only one of the two")
        families[before][after] = table.number(
            row, column, partial(parse_non_negative, what="the setup")
        )
    return freeze(families), [*source.notices, *_missing(source, in_use, families)]


def _is_list(header: Row) -> bool:
    words = [cell.casefold().replace("_", " ").partition(" ")[0] for cell in header.cells]
    return len(words) == 3 and words[:2] == ["from", "to"]


def _entries(table: Table) -> Iterator[tuple[str, str, Row, int]]:
    """From which family, to which, and the cell with the time."""
    for row in table.body():
        if _is_list(table.header):
            yield row.cell(0), row.cell(1), row, 2
            continue
        for column, cell in enumerate(row.cells[1:], 1):
            if cell not in _NO_ENTRY:
                yield row.cell(0), table.header.cells[column], row, column


def _missing(source: Source, in_use: set[str], table: dict[str, dict[str, Fraction]]) -> list[str]:
    listed = {*table, *(name for row in table.values() for name in row)}
    notices = []
    for name in sorted(in_use - listed)[:5]:
        meant = closest(name, sorted(listed - in_use))
        hint = f"; is it {quoted(meant)}?" if meant else ""
        notices.append(
            f"{source.name}: the family {quoted(name)} has no changeovers, so they are 0{hint}"
        )
    return notices
