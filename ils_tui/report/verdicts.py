"""The bound check in sentences: formulas with their numbers, and why each verdict was reached."""

from __future__ import annotations

from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

from ils_tui.plugins.errors import PluginError
from ils_tui.plugins.registry import CONJECTURES
from ils_tui.report import readable
from ils_tui.solver.solution import Solution
from ils_tui.theory.check import Check
from ils_tui.theory.conditions import Interval
from ils_tui.theory.facts import Facts
from ils_tui.theory.formulas import guarantee_terms
from ils_tui.theory.theorems import Bound
from ils_tui.util.errors import printable
from ils_tui.util.numbers import format_short, format_with_decimal

VERDICT_WORDS = {
    "holds": "✓ holds",
    "violated": "✗ violated",
    "undecided": "? undecided",
    "not_applicable": "– not applicable",
}
TRUTH_WORDS = {True: "✓ true", False: "✗ false", None: "? unknown"}

DESCRIPTIONS = {
    "3.1": "The paper's first theorem, as printed. Σs adds the special-purpose speeds.",
    "3.3": "The paper's second theorem, as printed. Σs adds the special-purpose speeds.",
    "3.1-proof": "What the proof of Theorem 3.1 arrives at. Σs adds all N speeds.",
    "3.3-proof": "What the proof of Theorem 3.3 arrives at. Σs adds all N speeds.",
    "guarantee": "A bound that is true for any speeds and setups. It uses the least α.",
    "graham-lpt": "Graham's bound for longest-first on identical processors.",
}
"""What each built-in bound is, by its id. Any other bound comes from a plug-in."""


class FormulaSymbol(NamedTuple):
    """A symbol of the formulas, with its value in one schedule."""

    name: str
    value: str
    meaning: str


def is_paper_theorem(bound_id: str) -> bool:
    return bound_id in DESCRIPTIONS and bound_id.startswith("3.")


def applicable_first(check: Check) -> list[Bound]:
    """Return the bounds in the order in which they are shown: those that do not apply go last."""
    return sorted(check.bounds, key=lambda bound: bound.verdict == "not_applicable")


def description(bound_id: str) -> str:
    """Return what a bound is, whether it is built in or comes from a plug-in."""
    if bound_id in DESCRIPTIONS:
        return DESCRIPTIONS[bound_id]
    return f"From a plug-in. {CONJECTURES[bound_id].summary}".strip()


def makespan_symbol(rule: str) -> str:
    """Return the symbol for a rule's makespan, such as `T_LS`."""
    return "T_LS" if rule in ("ils", "ls") else f"T_{rule.upper()}"


def optimum_phrase(solution: Solution) -> str:
    """Return what is known of the optimum, without a unit: `8, proved`, or `between 7 and 8`."""
    if solution.proved:
        return f"{format_with_decimal(solution.upper)}, proved"
    return f"between {rounded_outward(solution.lower, solution.upper)}"


def is_void(bound: Bound, check: Check) -> bool:
    """Return whether a bound's value has no meaning.

    That is so if the bound does not apply and the instance is beyond the paper's model.
    """
    return bound.verdict == "not_applicable" and bool(check.schedule.instance.plant_keys)


def bound_value_text(bound: Bound, check: Check) -> str:
    """Return a bound's value, or nothing if it has none with a meaning."""
    if bound.value is None or is_void(bound, check):
        return ""
    return format_with_decimal(bound.value)


def ratio_phrase(check: Check) -> str:
    """Return the ratio of the makespan to T*, or its range if T* is not proved."""
    if check.ratio_range is None:
        return "none, without jobs"
    if check.ratio is not None:
        return format_with_decimal(check.ratio)
    return f"between {rounded_outward(*check.ratio_range)}"


def rounded_outward(lower: Fraction, upper: Fraction, separator: str = " and ") -> str:
    """Return an interval in decimals, rounded outwards so that it stays true."""
    scale = 100  # two decimals, or up to four for a narrow interval
    while scale < 10**4 and (upper - lower) * scale < 1:
        scale *= 10
    is_too_small_to_round = 0 < lower * scale < 10 or upper * scale < 10
    if not is_too_small_to_round:
        lower = Fraction(floor(lower * scale), scale)
        upper = Fraction(ceil(upper * scale), scale)
    return f"{format_short(lower)}{separator}{format_short(upper)}"


def verdict_words(bound: Bound, check: Check) -> str:
    """Return a bound's verdict with its mark, or that its plug-in failed."""
    if check.facts and isinstance(check.facts.conjectured.get(bound.id), PluginError):
        return "! failed"
    return VERDICT_WORDS[bound.verdict]


