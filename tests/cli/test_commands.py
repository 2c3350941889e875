import csv
import io
import json
import os
import signal
import subprocess

import pytest

import ils_tui
from ils_tui.cli.commands.registry import COMMANDS
from tests.support.commands import COMMAND, cli, process
from tests.support.processes import alive, descendants, eventually
from tests.support.reference import INSTANCES


@pytest.mark.parametrize("command", [[], *([name] for name in COMMANDS)])
def test_help_has_examples(command):
    result = cli(*command, "--help")
    assert result.status == 0 and "examples:\n  ils-tui" in result.out


def test_version():
    assert process("--version").out == f"ils-tui {ils_tui.__version__}\n"


def test_run_json_has_the_documented_keys():
    run = cli("run", "short-example", "--trace", "--format", "json").json
    assert (run["rule"], run["makespan"], len(run["steps"])) == ("ils", "92/3", 13)
    jobs = ["J1.1", "J1.3", "J1.4", "J1.5"]
    assert run["processors"][0] == {"name": "M1", "speed": "3", "finish": "92/3", "jobs": jobs}
    first = {"processor": "M1", "job": "J1.1", "start": "0", "setup": "4", "end": "16/3"}
    assert first.items() < run["steps"][0].items()
    assert "steps" not in cli("run", "short-example", "--format", "json").json


def test_check_and_solve_json_have_the_documented_keys():
    check = cli("check", "short-example", "--format", "json", "--time-limit", 60).json
    assert check["alpha"] == "1"
    assert [(step["id"], step["holds"]) for step in check["proof"]] == [
        *[("busy", False), ("last-job", True), ("last-job-speed", True)],
        *[("average", True), ("total", True)],
    ]
    solve = cli("solve", "short-example", "--format", "json", "--time-limit", 60).json
    assert (solve["makespan"], solve["lower"], solve["proved"]) == ("8", "8", True)
    assert [p["finish"] for p in solve["processors"]] == ["8"] * 5


def test_only_a_proved_result_is_called_optimal():
    assert "optimal" not in cli("solve", "spinning-mill", "--time-limit", 0).out
    assert "proved optimal" in cli("solve", "decimal-tie").out


def test_standard_input_and_an_output_file_whose_ending_picks_the_format(tmp_path):
    result = process("run", "-", "-o", "out.csv", input="groups: [{jobs: [1, 2]}]")
    assert result == (0, "", "")
    assert (tmp_path / "out.csv").read_text().splitlines()[2].startswith("M1,2,J1.2")


@pytest.mark.parametrize(
    ("arguments", "status", "words"),
    [
        (["run", "bad.yaml"], 2, "bad.yaml:1:18: the time is zero (0); write a positive number"),
        (["run", "gone.yaml"], 2, "gone.yaml: there is no such file"),
        (["run", "bad.yaml", "-o", "bad.yaml"], 2, "would overwrite the input"),
        (["run", "decimal-tie", "--rule", "spt"], 2, "there is no rule 'spt'"),
        (["run", "decimal-tie", "--encoding", "klingon"], 2, "no encoding 'klingon'"),
        (["solve", "decimal-tie", "--time-limit", "nan"], 2, "not a number"),
        (["solve", "decimal-tie", "-o", "no/out.json"], 1, "folder does not exist"),
        (["run", "decimal-tie", "-o", "."], 1, "cannot be written"),
        (["generate", "--jobs", "9:3"], 2, "lower end first"),
        (["generate", "--jobs", "5000", "--setup", "matrix"], 2, "1 to 2,000"),
        (["sovle", "bad.yaml"], 2, "ils-tui solve"),
        ([], 2, "ils-tui run example-3.2 --trace"),
    ],
)
def test_failures_have_a_message_and_a_status(tmp_path, arguments, status, words):
    (tmp_path / "bad.yaml").write_text("groups: [{jobs: [0]}]")
    result = cli(*arguments)
    assert (result.status, result.out) == (status, "") and words in result.err


def test_text_is_ascii_in_the_c_locale():
    for locale in {"LC_ALL": "C"}, {"LANG": "C"}:
        result = process("check", "graham-worst-case", env={**os.environ, **locale})
        assert result.status == 0 and result.out.isascii() and "x violated" in result.out


def test_a_closed_pipe_ends_quietly():
    assert cli("generate", "--jobs", 3000, "-o", "big.yaml").status == 0
    command = [*COMMAND, "run", "big.yaml", "--trace"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        child.stdout.readline()
        child.stdout.close()
        assert (child.stderr.read(), child.wait()) == (b"", 0)


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_a_search_that_is_cut_short_leaves_no_process(ending):
    command = [*COMMAND, "solve", "spinning-mill", "--time-limit", "100", "--format", "json"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.PIPE) as child:
        engines = eventually(lambda: descendants(child.pid))
        child.send_signal(ending)
        out, _ = child.communicate()
    assert eventually(lambda: not alive(engines))
    if ending == signal.SIGINT:
        assert child.returncode == 130
        assert sum(len(p["jobs"]) for p in json.loads(out)["processors"]) == 30


def test_generate_repeats_and_its_heading_makes_the_same_file():
    first = cli("generate", "--jobs", "5:9", "--setup", "pairs", "--seed", 3).out
    assert cli(*first.splitlines()[0].split()[2:]).out == first
    other = cli("generate", "--jobs", "5:9", "--setup", "pairs", "--seed", -3).out
    assert ils_tui.loads(other).groups != ils_tui.loads(first).groups


MANY = [INSTANCES / "graham-worst-case.yaml", "gone.yaml", INSTANCES / "decimal-tie.yaml"]


def test_check_on_many_files_reports_a_bad_one_and_goes_on():
    result = cli("check", *MANY)
    assert result.status == 2 and "gone.yaml: there is no such file" in result.err
    rows = [line.split()[1:] for line in result.out.splitlines()[1:4]]
    assert rows == [
        ["5/3", "3", "VIOLATED", "VIOLATED", "holds", "holds", "holds"],
        ["error"],
        ["1.06", "5", *["holds"] * 5],
    ]
    assert "2 files checked, T* proved for 2; 1 could not be read." in result.out
    bars = [line.split()[:3] for line in result.out.splitlines() if line.endswith("#")]
    assert bars == [["[1,", "1.1)", "1"], ["[1.6,", "1.7)", "1"]]


def test_check_on_many_files_writes_json_lines_and_csv_in_order():
    records = [
        json.loads(line) for line in cli("check", *MANY, "--format", "json").out.splitlines()
    ]
    assert [record["file"] for record in records] == list(map(str, MANY))
    assert [record.get("ratio") for record in records] == ["5/3", None, "53/50"]
    rows = list(csv.DictReader(io.StringIO(cli("check", *MANY, "--format", "csv").out)))
    assert [row["3.1 verdict"] for row in rows] == ["violated", "", "holds"]
    assert "no such file" in rows[1]["error"]
