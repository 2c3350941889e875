"""The choice of a role for each column: as a person gave it, or else as its heading suggests."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import islice

from ils_tui.io.tables.questions import Reading, reading
from ils_tui.io.tables.roles import Role
from ils_tui.io.tables.sources.cells import Cell
from ils_tui.io.tables.structure.column_roles import ColumnRoles
from ils_tui.io.tables.structure.headings import Heading, HeadingMatcher, read_heading
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.values.amounts import is_blank
from ils_tui.util.errors import did_you_mean, quoted

_CELLS_SAMPLED = 200
_MAX_DIGITS = 8


def find_column(headings: Sequence[Heading], reference: str) -> int | None:
    """Return the column that a person named by its heading, or else by its number.

    `#2` is the second column, even if another is headed `2`.
    """
    digits = reference.removeprefix("#")
    by_number = None
    if digits.isdecimal() and len(digits) <= _MAX_DIGITS and 1 <= int(digits) <= len(headings):
        by_number = int(digits) - 1
    if not reference or (by_number is not None and reference.startswith("#")):
        return by_number

    words = read_heading(reference).words
    for column, heading in enumerate(headings):
        if heading.text.casefold() == reference.casefold():
            return column
    for column, heading in enumerate(headings):
        if words and heading.words == words:
            return column
    for column, heading in enumerate(headings):
        if heading.lower_text == reference:
            return column
    return by_number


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
    with which they can choose.
    """

    def __init__(
        self, table: Table, matcher: HeadingMatcher, given: Mapping[str, str], flag: str
    ) -> None:
        self.table = table
        self._matcher = matcher
        self._given = given
        self._flag = flag
        self._left_out: set[int] = set()
        table.roles = ColumnRoles(likely_roles(table.headings, matcher, given).items())
        for reference in given.values():
            if reference:
                self.column(reference)  # this refuses a column that is not there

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

        A heading can mislead. One bad cell is a mistake, but a column of them is something else.
        `fits` replaces the kind's own test.
        """
        if not self.is_guessed(role) or not len(self.table):
            return
        fits = fits or role.value.fits
        cells = self.table.distinct(self.table.roles[role])
        sample = islice((cell for cell in cells if not is_blank(cell)), _CELLS_SAMPLED)
        # A cell such as #N/A keeps the column, so that reading it reports the error.
        if not any(fits(cell) or str(cell).startswith("#") for cell in sample):
            self.leave_out(role, f"its cells are not {role.value.description}")

    def refuse_ambiguous_columns(self) -> None:
        """Raise InputError if an unused column suits a role exactly as well as the guessed one."""
        table = self.table
        for role, column in table.roles.items():
            match = self._matcher.match(table.headings[column])
            if match is None or not self.is_guessed(role):
                continue
            for rival in table.unused_columns():
                if self._matcher.match(table.headings[rival]) == match:
                    label = table.label(column)
                    problem = f"both {label} and {table.label(rival)} could give the {role.key}"
                    if label == table.label(rival):
                        problem = f"two columns are headed {label}"
                    # Beside a table of processors, `Machine` has become `only`.
                    columns = self._matcher.candidates(table.headings)[match.role][:6]
                    readings = [self.reading_as(role, each) for each in sorted(columns)]
                    raise table.question(None, rival, problem, readings)

    def reading_as(self, role: Role, column: int) -> Reading:
        """Return the reading in which the column has the role."""
        table = self.table
        text = table.headings[column].text
        label = table.label(column)
        namesakes = [heading.text.casefold() for heading in table.headings].count(text.casefold())
        if namesakes > 1 or not text.isprintable() or find_column(table.headings, text) != column:
            text = f"#{column + 1}"
            label = table.grid.column_name(column)
        return reading(f"{label} has the role {role.key}", self._flag, f"{role.key}={text}")

    def report(self) -> None:
        """Note which column gave each role, if any column is unused or any guess was loose."""
        table = self.table
        unused = [
            column
            for column in table.unused_columns()
            if column not in self._left_out
            and (table.headings[column].text or table.is_filled(column))
        ]
        labels: dict[str, list[str]] = {}
        has_loose_guess = False
        for role, column in table.roles.items():
            if role.is_companion:
                continue
            labels.setdefault(role.key, []).append(table.label(column))
            if self.is_guessed(role):
                match = self._matcher.match(table.headings[column])
                has_loose_guess |= match is None or match.is_loose
        if not unused and not has_loose_guess:
            return

        sources = (f"{key} from {' and '.join(each)}" for key, each in labels.items())
        text = f"took {', '.join(sources)}"
        if unused:
            text += f"; left out {table.labels(unused)}"
        table.note(text)
