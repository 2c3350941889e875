"""YAML as plain dicts, lists, strings and None, within the stated limits.

The tree holds no positions, which would cost more than the values. A mistake is reported by
its path instead, and `events.locate` finds the place afterwards.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from yaml import (
    AliasEvent,
    DocumentStartEvent,
    MappingEndEvent,
    MappingStartEvent,
    ScalarEvent,
    SequenceEndEvent,
    SequenceStartEvent,
)

from ils_tui.core.errors import InputError, quoted
from ils_tui.core.limits import MAX_JOBS, MAX_NESTING, MAX_VALUES
from ils_tui.files.commas import check_commas, splits_number
from ils_tui.files.events import MERGE_KEY, NULLS, TOO_DEEP, open_events
from ils_tui.files.json_tree import read_json
from ils_tui.files.runs import Doubt, Run, Spellings, mark_runs
from ils_tui.files.source import Source

Progress = Callable[[float], None]
"""Called often with the share done, from 0 to 1. It may raise Cancelled."""

_STANDARD_TAG = re.compile(r"!|tag:yaml\.org,2002:(str|int|float|null|seq|map|merge)")
_REPORT_EVERY = 2048
_DEEPEST_RUN = 2  # levels
_MERGE_REMEDY = "write '<<: *anchor'; as a name, write it '<< ', with the quotes and the space"
_MOST_SHARED_STRINGS = 100_000


def no_progress(share: float) -> None:
    """The progress callback that shows nothing."""


def read_tree(source: Source, progress: Progress = no_progress) -> tuple[Any, list[str]]:
    """The file's one document, and notices about it."""
    with suppress(Doubt):
        return read_json(source.text, progress), []
    marked, runs = mark_runs(source.text)
    if runs:
        try:
            return _read(source, marked, runs, progress)
        except (Doubt, InputError) as error:  # the slow way finds the error's true place
            if isinstance(error, _OverLimit):
                raise
    return _read(source, source.text, {}, progress)


def _read(
    source: Source, text: str, runs: dict[str, Run], progress: Progress
) -> tuple[Any, list[str]]:
    with open_events(source._replace(text=text)) as next_event:
        builder = _Builder(source, next_event, runs, progress)
        tree = None
        while (event := next_event()) is not None:
            if isinstance(event, DocumentStartEvent):
                document = builder.value(next_event(), 0)
                if tree is not None and document is not None:
                    raise builder.error(
                        event, "a second YAML document starts here", "keep one instance a file"
                    )
                tree = document if tree is None else tree
    if runs:  # a marker was swallowed, so its run was not a list after all
        raise Doubt
    return tree, builder.notices


class _OverLimit(InputError):
    """Reading the file again would only double the wait."""


