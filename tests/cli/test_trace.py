"""`run --trace`: the paper's variables, stopping early, failing rules, and charts step by step."""

import csv
import io
import json
from fractions import Fraction
from pathlib import Path
from random import Random
from xml.etree import ElementTree

import pytest

import ils_tui
from ils_tui.dispatch.rule_run import RuleRun
from ils_tui.model.setups import setup_between
from ils_tui.report.run_excerpt import RunExcerpt
from tests.support.commands import cli
from tests.support.reference import instance_of, random_spec

SVG = "{http://www.w3.org/2000/svg}"
PLUGIN = """
import ils_tui

@ils_tui.rule("mine")
def mine(shop):
    for number in range(1, 100):
        if not shop.waiting:
            AFTERWARDS
            return
        if number == 8:
            ENDING
        processor = shop.first_idle()
        yield processor, shop.waiting_for(processor)[0], "because", {"job": -number, "f": "=1+1"}
"""


def with_plugin(*flags, ending="pass", afterwards="pass"):
    Path("mine.py").write_text(PLUGIN.replace("ENDING", ending).replace("AFTERWARDS", afterwards))
    return cli("run", "example-3.2", "--plugin", "mine.py", "--rule", "mine", *flags)


def rows_of(text):
    return list(csv.DictReader(io.StringIO(text)))


def bars_of(file):
    """Returns the rectangles of each job in an SVG chart, by its tooltip."""
    bars = {}
    for group in ElementTree.parse(file).iter(f"{SVG}g"):
        if (title := group.find(f"{SVG}title")) is not None:
            rectangles = group.iter(f"{SVG}rect")
            bars[title.text] = [(r.get("x"), r.get("y"), r.get("width")) for r in rectangles]
    return bars


def papers_algorithm(instance):
    """Yields the variables after each Step 4, by following the paper's steps literally."""
    sizes = [len(group.jobs) for group in instance.groups]
    n = len(sizes)
    Q1 = list(range(1, n + 1))
    Q2 = list(range(n + 1, len(instance.processors) + 1))
    i = [1] * n
    MT = [Fraction(0)] * len(instance.processors)
    last = [-1] * len(MT)
    while Q1 := [r for r in Q1 if i[r - 1] <= sizes[r - 1]]:
        p = min(Q1 + Q2, key=lambda k: MT[k - 1])
        r = p if p <= n else min(Q1, key=lambda k: i[k - 1])
        q = i[r - 1]
        i[r - 1] += 1
        job = sum(sizes[: r - 1]) + q - 1
        MT[p - 1] += setup_between(instance, last[p - 1], job).time + instance.duration(job, p - 1)
        last[p - 1] = job
        yield {"Q1": Q1, "i": list(i), "p": p, "r": r, "q": q, "MT": [str(time) for time in MT]}


def test_the_papers_variables_are_those_of_its_algorithm():
    random = Random(1)
    for _ in range(150):
        instance = instance_of(random_spec(random, jobs=(1, 12)))
        values = RunExcerpt.of(RuleRun(ils_tui.run(instance))).paper_values()
        assert [each._asdict() for each in list(values)] == list(papers_algorithm(instance))


def test_the_papers_variables_can_begin_at_any_assignment():
    excerpt = RunExcerpt.of(RuleRun(ils_tui.run(ils_tui.load("example-3.2"))))
    values = list(excerpt.paper_values())
    for first in range(1, 22):
        assert list(excerpt.paper_values(first)) == values[first - 1 :]


def test_json_has_the_papers_variables_only_for_ils_on_its_model():
    steps = cli("run", "example-3.2", "--trace", "--format", "json").json["steps"]
    assert steps[-1]["paper"] == {
        "Q1": [1],
        "i": [10, 7, 7],
        "p": 1,
        "r": 1,
        "q": 9,
        "MT": ["92/3", "18", "18", "20", "20"],
    }
    for arguments in ["example-3.2", "--rule", "ls"], ["mill-week"]:
        assert "paper" not in cli("run", *arguments, "--trace", "--format", "json").json["steps"][0]


