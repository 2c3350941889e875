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

from ils_tui.model.fields.declarations import JOB_FIELDS, numbers_in_fields
from ils_tui.model.fields.kinds import FileValue
from ils_tui.model.instance import Instance
from ils_tui.model.limits import MAX_FILE_BYTES, MAX_VALUES
from ils_tui.model.parts import START, START_NAME, Job, Setups
from ils_tui.model.setups import setup_between, setup_sections
from ils_tui.model.timing import check_closed_spans
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.frozen import Key
from ils_tui.util.numbers import check_digits, format_for_file

_SAMPLE_SIZES = (64, 8192)  # a quick estimate, and a better one before refusing
_LEAST_SAMPLE_PER_SECTION = 4
_SAMPLED_ENTRIES_PER_ROW = 4
_GOLDEN_RATIO = (sqrt(5) - 1) / 2  # its multiples fall in step with no pattern in the rows

_ROW_BYTES = 7  # the indentation and the dash
_SEPARATOR_BYTES = 2  # a comma or a colon, and a space
_BRACKET_BYTES = 2
_MEBIBYTE = 2**20


class SizeEstimate(NamedTuple):
    """How much of a file something takes."""

    values: float = 0
    """The number of YAML values: scalars, lists and mappings."""
    size: float = 0
    """The number of bytes."""

    def times(self, factor: float) -> SizeEstimate:
        return SizeEstimate(self.values * factor, self.size * factor)


def total_size(estimates: Iterable[SizeEstimate]) -> SizeEstimate:
    values: float = 0
    size: float = 0
    for estimate in estimates:
        values += estimate.values
        size += estimate.size
    return SizeEstimate(values, size)


def check_instance(instance: Instance) -> None:
    """Raise BadValue if no file could hold the instance. This visits every number."""
    check_quick_limits(instance)
    check_numbers(instance)
    instance.scale()  # this checks the common denominator


def check_quick_limits(instance: Instance) -> None:
    """Run those checks of `check_instance` that stay quick at any size."""
    _check_family_names(instance)
    check_closed_spans(instance.processors, instance.plant_calendar)

    def estimate(sample_size: int) -> SizeEstimate:
        jobs = estimate_jobs_size(instance, sample_size)
        setups = estimate_setups_size(instance, sample_size)
        return total_size([jobs, setups])

    check_estimated_size(estimate)


def check_change(check: Callable[[Instance], object], before: Instance, after: Instance) -> None:
    """Raise the BadValue of `check(after)`, unless `before` fails the check too.

    In that case the change may be a step towards a repair, or YAML aliases may keep the file small.
    """
    try:
        check(after)
    except BadValue:
        try:
            check(before)
        except BadValue:
            return
        raise


def check_as_matrix(instance: Instance, processor: int | None = None) -> None:
    """Raise BadValue if the setups would not fit in a file as a matrix. It builds no matrix."""

    def setup_time(before: int, job: int) -> Fraction:
        return setup_between(instance, before, job, processor).time

    def estimate(sample_size: int) -> SizeEstimate:
        return _estimate_matrix(instance.job_count, setup_time, sample_size)

    check_estimated_size(estimate)


def check_estimated_size(estimate: Callable[[int], SizeEstimate]) -> None:
    """Raise BadValue if a file would be too large. `estimate` takes the size of a sample."""
    for sample_size in _SAMPLE_SIZES:
        values, size = estimate(sample_size)
        if values <= MAX_VALUES and size <= MAX_FILE_BYTES:
            return
    if values > MAX_VALUES:
        problem = f"the file would have more than the limit of {MAX_VALUES:,} values"
        raise BadValue(problem, "use fewer jobs, or give setups by family")
    raise too_large_error(size)


def too_large_error(size: float) -> BadValue:
    """Return the error for a file of so many bytes."""
    return BadValue(
        f"the file would take about {size / _MEBIBYTE:,.0f} MiB, "
        f"but the limit is {MAX_FILE_BYTES // _MEBIBYTE} MiB",
        "round the numbers, use fewer jobs, or give setups by family",
    )


def check_numbers(instance: Instance) -> None:
    """Raise BadValue if a number has too many digits.

    Typed numbers were checked as they were parsed, but a product of two can be too long.
    """
    rows: list[Iterable[Fraction | None]] = [list(numbers_in_fields(instance))]
    distinct_sections = {id(setups): setups for setups in setup_sections(instance).values()}
    for setups in distinct_sections.values():
        rows += setups.matrix or ()
        rows += [row.values() for row in setups.families.values()]
        rows += [row.values() for row in setups.pairs.values()]

    # A matrix has millions of cells but few distinct objects. Hashing a Fraction is slow, so they
    # are told apart by identity.
    distinct_numbers: dict[int, Fraction | None] = {}
    for row in rows:
        distinct_numbers.update(zip(map(id, row), row))
    for number in distinct_numbers.values():
        if number:
            check_digits(number)


def check_text(text: str) -> None:
    """Raise BadValue if the text cannot be written as UTF-8."""
    try:
        text.encode()
    except UnicodeError:
        raise BadValue(f"{quoted(text)} holds bytes that are not text", "type it again") from None


