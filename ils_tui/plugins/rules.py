"""The `rule` decorator, and the running of a user's rule.

Such a rule only chooses a processor and a job. Each choice is checked, and the job placed, here.
"""

from __future__ import annotations

import operator
from collections.abc import Callable, Iterable, Iterator, Mapping
from typing import Any, TypeVar

from ils_tui.model.instance import Instance
from ils_tui.model.partial_schedule import PartialSchedule
from ils_tui.model.schedule import BEST, GIVEN
from ils_tui.model.step import Step
from ils_tui.plugins.errors import SourceLine
from ils_tui.plugins.registration import check_name, claim_name, summary_of
from ils_tui.plugins.registry import (
    BUILT_IN_RULE_NAMES,
    PLUGIN_RULES,
    ExplainedStep,
    ExplainedSteps,
    PluginRule,
)
from ils_tui.plugins.shop_view import ShopView
from ils_tui.plugins.variables import NO_VARIABLES, variables_as_text
from ils_tui.util.cancellation import Checkpoint
from ils_tui.util.errors import BadValue, quoted

Choice = (
    tuple[int, int]
    | tuple[int, int, str | Mapping[str, object]]
    | tuple[int, int, str, Mapping[str, object]]
)
"""What a user's rule yields: a processor, a job, and perhaps a reason and variables."""
RuleFunction = Callable[[ShopView], Iterable[Choice]]
Function = TypeVar("Function", bound=RuleFunction)

_MAX_REASON_LENGTH = 500
_MAX_TITLE_LENGTH = 40
_HOW_TO_YIELD = "write 'yield processor, job', with a reason and a dict after it if you like"
_NO_MORE_CHOICES = object()


def rule(name: str) -> Callable[[Function], Function]:
    """Register a generator of `(processor, job)` or `(processor, job, reason)` as a rule.

    The generator is given a `ShopView`, which is up to date after each yield. It may yield a dict
    of variables, after the reason or as the reason. They are kept as text, and Trace shows them.

    Args:
        name: The rule's name: up to 40 letters, digits, dots, dashes and underscores.

    Returns:
        A decorator, which registers the function and returns it unchanged.

    Raises:
        ValueError: The name is not valid, or is that of a built-in rule.

    Example:
        >>> import ils_tui
        >>> @ils_tui.rule("last-first")
        ... def last_first(shop):
        ...     while shop.waiting:
        ...         processor = shop.first_idle()
        ...         yield processor, shop.waiting_for(processor)[-1]
        >>> instance = ils_tui.from_dict({"general": 2, "jobs": [3, 1, 2]})
        >>> ils_tui.run(instance, "last-first").queues
        ((2,), (1, 0))
    """
    check_name(name, "rule", (*BUILT_IN_RULE_NAMES, BEST, GIVEN))

    def register(function: Function) -> Function:
        claim_name(name, "rule", function)
        checked = _CheckedRule(name, function)
        title = _title_of(function, name)
        PLUGIN_RULES[name] = PluginRule(title, summary_of(function), checked.source, checked)
        return function

    return register


def _title_of(function: RuleFunction, name: str) -> str:
    """Return the function's name as words, if that says more than the rule's name."""
    words = getattr(function, "__name__", "").replace("_", " ").strip()
    if words in ("", name, "<lambda>") or len(words) > _MAX_TITLE_LENGTH:
        return "Own rule"
    return words.capitalize()


class _CheckedRule:
    """A user's rule, wrapped to yield a valid schedule's steps, or else raise PluginError."""

    def __init__(self, name: str, function: RuleFunction) -> None:
        self._subject = f"the rule {quoted(name)}"
        self._function = function
        self.source = SourceLine.of(function)

    def __call__(self, instance: Instance, checkpoint: Checkpoint) -> ExplainedSteps:
        yield from _CheckedRun(self._subject, self.source, instance).follow(self._function)


