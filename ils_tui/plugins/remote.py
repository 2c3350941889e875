"""Proxies for plug-ins, which run the real ones in worker processes.

The app registers these, so that no loop, crash or exit in a plug-in can lose the user's edits.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from time import monotonic
from typing import Any, NamedTuple

from ils_tui.model.instance import Instance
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
    PluginRule,
    clear_registry,
    plugin_rule_named,
)
from ils_tui.util.cancellation import Checkpoint, drain, no_checkpoint
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.worker_pool import ParentLink, WorkerFinished, WorkerPool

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


class _CallResult(NamedTuple):
    """The message in which a worker returns the value of a call."""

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
        catalogue: PluginCatalogue = self.call(call, checkpoint, _make_catalogue)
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
        function: Callable[..., Any],
        *arguments: Any,
    ) -> Any:
        """Return `function(*arguments)`, as a worker computes it after loading the plug-ins."""
        files = {call.location.file, *(plugin.path for plugin in self.plugins)}
        self._running_calls.add(call)
        try:
            with WorkerPool(low_priority=True) as pool:
                pool.start(_serve, self.plugins, files, function, *arguments)
                return _wait_for_result(call, pool, checkpoint)
        finally:
            self._running_calls.discard(call)


def _wait_for_result(call: PluginCall, pool: WorkerPool, checkpoint: Checkpoint) -> Any:
    while not call.is_cancelled:
        checkpoint()
        for message in pool.receive(_POLL_SECONDS):
            if isinstance(message, _CallResult):
                return message.value
            if isinstance(message, BadValue):
                raise message
            if isinstance(message, WorkerFinished):
                raise call.location.error(f"{call.subject} gave no answer ({message.failure})")
            call.location = message
    raise call.location.error(f"{call.subject} was cancelled here", "save the plug-in to try again")


class _Proxy:
    """The base of the proxies. One that is unpickled in another process becomes the real thing."""

    def __init__(self, remote: RemotePlugins, name: str, source: SourceLine) -> None:
        self._remote = remote
        self._name = name
        self._source = source


class _RuleProxy(_Proxy):
    """A rule whose choices are made in a worker, and replayed in this process."""

    def __call__(self, instance: Instance, checkpoint: Checkpoint) -> Iterator[ExplainedStep]:
        call = PluginCall(f"the rule {quoted(self._name)}", self._source)
        return iter(self._remote.call(call, checkpoint, _run_rule, instance, self._name))

    def __reduce__(self) -> tuple[Any, ...]:
        return _real_rule, (self._remote.plugins, self._name)


class _BoundProxy(_Proxy):
    """A bound whose value is computed in a worker."""

    def __call__(self, schedule: Schedule, checkpoint: Checkpoint) -> Fraction | None:
        call = PluginCall(f"the bound {quoted(self._name)}", self._source)
        uncached = Schedule(schedule.instance, schedule.rule, schedule.steps)  # smaller to send
        value: Fraction | None = self._remote.call(
            call, checkpoint, _evaluate_bound, uncached, self._name
        )
        return value

    def __reduce__(self) -> tuple[Any, ...]:
        return _real_bound, (self._remote.plugins, self._name)


# The functions from here on run in a worker.


def _serve(
    link: ParentLink,
    plugins: Sequence[PluginFile],
    files: set[str],
    function: Callable[..., Any],
    *arguments: Any,
) -> None:
    report_running_line(files, link.send)
    try:
        _load_all(plugins)
        link.send(_CallResult(function(*arguments)))
    except BadValue as error:
        link.send(error)


def _load_all(plugins: Sequence[PluginFile]) -> None:
    load_installed()
    load_plugins(plugins)


def _make_catalogue() -> PluginCatalogue:
    rules = {name: (rule.title, rule.summary, rule.source) for name, rule in PLUGIN_RULES.items()}
    bounds = {
        name: (bound.rule, bound.summary, bound.source) for name, bound in CONJECTURES.items()
    }
    return PluginCatalogue(rules, bounds, load_installed())


def _run_rule(instance: Instance, name: str) -> list[ExplainedStep]:
    """Return the processor, the job and the reason of each step."""
    instance.scale()
    steps = plugin_rule_named(name).steps_with_reasons(instance, no_checkpoint)
    return drain(steps, no_checkpoint)


def _evaluate_bound(schedule: Schedule, name: str) -> Fraction | None:
    return CONJECTURES[name].value(schedule, no_checkpoint)


def _real_rule(plugins: Sequence[PluginFile], name: str) -> object:
    if name not in PLUGIN_RULES:
        _load_all(plugins)
    return PLUGIN_RULES[name].steps_with_reasons


def _real_bound(plugins: Sequence[PluginFile], name: str) -> object:
    if name not in CONJECTURES:
        _load_all(plugins)
    return CONJECTURES[name].value
