"""Nothing is made, or written, that the reader would refuse."""

from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

import ils_tui
from ils_tui.editing import file_limits
from ils_tui.editing.history import History
from ils_tui.experiments.generator.instances import generate
from ils_tui.experiments.generator.shape import SETUP_FORMS, NumberRange, Shape
from ils_tui.io.document import Document
from ils_tui.io.source import Source
from ils_tui.io.storage.recovery import find_abandoned
from ils_tui.io.yaml.writer import render
from ils_tui.util.errors import BadValue
from tests.support.commands import cli

LONG = "1." + "3" * 39
FINE = [f"1/{10**55 + n}" for n in (1, 3, 7, 9, 13, 19, 21, 27, 31, 33, 37)]
TOO_FINE = ["set_jobs", [(job, "time", time) for job, time in enumerate(FINE)]]
LONG_FAMILY = f"groups: [{{name: {'棉' * 1000}, jobs: {[1] * 50_000}}}]\n"
LONG_FAMILY += "setup: {families: {a: {b: 1}}}"


def plant(times, setup="{}"):
    return f"groups: [{{jobs: {list(times)}}}]\nsetup: {setup}\n"


def many_decimals():
    random = Random(1)
    return plant((random.uniform(1, 9) for _ in range(2000)), f"{{factor: {1 / 3}}}")


@pytest.mark.parametrize(
    ("text", "edit", "words"),
    [
        (many_decimals(), ["convert_to_matrix"], "128 MiB"),
        (plant([LONG, 1], f"{{factor: {LONG}}}"), ["convert_to_matrix"], "60 digits"),
        (plant([1] * 11), TOO_FINE, "common denominator"),
        (plant(FINE[:9]), ["set_setting", "factor", FINE[0]], "common denominator"),
        (LONG_FAMILY, ["duplicate_group", 0], "128 MiB"),  # each copy would spell the family out
        (plant([1]), ["add_family", "Start"], "for 'start'"),
        (plant([1]), ["set_setting", "name", "caf\udce9"], "not text"),
        (plant([1]), ["set_setting", "name", "x" * 1001], "1,000 characters"),
    ],
    ids=range(8),
)
def test_an_edit_beyond_a_limit_is_refused(text, edit, words):
    history = History(ils_tui.loads(text))
    before = history.draft
    with pytest.raises(BadValue, match=words):
        history.apply(edit, within_limits=True)
    assert history.draft is before


def test_a_matrix_cannot_grow_beyond_the_limit_on_values(monkeypatch):
    history = History(ils_tui.loads(plant([1] * 9, f"{{matrix: {[[0] * 9] * 10}}}")))
    monkeypatch.setattr(file_limits, "MAX_VALUES", 135)
    assert history.apply(["add_jobs", 0, 0], within_limits=True)
    with pytest.raises(BadValue, match="135 values"):
        history.apply(["add_jobs", 0, 0], within_limits=True)


def test_a_recovered_edit_beyond_a_limit_opens_is_not_saved_and_can_be_undone(tmp_path):
    path = tmp_path / "plant.yaml"
    path.write_text(text := plant([1] * 11))
    document = Document.open(path)
    document.apply(["set_setting", "name", "kept"])
    document._journal.append(["edit", TOO_FINE])
    document._journal.release()
    document = Document.recover(find_abandoned(path))
    assert document.instance.jobs[0].time == Fraction(FINE[0])
    with pytest.raises(BadValue, match="common denominator"):
        document.write(path, document.history.draft)
    assert path.read_text() == text
    assert document.history.apply(["delete_job", 0], within_limits=True)
    assert document.undo() and document.undo()
    document.write(path, document.history.draft)
    assert ils_tui.load(path).name == "kept"


def test_a_huge_matrix_is_refused_before_any_of_it_is_written(monkeypatch):
    opened = ils_tui.loads(text := many_decimals())
    row = tuple(job.time * opened.setups.factor for job in opened.jobs)
    draft = History(opened).draft.with_setups(opened.setups._make((0, 0, {}, {}, (row,) * 2001)))
    monkeypatch.setattr(render, "build_content", pytest.fail)
    with pytest.raises(BadValue, match="128 MiB"):
        render.render(Source(text), opened, draft)
    with pytest.raises(BadValue, match="128 MiB"):
        render.instance_text(draft.instance)


def test_the_writer_has_the_last_word(monkeypatch):
    opened = ils_tui.loads(text := plant([1]))
    with pytest.raises(BadValue, match="60 digits"):
        render.instance_text(replace(opened, alpha=Fraction(10**60)))
    history = History(opened)
    history.apply(["set_setting", "name", "x" * 100])
    monkeypatch.setattr(render, "MAX_FILE_BYTES", 100)
    with pytest.raises(BadValue, match="MiB"):
        render.render(Source(text), opened, history.draft)


@pytest.mark.parametrize("form", SETUP_FORMS)
def test_the_estimate_is_near_the_size_of_the_file(form):
    shape = Shape(
        NumberRange.parse("150"), times=NumberRange.parse(f"{LONG}:9"), setup=form, families=40
    )
    instance = generate(shape, Random(1))
    parts = (
        file_limits.estimate_jobs_size(instance, 64),
        file_limits.estimate_setups_size(instance, 8192),
    )
    assert 0.8 < file_limits.total_size(parts).size / len(render.instance_text(instance)) < 1.1


@pytest.mark.parametrize(
    ("options", "words"),
    [
        (f"--jobs 2000 --setup matrix --times {LONG}:1.9", "128 MiB"),
        (f"--jobs 2000 --setup own --times {LONG}:1.9 --alpha 0.{'7' * 40}", "60 digits"),
        (f"--jobs 5 --times {FINE[1]}:{FINE[0]}", "60 digits"),
    ],
)
def test_generate_refuses_what_would_not_open(tmp_path, options, words):
    result = cli("generate", *options.split(), "-o", "new.yaml")
    assert result.status == 2 and words in result.err
    assert not (tmp_path / "new.yaml").exists()


def test_a_hunt_keeps_to_instances_that_a_file_can_hold(tmp_path):
    options = f"--times {LONG}:9 --alpha 0:{LONG} --jobs 2:4 --iterations 300 --no-shrink"
    result = cli("hunt", "--bound", "guarantee", *options.split(), "-o", "found.yaml")
    assert result.status == 0, result.err
    assert ils_tui.load(tmp_path / "found.yaml").job_count >= 2


@pytest.mark.parametrize(
    ("jobs", "changeovers", "words"),
    [
        ("time\n" + "\n".join(FINE), "from,to,time\na,b,1", "jobs.csv: the times and setups"),
        ("time\n1", f"from,to,time\na,{'b' * 1001},1", "setups.csv:2:"),
        ('sep="\ntime\n1', "from,to,time\na,b,1", "jobs.csv:1:5: a quote cannot part"),
    ],
    ids=["denominator", "name", "separator"],
)
def test_import_names_the_table_at_fault(tmp_path, jobs, changeovers, words):
    (tmp_path / "jobs.csv").write_text(jobs)
    (tmp_path / "setups.csv").write_text(changeovers)
    result = cli("import", "jobs.csv", "--changeovers", "setups.csv")
    assert (result.status, result.out) == (2, "") and words in result.err
