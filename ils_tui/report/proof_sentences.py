"""A worked proof in words: each side with its numbers, and why a line is true or false."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from ils_tui.report import verdicts
from ils_tui.theory.check import Check
from ils_tui.theory.declarations import BUILT_IN_BOUNDS
from ils_tui.theory.proof_lines import Assumption
from ils_tui.theory.theorems import Bound
from ils_tui.theory.worked_proof import (
    WorkedLine,
    WorkedLink,
    WorkedProof,
    WorkedSide,
    first_false,
)
from ils_tui.util.errors import printable
from ils_tui.util.numbers import format_short, format_with_decimal

LINE_WORDS = {True: "✓ true", False: "✗ false", None: "? undecided"}

_VOID = "A false line voids the proof, not the claim"
_ORDINALS = ("first", "second", "third", "fourth", "fifth")
_QUANTITY = re.compile(r"\{(\w+)\}")
# The guarantee is for exactly those rules that take the first idle processor.
_FIRST_IDLE_RULES = BUILT_IN_BOUNDS["guarantee"].rules


class SideRow(NamedTuple):
    """One side of a line as it is shown, after the link that leads to it, if any."""

    link: WorkedLink | None
    symbols: str
    working: list[str]
    """The side with its numbers, unless it is one symbol, and its value: `= 5 − 3/1`, `= 2`."""

    @property
    def lead(self) -> str:
        """The link's mark and relation, such as `✗ ≥`. The first side has none."""
        if self.link is None:
            return ""
        return f"{LINE_WORDS[self.link.holds][0]} {self.link.link.relation}"

    def text(self, width: int, respell: Callable[[str], str]) -> list[str]:
        """Return the symbols and the working in rows. The working stays in one piece if it can."""
        working = packed(map(respell, self.working), width)
        return packed([respell(self.symbols), *working], width)


def theorem_of(bound_id: str) -> str:
    """Return the id of the theorem whose proof a bound comes from. Any other id is unchanged."""
    return bound_id.removesuffix("-proof") if verdicts.is_paper_theorem(bound_id) else bound_id


def packed(parts: Iterable[str], width: int) -> list[str]:
    """Join the parts of a formula into rows of about `width`, breaking only between parts."""
    rows: list[str] = []
    for part in parts:
        if rows and len(rows[-1]) + 1 + len(part) <= width:
            rows[-1] += f" {part}"
        else:
            rows.append(part)
    return rows


def side_rows(worked: WorkedLine, proof: WorkedProof) -> list[SideRow]:
    """Return each side of a line, worked out."""
    if not worked.links:
        return []
    first = worked.links[0].left
    rows = [SideRow(None, first.side.symbols, _working(first, proof))]
    for link in worked.links:
        rows.append(SideRow(link, link.right.side.symbols, _working(link.right, proof)))
    return rows


def _working(worked: WorkedSide, proof: WorkedProof) -> list[str]:
    template = worked.side.template
    is_optimum_known = proof.optimum.lower == proof.optimum.upper

    def number(match: re.Match[str]) -> str:
        name = match.group(1)
        if name == "optimum" and not is_optimum_known:
            return "T*"
        value = getattr(proof.quantities, name)
        is_factor = template[: match.start()].endswith(("·", "/", "/ "))
        is_factor = is_factor or template[match.end() :].startswith(("·", "/", " /"))
        return verdicts.factor_text(value) if is_factor else format_short(value)

    if worked.lower == worked.upper:
        result = f"= {format_with_decimal(worked.lower)}".replace("= ≈", "≈ ")
    else:
        result = f"is {_value_text(worked)}"
    if _QUANTITY.fullmatch(template):
        return [result]
    numbers = _QUANTITY.sub(number, template).replace(")·(", ")(")
    return [f"= {numbers}", result]


def _value_text(worked: WorkedSide) -> str:
    if worked.lower == worked.upper:
        return format_short(worked.lower)
    return f"between {verdicts.rounded_outward(worked.lower, worked.upper)}"


