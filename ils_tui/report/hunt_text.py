"""What a hunt found, in words."""

from __future__ import annotations

import textwrap

from ils_tui.experiments.hunt.runner import HuntOutcome, HuntProgress, check_outcome
from ils_tui.report.verdicts import failure_sentence, makespan_symbol
from ils_tui.report.words import plural
from ils_tui.util.numbers import format_with_decimal, rounded

_COMMENT_WIDTH = 96


def progress_phrase(progress: HuntProgress, bound: str | None) -> str:
    """Return how far a hunt has come. `bound` is the id of the bound that it attacks, if any."""
    tried = f"{plural(progress.tried, 'instance')} tried"
    best = progress.best
    if best is None:
        return tried
    if bound is None:
        return f"{tried}; largest ratio {rounded(best.ratio)}"
    status = "violated" if best.ratio_to_bound > 1 else "no violation yet"
    return f"{tried}; largest ratio / bound {rounded(best.ratio_to_bound)}, {status}"


def outcome_paragraphs(outcome: HuntOutcome) -> list[str]:
    """Return what was found. The numbers come from a fresh check, not from the search."""
    space = outcome.space
    check = check_outcome(outcome)
    assert check.ratio is not None
    tried = plural(outcome.tried, "instance")
    makespan = format_with_decimal(check.makespan)
    optimum = format_with_decimal(check.optimum.upper)
    ratio = format_with_decimal(check.ratio)
    figures = (
        f"{makespan_symbol(space.rule)} = {makespan} and T* = {optimum} (proved), "
        f"so the ratio is {ratio}."
    )
    if space.bound is None:
        verdict = f"This is the largest ratio of {space.rule} in {tried}; there may be larger."
        return [verdict, figures]

    bound = check.bound(space.bound)
    figures += f" The bound is {format_with_decimal(bound.value or outcome.find.bound)}."
    if bound.verdict != "violated":
        verdict = f"No violation of the bound {bound.id} was found in {tried}."
        return [f"{verdict} That proves nothing. This is the closest case.", figures]

    paragraphs = [
        f"This instance violates the bound {bound.id}.",
        figures,
        failure_sentence(bound, check),
    ]
    before = outcome.before_shrinking.ratio_to_bound
    after = outcome.find.ratio_to_bound
    if before > after:
        paragraphs.append(
            f"Ratio / bound is {rounded(after)}; before shrinking it was {rounded(before)}."
        )
    return paragraphs


def outcome_comment(paragraphs: list[str]) -> str:
    """Return the paragraphs wrapped to head the instance's file."""
    return "\n".join(textwrap.fill(paragraph, _COMMENT_WIDTH) for paragraph in paragraphs)


def outcome_title(outcome: HuntOutcome) -> str:
    """Return a name for the instance that was found."""
    if outcome.space.bound is None:
        return f"Worst case found for {outcome.space.rule}"
    kind = "Counterexample to" if outcome.find.ratio_to_bound > 1 else "Closest case for"
    return f"{kind} {outcome.space.bound}"
