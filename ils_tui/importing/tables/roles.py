"""Which column has which role: as a person said, or else as its heading suggests."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import islice

from ils_tui.core.errors import did_you_mean, quoted
from ils_tui.importing.sources.cells import Cell
from ils_tui.importing.tables.companions import COMPANIONS
from ils_tui.importing.tables.headings import Heading, Vocabulary, read_heading
from ils_tui.importing.tables.table import Table
from ils_tui.importing.values.amounts import is_nothing


def named_column(headings: Sequence[Heading], wanted: str) -> int | None:
    """By its heading, or by its number. `#2` is the second even if another is headed `2`."""
    words, number = read_heading(wanted).words, wanted.removeprefix("#")
    numbered = number.isdecimal() and len(number) < 9 and 1 <= int(number) <= len(headings)
    if numbered and number != wanted:
        return int(number) - 1
    exact = [at for at, each in enumerate(headings) if each.text.casefold() == wanted.casefold()]
    alike = [at for at, each in enumerate(headings) if words and each.words == words]
    in_part = [at for at, each in enumerate(headings) if wanted in each.parts[:1]]
    found = (exact + alike + in_part) if wanted else []
    return found[0] if found else int(number) - 1 if numbered else None


def likely_roles(
    headings: Sequence[Heading], vocabulary: Vocabulary, given: Mapping[str, str]
) -> dict[str, int]:
    named = {role: named_column(headings, wanted) for role, wanted in given.items()}
    roles = {role: at for role, at in named.items() if at is not None}
    found = vocabulary.best(headings, list(roles.values()))
    return roles | {role: columns[0] for role, columns in found.items() if role not in given}


class Roles:
    """Settles `table.roles`, and accounts for every other column."""

    def __init__(
        self, table: Table, vocabulary: Vocabulary, given: Mapping[str, str], flag: str
    ) -> None:
        self.table, self.given = table, given
        self._vocabulary, self._flag = vocabulary, flag
        self._explained: set[int] = set()
        table.roles = likely_roles(table.headings, vocabulary, given)

    @property
    def listed(self) -> str:
        return ", ".join(quoted(each.text) for each in self.table.headings[:8] if each.text)

    def check_given(self) -> None:
        for wanted in filter(None, self.given.values()):
            self.column(wanted)

    def column(self, wanted: str) -> int:
        if (at := named_column(self.table.headings, wanted)) is None:
            texts = [heading.text for heading in self.table.headings]
            remedy = did_you_mean(wanted, texts, f"the header has {self.listed}")
            raise self.table.error(None, 0, f"there is no column {quoted(wanted)}", remedy)
        return at

    def is_guessed(self, role: str) -> bool:
        return role in self.table.roles and role not in self.given

    def leave_out(self, role: str, why: str) -> None:
        self.leave_out_all([role], why)

    def leave_out_all(self, roles: Sequence[str], why: str) -> None:
        table = self.table
        columns = sorted(map(table.roles.pop, roles))
        self._explained.update(columns)
        if filled := list(filter(table.is_filled, columns)):
            table.note(f"left out {', '.join(map(table.label, filled))}: {why}", column=filled[0])

    def keep_if(self, role: str, fits: Callable[[Cell], object], what: str) -> None:
        """A heading can mislead. One bad cell is a mistake; a column of them is something else."""
        if self.is_guessed(role) and len(self.table):
            cells = self.table.distinct(self.table.roles[role])
            sample = list(islice((cell for cell in cells if not is_nothing(cell)), 200))
            if not any(fits(cell) or str(cell).startswith("#") for cell in sample):
                self.leave_out(role, f"its cells are not {what}")

    def check_twins(self) -> None:
        table, meaning = self.table, self._vocabulary.meaning
        for role, at in table.roles.items():
            mine = meaning(table.headings[at])
            for other, heading in enumerate(table.headings):
                is_free = other not in table.roles.values()
                if role not in self.given and is_free and mine and meaning(heading) == mine:
                    labels = table.label(at), table.label(other)
                    problem = f"both {labels[0]} and {labels[1]} could give the {role}"
                    if labels[0] == labels[1]:
                        problem = f"two columns are headed {labels[0]}"
                    raise table.error(None, other, problem, self._how_to_choose(role, mine.role))

    def _how_to_choose(self, role: str, headed_as: str) -> str:
        """The two differ where a column got another role, as `Machine` does beside processors."""
        columns = sorted(self._vocabulary.best(self.table.headings)[headed_as][:6])
        choices = (f"{role}={at + 1} for {self.table.label(at)}" for at in columns)
        return f"pass {self._flag} {', or '.join(choices)}"

    def report(self) -> None:
        table, meaning = self.table, self._vocabulary.meaning
        used = {*table.roles.values(), *self._explained}
        unused = [
            table.label(at)
            for at, heading in enumerate(table.headings)
            if at not in used and (heading.text or table.is_filled(at))
        ]
        roles = {r: at for r, at in table.roles.items() if r.partition(":")[0] not in COMPANIONS}
        guesses = [meaning(table.headings[at]) for r, at in roles.items() if self.is_guessed(r)]
        if unused or any(guess is None or guess.is_loose for guess in guesses):
            labels: dict[str, list[str]] = {}
            for role, at in roles.items():
                labels.setdefault(role.partition(":")[0], []).append(table.label(at))
            took = (f"{role} from {' and '.join(each)}" for role, each in labels.items())
            left = f"; left out {', '.join(unused)}" * bool(unused)
            table.note(f"took {', '.join(took)}{left}")