def test_too_many_of_the_papers_values_are_left_out_with_a_notice(monkeypatch):
    monkeypatch.setattr("ils_tui.report.run_excerpt._MOST_PAPER_VALUES", 100)
    result = cli("run", "example-3.2", "--trace", "--format", "json")
    assert "paper" not in result.json["steps"][0] and "too many to list" in result.err


@pytest.mark.parametrize("file", ["example-3.2", "mill-week"])
def test_a_traced_csv_only_adds_columns_at_the_end(file):
    plain = cli("run", file, "--format", "csv").out.splitlines()
    traced = cli("run", file, "--trace", "--format", "csv").out
    for old, new in zip(plain, traced.splitlines(), strict=True):
        assert new.startswith(old + ",")
    steps = cli("run", file, "--trace", "--format", "json").json["steps"]
    rows = sorted(rows_of(traced), key=lambda row: int(row["assignment"]))
    assert [(r["job"], r["reason"]) for r in rows] == [(s["job"], s["reason"]) for s in steps]


def test_a_plugins_variables_are_in_every_format():
    steps = with_plugin("--trace", "--format", "json").json["steps"]
    assert steps[1]["variables"] == {"job": "-2", "f": "=1+1"}
    row = rows_of(with_plugin("--trace", "--format", "csv").out)[0]
    assert (row["job"], row["variable_job"], row["variable_f"]) == ("J1.1", "-1", "'=1+1")
    assert "Values job = -21; f = =1+1" in with_plugin("--trace").out
    assert "| -21 | =1+1 |" in with_plugin("--format", "markdown").out


def test_until_ends_with_the_step_that_meets_it():
    whole = cli("run", "example-3.2", "--trace", "--format", "json").json
    condition = "processor == 'M1' and end > 15"
    is_met = [s["processor"] == "M1" and Fraction(s["end"]) > 15 for s in whole["steps"]]
    count = is_met.index(True) + 1
    stopped = cli("run", "example-3.2", "--until", condition, "--format", "json").json
    ending = {"steps": whole["steps"][:count], "stopped": {"at": count, "until": condition}}
    assert stopped == {**whole, **ending}

    text = cli("run", "example-3.2", "--until", condition).out
    assert text.count("Assignment ") == count and "Makespan" not in text
    assert len(rows_of(cli("run", "example-3.2", "--at", 4, "--format", "csv").out)) == 4


def test_a_condition_that_never_holds_gives_every_step():
    result = cli("run", "example-3.2", "--until", "end > 99", "--format", "json")
    assert len(result.json["steps"]) == 21 and "stopped" not in result.json
    assert "holds at none" in result.err


def test_a_plugin_is_stopped_before_it_fails_and_has_no_makespan():
    run = with_plugin("--until", "variables['job'] < -4", "--format", "json", ending="1/0").json
    assert (len(run["steps"]), run["makespan"]) == (5, None)
    assert run["unfinished"] == {"assignments": 5, "error": None}


@pytest.mark.parametrize("ending, status", [("1/0", 2), ("raise KeyboardInterrupt", 130)])
def test_a_failed_or_interrupted_rule_keeps_its_steps(ending, status):
    for name in "a.json", "a.txt", "a.csv", "a.svg", "a.md", "a.tex", "a.xlsx":
        result = with_plugin("--trace", "-o", name, ending=ending)
        assert result.status == status and "at assignment 8" in result.err

    run = json.loads(Path("a.json").read_text())
    assert (len(run["steps"]), run["makespan"], run["unfinished"]["assignments"]) == (7, None, 7)
    assert len(rows_of(Path("a.csv").read_text())) == len(bars_of("a.svg")) == 7
    for name in "a.txt", "a.svg", "a.md", "a.tex":
        text = Path(name).read_text().lower()
        assert "unfinished" in text and "makespan" not in text
    (rescued,) = Path(".state").rglob("*.csv")
    assert rescued.read_text() == Path("a.csv").read_text() and not Path("a.xlsx").exists()


