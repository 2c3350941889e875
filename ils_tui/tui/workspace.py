"""The open document, and the results that are kept up to date with it."""

from __future__ import annotations

import gc
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from ils_tui.dispatch.rules import BUILT_IN, DEFAULT_RULE, RULES, rules_for
from ils_tui.editing.history import Trial
from ils_tui.io.document import Document
from ils_tui.model.instance import Instance
from ils_tui.model.objectives import LEAST_MAKESPAN, Objective, parse_objective
from ils_tui.model.saved_plan import PLAN
from ils_tui.model.schedule import BEST, Schedule
from ils_tui.plugins.errors import PluginError
from ils_tui.solver.solution import Solution
from ils_tui.theory.check import Check, build_check
from ils_tui.theory.facts import Facts, gather_facts
from ils_tui.tui.background import BackgroundTask, BackgroundTasks, NamedTasks
from ils_tui.tui.measure_snapshot import MeasureSnapshot
from ils_tui.tui.rule_trace import INSTANT_SIZE, RuleTrace, is_instant, is_small, trace_rule
from ils_tui.tui.schedule_store import ScheduleStore
from ils_tui.tui.search import BackgroundSearch
from ils_tui.tui.trace_stream import TraceStream
from ils_tui.util.cpu_cores import available_cores
from ils_tui.util.errors import BadValue

NO_RESULT = "No result: "

_TRACE_TASK = "trace"
_MOST_JOBS_FOR_AUTOMATIC_SEARCH = 200_000
_SETTLE_SECONDS = 0.15  # another edit may follow
_PAUSE_BEFORE_FACTS_SECONDS = 0.5


