"""Proxies for plug-ins, which run the real ones in worker processes.

The app registers these, so that no loop, crash or exit in a plug-in can lose the user's edits.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterator, Mapping, Sequence
from contextlib import closing
from dataclasses import replace
from fractions import Fraction
from time import monotonic
from typing import Any, NamedTuple, TypeVar

from ils_tui.model.instance import Instance
from ils_tui.model.partial_schedule import PartialSchedule
from ils_tui.model.schedule import Schedule
from ils_tui.plugins.bundle import report_running_line
from ils_tui.plugins.errors import PluginError, SourceLine
from ils_tui.plugins.installed import load_installed
from ils_tui.plugins.loader import PluginFile, load_plugins
from ils_tui.plugins.registry import (
    CONJECTURES,
    PLUGIN_RULES,
    Conjecture,
    ExplainedStep,
    ExplainedSteps,
    PluginRule,
    clear_registry,
    plugin_rule_named,
)
from ils_tui.util.cancellation import Checkpoint, no_checkpoint
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.worker_pool import ParentLink, WorkerFinished, WorkerPool

Value = TypeVar("Value")

_POLL_SECONDS = 0.05


class PluginCatalogue(NamedTuple):
    """What a worker found in the plug-ins, without their code."""

    rules: dict[str, tuple[str, str, SourceLine]]
    """The title, summary and source of each rule, by name."""
    bounds: dict[str, tuple[str | None, str, SourceLine]]
    """The rule, summary and source of each bound, by name."""
    failures: tuple[PluginError, ...]
    """The errors of the installed packages that failed to load."""


class PluginCall:
    """A call of plug-in code that is under way in a worker. Another thread may cancel it."""

    def __init__(self, subject: str, location: SourceLine) -> None:
        self.subject = subject
        """The subject of messages about the call, such as "the rule 'spt'"."""
        self.location = location
        """The line that the worker last reported."""
        self.started_at = monotonic()
        self.is_cancelled = False


class _Answer(NamedTuple):
    """The message in which a worker sends one of the values that a call yields."""

    value: Any


class RemotePlugins:
    """Some plug-in files and the installed packages, which a new worker loads for each call."""

    def __init__(self, plugins: Sequence[PluginFile], running_calls: set[PluginCall]) -> None:
        """Each call is in `running_calls` while it lasts."""
        self.plugins = tuple(plugins)
        self._running_calls = running_calls

    def catalogue(self, checkpoint: Checkpoint) -> PluginCatalogue:
        """Load the plug-ins in a worker, and return what they register."""
        file = self.plugins[0].path if self.plugins else "installed plug-ins"
        call = PluginCall("loading the plug-in", SourceLine(file, 1))
        (catalogue,) = self.call(call, checkpoint, _make_catalogue)
        return catalogue

    def register(self, catalogue: PluginCatalogue) -> None:
        """Replace everything in the registry with proxies for the catalogue's rules and bounds."""
        clear_registry()
        for name, (title, summary, source) in catalogue.rules.items():
            PLUGIN_RULES[name] = PluginRule(title, summary, source, _RuleProxy(self, name, source))
        for name, (rule, summary, source) in catalogue.bounds.items():
            CONJECTURES[name] = Conjecture(rule, summary, source, _BoundProxy(self, name, source))

    def call(
        self,
        call: PluginCall,
        checkpoint: Checkpoint,
        function: Callable[..., Iterator[Value]],
        *arguments: Any,
    ) -> Generator[Value, None, None]:
        """Yield the values of `function(*arguments)`, as a worker with the plug-ins makes them."""
        files = {call.location.file, *(plugin.path for plugin in self.plugins)}
        self._running_calls.add(call)
        try:
            with WorkerPool(low_priority=True) as pool:
                pool.start(_serve, self.plugins, files, function, *arguments)
                yield from _receive_answers(call, pool, checkpoint)
        finally:
            self._running_calls.discard(call)


