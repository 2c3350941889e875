"""What a merge takes from a table of processors: their families and their efficiencies."""

from __future__ import annotations

from fractions import Fraction

from ils_tui.editing.names import names_text
from ils_tui.io.tables.merge.eligibility import FamiliesByProcessor
from ils_tui.io.tables.readers.job_table import JobTableReader
from ils_tui.io.tables.readers.processor_table import ProcessorTableReader
from ils_tui.io.tables.roles import FAMILIES, FAMILY_TICKS, PROCESSOR_EFFICIENCY, PROCESSOR_NAME
from ils_tui.io.tables.structure.spellings import note_respellings
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.values.names import KnownNames
from ils_tui.model.instance import Instance
from ils_tui.util.errors import quoted


def use_of_processors(table: Table | None) -> str:
    """Return what the merge has taken from the table of processors."""
    uses = []
    if table is not None and table.roles.columns_of(FAMILIES, FAMILY_TICKS):
        uses.append("families")
    if table is not None and PROCESSOR_EFFICIENCY in table.roles:
        uses.append("efficiencies")
    return f"the processors' {' and '.join(uses)}" if uses else "nothing"


def efficiencies_by_name(
    processors: ProcessorTableReader | None, old: Instance
) -> dict[str, Fraction]:
    if processors is None:
        return {}
    names = map(KnownNames(old.processor_numbers).resolve, processors.names)
    return dict(zip(names, processors.read_efficiencies()))


def families_by_processor(
    processors: ProcessorTableReader | None, jobs: JobTableReader, old: Instance, in_use: set[str]
) -> FamiliesByProcessor:
    """Read the table of processors, if there is one, for the families that each may run."""
    if processors is None:
        return {}
    numbers = old.processor_numbers
    known = KnownNames(numbers)
    families = KnownNames(in_use)
    used = [PROCESSOR_EFFICIENCY] if jobs.times_by_processor else []
    allowed = processors.read_families(in_use, families, "the instance keeps its processors", used)
    names = [known.resolve(name) for name in processors.names]
    note_respellings(processors.table, known)
    note_respellings(processors.table, families)
    _check_processor_names(processors.table, old, names, has_families=bool(allowed))
    return {
        numbers[name]: theirs
        for name, theirs in zip(names, allowed)
        if name in numbers and theirs is not None
    }


def _check_processor_names(
    table: Table, old: Instance, names: list[str], has_families: bool
) -> None:
    """Note the processors that only the table has, and those that only the instance has."""
    numbers = old.processor_numbers
    column = table.roles[PROCESSOR_NAME]
    unknown = [row for row, name in enumerate(names) if name not in numbers]
    if has_families and len(unknown) == len(names):
        remedy = f"name them as it does, as in {quoted(next(iter(numbers)))}"
        raise table.error(0, column, "the instance has none of these processors", remedy)
    if unknown:
        text = f"left out {names_text(unknown, lambda row: names[row])}, which the instance lacks"
        table.note(text, table.lines[unknown[0]], column)
    absent = [numbers[name] for name in sorted(numbers.keys() - set(names))]
    if has_families and absent:
        which = names_text(absent, lambda number: old.processors[number].name)
        table.note(f"there is no row for {which}, so any family may run there")
