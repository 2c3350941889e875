"""Small pieces of English, and their plain-ASCII spelling."""

from __future__ import annotations

import unicodedata
from collections.abc import Callable, Sequence
from fractions import Fraction

from rich.cells import cell_len

from ils_tui.dispatch.rules import RULES
from ils_tui.model.fields.declarations import JOB_FIELDS
from ils_tui.model.fields.exports import extra_fields
from ils_tui.model.instance import Instance
from ils_tui.model.parts import Job
from ils_tui.model.schedule import BEST, GIVEN, Schedule
from ils_tui.report import readable
from ils_tui.util.errors import printable
from ils_tui.util.numbers import (
    as_decimal,
    format_decimal,
    format_short,
    format_with_decimal,
    rounded,
)

_ASCII_WORDS = str.maketrans(
    {
        "≤": "<=", "≥": ">=", "≈": "~", "×": "x", "·": "*", "−": "-", "→": "->", "←": "<-",
        "α": "alpha", "σ": "sigma", "Σ": "sum ", "…": "...", "–": "-", "✓": "+", "✗": "x",
    }
)  # fmt: skip


def ascii_words(text: str) -> str:
    """Spells out symbols. Names keep their letters; see `ascii_letter` for those."""
    return text if text.isascii() else text.translate(_ASCII_WORDS)


def ascii_letter(character: str) -> str:
    """The letter without its accent, or `?`."""
    plain = unicodedata.normalize("NFKD", character)[0]
    return plain if plain.isascii() else "?"


def plural(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listing(items: Sequence[str], most: int = 4, last: str = " and ", total: int = 0) -> str:
    """`total` is the full count, where `items` holds only the first few."""
    total = total or len(items)
    if total > most:
        return f"{', '.join(items[: most - 1])} and {total - most + 1:,} more"
    return last.join(filter(None, [", ".join(items[:-1]), *items[-1:]]))


def percent(share: Fraction) -> str:
    """Only exactly 0 and 1 show as 0% and 100%, which would claim an optimum."""
    if 0 < share <= Fraction(1, 2000):
        return "<0.1%"
    if 1 - Fraction(1, 2000) <= share < 1:
        return ">99.9%"
    tenths = round(share * 1000)
    return f"{tenths // 10}.{tenths % 10}%" if share < 10**5 else f"{rounded(share * 100)}%"


def with_unit(value: Fraction, instance: Instance) -> str:
    if not instance.unit:
        return format_with_decimal(value)
    return f"{as_decimal(value, 4) or format_with_decimal(value)} {printable(instance.unit)}"


def clock_time(value: Fraction, instance: Instance) -> str:
    """A decimal says more than a long fraction, and in a plant 71.57 h more than 501/7 h."""
    text = format_short(value)
    return format_decimal(value) if instance.unit or ("/" in text and len(text) > 6) else text


def outcome_text(schedule: Schedule) -> str:
    """`makespan 92/3 ≈ 30.67`, or `3 jobs late, tardiness 12.5 h, ends Fri 15 Jan 14:30`."""
    instance, makespan = schedule.instance, schedule.makespan
    length = readable.length(makespan, instance) if instance.unit else format_with_decimal(makespan)
    text = f"makespan {length}"
    if instance.start:
        text = f"ends {readable.moment(makespan, instance, end=True)}"
    if not schedule.late_jobs:
        return "no job late, " * instance.has_due_dates + text
    tardiness = readable.length(schedule.tardiness, instance)
    return f"{plural(schedule.late_jobs, 'job')} late, tardiness {tardiness}, {text}"


def rule_title(rule: str) -> str:
    unruled = {BEST: "Best found", GIVEN: "Given schedule"}
    return f"{RULES[rule].title} ({rule})" if rule in RULES else unruled.get(rule, rule)


def job_details(instance: Instance, job: int) -> str:
    details, group, family = instance.job(job), group_name(instance, job), instance.family_of(job)
    parts = [f"group {group}"] * bool(group) + [f"family {family}"] * bool(family)
    if details.durations is None:
        parts.append(f"time {format_short(details.time)}")
        parts += [f"only on {processor_names(instance, details.only)}"] if details.only else []
    else:
        parts.append(f"time {job_times(instance, job)}")
    if (release := instance.release_of(job)) is not None:
        parts.append(f"released {readable.moment(release, instance)}")
    if (due := instance.due_of(job)) is not None:
        parts.append(f"due {readable.moment(due, instance, end=True)}")
    if details.weight is not None:
        parts.append(f"weight {format_short(details.weight)}")
    for field in extra_fields(JOB_FIELDS, instance):
        if field.is_given(details):
            parts.append(f"{field.key} {field.cell_text(details, instance, job)}")
    text = ", ".join(parts)
    return printable(f"{text[0].upper()}{text[1:]}.")


def job_times(instance: Instance, job: int) -> str:
    """The times that it gives by processor, the least first."""
    fastest = sorted((instance.job(job).durations or {}).items(), key=lambda entry: entry[1])
    times = [f"{format_short(time)} on {instance.processors[k].name}" for k, time in fastest[:4]]
    return listing(times, total=len(fastest))


def time_range(job: Job) -> str:
    """Its time, or the least and the most of its times by processor."""
    most = max(job.durations.values()) if job.durations else job.time
    return (
        format_short(job.time)
        if most == job.time
        else f"{format_short(job.time)}–{format_short(most)}"
    )


def bar_label(name: str, room: int, crop: Callable[[str, int], str]) -> str:
    """As much of a name as fits on a bar. `crop` cuts a text's end off, and marks that."""
    first_word = name.partition(" ")[0]
    if cell_len(name) <= room:
        return name
    if cell_len(first_word) <= room and len(first_word) > 2:
        return first_word
    if room < 3:
        return ""
    if not (first_word[-1:].isdigit() or name[-1].isdigit()):
        return crop(name, room)
    # Numbered names differ at their ends, and one that was cut short would name another job.
    tail = crop((first_word if first_word[-1:].isdigit() else name)[::-1], room)[::-1]
    return "" if tail[1] == "." else tail


def eligibility_text(instance: Instance, processor: int) -> str:
    if processor < len(instance.groups):
        return printable(instance.group_names[processor])
    scaled = instance.scaled
    is_named_by_all = len(scaled.jobs_that_name.get(processor, ())) == len(scaled.narrowed)
    return "any" if is_named_by_all else "some"


def group_name(instance: Instance, job: int) -> str:
    """Empty for a job of no group."""
    group = instance.group_of(job)
    return instance.group_names[group] if group < len(instance.groups) else ""


def processor_names(instance: Instance, processors: Sequence[int], most: int = 4) -> str:
    names = [printable(instance.processors[k].name) for k in processors[:most]]
    return listing(names, most, total=len(processors))


def size_text(instance: Instance) -> str:
    jobs, groups = plural(instance.job_count, "job"), plural(len(instance.groups), "group")
    if instance.groups:
        jobs += f", {groups}" if instance.ungrouped else f" in {groups}"
    return f"{jobs}, {plural(len(instance.processors), 'processor')}"
