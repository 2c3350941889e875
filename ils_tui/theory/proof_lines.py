"""The numbered lines of the paper's two proofs, each declared once.

The proofs have the same nine lines. They differ in what they assume of the last job's time, and
so in the factor of T* that bounds that job's setup and duration.
"""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from fractions import Fraction
from operator import attrgetter
from typing import Literal, NamedTuple

from ils_tui.theory.proof_quantities import SYMBOLS, ProofQuantities

Relation = Literal["=", "≤", "≥"]


class Assumption(Enum):
    """What a link takes for granted, besides earlier lines. Each can be false of an instance."""

    NONE_STOPS_EARLY = auto()
    LAST_SETUP_WITHIN_ALPHA = auto()
    OPTIMUM_COVERS_TIME = auto()
    OPTIMUM_COVERS_DURATION = auto()
    SETUPS_WITHIN_ALPHA = auto()
    SPEEDS_AT_LEAST_ONE = auto()
    GENERAL_SPEEDS_DROPPED = auto()


class Side(NamedTuple):
    """One expression of a line."""

    template: str
    """Its text, with the name of each quantity in braces and `·` for each product."""
    value: Callable[[ProofQuantities], Fraction]

    @property
    def symbols(self) -> str:
        """Its text in the paper's symbols. The paper writes no sign for a product."""
        return self.template.replace(")·(", ")(").replace("·", " ").format_map(SYMBOLS)


class Link(NamedTuple):
    """A relation, and the side that it leads to from the side before."""

    relation: Relation
    side: Side
    assumption: Assumption | None = None
    follows_from: tuple[str, ...] = ()
    """The numbers of the earlier lines that it uses."""


@dataclass(frozen=True)
class ProofLine:
    """A numbered line of a proof: a first side, and a chain of one link or more."""

    number: str
    first: Side
    links: tuple[Link, ...]
    argument: str
    """Why the paper claims it."""
    is_for_every_other: bool = False
    """Whether it is claimed for every processor i ≠ k."""

    @property
    def follows_from(self) -> list[str]:
        """The numbers of the earlier lines that its links use."""
        return [number for link in self.links for number in link.follows_from]

    @property
    def statement_parts(self) -> list[str]:
        """The line in the paper's symbols, split where it may be broken."""
        parts = [self.first.symbols]
        parts += [f"{link.relation} {link.side.symbols}" for link in self.links]
        if self.is_for_every_other:
            parts.append("for every i ≠ k")
        return parts


def _quantity(name: str) -> Side:
    return Side(f"{{{name}}}", attrgetter(name))


_TIME_FACTOR = Side("({alpha} + 1/{last_speed})", lambda q: q.alpha + 1 / q.last_speed)
_DURATION_FACTOR = Side("({alpha}·{last_speed} + 1)", lambda q: q.alpha * q.last_speed + 1)
_LAST_LOAD = Side(
    "({last_setup} + {last_time}/{last_speed})", lambda q: q.last_setup + q.last_time / q.last_speed
)
_MOST_FINISH_SUM = Side(
    "({alpha}+2)·{optimum}·{speed_sum}", lambda q: (q.alpha + 2) * q.optimum * q.speed_sum
)


