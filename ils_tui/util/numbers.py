"""Exact numbers from text, and back."""

from __future__ import annotations

import re
from collections.abc import Iterable
from decimal import Context, Decimal
from fractions import Fraction
from math import lcm
from numbers import Rational, Real

from ils_tui.util.errors import BadValue, quoted

ZERO = Fraction(0)
ONE = Fraction(1)

_DECIMAL = re.compile(r"([-+]?)(?=[.,]?\d)(\d*)(?:[.,](\d*))?(?:[eE]([-+]?\d+))?", re.ASCII)
_COMMA_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2},\d{3}", re.ASCII)  # 1,500
_GROUPED_THOUSANDS = re.compile(r"[-+]?\d+([ ,.'_’]\d{3})+([.,]\d+)?", re.ASCII)
_CLOCK_TIME = re.compile(r"\d+(:\d+)+([.,]\d+)?", re.ASCII)
_WITH_UNIT = re.compile(r"[\d.,]+ *[^\W\d]+")
_NOT_FINITE = re.compile(r"[-+]?\.?(inf|infinity|nan|∞)", re.IGNORECASE)
_TO_ASCII = str.maketrans("−０１２３４５６７８９．，／", "-0123456789.,/")

MAX_DIGITS = 60  # of a number's numerator, and of its denominator
MAX_COMMON_DENOMINATOR_DIGITS = 500

_TOO_LARGE = 10**MAX_DIGITS
_MOST_CHARACTERS = 4 * MAX_DIGITS
"""A bound on a decimal's length and exponent, so that no huge integer is built to be refused."""

_MOST_PLACES_IN_FILE = 20
_MOST_PLACES_SHOWN = 4
_LONGEST_SHORT_NUMBER = 12
_LONGEST_FRACTION_SHOWN = 15


def parse_number(text: str) -> Fraction:
    """Read an integer, a decimal (with a point or a comma) or a fraction, exactly."""
    if text.isascii() and text.isdigit() and len(text) < MAX_DIGITS:
        return Fraction(int(text))
    text = text.strip().translate(_TO_ASCII)
    numerator, slash, denominator = text.partition("/")
    value = _parse_decimal(numerator.strip(), text)
    if slash:
        divisor = _parse_decimal(denominator.strip(), text)
        if not divisor:
            raise BadValue(f"{quoted(text)} divides by zero", "write a finite number")
        value /= divisor
    check_digits(value, text)
    return value


def from_python(value: object) -> Fraction:
    """Convert any number, NumPy's included. A float is read as it prints, so 0.1 is 1/10."""
    if isinstance(value, bool) or not isinstance(value, Real | Decimal):
        raise BadValue(f"{value!r:.40} is not a number", "give one, such as 7, 0.5 or '7/3'")
    if isinstance(value, Rational):
        return Fraction(int(value.numerator), int(value.denominator))
    return parse_number(str(value))


def check_digits(value: Fraction, spelling: str = "") -> None:
    """Raise BadValue if the value has too many digits. The message quotes `spelling`, if given."""
    if abs(value.numerator) >= _TOO_LARGE or value.denominator >= _TOO_LARGE:
        raise _too_long_error(spelling or format_exact(value))


def common_denominator(
    values: Iterable[Fraction], scale: int, most_digits: int = MAX_COMMON_DENOMINATOR_DIGITS
) -> int:
    """Return the least common multiple of `scale` and the values' denominators.

    Raise BadValue if that is beyond the limit.
    """
    too_fine = 10**most_digits
    for denominator in {value.denominator for value in values}:
        scale = lcm(scale, denominator)
        if scale >= too_fine:
            raise BadValue(
                "the times and setups have no common denominator within the limit of "
                f"{most_digits:,} digits",
                "write the fractions as rounded decimals",
            )
    return scale


def parse_positive(text: str, what: str) -> Fraction:
    """Read a number above 0. `what` names it in the message, as in "the speed"."""
    value = parse_number(text)
    if value.numerator <= 0:
        sign = "negative" if value else "zero"
        raise BadValue(f"{what} is {sign} ({text.strip()})", "write a positive number")
    return value


def parse_non_negative(text: str, what: str) -> Fraction:
    """Read a number that is at least 0. `what` names it in the message."""
    value = parse_number(text)
    if value.numerator < 0:
        raise BadValue(f"{what} is negative ({text.strip()})", "write 0 or a positive number")
    return value


def _parse_decimal(part: str, text: str) -> Fraction:
    """Read one side of a fraction, or a number that is no fraction. `text` is the whole number."""
    if _COMMA_THOUSANDS.fullmatch(part):
        raise BadValue(
            f"{quoted(part)} is ambiguous: the comma may mark thousands or decimals",
            f"write {part.replace(',', '')} or {part.replace(',', '.').rstrip('0').rstrip('.')}",
        )
    match = _DECIMAL.fullmatch(part)
    if match is None or part.endswith(","):
        raise _not_a_number_error(text)

    sign, whole, decimals, exponent_text = match.groups("")
    if len(part) > _MOST_CHARACTERS:
        raise _too_long_error(text)
    exponent = int(exponent_text or 0)
    if abs(exponent) > _MOST_CHARACTERS:
        raise _too_long_error(text)

    digits = int(sign + whole + decimals)
    power = exponent - len(decimals)
    return Fraction(digits * 10**power) if power >= 0 else Fraction(digits, 10**-power)


