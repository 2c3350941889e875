"""Reads the `setup` section of an instance file."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from functools import cached_property
from typing import Any

from ils_tui.io.yaml.events import TreePath
from ils_tui.io.yaml.notices import FamilyNotices, TreeNotice
from ils_tui.io.yaml.tree_values import (
    FieldReader,
    Section,
    TreeError,
    as_list,
    as_mapping,
    fold_key,
)
from ils_tui.model.fields.declarations import (
    CHANGES_FIELDS,
    SETUP,
    SETUP_CREW_FIELDS,
    SETUP_FORMULA_FIELDS,
)
from ils_tui.model.instance import Instance
from ils_tui.model.names import processor_number
from ils_tui.model.parts import START, START_NAME, Setups, freeze
from ils_tui.util.cancellation import Checkpoint
from ils_tui.util.errors import BadValue, did_you_mean, quoted
from ils_tui.util.frozen import Key
from ils_tui.util.numbers import ZERO

_KEYS_BESIDES_MATRIX = (*SETUP_FORMULA_FIELDS, "families", *CHANGES_FIELDS, "jobs")
SETUP_KEYS = (*_KEYS_BESIDES_MATRIX, "matrix", *SETUP_CREW_FIELDS)


def family_key(key: str, in_use: set[str]) -> str:
    """Return the family that a key names. `Start` means `start`, unless a family has that name."""
    name = key.strip()
    return START_NAME if fold_key(name) == START_NAME and name not in in_use else name


def job_key(key: str, instance: Instance) -> int | None:
    """Return the job that a key names, START for `start`, or None if there is no such job."""
    job = instance.find_job(key.strip())
    return START if job is None and fold_key(key) == START_NAME else job


class SetupReader:
    """A reader of the `setup` section, for an instance whose processors and jobs are read."""

    def __init__(
        self,
        instance: Instance,
        fields: FieldReader,
        family_notices: FamilyNotices,
        checkpoint: Checkpoint,
    ) -> None:
        self._instance = instance
        self._fields = fields
        self._family_notices = family_notices
        self._checkpoint = checkpoint
        self.notices: list[TreeNotice] = []
        self._cache: dict[int, Setups] = {}
        """What each section or matrix was read as, by its id, so that an alias costs nothing."""

    @cached_property
    def families_in_use(self) -> set[str]:
        return set(self._instance.families_in_use())

    @cached_property
    def _last_families(self) -> set[str | None]:
        return {processor.last for processor in self._instance.processors}

    def read(self, value: Any, path: TreePath) -> Instance:
        """Return the instance with its shared setups, and with those of each processor."""
        entries = as_mapping(value, path, "'setup'", "'setup: {constant: 1}'")
        section = Section(entries, path, "'setup'", (*SETUP_KEYS, "processors"))
        instance = self._instance
        if section.get("matrix") is not None:
            self._refuse_own_setups(lambda job: section.path("matrix"))
        shared = self._read_section(section)
        own = self._read_processors(
            section.get("processors"), section.path("processors"), shared.crew
        )
        if not own:
            return replace(instance, setups=shared)

        groups = tuple(
            group._replace(setups=own.get(number)) for number, group in enumerate(instance.groups)
        )
        general = tuple(
            processor._replace(setups=own.get(number))
            for number, processor in enumerate(instance.general, len(groups))
        )
        return replace(instance, groups=groups, general=general, setups=shared)

    def _read_processors(
        self, value: Any, path: TreePath, shared_crew: str | None
    ) -> dict[int, Setups]:
        """Read `setup.processors`, and return the sections by processor number."""
        own: dict[int, Setups] = {}
        matrix_paths: dict[int, TreePath] = {}
        for name, given in as_mapping(value, path, "'processors'", "'Saw: {constant: 1}'").items():
            try:
                number = processor_number(self._instance, name)
            except BadValue as error:
                is_setup_key = fold_key(name) in SETUP_KEYS
                remedy = "put it under a processor's name" if is_setup_key else error.remedy
                raise TreeError((*path, name), error.problem, remedy, at_key=True) from None
            if number in own:
                raise _repeated_key_error((*path, name))
            own[number] = self._read_own_section(given, (*path, name))
            if shared_crew and given and "crew" not in map(fold_key, given):
                text = f"the setups of {quoted(name)} need no crew, as its own section names none"
                remedy = f"add 'crew: {shared_crew}' there, or an empty 'crew:' if that is meant"
                self.notices.append(TreeNotice((*path, name), f"{text}; {remedy}"))
            if own[number].matrix is not None:
                matrix_paths[number] = (*path, name)

        def matrix_path_for(job: int) -> TreePath | None:
            for processor in self._instance.processors_for(job):
                if processor in matrix_paths:
                    return matrix_paths[processor]
            return None

        if matrix_paths:
            self._refuse_own_setups(matrix_path_for)
        return own

    def _read_own_section(self, value: Any, path: TreePath) -> Setups:
        if isinstance(value, dict) and id(value) in self._cache:
            return self._cache[id(value)]
        what = f"the setup of {quoted(str(path[-1]))}"
        if value is None:
            remedy = "write {} for no setups there, or remove it to use the shared ones"
            raise TreeError(path, f"{what} is empty", remedy, at_key=True)
        entries = as_mapping(value, path, what, "{constant: 1}, or {} for no setups")
        for key in entries:
            if fold_key(key) == "processors":
                problem = f"'processors' cannot stand inside {what}"
                raise TreeError((*path, key), problem, "list them all under 'setup'", at_key=True)
        setups = self._read_section(Section(entries, path, what, SETUP_KEYS))
        self._cache[id(value)] = setups
        return setups

    def _read_section(self, section: Section) -> Setups:
        """Read one section, which has either a matrix, or a formula and tables."""
        matrix = section.get("matrix")
        crew = self._fields.attributes(section, SETUP_CREW_FIELDS)
        if matrix is None:
            families = self._read_family_table(section.get("families"), section.path("families"))
            pairs = self._read_table(
                section.get("jobs"), section.path("jobs"), self._resolve_job, START
            )
            declared = self._fields.attributes(section, SETUP_FORMULA_FIELDS | CHANGES_FIELDS)
            self._family_notices.check_changes(
                declared.get("changes") or {}, section.path("changes"), self._instance.products
            )
            return Setups(**declared, **crew, families=freeze(families), pairs=freeze(pairs))
        for key in _KEYS_BESIDES_MATRIX:
            if section.get(key) is not None:
                problem = f"'{key}' cannot stand beside 'matrix', which gives every setup"
                raise TreeError(section.path(key), problem, "remove one of the two", at_key=True)
        if id(matrix) not in self._cache or not isinstance(matrix, list):
            self._cache[id(matrix)] = Setups(
                matrix=self._read_matrix(matrix, section.path("matrix"))
            )
        setups = self._cache[id(matrix)]
        return setups._replace(**crew) if crew else setups

    def _refuse_own_setups(self, matrix_path_for: Callable[[int], TreePath | None]) -> None:
        """Refuse a job with its own setup, if `matrix_path_for` finds a matrix that covers it."""
        for number, job in enumerate(self._instance.jobs):
            if job.setup is None:
                continue
            if path := matrix_path_for(number):
                name = quoted(self._instance.job_name(number))
                problem = f"'matrix' gives every setup, but job {name} has its own 'setup'"
                raise TreeError(path, problem, "remove one of the two", at_key=True)

    def _read_matrix(self, value: Any, path: TreePath) -> tuple[tuple[Fraction, ...], ...]:
        count = self._instance.job_count
        rows = as_list(value, path, "'matrix'", "one [row] from start, then one a job")
        if len(rows) != count + 1:
            raise TreeError(
                path,
                f"the matrix has {len(rows)} rows, but {count} jobs need {count + 1}",
                "give one row from start, then one row for each job",
            )
        return tuple(
            self._read_matrix_row(row, (*path, position), before=START + position)
            for position, row in enumerate(rows)
        )

    def _read_matrix_row(self, value: Any, path: TreePath, before: int) -> tuple[Fraction, ...]:
        """Read the setups from the job `before`, or from START, to each job."""
        self._checkpoint()
        count = self._instance.job_count
        row = as_list(value, path, "a matrix row", "[0, 2, 1]")
        if len(row) != count:
            raise TreeError(
                path,
                f"the matrix row from {quoted(self._instance.job_name(before))} has "
                f"{len(row)} entries, but there are {count} jobs",
                "give one column for each job, in file order",
            )

        known = self._fields.seen[SETUP]
        # A matrix has millions of entries but few distinct ones, so most rows are mere lookups.
        with suppress(KeyError, TypeError):
            look_up = known.__getitem__
            if before == START:
                return tuple(map(look_up, row))
            diagonal = self._read_matrix_entry(row[before], path, before, before)
            return (*map(look_up, row[:before]), diagonal, *map(look_up, row[before + 1 :]))

        setups = []
        for job, item in enumerate(row):
            if type(item) is str and item in known:
                setups.append(known[item])
            else:
                setups.append(self._read_matrix_entry(item, path, before, job))
        return tuple(setups)

    def _read_matrix_entry(self, item: Any, row_path: TreePath, before: int, job: int) -> Fraction:
        try:
            setup: Fraction = self._fields.value(SETUP, item, (*row_path, job))
        except TreeError:
            if before == job:  # never used, so people put '-' or -1 there
                return ZERO
            raise
        return setup

    def _read_family_table(self, value: Any, path: TreePath) -> dict[str, dict[str, Fraction]]:
        if value is None:
            return {}
        in_use = self.families_in_use
        unused: dict[str, TreePath] = {}

        def resolve_family(key: str, key_path: TreePath) -> str:
            name = family_key(key, in_use)
            if not name:
                raise TreeError(key_path, "a family's name is empty", "name it", at_key=True)
            if name not in in_use and name != START_NAME and name not in self._last_families:
                unused.setdefault(name, key_path)
            return name

        table = self._read_table(value, path, resolve_family, START_NAME)
        self._family_notices.check_table(table, path, unused, in_use)
        return table

    def _resolve_job(self, key: str, path: TreePath) -> int:
        job = job_key(key, self._instance)
        if job is None:
            remedy = did_you_mean(key, self._instance.job_names, "use the name of a job")
            raise TreeError(path, f"unknown job {quoted(key)}", remedy, at_key=True)
        return job

    def _read_table(
        self, value: Any, path: TreePath, resolve: Callable[[str, TreePath], Key], start: Key
    ) -> dict[Key, dict[Key, Fraction]]:
        """Read a table of setups by row and column. `resolve` gives the job or family of a key."""
        table: dict[Key, dict[Key, Fraction]] = {}
        for from_key, entries in as_mapping(value, path, f"'{path[-1]}'", "'A: {B: 2}'").items():
            self._checkpoint()
            row_path = (*path, from_key)
            before = resolve(from_key, row_path)
            if before in table:
                raise _repeated_key_error(row_path)
            row = table[before] = {}

            for to_key, time in as_mapping(entries, row_path, "a row of setups", "{B: 2}").items():
                entry_path = (*row_path, to_key)
                after = resolve(to_key, entry_path)
                if after == start:
                    problem = "no setup leads to 'start'"
                    raise TreeError(entry_path, problem, "use it only as a row's name", at_key=True)
                if after in row:
                    raise _repeated_key_error(entry_path)
                row[after] = self._fields.value(SETUP, time, entry_path)
        return table


def _repeated_key_error(path: TreePath) -> TreeError:
    problem = f"the key {quoted(str(path[-1]))} is repeated"
    return TreeError(path, problem, "keep only one of the two", at_key=True)
