"""The reader of a table of changeovers, which turns each of its layouts into one list.

A table may be a list of from, to and time; a time for each family; or a grid with families across
the top and down the side. Beside products, a list may also say what changes, such as the mould.
"""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from typing import NamedTuple

from ils_tui.io.tables import vocabulary
from ils_tui.io.tables.readers.machine_columns import processor_in, role_by_trade
from ils_tui.io.tables.roles import (
    ALLOWED,
    CHANGE,
    CHANGEOVER_PROCESSOR,
    CHANGEOVER_TIME,
    CHANGEOVERS,
    FROM_FAMILY,
    SIDE_LABEL,
    TO_FAMILY,
    Role,
    roles_of,
)
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure import evidence
from ils_tui.io.tables.structure.attributes import attribute_named, says_change
from ils_tui.io.tables.structure.column_roles import ColumnRoles
from ils_tui.io.tables.structure.companions import join_units
from ils_tui.io.tables.structure.headings import Heading, HeadingMatcher, read_heading
from ils_tui.io.tables.structure.table import Table, text_of
from ils_tui.io.tables.structure.totals import drop_notes
from ils_tui.io.tables.values.amounts import is_amount, is_blank
from ils_tui.io.tables.values.units import NO_UNIT, Unit, extract_unit
from ils_tui.io.tables.values.words import phrase_of, phrase_set, words_of
from ils_tui.util.errors import InputError, quoted

FROM_COLUMN, TO_COLUMN, TIME_COLUMN, PROCESSOR_COLUMN, CHANGE_COLUMN = range(5)
"""The columns of `ChangeoverEntries`."""

_MATCHER = HeadingMatcher(roles_of(CHANGEOVERS))
_FORBIDDEN = phrase_set(
    "x, xx, xxx, ×, ✗, ✘, ∞, inf, infinity, no, never, forbidden, prohibited, not allowed, "
    "impossible, not possible, not permitted, banned, blocked, nicht erlaubt, nicht möglich, "
    "verboten, gesperrt, nein, unzulässig, nicht zulässig, non, interdit, interdite, "
    "non autorisé, prohibido, prohibida, no permitido, imposible, vietato, non consentito, "
    "non ammesso, impossibile, 禁止, 不允许, 不可, ✕, ✖, ❌, ⛔"
)
_ROMANCE_FROM = frozenset(("de", "da", "desde"))  # only beside these does "a" mean "to"
_JOINED_SIDE = re.compile(r"(from|to)(?:family|sku|product)")
_POINTS_DOWN = re.compile(r"(\w+)\W*?(?:[↓⬇▼]|\b(?:rows?|down)\b)", re.IGNORECASE)


def is_forbidden(cell: Cell) -> bool:
    return isinstance(cell, str) and phrase_of(cell) in _FORBIDDEN


def score_header(headings: Sequence[Heading], families: Collection[str]) -> int:
    """Return how much a row looks like the header of a table of changeovers."""
    score = 2 * sum(heading.text in families for heading in headings[1:])
    if is_list(headings):
        score += 1000
    if len(headings) == 3 and _MATCHER.role_of(headings[-1]) is CHANGEOVER_TIME:
        score += 3
    if len(headings) > 1:
        score += 1
    return score


def is_list(headings: Sequence[Heading]) -> bool:
    """Return whether one column is headed `from`, one `to`, and there is a further one."""
    sides = _column_sides(headings)
    return len(headings) > 2 and sides.count(FROM_FAMILY) == sides.count(TO_FAMILY) == 1


def _column_sides(headings: Sequence[Heading]) -> list[Role | None]:
    is_romance = any(_ROMANCE_FROM.intersection(heading.words[:1]) for heading in headings)
    return [
        TO_FAMILY if is_romance and heading.words[:1] == ("a",) else _side_of(heading)
        for heading in headings
    ]


