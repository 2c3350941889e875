"""The keys of format version 3 in files: `quantity`, `done`, `info` and `import`."""

import pickle
from fractions import Fraction
from pathlib import Path

import pytest

import ils_tui
from ils_tui.io.document import Document
from ils_tui.io.yaml.fast_lists import mark_fragments
from ils_tui.util.errors import InputError
from tests.support.reference import ROOT

PINNED = ROOT / "tests/data/format-3.yaml"
ODD_TEXTS = ["no", "null", "~", "007", "a: b", "x, y", "#1", "=1+1", "<<", "two\nlines", "棉", "%"]


def saved(text, *edits):
    path = Path("plant.yaml")
    path.write_text(text)
    document = Document.open(path)
    for edit in edits:
        document.apply(edit)
    document.write(path, document.history.draft)
    return path.read_text()


def test_the_pinned_file_means_what_it_did():
    instance = ils_tui.load(PINNED)
    assert [job.time for job in instance.jobs] == [12, 9, 4]
    assert [job.quantity for job in instance.jobs] == [12, None, 500]
    assert [instance.duration(job, 1) for job in range(3)] == [4.5, 1.5, Fraction(21, 4)]
    assert list(instance.jobs[0].info.items()) == [("customer", "North"), ("lot", "007")]
    assert instance.info_keys == ("customer", "lot", "name")
    assert instance.import_settings == {
        "sheet": "Orders",
        "separator": " ",
        "keep": ("Customer", "Lot"),
        "columns": {"Qty": "quantity"},
    }
    copies = [pickle.loads(pickle.dumps(instance)), ils_tui.loads(ils_tui.dumps(instance))]
    assert {instance, *copies} == {instance}


def test_an_edit_changes_only_its_own_value():
    text = PINNED.read_text()
    edit = ["set_jobs", [(0, "info.customer", "South"), (0, "quantity", "15"), (2, "name", "D")]]
    expected = text.replace("North", "South").replace("quantity: 12", "quantity: 15")
    assert saved(text, edit) == expected.replace("name: C", "name: D")


@pytest.mark.parametrize(
    ("add", "remove"),
    [
        (["set_jobs", [(0, "quantity", "3")]], ["set_jobs", [(0, "quantity", "")]]),
        (["set_jobs", [(0, "done", "5%")]], ["set_jobs", [(0, "done", "")]]),
        (["set_jobs", [(0, "info.a", "b")]], ["set_jobs", [(0, "info.a", "")]]),
        (["set_import", {"sheet": "Orders"}], ["set_import", None]),
    ],
)
def test_the_version_rises_and_falls_with_the_key(add, remove):
    text = "version: 1\ngroups: [{jobs: [{name: A, time: 4}]}]  # one\n"
    raised = saved(text, add)
    assert raised.startswith("version: 3\n")
    assert saved(raised, remove) == text


@pytest.mark.parametrize("name", ["plant.yaml", "plant.json"])
def test_any_text_comes_back_as_it_was(name):
    info = {text: text for text in ODD_TEXTS}
    spaced = [*ODD_TEXTS, "", " ", "\t", " a "]
    settings = {"list": tuple(spaced), "mapping": dict(zip("abcdefghijklmnop", spaced)), **info}
    data = {"general": 1, "jobs": [{"time": 1, "info": info}], "import": settings}
    document = Document.unsaved(ils_tui.dumps(ils_tui.from_dict(data)))
    document.write(Path(name), document.history.draft)
    instance = ils_tui.load(name)
    assert list(instance.jobs[0].info.items()) == list(info.items())
    assert instance.import_settings == settings


def test_text_that_a_comma_splits_gets_a_notice_and_an_empty_value_none():
    text = "general: 1\njobs: [{time: 1, info: {lot: , bin: ~, customer: Smith, Jones}}]"
    with pytest.warns(UserWarning, match="2:57: .*'Jones' was read as a key") as notices:
        assert ils_tui.loads(text).jobs[0].info == {"customer": "Smith"}
    assert len(notices) == 1


def test_a_long_list_is_read_alike_by_the_fast_path():
    rows = [
        f"- {{name: A{n}, quantity: {n % 3 + 2}, done: {n}%, info: {{lot: L {n}, due: soon}}}}\n"
        for n in range(40)
    ]
    text = "general: 1\njobs:\n" + "".join(rows)
    _, fragments = mark_fragments(text)
    assert [fragment.kind for fragment in fragments.values()] == ["flow_items"]
    one_by_one = [ils_tui.loads(f"general: 1\njobs:\n{row[:-1]}  # slow").jobs[0] for row in rows]
    jobs = ils_tui.loads(text).jobs
    assert list(jobs) == one_by_one
    assert list(map(hash, jobs)) == list(map(hash, one_by_one))


@pytest.mark.parametrize("before", ["1", "{time: 1, quantity: 4}"])
@pytest.mark.parametrize(
    ("job", "at", "problem"),
    [
        ("{name: A}", "{name", "this job has no time"),
        ("{quantity: 0}", "0", "the quantity is zero"),
        ("{time: 1, done: 3}", "3", "has no quantity"),
        ("{quantity: 4, done: 4.0}", "4.0", "leaves nothing to do"),
        ("{time: 1, done: 100%}", "100%", "leaves nothing to do"),
        ("{time: 1, done: -5%}", "-5%", "is negative"),
        ("{time: 1, done: half}", "half", "is not a number"),
        ("{time: 1, info: North}", "North", "must be a mapping"),
        ("{time: 1, info: {a: [b]}}", "[b]", "must be a single value"),
        ("{time: 1, info: {a: b, ' a': c}}", "' a'", "is repeated"),
        ("{time: 1, info: {' ': c}}", "' '", "the key is empty"),
        ("{time: 1, rate: 2}", "rate", "unknown key"),
    ],
)
def test_a_mistake_in_a_job_names_its_place(before, job, at, problem):
    with pytest.raises(InputError, match=f":4:{3 + job.index(at)}: .*{problem}"):
        ils_tui.loads(f"general: 1\njobs:\n- {before}\n- {job}\n")


@pytest.mark.parametrize(
    ("value", "at", "problem"),
    [
        ("[a]", "[a]", "must be a mapping"),
        ("{a: [b, [~]]}", "~", "entry is empty"),
        ("{a: {b: {' ': d}}}", "' '", "key is empty"),
    ],
)
def test_a_mistake_under_import_names_its_place(value, at, problem):
    with pytest.raises(InputError, match=f":2:{9 + value.index(at)}: .*{problem}"):
        ils_tui.loads(f"general: 1\nimport: {value}\n")