def symbols(facts: Facts) -> list[FormulaSymbol]:
    """Return the symbols that the formulas and the proof use."""
    instance = facts.schedule.instance
    processor = printable(instance.processors[facts.last.processor].name)
    job = printable(instance.job_name(facts.last.job))
    origin = "the least" if instance.alpha is None else "from the file"
    rows = [
        ("N", str(facts.processor_count), "processors"),
        ("α", format_short(facts.alpha), f"no setup exceeds α × its job's time ({origin})"),
        ("s_k", format_short(facts.last_speed), f"speed of {processor}, which finishes last"),
        ("t", readable.term(facts.last_time, instance), f"time of its last job, {job}"),
        ("S", format_short(facts.speed_sum), "sum of all speeds"),
    ]
    if not instance.plant_keys:
        group_count = len(instance.groups)
        rows += [
            ("n", str(group_count), "groups, each with a special-purpose processor"),
            ("m", str(facts.processor_count - group_count), "general-purpose processors"),
            ("J(r,j)", job, "the last job, whose time is t(r,j)"),
            ("w(*,*;r,j)", readable.term(facts.last.setup, instance), "its setup"),
            ("Σt", readable.term(facts.total_time, instance), "sum of all job times"),
            ("MT_i", "", "the finish time of processor i"),
        ]
    return [FormulaSymbol(*row) for row in rows]


def where_line(bound: Bound, facts: Facts) -> str:
    """Return one line that explains the symbols of a bound's formula."""
    if bound.id not in DESCRIPTIONS:
        return "It claims that the ratio is at most this."
    if bound.id == "graham-lpt":
        return "N is the number of processors."
    processor = printable(facts.schedule.instance.processors[facts.last.processor].name)
    return f"N processors; setup ≤ α × time; s_k is the speed of {processor}, which ends last."


def formula_lines(bound: Bound, facts: Facts) -> list[str]:
    """Return a bound's formula, and then the same with this instance's numbers."""
    if bound.value is None:
        return []
    value = format_with_decimal(bound.value)
    if bound.id not in DESCRIPTIONS:
        return [f"= {value}"]
    if bound.id == "graham-lpt":
        return ["4/3 − 1/(3N)", f"= 4/3 − 1/(3·{facts.processor_count}) = {value}"]
    if bound.id == "guarantee":
        return _guarantee_lines(facts, value)
    return _theorem_lines(bound.id, facts, value)


def _theorem_lines(bound_id: str, facts: Facts, value: str) -> list[str]:
    count = facts.processor_count
    alpha = factor_text(facts.alpha)
    last_speed = factor_text(facts.last_speed)
    if bound_id.startswith("3.3"):
        term = "α·s_k + 1"
        filled_term = f"{alpha}·{last_speed} + 1"
    else:
        term = "α + 1/s_k"
        filled_term = f"{alpha} + 1/{last_speed}"
    if bound_id.endswith("proof"):
        speed_sum = factor_text(facts.speed_sum)
    else:
        speed_sum = factor_text(facts.special_speed_sum)
    return [
        f"[(N−1)({term}) + (α+2)·Σs] / N",
        f"= [({count}−1)({filled_term}) + ({alpha}+2)·{speed_sum}] / {count} = {value}",
    ]


def _guarantee_lines(facts: Facts, value: str) -> list[str]:
    terms = guarantee_terms(facts)
    alpha = factor_text(facts.least_alpha.value)
    rate = factor_text(terms.rate)
    top_speed = factor_text(terms.top_speed)
    last_speed = factor_text(facts.last_speed)
    speed_sum = factor_text(facts.speed_sum)

    filled_a = f"{speed_sum}/{rate} + {top_speed}·({alpha} + 1/{last_speed} − 1/{rate})"
    a_lines = [
        "A = S/R + s_max·(α + 1/s_k − 1/R)",
        f"  = {filled_a} = {format_with_decimal(terms.a)}",
    ]
    if terms.b is None or facts.group_speed is None:
        return a_lines

    group_speed = factor_text(facts.group_speed)
    allowed_speed_sum = factor_text(terms.allowed_speed_sum)
    first_term = f"({alpha} + 1/{group_speed})·{allowed_speed_sum}"
    second_term = f"{top_speed}·max(0, 1/{last_speed} − 1/{group_speed})"
    b_lines = [
        "B = (α + 1/s_r)·S_E + s_max·max(0, 1/s_k − 1/s_r)",
        f"  = {first_term} + {second_term} = {format_with_decimal(terms.b)}",
    ]
    return [f"min(A, B) = {value}", *a_lines, *b_lines]