def _side_of(heading: Heading) -> Role | None:
    """Return the side of a changeover that `from_sku`, `SKU to` or `To family` heads."""
    words = words_of(heading.text)
    if len(words) == 1 and (joined := _JOINED_SIDE.fullmatch(words[0])):
        return FROM_FAMILY if joined[1] == "from" else TO_FAMILY
    sides = _sides_in(heading.text)
    if len(sides) != 1 or _MATCHER.match(heading):
        return None
    is_at_an_end = len(words) < 3 or _sides_in(f"{words[0]} {words[-1]}")
    return sides[0] if is_at_an_end else None


def _sides_in(text: str) -> list[Role]:
    """Return the sides that the text's words name, once each and in their order."""
    # Chinese has no spaces, so the first character stands for the word.
    words = [word if word.isascii() else word[0] for word in words_of(text)]
    if "à" not in text.lower() and _ROMANCE_FROM.isdisjoint(words):
        words = [word for word in words if word != "a"]
    sides = []
    for word in words:
        if word in vocabulary.FROM:
            sides.append(FROM_FAMILY)
        elif word in vocabulary.TO:
            sides.append(TO_FAMILY)
    return list(dict.fromkeys(sides))


def _split_off_unit(top_families: dict[int, str]) -> tuple[dict[int, str], Unit | None]:
    """Return the families without their unit, and that, if each is written as `red (min)`."""
    families = {}
    units = set()
    for column, text in top_families.items():
        found = re.fullmatch(r"(.+?) ?[(\[](.+)[)\]]", text)
        if found is None:
            return top_families, None
        family, unit_text = found.groups()
        families[column] = family
        unit, _ = extract_unit(unit_text, alone=True)
        units.add(unit)
    unit = units.pop() if len(units) == 1 else NO_UNIT
    return (top_families, None) if unit.seconds is None else (families, unit)


def _find_change_column(source: Table, attributes: Collection[str]) -> int | None:
    """Return the column whose cells say what changes, as `Mould` and `Colour change` do."""
    if not attributes:
        return None
    sides = _column_sides(source.headings) if is_list(source.headings) else []
    headings = [heading.text for heading in source.headings]
    has_no_header = any(map(is_amount, headings)) and says_change(next(filter(None, headings)))
    if has_no_header and attribute_named(next(filter(None, headings)), attributes):
        source.take_header_as_row()
    for column in range(len(headings)):
        texts = [text_of(cell) for cell in evidence.sample(source, column)]
        is_side = bool(sides) and sides[column] is not None
        named = [text for text in texts[:20] if attribute_named(text, attributes)]
        if named and not is_side and 3 * len(named) >= len(texts[:20]):
            return column
    return None


class _SourceColumns(NamedTuple):
    """The columns of the source table that gave the cells of an entry."""

    before: int
    after: int
    time: int
    processor: int
    change: int = 0


