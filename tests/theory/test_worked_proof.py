"""The lines of the paper's proofs, against a literal transcription with T* by brute force."""

import json
import operator
import re
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

import ils_tui
from ils_tui.report.proof_sentences import explanation, proof_summary, side_rows
from ils_tui.theory.check import build_check
from ils_tui.theory.worked_proof import first_false, why_no_proofs, work_out_proofs
from tests.support.commands import cli
from tests.support.reference import Model, bundled, instance_of, random_spec

RELATIONS = {"=": operator.eq, "≤": operator.le, "≥": operator.ge}


def literal_lines(model, rule, a, T):
    """Returns each line by its number, as a list of chains: one, or one for each i ≠ k."""
    steps = model.steps(rule)
    n = model.n
    m = model.N - n
    s = model.speed
    processors = range(1, n + m + 1)
    ML = {i: [step for step in steps if step.processor == i - 1] for i in processors}
    MT = {i: ML[i][-1].end if ML[i] else 0 for i in processors}
    LS = max(MT.values())
    k = min(i for i in processors if MT[i] == LS)
    others = [i for i in processors if i != k]

    def time(step):
        return model.t(model.jobs[step.job])

    w = ML[k][-1].setup
    t = time(ML[k][-1])
    W = sum(model.t(job) for job in model.jobs)
    S = sum(s[i] for i in processors)
    total = sum(MT.values())
    placed = [(i, step) for i in processors for step in ML[i]]

    lines = {}
    for first, c in (2, a + 1 / s[k]), (13, a * s[k] + 1):
        chain = ["≥", LS - (w + t / s[k]), "≥", LS - (a + 1 / s[k]) * t, "≥", LS - c * T]
        least = (m + n) * LS - (m + n - 1) * c * T
        upward = [total, "=", sum(step.setup + time(step) / s[i] for i, step in placed)]
        upward += ["≤", sum((a + 1 / s[i]) * time(step) for i, step in placed)]
        upward += ["≤", (a + 2) * sum(time(step) for _, step in placed)]
        upward += ["≤", (a + 2) * W, "≤", (a + 2) * T * S]
        proof = [
            [[LS, "=", MT[k]]],
            [[MT[i], "≥", MT[k] - (w + t / s[k])] for i in others],
            [[MT[i], *chain] for i in others],
            [[total, "=", MT[k] + sum(MT[i] for i in others), "≥", least]],
            [[T, "≥", W / S]],
            [upward],
            [[(a + 2) * T * S, "≥", total, "≥", least]],
            [[((m + n - 1) * c + (a + 2) * S) * T, "≥", (m + n) * LS]],
            [[LS / T, "≤", ((n + m - 1) * c + (a + 2) * sum(s[1 : n + 1])) / (n + m)]],
        ]
        lines.update({f"3.{number}": chains for number, chains in enumerate(proof, first)})
    return lines


def is_true(chains):
    return all(
        RELATIONS[relation](left, right)
        for chain in chains
        for left, relation, right in zip(chain[::2], chain[1::2], chain[2::2])
    )


def lines_of(check):
    """Returns each worked line with its proof."""
    return [(worked, proof) for proof in work_out_proofs(check).values() for worked in proof.lines]


def value_of_text(text):
    """Evaluates a side as it is printed, such as `(2+3)(92/3) − 1`."""
    python = text.translate(str.maketrans("−·[]", "-*()")).replace(")(", ")*(")
    return eval(re.sub(r"[\d.]+", r"Fraction('\g<0>')", python), {"Fraction": Fraction})


@pytest.mark.parametrize("rule", ["ils", "ect"])
@pytest.mark.slow
def test_every_side_and_mark_matches_the_paper(rule):
    random = Random(1)
    false_numbers = set()
    for case in range(90):
        spec = random_spec(random, jobs=(1, 5), paper_speeds=case % 2 == 0, general=(0, 2))
        model = Model(spec)
        alpha = model.least_alpha() / random.choice([1, 1, 4])
        check = ils_tui.check(instance_of({**spec, "alpha": str(alpha)}), rule)
        expected = literal_lines(model, rule, alpha, model.optimum())
        lines = lines_of(check)
        assert [worked.line.number for worked, _ in lines] == list(expected)

        for worked, proof in lines:
            chains = expected[worked.line.number]
            assert worked.holds is is_true(chains), spec
            chain = [link.left.lower for link in worked.links[:1]]
            for link in worked.links:
                chain += [link.link.relation, link.right.lower]
            assert chain == min(chains, default=[]), spec

            for row, value in zip(side_rows(worked, proof), chain[::2]):
                if "≈" not in row.working[0] and row.working[0].count("=") == 1:
                    assert value_of_text(row.working[0][2:]) == value, row
            assert explanation(worked, proof).endswith(".")
            if not worked.holds:
                false_numbers.add(worked.line.number)
    assert {"3.3", "3.4", "3.7", "3.15"} <= false_numbers