class Workspace:
    """The open document and everything computed from it, which is all that the views show.

    The results come in this order: the rule's trace, the facts for the bound check, the searches,
    and the check itself. An edit drops what it outdates at once, and starts the work again.
    Only `trace_so_far` ever holds an unfinished run, so nothing else can take one for a result.
    `on_change` is called whenever there is something new to show.
    """

    def __init__(
        self,
        background: BackgroundTasks,
        time_limit: float,
        on_change: Callable[[], None],
        on_bug: Callable[[Exception], None],
    ) -> None:
        self.document: Document | None = None
        self.time_limit = time_limit
        self.chosen_rule: str | None = None
        """The rule that the user has chosen, if any."""
        self.objective_override: str | None = None
        """The objective from the command line, which takes the place of the file's."""
        self.shows_holds = False
        """Whether the charts have a row for each crew and resource."""
        self.by_family: bool | None = None
        """Whether the charts' colours follow the family, if the user has chosen."""
        self.selected_job: int | None = None
        """The job that is selected in the Trace view, if any."""
        self.before_edit: MeasureSnapshot | None = None
        """The rule's result before the last edit."""
        self.on_plugin_failure: Callable[[PluginError], None] | None = None
        """Called when the traced rule has failed, or has been cancelled."""

        self._history_position = 0
        self._steps_wanted = 0
        self._traced_rule = ""
        self._best_before_edit: Schedule | None = None
        """The best schedule before the last edit. The next search starts from its queues."""
        self._on_change = on_change
        self._on_bug = on_bug
        self._tasks = NamedTasks(background, self._record_failure)
        self._reset_results()

    def _reset_results(self) -> None:
        self._tasks.cancel_all()
        self._solved_instance = self.instance if self.document else None
        """The instance that the results are for. The document's may have another plan by now."""
        self.failure: str | None = None
        """Why there is no result, if the work has failed."""
        self._reset_trace()
        self.schedules = ScheduleStore(self._tasks, self._share_schedules, self._on_change)

        self.objective_search = BackgroundSearch(self.objective, self._share_schedules)
        self.searches_by_objective = {self.objective.name: self.objective_search}
        """That search, and those for the other objectives that the user has looked at."""
        self.makespan_search = self.objective_search
        """The search for T*. It is a second search only under another objective."""
        if self.objective != LEAST_MAKESPAN:
            self.makespan_search = BackgroundSearch(
                LEAST_MAKESPAN, self._share_schedules, optimises_tie_breaks=False
            )
        self._is_makespan_search_required = False

    def _reset_trace(self) -> None:
        self.trace_so_far: RuleTrace | None = None
        """The steps that the rule has made, even if it is still running or has failed."""
        self.selected_job = None
        self.check: Check | None = None
        self._has_gathered_facts = False
        self._facts: Facts | None = None
        """What the bound check needs to know of the trace. It may be None even once gathered."""

    @property
    def instance(self) -> Instance:
        assert self.document is not None
        return self.document.instance

    @property
    def trial(self) -> Trial | None:
        """The open trial, if any."""
        return self.document.history.trial if self.document else None

    @property
    def trace(self) -> RuleTrace | None:
        """The rule's result, or None until the rule has ended without an error."""
        trace = self.trace_so_far
        return trace if trace and trace.run.is_result else None

    @property
    def steps_taken(self) -> int:
        """How many steps the Trace view has taken. A new run returns there as its steps arrive."""
        if self.trace_so_far is None:
            return self._steps_wanted
        return min(self._steps_wanted, len(self.trace_so_far.timeline))

    @steps_taken.setter
    def steps_taken(self, count: int) -> None:
        self._steps_wanted = count

    @property
    def rule(self) -> str:
        """The rule that is traced."""
        if self.document:
            return self.rule_for(self.instance)
        return self.chosen_rule or DEFAULT_RULE

    def rule_for(self, instance: Instance) -> str:
        """Return the rule that would be traced if this instance were opened."""
        if self.chosen_rule:
            return self.chosen_rule
        # A planner's edits matter to the plan, not to the paper's rule.
        is_planned = instance.plan is not None and instance.is_plant
        return PLAN if is_planned else DEFAULT_RULE

    @property
    def rules(self) -> list[str]:
        """The rules to offer: those worth comparing, the plug-ins', and the traced one."""
        worthwhile = rules_for(self.instance) if self.document else RULES
        offered = {*worthwhile, self.rule}
        return [rule for rule in RULES if rule in offered or rule not in BUILT_IN]

    @property
    def objective(self) -> Objective:
        """The objective from the command line, or else the file's."""
        in_file = self.instance.objective_in_force if self.document else LEAST_MAKESPAN.name
        return parse_objective(self.objective_override or in_file)

    @property
    def placeholder(self) -> str:
        """What a panel says in place of a result that is not there."""
        trace = self.trace_so_far
        if trace and trace.run.is_running and not self.failure:
            return f"Scheduling… {len(trace.timeline):,} of {self.instance.job_count:,} jobs"
        return self.failure or "Scheduling…"

    @property
    def why_no_schedule(self) -> str:
        """What to tell a user who asks for a schedule that is not there."""
        trace = self.trace_so_far
        if trace is None or trace.run.is_result:
            return "There is no schedule yet."
        return f"There is no whole schedule. {trace.progress}"

    @property
    def colours_by_family(self) -> bool:
        """Whether the charts' colours follow the family, by choice or by default."""
        trace = self.trace_so_far
        return bool(trace and trace.lanes.colouring(self.by_family).by_family)

    @property
    def solution(self) -> Solution | None:
        return self.objective_search.solution

    # What outdates the results

    def open(
        self, document: Document | None, trace: RuleTrace | None = None, steps_taken: int = 0
    ) -> None:
        """Start on another document. `trace` is the rule's result, if that is already known."""
        self.document = document
        self.steps_taken = steps_taken
        self.before_edit = None
        self._best_before_edit = None
        self._reset_results()
        if document is not None:
            self._history_position = document.history.position
            self._start_trace(trace)
            self._queue_searches()

    def document_edited(self) -> None:
        assert self.document is not None
        position = self.document.history.position
        # An amended edit keeps its position, and is still compared with what came before it.
        if self.trace is not None and position != self._history_position:
            self.before_edit = MeasureSnapshot.of(self.trace.timeline, self.objective)
        self._history_position = position

        solved = self._solved_instance
        assert solved is not None
        if solved.objective != self.instance.objective:
            self.objective_override = None  # or the edit would have no effect
            solved = replace(solved, objective=self.instance.objective)
        has_same_objective = self.objective.name == self.objective_search.objective.name
        if not solved.is_same_problem(self.instance):
            self._refresh_all()
        elif solved is self._solved_instance and has_same_objective:
            self._refresh_plan()
        else:
            self._refresh_objective()
        self._on_change()

    def _refresh_objective(self) -> None:
        """Follow a change of the objective, after which what the searches have found stands."""
        old_searches = self.searches_by_objective.values()
        self._refresh_all()
        for old in old_searches:
            if old.solution is not None:
                schedule = old.solution.schedule.for_instance(self.instance)
                self.search_for(old.objective, replace(old.solution, schedule=schedule))
        if self.solution is None and self.known_schedules():
            self.search_for(self.objective)

    def _refresh_plan(self) -> None:
        """Follow an edit of the plan alone, after which the searches and other rules stand."""
        self._tasks.free_later(self.schedules.remove(PLAN), _SETTLE_SECONDS)
        if PLAN in (self.rule, self._traced_rule):
            self._reset_trace()
            self._start_trace(delay=_SETTLE_SECONDS)

    def _refresh_all(self) -> None:
        if self.instance.plan is not None and self.solution is not None:
            self._best_before_edit = self.solution.schedule
        outdated: list[object] = [
            self.trace_so_far,
            self._facts,
            self.check,
            self.schedules,
            *self._searches,
        ]
        self._tasks.free_later(outdated, _SETTLE_SECONDS)
        self._reset_results()
        self.steps_taken = min(self._steps_wanted, self.instance.job_count)
        self._start_trace(delay=_SETTLE_SECONDS)
        self._queue_searches()

    def choose_rule(self, rule: str | None) -> None:
        """Trace another rule. T* does not depend on the rule, so the searches go on."""
        self.chosen_rule = rule
        self.before_edit = None
        self.failure = None
        self._reset_trace()
        if self.document is not None:
            self._start_trace()
        self._on_change()

    def change_plugins(self, register: Callable[[], None]) -> None:
        """Drop what the old plug-ins gave, and call `register`. The searches go on."""
        for rule in RULES.keys() - BUILT_IN:
            self._tasks.free_later(self.schedules.remove(rule), _SETTLE_SECONDS)
        self.schedules.failures.clear()
        self._tasks.cancel(_TRACE_TASK)  # it may be reading the old ones
        register()
        self.choose_rule(self.chosen_rule if self.chosen_rule in RULES else None)

    def _record_failure(self, error: Exception) -> None:
        problem = str(error) if isinstance(error, BadValue) else f"{type(error).__name__}: {error}"
        self.failure = NO_RESULT + problem
        if isinstance(error, PluginError):
            self.schedules.failures[self._traced_rule] = problem
            if self.on_plugin_failure is not None:
                self.on_plugin_failure(error)
        for search in self._searches:
            search.stop_clock()
        if not isinstance(error, BadValue):
            self._on_bug(error)
        self._on_change()

    # The rule's trace and the bound check

    def _start_trace(self, ready: RuleTrace | None = None, delay: float = 0) -> None:
        """Run the rule unless its trace is `ready`, and then gather the facts in a thread."""
        instance = self.instance
        rule = self.rule
        self._traced_rule = rule
        is_large = not is_instant(instance, rule)
        if ready is not None:
            # After a large file has loaded, its first paint comes before the rest of the work.
            delay = _SETTLE_SECONDS
        elif not is_large:
            try:
                ready = trace_rule(instance, rule)
            except BadValue as error:
                self._record_failure(error)
                return
        if ready is not None:
            self._keep_trace(ready)

        def work(task: BackgroundTask) -> None:
            if is_large:
                task.wait_for_typing_pause(_SETTLE_SECONDS)
            show = partial(task.deliver, self._receive_trace)
            if ready is None:
                trace = TraceStream(instance, rule, task.checkpoint, show).run()
            else:
                trace = ready.prepare(task.checkpoint)
            show(trace)
            if trace.run.error is not None:
                raise trace.run.error

            if is_large:
                task.wait_for_typing_pause(_PAUSE_BEFORE_FACTS_SECONDS)
            facts = gather_facts(trace.run.schedule, None, task.checkpoint, keep_errors=True)
            task.deliver(self._receive_facts, facts)

        self._tasks.start(_TRACE_TASK, work, delay)

    def _keep_trace(self, trace: RuleTrace) -> None:
        self.trace_so_far = trace
        if not trace.run.is_result:
            return
        self.schedules.lanes[self.rule] = trace.lanes
        self.steps_taken = min(self._steps_wanted, len(trace.timeline))
        if len(trace.timeline) > 10 * INSTANT_SIZE:
            gc.freeze()  # or a full collection would walk every step between two keys

    def _receive_trace(self, trace: RuleTrace) -> None:
        if trace is not self.trace_so_far:
            self._keep_trace(trace)
            self._on_change()

    def _receive_facts(self, facts: Facts | None) -> None:
        self._facts = facts
        self._has_gathered_facts = True
        for search in self._searches:
            if search.queued_seconds is not None:
                self.run_search(search, search.queued_seconds)
        self._update_check()

    def _update_check(self) -> None:
        optimum = self.makespan_search.solution
        if self.trace and self._has_gathered_facts and optimum:
            self.check = build_check(self.trace.timeline.schedule, self._facts, optimum)
        self._on_change()

    # The schedules that only some views need

    def prepare_comparison(self) -> None:
        """Run the other rules and lay out the best schedule, for the Compare view."""
        if self.trace is not None:
            self._prepare_best()
            self.schedules.prepare_rules(self.instance, self.rules)

    def prepare_plan(self, name: str) -> None:
        """Lay out what the Plan view shows: BEST, PLAN, or the schedule of the traced rule."""
        if name == BEST:
            self._prepare_best()
            return
        if name in self.schedules.measured or name in self.schedules.pending or self.failure:
            return
        if name == PLAN:
            self._prepare_saved_plan()
        elif self.trace is not None:
            self.schedules.prepare(self.instance, name, self.trace.lanes)

    def _prepare_saved_plan(self) -> None:
        instance = self.instance
        schedules = self.schedules
        if self.rule == PLAN and not is_instant(instance, PLAN):
            # The trace is this same schedule, and is slow to make. So wait for it, and reuse it.
            if self.trace is not None:
                schedules.prepare(instance, PLAN, self.trace.lanes)
        elif is_small(instance) and self.trace is not None:
            # Without a thread, a move by hand shows in the very next frame.
            self.objective_search.consider([schedules.prepare_now(instance, PLAN)])
        else:
            # This may be slow, so it runs in a thread once the edits have paused.
            schedules.prepare(instance, PLAN, None, _SETTLE_SECONDS)

    def _prepare_best(self) -> None:
        if self.solution is not None:
            self.schedules.prepare_best(self.solution.schedule)

    # The searches

    @property
    def _searches(self) -> list[BackgroundSearch]:
        searches = list(self.searches_by_objective.values())
        if self.makespan_search is not self.objective_search:
            searches.append(self.makespan_search)
        return searches

    def search_for(self, objective: Objective, start: Solution | None = None) -> BackgroundSearch:
        """Return the search for any objective. It has `start`, or the best known schedule."""
        if objective.name not in self.searches_by_objective:
            new_search = BackgroundSearch(objective, self._share_schedules)
            self.searches_by_objective[objective.name] = new_search
        search = self.searches_by_objective[objective.name]
        search.solution = start or search.solution
        if search.solution is None:
            search.start_from(self.known_schedules())
        return search

    @property
    def _automatic_search_seconds(self) -> float:
        """How long a search runs without being asked for."""
        return 0 if self.instance.job_count > _MOST_JOBS_FOR_AUTOMATIC_SEARCH else self.time_limit

    def _queue_searches(self) -> None:
        """Have the searches start once the rule's own result is on the screen."""
        self.makespan_search.queued_seconds = 0  # only what is immediate, until it is required
        self.objective_search.queued_seconds = self._automatic_search_seconds

    def require_makespan_search(self) -> None:
        """Give the search for T* its time. Under another objective, only Bounds needs that."""
        if self.makespan_search is self.objective_search or self._is_makespan_search_required:
            return
        self._is_makespan_search_required = True
        seconds = self._automatic_search_seconds
        if not self._has_gathered_facts:
            self.makespan_search.queued_seconds = seconds
        elif seconds:
            self.run_search(self.makespan_search, seconds)

    def run_search(self, search: BackgroundSearch, seconds: float) -> None:
        """Search for this much longer, from the best schedule so far."""
        if self.trace is None or search.is_finished:
            return
        workers = available_cores()
        if not is_small(self.instance):
            # On a large instance this process is busy too, checking each schedule that arrives.
            workers -= 1
        known = self.known_schedules()
        work = search.begin(self.instance, seconds, known, self._best_before_edit, max(1, workers))
        self._best_before_edit = None
        self._tasks.start(_search_task(search), work)

    def stop_searches(self) -> None:
        for search in self._searches:
            self._tasks.cancel(_search_task(search))
            search.stop_clock()

    def known_schedules(self) -> list[Schedule]:
        """Return the schedules that the rules and the searches have given so far."""
        of_rules = [lanes.schedule for lanes in self.schedules.lanes.values()]
        of_searches = [search.solution.schedule for search in self._searches if search.solution]
        return of_rules + of_searches

    def _share_schedules(self) -> None:
        """Offer every known schedule to each search, as a new one has arrived."""
        known = self.known_schedules()
        for search in self._searches:
            search.consider(known)
        self._update_check()


def _search_task(search: BackgroundSearch) -> str:
    return f"search {id(search)}"
