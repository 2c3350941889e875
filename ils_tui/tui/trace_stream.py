"""Runs a slow rule in a thread, and hands over a trace of its steps so far from time to time."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from time import monotonic, thread_time

from ils_tui.dispatch.rule_run import RuleRun
from ils_tui.dispatch.rules import recorder_for
from ils_tui.model.instance import Instance
from ils_tui.plugins.errors import PluginError
from ils_tui.report.charts.lanes import Lanes
from ils_tui.tui.rule_trace import RuleTrace
from ils_tui.util.cancellation import Cancelled, Checkpoint

_LEAST_PAUSE_SECONDS = 0.2
_FIRST_PAUSE_SECONDS_PER_JOB = 2e-6  # about what a list rule takes, which then needs one trace
_PAUSE_PER_SECOND_OF_INDEXING = 10
_AXIS_GROWTH = Fraction(3, 2)


class TraceStream:
    """One run of a rule, which calls `on_progress` with ever longer traces while it lasts.

    Each trace is indexed afresh, so no other thread ever reads one that is changing. The pause
    after it is ten times what it cost. All of them together thus add a tenth to the run's time,
    beside the last.
    """

    def __init__(
        self,
        instance: Instance,
        rule: str,
        checkpoint: Checkpoint,
        on_progress: Callable[[RuleTrace], None],
    ) -> None:
        self._instance = instance
        self._recorder = recorder_for(instance, rule)
        self._checkpoint = checkpoint
        self._on_progress = on_progress
        self._shown: RuleTrace | None = None
        first_pause = _LEAST_PAUSE_SECONDS + _FIRST_PAUSE_SECONDS_PER_JOB * instance.job_count
        self._next_trace_at = monotonic() + first_pause
        self._horizon = Fraction(0)
        self._finish_width = 0

    def run(self) -> RuleTrace:
        """Return the whole run or, if a plug-in fails, its steps so far with the error.

        Any other error is raised, after a last call of `on_progress` to say that the run is over.
        """
        try:
            return self._record()
        except Cancelled:
            raise
        except Exception as error:
            if self._shown is not None:
                failed_run = RuleRun(self._shown.run.schedule, error)
                self._on_progress(self._shown._replace(run=failed_run))
            raise

    def _record(self) -> RuleTrace:
        try:
            self._recorder.record(self._show_progress)
        except PluginError as error:
            return self._trace_so_far(RuleRun(self._recorder.schedule(), error))
        result = RuleRun(self._recorder.schedule())
        return RuleTrace.of(result, self._checkpoint).prepare(self._checkpoint)

    def _show_progress(self) -> None:
        """Serve as the run's checkpoint, which is also called while a plug-in keeps it waiting."""
        self._checkpoint()
        steps_shown = len(self._shown.timeline) if self._shown else 0
        if len(self._recorder) == steps_shown or monotonic() < self._next_trace_at:
            return
        started_at = thread_time()
        self._shown = self._trace_so_far(RuleRun(self._recorder.schedule(), is_running=True))
        self._on_progress(self._shown)
        pause = _PAUSE_PER_SECOND_OF_INDEXING * (thread_time() - started_at)
        self._next_trace_at = monotonic() + max(pause, _LEAST_PAUSE_SECONDS)

    def _trace_so_far(self, run: RuleRun) -> RuleTrace:
        """Index the steps so far, on the axis of the trace before if they still fit on it."""
        schedule = run.schedule
        lanes = Lanes(schedule).prepare(self._checkpoint)
        self._finish_width = max(self._finish_width, lanes.finish_width)
        lanes.finish_width = self._finish_width

        if not self._horizon:
            self._horizon = _mean_load(self._instance) * _AXIS_GROWTH
        while 0 < self._horizon < schedule.makespan:
            self._horizon *= _AXIS_GROWTH
        timeline = run.make_timeline(self._checkpoint)
        return RuleTrace(run, timeline, lanes, expected_makespan=self._horizon)


def _mean_load(instance: Instance) -> Fraction:
    """Return when the processors would end if they shared the work evenly, without setups."""
    scaled = instance.scaled
    return Fraction(sum(scaled.times), scaled.ticks_per_unit) / sum(scaled.speeds)
