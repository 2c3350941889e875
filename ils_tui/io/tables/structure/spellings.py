"""The handling of one name that a column spells in several ways, as `Saw` and `saw`."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection

from ils_tui.io.tables.roles import Role
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.values.names import KnownNames
from ils_tui.io.tables.values.words import loose_spelling
from ils_tui.util.errors import quoted

_RESPELLINGS_NAMED = 5
_LOOK_ALIKES_NAMED = 20


def unify_machines(table: Table, column: int) -> None:
    """Spell each machine as it is first spelled. No plant tells two apart by case or spaces."""
    first_spellings: dict[str, Cell] = {}
    names = {}
    for cell in table.distinct(column):
        key = "".join(cell_text(cell).casefold().split())
        names[cell] = first_spellings.setdefault(key, cell)
    _respell(table, column, names)


def unify_families(table: Table, column: int, named_elsewhere: Collection[str]) -> None:
    """Make one family of several spellings, if the other tables have only one of them."""
    if not named_elsewhere:
        return
    known = KnownNames(named_elsewhere)
    cells = table.distinct(column)
    counts = Counter(loose_spelling(cell_text(cell)) for cell in cells)
    alike = [cell for cell in cells if counts[loose_spelling(cell_text(cell))] > 1]
    _respell(table, column, {cell: known.resolve(cell_text(cell)) for cell in alike})


def respell_as_known(table: Table, column: int, names: Collection[str]) -> None:
    known = KnownNames(names)
    _respell(
        table, column, {cell: known.resolve(cell_text(cell)) for cell in table.distinct(column)}
    )


def _respell(table: Table, column: int, names: dict[Cell, Cell]) -> None:
    changed = {cell: name for cell, name in names.items() if cell_text(cell) != cell_text(name)}
    if changed:
        first_row = table.rows_with(column, changed)[0]
        table.note_rows([first_row], _respelling_notice(changed.items()), column)
        table.replace(column, [changed.get(cell, cell) for cell in table.columns[column]])


def note_respellings(table: Table, known: KnownNames) -> None:
    """Note each text that has been taken for one of the known names."""
    if known.respelled:
        table.note(_respelling_notice(known.respelled.items()))


def _respelling_notice(changes: Collection[tuple[Cell, Cell]]) -> str:
    pairs = [f"{quoted(cell_text(old))} as {quoted(cell_text(new))}" for old, new in changes]
    text = f"took {', '.join(pairs[:_RESPELLINGS_NAMED])}"
    if len(pairs) > _RESPELLINGS_NAMED:
        text += f", and {len(pairs) - _RESPELLINGS_NAMED:,} more likewise"
    return text


def note_look_alikes(table: Table, role: Role) -> None:
    """Note names that differ only in their spelling, and still count as two.

    `Cotton` beside `cotton` would silently make a group, and a processor, of its own.
    """
    column = table.roles[role]
    first_spellings: dict[str, str] = {}
    look_alikes = []
    for cell in table.distinct(column):
        first = first_spellings.setdefault(loose_spelling(cell_text(cell)), cell_text(cell))
        if first != cell_text(cell):
            look_alikes.append((cell, first))
    for cell, first in look_alikes[:_LOOK_ALIKES_NAMED]:
        text = (
            f"{quoted(cell_text(cell))} looks like {quoted(first)}, "
            f"but counts as another {role.key}"
        )
        table.note(text, table.lines[table.first_row_with(column, cell)])
