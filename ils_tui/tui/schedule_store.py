"""The schedules of the open instance that the Compare and Plan views show."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ils_tui.dispatch.rules import BUILT_IN, RULES, run
from ils_tui.model.instance import Instance
from ils_tui.model.lateness import most_overdue_first
from ils_tui.model.schedule import BEST, Schedule
from ils_tui.model.step import Step
from ils_tui.plugins.errors import PluginError
from ils_tui.report.charts.lanes import Lanes
from ils_tui.tui.background import BackgroundTask, NamedTasks
from ils_tui.tui.search import cache_measures
from ils_tui.util.caching import fill_cache
from ils_tui.util.cancellation import Checkpoint, no_checkpoint


class ScheduleStore:
    """Each rule's schedule and the search's best, made ready for drawing in the background.

    The key of a schedule is the name of its rule, or BEST.
    """

    def __init__(
        self, tasks: NamedTasks, on_ready: Callable[[], None], on_rule_failure: Callable[[], None]
    ) -> None:
        self.lanes: dict[str, Lanes] = {}
        """The schedules that can be drawn."""
        self.measured: dict[str, Schedule] = {}
        """Those of them whose measures have been added up."""
        self.late_steps: dict[str, list[Step]] = {}
        """The late steps of each measured schedule, the most overdue first."""
        self.failures: dict[str, str] = {}
        """The plug-ins' rules that gave no schedule, each with the reason."""
        self.pending: set[str] = set()
        """The schedules that a thread is preparing."""
        self._tasks = tasks
        self._on_ready = on_ready
        self._on_rule_failure = on_rule_failure

    def prepare_rules(self, instance: Instance, rules: Sequence[str]) -> None:
        """Start on those of the rules that have no measured schedule yet.

        The built-in rules run one after another, so call this again when one is ready. The
        plug-ins' rules all start at once, as none of them may hold up another.
        """
        missing = [rule for rule in rules if rule not in self.measured]
        for rule in missing:
            if rule not in BUILT_IN and rule not in self.pending and rule not in self.failures:
                self.prepare(instance, rule, self.lanes.get(rule))

        built_in = [rule for rule in missing if rule in BUILT_IN]
        if built_in and self.pending.isdisjoint(BUILT_IN):
            rule = min(built_in, key=_order_of_running)
            self.prepare(instance, rule, self.lanes.get(rule))

    def prepare_best(self, best: Schedule) -> None:
        """Start on the search's schedule, in a task of its own so that no slow rule delays it."""
        if self.measured.get(BEST) is not best and BEST not in self.pending:
            self.prepare(best.instance, BEST, Lanes(best))

    def prepare(self, instance: Instance, name: str, lanes: Lanes | None, delay: float = 0) -> None:
        """Lay out and measure a schedule in a thread. Without `lanes`, the rule is run first."""

        def work(task: BackgroundTask) -> None:
            try:
                result = lanes or Lanes(run(instance, name, checkpoint=task.checkpoint))
            except PluginError as error:
                task.deliver(self._record_failure, name, error)
            else:
                late_steps = _lay_out(result, task.checkpoint)
                task.deliver(self._finish, name, result, late_steps)

        self.pending.add(name)
        self._tasks.start(_task_name(name), work, delay)

    def prepare_now(self, instance: Instance, rule: str) -> Schedule:
        """Run, lay out and measure a quick rule in this thread, and return its schedule."""
        lanes = Lanes(run(instance, rule))
        self._keep(rule, lanes, _lay_out(lanes, no_checkpoint))
        return lanes.schedule

    def remove(self, name: str) -> list[object]:
        """Forget a schedule. Return its parts, which the caller can free when it has time."""
        self._tasks.cancel(_task_name(name))
        self.pending.discard(name)
        return [
            self.lanes.pop(name, None),
            self.measured.pop(name, None),
            self.late_steps.pop(name, None),
        ]

    def _keep(self, name: str, lanes: Lanes, late_steps: list[Step]) -> None:
        self.lanes[name] = lanes
        self.measured[name] = lanes.schedule
        self.late_steps[name] = late_steps

    def _finish(self, name: str, lanes: Lanes, late_steps: list[Step]) -> None:
        self._keep(name, lanes, late_steps)
        self.pending.remove(name)
        self._on_ready()

    def _record_failure(self, name: str, error: PluginError) -> None:
        self.failures[name] = str(error)
        self.pending.remove(name)
        self._on_rule_failure()


def _order_of_running(name: str) -> tuple[bool, bool]:
    """Sort the quick rules first, and then those that heed due dates, which a planner wants."""
    rule = RULES[name]
    return not rule.is_list_rule, not rule.needs_due_dates


def _task_name(name: str) -> str:
    return f"prepare {name}"


def _lay_out(lanes: Lanes, checkpoint: Checkpoint) -> list[Step]:
    """Cache all that the views will ask of a schedule, and return its late steps."""
    schedule = lanes.prepare(checkpoint).schedule
    cache_measures(schedule)
    checkpoint()
    fill_cache(schedule, "queues")
    fill_cache(schedule.instance, "job_names")
    checkpoint()
    return most_overdue_first(schedule)
