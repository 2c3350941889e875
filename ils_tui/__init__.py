"""Schedule groups of jobs on special-purpose and general-purpose processors.

    instance = ils_tui.load("plant.yaml")
    for step in ils_tui.steps(instance):
        print(instance.job_names[step.job], step.end)

The names in `__all__` are the public interface. Each is imported when it is first used.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

__version__ = "1.0.0"

if TYPE_CHECKING:
    from ils_tui.bounds.check import Check, check
    from ils_tui.bounds.conjectures import bound
    from ils_tui.bounds.hunting.library import Hunt, hunt
    from ils_tui.bounds.proof import ProofStep
    from ils_tui.bounds.theorems import Bound
    from ils_tui.core.errors import InputError
    from ils_tui.core.evaluating import evaluate
    from ils_tui.core.instance import Instance
    from ils_tui.core.lateness import LateJob, who_is_late
    from ils_tui.core.own_rules import rule
    from ils_tui.core.rules import steps
    from ils_tui.core.schedule import Schedule, run
    from ils_tui.core.shop_view import ShopView
    from ils_tui.core.step import Step
    from ils_tui.core.user_code import PluginError
    from ils_tui.files.loading import InputNotice, dumps, from_dict, load, loads
    from ils_tui.files.plugin_files import load_plugin
    from ils_tui.optimum.solution import Solution
    from ils_tui.optimum.solve import solve
    from ils_tui.studies.study import Study, study

__all__ = [
    "Bound",
    "Check",
    "Hunt",
    "InputError",
    "InputNotice",
    "Instance",
    "LateJob",
    "PluginError",
    "ProofStep",
    "Schedule",
    "ShopView",
    "Solution",
    "Step",
    "Study",
    "bound",
    "check",
    "dumps",
    "evaluate",
    "from_dict",
    "hunt",
    "load",
    "load_plugin",
    "loads",
    "rule",
    "run",
    "solve",
    "steps",
    "study",
    "who_is_late",
]

_MODULES = {
    "bounds.check": ("Check", "check"),
    "bounds.proof": ("ProofStep",),
    "bounds.theorems": ("Bound",),
    "core.errors": ("InputError",),
    "core.instance": ("Instance",),
    "core.lateness": ("LateJob", "who_is_late"),
    "core.rules": ("steps",),
    "core.schedule": ("Schedule", "run"),
    "core.step": ("Step",),
    "files.loading": ("InputNotice", "dumps", "from_dict", "load", "loads"),
    "bounds.conjectures": ("bound",),
    "bounds.hunting.library": ("Hunt", "hunt"),
    "core.evaluating": ("evaluate",),
    "core.own_rules": ("rule",),
    "core.shop_view": ("ShopView",),
    "core.user_code": ("PluginError",),
    "studies.study": ("Study", "study"),
    "files.plugin_files": ("load_plugin",),
    "optimum.solution": ("Solution",),
    "optimum.solve": ("solve",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"ils_tui.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'ils_tui' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
