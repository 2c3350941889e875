"""The manual: its links, and every command and code block in it."""

import re
import shlex
import subprocess
import sys
import textwrap
from importlib import import_module
from importlib.metadata import EntryPoint
from pathlib import Path

import pytest

import ils_tui
from ils_tui.cli.commands.registry import COMMANDS
from ils_tui.plugins.installed import ENTRY_POINT_GROUP
from tests.support.commands import cli
from tests.support.needs import need_examples_extra
from tests.support.reference import ROOT
from tests.support.terminal import Terminal

PAGES = [ROOT / "README.md", *(ROOT / "docs").glob("*.md")]


def test_every_link_leads_to_a_file_and_a_heading():
    links = [
        (page, link)
        for page in PAGES
        for link in re.findall(r"\]\((?!http)(\S+?)\)", page.read_text())
    ]
    assert links
    for page, link in links:
        name, _, anchor = link.partition("#")
        text = (page.parent / name if name else page).read_text(errors="replace")
        headings = [
            re.sub(r"[^\w -]", "", title.lower()).replace(" ", "-")
            for title in re.findall(r"^#+ (.*)", text, re.M)
        ]
        assert not anchor or anchor in headings, (page.name, link)


EXAMPLE = re.compile(r"^ *```(\w*)\n(.*?)^ *```|`((?:ils-tui|python -m) [^`]*)`", re.M | re.S)
PLACEHOLDER = re.compile(r"\b[A-Z]{1,8}\b")
RUN_ELSEWHERE = {
    "python3 -m venv": ".ci/run installs, tests and starts the app",
    "ssh -t": "tests/tui/terminal/test_ssh_and_tmux.py has a real server",
}


@pytest.mark.slow
@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_every_example_runs(page, monkeypatch, tmp_path):
    """In order, in one folder, as a reader would follow the page. Searches are cut short."""
    need_examples_extra()
    monkeypatch.setattr("ils_tui.util.cancellation.DEFAULT_TIME_LIMIT", 0.6)
    monkeypatch.syspath_prepend(tmp_path)
    (tmp_path / "docs").mkdir()
    runners = {"sh": run_shell, "python": run_python, "yaml": ils_tui.loads}
    runners |= {"jsonc": str, "toml": load_entry_point, "text": str}
    for language, block, inline in EXAMPLE.findall(page.read_text()):
        if inline:
            run_inline(" ".join(inline.split()))
        else:
            runners[language](textwrap.dedent(block))


def run_inline(command):
    """Runs a command from the manual's prose.

    A synopsis stands for many commands, and a benchmark takes minutes, so for those it only checks
    that their flags exist.
    """
    words = shlex.split(command)
    if words[0] == "python":
        script = [sys.executable, *words[1:3], "--help"]
        usage = subprocess.run(script, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    elif PLACEHOLDER.search(command) or (not words[2:] and words[1] in COMMANDS):
        subcommand = [words[1]] if words[1] in COMMANDS else []
        usage = cli(*subcommand, "--help").out
    else:
        run_shell(command)
        return
    assert usage and all(flag in usage for flag in re.findall(r"--[\w-]+", command)), command


def run_shell(block):
    for line in block.splitlines():
        program, *words = shlex.split(line, comments=True)
        if line.startswith(tuple(RUN_ELSEWHERE)):
            continue
        if program == "python":
            run_inline(line)
            continue
        assert program == "ils-tui", line
        if words[0] in COMMANDS:
            result = cli(*words)
            assert result.status == 0, (line, result.err)
            assert result.out or result.err or "-o" in words, line
            continue
        with Terminal(*words, "--time-limit", 0) as terminal:
            terminal.until(lambda: re.search("─ finish ─|Import ", terminal.screen))
            assert " is new. " not in terminal.screen, line


def run_python(block):
    if named := re.match(r"# (\w+\.py)\n", block):
        Path(named[1]).write_text(block)
    else:
        exec(block, {"__name__": "example"})


def load_entry_point(block):
    group, name, module = re.fullmatch(r'.*"(.+)"\]\n(\w+) = "(.+)"\n', block).groups()
    assert group == ENTRY_POINT_GROUP
    assert EntryPoint(name, module, group).load() is import_module(module)


def test_the_json_samples_have_just_the_keys_that_the_commands_print():
    Path("brief.py").write_text(
        "import ils_tui\n@ils_tui.rule('brief')\ndef brief(shop):\n    yield 0, 0, {'slack': 1}\n"
    )
    Path("planned.yaml").write_text("{general: 1, jobs: [1], plan: {M1: [J1]}}")
    commands = [
        "solve planned.yaml",
        "run mill-week --trace",
        "check mill-week --time-limit 0",
        "solve mill-week --time-limit 0 --objective completion",
        "run example-3.2 --at 1",
        "run example-3.2 --trace --plugin brief.py --rule brief",
    ]
    printed = "".join(cli(*line.split(), "--format", "json").out for line in commands)

    page = (ROOT / "docs" / "commands.md").read_text()
    samples = "".join(block for language, block, _ in EXAMPLE.findall(page) if language == "jsonc")
    keys = re.compile(r'"(\w+)":')
    assert set(keys.findall(samples)) == set(keys.findall(printed))
