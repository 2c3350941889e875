"""The reader's limits, checked on an instance before there is a file.

A file's size is estimated from a sample, so that a check costs the same at any size. What falls
within the estimate's error is left to the writer, which reads its text back.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from fractions import Fraction
from itertools import islice
from math import sqrt
from typing import NamedTuple

from ils_tui.editing.draft import setup_sections
from ils_tui.model.fields.declarations import JOB_FIELDS, numbers_in_fields
from ils_tui.model.fields.kinds import FileValue
from ils_tui.model.instance import Instance
from ils_tui.model.parts import START, START_NAME, Job, Setups
from ils_tui.model.setups import setup_between
from ils_tui.model.timing import PlantCalendar, check_closed_spans
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.frozen import Key
from ils_tui.util.limits import MAX_FILE_BYTES, MAX_VALUES
from ils_tui.util.numbers import check_digits, format_for_file

_SAMPLES = (64, 8192)  # a glance, and a closer look before refusing
_GOLDEN = (sqrt(5) - 1) / 2  # its multiples fall in step with no pattern in the rows
_ROW_BYTES = 7  # the indentation and the dash


class SizeEstimate(NamedTuple):
    """How much of a file something takes."""

    values: float = 0
    size: float = 0

    def times(self, factor: float) -> SizeEstimate:
        return SizeEstimate(self.values * factor, self.size * factor)


def total_size(extents: Iterable[SizeEstimate]) -> SizeEstimate:
    return SizeEstimate(*map(sum, zip(*extents)))


def check_instance(instance: Instance) -> None:
    """Raises BadValue if no file could hold it. This visits every number."""
    check_quick_limits(instance)
    check_numbers(instance)
    instance.scale()  # this checks the common denominator


def check_quick_limits(instance: Instance) -> None:
    """The checks that stay quick at any size."""
    _check_families(instance)
    hours = PlantCalendar(instance.clock, instance.calendars, instance.down)
    check_closed_spans(instance.processors, hours)
    check_estimated_size(
        lambda sample: total_size(
            [estimate_jobs_size(instance, sample), estimate_setups_size(instance, sample)]
        )
    )


def check_change(check: Callable[[Instance], object], before: Instance, after: Instance) -> None:
    """Lets pass what failed before too: the change may be mending it, or aliases keep it small."""
    try:
        check(after)
    except BadValue:
        try:
            check(before)
        except BadValue:
            return
        raise


def check_as_matrix(instance: Instance, processor: int | None = None) -> None:
    """Whether the setups would fit as a matrix, without building it."""

    def entry(before: int, job: int) -> Fraction:
        return setup_between(instance, before, job, processor).time

    check_estimated_size(lambda sample: _matrix_extent(instance.job_count, entry, sample))


def check_estimated_size(estimate: Callable[[int], SizeEstimate]) -> None:
    """`estimate` is given the number of rows to look at."""
    for sample in _SAMPLES:
        values, size = estimate(sample)
        if values <= MAX_VALUES and size <= MAX_FILE_BYTES:
            return
    if values > MAX_VALUES:
        problem = f"the file would have more than the limit of {MAX_VALUES:,} values"
        raise BadValue(problem, "use fewer jobs, or give setups by family")
    raise too_large_error(size)


def too_large_error(size: float) -> BadValue:
    return BadValue(
        f"the file would take about {size / 2**20:,.0f} MiB, "
        f"but the limit is {MAX_FILE_BYTES >> 20} MiB",
        "round the numbers, use fewer jobs, or give setups by family",
    )


def check_numbers(instance: Instance) -> None:
    """Typed numbers were checked as they were parsed, but a product of two can be too long."""
    rows: list[Iterable[Fraction | None]] = [list(numbers_in_fields(instance))]
    for setups in {id(setups): setups for setups in setup_sections(instance).values()}.values():
        rows += setups.matrix or ()
        rows += [row.values() for row in setups.families.values()]
        rows += [row.values() for row in setups.pairs.values()]
    distinct: dict[int, Fraction | None] = {}
    for row in rows:
        distinct.update(zip(map(id, row), row))  # hashing a Fraction is slow
    for number in filter(None, distinct.values()):
        check_digits(number)


def check_text(text: str) -> None:
    try:
        text.encode()
    except UnicodeError:
        raise BadValue(f"{quoted(text)} holds bytes that are not text", "type it again") from None


def _check_families(instance: Instance) -> None:
    tables = (setups.families for setups in setup_sections(instance).values())
    lasts = {processor.last for processor in instance.processors if processor.last}
    for name in lasts.union(*(set(table).union(*table.values()) for table in tables)):
        if name.casefold() == START_NAME != name and name not in instance.families_in_use():
            raise BadValue(
                f"a file would take the family {quoted(name)} for 'start' if no job has it",
                "give that family another name, or clear its changeovers",
            )


def estimate_jobs_size(instance: Instance, sample: int) -> SizeEstimate:
    count = instance.job_count
    jobs = [instance.job(job) for job in _spread(count, sample)]
    named = sum(map(len, [*(p.first or () for p in instance.processors), *(instance.plan or ())]))
    names = total_size(_extent(instance.job_name(job)) for job in _spread(count, sample) if named)
    listed = total_size(_job_extent(job, instance) for job in jobs)
    return total_size([listed.times(count), names.times(named)]).times(1 / max(1, len(jobs)))


def estimate_setups_size(instance: Instance, sample: int) -> SizeEstimate:
    every = setup_sections(instance).values()
    share = max(4, sample // len(every))
    return total_size(_section_extent(instance, setups, share) for setups in every)


def _section_extent(instance: Instance, setups: Setups, sample: int) -> SizeEstimate:
    if (matrix := setups.matrix) is not None:
        return _matrix_extent(instance.job_count, lambda a, b: matrix[a + 1][b], sample)
    families = _table_extent(setups.families, str, sample)
    return total_size([families, _table_extent(setups.pairs, instance.job_name, sample)])


def _job_extent(job: Job, scope: Instance) -> SizeEstimate:
    given = {
        key: field.file_value(value, scope)
        for key, field in JOB_FIELDS.items()
        if (value := field.value_of(job)) is not None
    }
    if list(given.values()) == [job.time]:
        return _extent(job.time)
    return total_size([SizeEstimate(0, _ROW_BYTES), _extent(given)])


def _extent(written: FileValue) -> SizeEstimate:
    if isinstance(written, str | Fraction):
        return SizeEstimate(1, _size(written))
    parts = [*written, *written.values()] if isinstance(written, dict) else written
    return total_size([SizeEstimate(1, 2), *map(_extent, parts)])


def _matrix_extent(count: int, entry: Callable[[int, int], Fraction], sample: int) -> SizeEstimate:
    cells = (count + 1) * count
    places = [divmod(cell, count) for cell in _spread(cells, sample)]
    size = sum(_size(entry(START + row, job)) for row, job in places)
    return SizeEstimate(cells + count + 1, size * cells / max(1, len(places)))


def _table_extent(
    table: Mapping[Key, Mapping[Key, Fraction]], name_of: Callable[[Key], str], sample: int
) -> SizeEstimate:
    keys = list(table)
    picked = [keys[at] for at in _spread(len(keys), sample)]
    heads = sum(_ROW_BYTES + _size(name_of(key)) for key in picked)
    entries = [entry for key in picked for entry in islice(table[key].items(), 4)]
    size = sum(_size(name_of(key)) + _size(time) for key, time in entries)
    cells = sum(map(len, table.values()))
    return SizeEstimate(
        2 * (len(keys) + cells),
        heads * len(keys) / max(1, len(picked)) + size * cells / max(1, len(entries)),
    )


def _size(value: Fraction | str) -> int:
    """In bytes, with the separator that follows."""
    return 2 + len(
        value.encode(errors="replace") if isinstance(value, str) else format_for_file(value)
    )


def _spread(count: int, sample: int) -> Sequence[int]:
    if count <= sample:
        return range(count)
    return [int(number * _GOLDEN % 1 * count) for number in range(sample)]
