"""The choice of a role for each column: as a person gave it, or else as the evidence shows.

A column fits a role if its heading, its unit and its cells all do, as the role's record declares
them. Of several that fit, the one with the more usual heading wins, and two of one tier are a
question. A heading with two meanings comes last. If it keeps its role, that is a question too,
unless the rest of the table settles it. A heading that merely has a known word gives no role,
unless the table cannot be read without it and its other words do not speak against it.
"""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence

from ils_tui.io.tables.questions import ImportQuestion, Reading, reading
from ils_tui.io.tables.roles import INFO, PROGRESS, Role, is_number
from ils_tui.io.tables.sources.cells import Cell
from ils_tui.io.tables.structure import evidence
from ils_tui.io.tables.structure.column_references import column_reference, find_column
from ils_tui.io.tables.structure.column_roles import ColumnRoles
from ils_tui.io.tables.structure.companions import join_units
from ils_tui.io.tables.structure.headings import Heading, HeadingMatcher
from ils_tui.io.tables.structure.table import Table
from ils_tui.util.errors import did_you_mean, quoted

_COLUMNS_OFFERED = 6


def likely_roles(
    headings: Sequence[Heading], matcher: HeadingMatcher, given: Mapping[str, str]
) -> dict[Role, int]:
    """Return a column for each role, from the headings alone. `given` is by the roles' keys."""
    roles = {}
    for key, reference in given.items():
        column = find_column(headings, reference)
        if column is not None:
            roles[matcher.roles_by_key[key]] = column
    for role, columns in matcher.candidates(headings, taken=list(roles.values())).items():
        if role.key not in given:
            roles[role] = columns[0]
    return roles


