"""The `setup` section of an instance file."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from ils_tui.core.errors import BadValue, did_you_mean, quoted
from ils_tui.core.fields import FORMULA_FIELDS, SETUP
from ils_tui.core.instance import START, START_NAME, Instance, Key, Setups, freeze
from ils_tui.core.names import processor_number
from ils_tui.core.numbers import ZERO
from ils_tui.core.pacing import Checkpoint
from ils_tui.files.events import Path
from ils_tui.files.misspellings import Misspellings
from ils_tui.files.tree_values import FieldReader, Mistake, Section, as_list, as_mapping, fold_key

SETUP_KEYS = (*FORMULA_FIELDS, "families", "jobs", "matrix")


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
        misspellings: Misspellings,
        checkpoint: Checkpoint,
    ) -> None:
        self._instance = instance
        self._fields = fields
        self._misspellings = misspellings
        self._checkpoint = checkpoint
        self._read: dict[int, Setups] = {}
        """By the identity of a section or a matrix, so that an alias costs nothing."""

    @cached_property
    def families_in_use(self) -> set[str]:
        return set(self._instance.families_in_use())

    @cached_property
    def _last_families(self) -> set[str | None]:
        return {processor.last for processor in self._instance.processors}

    def read(self, value: Any, path: Path) -> Instance:
        """The instance with its shared setups, and with those of each processor."""
        entries = as_mapping(value, path, "'setup'", "'setup: {constant: 1}'")
        section = Section(entries, path, "'setup'", (*SETUP_KEYS, "processors"))
        instance = self._instance
        if section.get("matrix") is not None:
            self._refuse_own_setups(lambda job: section.path("matrix"))
        shared = self._section(section)
        own = self._by_processor(section.get("processors"), section.path("processors"))
        if not own:
            return replace(instance, setups=shared)
        groups = (g._replace(setups=own.get(k)) for k, g in enumerate(instance.groups))
        general = enumerate(instance.general, len(instance.groups))
        return replace(
            instance,
            groups=tuple(groups),
            general=tuple(processor._replace(setups=own.get(k)) for k, processor in general),
            setups=shared,
        )

    def _by_processor(self, value: Any, path: Path) -> dict[int, Setups]:
        own: dict[int, Setups] = {}
        matrices: dict[int, Path] = {}
        for name, given in as_mapping(value, path, "'processors'", "'Saw: {constant: 1}'").items():
            try:
                number = processor_number(self._instance, name)
            except BadValue as error:
                is_setup_key = fold_key(name) in SETUP_KEYS
                remedy = "put it under a processor's name" if is_setup_key else error.remedy
                raise Mistake((*path, name), error.problem, remedy, at_key=True) from None
            if number in own:
                raise _repeated((*path, name))
            own[number] = self._own(given, (*path, name))
            if own[number].matrix is not None:
                matrices[number] = (*path, name)

        def matrix_for(job: int) -> Path | None:
            return next(filter(None, map(matrices.get, self._instance.processors_for(job))), None)

        if matrices:
            self._refuse_own_setups(matrix_for)
        return own

    def _own(self, value: Any, path: Path) -> Setups:
        if id(value) not in self._read or not isinstance(value, dict):
            what = f"the setup of {quoted(str(path[-1]))}"
            if value is None:
                remedy = "write {} for no setups there, or remove it to use the shared ones"
                raise Mistake(path, f"{what} is empty", remedy, at_key=True)
            entries = as_mapping(value, path, what, "{constant: 1}, or {} for no setups")
            for key in entries:
                if fold_key(key) == "processors":
                    problem = f"'processors' cannot stand inside {what}"
                    raise Mistake((*path, key), problem, "list them all under 'setup'", at_key=True)
            self._read[id(value)] = self._section(Section(entries, path, what, SETUP_KEYS))
        return self._read[id(value)]

    def _section(self, section: Section) -> Setups:
        if (matrix := section.get("matrix")) is None:
            families = self._families(section.get("families"), section.path("families"))
            pairs = self._table(section.get("jobs"), section.path("jobs"), self._job, START)
            formula = self._fields.attributes(section, FORMULA_FIELDS)
            return Setups(**formula, families=freeze(families), pairs=freeze(pairs))
        for key in SETUP_KEYS[:-1]:
            if section.get(key) is not None:
                problem = f"'{key}' cannot stand beside 'matrix', which gives every setup"
                raise Mistake(section.path(key), problem, "remove one of the two", at_key=True)
        if id(matrix) not in self._read or not isinstance(matrix, list):
            self._read[id(matrix)] = Setups(matrix=self._matrix(matrix, section.path("matrix")))
        return self._read[id(matrix)]

    def _refuse_own_setups(self, matrix_for: Callable[[int], Path | None]) -> None:
        for number, job in enumerate(self._instance.jobs):
            if job.setup is not None and (path := matrix_for(number)):
                name = quoted(self._instance.job_name(number))
                problem = f"'matrix' gives every setup, but job {name} has its own 'setup'"
                raise Mistake(path, problem, "remove one of the two", at_key=True)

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
        in_use = self.families_in_use
        unused: dict[str, Path] = {}

        def family(key: str, key_path: Path) -> str:
            name = family_key(key, in_use)
            if not name:
                raise Mistake(key_path, "a family's name is empty", "name it", at_key=True)
            if name not in in_use and name != START_NAME and name not in self._last_families:
                unused.setdefault(name, key_path)
            return name

        table = self._table(value, path, family, START_NAME)
        self._misspellings.check_table(table, path, unused, in_use)
        return table

    def _job(self, key: str, path: Path) -> int:
        job = job_key(key, self._instance)
        if job is None:
            remedy = did_you_mean(key, self._instance.job_names, "use the name of a job")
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