def test_a_violated_theorem_has_a_false_line_that_is_one_of_the_known_gaps():
    random = Random(2)
    first_false_lines = set()
    specs = [random_spec(random, paper_speeds=True) for _ in range(200)]
    for _ in range(60):  # without setups, the printed theorems fail more often
        times = [random.randint(1, 4) for _ in range(7)]
        specs.append({"general": random.randint(2, 4), "groups": [{"jobs": times}]})
    for spec in specs:
        check = ils_tui.check(instance_of(spec))
        for theorem, proof in work_out_proofs(check).items():
            for bound_id, lines in (theorem, proof.lines), (f"{theorem}-proof", proof.lines[:-1]):
                bound = check.bound(bound_id)
                if bound.verdict != "not_applicable":
                    assert lines[-1].holds is (bound.verdict == "holds")
                if bound.verdict == "violated":
                    number = first_false(lines).line.number
                    assert f"({number})" in proof_summary(bound, check, proof)
                    first_false_lines.add(number)
    assert {"3.10", "3.15", "3.21"} <= first_false_lines <= {"3.3", "3.10", "3.14", "3.15", "3.21"}


def test_with_an_interval_a_line_is_decided_only_if_every_value_agrees():
    random = Random(3)
    marks = set()
    for _ in range(40):
        spec = random_spec(random, jobs=(2, 5), paper_speeds=True, general=(1, 3))
        model = Model(spec)
        exact = ils_tui.check(instance_of(spec))
        lower = exact.optimum.upper * Fraction(random.randint(2, 9), 10)
        optimum = replace(exact.optimum, schedule=exact.schedule, lower=lower)
        check = build_check(exact.schedule, exact.facts, optimum)
        values = [lower, exact.optimum.upper, optimum.upper]
        literal = [literal_lines(model, "ils", check.alpha, value) for value in values]

        for worked, proof in lines_of(check):
            answers = {is_true(lines[worked.line.number]) for lines in literal}
            assert answers == ({True, False} if worked.holds is None else {worked.holds}), spec
            assert ("may decide" in explanation(worked, proof)) is (worked.holds is None)
            marks.add(worked.holds)
    assert marks == {True, False, None}


@pytest.mark.parametrize(
    ("name", "theorem", "false_numbers", "words"),
    [
        ("example-3.2", "3.1", "3.3 3.4 3.5 3.8", "voids the proof, not the claim"),
        ("graham-worst-case", "3.1", "3.10", "lowers the bound from 8/3 to 4/3"),
        ("graham-worst-case", "3.3", "3.21", "true but the last, (3.21)"),
        ("long-job-on-slow-processor", "3.3", "3.15 3.16 3.19 3.20 3.21", "= 99, but T* = 9.9"),
        ("long-job-on-slow-processor", "3.1", "3.4 3.5 3.8 3.9 3.10", "It needs that T* ≥ t"),
        ("idle-special-processors", "3.1", "3.3 3.4 3.5 3.8 3.9 3.10", "M2 stops at 1, before"),
    ],
)
def test_the_bundled_cases(name, theorem, false_numbers, words):
    check = ils_tui.check(bundled(name), time_limit=60)
    proof = work_out_proofs(check)[theorem]
    assert [line.line.number for line in proof.lines if not line.holds] == false_numbers.split()
    assert words in proof_summary(check.bound(theorem), check, proof)


@pytest.mark.parametrize(
    ("text", "reason"),
    [("groups: [{}]", "has no jobs"), ("groups: [{jobs: [{time: 1, release: 2}]}]", "'release'")],
)
def test_there_are_no_lines_without_jobs_or_beyond_the_papers_model(text, reason, tmp_path):
    assert reason in why_no_proofs(ils_tui.check(ils_tui.loads(text)))
    file = tmp_path / "odd.yaml"
    file.write_text(text)
    assert "The proofs" in cli("check", file, "--proof").out
    assert cli("check", file, "--format", "json").json["proof_lines"] == []


def test_check_prints_the_lines_only_when_asked():
    brief = cli("check", "graham-worst-case").out
    assert "true but the last, (3.10)" in " ".join(brief.split()) and "(3.5)" not in brief
    full = cli("check", "graham-worst-case", "--proof").out
    assert len(re.findall(r"^\(3\.\d+\)", full, re.MULTILINE)) == 18
    assert re.findall(r"^\((\S+)\).*first false line", full, re.MULTILINE) == ["3.10", "3.21"]


@pytest.mark.parametrize("more", [["example-3.2"], ["--format", "csv"]])
def test_proof_is_refused_where_a_file_gets_one_row(more):
    result = cli("check", "graham-worst-case", *more, "--proof")
    assert result.status == 2 and "--proof does not fit" in result.err


def test_json_has_the_lines_of_every_file_and_says_that_the_flag_adds_nothing():
    result = cli("check", "graham-worst-case", "graham-worst-case", "--proof", "--format", "json")
    assert [len(json.loads(line)["proof_lines"]) for line in result.out.splitlines()] == [18, 18]
    assert "--proof has no effect" in result.err


def test_json_has_the_lines_and_keeps_the_order_of_bounds_which_the_text_changes():
    record = cli("check", "long-job-on-slow-processor", "--format", "json").json
    assert [bound["id"] for bound in record["bounds"]][:2] == ["3.1", "3.3"]
    line = record["proof_lines"][11]
    assert (line["number"], line["first_false"], line["processor"]) == ("3.15", True, "M3")
    assert [link["holds"] for link in line["links"]] == [True, True, False]

    text = cli("check", "long-job-on-slow-processor").out
    listed = re.findall(r"^(3\.\S+|guarantee) ", text, re.MULTILINE)
    assert listed == ["3.3", "3.3-proof", "guarantee", "3.1", "3.1-proof"]
