import errno
import json
import os
import shutil
import subprocess
from pathlib import Path

import pytest

import ils_tui
from ils_tui.cli.search import solve_with_progress
from tests.support.commands import COMMAND, cli, process
from tests.support.disks import failing, kept_files, kill_a_save

TEXT = "# ours\ngroups:\n  - jobs: [1, 2]\n"
MAKERS = [
    ["generate"],
    ["import", "jobs.csv"],
    ["hunt", "--bound", "3.1", "--iterations", 5, "--no-shrink"],
]
REPORTERS = [[name, "decimal-tie"] for name in ("run", "solve", "check")]


@pytest.fixture(autouse=True)
def files():
    Path("jobs.csv").write_text("job,time\nA,1\n")
    Path("plant.yaml").write_text(TEXT)


@pytest.fixture
def no_work(monkeypatch):
    """Fail the test if any command starts its work."""
    first_steps = [
        "instance_files.load_instance",
        "commands.generate.generated_text",
        "commands.import_jobs.read_book",
        "commands.hunt.run_hunt",
        "commands.check.check_files",
    ]
    for step in first_steps:
        monkeypatch.setattr(f"ils_tui.cli.{step}", lambda *_, **__: pytest.fail("work began"))


@pytest.mark.parametrize("mode", ["a", "w"])
@pytest.mark.parametrize(
    "name",
    ["/dev/stdout", "/dev/stderr", "/dev/fd/1", "/dev/fd/{}", "/proc/self/fd/{}", "link"],
)
@pytest.mark.slow
def test_a_descriptor_is_written_where_it_stands(name, mode):
    if name.startswith("/proc") and not os.path.isdir("/proc/self"):
        pytest.skip("there is no /proc")
    os.symlink("/dev/stdout", "link")
    with open("log", mode) as log:
        print("before", file=log, flush=True)
        command = [*COMMAND, "run", "plant.yaml", "-o", name.format(log.fileno())]
        subprocess.run(command, stdout=log, stderr=log, pass_fds=[log.fileno()], check=True)
        print("after", file=log)
    assert Path("log").read_text() == f"before\n{cli('run', 'plant.yaml').out}after\n"


@pytest.mark.parametrize(
    "command",
    [
        ["run", "-"],
        ["run", "/dev/stdin"],
        ["solve", "-"],
        ["check", "decimal-tie", "-"],
        ["import", "-"],
        ["hunt", "--bound", "3.1", "--from", "-"],
    ],
)
@pytest.mark.slow
def test_the_file_on_standard_input_is_not_overwritten(command):
    with open("plant.yaml") as plant:
        result = process(*command, "-o", "plant.yaml", stdin=plant)
    assert result.status == 2 and "would overwrite the input" in result.err
    assert Path("plant.yaml").read_text() == TEXT


@pytest.mark.parametrize("flag", ["--tools", "--crew", "--products"])
def test_a_table_beside_the_jobs_is_not_overwritten(flag):
    Path("jobs.csv").write_text("job,time,mould\nA,1,T1\n")
    Path("side.txt").write_text("name,count\nT1,1\n")
    result = cli("import", "jobs.csv", "--processors", 2, flag, "side.txt", "-o", "side.txt")
    assert result.status == 2 and "would overwrite the input" in result.err
    assert Path("side.txt").read_text() == "name,count\nT1,1\n"


@pytest.mark.parametrize("command", [*MAKERS, *REPORTERS, ["check", "plant.yaml", "decimal-tie"]])
@pytest.mark.parametrize(
    ("output", "cause"),
    [
        ("folder", "it is a folder"),
        ("new/", "names no file"),
        ("", "names no file"),
        ("no/out", "folder does not exist"),
        ("plant.yaml/out", "Not a directory"),
        ("a" * 300, "too long"),
        ("loop", "symbolic links"),
        ("/dev/fd/987", "Bad file descriptor"),
    ],
)
def test_a_place_that_cannot_be_written_fails_before_the_work(no_work, command, output, cause):
    os.mkdir("folder")
    os.symlink("loop", "loop")
    result = cli(*command, "-o", output)
    assert result.status == 1 and f"{output} cannot be written" in result.err.replace("''", "")
    assert cause in result.err


def test_a_result_whose_folder_goes_during_the_search_is_kept(monkeypatch):
    def remove_folder_and_solve(*arguments, **options):
        os.rmdir("out")
        return solve_with_progress(*arguments, **options)

    os.mkdir("out")
    monkeypatch.setattr("ils_tui.cli.commands.solve.solve_with_progress", remove_folder_and_solve)
    result = cli("solve", "plant.yaml", "-o", "out/plan.json")
    (kept,) = kept_files("plan-*.json")
    assert result.status == 1 and f"The result is in {kept}" in result.err
    assert json.loads(kept.read_text())["makespan"] == "3"


def test_with_every_disk_full_the_result_is_printed(monkeypatch):
    monkeypatch.setattr(os, "fsync", failing(errno.ENOSPC))
    result = cli("solve", "decimal-tie", "-o", "plant.yaml")
    assert result.status == 1 and "standard output instead" in result.err
    assert json.loads(result.out)["proved"] and Path("plant.yaml").read_text() == TEXT


