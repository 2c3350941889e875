"""Short phrases for every report and view: counts, lists, names, and their spelling in ASCII."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Sequence
from fractions import Fraction

from rich.cells import cell_len

from ils_tui.dispatch.rules import RULES
from ils_tui.model.fields.declarations import job_columns
from ils_tui.model.fields.exports import extra_fields, job_with_all_info
from ils_tui.model.fields.mapping_fields import INFO_PREFIX
from ils_tui.model.instance import Instance
from ils_tui.model.parts import Job
from ils_tui.model.schedule import BEST, GIVEN
from ils_tui.report import readable
from ils_tui.util.errors import printable
from ils_tui.util.numbers import (
    format_decimal,
    format_short,
    rounded,
)

_ASCII_WORDS = str.maketrans(
    {
        "≤": "<=", "≥": ">=", "≈": "~", "×": "x", "·": "*", "−": "-", "→": "->", "←": "<-",
        "α": "alpha", "σ": "sigma", "Σ": "sum ", "…": "...", "–": "-", "✓": "+", "✗": "x",
        "≠": "!=", "÷": "/",
    }
)  # fmt: skip
_TITLES_WITHOUT_RULE = {BEST: "Best found", GIVEN: "Given schedule"}
_HALF_A_TENTH_PERCENT = Fraction(1, 2000)
_MOST_LISTED = 4


def ascii_words(text: str) -> str:
    """Return the text with its symbols spelt out. Names keep their letters; see `ascii_letter`."""
    return text if text.isascii() else text.translate(_ASCII_WORDS)


def ascii_letter(character: str) -> str:
    """Return the letter without its accent, or `?` if that is not ASCII."""
    plain = unicodedata.normalize("NFKD", character)[0]
    return plain if plain.isascii() else "?"


def plural(count: int, noun: str) -> str:
    """Return the count with its noun: `1 job`, `1,200 jobs`."""
    ending = "" if count == 1 else "s"
    return f"{count:,} {noun}{ending}"


def listing(
    items: Sequence[str], most: int = _MOST_LISTED, last: str = " and ", total: int = 0
) -> str:
    """Return `a, b and c`, or `a, b, c and 5 more` if there are more than `most` items.

    `last` stands before the last item. `total` is the full count, if `items` has only the first.
    """
    total = total or len(items)
    if total > most:
        named = most - 1
        return f"{', '.join(items[:named])} and {total - named:,} more"
    parts = [", ".join(items[:-1]), *items[-1:]]
    return last.join(part for part in parts if part)


def percent(share: Fraction) -> str:
    """Return a share as a percentage.

    Nothing is rounded to 0% or to 100%, since that would claim an optimum.
    """
    if 0 < share <= _HALF_A_TENTH_PERCENT:
        return "<0.1%"
    if 1 - _HALF_A_TENTH_PERCENT <= share < 1:
        return ">99.9%"
    if share >= 10**5:
        return f"{rounded(share * 100)}%"
    whole, tenths = divmod(round(share * 1000), 10)
    return f"{whole}.{tenths}%"


def clock_time(value: Fraction, instance: Instance) -> str:
    """Return a time as a short fraction, or as a decimal where that says more.

    A decimal says more than a long fraction, and in a plant, 71.57 h says more than 501/7 h.
    """
    text = format_short(value)
    is_long_fraction = "/" in text and len(text) > 6
    return format_decimal(value) if readable.shows_decimals(instance) or is_long_fraction else text


def rule_title(rule: str) -> str:
    """Return the title of a `Schedule.rule`, with the rule's short name if it is a real rule."""
    if rule in RULES:
        return f"{RULES[rule].title} ({rule})"
    return _TITLES_WITHOUT_RULE.get(rule, rule)


def speaks_of_families(instance: Instance) -> bool:
    """Return whether to show families. The paper has none, so its files do only if they use any."""
    return instance.is_plant or instance.uses_families


