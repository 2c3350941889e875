"""The open document and everything computed from it. An edit drops what it outdates at once."""

from __future__ import annotations

import gc
from collections.abc import Callable

from ils_tui.bounds.check import Check, assess
from ils_tui.bounds.facts import Facts, gather_facts
from ils_tui.core.errors import BadValue
from ils_tui.core.instance import Instance
from ils_tui.core.objectives import MAKESPAN
from ils_tui.core.pacing import carry_on
from ils_tui.core.plans import PLAN
from ils_tui.core.rules import BUILT_IN, RULES, rules_for
from ils_tui.core.schedule import BEST, Schedule, run
from ils_tui.core.step import Step
from ils_tui.core.user_code import PluginError
from ils_tui.files.document import Document
from ils_tui.optimum.cores import available_cores
from ils_tui.optimum.solution import Solution
from ils_tui.report.lanes import Lanes
from ils_tui.tui.background import Background, Task
from ils_tui.tui.outcome import Outcome
from ils_tui.tui.reruns import INSTANT_SIZE, Trace, is_instant, laid_out, trace_of
from ils_tui.tui.searching import Search

_MOST_JOBS_UNASKED = 200_000  # beyond this, the search waits to be asked for
_SETTLE_SECONDS = 0.15  # another edit may follow
_PAUSE_SECONDS = 0.5
NO_RESULT = "No result: "


