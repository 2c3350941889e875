"""Tests the spelling of exact numbers, and that it reads back."""

from fractions import Fraction
from random import Random

import pytest

from ils_tui.util.numbers import (
    format_exact,
    format_for_file,
    format_short,
    format_with_decimal,
    parse_exact,
    parse_number,
)


def test_spelling_reads_back_exactly():
    random = Random(1)
    for _ in range(500):
        value = Fraction(random.randint(0, 10**9), random.choice([1, 2, 3, 8, 1000, 7 * 10**25]))
        assert parse_number(format_for_file(value)) == value


@pytest.mark.parametrize(
    ("value", "brief", "full"),
    [
        ("8", "8", "8"),
        ("92/3", "92/3", "92/3 ≈ 30.67"),
        ("34/5", "6.8", "34/5 = 6.8"),
        ("1/30000", "1/30000", "1/30000 ≈ 0.00003333"),
        ("123456789012/7777777", "≈15873.02", "≈15873.02"),
    ],
)
def test_rounded_numbers_are_marked(value, brief, full):
    assert format_short(Fraction(value)) == brief
    assert format_with_decimal(Fraction(value)) == full


def test_numbers_beyond_pythons_printing_limit_still_print():
    value = Fraction(10**5000 + 1, 3)
    assert parse_exact(format_exact(value)) == value
