"""Each objective in `solve`, its exports and the library, against a brute force."""

import re
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

import ils_tui
from ils_tui.report.measure_text import optimum_range
from tests.support.booth import BOOTH, KEYS, PAGE, best_by
from tests.support.commands import cli


def solve(*options, text=BOOTH):
    Path("booth.yaml").write_text(text)
    return cli("solve", "booth.yaml", *options)


@pytest.mark.parametrize("name", [*KEYS, "total_setup,late_jobs"])
def test_json_has_every_measure_and_the_bounds_concern_the_first(name):
    record = solve("--objective", name, "--format", "json").json
    best = best_by(name)
    first = name.split(",")[0]
    assert {key: int(record[key]) for key in best} == best
    assert set(KEYS) <= set(record)
    assert (record["objective"], record["objectives"]) == (first, name.split(","))
    assert record["value"] == record["lower"] == str(best[first])
    assert ("average_flow_time" in record) == (name == "completion")


def test_the_table_in_the_manual_is_what_solve_gives():
    rows = re.findall(r"^\| `([\w,]+)` \|([ \d*|]+)$", PAGE, re.M)
    assert len(rows) == 5
    for name, cells in rows:
        record = solve("--objective", name, "--format", "json").json
        assert re.findall(r"\d+", cells) == [str(record[key]) for key in KEYS]


def test_the_text_the_workbook_and_the_chart_show_a_lists_measures():
    options = ["--objective", "late_jobs,completion"]
    text = re.sub(" +", " ", solve(*options).out)
    assert "Late jobs 2 of 5, proved optimal\nLower bound 2, from" in text
    assert "Completion 60 h" in text and "Average time from release to end: 12 h" in text

    solve(*options, "-o", "plan.xlsx")
    rows = CalamineWorkbook.from_path("plan.xlsx").get_sheet_by_name("Summary").to_python()
    summary = {row[0]: row[1] for row in reversed(rows)}
    assert "The best schedule: no other has fewer late jobs." in summary
    assert summary["Total completion time (h)"] == 60
    assert summary["Average time from release to end (h)"] == 12

    assert "Fewest late jobs 2, proved; completion 60 h" in solve(*options, "--format", "svg").out


def test_the_papers_example_shows_no_other_measure():
    for command in "run", "solve":
        text = cli(command, "example-3.2").out
        assert "Makespan" in text and not re.search("Completion|tardiness|release", text)


def test_the_average_flow_time_counts_from_each_release_without_weights():
    text = "{general: [{speed: 2}], jobs: [{time: 3, weight: 9}, {time: 4, release: 5}]}"
    schedule = ils_tui.run(ils_tui.loads(text))
    assert schedule.completion == 9 * Fraction(3, 2) + 7
    assert schedule.average_flow_time == (Fraction(3, 2) + 2) / 2


def test_an_unknown_measure_is_an_error_that_lists_the_measures():
    in_file = solve(text=BOOTH.replace("late_jobs", "[late_jobs, setups]"))
    in_flag = solve("--objective", "late_jobs,setups")
    assert in_file.status == in_flag.status == 2
    assert "booth.yaml:2:24" in in_file.err
    with pytest.raises(ValueError) as in_library:
        replace(ils_tui.loads(BOOTH), objective=["late_jobs", "setups"])
    for message in in_file.err, in_flag.err, str(in_library.value):
        assert all(word in message for word in ["'setups'", *KEYS])


@pytest.mark.parametrize(
    ("objective", "cause"),
    [({"late_jobs", "makespan"}, "no order"), (5, "of type int"), ([], "lists no measure")],
)
def test_an_objective_that_is_no_list_of_measures_is_refused(objective, cause):
    with pytest.raises(ValueError, match=cause):
        ils_tui.solve(ils_tui.loads(BOOTH), objective=objective)


def test_a_plants_interval_has_no_fractions():
    text = "general: 2\njobs: [" + "{time: 7/1000000000, due: 4/1000000000}, " * 3 + "]"
    solution = ils_tui.solve(ils_tui.loads(text), objective="max_tardiness")
    unproved = replace(solution, lower=Fraction(9, 10**9))
    assert optimum_range(unproved) == "between ≈9e-9 and ≈1e-8"


def test_an_instance_takes_a_list():
    instance = replace(ils_tui.loads(BOOTH), objective=["max_tardiness", "completion"])
    assert {ils_tui.loads(ils_tui.dumps(instance))} == {instance}
    schedule = ils_tui.solve(instance).schedule
    best = best_by("max_tardiness,completion")
    assert schedule.max_tardiness == best["max_tardiness"]
    assert schedule.completion == best["completion"]


def test_an_objective_on_due_dates_says_when_there_are_none():
    result = cli("solve", "short-example", "--objective", "late_jobs")
    assert result.status == 0 and "no job has a due date" in result.err


def test_a_search_without_time_says_so():
    assert "but the search had little time" in cli("solve", "mill-week", "--time-limit", 0).out
