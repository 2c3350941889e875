"""The flags --add, --down and --overtime of `whatif`, as edits to a copy of the instance."""

from __future__ import annotations

import re
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from ils_tui.cli.console import print_notice, print_notices
from ils_tui.editing.history import Edit, History
from ils_tui.editing.jobs import find_group
from ils_tui.io.source import Source
from ils_tui.io.yaml.job_reader import JobReader
from ils_tui.io.yaml.tree import no_progress, read_tree
from ils_tui.io.yaml.tree_values import FieldReader, Section, fold_key
from ils_tui.model.calendar.clock import Moment, Span, format_moment, mistaken_date_error
from ils_tui.model.fields.calendar_fields import checked_span, parse_typed_end, parse_typed_moment
from ils_tui.model.fields.declarations import DUE, JOB_FIELDS, RELEASE, TIME, USES
from ils_tui.model.fields.kinds import scalar_text
from ils_tui.model.fields.mapping_fields import INFO_PREFIX
from ils_tui.model.instance import Instance
from ils_tui.model.parts import Job
from ils_tui.model.setups import setup_sections
from ils_tui.planning.processor_hours import SpanOwner, add_spans_edits, closed_time
from ils_tui.planning.promise import check_order_size
from ils_tui.report import readable
from ils_tui.util.errors import BadValue, did_you_mean, printable, quoted

PLANT = "plant"
_WORDS_FOR_THE_PLANT = (PLANT, "whole plant", "all", "*")
_GROUP = "group"
_EXAMPLE = "write a job as in a file, such as '{name: R, time: 5, due: 20}'"
_BARE_KEYS = re.compile(r"\s*\w+\s*:[^\n]*,\s*\w+\s*:\s")  # as in `name: R, time: 5`
_STATES = {"down": "is down", "overtime": "works overtime"}


class Changes:
    """Changes to an instance, each checked as it is made. An error names its flag.

    Attributes:
        sentences: What each span of downtime or overtime was understood to be.
    """

    def __init__(self, instance: Instance) -> None:
        self._history = History(instance)
        self.sentences: list[str] = []

    @property
    def instance(self) -> Instance:
        """The instance with the changes so far."""
        return self._history.draft.instance

    @property
    def edits(self) -> Sequence[Edit]:
        return self._history.edits

    def add_span(self, key: str, who: str, begins: str, ends: str) -> None:
        """Add a span to the `down` or the `overtime` of a processor, a crew or the plant."""
        instance = self.instance
        flag = f"--{key} {quoted(who)} {quoted(begins)} {quoted(ends)}"
        with errors_of(flag):
            span = _read_span(begins, ends, instance, flag)
            subject, owner = _find_owner(who.strip(), instance)
            [edit] = add_spans_edits(instance, owner, key, [span])
            self._history.apply(edit, within_limits=True)
        first, last = instance.clock.span(span)
        when = readable.span(first, last, instance)
        self.sentences.append(printable(f"{subject} {_STATES[key]} from {when}."))
        if last <= 0:
            print_notice(f"{flag} has no effect, since it is over by the file's start.")
        elif key == "overtime":
            closed_before = closed_time(instance, owner, span)
            if closed_time(self.instance, owner, span) == closed_before:
                print_notice(f"{flag} has no effect, since it lies within shifts or downtime.")

    def add_job(self, text: str) -> None:
        """Add a job that is written as in a file, at the end of its list."""
        instance = self.instance
        flag = f"--add {quoted(text)}"
        with errors_of(flag):
            if _BARE_KEYS.match(text):
                raise BadValue("a job's keys and values need braces", "put { } around them")
            entries, notices = read_tree(Source(text, "--add"))
            if not isinstance(entries, dict):
                raise BadValue("this is not a job's keys and values", _EXAMPLE)
            print_notices(notices)
            group = _take_group(entries, instance)
            job = _read_job(entries, group, instance, flag)
            check_order_size([fold_key(key) for key, given in entries.items() if given])
            if job.name is not None and instance.find_job(job.name) is not None:
                raise BadValue(f"there is a job {quoted(job.name)} already", "give another name")
            self._history.apply(_job_edit(job, group, instance), within_limits=True)
        if any(setups.matrix for setups in setup_sections(instance).values()):
            print_notice(f"{flag}: the matrix lacks this job, so its setups are 0.")


