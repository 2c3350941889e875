"""`TraceCondition`, which tests one assignment or searches a run."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping

from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule
from ils_tui.model.step import Step
from ils_tui.plugins.variables import NO_VARIABLES, variable_names_of
from ils_tui.tracing.conditions.comparisons import PredicateBuilder, uses_reason
from ils_tui.tracing.conditions.fields import Assignment, ReasonOf
from ils_tui.tracing.conditions.syntax import ConditionText
from ils_tui.tracing.conditions.vocabulary import Vocabulary

_STEPS_PER_CHECKPOINT = 256


def _unknown_reason(number: int) -> str:
    raise ValueError(f"the condition needs the reason of assignment {number}, and was given none")


class TraceCondition:
    """A parsed condition on the assignments of one rule on one instance.

    `variables` are the names of a plug-in's variables. Before its run has ended, leave them out:
    any unknown name is then taken for a variable, and `for_run` can refuse it later.

    A bad condition raises ConditionError here. So does a test that divides by zero, or that needs
    a number where a variable is none.
    """

    def __init__(
        self, text: str, instance: Instance, rule: str, variables: Collection[str] | None = None
    ) -> None:
        vocabulary = Vocabulary(instance, rule, variables)
        source = ConditionText(text, vocabulary.listed())
        tree = source.parse()
        self.text = text
        self.uses_reason = uses_reason(tree)
        self._holds = PredicateBuilder(source, vocabulary).build(tree)

    def for_run(self, schedule: Schedule) -> TraceCondition:
        """Return the condition with the run's own variables. Naming any other is an error."""
        variables = variable_names_of(schedule)
        return TraceCondition(self.text, schedule.instance, schedule.rule, variables)

    def holds(
        self,
        number: int,
        step: Step,
        reason_of: ReasonOf = _unknown_reason,
        variables: Mapping[str, str] = NO_VARIABLES,
    ) -> bool:
        """Test assignment `number`, from 1. `reason_of` is needed only if it `uses_reason`."""
        return self._holds(Assignment(number, step, variables, reason_of))

    def search(
        self,
        schedule: Schedule,
        reason_of: ReasonOf,
        origin: int = 0,
        backward: bool = False,
        checkpoint: Callable[[int], None] = lambda number: None,
    ) -> int | None:
        """Return the nearest assignment after `origin`, or before it, at which it holds.

        `checkpoint` is called every millisecond or so, with the number that the search has come to.
        """

        def checked_reason_of(number: int) -> str:
            checkpoint(number)  # one reason can take as long as hundreds of tests without one
            return reason_of(number)

        steps = schedule.steps
        variables = schedule.variables
        holds = self._holds
        numbers = range(origin - 1, 0, -1) if backward else range(origin + 1, len(steps) + 1)
        for number in numbers:
            if number % _STEPS_PER_CHECKPOINT == 0:
                checkpoint(number)
            own_variables = variables[number - 1] if variables else NO_VARIABLES
            if holds(Assignment(number, steps[number - 1], own_variables, checked_reason_of)):
                return number
        return None
