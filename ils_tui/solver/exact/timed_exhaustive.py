"""The optimum of a small instance under any objective, by dynamic programming over sets of jobs.

First each processor gets, for each set of jobs, the orders of that set which no other order
dominates. Then the jobs are partitioned among the processors. A set of jobs is a bit mask.
"""

from __future__ import annotations

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from fractions import Fraction
from functools import lru_cache
from math import floor, inf, lcm
from operator import add, le
from typing import NamedTuple

from ils_tui.model.integer_instance import IntegerInstance, Queues
from ils_tui.model.measures import Measure
from ils_tui.model.objectives import Objective
from ils_tui.model.parts import START
from ils_tui.model.step import Step
from ils_tui.solver.exact.partitions import any_partition, cheapest_partition
from ils_tui.solver.processor_clock import unfixed_jobs
from ils_tui.solver.symmetry import alike_processors, setup_classes
from ils_tui.util.cancellation import no_checkpoint

_CACHED_STEPS = 1 << 16

Costs = tuple[int, ...]
"""A cost for each of some measures, over denominators that all processors share."""
_Term = tuple[Callable[[IntegerInstance, Step], int], int]
"""A measure's job cost, and the factor that brings that to the shared denominator."""


class _Label(NamedTuple):
    """One order of some jobs on one processor, with what it costs."""

    end: int
    sums: Costs
    """Its cost in the objective's measures that are sums, in the objective's order."""
    maxima: Costs
    """Its cost in those that are maxima."""
    jobs: tuple[int, ...]


_LabelsBySet = dict[int, list[_Label]]


def best_queues(scaled: IntegerInstance, objective: Objective, upper: Fraction) -> Queues:
    """Return the best schedule in all of the objective's measures.

    Some schedule's primary measure must be at most `upper`.
    """
    jobs = unfixed_jobs(scaled)
    # Of processors that differ only in speed, the fastest will do: one for each job.
    processors = []
    for kind in alike_processors(scaled, by_speed=False):
        processors += kind[: max(1, len(jobs))]
    denominators = {
        measure: lcm(*(measure.denominator(scaled, processor) for processor in processors))
        for measure in objective.measures
    }

    labels_by_processor = {}
    for identical in alike_processors(scaled):
        if identical[0] in processors:
            labeller = _Labeller(scaled, identical[0], objective, denominators, upper)
            labels_by_processor.update(dict.fromkeys(identical, labeller.labels_by_set(jobs)))
    options = [labels_by_processor[processor] for processor in processors]

    queues: Queues = [[] for _ in scaled.speeds]
    for processor, label in zip(processors, _best_partition(options, len(jobs), objective)):
        queues[processor] = list(label.jobs)
    return queues


class _Labeller:
    """Lists the undominated orders of jobs on one processor that stay within an upper bound."""

    def __init__(
        self,
        scaled: IntegerInstance,
        processor: int,
        objective: Objective,
        denominators: dict[Measure, int],
        upper: Fraction,
    ) -> None:
        self._scaled = scaled
        self._processor = processor
        self._timer = scaled.timers[processor]
        self._sum_terms: list[_Term] = []
        self._max_terms: list[_Term] = []
        for measure, denominator in denominators.items():
            factor = denominator // measure.denominator(scaled, processor)
            terms = self._max_terms if measure.is_maximum else self._sum_terms
            terms.append((measure.job_cost, factor))
        self._is_primary_a_maximum = objective.primary.is_maximum
        self._upper = floor(upper * denominators[objective.primary])
        # Only the last job's setup class bears on what follows, so one job stands for its class.
        self._representative = {job: jobs[0] for jobs in setup_classes(scaled) for job in jobs}
        self._cached_step = lru_cache(_CACHED_STEPS)(self._price_step)

    def labels_by_set(self, jobs: list[int]) -> _LabelsBySet:
        """Return, for each subset of `jobs`, the labels that run it after the `first` jobs."""
        by_set: _LabelsBySet = defaultdict(list)
        for subset, labels in self._states(jobs):
            by_set[subset] += labels
        return {subset: _undominated(labels) for subset, labels in by_set.items()}

    def _states(self, jobs: list[int]) -> Iterator[tuple[int, list[_Label]]]:
        """Yield the labels for each set and each class of last job, the smallest sets first."""
        scaled = self._scaled
        eligible = [
            (1 << position, job)
            for position, job in enumerate(jobs)
            if scaled.may_run(job, self._processor)
        ]
        labels = [_Label(0, (0,) * len(self._sum_terms), (0,) * len(self._max_terms), ())]
        last = START
        for job in scaled.timing.first.get(self._processor, ()):
            labels = self._append_job(labels, last, job)
            last = job

        layer = {(0, last): labels}
        while layer:
            next_layer: dict[tuple[int, int], list[_Label]] = defaultdict(list)
            for (subset, last), labels in layer.items():
                labels = _undominated(labels)
                yield subset, labels
                for bit, job in eligible:
                    if subset & bit:
                        continue
                    if longer := self._append_job(labels, last, job):
                        next_layer[subset | bit, self._representative[job]] += longer
            layer = next_layer

    def _append_job(self, labels: list[_Label], last: int, job: int) -> list[_Label]:
        """Append the job to the labels, without those that then exceed the upper bound."""
        longer = []
        for free, sums, maxima, jobs in labels:
            end, job_sums, job_maxima = self._cached_step(last, free, job)
            sums = tuple(map(add, sums, job_sums))
            maxima = tuple(map(max, maxima, job_maxima))
            primary = maxima[0] if self._is_primary_a_maximum else sums[0]
            if primary <= self._upper:
                longer.append(_Label._make((end, sums, maxima, (*jobs, job))))
        return longer

    def _price_step(self, last: int, free: int, job: int) -> tuple[int, list[int], list[int]]:
        """Return the job's end, and its costs in the sums and the maxima, after `last`."""
        scaled = self._scaled
        step = self._timer.next_step(last, free, job)
        sums = [job_cost(scaled, step) * factor for job_cost, factor in self._sum_terms]
        maxima = [job_cost(scaled, step) * factor for job_cost, factor in self._max_terms]
        return step.end_ticks, sums, maxima


