"""Ruin and recreate under simulated annealing: the search that suits every instance.

An iteration removes a few related runs of jobs and puts them back, whole or one by one, where
they cost least. Minimising the makespan alone stalls, because most moves do not change it. So
the cost is a little of every load, plus all of the load above a target just under the best.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from functools import lru_cache
from math import log
from random import Random

import numpy as np

from ils_tui.optimum.exact import Queues
from ils_tui.optimum.grid import Grid
from ils_tui.optimum.improver import Improver, cooled
from ils_tui.optimum.routes import Routes

_LOAD_WEIGHT = 0.2
_HOTTEST, _COLD = 1.0, 0.03  # as shares of a typical setup
_NEIGHBOURS = 8
_MOST_RUNS = 4
_LONGEST_RUN = 40
_MOST_EJECTIONS = 2


class Annealing(Improver):
    def __init__(self, grid: Grid, queues: Queues, random: Random) -> None:
        super().__init__(grid, random)
        self._routes = Routes(grid, queues)
        self._family = grid.scaled.family if grid.scaled.tables[0].families else None
        self._weights = grid.speed_weights()
        self._neighbours: Callable[[int], list[int]] = lru_cache(100_000)(self._cheap_predecessors)
        self._longest_run = min(_LONGEST_RUN, max(8, grid.job_count // len(queues) // 2))
        self._best = self._routes.snapshot()
        self._target = 0.0

    def best_queues(self) -> Queues:
        current = self._routes.snapshot()
        self._routes.restore(self._best)
        queues = self._routes.queues()
        self._routes.restore(current)
        return queues

    def improve(self, queues: Queues, progress: Iterator[float]) -> Iterator[None]:
        routes, random = self._routes, self.random
        routes.assign(queues)
        self.best_makespan = max(routes.load)
        current = self._best = routes.snapshot()
        cost, scale = self._aim(), self._typical_change()
        # Rounds differ in heat: a cool one refines the start, and a hot one forgets it.
        hot = _HOTTEST * (0.15 + 0.85 * random()) * min(1, 150 / routes.job_count + 0.1)
        for done in progress:
            self._recreate(self._ruin())
            new_cost = self._cost()
            if (makespan := max(routes.load)) < self.best_makespan:
                self.best_makespan = makespan
                current = self._best = routes.snapshot()
                cost = self._aim()
            elif new_cost <= cost - scale * cooled(hot, _COLD, done) * log(1 - random()):
                current, cost = routes.snapshot(), new_cost
            else:
                routes.restore(current)
            yield

    def _typical_change(self) -> float:
        setups = [setup for setup in self._routes.arc if setup > 0]
        typical = sum(setups) / len(setups) if setups and self.grid.scaled.order_matters else 0
        return max(typical, 0.02 * self._typical_job())

    def _typical_job(self) -> float:
        return sum(self._routes.load) / self._routes.job_count

    def _aim(self) -> float:
        margin = min(0.1 * self._typical_job(), 0.01 * self.best_makespan)
        self._target = self.best_makespan - max(1, int(margin))
        return self._cost()

    def _cost(self) -> float:
        loads = self._routes.loads
        costs = np.maximum(loads - self._target, 0) + _LOAD_WEIGHT * loads
        return float(self._weights @ costs)

    def _ruin(self) -> list[list[int]]:
        routes, random = self._routes, self.random
        anchor = job = int(random() * routes.job_count)
        if random() < 0.2:
            anchor = job = self.choice(routes.queue(int(routes.loads.argmax())) or [job])
        chains: list[list[int]] = []
        for _ in range(1 + int(random() * _MOST_RUNS)):
            if routes.owner[job] >= 0:
                run = self._run_from(job)
                routes.remove(run)
                chains += [run] if random() < 0.4 else [[member] for member in run]
                anchor = run[0]
            job = self._related(anchor)
        return chains

    def _related(self, job: int) -> int:
        """A job whose place this one could take: after a cheap predecessor, or in its group."""
        grid, draw = self.grid, self.random()
        if draw < 0.5 and grid.scaled.order_matters:
            other = self.choice(self._neighbours(job))
            following = self._routes.after[other]
            return following if following < grid.job_count else other
        own_group = grid.scaled.lists[grid.group_of[job]]
        return self.choice(own_group if draw < 0.85 else range(grid.job_count))

    def _cheap_predecessors(self, job: int) -> list[int]:
        count = self._routes.job_count
        tie_breaks = np.random.default_rng(job).random(count)
        most = min(_NEIGHBOURS, count - 1)
        cheapest = np.argpartition(self._routes.into(job)[:count] + tie_breaks, most)
        return sorted(cheapest[: most + 1].tolist())

    def _run_from(self, job: int) -> list[int]:
        """A few consecutive jobs, or the whole batch of the job's family."""
        routes, family = self._routes, self._family
        count = routes.job_count
        if family and self.random() < 0.3:
            while (previous := routes.before[job]) < count and family[previous] == family[job]:
                job = previous
            length = _LONGEST_RUN
        else:
            length, family = int(self._longest_run ** self.random()), None
        run = [job]
        while len(run) < length and (job := routes.after[job]) < count:
            if family and family[job] != family[run[0]]:
                break
            run.append(job)
        return run

    def _recreate(self, chains: list[list[int]]) -> None:
        routes, random, times = self._routes, self.random, self.grid.scaled.times
        if random() < 0.5:
            chains.sort(key=lambda chain: sum(map(times.__getitem__, chain)))
        else:
            chains.sort(key=lambda chain: random())
        # A chain may push in where there is no room, if other jobs can then be ejected.
        ejections = int(random() * (_MOST_EJECTIONS + 1))
        pushes_in = ejections > 0
        while chains:
            chain = chains.pop()
            place = self._cheapest_place(chain, pushes_in)
            pushes_in = False
            routes.insert(chain, place)
            processor = routes.owner[place]
            while ejections and routes.load[processor] > self._target:
                ejections -= 1
                if (job := self.choice(routes.queue(processor))) not in chain:
                    routes.remove([job])
                    chains.insert(0, [job])

    def _cheapest_place(self, chain: list[int], ignore_room: bool) -> int:
        routes = self._routes
        costs = routes.insertion_costs(chain)
        if ignore_room:
            noise = np.array([1 + 0.2 * self.random() for _ in routes.processors])
            costs *= routes.by_node(self._weights * noise)
        else:
            overload = costs - routes.by_node(np.maximum(self._target - routes.loads, 0))
            costs *= _LOAD_WEIGHT
            costs += np.maximum(overload, 0, out=overload)
            costs *= routes.by_node(self._weights)
        return int(costs.argmin())