def symbols_sentence(proof: WorkedProof) -> str:
    """Return a sentence that says which processors and which job the symbols stand for."""
    facts = proof.facts
    job = printable(facts.schedule.instance.job_name(facts.last.job))
    text = f"Here k is {_processor_name(proof, facts.last.processor)} and J(r,j) is {job}."
    other = proof.quantities.other_processor
    if other is None:
        return text
    return f"{text} MT_i is that of {_processor_name(proof, other)}, which stops first."


def _processor_name(proof: WorkedProof, processor: int) -> str:
    return printable(proof.facts.schedule.instance.processors[processor].name)


def explanation(worked: WorkedLine, proof: WorkedProof) -> str:
    """Return why a line is true, false or undecided on this instance."""
    if not worked.links:
        return "There is no processor but k, so the line claims nothing."
    if worked.holds is None:
        return f"It depends on T*, and {proof.optimum}. More search may decide it."
    if worked.holds:
        return _true_explanation(worked, proof)

    sentences = []
    for ordinal, link in zip(_ORDINALS, worked.links):
        if link.holds is False:
            if len(worked.links) > 1:
                sentences.append(f"The {ordinal} link fails.")
            sentences.append(_cause(link, proof))
    conclusion = proof.lines[-1]
    if worked is first_false(proof.lines) and conclusion.holds:
        sentences.append(f"{_VOID}: {_numbers([conclusion])} is true here.")
    return " ".join(sentences)


def _true_explanation(worked: WorkedLine, proof: WorkedProof) -> str:
    false_premises = [line for line in proof.premises_of(worked) if line.holds is False]
    if false_premises:
        return (
            f"It is true here in spite of {_numbers(false_premises)}, on which it rests. "
            "The numbers show it, but the proof does not."
        )
    other = proof.quantities.other_processor
    if worked.line.is_for_every_other and other is not None:
        name = _processor_name(proof, other)
        return f"It is true for {name}, which stops first, and so for every i."
    if any(link.left.lower < link.left.upper for link in worked.links):
        return f"It is true for every value that T* may have: {proof.optimum}."
    return "It is true here."


def _cause(link: WorkedLink, proof: WorkedProof) -> str:
    """Return why a link is false: an earlier line that is, or else the link's own assumption."""
    if sources := proof.false_sources(link):
        return f"It comes from {_numbers(sources)}, which is false."
    assert link.link.assumption is not None
    return _failed_assumption(link.link.assumption, proof)


def _failed_assumption(assumption: Assumption, proof: WorkedProof) -> str:
    quantities = proof.quantities
    facts = proof.facts
    job = printable(facts.schedule.instance.job_name(facts.last.job))
    time = format_short(quantities.last_time)
    alpha = format_short(quantities.alpha)

    match assumption:
        case Assumption.NONE_STOPS_EARLY:
            return _early_stop(proof, job)
        case Assumption.LAST_SETUP_WITHIN_ALPHA:
            setup = format_short(quantities.last_setup)
            return f"α = {alpha} is too small: {job} has a setup of {setup} for a time of {time}."
        case Assumption.OPTIMUM_COVERS_TIME:
            return f"It uses the theorem's premise T* ≥ t(r,j), but {proof.optimum} and t = {time}."
        case Assumption.OPTIMUM_COVERS_DURATION:
            duration = format_short(quantities.last_time / quantities.last_speed)
            return (
                f"It assumes T* ≥ t(r,j)/s_k = {duration}, but {proof.optimum}: an optimal "
                f"schedule runs {job} on a faster processor."
            )
        case Assumption.SETUPS_WITHIN_ALPHA:
            least = format_short(facts.least_alpha.value)
            return f"It uses w ≤ α t with α = {alpha}, but the setups need α ≥ {least}."
        case Assumption.SPEEDS_AT_LEAST_ONE:
            slowest = format_short(min(facts.schedule.instance.scaled.speeds))
            return f"It uses s_i ≥ 1, but the slowest speed is {slowest}."
        case Assumption.GENERAL_SPEEDS_DROPPED:
            return _dropped_speeds(proof)


