"""The engine that bounds a sum of costs of the jobs' ends, such as the tardiness.

It has three stages, and each starts from the prices of the one before: prices on time, prices on
jobs, and the enumeration of the queues that those leave possible. A large instance gets the first.
"""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from fractions import Fraction
from time import monotonic

import numpy as np

from ils_tui.model.integer_instance import Queues
from ils_tui.solver import bound_sources
from ils_tui.solver.compiling import wait_for_compiler
from ils_tui.solver.local_search.kernel_cache import PATH_KERNEL, KernelCache
from ils_tui.solver.local_search.kernel_provider import KernelProvider
from ils_tui.solver.lower_bounds.time_indexed.beam_search import BeamSearch
from ils_tui.solver.lower_bounds.time_indexed.cell_network import ClassLayers, cell_network
from ils_tui.solver.lower_bounds.time_indexed.enumeration import (
    Column,
    TooManyQueues,
    columns_of,
    queue_network,
)
from ils_tui.solver.lower_bounds.time_indexed.network import NO_PLACEMENT, Network
from ils_tui.solver.lower_bounds.time_indexed.problem import SumProblem
from ils_tui.solver.lower_bounds.time_indexed.r_algorithm import PriceTrial, maximise
from ils_tui.solver.lower_bounds.time_indexed.resolution import finest_resolution
from ils_tui.solver.lower_bounds.time_indexed.time_prices import TimePricing
from ils_tui.solver.lower_bounds.timed import next_attainable_value
from ils_tui.solver.messages import EngineTask, LowerBound
from ils_tui.solver.processor_clock import first_queues
from ils_tui.solver.setup_matrix import Array
from ils_tui.util.worker_pool import ParentLink

# Prices on time.
_PERIOD_COUNTS = (2, 8, 32, 96)
_MAX_TIME_PRICES = 500
_MAX_CHOICES = 1_000_000  # periods × pairs of a job and a class of processors
_TIME_TOLERANCE = 1e-2
_SHARE_BEFORE_NETWORK = 0.08  # of the time

# Prices on jobs.
_MAX_NETWORK_JOBS = 300
_MAX_ARCS = 12_000_000  # for the memory
_ARC_VISITS_A_SECOND = 7e8
_UNCOMPILED_SLOWDOWN = 300
_TRIALS_PER_JOB = 8
_JOB_TOLERANCE = 1e-4
_TOLERANCE_PER_ARC = 1e-10  # a large network must leave time for the enumeration
_TRIALS_PER_ELIMINATION = 20
_GAP_LEFT_FOR_ELIMINATION = 0.7  # as a share of the gap at the last one

# The enumeration.
_FIRST_SLACK_SHARE = 1 / 16
_MAX_QUEUES = 2_000_000
_LEAST_GROWTH = 4  # of the queues, when the slack is doubled
_MAX_COLUMNS = 20_000

# The beam search. Its cells are its width × the jobs.
_NARROW_BEAM_CELLS = 120_000
_MAX_BEAM_CELLS = 2_000_000
_WIDE_BEAM_SHARE = 0.7  # of the time that is left
_NEARLY_BEST = Fraction(101, 100)

_REPORT_SECONDS = 0.1


class _Finished(Exception):
    """The time is up, or the best schedule is proved."""


