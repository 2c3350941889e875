"""A job's field `done`, and how a job's `quantity` ties it to the job's time."""

from __future__ import annotations

from collections.abc import Iterable
from fractions import Fraction

from ils_tui.model.fields.kinds import Field, FileValue
from ils_tui.model.instance import Instance
from ils_tui.model.parts import Job, Percentage
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.numbers import ONE, format_for_file, parse_non_negative

_REMOVE_FINISHED = "give less, or remove the job if it is finished"


class DoneField(Field):
    """A job's field `done`: a part of its quantity, or a percentage."""

    is_number = True

    def parse(self, text: str, scope: Instance) -> Fraction | Percentage:
        return parse_done(text)

    def file_value(self, value: Fraction | Percentage, scope: Instance) -> FileValue:
        return str(value) if isinstance(value, Percentage) else value

    def numbers_in(self, value: Fraction | Percentage) -> Iterable[Fraction]:
        return [value.percent if isinstance(value, Percentage) else value]


def parse_done(text: str) -> Fraction | Percentage:
    """Read a number such as `1500`, or a percentage below 100 such as `60%` or `200/3%`."""
    text = text.strip()
    amount = parse_non_negative(text.removesuffix("%"), "'done'")
    if not text.endswith("%"):
        return amount
    if amount >= 100:
        raise BadValue(f"'done' is {quoted(text)}, which leaves nothing to do", _REMOVE_FINISHED)
    return Percentage(amount)


def completed_job(job: Job, name: str) -> Job:
    """Return an edited job with its time worked out and `done` checked. An error names the job."""
    try:
        check_done(job)
        return with_time_from_quantity(job)
    except BadValue as error:
        raise BadValue(f"for {quoted(name)}, {error.problem}", error.remedy) from None


def with_time_from_quantity(job: Job) -> Job:
    """Return the job with its quantity as its time, unless it has a time of its own.

    The job may come with None for its time. Raise BadValue if it has no quantity or product either.
    A product's rate is left to `products.with_product_applied`.
    """
    if job.time is not None and job.has_derived_time is None:
        return job
    if job.quantity is None and job.product is None:
        raise BadValue("this job has no time", "give one, such as 'time: 5', or a quantity")
    return job._replace(time=job.quantity or ONE, durations=None, has_derived_time=True)


def check_done(job: Job) -> None:
    """Raise BadValue if `done` is a number and not less than a quantity."""
    if not isinstance(job.done, Fraction):
        return
    if job.quantity is not None and job.done < job.quantity:
        return

    done = format_for_file(job.done)
    if job.quantity is None:
        problem = f"'done' is {done}, but the job has no quantity"
        raise BadValue(problem, "give its quantity, or a percentage such as 60%")
    quantity = format_for_file(job.quantity)
    problem = f"'done' is {done} of a quantity of {quantity}, which leaves nothing to do"
    raise BadValue(problem, _REMOVE_FINISHED)
