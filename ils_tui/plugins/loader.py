"""The running of plug-in files, whose decorators register their rules and bounds."""

from __future__ import annotations

import os
import sys
from collections.abc import Sequence
from itertools import count
from types import ModuleType
from typing import Any, NamedTuple

from ils_tui.plugins.errors import PluginError, SourceLine
from ils_tui.plugins.installed import load_installed
from ils_tui.plugins.registration import NAMES_TAKEN
from ils_tui.plugins.registry import CONJECTURES, PLUGIN_RULES, Conjecture, PluginRule, rule_names
from ils_tui.util.errors import did_you_mean, quoted

_Entries = dict[tuple[str, str], PluginRule | Conjecture]
"""Rules and bounds by their kind, which is "rule" or "bound", and their name."""

_module_numbers = count(1)


class PluginFile(NamedTuple):
    """A plug-in file as it was read, so that saving it later changes nothing that is under way."""

    path: str
    code: bytes


def load_plugins(plugins: Sequence[PluginFile]) -> None:
    """Run each file once, and check what they register together. May raise PluginError."""
    defining_paths: dict[tuple[str, str], str] = {}
    for plugin in dict.fromkeys(plugins):
        for (kind, name), entry in _load(plugin).items():
            first_path = defining_paths.setdefault((kind, name), plugin.path)
            if first_path != plugin.path:
                problem = f"{first_path} has a {kind} {quoted(name)} too"
                raise entry.source.error(problem, "rename one")

    for name in list(CONJECTURES):
        if ("bound", name) in defining_paths:
            _check_rule_exists(name, CONJECTURES[name])


def _load(plugin: PluginFile) -> _Entries:
    """Run the file, and return the rules and bounds that it registers."""
    before = _registered_entries()
    _execute(plugin)
    after = _registered_entries()
    added = {key: entry for key, entry in after.items() if before.get(key) is not entry}
    if not added:
        remedy = 'put @ils_tui.rule("name") or @ils_tui.bound("name") above a function'
        raise PluginError("the plug-in has no rule and no bound", remedy, plugin.path)
    return added


def _registered_entries() -> _Entries:
    entries: _Entries = {}
    for name, rule in PLUGIN_RULES.items():
        entries["rule", name] = rule
    for name, conjecture in CONJECTURES.items():
        entries["bound", name] = conjecture
    return entries


def _check_rule_exists(name: str, conjecture: Conjecture) -> None:
    """Raise PluginError if the bound is about a rule that no installed plug-in has either."""
    if conjecture.rule is None or conjecture.rule in rule_names():
        return
    load_installed()
    if conjecture.rule not in rule_names():
        problem = f"the bound {quoted(name)} is about an unknown rule, {conjecture.rule!r}"
        remedy = did_you_mean(str(conjecture.rule), rule_names(), "name a rule, or leave rule= out")
        raise conjecture.source.error(problem, remedy)


def _execute(plugin: PluginFile) -> None:
    """Run the file as a new module. Like a script, it can import the files beside it."""
    import cloudpickle

    folder = os.path.dirname(os.path.abspath(plugin.path))
    if folder not in sys.path:
        sys.path.append(folder)

    module = ModuleType(f"ils_tui_plugin_{next(_module_numbers)}")
    vars(module).update({"__file__": plugin.path, "print": _print_to_stderr, NAMES_TAKEN: {}})
    sys.modules[module.__name__] = module
    cloudpickle.register_pickle_by_value(module)  # no other process can import it

    try:
        exec(compile(plugin.code, plugin.path, "exec", dont_inherit=True), vars(module))
    except SyntaxError as error:
        problem = f"{type(error).__name__}: {error.msg}"
        file = error.filename or plugin.path
        raise PluginError(problem, "mend it", file, error.lineno, error.offset) from error
    except (Exception, SystemExit, KeyboardInterrupt) as error:
        raise SourceLine(plugin.path, 1).wrap_exception(error, "the plug-in") from error


def _print_to_stderr(*values: object, **options: Any) -> None:
    """Replace `print` in a plug-in file, because standard output is for results."""
    options.setdefault("file", sys.stderr)
    print(*values, **options)
