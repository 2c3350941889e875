"""Studies, against what `generate` and `check` give for the same seeds."""

import csv
import signal
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction
from itertools import permutations, product
from math import inf
from pathlib import Path
from statistics import mean, stdev
from xml.etree import ElementTree

import pytest

import ils_tui
from ils_tui.experiments.statistics import t_quantile
from ils_tui.report.study_svg import study_svg
from ils_tui.report.study_tables import study_latex, study_text
from tests.support.commands import cli
from tests.support.needs import need_examples_extra
from tests.support.terminal import Terminal


def test_the_quantiles_are_those_of_the_tables():
    published = {1: 12.706, 2: 4.303, 3: 3.182, 4: 2.776, 9: 2.262, 30: 2.042, 120: 1.980}
    assert {freedom: round(t_quantile(freedom), 3) for freedom in published} == published


def test_every_row_is_what_generate_and_check_give_and_the_table_sums_them_up():
    flags = ["--setup", "none", "--speeds", 1, "--groups", 1]
    outputs = ["-o", "a.csv", "-o", "a.svg", "-o", "a.tex", "--worst", "worst"]
    result = cli(
        "study",
        "--rule",
        "ils",
        "--rule",
        "lpt",
        "--vary",
        "jobs=4,6",
        "--runs",
        5,
        *flags,
        *outputs,
    )
    rows = list(csv.DictReader(Path("a.csv").read_text(encoding="utf-8-sig").splitlines()))
    expected = product(["4", "6"], ["1", "2", "3", "4", "5"], ["ils", "lpt"])
    assert [(r["value"], r["run"], r["rule"]) for r in rows] == list(expected)
    ratios = []
    violated = 0
    for row in rows[10::2]:
        text = cli("generate", "--jobs", 6, "--seed", row["seed"], *flags).out
        check = ils_tui.check(ils_tui.loads(text))
        assert (Fraction(row["makespan"]), Fraction(row["lower"])) == (
            check.makespan,
            check.optimum.lower,
        )
        assert row["3.1 verdict"] == check.bound("3.1").verdict and row["proved"] == "true"
        ratios.append(float(check.ratio))
        if row["3.1 verdict"] == "violated":
            violated += 1
    value, rule, *figures = next(
        line for line in result.out.splitlines() if line.startswith("6 ")
    ).split()
    margin = 2.776 * stdev(ratios) / 5**0.5
    assert (value, rule, figures[0], *figures[2:]) == (
        "6",
        "ils",
        f"{mean(ratios):.3f}",
        f"{max(ratios):.3f}",
        "5/5",
    )
    interval = [float(end) for end in figures[1].split("..")]
    assert interval == pytest.approx([mean(ratios) - margin, mean(ratios) + margin], abs=0.0011)
    ratio_table, violation_table = Path("a.tex").read_text().split(r"\medskip")
    assert f"6 & ils & {figures[0]} & " in ratio_table
    assert f"6 & ils & {violated}/5 &" in violation_table
    assert float(ils_tui.check(ils_tui.load("worst/jobs-6-ils.yaml")).ratio) == max(ratios)
    assert {"ils", "lpt", "jobs"} <= {text.text for text in ElementTree.parse("a.svg").iter()}


def test_an_unproved_ratio_stays_an_interval_and_the_rows_are_the_same_anywhere():
    design = {"rules": "ils", "vary": {"jobs": [5, 25]}, "runs": 3, "iterations": 300}
    study = ils_tui.study(**design, workers=2)
    with ThreadPoolExecutor(1) as executor:
        assert ils_tui.study(**design, executor=executor).trials == study.trials
    assert [row["value"] for row in study.rows()] == [5, 5, 5, 25, 25, 25]
    small, large = study.summary
    assert (small.proved, large.proved) == (3, 0) and large.mean[0] < large.mean[1]
    assert large.confidence[0] < large.mean[0] and large.worst[0] < large.worst[1]
    row = next(line for line in study_text(study) if line.startswith("25 ")).split()
    assert [".." in figure for figure in row[2:]] == [True, True, True, False]


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--vary", "job=1,2"], "did you mean 'jobs'"),
        (["--vary", "jobs=6,x"], "jobs: 'x' is not a number"),
        (["--vary", "jobs=6,6"], "values that differ"),
        (["--vary", "jobs=6", "--jobs", 7], "both varied and given"),
        (["--vary", "jobs"], "has no values"),
        (["--rule", "spt"], "there is no rule 'spt'"),
        (["-o", "a.pdf"], "does not write"),
    ],
)
def test_a_bad_design_is_refused_before_any_work(flags, message):
    result = cli("study", *flags)
    assert (result.status, result.out) == (2, "") and message in result.err


@pytest.mark.slow
def test_progress_is_shown_and_ctrl_c_keeps_the_rows():
    with Terminal("study", "--runs", 100_000, "-o", "a.csv") as terminal:
        terminal.until(
            lambda: " of 100,000" in terminal.screen and not terminal.screen.startswith("0 ")
        )
        terminal.child.kill(signal.SIGINT)
        assert terminal.finish() == 130 and b"95% interval" in terminal.received
    assert 1 < len(Path("a.csv").read_text().splitlines()) < 100_000


@pytest.mark.slow
def test_a_dask_cluster_gives_the_same_rows_for_a_rule_whose_file_it_lacks():
    need_examples_extra()
    from distributed import Client, LocalCluster

    ils_tui.load_plugin("shortest_setup.py")
    design = {"rules": ["sst", "ils"], "vary": {"jobs": [5, 7]}, "runs": 8, "speeds": 1}
    options = {"n_workers": 2, "threads_per_worker": 1, "dashboard_address": None}
    with LocalCluster(host="127.0.0.1", **options) as cluster, Client(cluster) as client:
        remote = ils_tui.study(**design, executor=client.get_executor())
    assert remote.trials == ils_tui.study(**design).trials and "twice" in remote.summary[0].bounds


@pytest.mark.parametrize("key", ["late_jobs", "completion"])
def test_another_objective_is_held_against_the_best_order_of_the_jobs(key):
    shape = {
        "jobs": 4,
        "groups": 0,
        "general": 1,
        "due": 1,
        "tightness": 0.3,
        "spread": 1,
        "setup": "none",
    }
    with ThreadPoolExecutor(1) as executor:
        study = ils_tui.study("lpt", runs=8, executor=executor, objective=key, **shape)
    figures = []
    for row in study.rows(exact=True):
        instance = study.instance("", row["seed"])
        orders = permutations(range(4))
        best = min(getattr(ils_tui.evaluate(instance, [order]), key) for order in orders)
        value = getattr(ils_tui.run(instance, "lpt"), key)
        assert (row["objective_value"], row["lower"], row["upper"]) == (value, best, best)
        assert row["excess_upper"] == value - best
        if not best:
            assert row["ratio_upper"] == (inf if value else 1)
        figures.append(value / best if key == "completion" else value - best)
    assert study.summary[0].mean == pytest.approx((mean(figures), mean(figures)))
    assert any(row["ratio_upper"] == inf for row in study.rows()) == (key == "late_jobs")

    title = {"late_jobs": "Excess over the fewest late jobs", "completion": "Ratio to the least"}
    for report in study_text, study_svg, study_latex:
        text = "\n".join(report(study))
        assert title[key] in text and "T*" not in text


def test_a_measure_of_lateness_needs_due_dates():
    result = cli("study", "--objective", "max_tardiness")
    assert result.status == 2 and "no job has a due date" in result.err
