"""`RuleRun`: how far a rule has come, and whether that is its result."""

from __future__ import annotations

from typing import NamedTuple

from ils_tui.dispatch.recorders import StopCondition
from ils_tui.dispatch.rules import recorder_for
from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule
from ils_tui.plugins.errors import PluginError
from ils_tui.util.cancellation import Checkpoint, no_checkpoint


class RuleRun(NamedTuple):
    """A run of a rule, which may still be going on, may have failed, or may have been stopped."""

    schedule: Schedule
    """The steps so far. It may be complete beside an error, if the rule failed after the last."""
    error: BaseException | None = None
    """The error or the Ctrl-C that ended the run."""
    is_running: bool = False

    @property
    def is_result(self) -> bool:
        """Whether the rule placed every job and ended well. Only then has it a makespan."""
        return self.schedule.is_complete and self.error is None and not self.is_running

    @property
    def error_text(self) -> str | None:
        """The error as text, which is never empty, or None if there is no error."""
        if self.error is None:
            return None
        is_interrupt = isinstance(self.error, KeyboardInterrupt)
        return str(self.error) or ("It was interrupted." if is_interrupt else repr(self.error))

    def make_timeline(self, checkpoint: Checkpoint = no_checkpoint) -> Timeline:
        """Index the steps so far."""
        return Timeline(self.schedule, checkpoint, self.is_result)


def run_so_far(instance: Instance, rule: str, until: StopCondition | None = None) -> RuleRun:
    """Run a rule until it ends, fails or is interrupted, and keep its steps in any case.

    A plug-in's rule is not asked for another step once `until` holds.
    """
    recorder = recorder_for(instance, rule, until)
    try:
        recorder.record(no_checkpoint)
    except (PluginError, KeyboardInterrupt) as error:
        return RuleRun(recorder.schedule(), error)
    return RuleRun(recorder.schedule())
