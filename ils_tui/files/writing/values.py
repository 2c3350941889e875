"""What a file should say for one field's value."""

from __future__ import annotations

from collections.abc import Callable, Hashable, Mapping, Sequence
from datetime import date
from functools import lru_cache

from ils_tui.core.clock import Moment, Span, parse_moment, spell_moment
from ils_tui.core.errors import BadValue
from ils_tui.core.field_kinds import Written
from ils_tui.core.objectives import parse_objective
from ils_tui.core.shifts import Shift, parse_shift
from ils_tui.files.writing.wanted import Entries, Entry, Items, Number, Text, Wanted

Identify = Callable[[str], Hashable]


def plain(written: Written, identify: Identify | None = None) -> Wanted:
    """`identify` is for a list's items or a mapping's keys, if they are names that can change."""
    if isinstance(written, str):
        return Text(written)
    if isinstance(written, list):
        return Items(range(len(written)), list(map(plain, written)), identify=identify)
    if isinstance(written, dict):
        entries: dict[Hashable, Entry] = {k: Entry(Text(k), plain(v)) for k, v in written.items()}
        return Entries(entries, identify or str.strip)
    return Number(written)


def moment(value: Moment) -> Wanted:
    return Text(spell_moment(value), respell=_moment) if isinstance(value, date) else Number(value)


def objective(value: str) -> Wanted:
    return Text(value, respell=_objective)


def spans(value: Sequence[Span]) -> Wanted:
    items = [Items(range(2), [*map(moment, span)], one_will_do=span.is_one_day) for span in value]
    is_long = len(value) > 1 and not all(span.is_one_day for span in value)
    return Items([None] * len(items), items, block=is_long, in_order=True)


def calendars(value: Mapping[str, Sequence[Shift]], identify: Identify) -> Wanted:
    entries: dict[Hashable, Entry] = {}
    for name, shifts in value.items():
        texts = [Text(str(shift), respell=_shift) for shift in shifts]
        entries[name] = Entry(Text(name), Items([None] * len(texts), texts, in_order=True))
    return Entries(entries, identify, block=True)


def names_in_order(names: Sequence[str], identify: Identify) -> Wanted:
    return Items([None] * len(names), [*map(Text, names)], identify=identify, in_order=True)


def _respelling(respell: Callable[[str], str]) -> Callable[[str], str | None]:
    @lru_cache(100_000)
    def attempt(text: str) -> str | None:
        try:
            return respell(text)
        except BadValue:
            return None

    return attempt


_moment = _respelling(lambda text: spell_moment(parse_moment(text)))
_shift = _respelling(lambda text: str(parse_shift(text)))
_objective = _respelling(parse_objective)
