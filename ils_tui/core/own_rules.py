"""Rules that users write. Such a rule only chooses; each step is checked and made here."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from operator import index
from traceback import walk_tb
from typing import Any, TypeVar

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.instance import Instance
from ils_tui.core.job_orders import file_order
from ils_tui.core.pacing import Checkpoint, carry_on
from ils_tui.core.partial_schedule import PartialSchedule
from ils_tui.core.rules import BUILT_IN, RULES, Explained, Rule
from ils_tui.core.schedule import BEST, GIVEN
from ils_tui.core.shop_view import ShopView
from ils_tui.core.step import Step
from ils_tui.core.user_code import Origin, check_name, claim_name, first_line

Choice = tuple[int, int] | tuple[int, int, str]
"""A processor, a job, and perhaps the reason."""
Function = TypeVar("Function", bound=Callable[[ShopView], Iterable[Choice]])

_LONGEST_REASON, _LONGEST_TITLE = 500, 40
_HOW_TO_YIELD = "write 'yield processor, job', with a reason after it if you like"


def rule(name: str) -> Callable[[Function], Function]:
    """Registers a generator of `(processor, job)` or `(processor, job, reason)` as a rule.

    It is given a `ShopView`, which is up to date after each yield.
    """
    check_name(name, "rule", (*BUILT_IN, BEST, GIVEN))

    def register(function: Function) -> Function:
        claim_name(name, "rule", function)
        RULES[name] = rule_of(
            OwnRule(name, function), title_of(function, name), first_line(function)
        )
        return function

    return register


def title_of(function: Callable[..., Any], name: str) -> str:
    words = getattr(function, "__name__", "").replace("_", " ").strip()
    is_telling = words and words not in (name, "<lambda>") and len(words) <= _LONGEST_TITLE
    return words.capitalize() if is_telling else "Own rule"


def rule_of(explained: Explained, title: str, summary: str) -> Rule:
    return Rule(title, file_order, _Steps(explained), explained, summary)


class _Steps:
    def __init__(self, explained: Explained) -> None:
        self._explained = explained

    def __call__(self, instance: Instance, order: object) -> Any:
        return (step for step, _ in self._explained(instance, carry_on))


class OwnRule:
    def __init__(self, name: str, function: Callable[[ShopView], Iterable[Choice]]) -> None:
        self._name, self._function, self.origin = name, function, Origin.of(function)

    def __call__(self, instance: Instance, checkpoint: Checkpoint) -> Iterator[tuple[Step, str]]:
        run = _Run(f"the rule {quoted(self._name)}", self.origin, instance)
        yield from ((run.record(step), "") for step in run.shop.place_first_jobs())
        choices = run.guarded(lambda: _started(self._function(run.view)))
        while (choice := run.guarded(lambda: next(choices, run))) is not run:
            if frame := getattr(choices, "gi_frame", None):
                run.place = run.place._replace(line=frame.f_lineno)
            yield run.step_of(choice)
        run.check_whole()


def _started(choices: Any) -> Iterator[Any]:
    if not isinstance(choices, Iterable):
        raise BadValue("it yields nothing", _HOW_TO_YIELD)
    return iter(choices)


class _Run:
    def __init__(self, who: str, origin: Origin, instance: Instance) -> None:
        self._who, self._instance, self.place = who, instance, origin
        self.shop = PartialSchedule(instance.scaled)
        self._steps: list[list[Step]] = [[] for _ in instance.processors]
        self.view = ShopView(instance, self._steps, self.shop.is_placed)
        self._count, self._latest = 0, -1

    def record(self, step: Step) -> Step:
        self._steps[step.processor].append(step)
        self._count, self._latest = self._count + 1, step.job
        return step

    def guarded(self, call: Callable[[], Any]) -> Any:
        try:
            return call()
        except (Exception, SystemExit, KeyboardInterrupt) as error:
            raise self.place.blame(error, self._who, self._when(error)) from error

    def _when(self, error: BaseException) -> str:
        """The job is the waiting one that the rule's code calls `job`, or else the last placed."""
        when, waiting = f" at step {self._count + 1}", self.view.waiting
        for frame in self.place.innermost(walk_tb(error.__traceback__))[1]:
            if type(job := frame.f_locals.get("job")) is int and job in waiting:
                return f"{when}, on the job {self._name(job)}"
        if self._count:
            return f"{when}, after the job {self._name(self._latest)}"
        return when + (f", with the job {self._name(waiting[0])} first in line" if waiting else "")

    def step_of(self, choice: Any) -> tuple[Step, str]:
        instance, at = self._instance, f"at step {self._count + 1}, {self._who}"
        try:
            processor, job, *rest = choice
            processor, job, (reason,) = index(processor), index(job), rest or [None]
        except (TypeError, ValueError):
            raise self.place.error(f"{at} yields {choice!r:.60}", _HOW_TO_YIELD) from None
        if job not in range(instance.job_count):
            raise self.place.error(f"{at} yields the job {job}, and there is none", _HOW_TO_YIELD)
        puts = f"{at} puts the job {self._name(job)}"
        if processor not in self.view.processors:
            problem = f"{puts} on the processor {processor}, and there is none"
            raise self.place.error(problem, _HOW_TO_YIELD)
        puts += f" on {quoted(instance.processors[processor].name)}"
        if self.shop.is_placed[job]:
            raise self.place.error(f"{puts}, but it is already placed", "choose among shop.waiting")
        if not instance.scaled.may_run(job, processor):
            remedy = "choose among shop.waiting_for(processor)"
            raise self.place.error(f"{puts}, which may not run it", remedy)
        said = "" if reason is None else self.guarded(lambda: str(reason))
        return self.record(self.shop.place(job, processor)), said[:_LONGEST_REASON].strip()

    def check_whole(self) -> None:
        if waiting := self.view.waiting:
            more = f" and {len(waiting) - 1:,} more" * (len(waiting) > 1)
            problem = f"{self._who} ends without placing the job {self._name(waiting[0])}{more}"
            raise self.place.error(problem, "go on while shop.waiting")

    def _name(self, job: int) -> str:
        return quoted(self._instance.job_name(job))
