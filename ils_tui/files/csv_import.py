"""A planner's table of jobs, as an instance."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from functools import cache, partial
from itertools import islice
from typing import Any
from unicodedata import normalize

from ils_tui.core.errors import BadValue, InputError, did_you_mean, quoted
from ils_tui.core.instance import (
    Group,
    Instance,
    Job,
    Setups,
    parse_label,
)
from ils_tui.core.limits import MAX_JOBS, MAX_PROCESSORS
from ils_tui.core.names import first_clash
from ils_tui.editing.limits import check_layout
from ils_tui.files.changeovers import read_changeovers
from ils_tui.files.import_options import GROUP_ROLES, HEADINGS, JOB_ROLES, ROLES, ImportOptions
from ils_tui.files.reader import Loaded
from ils_tui.files.source import Source
from ils_tui.files.tables import Row, Table

_UNIT = re.compile(r"\s*[(\[]([^)\]]*)[)\]]\s*$|[ _](h|hours|min|minutes|s|sec)$", re.IGNORECASE)
_UNIT_CELL = re.compile(r"[(\[]?(h|hrs?|hours|min|minutes|s|sec|d|days)[)\]]?", re.IGNORECASE)
_TOTAL = re.compile(r"(grand )?(totals?|sum|summe|gesamt):?", re.IGNORECASE)


def import_jobs(source: Source, options: ImportOptions) -> Loaded:
    return _Importer(source, options).load()


def _normal(heading: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z]|ID)", " ", _UNIT.sub("", heading))
    return " ".join(re.findall(r"[^\W_]+", spaced.casefold()))


class _Importer:
    def __init__(self, source: Source, options: ImportOptions) -> None:
        self._options = options
        self._notices = list(source.notices)
        self._unit_below_header: str | None = None
        self._table = Table(source, self._rate_header, options.delimiter)
        self._columns = self._match(self._table.header)
        self._check_header()
        if "processor" in self._columns:
            self._columns.setdefault("group", self._columns["processor"])

    def _rate_header(self, row: Row) -> int:
        columns = self._match(row)
        return len(columns) + 10 * ("time" in columns)

    def _match(self, row: Row) -> dict[str, int]:
        headings, columns = list(map(_normal, row.cells)), {}
        for role, wanted in self._options.columns.items():
            exact = [
                at for at, cell in enumerate(row.cells) if cell.casefold() == wanted.casefold()
            ]
            if wanted and (exact or _normal(wanted) in headings):
                columns[role] = exact[0] if exact else headings.index(_normal(wanted))
            elif wanted.isdecimal() and 1 <= int(wanted) <= len(headings):
                columns[role] = int(wanted) - 1
        for role, usual in HEADINGS.items():
            found = (headings.index(name) for name in usual.split(", ") if name in headings)
            column = next((at for at in found if at not in columns.values()), None)
            if column is not None and role not in self._options.columns:
                columns[role] = column
        return columns

    def _check_header(self) -> None:
        table, header = self._table, self._table.header
        listed = ", ".join(map(quoted, header.cells[:8]))
        for role, wanted in self._options.columns.items():
            if wanted and role not in self._columns:
                remedy = did_you_mean(wanted, header.cells, f"the header has {listed}")
                raise table.error(header, 0, f"there is no column {quoted(wanted)}", remedy)
        if "time" not in self._columns:
            problem = f"no column of job times was recognised among {listed}"
            raise table.error(header, 0, problem, "head it 'time', or pass --column time=HEADING")
        for role, column in self._columns.items():
            twins = [
                at
                for at, cell in enumerate(header.cells)
                if _normal(cell) == _normal(header.cells[column])
            ]
            if len(twins) > 1 and role not in self._options.columns:
                problem = f"two columns are headed {quoted(header.cells[column])}"
                raise table.error(header, twins[1], problem, f"pass --column {role}={column + 1}")
        used = [f"{role} from {quoted(header.cells[at])}" for role, at in self._columns.items()]
        unused = [
            quoted(c) for at, c in enumerate(header.cells) if c and at not in self._columns.values()
        ]
        if unused:
            self._notice(header, f"took {', '.join(used)}; left out {', '.join(unused)}")

    def _notice(self, row: Row, text: str) -> None:
        self._notices.append(f"{self._table.source.name}:{row.line}:1: {text}")

    def load(self) -> Loaded:
        table, options = self._table, self._options
        rows = self._job_rows()
        numeric = [self._columns.get(role) for role, field in ROLES.items() if field.is_number]
        table.learn_decimal_mark(
            (row.cell(at) for row in rows for at in numeric), options.decimal_mark
        )
        scope = Instance((), options.general, name=options.name, unit=self._unit())
        group_name = self._cell_reader("group", scope)
        by_group: dict[str | None, list[Row]] = {}
        for row in rows:
            if (name := group_name(row)) is None and "group" in self._columns:
                # Merged cells are saved like this too, so it cannot be taken for "no group".
                remedy = "fill the cell in; only an instance file can hold jobs of no group"
                raise table.error(row, self._columns["group"], "this job has no group", remedy)
            by_group.setdefault(name, []).append(row)
        if len(by_group) + len(options.general) > MAX_PROCESSORS:
            problem = f"the table makes more than the limit of {MAX_PROCESSORS:,} processors"
            raise table.error(table.header, 0, problem, "check which column gives the group")
        heads = tuple(self._group(members, scope) for members in by_group.values())
        scope = replace(scope, groups=heads)
        groups = tuple(
            head._replace(jobs=self._jobs(members, scope))
            for head, members in zip(heads, by_group.values())
        )
        instance = self._with_speeds(replace(scope, groups=groups))
        self._notice_look_alikes(rows)
        self._check_names(instance, list(by_group.values()))
        if options.changeovers is not None:
            families, notices = read_changeovers(
                options.changeovers, instance, options.decimal_mark
            )
            instance = replace(instance, setups=Setups(families=families))
            self._notices += notices
        try:
            check_layout(instance)
            instance.scale()  # this checks the common denominator
        except BadValue as error:
            raise InputError(error.problem, error.remedy, table.source.name) from None
        return Loaded(instance, self._notices)

    def _job_rows(self) -> list[Row]:
        table = self._table
        rows = list(islice(table.body(), MAX_JOBS + 1))
        if len(rows) > MAX_JOBS:
            raise table.error(rows[-1], 0, f"the limit is {MAX_JOBS:,} jobs", "split the table")
        if rows and (unit := _UNIT_CELL.fullmatch(rows[0].cell(self._columns["time"]))):
            self._unit_below_header = unit[1]
            self._notice(rows.pop(0), "left out this row, which gives units")
        if rows and _TOTAL.fullmatch(next(filter(None, rows[-1].cells))):
            self._notice(rows.pop(), "left out the last row, which is a total")
        if not rows:
            raise table.error(table.header, 0, "there are no jobs below the header", "add a row")
        return rows

    def _cell_reader(self, role: str, scope: Instance) -> Callable[[Row], Any]:
        field, column, table = ROLES[role], self._columns.get(role), self._table
        typed = partial(field.typed, scope=scope)
        if field.is_number:
            # As in a file, text is one number; only the app's cells take times by processor.
            parse = cache(lambda text: field.read(text, scope) if text.strip() else typed(text))
            return partial(table.number, column=column, parse=parse)
        # Our own export puts an apostrophe before a name that looks like a formula.
        return partial(
            table.read, column=column, parse=lambda text: typed(re.sub(r"^'(?=[=+@-])", "", text))
        )

    def _group(self, rows: list[Row], scope: Instance) -> Group:
        attributes: dict[str, Any] = {}
        for role, field in GROUP_ROLES.items():
            # The rows were gathered by their group's name, however each spells it.
            if row := rows[0] if role == "group" else self._agreed(rows, role):
                attributes |= field.attributes(self._cell_reader(role, scope)(row))
        return Group(**attributes)

    def _jobs(self, rows: list[Row], scope: Instance) -> tuple[Job, ...]:
        readers = [
            (field, self._cell_reader(role, scope))
            for role, field in JOB_ROLES.items()
            if role in self._columns
        ]
        jobs = []
        for row in rows:
            attributes: dict[str, Any] = {}
            for field, read in readers:
                attributes |= field.attributes(read(row))
            jobs.append(Job(**attributes))
        return tuple(jobs)

    def _agreed(self, rows: list[Row], role: str) -> Row | None:
        """A row that gives the group's one value for `role`."""
        column = self._columns.get(role)
        filled = [row for row in rows if row.cell(column)]
        for row in filled:
            if row.cell(column) != filled[0].cell(column):
                raise self._table.error(
                    row,
                    column or 0,
                    f"a group has one {role}, but line {filled[0].line} gives it "
                    f"{quoted(filled[0].cell(column))}",
                    f"make them agree, or leave the column out with --column {role}=",
                )
        return filled[0] if filled else None

    def _unit(self) -> str | None:
        heading = self._table.header.cells[self._columns["time"]]
        found = _UNIT.search(heading)
        return self._options.unit or (
            parse_label(found[1] or found[2] or "") if found else self._unit_below_header
        )

    def _with_speeds(self, instance: Instance) -> Instance:
        names, speeds = instance.group_names, self._options.speeds
        for name in speeds.keys() - set(names):
            remedy = did_you_mean(name, names, f"the first is {quoted(names[0])}")
            raise BadValue(f"a speed is given for {quoted(name)}, which is not a group", remedy)
        groups = (g._replace(speed=speeds.get(n, g.speed)) for n, g in zip(names, instance.groups))
        return replace(instance, groups=tuple(groups))

    def _notice_look_alikes(self, rows: list[Row]) -> None:
        """`Cotton` beside `cotton` would silently make a group, and a processor, of its own."""
        for role in ("group", "family"):
            first_rows = {row.cell(self._columns.get(role)): row for row in reversed(rows)}
            spellings: dict[str, str] = {}
            for name, row in sorted(first_rows.items(), key=lambda item: item[1].line):
                bare = re.sub(r"[\s._-]", "", normalize("NFKC", name).casefold())
                if (earlier := spellings.setdefault(bare, name)) != name:
                    text = (
                        f"{quoted(name)} looks like {quoted(earlier)}, but counts as another {role}"
                    )
                    self._notice(row, text)

    def _check_names(self, instance: Instance, rows: list[list[Row]]) -> None:
        if (clash := first_clash(instance)) is None:
            return
        if clash.kind == "job":
            group, position = instance.place_of(clash.named)
            remedy = f"{clash.remedy}, or leave the names out with --column name="
            raise self._table.error(
                rows[group][position], self._columns["name"], clash.problem, remedy
            )
        raise InputError(clash.problem, clash.remedy, self._table.source.name)
