"""Handouts in Markdown and LaTeX, read back as a student or a printer would."""

import json
import shutil
import subprocess
import unicodedata
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest
from markdown_it import MarkdownIt

import ils_tui
from ils_tui.dispatch.rule_run import RuleRun
from ils_tui.report.latex_text import latex_text, printed_length
from ils_tui.report.run_excerpt import RunExcerpt
from ils_tui.report.trace_export import exercise_files
from tests.support.commands import cli
from tests.support.reference import instance_of, random_spec

NAMES = [r"a|b\|c", "*x* _y_ `z`", "<b>&amp;", r"\input{x}%#$^~", "[l](u)", "Größe 中", "W" * 60]


def tables_of(markdown):
    """Returns each table as rows of plain text. Any markup in the document fails the test."""
    tables = []
    cells = None
    for token in MarkdownIt().enable(["table", "strikethrough"]).parse(markdown):
        if token.type == "table_open":
            tables.append([])
        elif token.type == "tr_open":
            cells = []
        elif token.type == "tr_close":
            tables[-1].append(cells)
            cells = None
        elif token.type == "inline":
            assert {child.type for child in token.children} <= {"text"}
            if cells is not None:
                cells.append("".join(child.content for child in token.children))
    return [[dict(zip(header, row)) for row in rows] for header, *rows in tables]


def exercise_of(instance, rule="ils"):
    run = RunExcerpt.of(RuleRun(ils_tui.run(instance, rule)))
    return [tables_of(data.decode()) for _, data in exercise_files(run, "markdown", Path("a.md"))]


def setup_on_sheet(setup_tables, before, job):
    """Looks up a setup as the sheet says to. `before` is None for a processor's first job."""
    before_name = before["Job"] if before else "start"
    rows = [row for table in setup_tables for row in table]
    for row in rows:
        if (row.get("Exception"), row.get("Directly after")) == (job["Job"], before_name):
            return row["Setup"]
    if "Setup" in job:
        return job["Setup"]

    def label(job):
        return f"family {job['Family']}" if "Family" in job else job["Job"]

    (row,) = [row for row in rows if row.get("After") == (label(before) if before else "start")]
    return row[label(job)]


def solve_from_sheet(tables):
    """Yields the processor, the job and the end of each assignment of ils."""
    processors, waiting, *setup_tables, _ = tables
    finish = {processor["Processor"]: Fraction(0) for processor in processors}
    last = {}

    def candidates(processor):
        runs = processor["Runs"]
        return [j for j in waiting if runs in ("general-purpose", f"only group {j['Group']}")]

    while waiting:
        processor = min(filter(candidates, processors), key=lambda p: finish[p["Processor"]])
        job = min(candidates(processor), key=lambda job: int(job["Index"]))
        name = processor["Processor"]
        finish[name] += Fraction(setup_on_sheet(setup_tables, last.get(name), job))
        finish[name] += Fraction(job["Time"]) / Fraction(processor["Speed"])
        last[name] = job
        waiting.remove(job)
        yield name, job["Job"], finish[name]


def test_an_exercise_can_be_solved_from_the_sheet_alone():
    random = Random(2)
    instances = [instance_of(random_spec(random, jobs=(1, 12))) for _ in range(40)]
    for instance in [ils_tui.load("example-3.2"), ils_tui.load("spinning-mill"), *instances]:
        sheet, (key,) = exercise_of(instance)
        answers = [(row["Processor"], row["Job"], Fraction(row["End"])) for row in key]
        assert list(solve_from_sheet(sheet)) == answers


def test_the_sheet_gives_away_only_the_first_row():
    assert cli("run", "example-3.2", "--exercise", "-o", "sheet.md").status == 0
    sheet = Path("sheet.md").read_text()
    first, *others = tables_of(sheet)[-1]
    (key,) = tables_of(Path("sheet-key.md").read_text())
    assert first == key[0] and key[-1]["MT"] == "(92/3, 18, 18, 20, 20)"
    assert ["".join(row.values()) for row in others] == [str(n) for n in range(2, 22)]
    assert "92/3" not in sheet


def test_a_sheet_states_the_setups_of_each_processor():
    text = """
    general: [{name: A, last: x}, {name: B}]
    jobs: [{time: 1, family: x}, {time: 1, family: x}, {time: 1, family: y}]
    setup: {families: {start: {x: 5, y: 6}, x: {y: 2}, y: {x: 3}}}
    """
    (_, _, on_a, on_b, _), _ = exercise_of(ils_tui.loads(text))
    assert on_a[0] == {"After (on A)": "start", "family x": "0", "family y": "2"}
    assert on_b[0] == {"After (on B)": "start", "family x": "5", "family y": "6"}


