"""A CP-SAT model of every schedule that beats a given one, where it matters when a job runs.

Each processor counts in its open time. Closed time comes back in as a step in a job's end, once
its finish passes a *seam*. Whatever is rounded or left out makes a schedule look better than it
is, so a bound from the model holds.
"""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterator
from fractions import Fraction
from itertools import islice
from math import ceil, floor

from ortools.sat.python import cp_model

from ils_tui.model.integer_instance import IntegerInstance, Queues
from ils_tui.model.measures import TARDINESS, Measure
from ils_tui.solver.exact.cpsat_model import MOST_POINTS, Values, Variable
from ils_tui.solver.processor_hours import ProcessorHours, first_queues, unfixed_jobs
from ils_tui.solver.time_grid import TimeGrid
from ils_tui.util.numbers import ONE

_MOST_SEAMS = 16  # after a due date, or after the lower bound on the makespan
_MOST_PRODUCT = 2**29  # of a weight and a lateness


class TimedModel:
    def __init__(
        self, scaled: IntegerInstance, measure: Measure, lower: Fraction, upper: Fraction
    ) -> None:
        self.model = cp_model.CpModel()
        self._scaled, self._upper, self._is_tardy = scaled, upper, measure is TARDINESS
        self._jobs = unfixed_jobs(scaled)
        self._hours = [ProcessorHours(scaled, k) for k in range(len(scaled.speeds))]
        self._horizon = self._tardy_horizon() if self._is_tardy else upper
        self._grid = TimeGrid(scaled, self._horizon, MOST_POINTS // (16 if self._is_tardy else 1))
        self._places: dict[int, list[Variable]] = defaultdict(list)
        self._finishes: list[dict[int, tuple[Variable, Variable]]] = []
        """For each processor and job: whether it runs there, and its finish."""
        self._loads: list[cp_model.LinearExprT] = []
        for hours in self._hours:
            self._add_processor(hours)
        for job in self._jobs:
            if self._is_tardy and not self._is_weighted(job):
                self.model.add_at_most_one(self._places[job])  # or it runs last, at no cost
            else:
                self.model.add_exactly_one(self._places[job])
        self._fixed, self._unit = Fraction(0), self._grid.time(1)
        total = self._tardiness() if self._is_tardy else self._makespan(lower)
        self.model.add(total <= min(ceil((upper - self._fixed) / self._unit) - 1, 2**50))
        self.model.minimize(total)

    def value_of(self, objective: int) -> Fraction:
        return self._fixed + objective * self._unit

    def queues(self, value: Values) -> Queues:
        queues = first_queues(self._scaled)
        for queue, finishes in zip(queues, self._finishes):
            here = [(value(finish), job) for job, (runs, finish) in finishes.items() if value(runs)]
            queue += [job for _, job in sorted(here)]
        for job in self._jobs:
            if not any(map(value, self._places[job])):
                queues[self._scaled.processors_for(job)[0]].append(job)
        return queues

    def _is_weighted(self, job: int) -> bool:
        timing = self._scaled.timing
        return bool(timing.dues and timing.dues[job] is not None and timing.weights[job])

    def _tardy_horizon(self) -> Fraction:
        """By then, a better schedule has ended every job that can be late."""
        scaled, ends = self._scaled, [Fraction(1, self._scaled.ticks_per_unit)]
        for k, hours in enumerate(self._hours):
            last, finish = hours.after_first
            jobs = [job for job in self._jobs if scaled.may_run(job, k)]
            finish = max([finish, *(hours.demand(job).release for job in jobs)])
            for job in jobs:
                finish += scaled.duration(job, k)
                finish += max(scaled.setup(before, job, k) for before in (last, *jobs))
            ends.append(Fraction(hours.reaches(finish), scaled.own_ticks(k)))
        weighted = map(self._latest_end, filter(self._is_weighted, self._jobs))
        return min(max(ends), max([ends[0], *weighted]))

    def _latest_end(self, job: int) -> Fraction:
        timing = self._scaled.timing
        lateness = self._upper * timing.weight_unit / timing.weights[job]
        return Fraction(timing.dues[job] or 0, self._scaled.ticks_per_unit) + lateness

    def _add_processor(self, hours: ProcessorHours) -> None:
        scaled, model, k = self._scaled, self.model, hours.processor
        last, free = hours.after_first

        def points(own_ticks: int) -> int:
            return min(self._grid.from_own_ticks(own_ticks, k), self._grid.too_long)

        able = [job for job in self._jobs if scaled.may_run(job, k)]
        finishes, boxes, sizes, load = {}, [], {}, []
        for job in able:
            end = self._horizon
            if self._is_tardy and self._is_weighted(job):
                end = min(end, self._latest_end(job))
            duration, release = map(points, hours.demand(job)[:2])
            setup = points(min(scaled.setup(a, job, k) for a in (last, *able) if a != job))
            soonest = max(points(free) + setup, release) + duration
            latest = points(hours.open_before(floor(end * scaled.own_ticks(k))))
            if soonest <= latest:
                runs, finish = model.new_bool_var(""), model.new_int_var(soonest, latest, "")
                finishes[job], sizes[job] = (runs, finish), setup + duration
                box = finish - sizes[job], sizes[job], runs, ""
                boxes.append(model.new_optional_fixed_size_interval_var(*box))
                load.append(sizes[job] * runs)
                self._places[job].append(runs)
        model.add_no_overlap(boxes)
        if finishes and scaled.tables[scaled.table_of[k]].order_matters:
            node = {job: number for number, job in enumerate((last, *finishes))}
            is_idle = model.new_bool_var("")
            circuit: list[tuple[int, int, cp_model.LiteralT]] = [(0, 0, is_idle)]
            for job, (runs, finish) in finishes.items():
                circuit += [(node[job], node[job], ~runs), (node[job], 0, model.new_bool_var(""))]
                model.add_implication(runs, ~is_idle)
                for before in filter(job.__ne__, node):
                    size = points(scaled.setup(before, job, k)) + points(scaled.duration(job, k))
                    earlier = points(free) if before == last else finishes[before][1]
                    circuit.append((node[before], node[job], arc := model.new_bool_var("")))
                    model.add(finish >= earlier + size).only_enforce_if(arc)
                    load.append((size - sizes[job]) * arc)
            model.add_circuit(circuit)
        self._finishes.append(finishes)
        self._loads.append(points(free) + sum(load))

    def _seams(self, hours: ProcessorHours, after: int) -> Iterator[tuple[int, int]]:
        """In points: the open time `after` and the seams beyond it, each with the closed time
        that lies before any later finish."""
        k, open_time = hours.processor, hours.open_time
        moment = hours.reaches(after + 1) - 1
        horizon = floor(self._horizon * self._scaled.own_ticks(k))
        spans = open_time.closed_spans(moment, horizon) if open_time else ()
        for opens in (moment, *(opens for _, opens in islice(spans, _MOST_SEAMS))):
            seam = hours.open_before(opens)
            yield self._grid.from_own_ticks(seam, k), self._grid.from_own_ticks(opens - seam, k)

    def _past(self, finish: Variable, seam: int) -> Variable:
        is_past = self.model.new_bool_var("")
        self.model.add(finish <= seam).only_enforce_if(~is_past)
        self.model.add(finish > seam).only_enforce_if(is_past)
        return is_past

    def _makespan(self, lower: Fraction) -> cp_model.LinearExprT:
        model, grid = self.model, self._grid
        most = floor(grid.points(self._upper))
        makespan = model.new_int_var(min(floor(grid.points(lower)), most), most, "")
        for k, (hours, finishes) in enumerate(zip(self._hours, self._finishes)):
            last = model.new_int_var(0, most, "")
            model.add(last >= self._loads[k])
            model.add(makespan >= last)
            for runs, finish in finishes.values():
                model.add(last >= finish).only_enforce_if(runs)
            by_lower = hours.open_before(floor(lower * self._scaled.own_ticks(k)))
            for seam, closed in self._seams(hours, by_lower):
                end = last + min(closed, grid.too_long)
                model.add(makespan >= end).only_enforce_if(self._past(last, min(seam, most)))
        return makespan

    def _tardiness(self) -> cp_model.LinearExprT:
        scaled, model, grid, timing = self._scaled, self.model, self._grid, self._scaled.timing
        scale = min(ONE, Fraction(_MOST_PRODUCT // grid.too_long, max([1, *timing.weights])))
        self._fixed = TARDINESS.of_queues(scaled, first_queues(scaled))
        self._unit = grid.time(1) / scale / timing.weight_unit
        terms = []
        for job in filter(self._is_weighted, self._jobs):
            due = max(0, given := timing.dues[job] or 0)
            overdue = Fraction(due - given, scaled.ticks_per_unit)
            self._fixed += overdue * timing.weights[job] / timing.weight_unit
            due_point = min(-grid.from_ticks(-due), grid.too_long)  # rounded up
            lateness = model.new_int_var(0, grid.too_long, "")
            terms.append(floor(scale * timing.weights[job]) * lateness)
            for hours, finishes in zip(self._hours, self._finishes):
                if job not in finishes:
                    continue
                runs, finish = finishes[job]
                for seam, closed in self._seams(hours, hours.open_before(due * hours.finer)):
                    is_past = self._past(finish, min(seam, grid.too_long))
                    end = finish + min(closed, grid.too_long)
                    model.add(lateness >= end - due_point).only_enforce_if([runs, is_past])
        return sum(terms) if terms else model.new_constant(0)