def _undominated(labels: list[_Label]) -> list[_Label]:
    """Return the labels that no other dominates, the earliest end first.

    One dominates another if it ends no later, no maximum is greater, and its sums are
    lexicographically no greater. Whatever follows them, it then gives a schedule at least as good.
    """
    kept: list[_Label] = []
    for label in sorted(labels):
        for earlier in reversed(kept):
            if earlier.sums <= label.sums and all(map(le, earlier.maxima, label.maxima)):
                break
        else:
            kept.append(label)
    return kept


def _best_partition(
    options: Sequence[_LabelsBySet], job_count: int, objective: Objective
) -> list[_Label]:
    """One label for each processor, together the best by the objective.

    The sums are minimised together. Each maximum in turn is then held to the least limit under
    which the sums that rank above it stay as they are.
    """
    max_measures = [measure for measure in objective.measures if measure.is_maximum]
    limits = [inf] * len(max_measures)
    best = _least_sums(options, job_count, limits)
    for index, measure in enumerate(max_measures):
        sums_above = objective.measures.index(measure) - index
        least_sums = _total_sums(best)[:sums_above]

        def keeps_sums(limit: int, index: int = index, least_sums: Costs = least_sums) -> bool:
            tighter = [*limits[:index], limit, *limits[index + 1 :]]
            labels = _least_sums(options, job_count, tighter)
            return bool(labels) and _total_sums(labels)[: len(least_sums)] == least_sums

        reached = max(label.maxima[index] for label in best)
        values = {label.maxima[index] for by_set in options for label in _all_labels(by_set)}
        candidates = sorted(value for value in values if value <= reached)
        position = bisect_left(candidates, True, hi=len(candidates) - 1, key=keeps_sums)
        limits[index] = candidates[position]
        if candidates[position] < reached:
            best = _least_sums(options, job_count, limits)
    return best


def _least_sums(
    options: Sequence[_LabelsBySet], job_count: int, limits: Sequence[float]
) -> list[_Label]:
    """Return the partition with the least sums and its maxima within the limits. Empty if none."""
    choices = [_cheapest_by_set(by_set, limits) for by_set in options]
    if not all(choices) or any_partition(choices, job_count) is None:
        return []

    # The sums become the digits of one number, in a base that no total reaches.
    base = 1 + sum(max(sum(label.sums) for label in each.values()) for each in choices)
    costs = [
        {subset: _from_digits(label.sums, base) for subset, label in each.items()}
        for each in choices
    ]
    subsets = cheapest_partition(costs, job_count, no_checkpoint)
    return [each[subset] for each, subset in zip(choices, subsets)]


def _cheapest_by_set(by_set: _LabelsBySet, limits: Sequence[float]) -> dict[int, _Label]:
    cheapest = {}
    for subset, labels in by_set.items():
        within = [label for label in labels if all(map(le, label.maxima, limits))]
        if within:
            cheapest[subset] = min(within, key=lambda label: label.sums)
    return cheapest


def _all_labels(by_set: _LabelsBySet) -> Iterator[_Label]:
    for labels in by_set.values():
        yield from labels


def _total_sums(labels: Iterable[_Label]) -> Costs:
    return tuple(sum(costs) for costs in zip(*(label.sums for label in labels)))


def _from_digits(digits: Costs, base: int) -> int:
    number = 0
    for digit in digits:
        number = number * base + digit
    return number
