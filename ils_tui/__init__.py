"""Schedule groups of jobs on special-purpose and general-purpose processors.

    instance = ils_tui.load("plant.yaml")
    for step in ils_tui.steps(instance):
        print(instance.job_names[step.job], step.end)

The names in `__all__` are the public interface. Each is imported when it is first used.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

from ils_tui.released_modules import ReleasedModuleFinder

__version__ = "1.0.0"

if TYPE_CHECKING:
    from ils_tui.dispatch.rules import run, steps
    from ils_tui.experiments.hunt.library import Hunt, hunt
    from ils_tui.experiments.study import Study, study
    from ils_tui.io.api import InputNotice, dumps, from_dict, load, loads
    from ils_tui.io.plugin_files import load_plugin
    from ils_tui.model.evaluation import evaluate
    from ils_tui.model.instance import Instance
    from ils_tui.model.lateness import LateJob, who_is_late
    from ils_tui.model.parts import Crew, Product, Resource
    from ils_tui.model.schedule import Schedule
    from ils_tui.model.step import Step
    from ils_tui.plugins.bounds import bound
    from ils_tui.plugins.errors import PluginError
    from ils_tui.plugins.rules import rule
    from ils_tui.plugins.shop_view import ShopView
    from ils_tui.solver.solution import Solution
    from ils_tui.solver.solve import solve
    from ils_tui.theory.check import Check, check
    from ils_tui.theory.proof import ProofStep
    from ils_tui.theory.theorems import Bound
    from ils_tui.util.errors import InputError

__all__ = [
    "Bound",
    "Check",
    "Crew",
    "Hunt",
    "InputError",
    "InputNotice",
    "Instance",
    "LateJob",
    "PluginError",
    "Product",
    "ProofStep",
    "Resource",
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
    "dispatch.rules": ("run", "steps"),
    "experiments.hunt.library": ("Hunt", "hunt"),
    "experiments.study": ("Study", "study"),
    "io.api": ("InputNotice", "dumps", "from_dict", "load", "loads"),
    "io.plugin_files": ("load_plugin",),
    "model.evaluation": ("evaluate",),
    "model.instance": ("Instance",),
    "model.lateness": ("LateJob", "who_is_late"),
    "model.parts": ("Crew", "Product", "Resource"),
    "model.schedule": ("Schedule",),
    "model.step": ("Step",),
    "plugins.bounds": ("bound",),
    "plugins.errors": ("PluginError",),
    "plugins.rules": ("rule",),
    "plugins.shop_view": ("ShopView",),
    "solver.solution": ("Solution",),
    "solver.solve": ("solve",),
    "theory.check": ("Check", "check"),
    "theory.proof": ("ProofStep",),
    "theory.theorems": ("Bound",),
    "util.errors": ("InputError",),
}
"""The imports above, to make when a name is first used."""

ReleasedModuleFinder.install()

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _MODULES.items():
            if name in names:
                globals()[name] = getattr(import_module(f"ils_tui.{module}"), name)
                return globals()[name]
        raise AttributeError(f"module 'ils_tui' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return sorted({*globals(), *__all__})