class _Builder:
    def __init__(
        self,
        source: Source,
        next_event: Callable[[], Any],
        runs: dict[str, Run],
        progress: Progress,
    ) -> None:
        self._runs = runs
        self._run_counts = {run: run.count(source.text) for run in runs.values()}
        # Such a file is refused, or its runs doubted, so lists need only be counted on the way.
        self._only_counts = sum(self._run_counts.values()) > MAX_VALUES
        self._spellings = Spellings()
        self.notices: list[str] = []
        self._source = source
        self._next = next_event
        self._progress = progress
        self._anchors: dict[str, tuple[Any, int]] = {}
        self._strings: dict[str, str] = {}  # so that a million equal keys are one string
        self._count = self._jobs = 0
        self._report_at = _REPORT_EVERY
        self._key = ""

    def error(self, event: Any, problem: str, remedy: str) -> InputError:
        return self._source.error(event.start_mark.index, problem, remedy)

    def _over_limit(self, event: Any, problem: str, remedy: str) -> InputError:
        place = self._source.position(event.start_mark.index)
        return _OverLimit(problem, remedy, self._source.name, *place)

    def value(self, event: Any, depth: int) -> Any:
        kind = type(event)
        if kind is AliasEvent:
            return self._alias(event)
        if event.tag is not None and not _STANDARD_TAG.fullmatch(event.tag):
            raise self.error(
                event, f"the YAML tag {quoted(event.tag)} is not supported", "put text in quotes"
            )
        if kind is ScalarEvent and event.value in self._runs:
            return self._flow_run(event, depth)
        before = self._count
        self._count += 1
        if self._count > self._report_at:
            self._report(event)
        value: Any
        if kind is ScalarEvent:
            value = self._scalar(event)
        elif depth >= MAX_NESTING:
            raise self.error(event, *TOO_DEEP)
        elif kind is MappingStartEvent:
            value = self._mapping(event, depth + 1)
        else:
            value = self._sequence(event, depth + 1)
        if event.anchor is not None:
            self._anchors[event.anchor] = value, self._count - before
        return value

    def _scalar(self, event: Any) -> str | None:
        text: str = event.value
        if text in NULLS:
            return text if event.style or (event.tag or "").endswith(":str") else None
        if len(self._strings) < _MOST_SHARED_STRINGS:
            self._strings[text] = text
        return text

    def _alias(self, event: Any) -> Any:
        if event.anchor not in self._anchors:
            raise self.error(
                event,
                f"the alias *{event.anchor} refers to no complete anchor above it",
                f"define &{event.anchor} first, or put the text in quotes",
            )
        value, size = self._anchors[event.anchor]
        self._count += size
        if self._count > self._report_at:
            self._report(event)
        return value

    def _report(self, event: Any) -> None:
        if self._count > MAX_VALUES:
            subject = "aliases expand to" if self._anchors else "the file has"
            problem = f"{subject} more than the limit of {MAX_VALUES:,} values"
            raise self._over_limit(event, problem, "make the instance smaller")
        self._report_at = min(self._count + _REPORT_EVERY, MAX_VALUES)
        self._progress(event.start_mark.index / len(self._source.text))

    def _sequence(self, opening: Any, depth: int) -> list[Any]:
        items: list[Any] = []
        next_event, known, key = self._next, self._strings.get, self._key
        runs, has_scalars, lists_jobs = self._runs, False, key.casefold() == "jobs"
        room = MAX_JOBS - self._jobs * lists_jobs
        while (kind := type(event := next_event())) is not SequenceEndEvent:
            # The common case, a scalar seen before, is handled here without a call.
            if kind is ScalarEvent and event.value in runs:
                if runs[event.value].indent is None:
                    item = self.value(event, depth)
                elif opening.flow_style or event.anchor or event.tag:
                    raise Doubt
                else:
                    *run, item = self._run(event, depth)
                    items += run
            elif kind is ScalarEvent:
                has_scalars = True
                item = known(event.value)
                if item is None or event.anchor or event.tag or not len(items) & 1023:
                    item = self.value(event, depth)
                else:
                    self._count += 1
            else:
                item = self.value(event, depth)
            items.append(item)
            if len(items) > room:
                raise self._too_many_jobs(opening)
        self._jobs += len(items) * lists_jobs
        if has_scalars and opening.flow_style:
            inside = opening.end_mark.index, event.start_mark.index
            self.notices += check_commas(self._source, *inside, key)
        return items

    def _too_many_jobs(self, opening: Any) -> InputError:
        problem = f"this list goes beyond the limit of {MAX_JOBS:,} jobs"
        return self._over_limit(opening, problem, "split the instance")

    def _run(self, marker: Any, depth: int) -> Any:
        run = self._runs.pop(marker.value)
        in_place = marker.end_mark.index == run.marker_start + len(f'"{marker.value}"')
        if depth + _DEEPEST_RUN > MAX_NESTING or marker.tag or not in_place:
            raise Doubt
        self._count += self._run_counts[run]
        self._report(marker)
        return [None] if self._only_counts else run.read(self._source.text, self._spellings)

    def _flow_run(self, marker: Any, depth: int) -> Any:
        run = self._runs[marker.value]
        count = self._run_counts[run]
        if run.indent is not None:
            raise Doubt
        if run.kind == "list":
            lists_jobs = self._key.casefold() == "jobs"
            if count - 1 > MAX_JOBS - self._jobs * lists_jobs:
                raise self._too_many_jobs(marker)
            self._jobs += (count - 1) * lists_jobs
        value = self._run(marker, depth)
        if run.kind == "list" and not self._only_counts:
            self.notices += check_commas(self._source, run.start + 1, run.end - 1, self._key)
        if marker.anchor is not None:
            self._anchors[marker.anchor] = value, count
        return value

    def _mapping(self, opening: Any, depth: int) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        next_event, known = self._next, self._strings.get
        previous, key = None, ""
        while (kind := type(key_event := next_event())) is not MappingEndEvent:
            last_key = key
            key = known(key_event.value, "") if kind is ScalarEvent else ""
            if not key or key_event.anchor:
                key = self._key_text(key_event, depth)
            else:
                self._count += 1
            event = next_event()
            if type(event) is ScalarEvent:
                value = known(event.value)
                if value is None or event.anchor or event.tag:
                    self._key = key
                    value = self.value(event, depth)
                    if value is None and opening.flow_style and splits_number(previous, key_event):
                        entries[last_key] += "," + key
                        previous, key = key_event, last_key
                        continue
                else:
                    self._count += 1
            else:
                self._key = key
                value = self.value(event, depth)
            if key in entries:
                raise self.error(
                    key_event, f"the key {quoted(key)} is repeated", "keep only one of the two"
                )
            entries[key] = value
            previous = event
        return self._merged(entries, opening) if MERGE_KEY in entries else entries

    def _key_text(self, event: Any, depth: int) -> str:
        if isinstance(event, ScalarEvent):
            if event.value in self._runs:
                raise Doubt
            self.value(event, depth)
            return str(event.value)
        key = None if isinstance(event, SequenceStartEvent) else self.value(event, depth)
        if not isinstance(key, str):
            raise self.error(event, "a key must be plain text", "put it in quotes")
        return key

    def _merged(self, entries: dict[str, Any], opening: Any) -> dict[str, Any]:
        merged = entries.pop(MERGE_KEY)
        for other in merged if isinstance(merged, list) else [merged]:
            if not isinstance(other, dict):
                raise self.error(opening, "'<<' can merge only mappings", _MERGE_REMEDY)
            for key, value in other.items():
                entries.setdefault(key, value)
        return entries
