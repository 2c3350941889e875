"""Notices about what is valid in a file, but was probably not meant.

Only a few of each kind are given, since finding each one's position parses the file again.
"""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from itertools import islice
from typing import NamedTuple

from ils_tui.io.yaml.events import TreePath
from ils_tui.io.yaml.tree_values import FieldReader, Section
from ils_tui.model.calendar.clock import format_moment, mistaken_date_error
from ils_tui.model.calendar.shifts import mistaken_night
from ils_tui.model.changes import ANY_VALUE
from ils_tui.model.fields.declarations import DOWN, DUE, FREE, OVERTIME, RELEASE
from ils_tui.model.instance import Instance
from ils_tui.model.parts import LAST_WITHOUT_FAMILY, START_NAME, Change, Product
from ils_tui.util.errors import look_alike, quoted

_MAX_FAMILY_NOTICES = 3
_MAX_FAMILIES_CHECKED = 200  # names of each kind, over all the tables
_MAX_DATE_DIGITS = 14  # as in 20270112143000


class TreeNotice(NamedTuple):
    """A notice about the value at a path of the tree."""

    path: TreePath
    text: str


class FamilyNotices:
    """A collector of notices about families that look misspelt. Any name is valid."""

    def __init__(self) -> None:
        self.notices: list[TreeNotice] = []
        self._checks_left = dict.fromkeys(
            ("unused", "unlisted", "last", "value"), _MAX_FAMILIES_CHECKED
        )

    def check_table(
        self,
        table: Mapping[str, Collection[str]],
        path: TreePath,
        unused: Mapping[str, TreePath],
        in_use: set[str],
    ) -> None:
        """Compare the names in a table of family setups with the families of the jobs.

        `unused` holds the table's names that neither a job nor a `last` has.
        """
        columns = {name for row in table.values() for name in row}
        complete = columns & table.keys()
        for name in self._names_to_check("unused", unused):
            # Two names that each have a row and a column are two families, however alike.
            candidates = in_use - complete if name in complete else in_use
            if meant := look_alike(name, [START_NAME, *sorted(candidates)]):
                text = f"no job has the family {quoted(name)}; did you mean {quoted(meant)}?"
                self._add(unused[name], text)

        if not self._checks_left["unlisted"]:
            return
        listed = sorted(in_use & {*table, *columns})
        for name in self._names_to_check("unlisted", sorted(in_use.difference(listed))):
            if meant := look_alike(name, listed):
                text = f"the family {quoted(name)} is not in this table; is it {quoted(meant)}?"
                self._add(path, text)

    def check_last(
        self, last: str, path: TreePath, rows: Collection[str], in_use: set[str]
    ) -> None:
        """Check a processor's `last`. `rows` are those of the family table in force there."""
        if last.startswith(LAST_WITHOUT_FAMILY) or last in rows or last in in_use:
            return
        for name in self._names_to_check("last", [last]):
            text = f"no job or row of setups has the family {quoted(name)}"
            if meant := look_alike(name, [*rows, *sorted(in_use)]):
                self._add(path, f"{text}; did you mean {quoted(meant)}?")
            elif rows:
                self._add(path, f"{text}, so the table gives the first job no changeover")

    def check_changes(
        self, changes: Mapping[str, Change], path: TreePath, products: Mapping[str, Product]
    ) -> None:
        """Compare the keys and the values that `changes` lists with the products' `info`."""
        infos = [product.info for product in products.values() if product.info]
        keys = sorted(set[str]().union(*infos))
        for key, change in changes.items():
            if key not in keys:
                meant = look_alike(key, keys)
                ending = f"; did you mean {quoted(meant)}?" if meant else ", so it never changes"
                self._add(path, f"no product has {quoted(key)} in its info{ending}")
            elif isinstance(change, Mapping):
                values = {info.get(key, "") for info in infos}
                listed = set(change).union(*change.values()) - {ANY_VALUE}
                for value in self._names_to_check("value", sorted(listed - values)):
                    if meant := look_alike(value, sorted(values - listed)):
                        text = f"no product's {quoted(key)} is {quoted(value)}"
                        self._add(path, f"{text}; did you mean {quoted(meant)}?")

    def _names_to_check(self, kind: str, names: Iterable[str]) -> list[str]:
        """Return as many of the names as the limit for this kind of check still allows."""
        taken = list(islice(names, self._checks_left[kind]))
        self._checks_left[kind] -= len(taken)
        return taken

    def _add(self, path: TreePath, text: str) -> None:
        is_new = all(notice.text != text for notice in self.notices)
        if is_new and len(self.notices) < _MAX_FAMILY_NOTICES:
            self.notices.append(TreeNotice(path, text))


