"""One name that a column spells in several ways, as `Saw` and `saw`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection

from ils_tui.core.errors import quoted
from ils_tui.importing.sources.cells import Cell, shown
from ils_tui.importing.tables.table import Table
from ils_tui.importing.values.lists import Known
from ils_tui.importing.values.words import bare


def unite_machines(table: Table, at: int) -> None:
    """No plant tells two machines apart by case or spaces alone."""
    firsts: dict[str, Cell] = {}
    keys = {cell: "".join(shown(cell).casefold().split()) for cell in table.distinct(at)}
    _respell(table, at, {cell: firsts.setdefault(key, cell) for cell, key in keys.items()})


def unite_families(table: Table, at: int, named: Collection[str]) -> None:
    """They are one if the other tables, which speak of `named`, have only one spelling."""
    known, cells = Known(named), table.distinct(at) if named else ()
    counts = Counter(bare(shown(cell)) for cell in cells)
    alike = (cell for cell in cells if counts[bare(shown(cell))] > 1)
    _respell(table, at, {cell: known.name(shown(cell)) for cell in alike})


def respell_as_known(table: Table, at: int, names: Collection[str]) -> None:
    known = Known(names)
    _respell(table, at, {cell: known.name(shown(cell)) for cell in table.distinct(at)})


def _respell(table: Table, at: int, names: dict[Cell, Cell]) -> None:
    if changed := {cell: name for cell, name in names.items() if shown(cell) != shown(name)}:
        pairs = [f"{quoted(shown(old))} as {quoted(shown(new))}" for old, new in changed.items()]
        more = f", and {len(pairs) - 5:,} more likewise" * (len(pairs) > 5)
        table.note_rows(table.rows_with(at, changed)[:1], f"took {', '.join(pairs[:5])}{more}", at)
        table.replace(at, [changed.get(cell, cell) for cell in table.columns[at]])


def note_look_alikes(table: Table, at: int, role: str) -> None:
    """`Cotton` beside `cotton` would silently make a group, and a processor, of its own."""
    spellings: dict[str, str] = {}
    alike = [
        (cell, earlier)
        for cell in table.distinct(at)
        if (earlier := spellings.setdefault(bare(shown(cell)), shown(cell))) != shown(cell)
    ]
    for cell, earlier in alike[:20]:
        text = f"{quoted(shown(cell))} looks like {quoted(earlier)}, but counts as another {role}"
        table.note(text, table.lines[table.columns[at].index(cell)])
