"""Reading instance files as people write them, and the errors for their mistakes."""

import codecs
import json
import os
from fractions import Fraction
from random import Random

import pytest

import ils_tui
from ils_tui.io.source import decode
from ils_tui.io.yaml.reader import read_instance
from ils_tui.model.fields.versions import NEWEST_VERSION
from tests.support.reference import INSTANCES, bundled

FUTURE = NEWEST_VERSION + 1

CLEAN = """\
name: Café
general: 1
groups:
  - name: cotton
    speed: 1.5
    jobs:
      - name: Ne 30
        time: 1.5
      - {time: 10, family: dyed}
      - {time: 10, family: dyed, setup: 0.5}
setup:
  families:
    start: {dyed: 2}
"""


def read(data, encoding=None):
    return read_instance(
        decode(data if isinstance(data, bytes) else data.encode(), "f.yaml", encoding)
    )


AS_PEOPLE_SAVE_IT = {
    "byte-order mark": codecs.BOM_UTF8 + CLEAN.encode(),
    "UTF-16": CLEAN.encode("utf-16"),
    "UTF-16, big-endian": codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    "UTF-16 without a mark": CLEAN.encode("utf-16-le"),
    "UTF-32": CLEAN.encode("utf-32"),
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "letter case": CLEAN.replace("groups", "Groups")
    .replace("time", "TIME")
    .replace("start", "Start"),
    "quoted numbers": CLEAN.replace("1.5", '"1.5"').replace("10", "' 10 '"),
    "leading zero": CLEAN.replace("10", "010"),
    "decimal comma": CLEAN.replace("1.5", "1,5").replace("0.5", "0,5"),
    "other spellings": CLEAN.replace("1.5", "3/2").replace("10", "1e1").replace("0.5", ".5"),
    "non-breaking spaces": CLEAN.replace(" ", "\u00a0"),
    "document markers": f"%YAML 1.1\n---\n{CLEAN}...\n---\n",
    "anchors and merge keys": CLEAN.replace(
        "- {time: 10, family: dyed}", "- &d {time: 10, family: dyed}"
    )
    .replace("time: 10, family: dyed, setup", "<<: *d, setup")
    .replace("speed: 1.5", "speed: &s 1.5")
    .replace("time: 1.5", "time: *s"),
    "empty values": CLEAN + "  jobs:\nunit: ~\nalpha: null\nversion: 1\n",
}


@pytest.mark.parametrize("kind", AS_PEOPLE_SAVE_IT)
def test_the_same_result_as_from_a_clean_file(kind):
    clean = read(CLEAN).instance
    assert [job.time for job in clean.jobs] == [Fraction(3, 2), 10, 10]
    assert read(AS_PEOPLE_SAVE_IT[kind]) == (clean, [])


def test_windows_1252_is_read_with_a_notice_and_others_on_request():
    instance, (notice,) = read(CLEAN.encode("cp1252"))
    assert instance == read(CLEAN).instance
    assert notice.startswith("f.yaml:1:10: ") and "Windows-1252" in notice
    assert read(CLEAN.replace("Café", "棉").encode("shift_jis"), "shift_jis").instance.name == "棉"


@pytest.mark.parametrize(
    "name", ["no", "1e3", "Nº 3", "棉", "010", "1:30", "2024-01-02", "'null'", "1,5"]
)
def test_names_stay_text(name):
    text = f"groups:\n- jobs:\n  - name: {name}\n    time: 1\n"
    text += f"setup:\n  jobs:\n    start:\n      {name}: 4"
    instance = read(text).instance
    assert instance.job_names == (name.strip("'"),)
    assert ils_tui.run(instance).makespan == 5


def test_json_works_however_it_is_written():
    spec = {
        "name": "🧵 \\ud83e",
        "unit": None,
        "groups": [{"jobs": [1, 5, 2, 500]}, {"jobs": [1, 5]}],
    }
    for options in {}, {"separators": (",", ":")}, {"indent": "\t"}:
        instance, notices = read(json.dumps(spec, **options))
        assert (instance.name, instance.unit, notices) == (spec["name"], None, [])
        assert [job.time for job in instance.jobs] == [1, 5, 2, 500, 1, 5]


ONE_JOB = "groups:\n  - jobs:\n      - time: {}\n"
TWO_JOBS = "groups:\n  - jobs: [1, {name: Ne30, time: 2}]\n"
BOMB = "a: &a [x, x, x, x, x, x, x, x, x]\n" + "".join(
    f"{new}: &{new} [{', '.join([f'*{old}'] * 9)}]\n"
    for old, new in zip("abcdefghij", "bcdefghijk")
)
PRIMES = [n for n in range(2, 1500) if all(n % d for d in range(2, n))]