def _check_family_names(instance: Instance) -> None:
    """Refuse a family such as `Start` that no job has: the reader would take it for `start`."""
    names = {processor.last for processor in instance.processors if processor.last}
    for setups in setup_sections(instance).values():
        names.update(setups.families, *setups.families.values())
    for name in names:
        resembles_start = name != START_NAME and name.casefold() == START_NAME
        if resembles_start and name not in instance.families_in_use():
            raise BadValue(
                f"a file would take the family {quoted(name)} for 'start' if no job has it",
                "give that family another name, or clear its changeovers",
            )


def estimate_jobs_size(instance: Instance, sample_size: int) -> SizeEstimate:
    """Estimate the jobs' rows, and the jobs' names in `first` and in the plan."""
    sample = _sample_indices(instance.job_count, sample_size)
    sampled_rows = total_size(_estimate_job(instance.job(job), instance) for job in sample)
    parts = [sampled_rows.times(instance.job_count)]

    mentions = sum(len(processor.fixed_jobs) for processor in instance.processors)
    mentions += sum(len(queue) for queue in instance.plan or ()) + len(instance.sequence)
    if mentions:
        sampled_names = total_size(_estimate_value(instance.job_name(job)) for job in sample)
        parts.append(sampled_names.times(mentions))
    return total_size(parts).times(1 / max(1, len(sample)))


def estimate_setups_size(instance: Instance, sample_size: int) -> SizeEstimate:
    """Estimate all the setup sections, which share the sample between them."""
    sections = setup_sections(instance).values()
    share = max(_LEAST_SAMPLE_PER_SECTION, sample_size // len(sections))
    return total_size(_estimate_section(instance, setups, share) for setups in sections)


def _estimate_section(instance: Instance, setups: Setups, sample_size: int) -> SizeEstimate:
    matrix = setups.matrix
    if matrix is not None:
        return _estimate_matrix(
            instance.job_count, lambda before, job: matrix[before + 1][job], sample_size
        )
    families = _estimate_table(setups.families, str, sample_size)
    pairs = _estimate_table(setups.pairs, instance.job_name, sample_size)
    return total_size([families, pairs])


def _estimate_job(job: Job, instance: Instance) -> SizeEstimate:
    written = {}
    for key, field in JOB_FIELDS.items():
        value = field.value_of(job)
        if value is not None:
            written[key] = field.file_value(value, instance)
    if list(written.values()) == [job.time]:  # such a job is written as a bare number
        return _estimate_value(job.time)
    return total_size([SizeEstimate(size=_ROW_BYTES), _estimate_value(written)])


def _estimate_value(value: FileValue) -> SizeEstimate:
    if isinstance(value, str | Fraction):
        return SizeEstimate(values=1, size=_scalar_bytes(value))
    container = SizeEstimate(values=1, size=_BRACKET_BYTES)
    contents = [*value.keys(), *value.values()] if isinstance(value, dict) else value
    return total_size([container, *map(_estimate_value, contents)])


def _estimate_matrix(
    job_count: int, setup_time: Callable[[int, int], Fraction], sample_size: int
) -> SizeEstimate:
    row_count = job_count + 1  # the first row is that of START
    cell_count = row_count * job_count
    sample = _sample_indices(cell_count, sample_size)
    sampled_bytes = 0
    for cell in sample:
        row, job = divmod(cell, job_count)
        sampled_bytes += _scalar_bytes(setup_time(START + row, job))
    size = sampled_bytes * cell_count / max(1, len(sample))
    return SizeEstimate(values=cell_count + row_count, size=size)


def _estimate_table(
    table: Mapping[Key, Mapping[Key, Fraction]], name_of: Callable[[Key], str], sample_size: int
) -> SizeEstimate:
    """Estimate a table of setups between families or between jobs."""
    keys = list(table)
    sampled_keys = [keys[index] for index in _sample_indices(len(keys), sample_size)]
    key_bytes = sum(_ROW_BYTES + _scalar_bytes(name_of(key)) for key in sampled_keys)

    sampled_entries: list[tuple[Key, Fraction]] = []
    for key in sampled_keys:
        sampled_entries += islice(table[key].items(), _SAMPLED_ENTRIES_PER_ROW)
    entry_bytes = sum(
        _scalar_bytes(name_of(key)) + _scalar_bytes(time) for key, time in sampled_entries
    )

    entry_count = sum(map(len, table.values()))
    size = key_bytes * len(keys) / max(1, len(sampled_keys))
    size += entry_bytes * entry_count / max(1, len(sampled_entries))
    # A row is a key and a mapping, and an entry is a key and a number.
    return SizeEstimate(values=2 * (len(keys) + entry_count), size=size)


def _scalar_bytes(value: Fraction | str) -> int:
    """Return the bytes that a name or a number takes, with the separator that follows it."""
    if isinstance(value, str):
        return len(value.encode(errors="replace")) + _SEPARATOR_BYTES
    return len(format_for_file(value)) + _SEPARATOR_BYTES


def _sample_indices(count: int, sample_size: int) -> Sequence[int]:
    """Return indices that are spread evenly over `range(count)`, the same ones at every call."""
    if count <= sample_size:
        return range(count)
    return [int(number * _GOLDEN_RATIO % 1 * count) for number in range(sample_size)]