class RoleAssigner:
    """Fills in a table's `roles`, and names every column that it leaves out in a notice.

    `given` holds the columns that a person chose, by the roles' keys, and `flag` is the option
    with which they can choose. `with_unit` are the keys of the roles that they gave a unit.
    """

    def __init__(
        self,
        table: Table,
        matcher: HeadingMatcher,
        given: Mapping[str, str],
        flag: str,
        with_unit: Collection[str] = (),
    ) -> None:
        self.table = table
        self._matcher = matcher
        self._given = given
        self._flag = flag
        self._with_unit = with_unit
        self._left_out: set[int] = set()
        self._confirmed: set[int] = set()
        self.objections: dict[int, str] = {}
        """Why a column does not have the role that its heading suggests."""
        self._fitting: dict[Role, list[int]] = {}
        """The columns that fit each role, the likeliest first."""

        table.roles = ColumnRoles(likely_roles(table.headings, matcher, given).items())
        taken = [self.column(reference) for reference in given.values() if reference]
        for role, columns in matcher.candidates(table.headings, taken).items():
            if not self.is_given(role):
                self._choose_column(role, columns)

    def _choose_column(self, role: Role, headed_so: list[int]) -> None:
        """Give the role to the likeliest of the columns whose unit and cells fit it too."""
        table = self.table
        columns = []
        for column in headed_so:
            if objection := evidence.unit_objection(table, column, role):
                self.objections[column] = objection
            else:
                columns.append(column)
        fits = role.value.fits
        fitting = [each for each in columns if evidence.has_cell_that_fits(table, each, fits)]
        fitting.sort(key=lambda column: self._is_in_doubt(role, column))
        self._fitting[role] = fitting
        if columns:
            table.roles.assign(role, (fitting or columns)[0])
        else:
            table.roles.discard(role)
        if not fitting and not role.value.is_binding:
            self.check_values(role)

    def _is_in_doubt(self, role: Role, column: int) -> bool:
        """Return whether the column may mean something else. Subclasses add their evidence."""
        is_settled = column in self._confirmed or role.key in self._with_unit
        return not is_settled and evidence.has_two_meanings(self.table, column, role)

    def is_doubtful(self, role: Role) -> bool:
        """Return whether the role has a guessed column that may mean something else."""
        return self.is_guessed(role) and self._is_in_doubt(role, self.table.roles[role])

    def confirm(self, role: Role) -> None:
        """Record that other evidence shows the role's column to mean what it was taken for."""
        self._confirmed.add(self.table.roles[role])

    def leave_out_doubtful(self, role: Role, reason: str) -> None:
        """Leave the role's column out as having its other meaning, and say how to take it."""
        flags = self.flag_for(role, self.table.roles[role])
        self.leave_out(role, f"{reason}; to take it, pass {flags}")

    @property
    def some_headings(self) -> str:
        """The first few headings, for a message."""
        headings = self.table.headings[:8]
        return ", ".join(quoted(heading.text) for heading in headings if heading.text)

    def column(self, reference: str) -> int:
        """Return the column with this heading or number, or raise InputError."""
        column = find_column(self.table.headings, reference)
        if column is None:
            texts = [heading.text for heading in self.table.headings]
            remedy = did_you_mean(reference, texts, f"the header has {self.some_headings}")
            raise self.table.error(None, 0, f"there is no column {quoted(reference)}", remedy)
        return column

    def is_given(self, role: Role) -> bool:
        """Return whether a person chose the role's column, or said that it has none."""
        return role.key in self._given

    def is_guessed(self, role: Role) -> bool:
        """Return whether the role has a column that the importer chose."""
        return role in self.table.roles and (role.has_several_columns or not self.is_given(role))

    def leave_out(self, role: Role, reason: str) -> None:
        self.leave_out_all([role], reason)

    def leave_out_all(self, roles: Sequence[Role], reason: str) -> None:
        table = self.table
        columns = sorted(table.roles.columns_of(*roles))
        for role in roles:
            table.roles.discard(role)
        self._left_out.update(columns)
        filled = [column for column in columns if table.is_filled(column)]
        if filled:
            table.note(f"left out {table.labels(filled)}: {reason}", column=filled[0])

    def check_values(self, role: Role, fits: Callable[[Cell], bool] | None = None) -> None:
        """Leave a guessed column out if none of its cells fits the role's kind of value.

        `fits` replaces the kind's own test.
        """
        table = self.table
        if not self.is_guessed(role) or not len(table):
            return
        column = table.roles[role]
        if not evidence.has_cell_that_fits(table, column, fits or role.value.fits):
            self.reject(role, f"its cells are not {role.value.description}")

    def reject(self, role: Role, objection: str) -> None:
        """Take the role from its column. The report says why, unless the column gets another."""
        self.objections[self.table.roles[role]] = objection
        self.table.roles.discard(role)

    def ask_about_doubts(self) -> None:
        """Raise a question if two columns fit a role equally, or one may mean something else."""
        table = self.table
        for role, column in table.roles.items():
            if self.is_guessed(role):
                self._ask_about_rivals(role, column)
            if self.is_doubtful(role):
                problem = f"{table.label(column)} may be {role.other_meaning}"
                other = reading(f"it is {role.other_meaning}", self._flag, f"{role.key}=")
                readings = [self.reading_as(role, column), other]
                raise table.question(None, column, problem, readings)

    def _ask_about_rivals(self, role: Role, column: int) -> None:
        table = self.table
        match = self._matcher.match(table.headings[column])
        if match is None:
            return
        # The roles may differ: beside a table of processors, `Machine` has become `only`.
        fitting = self._fitting.get(match.role, [])
        is_in_doubt = self._is_in_doubt(match.role, column)
        for rival in table.unused_columns():
            is_rival = rival in fitting and self._is_as_likely(rival, column)
            if is_rival and self._is_in_doubt(match.role, rival) == is_in_doubt:
                others = [each for each in fitting if each not in (column, rival)]
                raise self.which_column(role, [column, rival, *others])

    def _is_as_likely(self, rival: int, chosen: int) -> bool:
        """Return whether a column that fits the chosen one's role as well says something else."""
        table = self.table
        rival_match = self._matcher.match(table.headings[rival])
        match = self._matcher.match(table.headings[chosen])
        assert rival_match is not None and match is not None
        if rival_match.tier > match.tier or evidence.hold_same_values(table, rival, chosen):
            return False
        if rival_match == match:
            return True
        has_tiers = bool(match.role.lower_tiers)
        return has_tiers and evidence.measure_of(table, rival) == evidence.measure_of(table, chosen)

    def which_column(self, role: Role, columns: Sequence[int]) -> ImportQuestion:
        """Return the question of which of several columns has the role."""
        table = self.table
        first, second = map(table.label, columns[:2])
        problem = f"both {first} and {second} could give the {role.key}"
        if first == second:
            problem = f"two columns are headed {first}"
        readings = [self.reading_as(role, each) for each in sorted(columns[:_COLUMNS_OFFERED])]
        return table.question(None, columns[1], problem, readings)

    def fill_needed_role(self, role: Role) -> None:
        """For a role that the table needs and lacks, take the only column that can have it.

        That is one such as `Mixing rate`, where no word shows that it means something else.
        """
        table = self.table
        columns = [
            column
            for column in self._resembling_columns(role)
            if self._matcher.may_mean(table.headings[column], role)
        ]
        if len(columns) != 1:
            return
        (column,) = columns
        table.roles.assign(role, column)
        text = f"took {table.label(column)} as the {role.key}, since no other column gives it"
        table.note(text, column=column)
        used = list(table.roles.used_columns())
        if role.unit:
            join_units(table, [column], fixed_columns=used)
        else:
            join_units(table, [], column, used)

    def ask_about_resemblance(self, role: Role) -> None:
        """For a role that the table needs and lacks, ask about columns that have a word of it."""
        table = self.table
        if columns := self._resembling_columns(role)[:_COLUMNS_OFFERED]:
            problem = f"the {role.key} is needed, and {table.labels(columns)} may or may not be it"
            readings = [self.reading_as(role, column) for column in columns]
            readings.append(reading("no column has that role", self._flag, f"{role.key}="))
            raise table.question(None, columns[0], problem, readings)

    def _resembling_columns(self, role: Role) -> list[int]:
        """Return the free columns whose unit and cells fit, and whose heading has a word of it."""
        table = self.table
        if role in table.roles or self.is_given(role):
            return []
        return [
            column
            for column in table.unused_columns()
            if column not in self.objections
            and column not in self._left_out
            and self._matcher.resembles(table.headings[column], role)
            and not evidence.unit_objection(table, column, role)
            and evidence.mostly_fits(table, column, role.value.fits)
        ]

    def reading_as(self, role: Role, column: int) -> Reading:
        """Return the reading in which the column has the role."""
        table = self.table
        texts = [heading.text.casefold() for heading in table.headings]
        has_twin = texts.count(texts[column]) > 1
        label = table.grid.column_name(column) if has_twin else table.label(column)
        value = f"{role.key}={column_reference(table.headings, column)}"
        return reading(f"{label} has the role {role.key}", self._flag, value)

    def flag_for(self, role: Role, column: int) -> str:
        """Return the flag that gives the column the role, as it is typed."""
        return self.reading_as(role, column).command_line

    def note_possible_roles(self) -> None:
        """Name the flag for each unused column that may have a role that the table lacks."""
        table = self.table
        for role in self._matcher.roles_by_key.values():
            if not role.possible_headings or role in table.roles or self.is_given(role):
                continue
            matcher = HeadingMatcher([role.with_only_headings(role.possible_headings)])
            for column in table.unused_columns():
                match = matcher.match(table.headings[column])
                if match is None or not match.is_by_phrase:
                    continue
                fits = is_number if role.value is PROGRESS else role.value.fits
                is_ruled_out = evidence.unit_objection(table, column, role)
                if not is_ruled_out and evidence.mostly_fits(table, column, fits):
                    text = f"{table.label(column)} does not change the plan"
                    remedy = f"if it has the role {role.key}, pass {self.flag_for(role, column)}"
                    table.note(f"{text}; {remedy}", column=column)

    def _word_for(self, role: Role) -> str:
        """Return what the report calls the role."""
        return role.key

    def report(self) -> None:
        """Note which column gave each role, if any column is unused or any guess was loose."""
        table = self.table
        for column, objection in sorted(self.objections.items()):
            if table.roles.roles_at(column) in ([], [INFO]) and table.is_filled(column):
                table.note(f"left out {table.label(column)}: {objection}", column=column)
        unused = [
            column
            for column in table.unused_columns()
            if column not in self._left_out
            and column not in self.objections
            and (table.headings[column].text or table.is_filled(column))
        ]
        labels: dict[str, list[str]] = {}
        has_loose_guess = False
        for role, column in table.roles.items():
            if role.is_companion:
                continue
            labels.setdefault(self._word_for(role), []).append(table.label(column))
            if self.is_guessed(role):
                match = self._matcher.match(table.headings[column])
                has_loose_guess |= match is None or match.is_loose or role is INFO
        if not unused and not has_loose_guess:
            return

        sources = (f"{key} from {' and '.join(each)}" for key, each in labels.items())
        text = f"took {', '.join(sources)}"
        if unused:
            text += f"; left out {table.labels(unused)}"
        table.note(text)