MISTAKES = [
    (ONE_JOB.format("1,500"), "3:15", "ambiguous", "1500 or 1.5"),
    ("groups: [{jobs: [{time: 1,500}]}]", "1:25", "ambiguous", "1500 or 1.5"),
    (ONE_JOB.format("1:30"), "3:15", "ambiguous", "90 or 1.5"),
    ("groups:\n  - jobs: [1,5, 2,5]", "2:12", "'1,5' is ambiguous", "1, 5"),
    ("groups:\n  - jobs: [7, 1,500]", "2:15", "'1,500' is ambiguous", "thousands"),
    (ONE_JOB.format("1 500"), "3:15", "thousands separator", "without it"),
    (ONE_JOB.format("5 h"), "3:15", "not a number", "'unit'"),
    (ONE_JOB.format("0"), "3:15", "time is zero", "positive"),
    (ONE_JOB.format("-2"), "3:15", "time is negative", "positive"),
    (ONE_JOB.format(".inf"), "3:15", "not a finite number", "finite"),
    (ONE_JOB.format("NaN"), "3:15", "not a finite number", "finite"),
    (ONE_JOB.format("1/0"), "3:15", "divides by zero", "finite"),
    (ONE_JOB.format("1e999999999"), "3:15", "limit is 60 digits", "unit"),
    (ONE_JOB.format("9" * 5000), "3:15", "limit is 60 digits", "unit"),
    (ONE_JOB.format("[1]"), "3:15", "single value", "write a number"),
    (ONE_JOB.format(""), "3:9", "no time", "time: 5"),
    ("groups:\n\t- jobs: [1]", "2:1", "tab", "spaces"),
    ("groups:\n  - speed: 2\n\tjobs: [1]", "3:1", "tab", "spaces"),
    ("groups:\n  - jobs: [1]\n    jobs: [2]", "3:5", "'jobs' is repeated", "only one"),
    ("groups:\n  - jobs: [1]\n    Jobs: [2]", "3:5", "repeated", "only one"),
    ("groups:\n  - sped: 2", "2:5", "unknown key 'sped'", "did you mean 'speed'?"),
    ("groups: [{jobs: [{time:5}]}]", "1:19", "unknown key", "space after the colon"),
    ("groups:\n  - speed: 0", "2:12", "speed is zero", "positive"),
    (TWO_JOBS + "setup:\n  jobs: {J1.1: {Ne3O: 1}}", "4:17", "unknown job 'Ne3O'", "'Ne30'?"),
    (TWO_JOBS + "setup:\n  jobs: {J1.2: {J1.1: 1}}", "4:10", "unknown job 'J1.2'", ""),
    (TWO_JOBS + "setup:\n  jobs: {J1.1: {start: 1}}", "4:17", "'start'", "row"),
    (TWO_JOBS + "setup:\n  constant: -1", "4:13", "negative", "0 or"),
    (TWO_JOBS + "setup:\n  matrix: [[0, 1], [0, 1]]", "4:11", "2 rows, but 2 jobs need 3", "start"),
    (TWO_JOBS + "setup:\n  matrix: [[0, 1], [0], [1, 0]]", "4:20", "1 entries", "column"),
    (TWO_JOBS + "setup:\n  matrix: [[0, 1], [0, x], [1, 0]]", "4:24", "not a number", ""),
    (TWO_JOBS + "setup:\n  factor: 1\n  matrix: []", "4:3", "beside 'matrix'", "remove"),
    (
        "groups: [{jobs: [{time: 1, setup: 1}]}]\nsetup: {matrix: [[0], [0]]}",
        "2:9",
        "own 'setup'",
        "",
    ),
    ("groups: [{jobs: [1, {name: J1.1, time: 2}]}]", "1:28", "default name", "its own"),
    ("groups: [{name: a}, {name: a}]", "1:28", "used twice", "its own"),
    ("general: [M1]\ngroups: [{jobs: [1]}]", "1:11", "default name", "its own"),
    ("groups: [{jobs: [{name: start, time: 2}]}]", "1:25", "reserved", "another"),
    ("general: 1.5\ngroups: [{jobs: [1]}]", "1:10", "whole number", "count"),
    (f"version: {FUTURE}\nplants: []", "1:10", f"format version {FUTURE}", "upgrade"),
    ("", "1:1", "empty", "groups"),
    ("# only a comment\n", "1:1", "empty", "groups"),
    ("name: x", "1:1", "no groups", "add one"),
    ("job,time\na,1", "1:1", "not an instance", "import"),
    (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "1:1", "binary", "text"),
    ("name: ééé ".encode() + b"\xff", "1:11", "not valid in the encoding utf-8", "--encoding"),
    (b"PK\x03\x04\x14", "1:1", "spreadsheet", "ils-tui import"),
    ("name: a\x1bb\ngroups: []", "1:8", "U+001B", "delete"),
    ("groups:\n  - jobs: [1, 2\nname: x", "3:5", "'[' on line 2 is not closed", "]"),
    ('name: "mill\ngroups: []', "1:7", "never closed", "quote"),
    (TWO_JOBS + "---\n" + TWO_JOBS, "3:1", "second YAML document", "one instance"),
    ("groups: !!python/object:os.system x", "1:9", "tag", ""),
    ("groups: &a [*a]", "1:13", "alias *a", "define"),
    ("general: 10000\ngroups: [{jobs: [1]}]", "1:10", "10,000 processors", "fewer"),
    ("groups: " + "[" * 100_000, "1:", "nested deeper", ""),
    ("groups: " + "[" * 30 + "]" * 30, "1:28", "nested deeper", ""),
    (BOMB, "8:12", "aliases expand", "smaller"),
    (
        f"groups: [{{jobs: &j {[1] * 1001}}}" + ", {jobs: *j}" * 999 + "]",
        "1:",
        "1,000,000 jobs",
        "split",
    ),
    (f"groups: [{{jobs: {[f'1/{p}' for p in PRIMES]}}}]", "1:9", "common denominator", "decimals"),
]


