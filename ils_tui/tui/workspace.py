"""The open document and everything computed from it. An edit drops all results at once."""

from __future__ import annotations

import gc
from collections.abc import Callable, Sequence
from dataclasses import replace
from fractions import Fraction
from time import monotonic
from typing import NamedTuple

from ils_tui.bounds.check import Check, assess
from ils_tui.bounds.facts import Facts, gather_facts
from ils_tui.core.errors import BadValue
from ils_tui.core.instance import Instance
from ils_tui.core.pacing import Checkpoint, carry_on
from ils_tui.core.rules import RULES
from ils_tui.core.schedule import BEST, Schedule, run
from ils_tui.core.timeline import Timeline
from ils_tui.editing.draft import sections
from ils_tui.files.document import Document
from ils_tui.optimum.cores import available_cores
from ils_tui.optimum.solution import Solution
from ils_tui.report.lanes import Lanes
from ils_tui.tui.background import Background, Task
from ils_tui.tui.closing import Closing

_INSTANT_SIZE = 2_000
_MOST_JOBS_UNASKED = 200_000  # beyond this, the search waits to be asked for
_SETTLE_SECONDS = 0.15  # another edit may follow
_PAUSE_SECONDS = 0.5


class Trace(NamedTuple):
    timeline: Timeline
    lanes: Lanes


def trace_of(instance: Instance, rule: str, checkpoint: Checkpoint = carry_on) -> Trace:
    schedule = run(instance, rule, checkpoint=checkpoint)
    return Trace(Timeline(schedule, checkpoint), Lanes(schedule))