def time_notices(
    instance: Instance,
    fields: FieldReader,
    job_owners: Sequence[Section],
    general: Sequence[Section],
) -> Iterator[TreeNotice]:
    """Yield at most one notice of each kind about dates, shifts and due dates.

    `job_owners` are the sections that have lists of jobs: the groups, and then the top level.
    `general` are the sections of the general-purpose processors.
    """
    top = job_owners[-1]
    yield from islice(_numbers_like_dates(instance, fields, job_owners, general), 1)
    yield from islice(_mistaken_night_shifts(top), 1)
    if jobs := _jobs_due_before_release(instance):
        path = _job_key_path(instance, job_owners, jobs[0], DUE.key)
        yield TreeNotice(path, _due_before_release_text(instance, jobs))


def _numbers_like_dates(
    instance: Instance,
    fields: FieldReader,
    job_owners: Sequence[Section],
    general: Sequence[Section],
) -> Iterator[TreeNotice]:
    """Yield notices about moments that were read as numbers, but look like dates."""
    for section in (*job_owners, *general):
        for key in FREE.key, DOWN.key, OVERTIME.key:
            for path, spelling in _strings_in(section.get(key), section.path(key)):
                if text := mistaken_date_error(spelling, instance.clock):
                    yield TreeNotice(path, text)

    # Jobs are many, so only each distinct spelling is checked. Its jobs share one value object.
    for field in RELEASE, DUE:
        for spelling, value in fields.seen[field].items():
            if len(spelling) > _MAX_DATE_DIGITS:
                continue
            if text := mistaken_date_error(spelling, instance.clock):
                values = map(field.value_of, instance.jobs)
                job = next(job for job, own in enumerate(values) if own is value)
                yield TreeNotice(_job_key_path(instance, job_owners, job, field.key), text)


def _mistaken_night_shifts(top: Section) -> Iterator[TreeNotice]:
    for path, shift in _strings_in(top.get("calendars"), top.path("calendars")):
        if text := mistaken_night(shift):
            yield TreeNotice(path, text)


def _jobs_due_before_release(instance: Instance) -> list[int]:
    timing = instance.scaled.timing
    jobs = []
    for job, (release, due) in enumerate(zip(timing.releases, timing.dues)):
        if due is None or due >= release:
            continue
        # In ticks a release before time 0 is 0, so then the exact values must decide.
        if release != 0 or _is_due_before_release(instance, job):
            jobs.append(job)
    return jobs


def _is_due_before_release(instance: Instance, job: int) -> bool:
    release = instance.release_of(job)
    due = instance.due_of(job)
    return release is not None and due is not None and due < release


def _due_before_release_text(instance: Instance, jobs: Sequence[int]) -> str:
    job = instance.job(jobs[0])
    name = quoted(instance.job_name(jobs[0]))
    assert job.due is not None and job.release is not None
    text = (
        f"{name} is due ({format_moment(job.due)}) before its release "
        f"({format_moment(job.release)}), so it will be late"
    )
    if len(jobs) > 1:
        text += f"; the same holds for {len(jobs) - 1:,} more"
    return text


def _job_key_path(
    instance: Instance, job_owners: Sequence[Section], job: int, key: str
) -> TreePath:
    list_number, position = instance.place_of(job)
    return (*job_owners[list_number].path("jobs"), position, key)


def _strings_in(value: object, path: TreePath) -> Iterator[tuple[TreePath, str]]:
    """Yield every string in a part of the tree, with its path."""
    if isinstance(value, str):
        yield path, value
    elif isinstance(value, list):
        for position, item in enumerate(value):
            yield from _strings_in(item, (*path, position))
    elif isinstance(value, dict):
        for key, item in value.items():
            yield from _strings_in(item, (*path, key))
