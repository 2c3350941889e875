"""Stand-ins for plug-ins, which run the real ones in child processes.

The app uses these, so that no loop, crash or exit in a plug-in can take its edits along.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from time import monotonic
from typing import Any, NamedTuple

from ils_tui.bounds.conjectures import CONJECTURES, Conjecture
from ils_tui.bounds.luggage import report_place
from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.instance import Instance
from ils_tui.core.own_rules import rule_of
from ils_tui.core.pacing import Checkpoint
from ils_tui.core.partial_schedule import PartialSchedule
from ils_tui.core.rules import BUILT_IN, RULES
from ils_tui.core.schedule import Schedule, run
from ils_tui.core.step import Step
from ils_tui.core.user_code import Origin, PluginError, load_installed
from ils_tui.optimum.children import Children, Finished, Link
from ils_tui.plugins.loading import Plugin, load_plugins


class Catalogue(NamedTuple):
    rules: dict[str, tuple[str, str, Origin]]
    """Each with its title and summary."""
    bounds: dict[str, tuple[str | None, str, Origin]]
    """Each with its rule and summary."""
    failures: tuple[PluginError, ...]
    """Of installed packages."""


class Call:
    """One that is under way. Another thread may cancel it."""

    def __init__(self, who: str, place: Origin) -> None:
        self.who, self.place, self.began = who, place, monotonic()
        self.is_cancelled = False


class _Answer(NamedTuple):
    value: Any


class Remote:
    """The plug-in files as they were read, and the installed packages."""

    def __init__(self, plugins: Sequence[Plugin], calls: set[Call]) -> None:
        """Each call is in `calls` while it lasts."""
        self.plugins, self._calls = tuple(plugins), calls

    def catalogue(self, checkpoint: Checkpoint) -> Catalogue:
        place = Origin(self.plugins[0].path if self.plugins else "installed plug-ins", 1)
        found: Catalogue = self.call(Call("loading the plug-in", place), checkpoint, _catalogue)
        return found

    def register(self, catalogue: Catalogue) -> None:
        """In place of all that were registered."""
        for name in RULES.keys() - BUILT_IN:
            del RULES[name]
        CONJECTURES.clear()
        for name, (title, summary, origin) in catalogue.rules.items():
            RULES[name] = rule_of(_RemoteRule(self, name, origin), title, summary)
        for name, (rule, summary, origin) in catalogue.bounds.items():
            CONJECTURES[name] = Conjecture(rule, summary, _RemoteBound(self, name, origin))

    def call(self, call: Call, checkpoint: Checkpoint, *errand: Any) -> Any:
        """`errand` is a function and its arguments."""
        files = {call.place.file, *(plugin.path for plugin in self.plugins)}
        self._calls.add(call)
        try:
            with Children(low_priority=True) as children:
                children.start(_serve, self.plugins, files, *errand)
                return _await(call, children, checkpoint)
        finally:
            self._calls.discard(call)


def _await(call: Call, children: Children, checkpoint: Checkpoint) -> Any:
    while not call.is_cancelled:
        checkpoint()
        for message in children.receive(0.05):
            if isinstance(message, _Answer):
                return message.value
            if isinstance(message, BadValue):
                raise message
            if isinstance(message, Finished):
                raise call.place.error(f"{call.who} gave no answer ({message.failure})")
            call.place = message
    raise call.place.error(f"{call.who} was cancelled here", "save the plug-in to try again")


def _serve(
    link: Link, plugins: Sequence[Plugin], files: set[str], errand: Callable[..., Any], *given: Any
) -> None:
    report_place(files, link.send)
    try:
        _load(plugins)
        link.send(_Answer(errand(*given)))
    except BadValue as error:
        link.send(error)


def _load(plugins: Sequence[Plugin]) -> None:
    load_installed()
    load_plugins(plugins)


def _catalogue() -> Catalogue:
    rules: dict[str, Any] = {name: rule for name, rule in RULES.items() if rule.explained}
    bounds: dict[str, Any] = CONJECTURES
    return Catalogue(
        {name: (rule.title, rule.summary, rule.explained.origin) for name, rule in rules.items()},
        {name: (each.rule, each.summary, each.value.origin) for name, each in bounds.items()},
        load_installed(),
    )


class _StandIn:
    """Unpickled in another process, it is the real thing."""

    def __init__(self, remote: Remote, name: str, origin: Origin) -> None:
        self._remote, self._name, self.origin = remote, name, origin

    def __reduce__(self) -> tuple[Any, ...]:
        return _real, (self._remote.plugins, self._name, isinstance(self, _RemoteRule))


def _real(plugins: Sequence[Plugin], name: str, is_rule: bool) -> Any:
    if name not in (RULES if is_rule else CONJECTURES):
        _load(plugins)
    return RULES[name].explained if is_rule else CONJECTURES[name].value


class _RemoteRule(_StandIn):
    def __call__(self, instance: Instance, checkpoint: Checkpoint) -> Iterator[tuple[Step, str]]:
        call = Call(f"the rule {quoted(self._name)}", self.origin)
        choices = self._remote.call(call, checkpoint, _choices, instance, self._name)
        shop = PartialSchedule(instance.scaled)
        return ((shop.place(job, processor), reason) for processor, job, reason in choices)


def _choices(instance: Instance, rule: str) -> list[tuple[int, int, str]]:
    schedule = run(instance, rule)
    return [(*step[:2], reason) for step, reason in zip(schedule.steps, schedule.reasons)]


class _RemoteBound(_StandIn):
    def __call__(self, schedule: Schedule, checkpoint: Checkpoint) -> Fraction | None:
        call = Call(f"the bound {quoted(self._name)}", self.origin)
        bare = Schedule(schedule.instance, schedule.rule, schedule.steps)
        value: Fraction | None = self._remote.call(call, checkpoint, _value, bare, self._name)
        return value


def _value(schedule: Schedule, bound: str) -> Fraction | None:
    return CONJECTURES[bound].value(schedule, lambda: None)
