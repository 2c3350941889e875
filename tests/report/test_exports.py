import csv
import io
from fractions import Fraction
from xml.etree import ElementTree

import pytest
from rich.cells import cell_len

import ils_tui
from ils_tui.dispatch.rule_run import RuleRun
from ils_tui.report.export import FORMATS, export_lines
from ils_tui.report.run_excerpt import RunExcerpt
from ils_tui.report.trace_export import trace_lines
from ils_tui.report.verdicts import rounded_outward
from ils_tui.report.words import percent
from tests.support.reference import bundled, instance_of

NAMES = ["=1+1", "@cmd", "-2", "<script>&", "[/b]", "a\x1b[31m\nb", "棉棉", 'x,"y"']
HOSTILE = {
    "name": "</title>\x07",
    "unit": "<h>\x1b",
    "general": NAMES[:4],
    "groups": [{"name": "+g", "processor": "棉", "jobs": [{"name": n, "time": 9} for n in NAMES]}],
    "setup": {"constant": 1},
}
SVG = "{http://www.w3.org/2000/svg}"


def exported(instance, form):
    return "\n".join(trace_lines(RunExcerpt.of(RuleRun(ils_tui.run(instance))), form))


def test_csv_has_one_row_a_job_with_decimals_and_the_exact_end():
    rows = list(csv.DictReader(io.StringIO(exported(bundled("short-example"), "csv"))))
    assert len(rows) == 13
    picked = [rows[3][key] for key in ("processor", "position", "job", "start", "end", "end_exact")]
    assert picked == ["M1", "4", "J1.5", "20", "30.6666666666667", "92/3"]


@pytest.mark.parametrize("form", FORMATS)
def test_no_export_carries_a_control_character(form):
    assert not set(exported(instance_of(HOSTILE), form)) & {"\x1b", "\x07"}


def test_names_that_look_like_formulas_stay_text_in_csv():
    rows = list(csv.DictReader(io.StringIO(exported(instance_of(HOSTILE), "csv"))))
    assert {"'=1+1", "'@cmd", "'-2", 'x,"y"'} < {row["job"] for row in rows}
    assert not [cell for row in rows for cell in row.values() if cell[0] in "=+-@"]


def test_wide_names_keep_text_columns_aligned():
    lines = list(export_lines(ils_tui.run(instance_of(HOSTILE)), "text"))[4:9]
    assert len({cell_len(line[: line.index(" 1 ")]) for line in lines}) == 1


def test_svg_is_well_formed_and_names_stay_text():
    root = ElementTree.fromstring(exported(instance_of(HOSTILE), "svg"))
    assert "<script>&" in [text.text for text in root.iter(f"{SVG}text")]
    assert not list(root.iter(f"{SVG}script"))


def test_svg_bars_are_in_proportion_to_the_schedule():
    instance = bundled("short-example")
    groups = ElementTree.fromstring(exported(instance, "svg")).iter(f"{SVG}g")
    widths = {
        g[0].text.split(":")[0]: [float(r.get("width")) for r in g.iter(f"{SVG}rect")]
        for g in groups
        if g[0].text
    }
    scale = widths["J1.1"][0] / 4
    for step in ils_tui.run(instance).steps:
        expected = [step.setup * scale, (step.end - step.start - step.setup) * scale]
        assert widths[instance.job_names[step.job]] == pytest.approx(expected, abs=0.05)


def test_svg_of_very_many_jobs_stays_small_and_of_none_is_valid():
    crowded = exported(ils_tui.loads(f"groups: [{{jobs: {[1] * 30_000}}}]"), "svg")
    assert len(ElementTree.fromstring(crowded)) < 1000
    assert ElementTree.fromstring(exported(ils_tui.loads("groups: [{}]"), "svg")).tag == f"{SVG}svg"


def test_rounding_never_claims_more_than_is_known():
    assert rounded_outward(Fraction(2, 3), Fraction(7, 3)) == "0.66 and 2.34"
    assert [percent(Fraction(n, 10**6)) for n in (0, 1, 10**6 - 1)] == ["0.0%", "<0.1%", ">99.9%"]
