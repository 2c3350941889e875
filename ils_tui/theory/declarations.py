"""The built-in bounds on makespan / T*, each declared once."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from fractions import Fraction

from ils_tui.theory import conditions, formulas
from ils_tui.theory.conditions import Condition
from ils_tui.theory.facts import Facts


@dataclass(frozen=True)
class BoundDeclaration:
    """What a built-in bound claims, about which rules, and under which conditions."""

    id: str
    title: str
    formula: Callable[[Facts], Fraction]
    rules: tuple[str, ...]
    """The rules that it is about. A hunt takes the first, unless it is told another."""
    conditions: Callable[[Facts, Sequence[str]], list[Condition]]
    """Gives the conditions that do not depend on T*, from the facts and `rules`."""
    needs_last_time: bool = False
    """Whether it also has the condition T* ≥ t, where t is the time of the job that ends last."""
    reported_for_other_rules: bool = True
    """Whether a check of another rule lists it as not applicable, or else leaves it out."""


_DECLARATIONS = (
    BoundDeclaration(
        id="3.1",
        title="Theorem 3.1",
        formula=formulas.theorem_3_1,
        rules=("ils",),
        conditions=conditions.papers_conditions,
        needs_last_time=True,
    ),
    BoundDeclaration(
        id="3.3",
        title="Theorem 3.3",
        formula=formulas.theorem_3_3,
        rules=("ils",),
        conditions=conditions.papers_conditions,
    ),
    BoundDeclaration(
        id="3.1-proof",
        title="Proof of 3.1",
        formula=formulas.proof_of_3_1,
        rules=("ils",),
        conditions=conditions.papers_conditions,
        needs_last_time=True,
    ),
    BoundDeclaration(
        id="3.3-proof",
        title="Proof of 3.3",
        formula=formulas.proof_of_3_3,
        rules=("ils",),
        conditions=conditions.papers_conditions,
    ),
    BoundDeclaration(
        id="guarantee",
        title="Guarantee",
        formula=formulas.guarantee,
        rules=("ils", "ls", "lpt"),
        conditions=conditions.guarantee_conditions,
    ),
    BoundDeclaration(
        id="graham-lpt",
        title="Graham's LPT",
        formula=formulas.graham_lpt,
        rules=("lpt",),
        conditions=conditions.grahams_conditions,
        reported_for_other_rules=False,
    ),
)

BUILT_IN_BOUNDS = {declaration.id: declaration for declaration in _DECLARATIONS}
"""The declarations by id, in the order in which a check reports them."""
