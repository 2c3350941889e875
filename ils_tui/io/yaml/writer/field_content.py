"""The content that a file must hold for the value of one field, by the kind of value."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from datetime import date
from fractions import Fraction
from functools import lru_cache
from typing import Any

from ils_tui.io.yaml.writer.content import (
    Content,
    ListContent,
    MappingContent,
    MappingEntry,
    NumberContent,
    TextContent,
)
from ils_tui.model.calendar.clock import Moment, Span, format_moment, parse_moment
from ils_tui.model.calendar.shifts import Shift, parse_shift
from ils_tui.model.fields.kinds import FileValue
from ils_tui.model.fields.progress_fields import parse_done
from ils_tui.model.instance import ImportSetting
from ils_tui.model.objectives import objective_name
from ils_tui.model.parts import Percentage
from ils_tui.util.errors import BadValue

Identify = Callable[[str], Hashable]
"""A function from a name in the opened text to what that name stands for now."""


def plain(written: FileValue, identify: Identify | None = None) -> Content:
    """Return the content for text, a number, or a list or dict of those.

    `identify` is for a list's items or a mapping's keys, if they are names that can change.
    """
    if isinstance(written, str):
        return TextContent(written)
    if isinstance(written, list):
        items = [plain(item) for item in written]
        return ListContent(range(len(items)), items, identify=identify)
    if isinstance(written, dict):
        entries: dict[Hashable, MappingEntry] = {
            key: MappingEntry(TextContent(key), plain(part)) for key, part in written.items()
        }
        return MappingContent(entries, identify or str.strip)
    return NumberContent(written)


def moment(value: Moment) -> Content:
    if isinstance(value, date):
        return TextContent(format_moment(value), respell=_respell_moment)
    return NumberContent(value)


def objective(value: str) -> Content:
    texts = [TextContent(key, respell=_respell_objective) for key in value.split(",")]
    if len(texts) == 1:
        return texts[0]
    return ListContent([None] * len(texts), texts, in_order=True)


def done(value: Fraction | Percentage) -> Content:
    if isinstance(value, Percentage):
        return TextContent(str(value), respell=_respell_done)
    return NumberContent(value)


def info(value: Mapping[str, str]) -> Content:
    entries: dict[Hashable, MappingEntry] = {
        key: _text_entry(key, text) for key, text in value.items()
    }
    return MappingContent(entries, str.strip, key_for=TextContent)


@lru_cache(100_000)
def _text_entry(key: str, text: str) -> MappingEntry:
    """Return one object for equal entries, of which a long list of jobs has many."""
    return MappingEntry(TextContent(key), TextContent(text))


def numbers_by_text(value: Mapping[str, Any]) -> MappingContent:
    """Return a mapping whose values are numbers, or such mappings again."""
    entries: dict[Hashable, MappingEntry] = {}
    for key, part in value.items():
        content = numbers_by_text(part) if isinstance(part, Mapping) else NumberContent(part)
        entries[key] = MappingEntry(TextContent(key), content)
    has_rows = any(isinstance(part, Mapping) for part in value.values())
    return MappingContent(entries, str.strip, block=has_rows, key_for=TextContent)


def import_settings(value: Mapping[str, ImportSetting], block: bool = True) -> Content:
    entries: dict[Hashable, MappingEntry] = {
        key: MappingEntry(TextContent(key), _import_setting(setting))
        for key, setting in value.items()
    }
    return MappingContent(entries, str.strip, block=block, key_for=TextContent)


def _import_setting(setting: ImportSetting) -> Content:
    if isinstance(setting, str):
        return TextContent(setting, keeps_spaces=True)
    if isinstance(setting, Fraction):
        return NumberContent(setting)
    items = setting if isinstance(setting, tuple) else setting.values()
    has_mappings = any(isinstance(item, Mapping) for item in items)
    if isinstance(setting, tuple):
        contents = [_import_setting(item) for item in setting]
        return ListContent(range(len(setting)), contents, block=has_mappings)
    return import_settings(setting, block=has_mappings)


def spans(value: Sequence[Span]) -> Content:
    items = []
    for span in value:
        ends = [moment(span.begins), moment(span.ends)]
        items.append(ListContent(range(2), ends, may_be_one_item=span.is_one_day))
    is_long = len(value) > 1 and not all(span.is_one_day for span in value)
    return ListContent([None] * len(items), items, block=is_long, in_order=True)


def calendars(value: Mapping[str, Sequence[Shift]], identify: Identify) -> Content:
    entries: dict[Hashable, MappingEntry] = {}
    for name, shifts in value.items():
        texts = [TextContent(str(shift), respell=_respell_shift) for shift in shifts]
        listed = ListContent([None] * len(texts), texts, in_order=True)
        entries[name] = MappingEntry(TextContent(name), listed)
    return MappingContent(entries, identify, block=True)


def names_in_order(names: Sequence[str], identify: Identify) -> Content:
    texts = [TextContent(name) for name in names]
    return ListContent([None] * len(texts), texts, identify=identify, in_order=True)


def _cached_respelling(respell: Callable[[str], str]) -> Callable[[str], str | None]:
    """Wrap a function that normalises a spelling, so that it gives None for an invalid one."""

    @lru_cache(100_000)
    def attempt(text: str) -> str | None:
        try:
            return respell(text)
        except BadValue:
            return None

    return attempt


_respell_moment = _cached_respelling(lambda text: format_moment(parse_moment(text)))
_respell_shift = _cached_respelling(lambda text: str(parse_shift(text)))
_respell_done = _cached_respelling(lambda text: str(parse_done(text)))
_respell_objective = _cached_respelling(objective_name)
