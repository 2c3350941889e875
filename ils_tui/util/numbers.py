"""Exact numbers from text, and back."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Context, Decimal
from fractions import Fraction
from math import lcm
from numbers import Rational, Real

from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.limits import MAX_COMMON_DENOMINATOR_DIGITS, MAX_DIGITS

ZERO = Fraction(0)
ONE = Fraction(1)

_DECIMAL = re.compile(r"([-+]?)(?=[.,]?\d)(\d*)(?:[.,](\d*))?(?:[eE]([-+]?\d+))?", re.ASCII)
_COMMA_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}", re.ASCII)
_GROUPED = re.compile(r"[-+]?\d+([ ,.'_’]\d{3})+([.,]\d+)?", re.ASCII)
_CLOCK = re.compile(r"\d+(:\d+)+([.,]\d+)?", re.ASCII)
_NOT_FINITE = re.compile(r"[-+]?\.?(inf|infinity|nan|∞)", re.IGNORECASE)
_OTHER_SIGNS = str.maketrans("−０１２３４５６７８９．，／", "-0123456789.,/")
_TOO_LARGE = 10**MAX_DIGITS
_TOO_FINE = 10**MAX_COMMON_DENOMINATOR_DIGITS


def parse_number(text: str) -> Fraction:
    """Read an integer, a decimal (with a point or a comma) or a fraction, exactly."""
    if text.isascii() and text.isdigit() and len(text) < MAX_DIGITS:
        return Fraction(int(text))
    text = text.strip().translate(_OTHER_SIGNS)
    top, slash, bottom = text.partition("/")
    value = _parse_decimal(top.strip(), text)
    if slash:
        divisor = _parse_decimal(bottom.strip(), text)
        if not divisor:
            raise BadValue(f"{quoted(text)} divides by zero", "write a finite number")
        value /= divisor
    check_digits(value, text)
    return value


def from_python(value: object) -> Fraction:
    """Any number, NumPy's included. A float is read as it prints, so 0.1 is 1/10."""
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise BadValue(f"{value!r:.40} is not a number", "give one, such as 7, 0.5 or '7/3'")
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    return parse_number(str(value))


def check_digits(value: Fraction, spelling: str = "") -> None:
    if abs(value.numerator) >= _TOO_LARGE or value.denominator >= _TOO_LARGE:
        raise _too_long(spelling or format_exact(value))


def common_denominator(values: Iterable[Fraction], scale: int) -> int:
    for denominator in {value.denominator for value in values}:
        scale = lcm(scale, denominator)
        if scale >= _TOO_FINE:
            raise BadValue(
                "the times and setups have no common denominator within the limit of "
                f"{MAX_COMMON_DENOMINATOR_DIGITS} digits",
                "write the fractions as rounded decimals",
            )
    return scale


def parse_positive(text: str, what: str) -> Fraction:
    value = parse_number(text)
    if value.numerator <= 0:
        sign = "negative" if value else "zero"
        raise BadValue(f"{what} is {sign} ({text.strip()})", "write a positive number")
    return value


def parse_non_negative(text: str, what: str) -> Fraction:
    value = parse_number(text)
    if value.numerator < 0:
        raise BadValue(f"{what} is negative ({text.strip()})", "write 0 or a positive number")
    return value


def _parse_decimal(part: str, text: str) -> Fraction:
    if _COMMA_THOUSANDS.fullmatch(part):
        raise BadValue(
            f"{quoted(part)} is ambiguous: the comma may mark thousands or decimals",
            f"write {part.replace(',', '')} or {part.replace(',', '.').rstrip('0').rstrip('.')}",
        )
    match = _DECIMAL.fullmatch(part)
    if match is None or part.endswith(","):
        raise _not_a_number(text)
    sign, whole, decimals, exponent = match.groups("")
    if len(part) > 4 * MAX_DIGITS or abs(int(exponent or 0)) > 4 * MAX_DIGITS:
        raise _too_long(text)
    digits, power = int(sign + whole + decimals), int(exponent or 0) - len(decimals)
    return Fraction(digits * 10**power) if power >= 0 else Fraction(digits, 10**-power)


