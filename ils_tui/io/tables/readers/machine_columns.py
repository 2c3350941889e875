"""The columns of a table of jobs that stand for machines: their times, ticks and names."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ils_tui.io.tables import vocabulary
from ils_tui.io.tables.roles import GROUP_PROCESSOR, ONLY, QUANTITY, TIME, Role
from ils_tui.io.tables.structure import companions, evidence
from ils_tui.io.tables.structure.headings import (
    AMOUNT_KEYS,
    JOB_MATCHER,
    Heading,
    HeadingMatcher,
    read_heading,
)
from ils_tui.io.tables.structure.table import Table, text_of
from ils_tui.io.tables.values.amounts import is_blank
from ils_tui.io.tables.values.names import KnownNames, are_alike
from ils_tui.io.tables.values.units import NO_UNIT, extract_unit
from ils_tui.io.tables.values.words import phrase_of, phrase_set, word_set, words_of

_MACHINE_MATCHER = HeadingMatcher([GROUP_PROCESSOR.with_only_headings(vocabulary.PROCESSOR)])
_TRADE_MATCHER = HeadingMatcher(
    [
        GROUP_PROCESSOR.with_only_headings(vocabulary.TRADE_MACHINE),
        ONLY.with_only_headings(f"{vocabulary.TRADE_MACHINES}, {vocabulary.TRADE_MACHINE}"),
    ]
)
"""It is apart from the others, since `Press` may also head the times or the ticks of a machine."""
_ABOUT_A_RATE = re.compile(r"(?i)[(\[].*|\b(?:rate|on)\b|^rate_|_[bcpu]ph$| \w+/\w+$")
_ABOUT_A_TIME = phrase_set(",".join(TIME.phrases)) | word_set("processing run cycle on auf sur su")
_RANKING_PREFIX = re.compile("^(?:ausweich|alternativ|ersatz|备用|替代)")


def processor_in(heading: Heading) -> str:
    """Return the Saw of `Saw (min)`, `Time on Saw` or `Time (Saw)`; nothing for another role."""
    if heading.unit.is_rate:
        return _ABOUT_A_RATE.sub("", heading.text).strip(" _-:@")
    role = JOB_MATCHER.role_of(heading._replace(lower_text="", upper_text=""))
    if role is TIME and not heading.has_two_rows:
        return heading.remark.partition(",")[0]
    if role is not None or JOB_MATCHER.role_of(heading) not in (None, TIME):
        return ""
    role = JOB_MATCHER.role_of(read_heading(" ".join(heading.words)))
    if role is not None and role.key in AMOUNT_KEYS:  # as in `Done (h)`
        return ""

    def drop_if_unit(brackets: re.Match[str]) -> str:
        unit, _ = extract_unit(brackets[0], alone=True)
        return brackets[0] if unit == NO_UNIT else ""

    text = re.sub(r"[(\[].*?[)\]]", drop_if_unit, heading.lower_text or heading.text)
    unit_word = read_heading(text).unit.spelling

    def drop_if_about_time(word: re.Match[str]) -> str:
        phrase = phrase_of(word[0])
        is_about_time = phrase == unit_word or phrase in _ABOUT_A_TIME
        # `p` and `t` head times in papers, but a capital P or T is part of a name.
        return "" if is_about_time and word[0] not in "PT" else word[0]

    return re.sub(r"[^\W_]+", drop_if_about_time, text).strip(" _-:@")


def _names_machine_kind(name: str) -> bool:
    return not vocabulary.MACHINE_KINDS.isdisjoint(words_of(name))


def _are_machines(names: Sequence[str], processors: KnownNames | None) -> bool:
    """Return whether these are several processors or, if none are known, like machines."""
    if len(names) < 2:
        return False
    if processors:
        return processors.has_all(names)
    return are_alike(names) or all(map(_names_machine_kind, names))


def _is_ranked_machine(heading: Heading) -> bool:
    """Return whether it is like `Backup machine` or `Machine 2`."""
    words = [word for word in heading.words if word not in vocabulary.RANKING]
    unranked = _RANKING_PREFIX.sub("", " ".join(word for word in words if not word.isdigit()))
    is_ranked = unranked != " ".join(heading.words)
    return is_ranked and JOB_MATCHER.role_of(read_heading(unranked)) is GROUP_PROCESSOR


def columns_named_after_processors(
    table: Table, names: dict[int, str], processors: KnownNames | None
) -> dict[int, str]:
    """Return those of the names whose columns are free to hold times by processor."""
    rates = {column for column, heading in enumerate(table.headings) if heading.unit.is_rate}
    taken = {column for role, column in table.roles.items() if role is not TIME}
    in_m = {column for column, heading in enumerate(table.headings) if heading.unit.spelling == "m"}
    if table.roles.get(QUANTITY) in in_m:  # then `Scrap (m)` is in metres too
        taken |= in_m
    rate_names = [names[column] for column in sorted(rates)]
    if TIME not in table.roles and _are_machines(rate_names, processors):
        taken -= rates
    else:
        taken |= rates
    return {column: name for column, name in names.items() if name and column not in taken}


def guess_times_by_processor(
    table: Table, names: dict[int, str], processors: KnownNames | None
) -> list[int]:
    """Return the columns that show a sign of machines. An unknown heading is not enough."""
    if processors:
        known = [column for column, name in names.items() if processors.has(name)]
        if known:
            return known
    columns = [
        column
        for column, name in names.items()
        if vocabulary.NOT_MACHINES.isdisjoint(words_of(name))
        and evidence.holds_numbers(table, column)
    ]
    # A name differs from its heading where that also had a unit, or a word for time.
    headed_as_times = [each for each in columns if names[each] != table.headings[each].text]
    if len(headed_as_times) > 1:
        return headed_as_times
    if len(columns) < 2 or TIME in table.roles:
        return []
    is_likely = (
        are_alike([names[column] for column in columns])
        or any(_names_machine_kind(names[column]) for column in columns)
        or all(any(map(is_blank, table.distinct(column))) for column in columns)
    )
    return columns if is_likely else []


def join_machines(table: Table, processors: KnownNames | None) -> None:
    """Find the machines that may run a job, as columns of ticks or as alternatives."""
    if ONLY in table.roles:
        return
    unused = table.unused_columns()

    ticked = [
        column
        for column in unused
        if evidence.holds_ticks(table, column) and any(map(evidence.is_yes, table.distinct(column)))
    ]
    if processors:
        ticked = [column for column in ticked if processors.has(table.headings[column].text)]
    names = [table.headings[column].text for column in ticked]
    if GROUP_PROCESSOR not in table.roles and _are_machines(names, processors):
        companions.join_ticks(table, ticked)
        return

    ranked = [
        column
        for column in unused
        if _is_ranked_machine(table.headings[column])
        and table.is_filled(column)
        and not evidence.holds_numbers(table, column)
    ]
    alternatives = table.roles.columns_of(GROUP_PROCESSOR) + ranked
    if len(alternatives) > 1:
        companions.join_alternatives(table, alternatives)


def is_machine_heading(heading: Heading) -> bool:
    """Return whether it is a general word for a machine, such as `Work centre`."""
    return _MACHINE_MATCHER.match(heading) is not None


def role_by_trade(heading: Heading) -> Role | None:
    """Return the role that a trade's word suggests: a processor for `Press`, a list for `Ovens`."""
    copy = _TRADE_MATCHER.role_of(heading)
    return JOB_MATCHER.roles_by_key[copy.key] if copy else None


def columns_by_trade(table: Table, processors: KnownNames | None) -> dict[int, Role]:
    """Return the unused columns that a trade's word heads, and whose cells may name machines."""
    found = {}
    for column in table.unused_columns():
        role = role_by_trade(table.headings[column])
        if role and _may_name_machines(table, column, processors):
            found[column] = role
    return found


def _may_name_machines(table: Table, column: int, processors: KnownNames | None) -> bool:
    heading = table.headings[column]
    texts = [text_of(cell) for cell in evidence.sample(table, column)]
    if processors:
        return any(any(map(processors.has, processors.split(text))) for text in texts)
    if heading.remark or evidence.holds_ticks(table, column):
        return False
    if evidence.holds_numbers(
        table, column
    ):  # a machine's number is small, unlike an oven's temperature
        return all(re.fullmatch(r"\d\d?", text) for text in texts)
    if not vocabulary.NOT_ALWAYS_MACHINES.isdisjoint(heading.words):
        return _are_machines(texts, None)
    return bool(texts)
