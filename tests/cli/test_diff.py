"""The command `diff`, against the steps that `run --trace` prints."""

import json
from pathlib import Path

import pytest

from tests.support.commands import cli, process
from tests.support.reference import ROOT


def traced(file, rule):
    return cli("run", file, "--rule", rule, "--trace", "--format", "json").json


def written(name, jobs):
    Path(name).write_text(f"{{general: 2, jobs: {jobs}}}")
    return name


@pytest.mark.parametrize(("file", "rule"), [("example-3.2", "ls"), ("mill-week", "edd")])
def test_two_rules_part_where_their_traces_do(file, rule):
    traces = [traced(file, "ils"), traced(file, rule)]
    choices = [[(step["job"], step["processor"]) for step in each["steps"]] for each in traces]
    number = next(n for n, (one, other) in enumerate(zip(*choices), 1) if one != other)

    record = cli("diff", file, "--rule", "ils", "--rule", rule, "--format", "json").json
    text = cli("diff", file, "--rule", "ils", "--rule", rule).out
    assert record["first_difference"] == number
    assert f"They part at assignment {number}." in text
    for run, trace in zip(record["runs"], traces):
        step = trace["steps"][number - 1]
        for key in "rule", "makespan", "total_setup", "tardiness", "late_jobs":
            assert run[key] == trace[key]
        for key in "job", "processor", "end", "reason":
            assert run["step"][key] == step[key]
        assert f"{run['rule']}: {step['job']} on {step['processor']}" in text


@pytest.mark.parametrize(
    ("jobs", "in_choice", "in_times", "words"),
    [
        ([3, 2, 2], None, None, "the same assignments"),
        ([3, 2, 5], None, 3, "times differ from assignment 3"),
        ([1, 2, 2], 3, 1, "choices from 3"),
        ([3, 2], 3, None, "b.yaml: no job is left."),
    ],
)
def test_two_files_differ_in_choices_or_in_times(jobs, in_choice, in_times, words):
    files = [written("a.yaml", [3, 2, 2]), written("b.yaml", jobs)]
    record = cli("diff", *files, "--format", "json").json
    assert record["first_difference"] == in_choice
    assert record["first_difference_in_times"] == in_times
    assert [run["rule"] for run in record["runs"]] == ["ils", "ils"]

    result = cli("diff", *files, "--ascii")
    assert result.status == 0
    assert words in result.out
    assert result.out.isascii()


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ("a.yaml", "1 file and 0 rules"),
        ("a.yaml --rule ls", "1 file and 1 rule"),
        ("a.yaml --rule ls --rule ils --rule lpt", "3 rules"),
        ("a.yaml b.yaml --rule ls --rule ils", "2 files and 2 rules"),
        ("a.yaml b.yaml a.yaml", "3 files"),
        ("- -", "only once"),
        ("a.yaml --rule ls --rule lpx", "'lpx'"),
        ("a.yaml b.yaml -o b.yaml", "overwrite the input"),
        ("a.yaml b.yaml -o out.csv", "does not write"),
    ],
)
def test_anything_else_is_refused(arguments, words):
    written("a.yaml", [1])
    written("b.yaml", [2])
    result = cli("diff", *arguments.split())
    assert result.status == 2
    assert words in result.err


def test_the_outputs_ending_picks_json_and_a_file_may_be_named_diff():
    written("diff", [1])
    result = cli("diff", "diff", "diff", "-o", "out.json")
    assert result == (0, "", "")
    assert json.loads(Path("out.json").read_text())["first_difference"] is None


def test_a_plugins_rule_gives_its_reason_on_standard_input():
    plugin = ROOT / "instances" / "plugins" / "shortest_setup.py"
    arguments = ["-", "--plugin", plugin, "--rule", "ils", "--rule", "sst"]
    result = process("diff", *arguments, input="{general: 1, jobs: [1, 2]}")
    assert result.status == 0
    assert "no job left needs less setup" in result.out


def test_the_step_in_json_is_that_of_the_trace_with_the_papers_variables():
    for rule in "ls", "lpt", "ect":
        record = cli(
            "diff", "example-3.2", "--rule", "ils", "--rule", rule, "--format", "json"
        ).json
        for run in record["runs"]:
            step = run["step"]
            number = step.pop("assignment")
            assert step == traced("example-3.2", run["rule"])["steps"][number - 1]
            assert ("paper" in step) == (run["rule"] == "ils")


@pytest.mark.parametrize(("good_steps", "parts"), [(4, False), (7, True)])
def test_a_rule_that_fails_is_compared_if_the_two_had_parted(good_steps, parts):
    Path("mine.py").write_text(
        "import itertools, ils_tui\n"
        "@ils_tui.rule('brief')\n"
        "def brief(shop):\n"
        f"    for step in itertools.islice(ils_tui.steps(shop.instance, 'ls'), {good_steps}):\n"
        "        yield step.processor, step.job\n"
    )
    line = "diff example-3.2 --plugin mine.py --rule ils --rule brief --format json"
    result = cli(*line.split())
    assert result.status == 2 and "ends without placing" in result.err
    assert bool(result.out) == parts
    if parts:
        record = json.loads(result.out)
        assert record["first_difference"] == 5
        assert [run["makespan"] for run in record["runs"]] == ["92/3", None]