def test_a_sheet_states_what_a_plant_adds():
    text = """
    general: [{name: A, free: 2}, {name: B, first: [z]}]
    jobs: [{name: x, time: {A: 3, B: 4}, release: 5}, {name: y, time: 1, only: [B], due: 9},
           {name: z, time: 2}]
    """
    (processors, jobs, blank), _ = exercise_of(ils_tui.loads(text), "edd")
    assert (processors[0]["Closed until"], processors[1]["First jobs"]) == ("2", "z")
    assert (jobs[0]["Time"], jobs[0]["Release"]) == ("3 on A, 4 on B", "5")
    assert (jobs[1]["Only on"], jobs[1]["Due"]) == ("B", "9")
    assert "Begin" in blank[0] and "MT" not in blank[0]


@pytest.mark.parametrize(
    "flags, message",
    [
        ("--jobs 101", "up to 100 jobs"),
        ("--jobs 40 --setup matrix", "the limit is 1,000"),
        ("--shifts 1", "closed time"),
    ],
)
def test_an_exercise_that_cannot_be_stated_is_refused(flags, message):
    cli("generate", *flags.split(), "-o", "a.yaml")
    result = cli("run", "a.yaml", "--exercise", "-o", "sheet.md")
    assert result.status == 2 and message in result.err and not list(Path().glob("*.md"))


def write_awkward_instance():
    jobs = [{"name": name, "time": 1} for name in NAMES]
    spec = {"name": "# *1* $", "groups": [{"name": "_g_", "jobs": jobs + [1] * 60}], "general": 12}
    Path("a.json").write_text(json.dumps(spec))


def test_names_stay_text_in_markdown():
    write_awkward_instance()
    (table,) = tables_of(cli("run", "a.json", "--format", "markdown").out)
    assert [row["Job"] for row in table[: len(NAMES)]] == NAMES


def test_latex_spells_out_what_it_would_obey_or_lacks():
    assert latex_text(r"\x{a_1}%") == r"\textbackslash{}x\{a\_1\}\%"
    assert latex_text("é中--") == r"\'{e}(U+4E2D)-\kern0pt-"


@pytest.mark.slow
@pytest.mark.skipif(not shutil.which("pdflatex"), reason="pdflatex is not installed")
def test_latex_compiles_and_fits_the_page():
    write_awkward_instance()
    cli("generate", "--jobs", 28, "--setup", "matrix", "--general", 9, "-o", "matrix.yaml")
    for number, file in enumerate(["a.json", "matrix.yaml", "example-3.2"]):
        assert cli("run", file, "--exercise", "-o", f"s{number}.tex").status == 0
    assert cli("run", "mill-week", "--trace", "-o", "table.tex").status == 0
    for file in Path().glob("*.tex"):
        command = ["pdflatex", "-interaction=nonstopmode", file]
        done = subprocess.run(command, capture_output=True, encoding="latin-1", timeout=120)
        assert done.returncode == 0 and "Overfull" not in done.stdout, done.stdout


def test_without_trace_these_endings_still_get_text():
    for name in "a.md", "a.tex":
        cli("run", "example-3.2", "-o", name)
        assert Path(name).read_text() == cli("run", "example-3.2").out


def test_a_handout_keeps_a_document_that_it_replaces():
    Path("sheet-key.tex").write_text("my notes")
    for rule in "ils", "ls":
        cli("run", "example-3.2", "--rule", rule, "--exercise", "-o", "sheet.tex")
    assert [backup.read_text() for backup in Path().glob("*.bak*")] == ["my notes"]


def test_a_decomposed_accent_prints_as_the_composed_one_even_in_a_long_word():
    sources = []
    for form in "NFC", "NFD":
        name = unicodedata.normalize(form, "Éléphantö" * 5)
        assert printed_length(name) == 45
        instance = {"name": name, "general": 1, "jobs": [{"name": name, "time": 1}]}
        Path("a.json").write_text(json.dumps(instance))
        sources.append(cli("run", "a.json", "--format", "latex").out)
    assert sources[0] == sources[1]
    assert r"\'{E}\hspace{0pt}l" in sources[1] and "U+" not in sources[1]
