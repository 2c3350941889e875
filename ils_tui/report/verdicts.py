"""The bound check in sentences: formulas with their numbers, and why each verdict was reached."""

from __future__ import annotations

import re
from fractions import Fraction
from math import ceil, floor

from ils_tui.model.instance import Instance
from ils_tui.plugins.errors import PluginError
from ils_tui.plugins.registry import CONJECTURES
from ils_tui.report import readable
from ils_tui.solver.solution import Solution
from ils_tui.theory.check import Check
from ils_tui.theory.facts import Facts
from ils_tui.theory.formulas import guarantee_terms
from ils_tui.theory.proof import ProofStep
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
PROOF_MEANINGS = {
    "busy": "No processor stops before the last job starts. Retired ones may.",
    "last-job": "The optimum is at least the last job's time. Theorem 3.1 assumes it.",
    "last-job-speed": "The optimum is at least the last job's time on its processor. "
    "Theorem 3.3 relies on it, but a faster processor might run that job.",
    "average": "No schedule beats sharing all work among all speeds. Always true.",
    "total": "Setups add at most α for each unit of work. True under the conditions.",
}


def is_paper_theorem(bound: str) -> bool:
    return bound in DESCRIPTIONS and bound.startswith("3.")


def description(bound: str) -> str:
    return DESCRIPTIONS.get(bound) or f"From a plug-in. {CONJECTURES[bound].summary}".strip()


def makespan_symbol(rule: str) -> str:
    return "T_LS" if rule in ("ils", "ls") else f"T_{rule.upper()}"


def optimum_phrase(solution: Solution) -> str:
    if solution.proved:
        return f"{format_with_decimal(solution.upper)}, proved"
    return f"between {rounded_outward(solution.lower, solution.upper)}"


def is_void(bound: Bound, check: Check) -> bool:
    """Beyond the paper's model, a formula that does not apply gives a number without meaning."""
    return bound.verdict == "not_applicable" and bool(check.schedule.instance.plant_keys)


def bound_value_text(bound: Bound, check: Check) -> str:
    return "" if bound.value is None or is_void(bound, check) else format_with_decimal(bound.value)


def ratio_phrase(check: Check) -> str:
    if check.ratio_range is None:
        return "none, without jobs"
    if check.ratio is not None:
        return format_with_decimal(check.ratio)
    return f"between {rounded_outward(*check.ratio_range)}"


def rounded_outward(lower: Fraction, upper: Fraction, joint: str = " and ") -> str:
    """An interval in decimals, rounded outwards so that it stays true."""
    scale = 100
    while scale < 10**4 and (upper - lower) * scale < 1:
        scale *= 10
    if 0 < lower * scale < 10 or upper * scale < 10:
        return f"{format_short(lower)}{joint}{format_short(upper)}"
    ends = Fraction(floor(lower * scale), scale), Fraction(ceil(upper * scale), scale)
    return joint.join(map(format_short, ends))


def verdict_words(bound: Bound, check: Check) -> str:
    given = check.facts.conjectured.get(bound.id) if check.facts else None
    return "! failed" if isinstance(given, PluginError) else VERDICT_WORDS[bound.verdict]


def symbols(facts: Facts) -> list[tuple[str, str, str]]:
    """Each symbol of the formulas, its value here and its meaning."""
    instance, last = facts.schedule.instance, facts.last
    processor = printable(instance.processors[last.processor].name)
    job = printable(instance.job_name(last.job))
    origin = "the least" if instance.alpha is None else "from the file"
    return [
        ("N", str(facts.processor_count), "processors"),
        ("α", format_short(facts.alpha), f"no setup exceeds α × its job's time ({origin})"),
        ("s_k", format_short(facts.last_speed), f"speed of {processor}, which finishes last"),
        ("t", readable.number(facts.last_time, instance), f"time of its last job, {job}"),
        ("σ", readable.number(last.start, instance), "when that job's setup starts"),
        ("W", readable.number(facts.total_time, instance), "sum of all job times"),
        ("S", format_short(facts.speed_sum), "sum of all speeds"),
        ("MT", "", "a processor's finish time"),
    ]


def readable_evidence(step: ProofStep, instance: Instance) -> str:
    """With decimals in place of fractions, for a plant. A processor's name stays as it is."""
    name, stops, numbers = step.evidence.rpartition(" stops ")
    plain = re.sub(r"\d+/\d+", lambda found: readable.number(Fraction(found[0]), instance), numbers)
    return name + stops + plain.replace("= ≈", "≈ ") if instance.unit else step.evidence


def where_line(bound: Bound, facts: Facts) -> str:
    """The symbols of a formula, in one breath."""
    if bound.id not in DESCRIPTIONS:
        return "It claims that the ratio is at most this."
    last = printable(facts.schedule.instance.processors[facts.last.processor].name)
    if bound.id == "graham-lpt":
        return "N is the number of processors."
    return f"N processors; setup ≤ α × time; s_k is the speed of {last}, which ends last."