class SumBoundEngine:
    """Sends lower bounds on one of `SUM_MEASURES`, and any better schedule that it meets."""

    def __init__(self, link: ParentLink, task: EngineTask, has_or_tools: bool) -> None:
        self._link = link
        self.task = task.with_best_schedule(link.latest)
        """Its schedule and bounds are kept up to date."""
        self._has_or_tools = has_or_tools
        self._problem = SumProblem(task.scaled, task.objective.primary, self.task.queues)
        self._unsent: LowerBound | None = None
        self._last_sent = 0.0

    def run(self) -> None:
        if not self._problem.classes:
            return  # every job is fixed
        wants_network = len(self._problem.jobs) <= _MAX_NETWORK_JOBS
        if wants_network:
            with suppress(OSError):  # the local search has a notice for that
                KernelCache(PATH_KERNEL).request()
        with suppress(_Finished):
            prices = self._price_time(_SHARE_BEFORE_NETWORK if wants_network else 1)
            if wants_network and prices is not None:
                self._price_jobs(prices)
        self._send_bound()

    def _price_time(self, share: float) -> Array | None:
        """Price ever shorter periods. Return what each job pays in the end, if any were priced."""
        problem = self._problem
        option_count = sum(len(processors.jobs) for processors in problem.classes)
        most = min(_MAX_TIME_PRICES // len(problem.classes), _MAX_CHOICES // option_count)
        deadline = monotonic() + share * self._seconds_left()

        pricing = None
        prices = np.zeros(0)
        for period_count in sorted({min(count, most) for count in _PERIOD_COUNTS} - {0}):
            if pricing and monotonic() > deadline:
                break
            finer = TimePricing(problem, period_count)
            prices = finer.prices_like(pricing, prices) if pricing else finer.zero_prices()
            pricing = finer
            for best in maximise(pricing.try_prices, prices, self._target, _TIME_TOLERANCE):
                prices = best.prices
                self._raise_lower(best.cost, bound_sources.TIME_PRICES)
                if monotonic() > deadline:
                    break
        return pricing.job_costs(prices)[problem.jobs].astype(float) if pricing else None

    def _price_jobs(self, prices: Array) -> None:
        self._send_bound()
        kernel = self._wait_for_kernel()
        visits = self._seconds_left() * _ARC_VISITS_A_SECOND
        if not kernel.is_compiled:
            visits /= _UNCOMPILED_SLOWDOWN
        max_arcs = min(_MAX_ARCS, visits / _TRIALS_PER_JOB / len(prices))
        resolution = finest_resolution(self._problem, int(max_arcs))
        if resolution is None:
            return
        network, parts = cell_network(self._problem, resolution, kernel.current)
        best = self._optimise(network, prices, self._greatest_cost, bound_sources.JOB_PRICES)
        beam = BeamSearch(network, parts[0], best.prices) if len(parts) == 1 else None
        width_a_second = self._search_narrow_beam(beam) if beam else 0
        if kernel.is_compiled:
            self._enumerate(network, parts, best)
        if beam and width_a_second:
            self._search_wide_beam(beam, width_a_second)

    def _search_narrow_beam(self, beam: BeamSearch) -> float:
        """Return the width that it searched in a second, or 0 if its schedule was poor."""
        began = monotonic()
        width = _NARROW_BEAM_CELLS // len(self._problem.jobs)
        value = self._offer(self._queues_of(beam.best_schedule(width)))
        self._check_progress()
        if value > self.task.upper * _NEARLY_BEST:
            return 0
        return width / (monotonic() - began)

    def _search_wide_beam(self, beam: BeamSearch, width_a_second: float) -> None:
        job_count = len(self._problem.jobs)
        width = int(width_a_second * self._seconds_left() * _WIDE_BEAM_SHARE)
        width = min(width, _MAX_BEAM_CELLS // job_count)
        if width * job_count > _NARROW_BEAM_CELLS:
            self._offer(self._queues_of(beam.best_schedule(width)))

    def _wait_for_kernel(self) -> KernelProvider:
        wait_for_compiler(self._check_progress, [PATH_KERNEL])
        return KernelProvider(PATH_KERNEL, lambda message: None)  # the local search tells the user

    def _optimise(
        self, network: Network, prices: Array, ceiling: Callable[[], int], source: str
    ) -> PriceTrial:
        """Return the best prices for a network that has all schedules up to the ceiling's cost."""
        last_gap = np.inf
        tolerance = max(_JOB_TOLERANCE, _TOLERANCE_PER_ARC * len(network.arcs.tails))
        trials = maximise(network.try_prices, prices, self._target, tolerance)
        for count, best in enumerate(trials):
            self._raise_lower(min(best.cost, ceiling() + 1), source)
            gap = ceiling() - best.cost
            if gap < 0:
                return best
            if count % _TRIALS_PER_ELIMINATION == 0 and gap < _GAP_LEFT_FOR_ELIMINATION * last_gap:
                network.eliminate(best.prices, ceiling())
                last_gap = gap
        self._send_bound()
        network.eliminate(best.prices, ceiling())
        return best

    def _enumerate(self, network: Network, parts: list[ClassLayers], best: PriceTrial) -> None:
        """Rule out the schedules up to ever higher costs, while their queues are few enough."""
        slack = int(_FIRST_SLACK_SHARE * (self._greatest_cost() - best.cost))
        while True:
            slack = min(slack, self._greatest_cost() - best.cost)
            try:
                tree = queue_network(network, parts, best.prices, slack, _MAX_QUEUES)
            except TooManyQueues:
                return
            may_grow = len(tree.arcs.tails) * _LEAST_GROWTH < _MAX_QUEUES
            if not self._rules_out(tree, best.prices, best.cost + slack) or not may_grow:
                return
            slack = 2 * slack + 1

    def _rules_out(self, tree: Network, prices: Array, greatest_cost: int) -> bool:
        """Return whether the tree's queues make no schedule of at most this cost."""

        def ceiling() -> int:
            return min(greatest_cost, self._greatest_cost())

        best = self._optimise(tree, prices, ceiling, bound_sources.ENUMERATION)
        if best.cost > ceiling():
            return True
        column_count = np.count_nonzero(tree.arcs.placements == NO_PLACEMENT)
        if not self._has_or_tools or column_count > _MAX_COLUMNS:
            return False

        from ils_tui.solver.exact.cpsat.provers import best_partition

        columns = columns_of(tree)
        for job, cost in zip(self._problem.jobs.tolist(), tree.placements.outside_costs.tolist()):
            if cost - int(tree.prices[job]) <= ceiling() - best.cost:
                columns.append(Column(None, [job], cost))
        chosen, least_cost = best_partition(self.task, self._problem, columns, ceiling())
        if chosen:
            self._offer(self._queues_of(chosen))
        self._raise_lower(least_cost, bound_sources.ENUMERATION)
        return least_cost > ceiling()

    def _queues_of(self, columns: list[Column]) -> Queues:
        """Return the columns as a schedule. The jobs outside the network come last in a queue."""
        scaled = self.task.scaled
        queues = first_queues(scaled)
        unused = [iter(processors.processors) for processors in self._problem.classes]
        for class_number, jobs, _ in columns:
            if class_number is None:
                processor = min(scaled.processors_for(jobs[0]), key=lambda k: len(queues[k]))
            else:
                processor = next(unused[class_number])
            queues[processor] += jobs
        return queues

    def _offer(self, queues: Queues) -> Fraction:
        """Send the schedule if it is the best so far, and return its value."""
        found = self.task.found(queues)
        value, *_ = found.values
        if value < self.task.upper:
            self.task = self.task._replace(queues=queues, upper=value)
            self._link.send(found)
        return value

    def _target(self) -> int:
        """Return the best schedule's cost."""
        return self._greatest_cost() + self._problem.cost_step

    def _greatest_cost(self) -> int:
        """Return the most that a schedule can cost if it beats the best."""
        return self._problem.greatest_cost_below(self.task.upper)

    def _check_progress(self) -> None:
        """Take over any better schedule from another engine. Raises _Finished."""
        update = self._link.latest
        self.task = self.task.with_best_schedule(update)
        if not self.task.has_gap(update) or self._seconds_left() <= 0:
            raise _Finished

    def _seconds_left(self) -> float:
        return self.task.deadline - monotonic()

    def _raise_lower(self, cost: int, source: str) -> None:
        """Note that any schedule that beats the best costs at least this. Raises _Finished."""
        task = self.task
        value = self._problem.least_value(cost)
        if value > task.lower:
            value = next_attainable_value(task.scaled, task.objective.primary, value)
            self.task = task._replace(lower=min(value, task.upper))
            self._unsent = LowerBound(self.task.lower, source)
        if monotonic() > self._last_sent + _REPORT_SECONDS:
            self._send_bound()
        self._check_progress()

    def _send_bound(self) -> None:
        if self._unsent:
            self._link.send(self._unsent)
            self._unsent = None
            self._last_sent = monotonic()
