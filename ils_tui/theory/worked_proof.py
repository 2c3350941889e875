"""The lines of the paper's proofs, worked out on one schedule.

T* may be known only as an interval. The difference between the two sides of any link is monotone
in T*, so a link is decided exactly when both ends of the interval give the same answer.
"""

from __future__ import annotations

import operator
from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import NamedTuple

from ils_tui.theory.check import Check
from ils_tui.theory.conditions import Interval, describe_keys_beyond_paper
from ils_tui.theory.facts import Facts
from ils_tui.theory.proof_lines import PROOFS, Link, ProofLine, Side
from ils_tui.theory.proof_quantities import ProofQuantities, gather_quantities

_COMPARISONS = {"=": operator.eq, "≤": operator.le, "≥": operator.ge}


class WorkedSide(NamedTuple):
    """A side, with the least and the greatest value that the interval for T* allows."""

    side: Side
    lower: Fraction
    upper: Fraction


class WorkedLink(NamedTuple):
    """A link, with the values of its two sides and whether it is true; None if undecided."""

    link: Link
    left: WorkedSide
    right: WorkedSide
    holds: bool | None


@dataclass(frozen=True)
class WorkedLine:
    """A line on one schedule. A claim for every i ≠ k has no links if k is the only processor."""

    line: ProofLine
    links: tuple[WorkedLink, ...]

    @property
    def holds(self) -> bool | None:
        """Whether every link is true. None if some link is undecided, and none is false."""
        answers = {link.holds for link in self.links}
        if False in answers:
            return False
        return None if None in answers else True


@dataclass(frozen=True)
class WorkedProof:
    """The proof of one theorem, on one schedule."""

    theorem: str
    lines: tuple[WorkedLine, ...]
    facts: Facts
    optimum: Interval
    quantities: ProofQuantities
    """The quantities with T* at the upper end of its interval."""

    def false_sources(self, link: WorkedLink) -> list[WorkedLine]:
        """Return the false lines that a link uses. With none, only its assumption can fail."""
        sources = link.link.follows_from
        return [line for line in self.lines if line.line.number in sources and line.holds is False]

    def premises_of(self, worked: WorkedLine) -> list[WorkedLine]:
        """Return the lines that a line rests on, directly or through others, in their order."""
        numbers = set(worked.line.follows_from)
        for earlier in reversed(self.lines):
            if earlier.line.number in numbers:
                numbers.update(earlier.line.follows_from)
        return [earlier for earlier in self.lines if earlier.line.number in numbers]


def first_false(lines: Sequence[WorkedLine]) -> WorkedLine | None:
    """Return the first line that is known to be false."""
    return next((line for line in lines if line.holds is False), None)


def why_no_proofs(check: Check) -> str:
    """Return why the proofs' lines mean nothing on this instance, or "" if they have a meaning."""
    if check.facts is None:
        return "The proofs speak of the job that finishes last, and this instance has no jobs."
    if keys := describe_keys_beyond_paper(check.schedule.instance):
        return f"The proofs are about the paper's model, and this instance uses {keys}."
    return ""


def work_out_proofs(check: Check) -> dict[str, WorkedProof]:
    """Return both proofs by their theorems' ids, or none if `why_no_proofs` gives a reason.

    The lines are worked out even where a theorem's conditions are not met, as they show what each
    condition is needed for.
    """
    if check.facts is None or why_no_proofs(check):
        return {}
    optimum = Interval(check.optimum.lower, check.optimum.upper)
    at_upper = gather_quantities(check.facts, optimum.upper)
    ends = (replace(at_upper, optimum=optimum.lower), at_upper)

    proofs = {}
    for theorem, lines in PROOFS.items():
        worked = tuple(_work_out_line(line, ends) for line in lines)
        proofs[theorem] = WorkedProof(theorem, worked, check.facts, optimum, at_upper)
    return proofs


def _work_out_line(line: ProofLine, ends: Sequence[ProofQuantities]) -> WorkedLine:
    if line.is_for_every_other and ends[0].other_processor is None:
        return WorkedLine(line, ())

    links = []
    left = line.first
    for link in line.links:
        left_values = [left.value(end) for end in ends]
        right_values = [link.side.value(end) for end in ends]
        answers = set(map(_COMPARISONS[link.relation], left_values, right_values))
        links.append(
            WorkedLink(
                link,
                left=WorkedSide(left, min(left_values), max(left_values)),
                right=WorkedSide(link.side, min(right_values), max(right_values)),
                holds=answers.pop() if len(answers) == 1 else None,
            )
        )
        left = link.side
    return WorkedLine(line, tuple(links))