class Workspace:
    def __init__(
        self,
        background: Background,
        time_limit: float,
        on_change: Callable[[], None],
        on_bug: Callable[[Exception], None],
    ) -> None:
        self.document: Document | None = None
        self.rule = "ils"
        self.time_limit = time_limit
        self.done = 0
        """How many steps the Trace view has taken."""
        self.makespan_before: Fraction | None = None
        self.search_ends: float | None = None
        """While a search runs, when it will stop."""
        self._background = background
        self._on_change = on_change
        self._on_bug = on_bug
        self._tasks: dict[str, Task] = {}
        self._searches = 0  # each gets its own seed
        self._search_wanted: float | None = None
        self.closing = Closing()
        self._forget()

    def _forget(self) -> None:
        self.stop_search()
        for task in self._tasks.values():
            task.cancel()
        self._tasks = {}
        self.trace: Trace | None = None
        self.check: Check | None = None
        self.solution: Solution | None = None
        self.closing = Closing()
        self.schedules: dict[str, Lanes] = {}
        """By rule, and under BEST the solution's as last laid out."""
        self.failure: str | None = None
        self._comparing = False
        self._facts: tuple[Facts | None] | None = None

    @property
    def instance(self) -> Instance:
        assert self.document is not None
        return self.document.instance

    @property
    def waiting_text(self) -> str:
        return self.failure or "Scheduling…"

    @property
    def activity(self) -> str:
        """What the search under way is busy with, if that is worth saying."""
        return self.solution.activity if self.solution and self.search_ends else ""

    def open(self, document: Document | None, trace: Trace | None = None, done: int = 0) -> None:
        self._forget()
        self.document, self.done, self.makespan_before = document, done, None
        if document is not None:
            self._retrace(trace, delay=0)
            self._first_search()

    def edited(self) -> None:
        if self.trace is not None:
            self.makespan_before = self.trace.timeline.schedule.makespan
        # Freeing a large schedule takes longer than the rest of an edit, so that waits too.
        outdated = [self.trace, self.check, self.solution, self.schedules, self._facts]
        self._background.start(lambda _: outdated.clear(), self._failed, _SETTLE_SECONDS)
        self._forget()
        self.done = min(self.done, self.instance.job_count)
        self._retrace(None, _SETTLE_SECONDS)
        self._first_search()
        self._on_change()

    def choose_rule(self, rule: str) -> None:
        """T* does not depend on the rule, so the search goes on."""
        self.rule, self.makespan_before = rule, None
        self.trace = self.check = self._facts = None
        if self.document is not None:
            self._retrace(None, delay=0)
        self._on_change()

    def _start(self, name: str, work: Callable[[Task], None], delay: float = 0) -> None:
        if name in self._tasks:
            self._tasks[name].cancel()
        self._tasks[name] = self._background.start(work, self._failed, delay)

    def _failed(self, error: Exception) -> None:
        problem = str(error) if isinstance(error, BadValue) else f"{type(error).__name__}: {error}"
        self.failure = f"No result: {problem}"
        self._stop_clock()
        if not isinstance(error, BadValue):
            self._on_bug(error)
        self._on_change()

    def _retrace(self, ready: Trace | None, delay: float) -> None:
        instance, rule, loaded_ahead = self.instance, self.rule, ready is not None
        is_large = not is_instant(instance, rule)
        if ready is None and not is_large:
            try:
                ready = trace_of(instance, rule)
            except BadValue as error:
                self._failed(error)
                return
        if ready is not None:
            self._keep_trace(ready)

        def work(task: Task) -> None:
            task.await_quiet(_SETTLE_SECONDS * is_large)
            trace = ready or trace_of(instance, rule, task.checkpoint)
            trace.lanes.prepare(task.checkpoint)
            task.deliver(self._traced, trace)
            task.await_quiet(_PAUSE_SECONDS * is_large)
            task.deliver(self._gathered, gather_facts(trace.timeline.schedule))

        # After a large file has loaded, its first paint comes before the rest of the work.
        self._start("trace", work, _SETTLE_SECONDS if loaded_ahead else delay)

    def _keep_trace(self, trace: Trace) -> None:
        self.trace, self.schedules[self.rule] = trace, trace.lanes
        self.done = min(self.done, len(trace.timeline))
        if len(trace.timeline) > 10 * _INSTANT_SIZE:
            gc.freeze()  # or a full collection would walk every step between two keys

    def _traced(self, trace: Trace) -> None:
        if trace is not self.trace:
            self._keep_trace(trace)
            self._on_change()

    def _gathered(self, facts: Facts | None) -> None:
        self._facts = (facts,)
        if self._search_wanted is not None:
            self.search(self._search_wanted)
        self._reassess()

    def _first_search(self) -> None:
        """It starts once the rule's own result is on the screen."""
        large = self.instance.job_count > _MOST_JOBS_UNASKED
        self._search_wanted = 0 if large else self.time_limit

    def _reassess(self) -> None:
        if self.trace and self._facts and self.solution:
            self.check = assess(self.trace.timeline.schedule, self._facts[0], self.solution)
        self._on_change()

    def prepare_comparison(self) -> None:
        """Runs the other rules and lays out the best schedule, which only Compare needs."""
        if self.trace is None or self._comparing:
            return
        instance, missing = self.instance, [rule for rule in RULES if rule not in self.schedules]
        best, drawn = self.solution and self.solution.schedule, self.schedules.get(BEST)
        is_drawn = best is None or (drawn is not None and drawn.schedule is best)
        if is_drawn and not missing:
            return

        def work(task: Task) -> None:
            name = missing[0] if is_drawn else BEST
            schedule = (
                best if best and not is_drawn else run(instance, name, checkpoint=task.checkpoint)
            )
            task.deliver(self._compared, name, Lanes(schedule).prepare(task.checkpoint))

        self._comparing = True
        self._start("compare", work)

    def _compared(self, name: str, lanes: Lanes) -> None:
        self.schedules[name], self._comparing = lanes, False
        self._improved(self.solution)

    def search(self, seconds: float) -> None:
        """Search for this much longer, from the best schedule so far."""
        if self.trace is None or (self.solution and self.solution.proved):
            return
        self._search_wanted = None
        seconds += max(0.0, self.search_ends - monotonic()) if self.search_ends else 0
        self.search_ends = monotonic() + seconds
        self.closing.resume()
        self._searches += 1
        instance, resume, seed = self.instance, self.solution, self._searches
        known = [lanes.schedule for lanes in self.schedules.values()]

        # On a large instance this process is busy too, checking each schedule that arrives.
        workers = max(1, available_cores() - (not is_instant(instance, "ils")))

        def work(task: Task) -> None:
            from ils_tui.optimum.solve import solve

            def deliver(solution: Solution) -> None:
                solution.schedule.total_setup  # noqa: B018 (it is cached here, between keys)
                task.deliver(self._improved, solution)

            solve(
                instance,
                seconds,
                seed,
                workers=workers,
                on_progress=deliver,
                known=known,
                resume=resume,
                checkpoint=task.checkpoint,
                low_priority=True,
            )
            task.deliver(self._search_ended)

        self._start("search", work)

    def _improved(self, solution: Solution | None) -> None:
        if solution is not None:
            # A slow rule may finish after the search began, and beat it.
            known = (solution.schedule, *(lanes.schedule for lanes in self.schedules.values()))
            self.solution = replace(solution, schedule=_best_of(known))
            self.closing.record(self.solution.lower, self.solution.upper)
        self._reassess()

    def _search_ended(self) -> None:
        self._stop_clock()
        self._on_change()

    def stop_search(self) -> None:
        if "search" in self._tasks:
            self._tasks.pop("search").cancel()
        self._stop_clock()

    def _stop_clock(self) -> None:
        self.search_ends = None
        self.closing.pause()


def _best_of(schedules: Sequence[Schedule]) -> Schedule:
    """By makespan, then total setup, which is slow to add up and so is asked only of those tied."""
    least = min(schedule.makespan for schedule in schedules)
    return min((s for s in schedules if s.makespan == least), key=lambda s: s.total_setup)


def is_instant(instance: Instance, rule: str) -> bool:
    """Whether a rerun is too quick to be worth a thread."""
    if (jobs := instance.job_count) > _INSTANT_SIZE:
        return False
    entries = sum(len(job.durations or job.only or ()) for job in instance.jobs)
    for setups in sections(instance).values():
        entries += jobs * jobs if setups.matrix else sum(map(len, setups.pairs.values()))
        entries += sum(map(len, setups.families.values()))
    trials = jobs * len(instance.general) // 5 if rule == "ect" else 0
    return jobs + 10 * len(instance.processors) + entries // 10 + trials <= _INSTANT_SIZE