def _too_long_error(text: str) -> BadValue:
    return BadValue(
        f"the number {quoted(text)} is too large or too fine: the limit is {MAX_DIGITS} digits",
        "round it, or choose another unit",
    )


def _not_a_number_error(text: str) -> BadValue:
    """Return the error for text that is no number, with a remedy for its likely mistake."""
    quotation = quoted(text)
    if not text:
        return BadValue("the number is missing", "write one, such as 7, 0.5 or 7/3")
    if _CLOCK_TIME.fullmatch(text):
        return BadValue(
            f"{quotation} is ambiguous: a clock time may mean hours or minutes",
            "write one number in the file's unit, such as 90 or 1.5",
        )
    if _NOT_FINITE.fullmatch(text):
        return BadValue(f"{quotation} is not a finite number", "write a finite one")
    if _GROUPED_THOUSANDS.fullmatch(text):
        return BadValue(f"{quotation} has a thousands separator", "write the digits without it")
    if _WITH_UNIT.fullmatch(text):
        return BadValue(
            f"{quotation} is not a number", "leave the unit out and give it under 'unit'"
        )
    return BadValue(f"{quotation} is not a number", "write one such as 7, 0.5, 1e3 or 7/3")


def format_exact(value: Fraction) -> str:
    """Return the value in lowest terms, such as `8` or `92/3`, however long."""
    try:
        return str(value)
    except ValueError:  # Python refuses to print very long integers; Decimal does not
        numerator = f"{Decimal(value.numerator):f}"
        if value.denominator == 1:
            return numerator
        return f"{numerator}/{Decimal(value.denominator):f}"


def parse_exact(text: str) -> Fraction:
    """Read what `format_exact` wrote, however long."""
    numerator, _, denominator = text.partition("/")
    return Fraction(int(Decimal(numerator)), int(Decimal(denominator or 1)))


def as_decimal(value: Fraction, most_places: int = MAX_DIGITS) -> str | None:
    """Return the exact decimal spelling, or None if there is none within `most_places`."""
    if value.denominator == 1:
        return format_exact(value)
    if 10**most_places % value.denominator:
        return None
    digits = str(abs(value.numerator) * 10**most_places // value.denominator)
    digits = digits.rjust(most_places + 1, "0")
    whole = digits[:-most_places]
    decimals = digits[-most_places:].rstrip("0")
    sign = "-" if value.numerator < 0 else ""
    return f"{sign}{whole}.{decimals}"


def format_for_file(value: Fraction) -> str:
    """Return the exact spelling that a person would put in a file: `7.5`, but `7/3`."""
    return as_decimal(value, _MOST_PLACES_IN_FILE) or format_exact(value)


def rounded(value: Fraction, digits: int = 4) -> str:
    """Return text with two decimals in the everyday range, and else `digits` significant ones."""
    if 1 <= abs(value) < 10**10:
        whole, hundredths = divmod(round(abs(value) * 100), 100)
        sign = "-" if value < 0 else ""
        return f"{sign}{whole}.{hundredths:02}"
    return to_significant_digits(value, digits)


def to_significant_digits(value: Fraction, digits: int) -> str:
    """Return the value rounded to so many significant digits: `0.667`, `3.67e+11`."""
    context = Context(prec=digits)
    quotient = context.divide(value.numerator, value.denominator)
    return f"{quotient.normalize(context):g}"


def format_short(value: Fraction) -> str:
    """Return the exact value where that is brief, and otherwise a rounded one, marked with ≈."""
    text = as_decimal(value, _MOST_PLACES_SHOWN) or format_exact(value)
    return text if len(text) <= _LONGEST_SHORT_NUMBER else f"≈{rounded(value)}"


def format_decimal(value: Fraction) -> str:
    """Like `format_short`, but never a fraction, for a column that is compared by eye."""
    text = as_decimal(value, most_places=2)
    return text if text and len(text) <= _LONGEST_SHORT_NUMBER else f"≈{rounded(value)}"


def format_with_decimal(value: Fraction) -> str:
    """Return the fraction and its size: `92/3 ≈ 30.67`, `34/5 = 6.8`, `8`."""
    fraction = format_exact(value)
    if value.denominator == 1 or len(fraction) > _LONGEST_FRACTION_SHOWN:
        return format_short(value)
    decimal = as_decimal(value, _MOST_PLACES_SHOWN)
    return f"{fraction} = {decimal}" if decimal else f"{fraction} ≈ {rounded(value)}"
