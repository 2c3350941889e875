"""Notices about moments that are valid, but probably not what was meant."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from ils_tui.core.clock import mistaken_date, spell_moment
from ils_tui.core.errors import quoted
from ils_tui.core.fields import DOWN, DUE, FREE, RELEASE
from ils_tui.core.instance import Instance
from ils_tui.core.shifts import mistaken_night
from ils_tui.files.events import Path
from ils_tui.files.tree_values import FieldReader, Section

Notice = tuple[Path, str]


def time_notices(
    instance: Instance, fields: FieldReader, owners: Sequence[Section], others: Sequence[Section]
) -> Iterator[Notice]:
    """One of each kind, since finding its place parses the file again.

    `owners` have the lists of jobs, the top level last. `others` are the general processors.
    """

    def path_of(job: int, key: str) -> Path:
        home, position = instance.place_of(job)
        return (*owners[home].path("jobs"), position, key)

    def suspects() -> Iterator[Notice]:
        for section in (*owners, *others):
            for key in FREE.key, DOWN.key:
                for path, text in _texts(section.get(key), section.path(key)):
                    if doubt := mistaken_date(text, instance.clock):
                        yield path, doubt
        for field in RELEASE, DUE:
            if found := _first_suspect(fields.seen[field], instance):
                values = map(field.value_of, instance.jobs)
                job = next(job for job, value in enumerate(values) if value is found[0])
                yield path_of(job, field.key), found[1]

    if suspect := next(suspects(), None):
        yield suspect
    shifts = _texts(owners[-1].get("calendars"), owners[-1].path("calendars"))
    nights = ((path, doubt) for path, text in shifts if (doubt := mistaken_night(text)))
    yield from islice(nights, 1)
    if jobs := _due_before_release(instance):
        job, name = instance.job(jobs[0]), quoted(instance.job_name(jobs[0]))
        assert job.due is not None and job.release is not None
        text = (
            f"{name} is due ({spell_moment(job.due)}) before its release "
            f"({spell_moment(job.release)}), so it will be late"
        )
        more = f"; the same holds for {len(jobs) - 1:,} more" if jobs[1:] else ""
        yield path_of(jobs[0], DUE.key), text + more


def _first_suspect(seen: Mapping[str, Any], instance: Instance) -> tuple[Any, str] | None:
    numbers = (text for text in seen if len(text) <= 14)
    return next(((seen[t], d) for t in numbers if (d := mistaken_date(t, instance.clock))), None)


def _due_before_release(instance: Instance) -> list[int]:
    timing = instance.scaled.timing

    def is_so(job: int) -> bool:
        """In ticks, a release before time 0 is 0."""
        release, due = instance.release_of(job), instance.due_of(job)
        return release is not None and due is not None and due < release

    pairs = enumerate(zip(timing.releases, timing.dues))
    return [
        job
        for job, (release, due) in pairs
        if due is not None and due < release and (release or is_so(job))
    ]


def _texts(given: Any, path: Path) -> Iterator[tuple[Path, str]]:
    if isinstance(given, str):
        yield path, given
    elif isinstance(given, list):
        for at, item in enumerate(given):
            yield from _texts(item, (*path, at))
    elif isinstance(given, dict):
        for key, item in given.items():
            yield from _texts(item, (*path, key))
