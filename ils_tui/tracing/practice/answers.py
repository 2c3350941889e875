"""Reads a student's answers. Text that is no answer raises BadValue."""

from __future__ import annotations

import re
from fractions import Fraction
from typing import NamedTuple

from ils_tui.model.instance import Instance
from ils_tui.model.names import find_name, identify_job
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import ZERO, parse_number

_PROCESSOR = re.compile(r"(?:m_?|p *=)? *(\d{1,9})", re.IGNORECASE)
_MIXED_NUMBER = re.compile(r"(\d+) +(\d+ */ *\d+)")
_DECIMAL = re.compile(r"\d*[.,](\d+)")


class TypedTime(NamedTuple):
    """A time as it was typed."""

    value: Fraction
    last_place: Fraction = ZERO
    """1/100 for 30.67. It is 0 for a whole number or a fraction, which are taken as exact."""

    def stands_for(self, time: Fraction) -> bool:
        """Return whether this is that time, either exactly or correctly rounded."""
        return abs(self.value - time) <= self.last_place / 2


def read_processor(instance: Instance, text: str) -> int:
    """Return the processor, from 0, that is given by its name or as `M4` or `4`."""
    text = text.strip()
    count = len(instance.processors)
    named = find_name([processor.name for processor in instance.processors], text)
    if named is not None:
        return named
    match = _PROCESSOR.fullmatch(text)
    if match and 1 <= int(match[1]) <= count:
        return int(match[1]) - 1
    remedy = f"type its name, or its number from 1 to {count}"
    raise BadValue(f"there is no processor {quoted(text)}", remedy)


def read_job(instance: Instance, text: str) -> int:
    """Return the job that is given by its name or as `J1.2`, `J(1,2)`, `1.2`, `1,2` or `1 2`."""
    text = text.strip()
    job = identify_job(instance, text)
    if job is not None:
        return job
    remedy = "type its name, or its group and its index as r.q"
    raise BadValue(f"there is no job {quoted(text)}", remedy)


def read_time(instance: Instance, text: str) -> TypedTime:
    """Return the time that is given as `12`, `7.5`, `92/3` or `30 2/3`, with or without a unit."""
    number = text.strip().lstrip("=≈~").removesuffix(instance.unit or "").strip()
    try:
        if mixed := _MIXED_NUMBER.fullmatch(number):
            whole, fraction = map(parse_number, mixed.groups())
            return TypedTime(whole + fraction)
        value = parse_number(number)
    except BadValue:
        # The remedies of `parse_number` are meant for someone who writes a file.
        problem = f"{quoted(text.strip())} cannot be read as one number"
        raise BadValue(problem, "type a whole number, a decimal or a fraction") from None
    if decimal := _DECIMAL.fullmatch(number):
        return TypedTime(value, Fraction(1, 10 ** len(decimal[1])))
    return TypedTime(value)