def _too_long(text: str) -> BadValue:
    return BadValue(
        f"the number {quoted(text)} is too large or too fine: the limit is {MAX_DIGITS} digits",
        "round it, or choose another unit",
    )


def _not_a_number(text: str) -> BadValue:
    shown = quoted(text)
    if not text:
        return BadValue("the number is missing", "write one, such as 7, 0.5 or 7/3")
    if _CLOCK.fullmatch(text):
        return BadValue(
            f"{shown} is ambiguous: a clock time may mean hours or minutes",
            "write one number in the file's unit, such as 90 or 1.5",
        )
    if _NOT_FINITE.fullmatch(text):
        return BadValue(f"{shown} is not a finite number", "write a finite one")
    if _GROUPED.fullmatch(text):
        return BadValue(f"{shown} has a thousands separator", "write the digits without it")
    if re.fullmatch(r"[\d.,]+ *[^\W\d]+", text):
        return BadValue(f"{shown} is not a number", "leave the unit out and give it under 'unit'")
    return BadValue(f"{shown} is not a number", "write one such as 7, 0.5, 1e3 or 7/3")


def format_exact(value: Fraction) -> str:
    """Lowest terms, such as `8` or `92/3`, however long."""
    try:
        return str(value)
    except ValueError:  # Python refuses to print very long integers; Decimal does not
        top, bottom = (f"{Decimal(part):f}" for part in value.as_integer_ratio())
        return top if bottom == "1" else f"{top}/{bottom}"


def parse_exact(text: str) -> Fraction:
    """The inverse of `format_exact`."""
    top, _, bottom = text.partition("/")
    return Fraction(int(Decimal(top)), int(Decimal(bottom or 1)))


def as_decimal(value: Fraction, most_places: int = MAX_DIGITS) -> str | None:
    """The exact decimal spelling, if one exists within `most_places`."""
    if value.denominator == 1:
        return format_exact(value)
    if 10**most_places % value.denominator:
        return None
    digits = str(abs(value.numerator) * 10**most_places // value.denominator)
    digits = digits.rjust(most_places + 1, "0")
    return f"{'-' * (value < 0)}{digits[:-most_places]}.{digits[-most_places:].rstrip('0')}"


def format_for_file(value: Fraction) -> str:
    """The exact spelling that a person would put in a file: `7.5`, but `7/3`."""
    return as_decimal(value, 20) or format_exact(value)


def rounded(value: Fraction, digits: int = 4) -> str:
    """Two decimals in the everyday range, and `digits` significant ones outside it."""
    if 1 <= abs(value) < 10**10:
        hundredths = round(abs(value) * 100)
        return f"{'-' * (value < 0)}{hundredths // 100}.{hundredths % 100:02}"
    context = Context(prec=digits)
    return f"{context.divide(value.numerator, value.denominator).normalize(context):g}"


def format_short(value: Fraction) -> str:
    """Exact where that is brief; otherwise rounded, and marked as such."""
    text = as_decimal(value, 4) or format_exact(value)
    return text if len(text) <= 12 else f"≈{rounded(value)}"


def format_decimal(value: Fraction) -> str:
    """Like `format_short`, but never a fraction, for a column that is compared by eye."""
    text = as_decimal(value, 2)
    return text if text and len(text) <= 12 else f"≈{rounded(value)}"


def format_with_decimal(value: Fraction) -> str:
    """The fraction and its size: `92/3 ≈ 30.67`, `34/5 = 6.8`, `8`."""
    text = format_exact(value)
    if value.denominator == 1 or len(text) > 15:
        return format_short(value)
    digits = as_decimal(value, 4)
    return f"{text} = {digits}" if digits else f"{text} ≈ {rounded(value)}"