class _CheckedRun:
    """One run of a user's rule on an instance. Its errors name the line, the step and the job."""

    def __init__(self, subject: str, source: SourceLine, instance: Instance) -> None:
        self._subject = subject
        self._instance = instance
        self._location = source
        """The line of the rule's latest `yield`; before the first, that of its definition."""
        self._partial = PartialSchedule(instance.scaled)
        self._steps: list[list[Step]] = [[] for _ in instance.processors]
        self._view = ShopView(instance, self._steps, self._partial.is_placed, partial=self._partial)
        self._step_count = 0
        self._last_job: int | None = None

    def follow(self, function: RuleFunction) -> ExplainedSteps:
        """Place the jobs as the function chooses, and yield each step with its reason."""
        for step in self._partial.place_first_jobs():
            yield ExplainedStep(self._record(step))

        choices = self._call_plugin(lambda: _iterate_choices(function(self._view)))
        while True:
            choice = self._call_plugin(lambda: next(choices, _NO_MORE_CHOICES))
            if choice is _NO_MORE_CHOICES:
                break
            if frame := getattr(choices, "gi_frame", None):
                self._location = self._location._replace(line=frame.f_lineno)
            yield self._place(choice)
        self._check_all_placed()

    def _record(self, step: Step) -> Step:
        self._steps[step.processor].append(step)
        self._step_count += 1
        self._last_job = step.job
        return step

    def _call_plugin(self, call: Callable[[], Any]) -> Any:
        """Return the result of a call that runs the user's code, which may raise anything."""
        try:
            return call()
        except (Exception, SystemExit, KeyboardInterrupt) as error:
            when = f" at assignment {self._step_count + 1}{self._job_context(error)}"
            raise self._location.wrap_exception(error, self._subject, when) from error

    def _job_context(self, error: BaseException) -> str:
        """Name the waiting job that the rule's code calls `job`, or else the last one placed."""
        waiting = self._view.waiting
        for frame, _ in self._location.frames_in_file(error):
            job = frame.f_locals.get("job")
            if type(job) is int and job in waiting:
                return f", on the job {self._job_name(job)}"
        if self._last_job is not None:
            return f", after the job {self._job_name(self._last_job)}"
        if waiting:
            return f", with the job {self._job_name(waiting[0])} first in line"
        return ""

    def _place(self, choice: Any) -> ExplainedStep:
        """Check what the rule has yielded, and place the job."""
        subject = f"at assignment {self._step_count + 1}, {self._subject}"
        try:
            processor, job, *rest = choice
            processor = operator.index(processor)
            job = operator.index(job)
            reason, variables = _reason_and_variables(rest)
        except (TypeError, ValueError):
            raise self._location.error(f"{subject} yields {choice!r:.60}", _HOW_TO_YIELD) from None
        self._check_assignment(subject, processor, job)

        reason_text = "" if reason is None else self._call_plugin(lambda: str(reason))
        texts = NO_VARIABLES
        if variables is not None:
            texts = self._call_plugin(lambda: variables_as_text(variables))
        step = self._record(self._partial.place(job, processor))
        return ExplainedStep(step, reason_text[:_MAX_REASON_LENGTH].strip(), texts)

    def _check_assignment(self, subject: str, processor: int, job: int) -> None:
        instance = self._instance
        if job not in range(instance.job_count):
            problem = f"{subject} yields the job {job}, and there is none"
            raise self._location.error(problem, _HOW_TO_YIELD)

        assignment = f"{subject} puts the job {self._job_name(job)}"
        if processor not in self._view.processors:
            problem = f"{assignment} on the processor {processor}, and there is none"
            raise self._location.error(problem, _HOW_TO_YIELD)

        assignment += f" on {quoted(instance.processors[processor].name)}"
        if self._partial.is_placed[job]:
            problem = f"{assignment}, but it is already placed"
            raise self._location.error(problem, "choose among shop.waiting")
        if not instance.scaled.may_run(job, processor):
            problem = f"{assignment}, which may not run it"
            raise self._location.error(problem, "choose among shop.waiting_for(processor)")

    def _check_all_placed(self) -> None:
        waiting = self._view.waiting
        if not waiting:
            return
        problem = f"{self._subject} ends without placing the job {self._job_name(waiting[0])}"
        if len(waiting) > 1:
            problem += f" and {len(waiting) - 1:,} more"
        raise self._location.error(problem, "go on while shop.waiting")

    def _job_name(self, job: int) -> str:
        return quoted(self._instance.job_name(job))


def _reason_and_variables(rest: list[object]) -> tuple[object, Mapping[object, object] | None]:
    """Sort out what follows the processor and the job in a choice, or raise ValueError."""
    match rest:
        case []:
            return None, None
        case [Mapping() as variables]:
            return variables, variables  # whatever stands third is the reason
        case [reason] | [reason, None]:
            return reason, None
        case [reason, Mapping() as variables]:
            return reason, variables
    raise ValueError


def _iterate_choices(returned: object) -> Iterator[Any]:
    if not isinstance(returned, Iterable):
        raise BadValue("it yields nothing", _HOW_TO_YIELD)
    return iter(returned)