def _proof(first_number: int, factor: Side, last_job: Assumption) -> tuple[ProofLine, ...]:
    """Return the nine lines of a proof in which the last job takes at most `factor` × T*."""
    numbers = [f"3.{first_number + offset}" for offset in range(9)]
    latest, busy, each, summed, average, total, joined, collected, conclusion = numbers

    last_start = Side(
        "{last_finish} − " + _LAST_LOAD.template, lambda q: q.last_finish - _LAST_LOAD.value(q)
    )
    before_last_load = Side(
        "{makespan} − " + _LAST_LOAD.template, lambda q: q.makespan - _LAST_LOAD.value(q)
    )
    before_longest_setup = Side(
        "{makespan} − " + _TIME_FACTOR.template + "·{last_time}",
        lambda q: q.makespan - _TIME_FACTOR.value(q) * q.last_time,
    )
    least_finish = Side(
        "{makespan} − " + factor.template + "·{optimum}",
        lambda q: q.makespan - factor.value(q) * q.optimum,
    )
    split_sum = Side(
        "{last_finish} + {other_finish_sum}", lambda q: q.last_finish + q.other_finish_sum
    )
    least_finish_sum = Side(
        "({m}+{n})·{makespan} − ({m}+{n}−1)·" + factor.template + "·{optimum}",
        lambda q: (q.m + q.n) * q.makespan - (q.m + q.n - 1) * factor.value(q) * q.optimum,
    )
    average_finish = Side("{total_time} / {speed_sum}", lambda q: q.total_time / q.speed_sum)
    by_processor = Side("({alpha}+2)·{assigned_time}", lambda q: (q.alpha + 2) * q.assigned_time)
    by_group = Side("({alpha}+2)·{total_time}", lambda q: (q.alpha + 2) * q.total_time)
    optimum_terms = Side(
        "[({m}+{n}−1)·" + factor.template + " + ({alpha}+2)·{speed_sum}]·{optimum}",
        lambda q: ((q.m + q.n - 1) * factor.value(q) + (q.alpha + 2) * q.speed_sum) * q.optimum,
    )
    makespan_terms = Side("({m}+{n})·{makespan}", lambda q: (q.m + q.n) * q.makespan)
    ratio = Side("{makespan} / {optimum}", lambda q: q.makespan / q.optimum)
    bound = Side(
        "[({n}+{m}−1)·" + factor.template + " + ({alpha}+2)·{special_speed_sum}] / ({n}+{m})",
        lambda q: (
            ((q.n + q.m - 1) * factor.value(q) + (q.alpha + 2) * q.special_speed_sum) / (q.n + q.m)
        ),
    )
    premise = "T* ≥ t(r,j)" if last_job is Assumption.OPTIMUM_COVERS_TIME else "T* ≥ t(r,j)/s_k"

    return (
        ProofLine(
            latest,
            _quantity("makespan"),
            (Link("=", _quantity("last_finish")),),
            "Processor k is the one that finishes last, and J(r,j) is its last job.",
        ),
        ProofLine(
            busy,
            _quantity("other_finish"),
            (Link("≥", last_start, Assumption.NONE_STOPS_EARLY),),
            "Step 2 chose k as the first idle processor, so the paper takes every other one to be "
            "busy until the setup of J(r,j) starts.",
            is_for_every_other=True,
        ),
        ProofLine(
            each,
            _quantity("other_finish"),
            (
                Link("≥", before_last_load, follows_from=(latest, busy)),
                Link("≥", before_longest_setup, Assumption.LAST_SETUP_WITHIN_ALPHA),
                Link("≥", least_finish, last_job),
            ),
            f"The links use ({latest}) with ({busy}), then w ≤ α t(r,j), then {premise}.",
            is_for_every_other=True,
        ),
        ProofLine(
            summed,
            _quantity("finish_sum"),
            (Link("=", split_sum), Link("≥", least_finish_sum, follows_from=(latest, each))),
            f"It adds up ({each}) for the other m+n−1 processors, and ({latest}) for k.",
        ),
        ProofLine(
            average,
            _quantity("optimum"),
            (Link("≥", average_finish),),
            "No schedule beats sharing Σt, the time of all jobs, among all the speeds.",
        ),
        ProofLine(
            total,
            _quantity("finish_sum"),
            (
                Link("=", _quantity("load_sum")),
                Link("≤", _quantity("load_limit"), Assumption.SETUPS_WITHIN_ALPHA),
                Link("≤", by_processor, Assumption.SPEEDS_AT_LEAST_ONE),
                Link("≤", by_group),
                Link("≤", _MOST_FINISH_SUM, follows_from=(average,)),
            ),
            "ΣΣ adds over each processor i and each job J(h,p) on it. The inequalities use "
            f"w ≤ α t, then s_i ≥ 1, then that each job runs once, then ({average}).",
        ),
        ProofLine(
            joined,
            _MOST_FINISH_SUM,
            (
                Link("≥", _quantity("finish_sum"), follows_from=(total,)),
                Link("≥", least_finish_sum, follows_from=(summed,)),
            ),
            f"It joins the two limits on ΣMT_i: ({total}) from above and ({summed}) from below.",
        ),
        ProofLine(
            collected,
            optimum_terms,
            (Link("≥", makespan_terms, follows_from=(joined,)),),
            f"It takes the two ends of ({joined}), and collects the terms in T*.",
        ),
        ProofLine(
            conclusion,
            ratio,
            (Link("≤", bound, Assumption.GENERAL_SPEEDS_DROPPED, follows_from=(collected,)),),
            f"This is the theorem. It divides ({collected}) by (n+m) T*, but it also cuts the sum "
            "of speeds from n+m terms to n, for which the paper gives no reason.",
        ),
    )


PROOFS = {
    "3.1": _proof(2, _TIME_FACTOR, Assumption.OPTIMUM_COVERS_TIME),
    "3.3": _proof(13, _DURATION_FACTOR, Assumption.OPTIMUM_COVERS_DURATION),
}
"""The lines of each theorem's proof, by the id of the theorem's bound."""