class ChangeoverEntries(Table):
    """A table of from, to, time and processor, with a row for each cell of times in its source.

    An error still names the cell of the source. `attributes` are the headings of the products'
    table; a fifth column says which of them changes, if the source does.
    """

    def __init__(self, source: Table, attributes: Collection[str] = ()) -> None:
        self._change_column = _find_change_column(source, attributes)
        # It has the source's grid, notices and remarks, and columns of its own.
        vars(self).update(vars(source))
        self.source = source
        self.units = {}
        self._distinct = {}
        self.columns = [[], [], [], [], []]
        self.lines = []
        self.direction_notice = ""
        """What was assumed of a grid that does not say which way it reads."""
        self._source_columns: list[_SourceColumns] = []

        guessed = self._guess_roles()
        time_heading = (
            self._read_list(guessed)
            or self._read_time_by_family(guessed)
            or self._read_grid(guessed.get(CHANGEOVER_PROCESSOR))
        )
        self.headings = [Heading(""), Heading(""), time_heading, Heading(""), Heading("")]
        if not self.lines:
            remedy = "give a grid with families across the top and down the side, or from, to, time"
            raise source.error(None, 0, "there are no changeovers here", remedy)
        if unused := [column for column in source.unused_columns() if source.is_filled(column)]:
            source.note(f"left out {source.labels(unused)}")

    def _guess_roles(self) -> ColumnRoles:
        """Return the likeliest column of each role, by its heading and its unit."""
        source = self.source
        guessed = ColumnRoles()
        for role, columns in _MATCHER.candidates(source.headings).items():
            fitting = [each for each in columns if not evidence.unit_objection(source, each, role)]
            fitting = [each for each in fitting if each != self._change_column]
            if fitting:
                guessed.assign(role, fitting[0])
        for column, heading in enumerate(source.headings):
            is_free = CHANGEOVER_PROCESSOR not in guessed and (
                is_list(source.headings) or self._change_column is not None
            )
            if is_free and role_by_trade(heading) and self._holds_names(column):
                guessed.assign(CHANGEOVER_PROCESSOR, column)
        return guessed

    @property
    def says_what_changes(self) -> bool:
        return self._change_column is not None

    def titles(self) -> list[str]:
        """Return the texts that may say what it is between, the nearest first."""
        return [self.subject(), *self.remarks, self.grid.sheet or ""]

    def subject(self) -> str:
        """Return what its heading says that it is between, as the `job` of `from_job`."""
        column = self.source.roles.first_column(FROM_FAMILY, TO_FAMILY)
        words = () if column is None else self.source.headings[column].words
        ignored = vocabulary.FROM | vocabulary.TO | vocabulary.NAMING | vocabulary.NUMBERING
        return " ".join(dict.fromkeys(word for word in words if word not in ignored))

    def error(self, row: int | None, column: int, problem: str, remedy: str) -> InputError:
        source_column = 0 if row is None else self._source_columns[row][column]
        return super().error(row, source_column, problem, remedy)

    def note(self, text: str, line: int | None = None, column: int = 0) -> None:
        super().note(text, line)  # its own columns mean nothing in the source

    def label(self, column: int) -> str:
        return super().label(column) if self.headings[column].words else "the changeover table"

    def families(self) -> set[str]:
        cells = [*self.distinct(FROM_COLUMN), *self.distinct(TO_COLUMN)]
        return {text_of(cell) for cell in cells}

    def _add(self, entry: Sequence[Cell], source_row: int, source_columns: _SourceColumns) -> None:
        change = self._change_column
        what = "" if change is None else self.source.columns[change][source_row]
        for column, cell in zip(self.columns, (*entry, what)):
            column.append(cell)
        self.lines.append(self.source.lines[source_row])
        self._source_columns.append(source_columns._replace(change=change or 0))

    def _holds_names(self, column: int) -> bool:
        """Return whether most of the first cells of the source's column are names, not times."""
        sample = self.source.columns[column][:200]
        cells = [cell for cell in sample if not is_blank(cell) and not is_forbidden(cell)]
        return 2 * sum(not is_amount(cell) for cell in cells) > len(cells)

    def _read_list(self, guessed: ColumnRoles) -> Heading | None:
        """Read rows of from, to and time, and return the times' heading. None if no list."""
        source = self.source
        change = self._change_column
        if is_list(source.headings):
            sides = _column_sides(source.headings)
            before = sides.index(FROM_FAMILY)
            after = sides.index(TO_FAMILY)
        elif change is not None:
            before = after = change
        elif (
            len(source.headings) == 3
            and self._holds_names(1)
            and not self._holds_names(2)
            and CHANGEOVER_TIME in guessed
        ):
            before = 0
            after = 1
            source.note(f"took each row as from {source.label(0)} to {source.label(1)}")
        else:
            return None
        source.roles = ColumnRoles([(FROM_FAMILY, before), (TO_FAMILY, after), *guessed.items()])
        if change is not None:
            source.roles.clear_column(change)
            source.roles.assign(CHANGE, change)

        processor_of_column = self._time_columns_of_list()
        time_columns = list(processor_of_column)
        source.roles.discard(CHANGEOVER_TIME)
        for column in time_columns:
            source.roles.assign(CHANGEOVER_TIME, column)
        join_units(source, time_columns)
        self._mark_forbidden(time_columns)
        drop_notes(source, time_columns)

        processors = source.roles.get(CHANGEOVER_PROCESSOR)
        for row, cells in enumerate(zip(*source.columns)):
            for column, name in processor_of_column.items():
                if name and cells[column] == "":
                    continue
                processor = name if processors is None else cells[processors]
                pair = (cells[before], cells[after])
                if change is not None and (before == change or pair == ("", "")):
                    pair = ("*", "*")
                entry = (*pair, cells[column], processor)
                processor_column = column if processors is None else processors
                self._add(entry, row, _SourceColumns(before, after, column, processor_column))
        return source.headings[time_columns[0]]

    def _time_columns_of_list(self) -> dict[int, str]:
        """Return the one column of times with no name, or several with their processors' names."""
        source = self.source
        if CHANGEOVER_TIME in source.roles:
            return {source.roles[CHANGEOVER_TIME]: ""}
        columns = [
            column
            for column in source.unused_columns()
            if source.is_filled(column)
            and not self._holds_names(column)
            and not evidence.unit_objection(source, column, CHANGEOVER_TIME)
        ]
        if len(columns) == 1:
            return {columns[0]: ""}

        names = {column: processor_in(source.headings[column]) for column in columns}
        if not names or not all(names.values()) or CHANGEOVER_PROCESSOR in source.roles:
            problem = "no column of changeover times was recognised"
            raise source.error(None, 0, problem, "head it 'time'")
        if len({source.headings[column].unit.seconds for column in columns}) > 1:
            problem = "the columns of times differ in their units"
            raise source.error(None, 0, problem, "use one unit")
        return names

    def _mark_forbidden(self, time_columns: Sequence[int]) -> None:
        """Put X in place of the times that a column such as `Allowed` or `Forbidden` rules out."""
        source = self.source
        for column, heading in enumerate(source.headings):
            if phrase_of(heading.text) in vocabulary.ALLOWED:
                forbidding = vocabulary.NO
            elif phrase_of(heading.text) in vocabulary.BANNED:
                forbidding = vocabulary.YES
            else:
                continue
            answers = {cell: phrase_of(cell_text(cell)) for cell in source.distinct(column)}
            if not answers or not evidence.holds_ticks(source, column):
                continue
            evidence.refuse_misfit(source, column, evidence.is_yes_or_no, "yes or no")
            source.check_kept_rows()
            source.roles.assign(ALLOWED, column)
            for time_column in time_columns:
                pairs = zip(source.columns[time_column], source.columns[column])
                times = ["X" if answers[cell] in forbidding else time for time, cell in pairs]
                source.replace(time_column, times)

    def _read_time_by_family(self, guessed: ColumnRoles) -> Heading | None:
        """Read one time for each family, whichever came before. None if that is not its layout."""
        source = self.source
        has_family_and_time = len(source.headings) == 2 and guessed.get(CHANGEOVER_TIME) == 1
        if not has_family_and_time or _side_of(source.headings[0]) is FROM_FAMILY:
            return None
        source.roles = ColumnRoles([(TO_FAMILY, 0), (CHANGEOVER_TIME, 1)])
        source.note(f"took {source.label(1)} as the changeover to that family from any other")
        drop_notes(source, [1])
        for row, (family, time) in enumerate(zip(*source.columns)):
            self._add(("*", family, time, ""), row, _SourceColumns(0, 0, 1, 0))
        return source.headings[1]

    def _read_grid(self, processors: int | None) -> Heading:
        """Read a grid, and return a heading with its unit.

        `processors` is a column that is headed like one of processors. It counts only if it stands
        before the column of families, which is called the side.
        """
        source = self.source
        filled = [column for column in range(len(source.columns)) if source.is_filled(column)]
        filled = filled or [0]
        side = max([filled[0], *filter(self._holds_names, filled[:3][:-1])])
        if processors is not None and processors >= side:
            processors = None
        top_families, unit = _split_off_unit(self._top_families(side, filled[-1]))

        # The corner, a heading over the top or a label beside the side may say which way it reads.
        corner = " ".join(heading.text for heading in source.headings[: side + 1]).strip()
        upper_texts = (heading.upper_text for heading in source.headings[side + 1 :])
        above = next(filter(None, upper_texts), "")
        label_columns = [
            column
            for column in filled
            if column < side and column != processors and len(source.distinct(column)) < 3
        ]
        beside = " ".join(
            cell_text(cell) for each in label_columns for cell in source.distinct(each)
        )
        is_transposed = self._is_transposed(corner, above, beside)

        source.roles = ColumnRoles([(TO_FAMILY if is_transposed else FROM_FAMILY, side)])
        for column in top_families:
            source.roles.assign(CHANGEOVER_TIME, column)
        if _sides_in(beside):
            source.roles.assign(SIDE_LABEL, label_columns[0])
        titles = {}
        if processors is None:
            titles = self._take_grid_titles(side, top_families, corner)
        else:
            source.roles.assign(CHANGEOVER_PROCESSOR, processors)
        drop_notes(source, list(top_families))

        for row, cells in enumerate(zip(*source.columns)):
            title = titles.get(source.lines[row], "")
            processor = title if processors is None else cells[processors]
            for column, top in top_families.items():
                is_diagonal = top == cell_text(cells[side]) and top != "*"
                if cells[column] == "" or (is_diagonal and is_blank(cells[column])):
                    continue
                pair = (top, cells[side]) if is_transposed else (cells[side], top)
                source_columns = _SourceColumns(side, side, column, processors or 0)
                self._add((*pair, cells[column], processor), row, source_columns)
        return Heading("", unit=unit or read_heading(f"{corner} {above}".strip()).unit)

    def _top_families(self, side: int, last_filled: int) -> dict[int, str]:
        """Return the family that heads each column of the grid."""
        families = {}
        for column, heading in enumerate(self.source.headings):
            is_comments = column == last_filled > side + 2 and self._holds_names(column)
            if column > side and heading.text and not is_comments:
                families[column] = heading.lower_text or heading.text
        return families

    def _take_grid_titles(
        self, side: int, top_families: dict[int, str], corner: str
    ) -> dict[int, str]:
        """Return the machine of each line, if there are several grids, each titled with its own.

        The rows of those titles are dropped.
        """
        source = self.source
        if len(source.distinct(side)) == len(source):
            return {}
        tops = list(top_families.values())
        rows = [
            [cell_text(source.columns[column][row]) for column in top_families]
            for row in range(len(source))
        ]
        # A title stands in the corner of a repeated header, or else alone in its row.
        repeated_headers = [row for row, texts in enumerate(rows) if texts == tops]
        lone_rows = [row for row, texts in enumerate(rows[:-1]) if not any(texts)]
        titles = {
            row: cell_text(source.columns[side][row]) for row in repeated_headers or lone_rows
        }
        titles = {row: title for row, title in titles.items() if title and title not in tops}
        title = corner if repeated_headers else "".join(source.remarks[-1:]).strip()
        if not titles or not title:
            return {}

        unit_suffix = "".join(re.findall(r" ?\(.*\)$", title))
        machines = {}
        for row, line in enumerate(source.lines):
            title = titles.get(row, title)
            machines[line] = title.removesuffix(unit_suffix)
        source.drop(titles, "where a machine's grid begins")
        names = list(dict.fromkeys(machines.values()))
        source.note(f"took the grids as those of {', '.join(map(quoted, names[:8]))}")
        return machines

    def _is_transposed(self, corner: str, above: str, beside: str) -> bool:
        """Return whether the families down the side are those that are changed to."""
        if not above and self.remarks and len(words_of(self.remarks[-1])) < 3:
            above = self.remarks[-1]
        down = _POINTS_DOWN.search(corner)
        clues = [(down[1] if down else "", TO_FAMILY), (beside, TO_FAMILY), (above, FROM_FAMILY)]
        for text, side_if_transposed in clues:
            sides = _sides_in(text)
            if len(sides) == 1 and _sides_in(text.split()[0]):
                return sides[0] is side_if_transposed

        sides = _sides_in(corner)
        if len(sides) == 2:
            return sides[0] is TO_FAMILY
        if sides != [FROM_FAMILY]:
            self.direction_notice = (
                "read the grid as from the family at the side to the one at the top; "
                f"if not, write {quoted('to / from')} in its corner"
            )
        return False
