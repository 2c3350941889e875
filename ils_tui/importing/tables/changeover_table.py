"""The layouts of a changeover table, as one list of from, to, time and processor."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence

from ils_tui.core.errors import InputError, quoted
from ils_tui.importing.sources.cells import Cell, shown
from ils_tui.importing.tables import vocabulary as usual
from ils_tui.importing.tables.companions import join_units
from ils_tui.importing.tables.headings import Heading, Vocabulary, read_heading
from ils_tui.importing.tables.job_columns import processor_in
from ils_tui.importing.tables.table import Table, text_of
from ils_tui.importing.tables.totals import drop_notes
from ils_tui.importing.values.amounts import is_amount, is_nothing
from ils_tui.importing.values.units import NO_UNIT, Unit, take_unit
from ils_tui.importing.values.words import phrase_of, phrase_set, words_of

BEFORE, AFTER, TIME, PROCESSOR = range(4)
"""The columns of `Entries`."""

_VOCABULARY = Vocabulary({"time": usual.CHANGEOVER_TIME, "processor": usual.MACHINE})
_FORBIDDEN = phrase_set(
    "x, xx, xxx, ×, ✗, ✘, ∞, inf, infinity, no, never, forbidden, prohibited, not allowed, "
    "impossible, not possible, not permitted, banned, blocked, nicht erlaubt, nicht möglich, "
    "verboten, gesperrt, nein, unzulässig, nicht zulässig, non, interdit, interdite, "
    "non autorisé, prohibido, prohibida, no permitido, imposible, vietato, non consentito, "
    "non ammesso, impossibile, 禁止, 不允许, 不可, ✕, ✖, ❌, ⛔"
)
_BEFORE_A = frozenset(("de", "da", "desde"))  # only beside these does "a" mean "to"
_DOWN = re.compile(r"(\w+)\W*?(?:[↓⬇▼]|\b(?:rows?|down)\b)", re.IGNORECASE)


def is_forbidden(cell: Cell) -> bool:
    return isinstance(cell, str) and phrase_of(cell) in _FORBIDDEN


def rate_header(headings: Sequence[Heading], families: Collection[str]) -> int:
    named = sum(heading.text in families for heading in headings[1:])
    ends_in_time = len(headings) == 3 and "time" in _VOCABULARY.best(headings[2:])
    return 1000 * is_list(headings) + 3 * ends_in_time + 2 * named + bool(headings[1:])


def is_list(headings: Sequence[Heading]) -> bool:
    sides = _column_sides(headings)
    return len(headings) > 2 and sides.count("from") == sides.count("to") == 1


def _column_sides(headings: Sequence[Heading]) -> list[str | None]:
    is_romance = any(heading.words[:1] in [(word,) for word in _BEFORE_A] for heading in headings)
    return ["to" if is_romance and h.words[:1] == ("a",) else _side(h) for h in headings]


def _side(heading: Heading) -> str | None:
    """Of `from_sku`, `SKU to` or `To family`."""
    sides = _sides(heading.text)
    words = words_of(heading.text)
    if len(words) == 1 and (joined := re.fullmatch(r"(from|to)(?:family|sku|product)", words[0])):
        return joined[1]
    is_at_an_end = bool(words) and (len(words) < 3 or bool(_sides(f"{words[0]} {words[-1]}")))
    is_plain = len(sides) == 1 and is_at_an_end and not _VOCABULARY.meaning(heading)
    return sides[0] if is_plain else None


def _sides(text: str) -> list[str]:
    words = [word if word.isascii() else word[0] for word in words_of(text)]
    if "à" not in text.lower() and _BEFORE_A.isdisjoint(words):
        words = [word for word in words if word != "a"]
    sides = ("from" if word in usual.FROM else "to" if word in usual.TO else "" for word in words)
    return list(dict.fromkeys(filter(None, sides)))


def _without_unit(tops: dict[int, str]) -> tuple[dict[int, str], Unit | None]:
    """Where every family across the top is written as `red (min)`."""
    parts = {at: re.fullmatch(r"(.+?) ?[(\[](.+)[)\]]", text) for at, text in tops.items()}
    units = {take_unit(found[2], alone=True)[0] if found else NO_UNIT for found in parts.values()}
    if len(units) != 1 or (unit := units.pop()).seconds is None:
        return tops, None
    return {at: found[1] for at, found in parts.items() if found}, unit


class Entries(Table):
    """One row for each cell of times. An error still names that cell."""

    def __init__(self, table: Table) -> None:
        vars(self).update(vars(table))
        self.source, self.units, self._distinct = table, {}, {}
        self.columns, self.lines = [[], [], [], []], []
        self.doubt = ""
        """What was assumed of a grid that does not say which way it reads."""
        self._origins: list[tuple[int, int, int, int]] = []
        roles = {role: ats[0] for role, ats in _VOCABULARY.best(table.headings).items()}
        heading = (
            self._unfold_list(roles)
            or self._unfold_by_family(roles)
            or self._unfold_grid(roles.get("processor"))
        )
        self.headings = [Heading(""), Heading(""), heading, Heading("")]
        if not self.lines:
            remedy = "give a grid with families across the top and down the side, or from, to, time"
            raise table.error(None, 0, "there are no changeovers here", remedy)
        used = {*table.roles.values()}
        others = [at for at in range(len(table.columns)) if at not in used and table.is_filled(at)]
        if others:
            table.note(f"left out {', '.join(map(table.label, others))}")

    def error(self, row: int | None, column: int, problem: str, remedy: str) -> InputError:
        return super().error(row, 0 if row is None else self._origins[row][column], problem, remedy)

    def note(self, text: str, line: int | None = None, column: int = 0) -> None:
        super().note(text, line)

    def label(self, column: int) -> str:
        return super().label(column) if self.headings[column].words else "the changeover table"

    def families(self) -> set[str]:
        return {text_of(cell) for at in (BEFORE, AFTER) for cell in self.distinct(at)}

    def _add(self, cells: Sequence[Cell], row: int, origins: tuple[int, int, int, int]) -> None:
        for column, cell in zip(self.columns, cells):
            column.append(cell)
        self.lines.append(self.source.lines[row])
        self._origins.append(origins)

    def _unfold_list(self, roles: dict[str, int]) -> Heading | None:
        table, sides = self.source, _column_sides(self.source.headings)
        if is_list(table.headings):
            before, after = sides.index("from"), sides.index("to")
        elif (
            len(sides) == 3
            and self._holds_names(1)
            and not self._holds_names(2)
            and "time" in roles
        ):
            before, after = 0, 1
            table.note(f"took each row as from {table.label(0)} to {table.label(1)}")
        else:
            return None
        table.roles = roles = {"from": before, "to": after} | roles
        rest = [at for at in range(len(sides)) if at not in roles.values() and table.is_filled(at)]
        rest = [at for at in rest if not self._holds_names(at)]
        times = {roles["time"]: ""} if "time" in roles else dict.fromkeys(rest, "")
        if len(times) > 1 and "processor" not in roles:
            times = {at: processor_in(table.headings[at]) for at in rest}
        if len(times) != 1 and not (times and all(times.values())):
            problem = "no column of changeover times was recognised"
            raise table.error(None, 0, problem, "head it 'time'")
        if len({table.headings[at].unit.seconds for at in times}) > 1:
            raise table.error(None, 0, "the columns of times differ in their units", "use one unit")
        roles.pop("time", None)
        roles |= {f"changeovers:{at}": at for at in times}
        join_units(table, list(times))
        self._mark_forbidden(list(times))
        drop_notes(table, list(times))
        owner = roles.get("processor")
        for row, cells in enumerate(zip(*table.columns)):
            for at, name in times.items():
                if cells[at] != "" or not name:
                    entry = (
                        cells[before],
                        cells[after],
                        cells[at],
                        name if owner is None else cells[owner],
                    )
                    self._add(entry, row, (before, after, at, at if owner is None else owner))
        return table.headings[next(iter(times))]

    def _mark_forbidden(self, times: Sequence[int]) -> None:
        """From a column that says yes or no."""
        table = self.source
        for at, heading in enumerate(table.headings):
            phrase = phrase_of(heading.text)
            marks = (
                usual.NO if phrase in usual.ALLOWED else usual.YES if phrase in usual.BANNED else ()
            )
            said = {cell: phrase_of(shown(cell)) for cell in table.distinct(at)} if marks else {}
            if said and {*said.values()} <= {"", *usual.YES, *usual.NO}:
                table.roles[f"allowed:{at}"] = at
                for other in times:
                    pairs = zip(table.columns[other], table.columns[at])
                    table.replace(other, ["X" if said[mark] in marks else t for t, mark in pairs])

    def _unfold_by_family(self, roles: dict[str, int]) -> Heading | None:
        """One time for each family, whichever came before."""
        table = self.source
        if len(table.headings) != 2 or roles.get("time") != 1 or _side(table.headings[0]) == "from":
            return None
        table.roles = {"to": 0, "changeovers:1": 1}
        table.note(f"took {table.label(1)} as the changeover to that family from any other")
        drop_notes(table, [1])
        for row, (family, time) in enumerate(zip(*table.columns)):
            self._add(("*", family, time, ""), row, (0, 0, 1, 0))
        return table.headings[1]

    def _holds_names(self, at: int) -> bool:
        cells = [c for c in self.source.columns[at][:200] if not (is_nothing(c) or is_forbidden(c))]
        return 2 * sum(not is_amount(cell) for cell in cells) > len(cells)

    def _unfold_grid(self, owner: int | None) -> Heading:
        table = self.source
        filled = [at for at in range(len(table.columns)) if table.is_filled(at)] or [0]
        side = max([filled[0], *filter(self._holds_names, filled[:3][:-1])])
        owner = owner if owner is not None and owner < side else None
        tops = {
            at: heading.parts[0] if heading.parts else heading.text
            for at, heading in enumerate(table.headings)
            if at > side
            and heading.text
            and not (self._holds_names(at) and at == filled[-1] > side + 2)
        }
        tops, unit = _without_unit(tops)
        corner = " ".join(heading.text for heading in table.headings[: side + 1]).strip()
        above = next((h.parts[1] for h in table.headings[side + 1 :] if h.parts), "")
        beside = [at for at in filled if at < side and at != owner and len(table.distinct(at)) < 3]
        labels = " ".join(shown(cell) for at in beside for cell in table.distinct(at))
        is_turned = self._is_turned(corner, above, labels)
        table.roles = {"to" if is_turned else "from": side} | {
            f"changeovers:{at}": at for at in tops
        }
        table.roles |= {"label": beside[0]} if _sides(labels) else {}
        if owner is not None:
            table.roles["processor"] = owner
        titles = self._titles(side, tops, corner) if owner is None else {}
        drop_notes(table, list(tops))
        for row, cells in enumerate(zip(*table.columns)):
            for at, top in tops.items():
                if cells[at] != "" and not (
                    top == shown(cells[side]) != "*" and is_nothing(cells[at])
                ):
                    ends = (top, cells[side]) if is_turned else (cells[side], top)
                    name = titles.get(table.lines[row], "") if owner is None else cells[owner]
                    self._add((*ends, cells[at], name), row, (side, side, at, owner or 0))
        return Heading("", unit=unit or read_heading(f"{corner} {above}".strip()).unit)

    def _titles(self, side: int, tops: dict[int, str], corner: str) -> dict[int, str]:
        """The machine of each line, if there are several grids, each titled with its machine."""
        table = self.source
        if len(table.distinct(side)) == len(table):
            return {}
        rows = [[shown(table.columns[at][row]) for at in tops] for row in range(len(table))]
        in_corners = [row for row, texts in enumerate(rows) if texts == list(tops.values())]
        firsts = in_corners or [row for row, texts in enumerate(rows[:-1]) if not any(texts)]
        names = {row: shown(table.columns[side][row]) for row in firsts}
        names = {row: name for row, name in names.items() if name and name not in tops.values()}
        name = corner if in_corners else "".join(table.remarks[-1:]).strip()
        if not names or not name:
            return {}
        unit = "".join(re.findall(r" ?\(.*\)$", name))
        titles = {}
        for row, line in enumerate(table.lines):
            name = names.get(row, name)
            titles[line] = name.removesuffix(unit)
        table.drop(names, "where a machine's grid begins")
        some = ", ".join(map(quoted, list(dict.fromkeys(titles.values()))[:8]))
        table.note(f"took the grids as those of {some}")
        return titles

    def _is_turned(self, corner: str, above: str, beside: str) -> bool:
        """Whether the rows are the families that are changed to."""
        above = above or next((text for text in self.remarks[-1:] if len(words_of(text)) < 3), "")
        down = _DOWN.search(corner)
        for text, rows_if_turned in (
            (down[1] if down else "", "to"),
            (beside, "to"),
            (above, "from"),
        ):
            if len(sides := _sides(text)) == 1 and _sides(text.split()[0]):
                return sides[0] == rows_if_turned
        if len(sides := _sides(corner)) == 2:
            return sides[0] == "to"
        if sides != ["from"]:
            self.doubt = "read the grid as from the family at the side to the one at the top"
            self.doubt += f"; if not, write {quoted('to / from')} in its corner"
        return False
