"""Reading the benchmark files of Vallada and Ruiz."""

import json
import shutil
from random import Random

import pytest

import ils_tui
from ils_tui.io.document import Document
from ils_tui.io.source import Source
from ils_tui.io.vallada_ruiz import read_any_format
from tests.support.commands import cli
from tests.support.pilot import using
from tests.support.reference import ROOT

PATH = ROOT / "tests/data/vallada-ruiz.txt"
TEXT = PATH.read_text()
MEANT = ils_tui.loads("""
name: vallada-ruiz
general: [M0, M1]
jobs: [{time: {M0: 4, M1: 9}}, {time: {M0: 6, M1: 2}}, {time: {M0: 5, M1: 7}}]
setup:
  processors:
    M0: {matrix: [[0, 0, 0], [0, 3, 1], [8, 0, 2], [6, 10, 0]]}
    M1: {matrix: [[0, 0, 0], [0, 11, 12], [13, 0, 14], [15, 16, 0]]}
""")


def read(text):
    return read_any_format(Source(text, "vallada-ruiz.txt")).instance


def test_import_recognises_the_file_by_its_content(tmp_path):
    assert ils_tui.loads(cli("import", PATH).out) == MEANT
    shutil.copy(PATH, tmp_path / "jobs.csv")
    result = cli("import", "jobs.csv", "--name", "no: 1", "--unit", "min", "-o", "out.json")
    assert "3 jobs, 2 processors" in result.err
    written = json.loads((tmp_path / "out.json").read_text())
    assert (written["version"], written["name"], written["unit"]) == (2, "no: 1", "min")
    assert ils_tui.load(tmp_path / "out.json").general == MEANT.general


def test_the_commands_take_it_as_it_is():
    run = cli("run", PATH, "--format", "json").json
    # M1 is free first, at 2, and pays 14 to go from the second job to the third.
    assert (run["makespan"], [p["jobs"] for p in run["processors"]]) == (
        "23",
        [["J1"], ["J2", "J3"]],
    )
    checked = cli("check", PATH, PATH, "--format", "json", "--time-limit", 0).out.splitlines()
    assert [json.loads(line)["makespan"] for line in checked] == ["23", "23"]


@pytest.mark.parametrize(
    "text",
    [
        TEXT.replace("\n", "\r\n"),
        TEXT.replace("\n", "\r"),
        "\n" + TEXT.replace("\t", "  ").replace("\n", " \n\n").lower(),
        TEXT.replace("3  2  1", "3 2").rstrip(),
        TEXT.replace("0\t4\t1\t9", "1\t9\t0\t04"),
    ],
)
def test_spacing_case_and_the_order_of_pairs_do_not_matter(text):
    assert read(text) == MEANT


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("3  2  1", "4 2 1", "6:1: the row of times for job 4 is missing before 'SSD'"),
        ("3  2  1", "2 2 1", "5:2: 'SSD' should follow the times of 2 jobs"),
        ("3  2  1", "3 3 1", "3:2: the row of times for job 1 has 4 numbers, not 6"),
        ("3  2  1", "0 2 1", "1:1: the first line must give"),
        ("3  2  1", "4000 2 1", "1:1: this is beyond the limit"),
        ("1\n2\n", "1\n", "2:2: the second line should hold one value"),
        ("1\t9", "2\t9", "3:6: processor 2 does not exist"),
        ("1\t9", "0\t9", "3:6: processor 0 is named twice"),
        ("1\t9", "1\t0", "3:8: the time is zero"),
        ("\t14", "\t-1", "13:6: '-1' is not a whole number"),
        ("8\t0\t2\n", "", "10:1: row 3 of the setups on M0 is missing before 'M1'"),
        ("M1", "M2", "11:1: 'M1' should follow the 3 rows of M0, but this is 'M2'"),
        ("16\t0\n", "16\t0\nM2\n", "15:1: there is more text after the 3 rows of M1"),
    ],
)
def test_an_error_names_the_place_and_the_cause(old, new, message):
    assert TEXT.count(old) == 1
    with pytest.raises(ils_tui.InputError, match=message):
        read(TEXT.replace(old, new))


def test_a_file_cut_anywhere_after_its_heading_is_refused():
    for length in range(TEXT.index("\t"), len(TEXT.rstrip())):
        with pytest.raises(ils_tui.InputError, match=r"cut short|should follow"):
            read(TEXT[:length])


def test_no_damage_gives_anything_but_a_result_or_an_input_error():
    random = Random(1)
    refused = 0
    for _ in range(500):
        at = random.randrange(len(TEXT))
        piece = random.choice([*"07 \n\x0c\x85²-,M", ""])
        try:
            assert read(TEXT[:at] + piece + TEXT[at + random.randint(0, 3) :]).job_count == 3
        except ils_tui.InputError as error:
            assert error.line is not None
            refused += 1
    assert 0 < refused < 500


@pytest.mark.parametrize(
    "flag",
    [
        *("--column=time=1", "--speed=a=2", "--general=0", "--changeovers=a.csv"),
        *("--delimiter=tab", "--decimal=point"),
    ],
)
def test_the_flags_for_tables_are_refused(flag):
    result = cli("import", PATH, flag)
    assert (result.status, result.out) == (2, "")
    assert f"{flag.partition('=')[0]} is for a table" in result.err


def test_a_table_of_bare_numbers_is_still_a_table(tmp_path):
    (tmp_path / "jobs.tsv").write_text("1\t5\n2\t7\n0\t9\n")
    imported = ils_tui.loads(cli("import", "jobs.tsv", "--column", "time=2").out)
    assert [job.time for job in imported.jobs] == [7, 9]


def test_it_opens_as_a_document_without_a_file():
    document = Document.open(PATH)
    assert (document.instance, document.path, document.needs_new_path) == (MEANT, None, True)


async def test_the_app_imports_it_and_saves_a_copy(tmp_path):
    shutil.copy(PATH, tmp_path / "I_3_2.txt")
    (tmp_path / "I_3_notes.txt").write_text("3 jobs")
    async with using("I_3_2.txt") as user:
        await user.sees("Makespan", "Imported 3 jobs")
        await user.press("ctrl+s", "ctrl+u", *"copy.yaml", "enter")
        await user.sees("Saved copy.yaml")
        await user.press("o", *"I_3")
        await user.sees("benchmark to import")
        assert "notes" not in user.screen
        await user.press("enter")
        await user.until(lambda: user.app.workspace.document.path is None)
    assert (tmp_path / "I_3_2.txt").read_text() == TEXT
    assert ils_tui.load(tmp_path / "copy.yaml").jobs == MEANT.jobs
