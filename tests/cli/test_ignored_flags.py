"""No flag is ignored in silence."""

from pathlib import Path

import pytest

from tests.support.commands import cli
from tests.support.tables import workbook


def test_two_rules_are_refused_with_a_pointer_to_diff():
    result = cli("run", "example-3.2", "--rule", "ils", "--rule", "ls")
    assert result.status == 2 and "takes one value" in result.err and "ils-tui diff" in result.err


@pytest.mark.parametrize(
    "command, first, last",
    [
        ("run example-3.2", "--format json", "--format=csv"),
        ("generate", "--jobs 3", "--jobs 4"),
        ("generate", "--seed 0", "--seed 1"),
    ],
)
def test_of_two_values_for_another_flag_the_last_wins_with_a_notice(command, first, last):
    result = cli(*f"{command} {first} {last}".split())
    assert (result.status, result.out) == (0, cli(*f"{command} {last}".split()).out)
    assert f"{first.split()[0]} takes one value" in result.err and "the last is used" in result.err


def test_the_same_value_may_be_given_twice():
    once = cli("run", "example-3.2", "--rule", "ls")
    assert cli("run", "example-3.2", "--rule", "ls", "--rule", "ls") == once


@pytest.mark.parametrize(
    "line, flag",
    [
        ("run example-3.2 --trace --format svg", "--trace"),
        ("run example-3.2 --trace -o a.xlsx", "--trace"),
        ("run example-3.2 --ascii --format csv", "--ascii"),
        ("run example-3.2 --plugin empty.py", "--plugin"),
        ("schema --plugin empty.py", "--plugin"),
        ("solve graham-worst-case --iterations 1 --workers 2 --time-limit 0", "--workers"),
        ("generate --setup none --alpha 2", "--alpha"),
        ("generate --setup pairs --families 2", "--families"),
        ("generate --general 0 --general-speeds 2", "--general-speeds"),
        ("study --runs 1 --jobs 4 --workers 1 --setup none --alpha 3", "--alpha"),
        ("hunt --iterations 1 --no-shrink --encoding latin-1", "--encoding"),
        ("advance planned.yaml 1 --yes -o a.yaml", "--yes"),
        ("import book.xlsx --delimiter tab", "--delimiter"),
        ("import book.xlsx --encoding latin-1", "--encoding"),
        ("import book.xlsx --column time=1 --column time=2", "--column time=1"),
    ],
)
def test_a_flag_without_effect_gets_a_notice(line, flag):
    Path("empty.py").write_text("import ils_tui\nils_tui.rule('idle')(lambda shop: iter(()))")
    Path("planned.yaml").write_text("groups: [{jobs: [1, 2]}]\nplan: {M1: [J1.1, J1.2]}")
    workbook(Orders=[["Order", "Time"], ["A", 90]])
    result = cli(*line.split())
    assert result.status == 0 and f"{flag} has no effect" in result.err, result.err


def test_the_command_in_a_generated_file_gets_no_notice():
    text = cli("generate", "--setup", "none", "--general", 0).out
    command = text[text.index("generate") :].splitlines()[0]
    assert cli(*command.split()) == (0, text, "")


@pytest.mark.parametrize("form", ["text", "json", "svg", "markdown", "latex"])
def test_ascii_works_where_a_format_has_escapes(form):
    Path("a.yaml").write_text("name: Größe\ngroups: [{jobs: [1]}]", encoding="utf-8")
    result = cli("run", "a.yaml", "--at", 1, "--ascii", "--format", form)
    assert result.out and result.out.isascii() and not result.err
