"""What a hunt found, in words."""

from __future__ import annotations

import textwrap

from ils_tui.experiments.hunt.runner import HuntOutcome, HuntProgress, check_outcome
from ils_tui.report.verdicts import failure_sentence, makespan_symbol
from ils_tui.report.words import plural
from ils_tui.util.numbers import format_with_decimal, rounded


def progress_phrase(progress: HuntProgress, bound: str | None) -> str:
    tried, best = f"{plural(progress.tried, 'instance')} tried", progress.best
    if best is None:
        return tried
    if bound is None:
        return f"{tried}; largest ratio {rounded(best.ratio)}"
    standing = "violated" if best.ratio_to_bound > 1 else "no violation yet"
    return f"{tried}; largest ratio / bound {rounded(best.ratio_to_bound)}, {standing}"


def outcome_paragraphs(outcome: HuntOutcome) -> list[str]:
    """The numbers come from a fresh check of the instance, not from the search."""
    space, find = outcome.space, outcome.find
    result = check_outcome(outcome)
    assert result.ratio is not None
    figures = (
        f"{makespan_symbol(space.rule)} = {format_with_decimal(result.makespan)} and T* = "
        f"{format_with_decimal(result.optimum.upper)} (proved), "
        f"so the ratio is {format_with_decimal(result.ratio)}."
    )
    tried = plural(outcome.tried, "instance")
    if space.bound is None:
        return [
            f"This is the largest ratio of {space.rule} in {tried}; there may be larger.",
            figures,
        ]
    bound = result.bound(space.bound)
    figures += f" The bound is {format_with_decimal(bound.value or find.bound)}."
    if bound.verdict != "violated":
        verdict = f"No violation of the bound {bound.id} was found in {tried}."
        return [f"{verdict} That proves nothing. This is the closest case.", figures]
    paragraphs = [
        f"This instance violates the bound {bound.id}.",
        figures,
        failure_sentence(bound, result),
    ]
    if outcome.before_shrinking.ratio_to_bound > find.ratio_to_bound:
        strains = rounded(find.ratio_to_bound), rounded(outcome.before_shrinking.ratio_to_bound)
        paragraphs.append("Ratio / bound is {}; before shrinking it was {}.".format(*strains))
    return paragraphs


def outcome_comment(paragraphs: list[str]) -> str:
    return "\n".join(textwrap.fill(paragraph, 96) for paragraph in paragraphs)


def outcome_title(outcome: HuntOutcome) -> str:
    if outcome.space.bound is None:
        return f"Worst case found for {outcome.space.rule}"
    kind = "Counterexample to" if outcome.find.ratio_to_bound > 1 else "Closest case for"
    return f"{kind} {outcome.space.bound}"