@pytest.mark.parametrize("flags", [["--trace"], ["--at", 21]])
def test_a_rule_that_fails_after_its_last_assignment_has_no_makespan(flags):
    for name in "a.json", "a.txt", "a.svg", "a.md":
        assert with_plugin(*flags, "-o", name, afterwards="1/0").status == 2
        assert "unfinished" in Path(name).read_text().lower()
    run = json.loads(Path("a.json").read_text())
    assert (len(run["steps"]), run["makespan"]) == (21, None)
    assert "ZeroDivisionError" in run["unfinished"]["error"]
    for name in "a.txt", "a.svg", "a.md":
        assert "makespan" not in Path(name).read_text().lower()


def test_at_0_runs_nothing_of_a_plugins_rule():
    Path("bad.py").write_text("import ils_tui\nils_tui.rule('bad')(lambda shop: 1 / 0)")
    flags = ["--plugin", "bad.py", "--rule", "bad", "--at", 0, "--format", "json"]
    result = cli("run", "example-3.2", *flags)
    assert (result.status, result.json["steps"]) == (0, [])
    assert result.json["unfinished"] == {"assignments": 0, "error": None}


@pytest.mark.parametrize(
    "flags, message",
    [
        (["--until", "stup > 1"], "The fields are"),
        (["--until", ""], "is empty"),
        (["--at", 22], "from 0 to 21"),
        (["--at", 2, "--until", "end > 1"], "not allowed with"),
        (["--at", 2, "-o", "a.xlsx"], "a workbook holds a whole schedule"),
        (["--frames"], "writes several files"),
        (["--frames", "-o", "a.md"], "does not write this format"),
        (["--exercise", "-o", "a.json"], "does not write this format"),
    ],
)
def test_bad_flags_are_refused(flags, message):
    result = cli("run", "example-3.2", *flags)
    assert (result.status, result.out) == (2, "") and message in result.err
    assert not list(Path().glob("a*"))


@pytest.mark.parametrize("file", ["example-3.2", "mill-week"])
def test_each_frame_adds_one_job_and_moves_nothing(file):
    assert cli("run", file, "--frames", "-o", "c.svg").status == 0
    steps = cli("run", file, "--trace", "--format", "json").json["steps"]
    frames = sorted(Path().glob("c-*.svg"))
    assert len(frames) == len(steps) + 1
    assert len({ElementTree.parse(frame).getroot().get("viewBox") for frame in frames}) == 1
    last = bars_of(frames[-1])
    for count, frame in enumerate(frames):
        bars = bars_of(frame)
        assert bars.items() <= last.items()
        assert {tip.split(": start")[0] for tip in bars} == {s["job"] for s in steps[:count]}

    cli("run", file, "--at", 5, "-o", "five.svg")
    assert Path("c-005.svg").read_text().startswith(Path("five.svg").read_text())


def test_frames_keep_what_a_person_has_changed():
    cli("run", "example-3.2", "--frames", "--at", 4, "-o", "c.svg")
    edited = Path("c-001.svg").read_text().replace("#fff", "#eee")
    Path("c-001.svg").write_text(edited)
    result = cli("run", "example-3.2", "--rule", "lpt", "--frames", "--at", 2, "-o", "c.svg")
    assert [backup.read_text() for backup in Path().glob("*.bak*")] == [edited]
    assert "c-001.svg.bak" in result.err and "from c-003.svg on" in result.err


def test_too_many_frames_are_refused():
    Path("big.yaml").write_text(f"groups: [{{jobs: {[1] * 501}}}]")
    result = cli("run", "big.yaml", "--frames", "-o", "c.svg")
    assert result.status == 2 and "up to 500" in result.err and not list(Path().glob("*.svg"))


def test_only_a_trace_makes_a_handout_of_a_file_that_ends_in_md():
    cli("run", "example-3.2", "-o", "plain.md")
    assert Path("plain.md").read_text() == cli("run", "example-3.2").out
    cli("run", "example-3.2", "--trace", "-o", "table.md")
    assert Path("table.md").read_text() == cli("run", "example-3.2", "--format", "markdown").out
    assert "will hold latex" in cli("run", "example-3.2", "--format", "latex", "-o", "b.md").err
