"""Notices about families that look misspelt. Any name is valid, so none of this is an error."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Mapping
from itertools import islice

from ils_tui.core.errors import look_alike, quoted
from ils_tui.core.instance import START_NAME
from ils_tui.core.parts import LAST_WITHOUT_FAMILY
from ils_tui.files.events import Path

_MOST_NOTICES = 3  # finding each one's place parses the file again
_MOST_CHECKED = 200  # names of each kind, over all the tables


class Misspellings:
    def __init__(self) -> None:
        self.notices: list[tuple[Path, str]] = []
        self._room = dict.fromkeys(("unused", "unlisted", "last"), _MOST_CHECKED)

    def check_table(
        self,
        table: Mapping[str, Collection[str]],
        path: Path,
        unused: Mapping[str, Path],
        in_use: set[str],
    ) -> None:
        """`unused` are the table's names that neither a job nor a `last` has."""
        targets = {name for row in table.values() for name in row}
        complete = targets & table.keys()
        for name in self._some("unused", unused):
            # Two names that each have a row and a column are two families, however alike.
            suspects = in_use - complete if name in complete else in_use
            if meant := look_alike(name, [START_NAME, *sorted(suspects)]):
                text = f"no job has the family {quoted(name)}; did you mean {quoted(meant)}?"
                self._add(unused[name], text)
        if not self._room["unlisted"]:
            return
        listed = sorted(in_use & {*table, *targets})
        for name in self._some("unlisted", sorted(in_use.difference(listed))):
            if meant := look_alike(name, listed):
                text = f"the family {quoted(name)} is not in this table; is it {quoted(meant)}?"
                self._add(path, text)

    def check_last(self, last: str, path: Path, rows: Collection[str], in_use: set[str]) -> None:
        """`rows` are those of the family table in force on the processor."""
        if last.startswith(LAST_WITHOUT_FAMILY):
            return
        for name in self._some("last", {last}.difference(rows) - in_use):
            text = f"no job or row of setups has the family {quoted(name)}"
            if meant := look_alike(name, [*rows, *sorted(in_use)]):
                self._add(path, f"{text}; did you mean {quoted(meant)}?")
            elif rows:
                self._add(path, f"{text}, so the table gives the first job no changeover")

    def _some(self, kind: str, names: Iterable[str]) -> list[str]:
        some = list(islice(names, self._room[kind]))
        self._room[kind] -= len(some)
        return some

    def _add(self, path: Path, text: str) -> None:
        if len(self.notices) < _MOST_NOTICES and all(text != told for _, told in self.notices):
            self.notices.append((path, text))
