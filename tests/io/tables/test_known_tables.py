"""Importing sample files, each of which stands for a kind of table that is easily misread."""

from fractions import Fraction

import pytest

import ils_tui
from ils_tui.model.setups import setup_between
from tests.support.tables import TABLES, has_notices, imported, refusal, times


def read(jobs, changeovers=None, *options):
    flags = ("--changeovers", TABLES / f"changeovers-{changeovers}.csv") if changeovers else ()
    return imported(TABLES / f"{jobs}.csv", *flags, *options)


@pytest.mark.parametrize(
    ("table", "makespan", "unit", "size", "notice"),
    [
        (["mixed-units"], 6.25, "h", (2, 1), ""),
        (["jobs-hours", "minutes"], 6.5, "h", (3, 1), ""),
        (["jobs-hours", "wildcard"], 7, "h", (3, 1), "names no unit, and was taken as h"),
        (["jobs-allergen", "x"], 6, None, (2, 1), "prohibitive time"),
        (["subtotal-groups"], 5, None, (4, 2), "left out lines 4, 7-8"),
        (["total-unlabelled"], 5, None, (2, 1), "left out line 4"),
        (["two-machines"], 5, None, (3, 2), "as in 'saw;mill'"),
        (["qty-rate"], 105, "min", (2, 1), ""),
        (["duplicate-order"], 7, None, (3, 2), "line 3 is used twice, so it became 'A1 (2)'"),
        (["zero-duration"], 5, None, (2, 1), "left out line 3, where the time is 0"),
        (["identical", None, "--processors", 3], 9, None, (4, 3), ""),
        (["identical", None, "--general", 3], 7, None, (4, 4), ""),
    ],
)
def test_the_optimum_is_the_right_one(table, makespan, unit, size, notice):
    instance, notices = read(*table)
    assert (instance.unit, instance.job_count, len(instance.processors)) == (unit, *size)
    assert ils_tui.solve(instance).schedule.makespan == makespan
    assert notice in notices if notice else not has_notices(notices)


@pytest.mark.parametrize(("table", "there", "back"), [("wildcard", 2, 1), ("to-from", 1, 5)])
def test_changeovers_run_the_right_way(table, there, back):
    instance, _ = read("jobs-hours", table)
    pairs = (0, 1), (1, 0), (0, 2), (-1, 1)
    assert [setup_between(instance, *pair).time for pair in pairs] == [there, back, 0, 0]


@pytest.mark.parametrize("flag", ["--processors=2", "--processors=M1,M2", "--general=1"])
def test_changeovers_by_machine(flag):
    instance, _ = read("jobs-hours", "per-machine", flag)
    assert [setup_between(instance, 0, 1, k).time for k in (0, 1)] == [2, 1]


@pytest.mark.parametrize("table", ["duration-hms", "duration-words"])
def test_durations(table):
    instance, _ = read(table)
    assert (times(instance), instance.unit) == ([Fraction(5, 2), Fraction(3, 4)], "h")


def test_a_stray_quote_is_refused_at_its_line():
    assert "stray-quote.csv:2:6: a quote opens here" in refusal(TABLES / "stray-quote.csv")
