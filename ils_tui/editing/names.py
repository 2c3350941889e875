"""Names in edits: keeping them unique, and listing them in a message."""

from __future__ import annotations

from collections.abc import Callable, Container, Iterator, Sequence
from contextlib import contextmanager

from ils_tui.editing.draft import Draft
from ils_tui.model.instance import Instance
from ils_tui.model.names import NameClash
from ils_tui.util.errors import BadValue, quoted

COPY_SUFFIX = " copy"

_LONGEST_STEM = 900  # leaves room for a suffix and a number within the limit on a name's length
_MOST_NAMES_LISTED = 3


def unused_name(name: str, taken: Container[str], suffix: str = "") -> str:
    """Return the name with the suffix, and with a number too if that is taken."""
    stem = f"{name[:_LONGEST_STEM]}{suffix}"
    candidate = stem
    number = 1
    while candidate in taken:
        number += 1
        candidate = f"{stem} {number}"
    return candidate


def refuse_clash(clash: NameClash | None) -> None:
    """Raise BadValue if there is a clash. This is for names that the user has typed."""
    if clash is not None:
        raise BadValue(clash.problem, clash.remedy)


def resolve_clashes(draft: Draft, find_clash: Callable[[Instance], NameClash | None]) -> Draft:
    """Rename rows until `find_clash` finds no more clashes.

    A default name depends on the row's place, so a row that moves may arrive at a name that another
    row was given. It then gets a name of its own.
    """
    while (clash := find_clash(draft.instance)) is not None:
        draft = _rename_clashing_row(draft, clash)
    return draft


def _rename_clashing_row(draft: Draft, clash: NameClash) -> Draft:
    instance = draft.instance
    row = clash.other
    if clash.kind == "job":
        name = unused_name(clash.name, instance.job_names)
        return draft.with_jobs({row: instance.job(row)._replace(name=name)})
    if clash.kind == "group":
        name = unused_name(clash.name, instance.group_names)
        return draft.with_processors({row: {"name": name}})
    name = unused_name(clash.name, {processor.name for processor in instance.processors})
    attribute = "processor" if row < len(instance.groups) else "name"
    return draft.with_processors({row: {attribute: name}})


@contextmanager
def naming_job(name: str) -> Iterator[None]:
    """Make any BadValue in the block say which job it is about."""
    try:
        yield
    except BadValue as error:
        raise BadValue(f"for {quoted(name)}, {error.problem}", error.remedy) from None


def names_text(rows: Sequence[int], name_of: Callable[[int], str]) -> str:
    """List one or more rows for a message, as in "'A', 'B', 'C' and 2 more"."""
    names = [quoted(name_of(row)) for row in rows[:_MOST_NAMES_LISTED]]
    if len(rows) > _MOST_NAMES_LISTED:
        names.append(f"{len(rows) - _MOST_NAMES_LISTED:,} more")
    if len(names) == 1:
        return names[0]
    return f"{', '.join(names[:-1])} and {names[-1]}"


def job_names_text(instance: Instance, jobs: Sequence[int]) -> str:
    return names_text(jobs, instance.job_name)
