"""The moves from a plan and the limits on them, written out literally, as a reference."""

import warnings
from itertools import combinations

import ils_tui
from tests.support.holds import ToolShop, random_tool_shop


def count_moves(planned, queues):
    """Returns the plan's jobs, less the most that keep their processor and their order."""
    jobs = [job for queue in planned for job in queue]
    for count in range(len(jobs), 0, -1):
        for kept in combinations(jobs, count):
            before = [[job for job in queue if job in kept] for queue in planned]
            after = [[job for job in queue if job in kept] for queue in queues]
            if before == after:
                return len(jobs) - count
    return len(jobs)


class PlannedShop(ToolShop):
    """A shop with a random plan, which may lack jobs and have stale entries."""

    def __init__(self, spec, random):
        super().__init__(spec)
        self.listed_plan = [[] for _ in self.processors]
        for job in random.sample(list(self.jobs), len(self.jobs)):
            if random.random() < 0.9:
                choices = self.allowed(job) if random.random() < 0.9 else self.processors
                self.listed_plan[random.choice(list(choices))].append(job)
        unfixed = self.unfixed_jobs()
        self.planned = [
            [*self.first[k], *(j for j in queue if j in unfixed and self.may_run(j, k))]
            for k, queue in enumerate(self.listed_plan)
        ]
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # random specs are odd
            self.instance = ils_tui.from_dict(spec).with_plan(self.listed_plan)
        self.schedules = list(self._all_schedules())

    def _all_schedules(self):
        """Yields the assignments and the queues of every order of placing."""
        unfixed = self.unfixed_jobs()
        seen = set()
        stack = [self.with_running_jobs()]
        while stack:
            placed = stack.pop()
            if frozenset(placed.steps) in seen:
                continue
            seen.add(frozenset(placed.steps))
            if len(placed.steps) == len(self.jobs):
                queues = [[step.job for step in placed.queue(k)] for k in self.processors]
                yield placed.steps, queues, count_moves(self.planned, queues)
            for k in self.processors:
                fixed = self.first[k][len(placed.queue(k)) :]
                free = [j for j in unfixed if j not in placed.jobs and self.may_run(j, k)]
                stack += [self.place(placed, j, k) for j in fixed[:1] or free]

    def within(self, max_moves=None, freeze=0, latest_ends=None):
        """Yields the assignments and the moves of every schedule within the limits."""
        frozen = [step for step in self.place_queues(self.planned) if step.start < (freeze or 0)]
        heads = [[step.job for step in frozen if step.processor == k] for k in self.processors]
        for steps, queues, moves in self.schedules:
            if max_moves is not None and moves > max_moves:
                continue
            if any(queue[: len(head)] != head for queue, head in zip(queues, heads)):
                continue
            ends = {step.job: step.end for step in steps}
            if any(ends[step.job] > step.end for step in frozen):
                continue
            if all(step.end <= (latest_ends or {}).get(step.job, step.end) for step in steps):
                yield steps, moves

    def best_within(self, objective, *limits):
        """Returns the least measures within the limits, and last the fewest moves for those."""
        return min((*self.values(steps, objective), moves) for steps, moves in self.within(*limits))


def random_planned_shop(random, has_tools, jobs=4):
    spec = random_tool_shop(random, jobs=jobs)
    if not has_tools:
        spec = _without(spec, {"resources", "crews", "crew", "uses"})
    return PlannedShop(spec, random)


def _without(value, keys):
    if isinstance(value, dict):
        return {key: _without(each, keys) for key, each in value.items() if key not in keys}
    return [_without(each, keys) for each in value] if isinstance(value, list) else value