@pytest.mark.skipif(not os.path.exists("/dev/full"), reason="there is no /dev/full")
def test_all_of_a_result_is_kept_when_a_device_refuses_it():
    cli("generate", "--jobs", 500, "-o", "big.yaml")
    assert cli("run", "big.yaml", "--trace", "-o", "/dev/full").status == 1
    assert [kept.read_text() for kept in kept_files()] == [cli("run", "big.yaml", "--trace").out]


@pytest.mark.parametrize("command", MAKERS + REPORTERS)
def test_another_instance_is_backed_up_before_it_is_replaced(command):
    result = cli(*command, "-o", "plant.yaml")
    assert result.status == 0 and "now in plant.yaml.bak" in result.err
    assert Path("plant.yaml.bak").read_text() == TEXT != Path("plant.yaml").read_text()


@pytest.mark.parametrize(
    "old", [b'{"Groups" : []}', b"groups: [{jobs: [0", TEXT.encode("utf-16"), b"#\x81\ngroups:"]
)
def test_so_is_one_with_a_mistake_or_in_another_encoding(old):
    Path("out").write_bytes(old)
    assert cli("generate", "-o", "out").status == 0 and Path("out.bak").read_bytes() == old


@pytest.mark.parametrize(
    "old", [b"version: 2\ngeneral: [{}]\njobs: [3]\n", b"1 1\n1\n0 5\nSSD\nM0\n0\n"]
)
def test_so_is_one_without_groups(old):
    Path("out").write_bytes(old)
    assert ils_tui.load("out").job_count == 1
    assert cli("generate", "-o", "out").status == 0 and Path("out.bak").read_bytes() == old


def test_a_report_or_the_same_instance_is_replaced_without_a_backup():
    for _ in range(2):
        assert cli("generate", "-o", "same.yaml") == (0, "", "")
    for form in "text", "json", "csv", "svg", "text":
        assert cli("run", "same.yaml", "--at", 20, "--format", form, "-o", "out") == (0, "", "")
    assert not list(Path().glob("*.bak*"))


@pytest.mark.parametrize("command", MAKERS)
def test_an_instance_is_json_if_its_name_says_so(command):
    assert cli(*command, "-o", "out.JSON").status == cli(*command, "-o", "out.yml").status == 0
    assert json.loads(Path("out.JSON").read_text())["version"] == 1
    assert "version: 1\n" in Path("out.yml").read_text()
    assert ils_tui.load("out.JSON").groups == ils_tui.load("out.yml").groups


@pytest.mark.parametrize(
    ("command", "output"),
    [
        *((command, output) for command in MAKERS for output in ("out.csv", "out.svg")),
        *((command, "out.ods") for command in REPORTERS),
        (["check", "plant.yaml"], "out.xlsx"),
        (["check", "plant.yaml"], "out.svg"),
        (["check", "plant.yaml", "decimal-tie"], "out.yaml"),
    ],
)
def test_an_ending_that_the_command_cannot_honour_is_refused(no_work, command, output):
    result = cli(*command, "-o", output)
    assert result.status == 2 and "end the name with" in result.err and not os.path.exists(output)


@pytest.mark.parametrize("command", REPORTERS)
def test_a_report_named_as_yaml_is_json(command):
    assert "not an instance" in cli(*command, "-o", "out.yaml").err
    assert json.loads(Path("out.yaml").read_text())["makespan"]


@pytest.mark.parametrize("output", ["out.json", "out.yaml", "out.xlsx", "out.txt", "out.csv"])
def test_an_explicit_format_wins_with_a_notice(output):
    result = cli("run", "plant.yaml", "--format", "csv", "-o", output)
    assert result.status == 0 and Path(output).read_text().startswith("processor,")
    assert ("as --format asks" in result.err) == (output not in ("out.txt", "out.csv"))


@pytest.mark.parametrize("command", [["run"], ["check", "decimal-tie"], ["generate", "-o"]])
def test_a_command_tells_of_a_save_that_was_cut_short(command):
    kill_a_save("plant.yaml", "#" * 99, in_place_after=12)
    (copy,) = kept_files()
    assert f"What it held before is in {copy}" in cli(*command, "plant.yaml").err
    assert copy.read_text() == TEXT


@pytest.mark.parametrize("knows_its_name", [True, False])
def test_commands_work_from_a_deleted_folder(tmp_path, monkeypatch, knows_its_name):
    os.mkdir("gone")
    os.chdir("gone")
    monkeypatch.setenv("PWD", str(tmp_path / "gone") * knows_its_name)
    shutil.rmtree(tmp_path / "gone")
    assert cli("generate", "-o", "../plant.yaml").status == 0
    assert cli("run", "../plant.yaml", "-o", tmp_path / "out.txt") == (0, "", "")
    assert (tmp_path / "plant.yaml.bak").read_text() == TEXT
    os.mkdir(tmp_path / "gone")
    result = cli("run", "decimal-tie", "-o", "out.txt")
    assert result.status == 1 and "working folder was deleted" in result.err


def test_an_older_schema_is_replaced_without_a_backup():
    Path("schema.json").write_text(cli("schema").out + "\n\n")
    result = cli("schema", "-o", "schema.json")
    assert result.status == 0
    assert "another instance" not in result.err
    assert not Path("schema.json.bak").exists()
