"""Running a rule as far as it goes, and keeping its steps whatever ends the run."""

from __future__ import annotations

from typing import NamedTuple

from ils_tui.dispatch.rules import DEFAULT_RULE, RunRecorder, StopCondition
from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule
from ils_tui.plugins.errors import PluginError
from ils_tui.util.cancellation import Checkpoint, no_checkpoint


class RunSoFar(NamedTuple):
    """The steps that a rule has made, and the error or the Ctrl-C that ended its run, if any."""

    schedule: Schedule
    """It may be unfinished. It may also be complete beside an error, if the rule failed last."""
    error: PluginError | KeyboardInterrupt | None


def run_so_far(
    instance: Instance,
    rule: str = DEFAULT_RULE,
    *,
    until: StopCondition | None = None,
    checkpoint: Checkpoint = no_checkpoint,
) -> RunSoFar:
    """Run a rule until it ends, fails or is interrupted, or until a step meets the condition.

    That step is the last one kept, and the rule is not asked for another.
    """
    recorder = RunRecorder(instance, rule)
    try:
        recorder.record(checkpoint, until)
    except (PluginError, KeyboardInterrupt) as error:
        return RunSoFar(recorder.schedule(), error)
    return RunSoFar(recorder.schedule(), None)
