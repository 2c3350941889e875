"""Runs plug-in files, whose decorators register their rules and bounds."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from itertools import count
from types import ModuleType
from typing import Any, NamedTuple

from ils_tui.bounds.conjectures import CONJECTURES
from ils_tui.core.errors import InputError, did_you_mean, quoted
from ils_tui.core.rules import RULES
from ils_tui.core.user_code import NAMES_TAKEN, Origin, PluginError, load_installed
from ils_tui.files.bundled import resolve_file
from ils_tui.files.source import read_bytes

_numbers = count(1)


class Plugin(NamedTuple):
    """A file as it was read, so that saving it later changes nothing that is under way."""

    path: str
    code: bytes

    @classmethod
    def read(cls, argument: str) -> Plugin:
        if not argument.endswith(".py"):
            raise InputError("a plug-in is a Python file", "name one that ends in .py", argument)
        return cls(path := resolve_file(argument), read_bytes(path))


def load_plugin(path: str | os.PathLike[str]) -> None:
    """Run a plug-in file, or a bundled one by its name, as `--plugin` does."""
    load_plugins([Plugin.read(os.fspath(path))])


def load_plugins(plugins: Sequence[Plugin]) -> None:
    """Raises PluginError."""
    owners: dict[tuple[str, str], str] = {}
    for plugin in dict.fromkeys(plugins):
        before = _registered()
        _run(plugin)
        new = {key: code for key, code in _registered().items() if before.get(key) is not code}
        if not new:
            remedy = 'put @ils_tui.rule("name") or @ils_tui.bound("name") above a function'
            raise PluginError("the plug-in has no rule and no bound", remedy, plugin.path)
        for (kind, name), code in new.items():
            if (other := owners.setdefault((kind, name), plugin.path)) != plugin.path:
                raise code.origin.error(f"{other} has a {kind} {quoted(name)} too", "rename one")
    for name, conjecture in CONJECTURES.items():
        if ("bound", name) in owners and conjecture.rule not in (None, *RULES):
            load_installed()
        if ("bound", name) in owners and conjecture.rule not in (None, *RULES):
            problem = f"the bound {quoted(name)} is about an unknown rule, {conjecture.rule!r}"
            remedy = did_you_mean(str(conjecture.rule), RULES, "name a rule, or leave rule= out")
            raise _registered()["bound", name].origin.error(problem, remedy)


def _registered() -> dict[tuple[str, str], Any]:
    rules = {("rule", name): rule.explained for name, rule in RULES.items() if rule.explained}
    return {**rules, **{("bound", name): each.value for name, each in CONJECTURES.items()}}


def _run(plugin: Plugin) -> None:
    """Like a script, it can import the files beside it."""
    import cloudpickle

    if (folder := os.path.dirname(os.path.abspath(plugin.path))) not in sys.path:
        sys.path.append(folder)
    module = ModuleType(f"ils_tui_plugin_{next(_numbers)}")
    vars(module).update(__file__=plugin.path, print=_print, **{NAMES_TAKEN: {}})
    sys.modules[module.__name__] = module
    cloudpickle.register_pickle_by_value(module)
    try:
        exec(compile(plugin.code, plugin.path, "exec", dont_inherit=True), vars(module))
    except SyntaxError as error:
        place = error.filename or plugin.path, error.lineno, error.offset
        raise PluginError(f"{type(error).__name__}: {error.msg}", "mend it", *place) from error
    except (Exception, SystemExit, KeyboardInterrupt) as error:
        raise Origin(plugin.path, 1).blame(error, "the plug-in") from error


def _print(*values: object, **options: Any) -> None:
    """Standard output is for results."""
    print(*values, **{"file": sys.stderr, **options})
