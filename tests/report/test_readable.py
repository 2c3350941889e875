from dataclasses import replace
from datetime import datetime
from fractions import Fraction

import pytest

import ils_tui
from ils_tui.model.instance import Instance
from ils_tui.model.parts import GeneralProcessor
from ils_tui.report import readable

PAPER = ils_tui.loads("groups: [{jobs: [1]}]")
PLANT = Instance((), (GeneralProcessor(),))
HOURS = replace(PAPER, unit="h")
DATED = replace(HOURS, start=datetime(2027, 1, 11, 6))


@pytest.mark.parametrize(
    ("instance", "value", "full", "brief"),
    [
        (PAPER, "92/3", "92/3", "92/3"),
        (PLANT, "92/3", "≈30.67", "≈30.67"),
        (HOURS, "719/14", "≈51.36 h", "≈51.36"),
        (DATED, "32.5", "Tue 12 Jan 14:30", "Tue 14:30"),
        (DATED, "719/14", "Wed 13 Jan 09:21", "Wed 09:21"),
        (DATED, "162", "Mon 18 Jan 00:00", "18 Jan 00:00"),
        (DATED, "-7", "Sun 10 Jan 23:00", "10 Jan 23:00"),
        (DATED, "8760", "Tue 11 Jan 2028 06:00", "11 Jan 2028 06:00"),
        (DATED, "1e9", "1000000000 h", "1000000000"),
        (replace(DATED, unit="s"), "75", "Mon 11 Jan 06:01:15", "Mon 06:01:15"),
    ],
)
def test_a_moment_suits_its_instance(instance, value, full, brief):
    value = Fraction(value)
    assert readable.moment(value, instance) == full
    assert readable.brief_moment(value, instance) == brief


def test_an_end_at_midnight_belongs_to_the_day_that_it_ends():
    assert readable.moment(Fraction(42), DATED, end=True) == "Tue 12 Jan 24:00"
    assert readable.brief_moment(Fraction(162), DATED, end=True) == "Sun 24:00"
    last = DATED.clock.units(datetime.max.date(), day_end=True)
    assert readable.moment(last, DATED, end=True) == "Fri 31 Dec 9999 24:00"
    assert readable.moment(last + 1, DATED, end=True) == f"{last + 1} h"


def test_a_column_takes_one_form():
    assert readable.brief_moment(Fraction(2), DATED, horizon=Fraction(162)) == "Mon 08:00"
    assert readable.brief_moment(Fraction(2), DATED, horizon=Fraction(163)) == "11 Jan 08:00"
    assert readable.brief_moment(Fraction(2), DATED, horizon=Fraction(10**9)) == "11 Jan 08:00"


def test_a_span_names_its_day_once():
    assert readable.span(Fraction(2), Fraction(18), DATED) == "Mon 11 Jan 08:00 to 24:00"
    assert readable.span(Fraction(16), Fraction(24), DATED).endswith("22:00 to Tue 12 Jan 06:00")
    assert readable.span(Fraction(8), Fraction(12), HOURS) == "8 to 12 h"


@pytest.mark.parametrize("instance", [PAPER, HOURS])
@pytest.mark.parametrize("power", range(1, 30, 4))
def test_a_small_length_is_never_zero(instance, power):
    text = readable.length(Fraction(1, 3 * 10**power), instance)
    assert Fraction(text.lstrip("≈").removesuffix(" h")) > 0
