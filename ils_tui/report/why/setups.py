"""Where a setup comes from."""

from __future__ import annotations

from ils_tui.model.instance import Instance
from ils_tui.model.parts import START
from ils_tui.model.setups import family_row, setup_between
from ils_tui.report import readable
from ils_tui.util.errors import printable
from ils_tui.util.numbers import format_short


def setup_origin(instance: Instance, before: int, job: int, processor: int | None = None) -> str:
    """The setup between two jobs, and the rule of the file that gives it."""
    time, source = setup_between(instance, before, job, processor)
    setups, pair = instance.setups_on(processor), " → ".join(map(instance.job_name, (before, job)))
    owner = None if processor is None else instance.processors[processor]
    whose = f"{owner.name}'s" if owner and owner.setups is not None else ""
    if source == "none":
        if before == START and owner and owner.last and (family := instance.family_of(job)):
            pair = f"{owner.last} (its last) → {family}"
        giver = f"{whose} own setups give" if whose else "the file gives"
        return printable(f"0: {giver} none" + f" for {pair}" * any(setups) + ".")
    constant, factor = setups[:2]
    terms = [f"constant {format_short(constant)}"] * bool(constant)
    terms += [
        f"factor {format_short(factor)} × time {format_short(instance.job(job).time)}"
    ] * bool(factor)
    row = family_row(instance, before, processor)
    if before == START and owner and owner.last:
        row += " (its last)"
    origin = {
        "matrix": f"{whose or 'the'} matrix: {pair}",
        "pair": f"{whose or 'the'} job pair {pair}",
        "own": "the job's own setup",
        "family": f"{whose or 'the'} family table: {row} → {instance.family_of(job)}",
        "formula": f"{whose} {' + '.join(terms)}".lstrip(),
    }[source]
    return printable(f"{readable.number(time, instance)}, from {origin}.")