@contextmanager
def errors_of(flag: str) -> Iterator[None]:
    """Put the flag before any error in the block."""
    try:
        yield
    except BadValue as error:
        raise BadValue(f"{flag}: {error.problem}", error.remedy) from None


def _read_moment(text: str, instance: Instance, flag: str, begins: Moment | None = None) -> Moment:
    """Read a moment, which ends a span if that span's beginning is given."""
    if warning := mistaken_date_error(text, instance.clock):
        print_notice(f"{flag}: {warning}.")
    if begins is None:
        return parse_typed_moment(text, instance)
    return parse_typed_end(text, instance, begins)


def _read_span(begins: str, ends: str, instance: Instance, flag: str) -> Span:
    beginning = _read_moment(begins, instance, flag)
    span = checked_span(beginning, _read_moment(ends, instance, flag, beginning), instance)
    first, last = instance.clock.span(span)
    if first == last:
        raise BadValue("the span is empty", "let it end after it begins")
    return span


def _find_owner(who: str, instance: Instance) -> tuple[str, SpanOwner | None]:
    """Return whom a span is for, as the subject of a sentence and as its owner."""
    processor = instance.processor_numbers.get(who)
    if who in instance.crews:
        if processor is not None:
            raise BadValue(f"{quoted(who)} is a processor and a crew", "rename one of them")
        return f"The crew {who}", who
    if processor is None and who.casefold() not in _WORDS_FOR_THE_PLANT:
        known = [*instance.processor_numbers, *instance.crews, PLANT]
        remedy = did_you_mean(who, known, f"name one, or {quoted(PLANT)} for all")
        raise BadValue(f"unknown processor or crew {quoted(who)}", remedy)
    return "The plant" if processor is None else who, processor


def _take_group(entries: dict[str, Any], instance: Instance) -> int:
    """Return the list that a job joins, and remove the key that names it."""
    for key in entries:
        if fold_key(key) == _GROUP:
            return find_group(instance, scalar_text(entries.pop(key), "'group'"))
    if instance.general:
        return len(instance.groups)
    if len(instance.groups) > 1:
        remedy = f"name one, as in 'group: {instance.group_names[0]}'"
        raise BadValue("without a general-purpose processor, a job needs a group", remedy)
    return 0


def _read_job(entries: dict[str, Any], group: int, instance: Instance, flag: str) -> Job:
    """Read a job as the file's reader does, once its weekdays have become dates."""
    for key, given in entries.items():
        if fold_key(key) in (DUE.key, RELEASE.key) and isinstance(given, str):
            entries[key] = format_moment(_read_moment(given, instance, flag))
    fields = FieldReader()
    fields.partial_instance = instance
    owner = Section({"jobs": [entries]}, (), "a list", ["jobs"])
    [job] = JobReader(fields, no_progress).read(owner, group)
    return job


def _job_edit(job: Job, group: int, instance: Instance) -> Edit:
    """Return the edit that adds an empty job, and types each of this one's values into it."""
    texts = {
        key: field.typed_text(field.value_of(job), instance)
        for key, field in JOB_FIELDS.items()
        if key != "info" and field.value_of(job) is not None
    }
    texts.setdefault(TIME.key, "")  # this comes last, and ties the time to the quantity
    for key, text in (job.info or {}).items():
        texts[INFO_PREFIX + key] = text

    number = instance.jobs_of(group).stop
    uses = texts.pop(USES.key, "")  # what it means depends on the product, so that is set first
    edits = [
        ["add_jobs", group, len(instance.lists[group])],
        ["set_jobs", [[number, key, text] for key, text in texts.items()]],
        ["set_jobs", [[number, USES.key, uses]]],
    ]
    return ["apply_all", edits]
