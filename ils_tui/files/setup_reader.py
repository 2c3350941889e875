"""The `setup` section of an instance file."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import Any

from ils_tui.core.errors import did_you_mean, look_alike, quoted
from ils_tui.core.fields import FORMULA_FIELDS, SETUP
from ils_tui.core.instance import START, START_NAME, Instance, Key, Setups, freeze
from ils_tui.core.numbers import ZERO
from ils_tui.core.pacing import Checkpoint
from ils_tui.files.events import Path
from ils_tui.files.tree_values import FieldReader, Mistake, Section, as_list, as_mapping, fold_key

SETUP_KEYS = (*FORMULA_FIELDS, "families", "jobs", "matrix")

_MOST_NOTICES = 3  # finding each one's place parses the file again
_MOST_FAMILIES_CHECKED = 200


def family_key(key: str, in_use: set[str]) -> str:
    """`Start` means `start`, unless a family has that very name."""
    name = key.strip()
    return START_NAME if fold_key(name) == START_NAME and name not in in_use else name


def job_key(key: str, instance: Instance) -> int | None:
    job = instance.find_job(key.strip())
    return START if job is None and fold_key(key) == START_NAME else job


class SetupReader:
    def __init__(
        self,
        instance: Instance,
        fields: FieldReader,
        notices: list[tuple[Path, str]],
        checkpoint: Checkpoint,
    ) -> None:
        self._instance = instance
        self._fields = fields
        self._notices = notices
        self._checkpoint = checkpoint

    def read(self, value: Any, path: Path) -> Setups:
        entries = as_mapping(value, path, "'setup'", "'setup: {constant: 1}'")
        section = Section(entries, path, "'setup'", SETUP_KEYS)
        if section.get("matrix") is not None:
            self._refuse_other_forms(section)
            return Setups(matrix=self._matrix(section.get("matrix"), section.path("matrix")))
        return Setups(
            **self._fields.attributes(section, FORMULA_FIELDS),
            families=freeze(self._families(section.get("families"), section.path("families"))),
            pairs=freeze(self._table(section.get("jobs"), section.path("jobs"), self._job, START)),
        )

    def _refuse_other_forms(self, section: Section) -> None:
        for key in SETUP_KEYS[:-1]:
            if section.get(key) is not None:
                problem = f"'{key}' cannot stand beside 'matrix', which gives every setup"
                raise Mistake(section.path(key), problem, "remove one of the two", at_key=True)
        for number, job in enumerate(self._instance.jobs):
            if job.setup is not None:
                name = quoted(self._instance.job_name(number))
                problem = f"'matrix' gives every setup, but job {name} has its own 'setup'"
                raise Mistake(section.path("matrix"), problem, "remove one of the two", at_key=True)

    def _matrix(self, value: Any, path: Path) -> tuple[tuple[Fraction, ...], ...]:
        count = self._instance.job_count
        rows = as_list(value, path, "'matrix'", "one [row] from start, then one a job")
        if len(rows) != count + 1:
            raise Mistake(
                path,
                f"the matrix has {len(rows)} rows, but {count} jobs need {count + 1}",
                "give one row from start, then one row for each job",
            )
        return tuple(self._row(row, (*path, at), at - 1) for at, row in enumerate(rows))

    def _row(self, value: Any, path: Path, before: int) -> tuple[Fraction, ...]:
        self._checkpoint()
        count = self._instance.job_count
        row = as_list(value, path, "a matrix row", "[0, 2, 1]")
        if len(row) != count:
            raise Mistake(
                path,
                f"the matrix row from {quoted(self._instance.job_name(before))} has "
                f"{len(row)} entries, but there are {count} jobs",
                "give one column for each job, in file order",
            )
        known = self._fields.seen[SETUP]
        if before == START:
            diagonal: tuple[Fraction, ...] = ()
            left, right = row, []
        else:
            diagonal = (self._entry(row[before], path, before, before),)
            left, right = row[:before], row[before + 1 :]
        try:
            return (*map(known.__getitem__, left), *diagonal, *map(known.__getitem__, right))
        except (KeyError, TypeError):
            return tuple(
                known[item]
                if type(item) is str and item in known
                else self._entry(item, path, before, job)
                for job, item in enumerate(row)
            )

    def _entry(self, item: Any, row_path: Path, before: int, job: int) -> Fraction:
        try:
            setup: Fraction = self._fields.value(SETUP, item, (*row_path, job))
        except Mistake:
            if before == job:  # never used, so people put '-' or -1 there
                return ZERO
            raise
        return setup

    def _families(self, value: Any, path: Path) -> dict[str, dict[str, Fraction]]:
        if value is None:
            return {}
        in_use = set(self._instance.families_in_use())
        unused: dict[str, Path] = {}

        def family(key: str, key_path: Path) -> str:
            name = family_key(key, in_use)
            if not name:
                raise Mistake(key_path, "a family's name is empty", "name it", at_key=True)
            if name not in in_use and name != START_NAME:
                unused.setdefault(name, key_path)
            return name

        table = self._table(value, path, family, START_NAME)
        self._notice_misspellings(unused, in_use, table, path)
        return table

    def _notice_misspellings(
        self,
        unused: dict[str, Path],
        in_use: set[str],
        table: dict[str, dict[str, Fraction]],
        table_path: Path,
    ) -> None:
        targets = {name for row in table.values() for name in row}
        complete = targets & table.keys()
        for name, path in list(unused.items())[:_MOST_FAMILIES_CHECKED]:
            # Two names that each have a row and a column are two families, however alike.
            suspects = in_use - complete if name in complete else in_use
            meant = look_alike(name, [START_NAME, *sorted(suspects)])
            if meant and len(self._notices) < _MOST_NOTICES:
                text = f"no job has the family {quoted(name)}; did you mean {quoted(meant)}?"
                self._notices.append((path, text))
        listed = sorted(in_use & {*table, *targets})
        unlisted = sorted(in_use.difference(listed))
        for name in unlisted[:_MOST_FAMILIES_CHECKED]:
            if (meant := look_alike(name, listed)) and len(self._notices) < _MOST_NOTICES:
                text = f"the family {quoted(name)} is not in this table; is it {quoted(meant)}?"
                self._notices.append((table_path, text))

    def _job(self, key: str, path: Path) -> int:
        job = job_key(key, self._instance)
        if job is None:
            remedy = did_you_mean(key, self._instance.job_names, "use a name from 'groups'")
            raise Mistake(path, f"unknown job {quoted(key)}", remedy, at_key=True)
        return job

    def _table(
        self, value: Any, path: Path, resolve: Callable[[str, Path], Key], start: Key
    ) -> dict[Key, dict[Key, Fraction]]:
        table: dict[Key, dict[Key, Fraction]] = {}
        for from_key, entries in as_mapping(value, path, f"'{path[-1]}'", "'A: {B: 2}'").items():
            self._checkpoint()
            row_path = (*path, from_key)
            before = resolve(from_key, row_path)
            if before in table:
                raise _repeated(row_path)
            row = table[before] = {}
            for to_key, time in as_mapping(entries, row_path, "a row of setups", "{B: 2}").items():
                entry_path = (*row_path, to_key)
                after = resolve(to_key, entry_path)
                if after == start:
                    problem = "no setup leads to 'start'"
                    raise Mistake(entry_path, problem, "use it only as a row's name", at_key=True)
                if after in row:
                    raise _repeated(entry_path)
                row[after] = self._fields.value(SETUP, time, entry_path)
        return table


def _repeated(path: Path) -> Mistake:
    problem = f"the key {quoted(str(path[-1]))} is repeated"
    return Mistake(path, problem, "keep only one of the two", at_key=True)