class Workspace:
    def __init__(
        self,
        background: Background,
        time_limit: float,
        on_change: Callable[[], None],
        on_bug: Callable[[Exception], None],
    ) -> None:
        self.document: Document | None = None
        self.chosen_rule: str | None = None
        self.time_limit = time_limit
        self.done = 0
        """How many steps the Trace view has taken."""
        self.before: Outcome | None = None
        """The rule's result before the last edit."""
        self.objective_override: str | None = None
        self.by_family: bool | None = None
        """What the charts' colours follow, if the user has chosen."""
        self._traced_rule = ""
        self._earlier_best: Schedule | None = None
        """From before the last edit. After a pin, its queues may well be the best still."""
        self._background = background
        self._on_change = on_change
        self._on_bug = on_bug
        self._tasks: dict[str, Task] = {}
        self._forget()

    def _forget(self) -> None:
        for task in self._tasks.values():
            task.cancel()
        self._tasks = {}
        self._problem = self.document and self.instance
        self.trace: Trace | None = None
        self.check: Check | None = None
        self.best = self.shortest = Search(self.objective, self._improved)
        """The search by the objective, and that for T*. Under the makespan they are one."""
        if self.objective != MAKESPAN:
            self.shortest = Search(MAKESPAN, self._improved, tidies=False)
        self.schedules: dict[str, Lanes] = {}
        """By rule, and under BEST the solution's as last laid out."""
        self.measured: dict[str, Schedule] = {}
        """Those of them whose measures are added up."""
        self.late: dict[str, list[Step]] = {}
        """For the same, the late steps, the most overdue first."""
        self._needs_shortest = False
        self.failure: str | None = None
        self.failed_rules: dict[str, str] = {}
        """The plug-ins' rules that gave no schedule, each with the reason."""
        self._comparing: set[str] = set()
        self._facts: tuple[Facts | None] | None = None

    @property
    def instance(self) -> Instance:
        assert self.document is not None
        return self.document.instance

    @property
    def rule(self) -> str:
        return self.rule_for(self.instance) if self.document else self.chosen_rule or "ils"

    def rule_for(self, instance: Instance) -> str:
        """A planner's edits matter to the plan, not to the paper's rule."""
        is_planned = instance.plan is not None and instance.later_keys
        return self.chosen_rule or (PLAN if is_planned else "ils")

    @property
    def waiting_text(self) -> str:
        return self.failure or "Scheduling…"

    @property
    def objective(self) -> str:
        in_file = self.instance.objective_in_force if self.document else MAKESPAN
        return self.objective_override or in_file

    @property
    def rules(self) -> list[str]:
        """Those worth comparing, and the chosen one."""
        worthwhile = rules_for(self.instance) if self.document else RULES
        return [rule for rule in RULES if rule in (*worthwhile, self.rule) or rule not in BUILT_IN]

    @property
    def colours_by_family(self) -> bool:
        return bool(self.trace and self.trace.lanes.colouring(self.by_family).by_family)

    @property
    def solution(self) -> Solution | None:
        return self.best.solution

    @property
    def _searches(self) -> list[Search]:
        return list(dict.fromkeys([self.best, self.shortest]))

    def open(self, document: Document | None, trace: Trace | None = None, done: int = 0) -> None:
        self.document, self.done, self.before = document, done, None
        self._earlier_best = None
        self._forget()
        if document is not None:
            self._retrace(trace, delay=0)
            self._first_search()

    def edited(self) -> None:
        if self.trace is not None:
            self.before = Outcome.of(self.trace.timeline)
        if self._problem and self._problem.is_same_problem(self.instance):
            self._replanned()
            return
        if self.instance.plan is not None and self.solution is not None:
            self._earlier_best = self.solution.schedule
        # Freeing a large schedule takes longer than the rest of an edit, so that waits too.
        outdated: list[object] = [
            self.trace,
            self.check,
            self.best,
            self.shortest,
            self.schedules,
            self.measured,
            self.late,
            self._facts,
        ]
        self._background.start(lambda _: outdated.clear(), self._failed, _SETTLE_SECONDS)
        self._forget()
        self.done = min(self.done, self.instance.job_count)
        self._retrace(None, _SETTLE_SECONDS)
        self._first_search()
        self._on_change()

    def _replanned(self) -> None:
        """Only the plan has changed, so the other results and the search stand."""
        self._drop(PLAN)
        if self.rule == PLAN or self._traced_rule == PLAN:
            self.trace = self.check = self._facts = None
            self._retrace(None, _SETTLE_SECONDS)
        self._on_change()

    def _drop(self, rule: str) -> None:
        outdated = [kept.pop(rule, None) for kept in (self.schedules, self.measured, self.late)]
        self._background.start(lambda _: outdated.clear(), self._failed, _SETTLE_SECONDS)
        if f"compare {rule}" in self._tasks:
            self._tasks.pop(f"compare {rule}").cancel()
        self._comparing.discard(rule)

    def choose_rule(self, rule: str | None) -> None:
        """T* does not depend on the rule, so the search goes on."""
        self.chosen_rule, self.before, self.failure = rule, None, None
        self.trace = self.check = self._facts = None
        if self.document is not None:
            self._retrace(None, delay=0)
        self._on_change()

    def change_plugins(self, register: Callable[[], None]) -> None:
        """What they gave is outdated. The searches go on."""
        for rule in RULES.keys() - BUILT_IN:
            self._drop(rule)
        self.failed_rules = {}
        if "trace" in self._tasks:
            self._tasks["trace"].cancel()  # it may be reading the old ones
        register()
        self.choose_rule(self.chosen_rule if self.chosen_rule in RULES else None)

    def _start(self, name: str, work: Callable[[Task], None], delay: float = 0) -> None:
        if name in self._tasks:
            self._tasks[name].cancel()
        self._tasks[name] = self._background.start(work, self._failed, delay)

    def _failed(self, error: Exception) -> None:
        problem = str(error) if isinstance(error, BadValue) else f"{type(error).__name__}: {error}"
        self.failure = NO_RESULT + problem
        if isinstance(error, PluginError):
            self.failed_rules[self._traced_rule] = problem
        for search in self._searches:
            search.stop_clock()
        if not isinstance(error, BadValue):
            self._on_bug(error)
        self._on_change()

    def _retrace(self, ready: Trace | None, delay: float) -> None:
        instance, rule, loaded_ahead = self.instance, self.rule, ready is not None
        self._traced_rule = rule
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
            trace.timeline.schedule.tardiness  # noqa: B018 (it is cached here, between keys)
            task.deliver(self._traced, trace)
            task.await_quiet(_PAUSE_SECONDS * is_large)
            task.deliver(
                self._gathered,
                gather_facts(trace.timeline.schedule, None, task.checkpoint, keeps_errors=True),
            )

        # After a large file has loaded, its first paint comes before the rest of the work.
        self._start("trace", work, _SETTLE_SECONDS if loaded_ahead else delay)

    def _keep_trace(self, trace: Trace) -> None:
        self.trace, self.schedules[self.rule] = trace, trace.lanes
        self.done = min(self.done, len(trace.timeline))
        if len(trace.timeline) > 10 * INSTANT_SIZE:
            gc.freeze()  # or a full collection would walk every step between two keys

    def _traced(self, trace: Trace) -> None:
        if trace is not self.trace:
            self._keep_trace(trace)
            self._on_change()

    def _gathered(self, facts: Facts | None) -> None:
        self._facts = (facts,)
        for search in self._searches:
            if search.wanted is not None:
                self.search(search, search.wanted)
        self._reassess()

    def _first_search(self) -> None:
        """It starts once the rule's own result is on the screen."""
        self.shortest.wanted = 0  # what is immediate, until `need_shortest`
        self.best.wanted = self._seconds_unasked

    @property
    def _seconds_unasked(self) -> float:
        return 0 if self.instance.job_count > _MOST_JOBS_UNASKED else self.time_limit

    def need_shortest(self) -> None:
        """Under another objective, T* is worth a search of its own only to Bounds."""
        if self.shortest is not self.best and not self._needs_shortest:
            self._needs_shortest = True
            if self._facts is None:
                self.shortest.wanted = self._seconds_unasked
            elif self._seconds_unasked:
                self.search(self.shortest, self._seconds_unasked)

    def _reassess(self) -> None:
        if self.trace and self._facts and (optimum := self.shortest.solution):
            self.check = assess(self.trace.timeline.schedule, self._facts[0], optimum)
        self._on_change()

    def prepare_comparison(self) -> None:
        """Runs the other rules and lays out the best schedule, which only Compare needs."""
        if self.trace is None:
            return
        self._prepare_best()
        missing = [rule for rule in self.rules if rule not in self.measured]
        for rule in (rule for rule in missing if rule not in BUILT_IN):  # none may hold up another
            if rule not in self._comparing and rule not in self.failed_rules:
                self._compare(rule, self.schedules.get(rule))
        missing = [rule for rule in missing if rule in BUILT_IN]
        if missing and self._comparing.isdisjoint(BUILT_IN):
            # Of the slow rules, the one that heeds the due dates is worth more to a planner.
            rule = min(missing, key=lambda rule: (not RULES[rule].is_list_rule, rule != "edd"))
            self._compare(rule, self.schedules.get(rule))

    def prepare_plan(self) -> None:
        """Lays out the file's plan or, without one, the best schedule."""
        instance = self.instance
        if instance.plan is None:
            self._prepare_best()
        elif PLAN in self.measured or PLAN in self._comparing or self.failure:
            return
        elif self.rule == PLAN and not is_instant(instance, PLAN):
            if self.trace is not None:
                self._compare(PLAN, self.trace.lanes)
        elif is_instant(instance, "ils") and self.trace is not None:
            self._keep(PLAN, *laid_out(Lanes(run(instance, PLAN)), carry_on))
            self.best.consider([self.measured[PLAN]])
        else:
            self._compare(PLAN, None, _SETTLE_SECONDS)

    def _prepare_best(self) -> None:
        """It has a task of its own, or it would go stale behind a slow rule."""
        best = self.solution and self.solution.schedule
        if best and self.measured.get(BEST) is not best and BEST not in self._comparing:
            self._compare(BEST, Lanes(best))

    def _compare(self, name: str, ready: Lanes | None, delay: float = 0) -> None:
        instance = self.instance

        def work(task: Task) -> None:
            try:
                lanes = ready or Lanes(run(instance, name, checkpoint=task.checkpoint))
            except PluginError as error:
                task.deliver(self._rule_failed, name, error)
            else:
                task.deliver(self._compared, name, *laid_out(lanes, task.checkpoint))

        self._comparing.add(name)
        self._start(f"compare {name}", work, delay)

    def _rule_failed(self, name: str, error: PluginError) -> None:
        self.failed_rules[name] = str(error)
        self._comparing.remove(name)
        self._on_change()

    def _keep(self, name: str, lanes: Lanes, late: list[Step]) -> None:
        self.schedules[name], self.measured[name], self.late[name] = lanes, lanes.schedule, late

    def _compared(self, name: str, lanes: Lanes, late: list[Step]) -> None:
        self._keep(name, lanes, late)
        self._comparing.remove(name)
        self._improved()

    def search(self, search: Search, seconds: float) -> None:
        """Search for this much longer, from the best schedule so far."""
        if self.trace is None or search.is_finished:
            return
        # On a large instance this process is busy too, checking each schedule that arrives.
        workers = max(1, available_cores() - (not is_instant(self.instance, "ils")))
        earlier, self._earlier_best = self._earlier_best, None
        work = search.begin(self.instance, seconds, self._known(), earlier, workers)
        self._start(search.objective, work)

    def _known(self) -> list[Schedule]:
        found = [search.solution.schedule for search in self._searches if search.solution]
        return [*(lanes.schedule for lanes in self.schedules.values()), *found]

    def _improved(self) -> None:
        known = self._known()
        for search in self._searches:
            search.consider(known)
        self._reassess()

    def stop_search(self) -> None:
        for search in self._searches:
            if search.objective in self._tasks:
                self._tasks.pop(search.objective).cancel()
            search.stop_clock()