def job_details(instance: Instance, job: int) -> str:
    """Return a sentence that lists all that is given for a job."""
    fields = job_with_all_info(instance, job)
    parts = []
    if group := group_name(instance, job):
        parts.append(f"group {group}")
    family = instance.family_of(job)
    if family and speaks_of_families(instance):
        parts.append(f"family {family}")

    if fields.durations is None:
        parts.append(f"time {readable.number(fields.time, instance)}")
        if only := fields.eligible_processors:
            parts.append(f"only on {processor_names(instance, only)}")
    else:
        parts.append(f"time {job_times(instance, job)}")

    if (release := instance.release_of(job)) is not None:
        parts.append(f"released {readable.moment(release, instance)}")
    if (due := instance.due_of(job)) is not None:
        parts.append(f"due {readable.moment(due, instance, end=True)}")
    if fields.weight is not None:
        parts.append(f"weight {readable.number(fields.weight, instance)}")
    for field in extra_fields(job_columns(instance), instance):
        if field.is_given(fields):
            # The colon sets the user's own keys apart from the words above.
            label = f"{field.title}:" if field.key.startswith(INFO_PREFIX) else field.key
            parts.append(f"{label} {field.cell_text(fields, instance, job)}")

    text = ", ".join(parts)
    return printable(f"{text[0].upper()}{text[1:]}.")


def left_text(job: Job, instance: Instance) -> str:
    """Return what is left of a job: a quantity, or else a percentage, unless it is whole."""
    if job.quantity_left is not None:
        return readable.number(job.quantity_left, instance)
    return percent(job.share_left) if job.share_left < 1 else ""


def job_times(instance: Instance, job: int) -> str:
    """Return a job's times by processor, the least first: `3 on Saw and 5 on Lathe`."""
    durations = instance.job(job).durations or {}
    fastest_first = sorted(durations, key=lambda processor: durations[processor])
    times = [
        f"{readable.number(durations[k], instance)} on {instance.processors[k].name}"
        for k in fastest_first[:_MOST_LISTED]
    ]
    return listing(times, total=len(durations))


def time_range(job: Job, instance: Instance) -> str:
    """Return a job's time, or the least and the most of its times by processor: `3–5`."""
    longest = max(job.durations.values()) if job.durations else job.time
    if longest == job.time:
        return readable.number(job.time, instance)
    return f"{readable.number(job.time, instance)}–{readable.number(longest, instance)}"


def bar_label(name: str, room: int, crop: Callable[[str, int], str]) -> str:
    """Return as much of a name as fits on a bar. `crop` cuts a text's end off, and marks that."""
    if cell_len(name) <= room:
        return name
    first_word = name.partition(" ")[0]
    if cell_len(first_word) <= room and len(first_word) > 2:
        return first_word
    if room < 3:
        return ""

    if first_word[-1:].isdigit():
        numbered = first_word
    elif name[-1].isdigit():
        numbered = name
    else:
        return crop(name, room)
    # Numbered names differ at their ends, and one that was cut short would name another job.
    # So the name is cropped backwards, which keeps its end.
    tail = crop(numbered[::-1], room)[::-1]
    return "" if tail[1] == "." else tail


def has_speeds(instance: Instance) -> bool:
    """Return whether speeds are worth showing. In a plant they are often all 1."""
    return not instance.is_plant or any(each.speed != 1 for each in instance.processors)


def eligibility_text(instance: Instance, processor: int) -> str:
    """Return which jobs a processor may run: its group's name, `any` or `some`."""
    if processor < len(instance.groups):
        return printable(instance.group_names[processor])
    scaled = instance.scaled
    is_named_by_all = len(scaled.eligible_jobs.get(processor, ())) == len(
        scaled.eligible_processors
    )
    return "any" if is_named_by_all else "some"


def group_name(instance: Instance, job: int) -> str:
    """Return the name of a job's group, which is empty for a job of no group."""
    group = instance.group_of(job)
    return instance.group_names[group] if group < len(instance.groups) else ""


def processor_names(instance: Instance, processors: Sequence[int], most: int = _MOST_LISTED) -> str:
    """Return a `listing` of the processors' names."""
    names = [printable(instance.processors[k].name) for k in processors[:most]]
    return listing(names, most, total=len(processors))


def size_text(instance: Instance) -> str:
    """Return an instance's size: `13 jobs in 3 groups, 5 processors`."""
    text = plural(instance.job_count, "job")
    if instance.groups:
        groups = plural(len(instance.groups), "group")
        text += f", {groups}" if instance.ungrouped else f" in {groups}"
    return f"{text}, {plural(len(instance.processors), 'processor')}"


def instance_heading(instance: Instance) -> str:
    """Return an instance's name and size, as the first line of a report."""
    return f"{printable(instance.name or 'Instance')}: {size_text(instance)}"