def _early_stop(proof: WorkedProof, job: str) -> str:
    quantities = proof.quantities
    assert quantities.other_processor is not None
    name = _processor_name(proof, quantities.other_processor)
    stop = (
        f"{name} stops at {format_short(quantities.other_finish)}, before the setup of {job} "
        f"starts at {format_short(proof.facts.last.start)}."
    )
    if proof.facts.schedule.rule in _FIRST_IDLE_RULES:
        return f"{stop} Its group had no job left, so Step 2 retired it. The proof overlooks that."
    return f"{stop} This rule need not take the first idle processor."


def _dropped_speeds(proof: WorkedProof) -> str:
    quantities = proof.quantities
    theorem = BUILT_IN_BOUNDS[proof.theorem]
    proved = BUILT_IN_BOUNDS[f"{proof.theorem}-proof"]
    return (
        f"{_numbers(proof.lines[-2:-1])} adds all n+m speeds, which gives "
        f"{format_short(quantities.speed_sum)}, but {_numbers(proof.lines[-1:])} adds only the n "
        f"special-purpose ones, which gives {format_short(quantities.special_speed_sum)}. That "
        f"lowers the bound from {format_short(proved.formula(proof.facts))} "
        f"to {format_short(theorem.formula(proof.facts))}."
    )


def _numbers(lines: Sequence[WorkedLine]) -> str:
    """Return the lines' numbers as a list in words: `(3.3), (3.4) and (3.5)`."""
    *others, last = [f"({worked.line.number})" for worked in lines]
    return f"{', '.join(others)} and {last}" if others else last


def proof_summary(bound: Bound, check: Check, proof: WorkedProof) -> str:
    """Return a bound's verdict in sentences, with how that squares with the lines of its proof."""
    # What the proof arrives at is its last line but one.
    lines = proof.lines if bound.id == proof.theorem else proof.lines[:-1]
    false_line = first_false(lines)
    finding = _finding(lines)
    if bound.verdict == "violated" and bound.value is not None and false_line is not None:
        ratio = verdicts.ratio_phrase(check)
        verdict = f"The ratio, {ratio}, exceeds {format_with_decimal(bound.value)}."
        return " ".join([verdict, finding, *_root_causes(lines, proof)])

    verdict = verdicts.verdict_sentence(bound, check)
    if bound.verdict == "not_applicable":
        return f"{verdict} The lines are worked out on this schedule all the same. {finding}"
    if bound.verdict == "holds" and false_line is not None:
        return f"{verdict} {finding} {_VOID}."
    return f"{verdict} {finding}"


def _root_causes(lines: Sequence[WorkedLine], proof: WorkedProof) -> list[str]:
    """Return sentences on each link that is false by its own assumption, not by an earlier line."""
    sentences: list[str] = []
    for worked in lines:
        for link in worked.links:
            if link.holds is False and not proof.false_sources(link):
                if sentences:
                    sentences.append(f"{_numbers([worked])} also fails for a reason of its own.")
                sentences.append(_cause(link, proof))
    return sentences


def _finding(lines: Sequence[WorkedLine]) -> str:
    false_line = first_false(lines)
    earlier = lines[: lines.index(false_line)] if false_line else lines
    undecided = [worked for worked in earlier if worked.holds is None]
    if false_line and undecided:
        return f"The first line of the proof known to be false is {_numbers([false_line])}."
    if false_line is lines[-1]:
        return f"Every line of the proof is true but the last, {_numbers(lines[-1:])}."
    if false_line:
        return f"The first false line of the proof is {_numbers([false_line])}."
    if undecided:
        return f"No line is known to be false, but T* must decide {_numbers(undecided)}."
    return f"Every line from {_numbers(lines[:1])} to {_numbers(lines[-1:])} is true."
