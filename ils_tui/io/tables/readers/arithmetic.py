"""The arithmetic that gives each job's time.

The times are the products of columns of factors. A report words one row of those same columns, so
it cannot disagree with the instance.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from ils_tui.io.tables.values.names import KnownNames
from ils_tui.io.tables.values.units import HOUR, PIECES
from ils_tui.model.calendar.clock import seconds_per
from ils_tui.model.instance import Instance
from ils_tui.model.parts import Job
from ils_tui.model.products import rate_on
from ils_tui.util.numbers import ONE

_DIGITS_SHOWN = 6


class Term(NamedTuple):
    """One step in working out a job's time, such as `÷ 4 cavities`."""

    value: Fraction
    """Times and rates are in the instance's unit."""
    divides: bool
    text: str
    """The value in the table's own unit, such as `36 s`."""


class Factor(NamedTuple):
    """A column of terms, with a value for each row. None is a row that has no time here."""

    values: Sequence[Fraction | None]
    wording: str
    """Its `{}` stands for the number."""
    divides: bool = False
    scale: Fraction = ONE
    """What turns a value into the number that is shown."""
    shows_one: bool = True
    """Whether a value of 1 is worth a term."""

    def terms(self, row: int) -> list[Term]:
        """Return the row's term, or nothing if that would say nothing."""
        value = self.values[row]
        if value is None or (value == 1 and not self.shows_one):
            return []
        text = self.wording.replace("{}", _number_text(value * self.scale), 1)
        return [Term(value, self.divides, text.strip())]


def efficiency_factor(values: Sequence[Fraction], divides: bool) -> Factor:
    return Factor(values, "{}% efficiency", divides, Fraction(100), shows_one=False)


def product(factors: Sequence[Factor]) -> list[Fraction | None]:
    """Return each row's product of the factors, of which the first must not divide."""
    first, *others = factors
    values = list(first.values)
    for factor in others:
        # By identity, as equal cells share one object and hashing a Fraction is slow.
        keys = list(zip(map(id, values), map(id, factor.values)))
        results: dict[tuple[int, int], Fraction | None] = {}
        for key, (so_far, value) in dict(zip(keys, zip(values, factor.values))).items():
            if so_far is None or value is None:
                results[key] = None
            else:
                results[key] = so_far / value if factor.divides else so_far * value
        values = list(map(results.__getitem__, keys))
    return values


class JobArithmetic(NamedTuple):
    """How long one job takes, and the terms that give that."""

    name: str
    terms: tuple[Term, ...]
    unit: str | None
    processor: str | None
    """The processor that the terms are for, if they depend on it."""

    @property
    def duration(self) -> Fraction:
        """What is left of the job's work, on that processor."""
        duration = ONE
        for term in self.terms:
            duration = duration / term.value if term.divides else duration * term.value
        return duration

    @property
    def sentence(self) -> str:
        """Text such as `A: 4,000 pcs ÷ 4 cavities × 36 s = 10 h`."""
        first, *others = self.terms
        text = first.text
        for term in others:
            text += f" {'÷' if term.divides else '×'} {term.text}"
        for result in self._result_texts():
            if result != text:
                text += f" = {result}"
        if self.processor:
            text += f" on {self.processor}"
        return f"{self.name}: {text}"

    def _result_texts(self) -> list[str]:
        """Return the duration, and that in hours if it is hard to picture otherwise."""
        duration = self.duration
        text = f"{_number_text(duration)} {self.unit or ''}".strip()
        seconds = seconds_per(self.unit)
        if seconds and seconds < HOUR and duration * seconds >= 2 * HOUR:
            return [text, f"{_number_text(duration * seconds / HOUR)} h"]
        return [text]


@dataclass
class ImportArithmetic:
    """The factors of all the jobs of an import, from which any job's arithmetic can be had."""

    factors: Sequence[Factor] = ()
    """Those of the jobs' times, unless the times are by processor."""
    factors_by_processor: dict[str, Sequence[Factor]] = field(default_factory=dict)
    speed_factors: Sequence[Factor] = ()
    """Those of the processors' speeds, with a row for each processor of their table."""
    efficiencies: Mapping[str, Fraction] = field(default_factory=dict)
    """The processors' efficiencies that have divided their own times."""
    rows: Sequence[int] = ()
    """Each job's row. It is empty if the jobs are in the order of the rows."""
    counted: str = ""
    """What the quantities of orders for products count, such as `kg`."""

    def of_job(self, instance: Instance, job: int, processor: int | None = None) -> JobArithmetic:
        """Return the job's arithmetic on the processor, or else on the first that may run it."""
        if processor is None:
            processor = instance.processors_for(job)[0]
        name = instance.processors[processor].name
        if instance.jobs[job].has_derived_time and instance.product_of(job):
            return self._by_product(instance, job, processor)
        row = self.rows[job] if self.rows else job
        factors = self._factors_on(name) if self.factors_by_processor else self.factors
        terms = [term for factor in factors for term in factor.terms(row)]

        if self.factors_by_processor:
            own_terms = efficiency_factor([self.efficiencies.get(name, ONE)], True).terms(0)
        else:
            own_terms = self._speed_terms(processor, instance.processors[processor].speed)
        terms += own_terms + _progress_terms(instance.jobs[job])
        shown_name = name if own_terms or self.factors_by_processor else None
        return JobArithmetic(instance.job_name(job), tuple(terms), instance.unit, shown_name)

    def _by_product(self, instance: Instance, job: int, processor: int) -> JobArithmetic:
        """Return the arithmetic of a job whose time follows from its product's rate."""
        record = instance.jobs[job]
        made = instance.product_of(job)
        assert made is not None
        counted = self.counted if self.counted and self.counted not in PIECES else "pcs"
        terms = Factor([record.quantity or ONE], f"{{}} {counted}").terms(0)
        if made.rate is not None:
            wording = f"{{}} {counted}/{instance.unit}" if instance.unit else "rate {}"
            terms += Factor([rate_on(made, processor)], wording, divides=True).terms(0)
        speed_terms = []
        if record.durations is None:
            speed_terms = self._speed_terms(processor, instance.processors[processor].speed)
        terms += speed_terms + _progress_terms(record)
        name = instance.processors[processor].name if speed_terms or record.durations else None
        return JobArithmetic(instance.job_name(job), tuple(terms), instance.unit, name)

    def _factors_on(self, processor: str) -> Sequence[Factor]:
        name = KnownNames(self.factors_by_processor).resolve(processor)
        return self.factors_by_processor[name]

    def _speed_terms(self, processor: int, speed: Fraction) -> list[Term]:
        """Return the terms of the table of processors, unless the speed came from elsewhere."""
        factors = self.speed_factors
        if factors and product(factors)[processor : processor + 1] == [speed]:
            terms = [term for factor in factors for term in factor.terms(processor)]
            return [term._replace(divides=True) for term in terms]
        return Factor([speed], "speed {}", divides=True, shows_one=False).terms(0)


def _progress_terms(job: Job) -> list[Term]:
    if job.done is None:
        return []
    text = f"{_number_text(100 * job.share_left)}% left"
    if isinstance(job.done, Fraction):
        text += f" ({_number_text(job.done)} done)"
    return [Term(job.share_left, False, text)]


def _number_text(number: Fraction) -> str:
    """Return the number with marks of thousands, rounded to a few digits but not below units."""
    if number >= 10 ** (_DIGITS_SHOWN - 1):
        return f"{round(number):,}"
    return f"{float(number):,.{_DIGITS_SHOWN}g}"
