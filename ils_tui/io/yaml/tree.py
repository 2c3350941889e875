"""Builds the tree of a YAML file: plain dicts, lists, strings and None, within the limits.

The tree holds no positions, which would cost more than the values. An error is reported by
its path instead, and `events.locate` finds the position afterwards.
"""

from __future__ import annotations

import re
from collections.abc import Callable
from contextlib import suppress
from typing import Any, NamedTuple

from yaml import (
    AliasEvent,
    DocumentStartEvent,
    MappingEndEvent,
    MappingStartEvent,
    ScalarEvent,
    SequenceEndEvent,
    SequenceStartEvent,
)

from ils_tui.io.source import Source
from ils_tui.io.yaml.commas import check_commas, check_split_text, splits_number
from ils_tui.io.yaml.events import MERGE_KEY, NULLS, TOO_DEEP, open_events
from ils_tui.io.yaml.fast_json import read_json
from ils_tui.io.yaml.fast_lists import EntryCache, Fragment, NeedsFullParse, mark_fragments
from ils_tui.model.limits import MAX_JOBS, MAX_NESTING, MAX_VALUES
from ils_tui.util.errors import InputError, quoted

ProgressCallback = Callable[[float], None]
"""A function that is called often with the share done, from 0 to 1. It may raise Cancelled."""

_STANDARD_TAG = re.compile(r"!|tag:yaml\.org,2002:(str|int|float|null|seq|map|merge)")
_PROGRESS_INTERVAL = 2048
_MAX_FRAGMENT_DEPTH = 2  # levels
_MERGE_REMEDY = "write '<<: *anchor'; as a name, write it '<< ', with the quotes and the space"
_MAX_SHARED_STRINGS = 100_000


def no_progress(share: float) -> None:
    """Ignore the progress. This is the default callback."""


def read_tree(source: Source, progress: ProgressCallback = no_progress) -> tuple[Any, list[str]]:
    """Return the tree of the file's one document, and notices about it. May raise InputError."""
    with suppress(NeedsFullParse):
        return read_json(source.text, progress), []
    marked, fragments = mark_fragments(source.text)
    if fragments:
        try:
            return _parse(source, marked, fragments, progress)
        except _OverLimitError:
            raise
        except (NeedsFullParse, InputError):
            pass  # the slow way finds the error's true place
    return _parse(source, source.text, {}, progress)


def _parse(
    source: Source, text: str, fragments: dict[str, Fragment], progress: ProgressCallback
) -> tuple[Any, list[str]]:
    """Parse `text`, which is the source's text with a marker for each of the fragments."""
    with open_events(source._replace(text=text)) as next_event:
        builder = _TreeBuilder(source, next_event, fragments, progress)
        tree = None
        while (event := next_event()) is not None:
            if isinstance(event, DocumentStartEvent):
                document = builder.value(next_event(), 0)
                if tree is not None and document is not None:
                    raise builder.error(
                        event, "a second YAML document starts here", "keep one instance a file"
                    )
                if tree is None:
                    tree = document
    if fragments:  # a marker was swallowed, so its fragment was not a list after all
        raise NeedsFullParse
    return tree, builder.notices


class _OverLimitError(InputError):
    """The error for a file beyond a limit. Parsing it again would only double the wait."""


class _Anchored(NamedTuple):
    """The value of an anchor, and how many values an alias of it adds to the file's count."""

    value: Any
    size: int