@pytest.mark.parametrize(
    ("text", "place", "cause", "remedy"), MISTAKES, ids=[cause for _, _, cause, _ in MISTAKES]
)
def test_an_error_names_the_place_the_cause_and_the_remedy(text, place, cause, remedy):
    with pytest.raises(ils_tui.InputError) as caught:
        read(text)
    error = caught.value
    assert str(error).startswith(f"f.yaml:{place}"), str(error)
    assert cause in error.problem and remedy in error.remedy, str(error)
    assert str(error).endswith(f": {error.problem}; {error.remedy}")


def test_a_folder_a_missing_file_and_a_huge_file(tmp_path):
    huge = tmp_path / "huge.yaml"
    huge.touch()
    os.truncate(huge, 2**30)
    for path, cause in (
        (tmp_path, "folder"),
        (tmp_path / "no.yaml", "no such file"),
        (huge, "128 MiB"),
    ):
        with pytest.raises(ils_tui.InputError, match=cause):
            ils_tui.load(path)


@pytest.mark.slow
def test_a_list_of_too_many_jobs_is_refused_before_its_end():
    with pytest.raises(ils_tui.InputError, match="1,000,000 jobs"):
        read("groups: [{jobs: [" + "1, " * 1_000_100 + "'never closed")


def test_an_unused_family_gets_a_notice_only_if_it_looks_misspelt():
    text = "groups: [{name: cotton, jobs: [1]}]\nsetup:\n  families:\n    start: {%s: 1}"
    assert read(text % "silk").notices == []
    with pytest.warns(
        ils_tui.InputNotice, match="4:13: no job has the family 'coton'; did you mean 'cotton'"
    ):
        ils_tui.loads(text % "coton")


def test_a_jobs_family_that_just_misses_the_table_gets_a_notice():
    text = "groups: [{jobs: [{time: 1, family: %s}, {time: 1, family: %s}]}]\n"
    text += "setup: {families: {start: {%s: 1}}}"
    (notice,) = read(text % ("dyed", "Dyed", "dyed")).notices
    assert "the family 'Dyed' is not in this table; is it 'dyed'?" in notice
    assert read(text % ("shade 1", "shade 2", "shade 1")).notices == []


def test_the_diagonal_of_a_matrix_is_ignored():
    instance = read(TWO_JOBS + "setup:\n  matrix: [[0, 1], ['-', 3], [1, -1]]").instance
    assert ils_tui.check(instance).least_alpha == Fraction(3, 2)


def test_no_damage_to_a_file_gives_anything_but_a_result_or_an_input_error():
    random = Random(1)
    text = (INSTANCES / "setup-layers.yaml").read_text()
    refused = 0
    pieces = [*"[]{}:,-&*!|>'\"#%?\t\n 0", "<<: ", "null", "\\", "é", "*a", "&a ", ""]
    for _ in range(1500):
        at = random.randrange(len(text))
        try:
            ils_tui.run(
                read(text[:at] + random.choice(pieces) + text[at + random.randint(0, 6) :]).instance
            )
        except ils_tui.InputError as error:
            assert error.line is not None
            refused += 1
    assert 0 < refused < 1500


@pytest.mark.filterwarnings("error")
def test_the_bundled_instances_load_without_notices():
    assert sum(bundled(path.stem).job_count for path in INSTANCES.glob("*.yaml")) > 70