def guarantee_symbols(facts: Facts | None) -> str:
    """Return what the symbols in the guarantee's formulas mean."""
    if facts is not None and facts.group_speed is None:
        return (
            "S is the sum of all speeds. Of the processors that may run the last job, s_max is the "
            "top speed, and R the sum of 1/(α + 1/s). Formula B needs the paper's model."
        )
    return (
        "Of the processors that may run the last job, S_E is the sum of the speeds, s_max the top "
        "speed, s_r the special-purpose one's speed, and R the sum of 1/(α + 1/s)."
    )


def factor_text(value: Fraction) -> str:
    """Return a number as it stands in a product: in brackets if it is a fraction or rounded."""
    text = format_short(value)
    return f"({text})" if "/" in text or "≈" in text else text


def verdict_sentence(bound: Bound, check: Check) -> str:
    """Return a sentence that says why a bound has its verdict."""
    if bound.verdict == "not_applicable":
        return _not_applicable_sentence(bound, check)
    if bound.verdict == "violated":
        return failure_sentence(bound, check)

    assert bound.value is not None
    assert check.ratio_range is not None
    value = format_with_decimal(bound.value)
    ratio = ratio_phrase(check)
    if bound.verdict == "holds":
        relation = "meets it exactly" if check.ratio == bound.value else f"is within {value}"
        return f"The ratio, {ratio}, {relation}."
    for condition in bound.conditions:
        if condition.met is None:
            return f"It needs {condition.claim}, which is not settled: {condition.evidence}."
    return f"The ratio is {ratio}, and the bound {value} lies within; more search may decide it."


def _not_applicable_sentence(bound: Bound, check: Check) -> str:
    if check.facts and bound.id in check.facts.conjectured:
        plugin_error = check.facts.conjectured[bound.id]
        return f"{plugin_error}." if plugin_error else "Its function gives None here."
    unmet = next(condition for condition in bound.conditions if condition.met is False)
    return f"It needs that {unmet.claim}, but here {unmet.evidence}."


def failed_steps(bound: Bound, check: Check) -> list[str]:
    """Return the ids of the proof steps that explain a violation.

    It is `speed-sum` if the fault is that the printed theorem adds fewer speeds than its proof.
    """
    if not is_paper_theorem(bound.id):
        return []
    is_as_printed = not bound.id.endswith("proof")
    if is_as_printed and check.bound(f"{bound.id}-proof").verdict == "holds":
        return ["speed-sum"]

    relied_on = ["last-job-speed", "busy"] if bound.id.startswith("3.3") else ["busy"]
    holds = {step.id: step.holds for step in check.proof}
    failed = [step for step in relied_on if holds[step] is False]
    # If all its steps hold, the proof stands, so only the smaller sum can be to blame.
    return failed or ["speed-sum"]


def failure_sentence(bound: Bound, check: Check) -> str:
    """Return a sentence on why a bound is violated: for a theorem, where its proof fails."""
    if bound.id not in DESCRIPTIONS and bound.value is not None:
        value = format_with_decimal(bound.value)
        return f"The ratio, {ratio_phrase(check)}, exceeds {value}, so it is false."

    steps = failed_steps(bound, check)
    if not steps:
        return "This bound is proved, so a violation is a fault in ils-tui; please report it."
    if "speed-sum" in steps:
        return _speed_sum_sentence(bound, check)

    assert check.facts is not None
    clauses = []
    if "busy" in steps:
        clauses.append(_early_stop_clause(bound, check.facts))
    if "last-job-speed" in steps:
        duration = format_short(check.facts.last_time / check.facts.last_speed)
        optimum = Interval(check.optimum.lower, check.optimum.upper)
        clauses.append(f"line (3.15) assumes that T* ≥ t/s_k = {duration}, but {optimum}")
    return f"The proof fails: {'; and '.join(clauses)}."


def _early_stop_clause(bound: Bound, facts: Facts) -> str:
    number = "3.14" if bound.id.startswith("3.3") else "3.3"
    finish_times = facts.schedule.finish_times
    earliest = min(finish_times)
    name = printable(facts.schedule.instance.processors[finish_times.index(earliest)].name)
    return (
        f"line ({number}) assumes that no processor stops early, but {name} stops at "
        f"{format_short(earliest)}, before the last job's setup starts at "
        f"{format_short(facts.last.start)}"
    )


def _speed_sum_sentence(bound: Bound, check: Check) -> str:
    value_in_proof = check.bound(f"{bound.id}-proof").value or Fraction(0)
    return (
        "The proof's last line fails: it drops the general-purpose speeds from the sum, "
        f"and with them the bound is {format_with_decimal(value_in_proof)}."
    )