def _receive_answers(call: PluginCall, pool: WorkerPool, checkpoint: Checkpoint) -> Iterator[Any]:
    """Yield what the worker sends. Whatever ends the call, the answers before that come first."""
    while True:
        checkpoint()
        was_cancelled = call.is_cancelled
        for message in pool.receive(_POLL_SECONDS):
            if isinstance(message, _Answer):
                yield message.value
            elif isinstance(message, BadValue):
                raise message
            elif not isinstance(message, WorkerFinished):
                call.location = message
            elif message.failure:
                raise call.location.error(f"{call.subject} gave no answer ({message.failure})")
            else:
                return
        if was_cancelled:
            problem = f"{call.subject} was cancelled here"
            raise call.location.error(problem, "save the plug-in to try again")


class _Proxy:
    """The base of the proxies. One that is unpickled in another process becomes the real thing."""

    def __init__(self, remote: RemotePlugins, name: str, source: SourceLine) -> None:
        self._remote = remote
        self._name = name
        self._source = source


class _RuleProxy(_Proxy):
    """A rule whose choices are made in a worker, and replayed in this process."""

    def __call__(self, instance: Instance, checkpoint: Checkpoint) -> ExplainedSteps:
        call = PluginCall(f"the rule {quoted(self._name)}", self._source)
        partial = PartialSchedule(instance.scaled)
        choices = self._remote.call(call, checkpoint, _run_rule, instance, self._name)
        with closing(choices):
            for processor, job, reason, variables in choices:
                yield ExplainedStep(partial.place(job, processor), reason, variables)

    def __reduce__(self) -> tuple[Any, ...]:
        return _real_rule, (self._remote.plugins, self._name)


class _BoundProxy(_Proxy):
    """A bound whose value is computed in a worker."""

    def __call__(self, schedule: Schedule, checkpoint: Checkpoint) -> Fraction | None:
        call = PluginCall(f"the bound {quoted(self._name)}", self._source)
        uncached = replace(schedule)  # smaller to send
        (value,) = self._remote.call(call, checkpoint, _evaluate_bound, uncached, self._name)
        return value

    def __reduce__(self) -> tuple[Any, ...]:
        return _real_bound, (self._remote.plugins, self._name)


# The functions from here on run in a worker.


def _serve(
    link: ParentLink,
    plugins: Sequence[PluginFile],
    files: set[str],
    function: Callable[..., Iterator[Any]],
    *arguments: Any,
) -> None:
    report_running_line(files, link.send)
    try:
        _load_all(plugins)
        # Each goes at once, since the plug-in may hang or end the process before the next.
        for value in function(*arguments):
            link.send(_Answer(value))
    except BadValue as error:
        link.send(error)


def _load_all(plugins: Sequence[PluginFile]) -> None:
    load_installed()
    load_plugins(plugins)


def _make_catalogue() -> Iterator[PluginCatalogue]:
    rules = {name: (rule.title, rule.summary, rule.source) for name, rule in PLUGIN_RULES.items()}
    bounds = {
        name: (bound.rule, bound.summary, bound.source) for name, bound in CONJECTURES.items()
    }
    yield PluginCatalogue(rules, bounds, load_installed())


def _run_rule(instance: Instance, name: str) -> Iterator[tuple[int, int, str, Mapping[str, str]]]:
    """Yield the processor, the job, the reason and the variables of each step."""
    instance.scale()
    rule = plugin_rule_named(name)
    for step, reason, variables in rule.explained_steps(instance, no_checkpoint):
        yield step.processor, step.job, reason, variables


def _evaluate_bound(schedule: Schedule, name: str) -> Iterator[Fraction | None]:
    yield CONJECTURES[name].value(schedule, no_checkpoint)


def _real_rule(plugins: Sequence[PluginFile], name: str) -> object:
    if name not in PLUGIN_RULES:
        _load_all(plugins)
    return PLUGIN_RULES[name].explained_steps


def _real_bound(plugins: Sequence[PluginFile], name: str) -> object:
    if name not in CONJECTURES:
        _load_all(plugins)
    return CONJECTURES[name].value
