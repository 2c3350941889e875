"""Where a setup comes from."""

from __future__ import annotations

from ils_tui.model.instance import Instance
from ils_tui.model.parts import START
from ils_tui.model.setups import changes_between, family_row, setup_between
from ils_tui.report import readable
from ils_tui.util.errors import printable
from ils_tui.util.numbers import format_short


def setup_origin(instance: Instance, before: int, job: int, processor: int | None = None) -> str:
    """Return the setup between two jobs, and the part of the file that gives it.

    `before` is START for a first job. Without a processor, the shared setup section applies.
    """
    time, source = setup_between(instance, before, job, processor)
    if source == "none":
        return printable(_no_setup_text(instance, before, job, processor))

    whose = _owner_possessive(instance, processor)
    determiner = whose or "the"
    if source == "setup_left":
        origin = "what is left of the setup of a job that is running"
    elif source == "matrix":
        origin = f"{determiner} matrix: {_job_pair_text(instance, before, job)}"
    elif source == "pair":
        origin = f"{determiner} job pair {_job_pair_text(instance, before, job)}"
    elif source == "own":
        origin = "the job's own setup"
    elif source == "family":
        origin = f"{determiner} family table: {_family_pair_text(instance, before, job, processor)}"
    elif source == "changes":
        origin = f"{determiner} changes: {_changes_text(instance, before, job, processor)}"
    else:
        origin = f"{whose} {_formula_text(instance, job, processor)}".lstrip()
    return printable(f"{readable.term(time, instance)}, from {origin}.")


def _no_setup_text(instance: Instance, before: int, job: int, processor: int | None) -> str:
    """Return that no setup is given. If the section gives others, name the pair that it lacks."""
    whose = _owner_possessive(instance, processor)
    text = f"0: {whose} own setups give none" if whose else "0: the file gives none"
    setups = instance.setups_on(processor)
    # A matrix or a formula would have given every pair a setup.
    if not setups.families and not setups.pairs:
        return f"{text}."
    if _follows_last_family(instance, before, processor) and instance.family_of(job):
        return f"{text} for {_family_pair_text(instance, before, job, processor)}."
    return f"{text} for {_job_pair_text(instance, before, job)}."


def _owner_possessive(instance: Instance, processor: int | None) -> str:
    """Return `M1's` if the processor has a setup section of its own, or else the empty string."""
    if processor is None or instance.processors[processor].setups is None:
        return ""
    return f"{instance.processors[processor].name}'s"


def _job_pair_text(instance: Instance, before: int, job: int) -> str:
    return f"{instance.job_name(before)} → {instance.job_name(job)}"


def _family_pair_text(instance: Instance, before: int, job: int, processor: int | None) -> str:
    """Return the row and the column of the family table: `white → black`."""
    row = family_row(instance, before, processor)
    if _follows_last_family(instance, before, processor):
        row += " (its last)"
    return f"{row} → {instance.family_of(job)}"


def _changes_text(instance: Instance, before: int, job: int, processor: int | None) -> str:
    """Return the changes that take time: `mould T1 → T2 (1.5) + colour red → grey (1)`."""
    row = family_row(instance, before, processor)
    texts = []
    for key, old, new, time in changes_between(instance, row, instance.family_of(job), processor):
        if time:
            values = f"{old or 'none'} → {new or 'none'}"
            texts.append(f"{key} {values} ({readable.number(time, instance)})")
    if texts:
        return " + ".join(texts)
    return f"none takes time for {_family_pair_text(instance, before, job, processor)}"


def _follows_last_family(instance: Instance, before: int, processor: int | None) -> bool:
    """Return whether this is a first job, on a processor that says which family it ran `last`."""
    if before != START or processor is None:
        return False
    return bool(instance.processors[processor].last)


def _formula_text(instance: Instance, job: int, processor: int | None) -> str:
    """Return `constant 1 + factor 0.5 × time 4`, without any term that is 0."""
    setups = instance.setups_on(processor)
    terms = []
    if setups.constant:
        terms.append(f"constant {format_short(setups.constant)}")
    if setups.factor:
        time = instance.job(job).time
        terms.append(f"factor {format_short(setups.factor)} × time {format_short(time)}")
    return " + ".join(terms)