def formula_lines(bound: Bound, facts: Facts) -> list[str]:
    """The formula, then the same with this instance's numbers."""
    if bound.value is None or bound.id not in DESCRIPTIONS:
        return [] if bound.value is None else [f"= {format_with_decimal(bound.value)}"]
    count, value = facts.processor_count, format_with_decimal(bound.value)
    if bound.id == "graham-lpt":
        return ["4/3 − 1/(3N)", f"= 4/3 − 1/(3·{count}) = {value}"]
    if bound.id == "guarantee":
        return _guarantee_lines(facts, value)
    alpha, speed = _factor(facts.alpha), _factor(facts.last_speed)
    term, filled = ("α + 1/s_k", f"{alpha} + 1/{speed}")
    if bound.id.startswith("3.3"):
        term, filled = ("α·s_k + 1", f"{alpha}·{speed} + 1")
    speeds = facts.speed_sum if bound.id.endswith("proof") else facts.special_speed_sum
    return [
        f"[(N−1)({term}) + (α+2)·Σs] / N",
        f"= [({count}−1)({filled}) + ({alpha}+2)·{_factor(speeds)}] / {count} = {value}",
    ]


def _guarantee_lines(facts: Facts, value: str) -> list[str]:
    terms = guarantee_terms(facts)
    alpha, rate, top = map(_factor, (facts.least_alpha.value, terms.rate, terms.top_speed))
    last, total = map(_factor, (facts.last_speed, facts.speed_sum))
    a_lines = [
        "A = S/R + s_max·(α + 1/s_k − 1/R)",
        f"  = {total}/{rate} + {top}·({alpha} + 1/{last} − 1/{rate}) "
        f"= {format_with_decimal(terms.a)}",
    ]
    if terms.b is None or facts.group_speed is None:
        return a_lines
    own = _factor(facts.group_speed)
    return [
        f"min(A, B) = {value}",
        *a_lines,
        "B = (α + 1/s_r)·S_E + s_max·max(0, 1/s_k − 1/s_r)",
        f"  = ({alpha} + 1/{own})·{_factor(terms.allowed_speed_sum)} + "
        f"{top}·max(0, 1/{last} − 1/{own}) = {format_with_decimal(terms.b)}",
    ]


def guarantee_symbols(facts: Facts | None) -> str:
    if facts is not None and facts.group_speed is None:
        return (
            "S is the sum of all speeds. Of the processors that may run the last job, s_max is the "
            "top speed, and R the sum of 1/(α + 1/s). Formula B needs the paper's model."
        )
    return (
        "Of the processors that may run the last job, S_E is the sum of the speeds, s_max the top "
        "speed, s_r the special-purpose one's speed, and R the sum of 1/(α + 1/s)."
    )


def _factor(value: Fraction) -> str:
    text = format_short(value)
    return f"({text})" if "/" in text or "≈" in text else text


def verdict_sentence(bound: Bound, check: Check) -> str:
    if bound.verdict == "not_applicable" and check.facts and bound.id in check.facts.conjectured:
        return f"{check.facts.conjectured[bound.id] or 'Its function gives None here'}."
    if bound.verdict == "not_applicable":
        failed = next(condition for condition in bound.conditions if condition.met is False)
        return f"It needs that {failed.claim}, but here {failed.evidence}."
    if bound.verdict == "violated":
        return failure_sentence(bound, check)
    assert bound.value is not None and check.ratio_range is not None
    value, ratio = format_with_decimal(bound.value), ratio_phrase(check)
    if bound.verdict == "holds":
        exactly = "meets it exactly" if check.ratio == bound.value else f"is within {value}"
        return f"The ratio, {ratio}, {exactly}."
    if unsettled := [condition for condition in bound.conditions if condition.met is None]:
        return f"It needs {unsettled[0].claim}, which is not settled: {unsettled[0].evidence}."
    return f"The ratio is {ratio}, and the bound {value} lies within; more search may decide it."


def failed_steps(bound: Bound, check: Check) -> list[str]:
    """The ids of the proof steps that explain a violation, or `speed-sum`."""
    if not is_paper_theorem(bound.id):
        return []
    if not bound.id.endswith("proof") and check.bound(f"{bound.id}-proof").verdict == "holds":
        return ["speed-sum"]
    relied_on = ["last-job-speed", "busy"] if bound.id.startswith("3.3") else ["busy"]
    holds = {step.id: step.holds for step in check.proof}
    # Had all its steps held, the proof would stand, so only the smaller sum would be to blame.
    return [step for step in relied_on if holds[step] is False] or ["speed-sum"]


def failure_sentence(bound: Bound, check: Check) -> str:
    """One sentence on which step of the proof fails."""
    if bound.id not in DESCRIPTIONS and bound.value is not None:
        return (
            f"The ratio, {ratio_phrase(check)}, "
            f"exceeds {format_with_decimal(bound.value)}, so it is false."
        )
    evidence = {step.id: step.evidence for step in check.proof}
    clauses = []
    for step in failed_steps(bound, check):
        if step == "speed-sum":
            return _speed_sum_sentence(bound, check)
        claim = "no processor stops early" if step == "busy" else "T* ≥ t/s_k"
        clauses.append(f"step {step} assumes that {claim}, but {evidence[step]}")
    if not clauses:
        return "This bound is proved, so a violation is a fault in ils-tui; please report it."
    return f"The proof fails: {'; and '.join(clauses)}."


def _speed_sum_sentence(bound: Bound, check: Check) -> str:
    proved = check.bound(f"{bound.id}-proof").value or Fraction(0)
    return (
        "The proof's last step fails: it drops the general-purpose speeds from the sum, "
        f"and with them the bound is {format_with_decimal(proved)}."
    )