class _TreeBuilder:
    """A builder of the tree from parser events, which counts values and jobs on the way."""

    def __init__(
        self,
        source: Source,
        next_event: Callable[[], Any],
        fragments: dict[str, Fragment],
        progress: ProgressCallback,
    ) -> None:
        self.notices: list[str] = []
        self._source = source
        self._next_event = next_event
        self._progress = progress
        self._anchors: dict[str, _Anchored] = {}
        self._strings: dict[str, str] = {}  # so that a million equal keys are one string
        self._value_count = 0
        self._job_count = 0
        self._next_check = _PROGRESS_INTERVAL
        self._current_key = ""
        """The key whose value is being built."""

        self._fragments = fragments
        """Those not yet met, by marker. Each is taken out of the caller's dict as it is read."""
        self._fragment_sizes = {
            fragment: fragment.count_values(source.text) for fragment in fragments.values()
        }
        # Such a file is refused, or parsed again in full, so fragments need only be counted.
        self._only_counts = sum(self._fragment_sizes.values()) > MAX_VALUES
        self._entry_cache = EntryCache()

    def error(self, event: Any, problem: str, remedy: str) -> InputError:
        return self._source.error(event.start_mark.index, problem, remedy)

    def _over_limit_error(self, event: Any, problem: str, remedy: str) -> InputError:
        place = self._source.position(event.start_mark.index)
        return _OverLimitError(problem, remedy, self._source.name, *place)

    def value(self, event: Any, depth: int) -> Any:
        """Build the value that begins with `event`, inside `depth` collections."""
        kind = type(event)
        if kind is AliasEvent:
            return self._alias(event)
        if event.tag is not None and not _STANDARD_TAG.fullmatch(event.tag):
            raise self.error(
                event, f"the YAML tag {quoted(event.tag)} is not supported", "put text in quotes"
            )
        if kind is ScalarEvent and event.value in self._fragments:
            return self._flow_fragment(event, depth)

        count_before = self._value_count
        self._value_count += 1
        if self._value_count > self._next_check:
            self._check_and_report(event)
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
            self._anchors[event.anchor] = _Anchored(value, self._value_count - count_before)
        return value

    def _scalar(self, event: Any) -> str | None:
        text: str = event.value
        if text in NULLS:
            is_tagged_as_text = event.tag is not None and event.tag.endswith(":str")
            return text if event.style or is_tagged_as_text else None
        if len(self._strings) < _MAX_SHARED_STRINGS:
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
        self._value_count += size
        if self._value_count > self._next_check:
            self._check_and_report(event)
        return value

    def _check_and_report(self, event: Any) -> None:
        """Check the limit on values, and report the progress."""
        if self._value_count > MAX_VALUES:
            subject = "aliases expand to" if self._anchors else "the file has"
            problem = f"{subject} more than the limit of {MAX_VALUES:,} values"
            raise self._over_limit_error(event, problem, "make the instance smaller")
        self._next_check = min(self._value_count + _PROGRESS_INTERVAL, MAX_VALUES)
        self._progress(event.start_mark.index / len(self._source.text))

    def _sequence(self, opening: Any, depth: int) -> list[Any]:
        items: list[Any] = []
        key = self._current_key
        is_job_list = self._is_in_job_list()
        max_items = self._max_list_length()
        has_scalars = False
        # These are locals because the loop runs for every item of a huge list.
        next_event = self._next_event
        shared_string = self._strings.get
        fragments = self._fragments

        while True:
            event = next_event()
            kind = type(event)
            if kind is SequenceEndEvent:
                break
            if kind is not ScalarEvent:
                items.append(self.value(event, depth))
            elif event.value not in fragments:
                has_scalars = True
                # The common case, a scalar seen before, is handled here without a call. Now and
                # then the call is made anyway, as it checks the limit and reports progress.
                item = shared_string(event.value)
                if item is None or event.anchor or event.tag or len(items) % 1024 == 0:
                    item = self.value(event, depth)
                else:
                    self._value_count += 1
                items.append(item)
            elif fragments[event.value].indent is None:
                items.append(self.value(event, depth))
            elif opening.flow_style or event.anchor or event.tag:
                raise NeedsFullParse
            else:
                items += self._read_fragment(event, depth)
            if len(items) > max_items:
                raise self._too_many_jobs_error(opening)

        if is_job_list:
            self._job_count += len(items)
        if has_scalars and opening.flow_style:
            inside = opening.end_mark.index, event.start_mark.index
            self.notices += check_commas(self._source, *inside, key)
        return items

    def _is_in_job_list(self) -> bool:
        return self._current_key.casefold() == "jobs"

    def _max_list_length(self) -> int:
        """Return the limit for the list that starts here. The lists of jobs share theirs."""
        return MAX_JOBS - self._job_count if self._is_in_job_list() else MAX_JOBS

    def _too_many_jobs_error(self, opening: Any) -> InputError:
        problem = f"this list goes beyond the limit of {MAX_JOBS:,} jobs"
        return self._over_limit_error(opening, problem, "split the instance")

    def _read_fragment(self, marker: Any, depth: int) -> Any:
        """Return the value of the fragment whose marker this event is."""
        fragment = self._fragments.pop(marker.value)
        in_place = marker.end_mark.index == fragment.marker_start + len(f'"{marker.value}"')
        if depth + _MAX_FRAGMENT_DEPTH > MAX_NESTING or marker.tag or not in_place:
            raise NeedsFullParse
        self._value_count += self._fragment_sizes[fragment]
        self._check_and_report(marker)
        return [None] if self._only_counts else fragment.read(self._source.text, self._entry_cache)

    def _flow_fragment(self, marker: Any, depth: int) -> Any:
        """Return the [list] or {mapping} whose marker stands here as a whole value."""
        fragment = self._fragments[marker.value]
        size = self._fragment_sizes[fragment]
        if fragment.indent is not None:
            raise NeedsFullParse
        if fragment.kind == "list":
            length = size - 1
            if length > self._max_list_length():
                raise self._too_many_jobs_error(marker)
            if self._is_in_job_list():
                self._job_count += length
        value = self._read_fragment(marker, depth)
        if fragment.kind == "list" and not self._only_counts:
            self.notices += check_commas(
                self._source, fragment.start + 1, fragment.end - 1, self._current_key
            )
        if marker.anchor is not None:
            self._anchors[marker.anchor] = _Anchored(value, size)
        return value

    def _mapping(self, opening: Any, depth: int) -> dict[str, Any]:
        entries: dict[str, Any] = {}
        previous = None  # the event of the value before
        key = ""
        is_flow_info = opening.flow_style and self._current_key.casefold() == "info"
        # As in `_sequence`, a key or a value that was seen before is handled without a call.
        next_event = self._next_event
        shared_string = self._strings.get

        while True:
            key_event = next_event()
            if type(key_event) is MappingEndEvent:
                break
            last_key = key
            key = shared_string(key_event.value, "") if type(key_event) is ScalarEvent else ""
            if not key or key_event.anchor:
                key = self._key_text(key_event, depth)
            else:
                self._value_count += 1

            event = next_event()
            if type(event) is ScalarEvent:
                value = shared_string(event.value)
                if value is None or event.anchor or event.tag:
                    self._current_key = key
                    value = self.value(event, depth)
                    if value is None and opening.flow_style and splits_number(previous, key_event):
                        entries[last_key] += "," + key  # put the decimal comma back
                        previous = key_event
                        key = last_key
                        continue
                    if value is None and is_flow_info and type(key_event) is ScalarEvent:
                        self.notices += check_split_text(self._source, key_event, event)
                else:
                    self._value_count += 1
            else:
                self._current_key = key
                value = self.value(event, depth)

            if key in entries:
                raise self.error(
                    key_event, f"the key {quoted(key)} is repeated", "keep only one of the two"
                )
            entries[key] = value
            previous = event
        return self._apply_merge_key(entries, opening) if MERGE_KEY in entries else entries

    def _key_text(self, event: Any, depth: int) -> str:
        if isinstance(event, ScalarEvent):
            if event.value in self._fragments:
                raise NeedsFullParse
            self.value(event, depth)
            return str(event.value)
        key = None if isinstance(event, SequenceStartEvent) else self.value(event, depth)
        if not isinstance(key, str):
            raise self.error(event, "a key must be plain text", "put it in quotes")
        return key

    def _apply_merge_key(self, entries: dict[str, Any], opening: Any) -> dict[str, Any]:
        """Replace the key `<<` with the entries that it brings in. Own entries win."""
        merged = entries.pop(MERGE_KEY)
        others = merged if isinstance(merged, list) else [merged]
        for other in others:
            if not isinstance(other, dict):
                raise self.error(opening, "'<<' can merge only mappings", _MERGE_REMEDY)
            for key, value in other.items():
                entries.setdefault(key, value)
        return entries
