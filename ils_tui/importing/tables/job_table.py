"""A table with one row a job, as columns of values."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Sequence
from fractions import Fraction
from typing import Any

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.field_kinds import Field
from ils_tui.core.fields import JOB_FIELDS
from ils_tui.core.instance import START_NAME, Instance
from ils_tui.core.limits import MAX_JOBS, MAX_NAME_LENGTH
from ils_tui.core.numbers import ONE
from ils_tui.importing.sources.cells import Cell, shown
from ils_tui.importing.tables.headings import counted_thing
from ils_tui.importing.tables.job_columns import JobColumns
from ils_tui.importing.tables.measures import Measures, Timed, rate_column
from ils_tui.importing.tables.options import TIMES, ImportOptions
from ils_tui.importing.tables.spellings import note_look_alikes
from ils_tui.importing.tables.subtotals import drop_subtotals
from ils_tui.importing.tables.table import text_of
from ils_tui.importing.tables.totals import drop_notes, drop_totals
from ils_tui.importing.values.amounts import is_nothing
from ils_tui.importing.values.units import PIECES, in_lots, things_in
from ils_tui.importing.values.words import fold

_NUMERIC = ("time", TIMES, "setup", "speed", "quantity", "rate", "weight", "release", "due")
_SUMMED = ("time", TIMES, "quantity")
_READ_APART = ("name", "time", "setup", "only", "release", "due")
_NO_SCOPE = Instance(())


class JobTable:
    """Made once the roles are settled. After `read`, each list has a value for each row."""

    def __init__(self, columns: JobColumns, options: ImportOptions) -> None:
        self.columns = columns
        self.table = table = columns.table
        self.numbers = table.numbers(self._columns_of(_NUMERIC), options.decimal_mark)
        drop_notes(table, self._columns_of(_SUMMED))
        drop_totals(table, self._columns_of(_SUMMED), self.numbers)
        drop_subtotals(table, self._columns_of(_SUMMED), self.numbers)
        self._check_count()
        self.timed = {
            role: Timed(table, table.roles[role], role.partition(":")[0], self.numbers, options)
            for kind in ("time", TIMES, "setup", "release", "due")
            for role in table.roles
            if role.partition(":")[0] == kind
        }
        if "rate" in table.roles:
            self.timed = {"rate": rate_column(table, self.numbers, options)} | self.timed
        self.values: dict[str, list[Any]] = {}
        """By the key of the job's field. The time may be a quantity, for the processors' rates."""
        self.times_by_processor: dict[str, list[Fraction | None]] = {}

    def _columns_of(self, kinds: Sequence[str]) -> list[int]:
        return [at for role, at in self.table.roles.items() if role.partition(":")[0] in kinds]

    def _check_count(self) -> None:
        if len(self.table) > MAX_JOBS:
            raise self.table.error(
                MAX_JOBS, 0, f"the limit is {MAX_JOBS:,} jobs", "split the table"
            )
        if not self.table.lines:
            raise self.table.error(None, 0, "there are no jobs below the header", "add a row")

    def read(self, measures: Measures, rate: Timed | None) -> None:
        """`rate` is the processors' column of rates, if a job's work is only a quantity."""
        table, roles, values = self.table, self.table.roles, self.values
        self._drop_empty_jobs()
        self._read_work(measures, rate)
        if "setup" in roles:
            values["setup"] = self._durations(self.timed["setup"], measures, _is_no_setup)
        for role in ("release", "due"):
            if role in roles:
                values[role] = measures.moments(self.timed[role])
        for key, field in JOB_FIELDS.items():
            if key in roles and key not in _READ_APART:
                values[key] = self.read_field(roles[key], field)
        if "name" in roles:
            values["name"] = self._names(roles["name"])
        for role in ("group", "family", "processor"):
            if role in roles:
                note_look_alikes(table, roles[role], role)
        self._note_merges()

    def read_field(self, at: int, field: Field) -> list[Any]:
        def value(cell: Cell) -> Any:
            if field.is_number:
                cell = "" if is_nothing(cell) else str(self.numbers.with_word(cell)[0])
            return field.typed(text_of(cell), _NO_SCOPE)

        return self.table.read(at, value)

    def _drop_empty_jobs(self) -> None:
        table, roles = self.table, self.table.roles
        if "quantity" in roles:
            amounts = table.parse(
                roles["quantity"], lambda c: c == "" or self.numbers.with_word(c)[0]
            )
            zeros = {cell for cell, amount in amounts.items() if not amount}
            table.drop(table.rows_with(roles["quantity"], zeros), "where the quantity is 0")
        rows = [
            set(table.rows_with(each.at, {c for c, time in each.cells.items() if not time.amount}))
            for each in self.timed.values()
            if each.role in ("time", TIMES)
        ]
        table.drop(set.intersection(*rows) if rows else (), "where the time is 0")
        if not table.lines:
            raise table.error(None, 0, "every job has a time or quantity of 0", "check the column")

    def _read_work(self, measures: Measures, rate: Timed | None) -> None:
        table, timed = self.table, self.timed
        work = (column for column in timed.values() if column.role in ("rate", "time", TIMES))
        against = next(work, None) if rate is None else rate
        quantities = self._quantities(against) if "quantity" in table.roles else None
        if "time" in timed:
            times = self._durations(timed["time"], measures, lambda _: False)
            self.values["time"] = _products(times, quantities)
        elif "rate" in timed:
            rates = measures.rates(timed["rate"], self.numbers)
            self.values["time"] = _products(rates, quantities, inverse=True)
        elif not self.columns.by_processor:
            self.values["time"] = quantities or []
        for at, name in self.columns.by_processor.items():
            if name in self.times_by_processor:
                raise table.error(None, at, f"two columns give times on {quoted(name)}", "keep one")
            times = self._durations(timed[f"{TIMES}:{at}"], measures, is_nothing)
            zeros = [row for row, time in enumerate(times) if time is not None and not time]
            table.note_rows(
                zeros, f"took the 0 in {{}} to mean that {quoted(name)} cannot run it", at
            )
            self.times_by_processor[name] = _products([t or None for t in times], quantities)

    def _durations(
        self, column: Timed, measures: Measures, may_lack: Callable[[Cell], bool]
    ) -> list[Fraction | None]:
        known = measures.durations(column)

        def duration(cell: Cell) -> Fraction | None:
            if cell not in known and may_lack(cell):
                return None
            time = known[cell] if cell in known else column.duration(cell).amount
            if time < 0:
                what = "setup" if column.role == "setup" else "time"
                raise BadValue(f"the {what} is negative ({shown(cell)})", "write a positive number")
            return time

        return self.table.read(column.at, duration)

    def _quantities(self, against: Timed | None) -> list[Fraction]:
        """Without a column to count them against, they are for an instance's speeds."""
        table, at = self.table, self.table.roles["quantity"]
        thing = against.thing if against else ""
        headed, unlike = counted_thing(table.headings[at]), dict[str, None]()
        scale = 1
        if lots := in_lots(headed):
            scale, headed = lots
            table.note(f"took each one in {table.label(at)} as {scale:,}", column=at)

        def quantity(cell: Cell) -> Fraction:
            amount, word = self.numbers.with_word(cell)
            if amount < 0:
                raise BadValue(
                    f"the quantity is negative ({shown(cell)})", "write a positive number"
                )
            counted = fold(word).rstrip(".") or headed
            factor = things_in(counted, thing or headed)
            if factor is None or not (thing or headed):
                unlike[counted] = None
            return amount * (factor or ONE) * (1 if word else scale)

        quantities = table.read(at, quantity)
        if (names := list(filter(None, unlike))[:5]) and (thing or not PIECES.issuperset(names)):
            text = (
                f"took {table.label(at)} as it is, though it counts {', '.join(map(quoted, names))}"
            )
            other = against.table.label(against.at) if against else "the processors' speeds"
            table.note(f"{text}; check that against {other}", column=at)
        return quantities

    def _names(self, at: int) -> list[str | None]:
        table = self.table
        cells = table.columns[at]
        texts = [cell if type(cell) is str else shown(cell) for cell in cells]
        whole = "\n" + "\n".join(texts)
        # Names are all different, so each is looked at only if the column as a whole is suspect.
        is_suspect = any(f"\n{first}" in whole for first in ("'", "#", "Err:", START_NAME))
        names: list[str | None] = [text or None for text in texts]
        if is_suspect or max(map(len, texts)) > MAX_NAME_LENGTH:
            names = self.read_field(at, JOB_FIELDS["name"])
        taken = set(names)
        if len(taken - {None}) < len(names) - names.count(None):
            self._make_distinct(names, taken, at)
        return names

    def _make_distinct(self, names: list[str | None], taken: set[str | None], at: int) -> None:
        counts, renamed = Counter[str](), []
        for row, name in enumerate(names):
            if name is not None:
                counts[name] += 1
                if counts[name] > 1:
                    while f"{name} ({counts[name]})" in taken:
                        counts[name] += 1
                    names[row] = f"{name} ({counts[name]})"
                    renamed.append(row)
        example = quoted(names[renamed[0]] or "")
        self.table.note_rows(
            renamed,
            f"the name in {{}} is used twice, so it became {example}"
            if len(renamed) == 1
            else f"the names in {{}} are used twice, and were numbered, as in {example}",
            at,
        )

    def _note_merges(self) -> None:
        """One time for three rows may be meant for each, or for all three together."""
        table, amounts = self.table, self._columns_of((*_SUMMED, "setup"))
        spanning = (m for m in table.grid.merges if m.bottom > m.top > table.header_line)
        if merge := next((m for m in spanning if m.left in amounts), None):
            text = f"{table.label(merge.left)} has merged cells; each row got the whole value"
            table.note(text, merge.top, merge.left)


def _is_no_setup(cell: Cell) -> bool:
    """X is as likely to mean that there is one."""
    return is_nothing(cell) and cell not in ("x", "X")


def _products(
    values: Sequence[Fraction | None], quantities: Sequence[Fraction] | None, inverse: bool = False
) -> list[Fraction | None]:
    if quantities is None:
        return list(values)
    known: dict[tuple[int, int], Fraction | None] = {}  # by identity, as hashing is slow

    def product(value: Fraction | None, quantity: Fraction) -> Fraction | None:
        if (key := (id(value), id(quantity))) not in known:
            known[key] = value and (quantity / value if inverse else quantity * value)
        return known[key]

    return list(map(product, values, quantities))
