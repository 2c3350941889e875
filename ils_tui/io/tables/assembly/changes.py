"""The assembly of `setup.changes` from changeovers between the attributes of products."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from fractions import Fraction
from itertools import permutations, product
from typing import NamedTuple

from ils_tui.io.tables.assembly.products import ProductCatalogue
from ils_tui.io.tables.assembly.setups import (
    ANY_FAMILY,
    ChangeoverTimes,
    PairTimes,
    describe_pair,
    is_symmetric,
    with_setup_sections,
)
from ils_tui.io.tables.readers.changeover_table import CHANGE_COLUMN, ChangeoverEntries
from ils_tui.io.tables.readers.time_columns import TimeColumn, TimeConverter
from ils_tui.io.tables.sources.cells import Cell
from ils_tui.io.tables.structure.attributes import attribute_named
from ils_tui.io.tables.structure.spellings import note_respellings
from ils_tui.io.tables.structure.table import quoted_list, text_of
from ils_tui.io.tables.values.names import KnownNames
from ils_tui.io.tables.values.words import loose_spelling
from ils_tui.model.changes import ANY_VALUE
from ils_tui.model.instance import Instance
from ils_tui.model.parts import START_NAME, Change, Setups, freeze
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.frozen import FrozenDict
from ils_tui.util.numbers import ZERO

_MOST_NAMED = 8
_ANY_CHANGE = (ANY_FAMILY, ANY_FAMILY)
_TimesByKey = dict[str, PairTimes]


class ChangeTable(NamedTuple):
    """A table of changeovers, and the attribute of the products that each of its rows is about."""

    entries: ChangeoverEntries
    times: TimeColumn
    keys: Sequence[str]


def change_keys(entries: ChangeoverEntries, catalogue: ProductCatalogue) -> list[str]:
    """Return the heading that each entry is about, or nothing if the products have none such."""
    headings = [catalogue.name_key, *catalogue.attributes]
    if entries.says_what_changes:

        def parse(cell: Cell) -> str:
            key = attribute_named(text_of(cell), headings)
            if key is None:
                problem = f"{quoted(text_of(cell))} is about no one column of the products"
                raise BadValue(problem, f"name one of {quoted_list(headings, _MOST_NAMED)}")
            return key

        return entries.read(CHANGE_COLUMN, parse)

    named = KnownNames(entries.families())
    counts = {
        key: sum(map(named.has, set(catalogue.values_under(key).values()) - {""}))
        for key in headings
    }
    titled = (attribute_named(title, headings) for title in entries.titles())
    best = [key for key in titled if key and counts[key]][:1]
    best = best or [key for key in headings if counts[key] == max(counts.values()) > 0]
    if len(best) > 1:
        problem = f"these changeovers could be between the values of {quoted_list(best, 3)}"
        raise entries.error(None, 0, problem, f"head the first column {quoted(f'from {best[0]}')}")
    return best * len(entries)


def with_changes(
    instance: Instance,
    tables: Sequence[ChangeTable],
    own_setups: Mapping[str, Fraction],
    catalogue: ProductCatalogue,
    converter: TimeConverter,
) -> Instance:
    """Return the instance with `changes`. `own_setups` are those that each product needs."""
    given: dict[int | None, _TimesByKey] = {None: {}}
    if own_setups:
        given[None][catalogue.name_key] = {
            (ANY_FAMILY, name): own_setups[name] for name in own_setups
        }
    for entries, times, keys in tables:
        reader = ChangeoverTimes(instance, entries, times, converter)
        for key in dict.fromkeys(keys):
            values = set(catalogue.values_under(key).values()) - {""}
            known = KnownNames(values)
            rows = {row for row, each in enumerate(keys) if each == key}
            for owner, pairs in reader.read(known, values, rows).items():
                _add(given.setdefault(owner, {}).setdefault(key, {}), pairs, key, entries)
                _note_omissions(entries, key, pairs, catalogue)
            note_respellings(entries, known)
        entries.note(f"took changeovers by {quoted_list(list(dict.fromkeys(keys)), _MOST_NAMED)}")

    shared = given.pop(None)
    own = {
        number: _as_setups(
            {key: shared.get(key, {}) | theirs.get(key, {}) for key in shared | theirs}, catalogue
        )
        for number, theirs in given.items()
        if number is not None
    }
    return with_setup_sections(instance, _as_setups(shared, catalogue), own)


def _add(times: PairTimes, pairs: PairTimes, key: str, entries: ChangeoverEntries) -> None:
    for pair, time in pairs.items():
        if times.setdefault(pair, time) != time:
            problem = f"another table gives the change of {quoted(key)} {describe_pair(*pair)} too"
            raise entries.error(None, 0, problem, "keep one, or pass --changeovers SHEET")


def _as_setups(times_by_key: _TimesByKey, catalogue: ProductCatalogue) -> Setups:
    """Return the section. A row `start` goes into the family table, as `changes` has none."""
    changes = {}
    first_setups: dict[str, Fraction] = {}
    for key, times in times_by_key.items():
        changes[key] = _as_change(
            {pair: time for pair, time in times.items() if pair[0] != START_NAME}
        )
        for name, value in catalogue.values_under(key).items():
            time = times.get((START_NAME, value), times.get((START_NAME, ANY_FAMILY)))
            if time is not None:
                first_setups[name] = first_setups.get(name, ZERO) + time
    return Setups(families=freeze({START_NAME: first_setups}), changes=FrozenDict(changes) or None)


def _as_change(times: PairTimes) -> Change:
    if times.keys() <= {_ANY_CHANGE}:
        return times.get(_ANY_CHANGE, ZERO)
    # Where `black to any` and `any to white` both apply, the longer counts, as between families.
    befores = [before for before, after in times if after == ANY_FAMILY != before]
    afters = [after for before, after in times if before == ANY_FAMILY != after]
    longer = {
        (before, after): times[ANY_FAMILY, after]
        for before, after in product(befores, afters)
        if before != after and times[ANY_FAMILY, after] > times[before, ANY_FAMILY]
    }
    table: dict[str, dict[str, Fraction]] = {}
    for pair, time in (longer | times).items():
        before, after = (ANY_VALUE if value == ANY_FAMILY else value for value in pair)
        table.setdefault(before, {})[after] = time
    return freeze(table)


def _note_omissions(
    entries: ChangeoverEntries, key: str, times: PairTimes, catalogue: ProductCatalogue
) -> None:
    """Note what the table does not give, and what the products do not have."""
    texts = catalogue.values_under(key)
    values = [value for value in dict.fromkeys(texts.values()) if value]
    label = quoted(key)
    listed = {value for pair in times for value in pair}
    if unused := sorted(listed - {*values, ANY_FAMILY, START_NAME}):
        entries.note(f"no product has {quoted_list(unused, _MOST_NAMED)} under {label}")
    if lacking := [name for name in catalogue.names if not texts.get(name)]:
        names = quoted_list(lacking, _MOST_NAMED)
        entries.note(f"{label} is empty for {names}, which counts as one more value")
    if alike := _look_alikes(values):
        entries.note(f"{quoted_list(alike, _MOST_NAMED)} count as different under {label}")
    if entries.direction_notice and not is_symmetric(times):
        entries.note(entries.direction_notice)
    if _ANY_CHANGE in times:
        return
    for before, after in permutations(values, 2):
        if times.keys().isdisjoint([(before, after), (before, ANY_FAMILY), (ANY_FAMILY, after)]):
            pair = describe_pair(before, after)
            entries.note(f"no time is given {pair} under {label}; every such change takes 0")
            return


def _look_alikes(values: Collection[str]) -> list[str]:
    spellings: dict[str, list[str]] = {}
    for value in values:
        spellings.setdefault(loose_spelling(value), []).append(value)
    return [value for alike in spellings.values() if len(alike) > 1 for value in alike]
