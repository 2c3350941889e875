"""The recorders, which run a rule and keep its steps as they come."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from contextlib import closing
from itertools import islice
from typing import Protocol

from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step, Steps
from ils_tui.plugins.registry import ExplainedStep, ExplainedSteps
from ils_tui.util.cancellation import Checkpoint, no_cycle_collection

# How many steps are made between two checkpoints.
_LIST_RULE_BATCH = 1024
_PLUGIN_RULE_BATCH = 64

Explained = Callable[[Instance, Checkpoint], ExplainedSteps]
StopCondition = Callable[[Sequence[ExplainedStep]], bool]
"""Says whether a plug-in's rule has gone far enough, given its steps so far, which may be none."""


class Recorder(Protocol):
    """One run of a rule. Its steps can be read from a checkpoint, and after any exception."""

    def __len__(self) -> int:
        """Return how many steps the rule has made."""

    def record(self, checkpoint: Checkpoint) -> None:
        """Run the rule."""

    def schedule(self) -> Schedule:
        """Return the steps so far."""


class BuiltInRecorder:
    """The recorder of a built-in rule. It takes the steps in batches, which is quicker."""

    def __init__(
        self, instance: Instance, rule: str, make_steps: Callable[[], Steps], is_list_rule: bool
    ) -> None:
        self._instance = instance
        self._rule = rule
        self._make_steps = make_steps
        self._steps: list[Step] = []
        self._batch = _LIST_RULE_BATCH
        if not is_list_rule:  # each of its steps tries every general-purpose processor
            self._batch = 1 + _LIST_RULE_BATCH // (1 + len(instance.general))

    def __len__(self) -> int:
        return len(self._steps)

    def record(self, checkpoint: Checkpoint) -> None:
        self._instance.scale(checkpoint)
        with no_cycle_collection():
            made = self._make_steps()
            while True:
                count_before = len(self._steps)
                self._steps.extend(islice(made, self._batch))
                if len(self._steps) == count_before:
                    return
                checkpoint()

    def schedule(self) -> Schedule:
        return Schedule(self._instance, self._rule, tuple(self._steps))


class PluginRecorder:
    """The recorder of a plug-in's rule. It keeps reasons and variables, and can stop early."""

    def __init__(
        self, instance: Instance, rule: str, explained: Explained, until: StopCondition | None
    ) -> None:
        self._instance = instance
        self._rule = rule
        self._explained = explained
        self._until = until
        self._made: list[ExplainedStep] = []

    def __len__(self) -> int:
        return len(self._made)

    def record(self, checkpoint: Checkpoint) -> None:
        self._instance.scale(checkpoint)
        # Closing it ends the worker, if the rule runs in one.
        with closing(self._explained(self._instance, checkpoint)) as steps:
            while not self._should_stop():
                explained = next(steps, None)
                if explained is None:
                    return
                self._made.append(explained)
                if len(self._made) % _PLUGIN_RULE_BATCH == 0:
                    checkpoint()

    def _should_stop(self) -> bool:
        # After its last step, a rule must still end without an error to have a result.
        if self._until is None or len(self._made) == self._instance.job_count:
            return False
        return self._until(self._made)

    def schedule(self) -> Schedule:
        steps = tuple(explained.step for explained in self._made)
        reasons = tuple(explained.reason for explained in self._made)
        variables = tuple(explained.variables for explained in self._made)
        if not any(variables):
            variables = ()
        return Schedule(self._instance, self._rule, steps, reasons, variables)
