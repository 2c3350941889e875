"""The module names of earlier releases, which their pickles and some programs still import."""

from __future__ import annotations

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

_MOVED_MODULES = {
    "bounds": (),
    "bounds.check": ("theory.check",),
    "bounds.conditions": ("theory.conditions",),
    "bounds.conjectures": ("plugins.bounds",),
    "bounds.facts": ("theory.facts",),
    "bounds.hunting": (),
    "bounds.hunting.library": ("experiments.hunt.library",),
    "bounds.proof": ("theory.proof",),
    "bounds.theorems": ("theory.theorems",),
    "core": (),
    "core.clock": ("model.calendar.clock",),
    "core.errors": ("util.errors",),
    "core.evaluating": ("model.evaluation",),
    "core.frozen": ("util.frozen", "model.parts"),
    "core.instance": ("model.instance", "model.parts", "model.names", "util.frozen"),
    "core.lateness": ("model.lateness",),
    "core.own_rules": ("plugins.rules",),
    "core.parts": ("model.parts",),
    "core.rules": ("dispatch.rules", "dispatch.job_orders", "dispatch.schemes"),
    "core.schedule": ("model.schedule", "dispatch.rules"),
    "core.setups": ("model.setups",),
    "core.shifts": ("model.calendar.shifts",),
    "core.shop_view": ("plugins.shop_view",),
    "core.step": ("model.step",),
    "core.user_code": ("plugins.errors",),
    "files": (),
    "files.loading": ("io.api",),
    "files.reader": ("io.api",),
    "generating": (),
    "generating.shape": ("experiments.generator.shape",),
    "optimum": (),
    "optimum.solution": ("solver.solution",),
    "optimum.solve": ("solver.solve",),
    "plugins.loading": ("io.plugin_files",),
    "studies": (),
    "studies.statistics": ("experiments.statistics",),
    "studies.study": ("experiments.study",),
    "studies.trials": ("experiments.trials",),
}
"""For each released module, the modules in which its names are now."""

_RENAMED = {
    "core.schedule.schedule_queues": "schedule_from_queues",
    "generating.shape.Span": "NumberRange",
}

_PREFIX = "ils_tui."


class ReleasedModuleFinder:
    """An import hook that serves each released module, as a view of the modules that replace it."""

    @classmethod
    def install(cls) -> None:
        sys.meta_path.append(cls())  # last, so it is asked only for modules that do not exist

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name.startswith(_PREFIX) and name.removeprefix(_PREFIX) in _MOVED_MODULES:
            return ModuleSpec(name, self, is_package=True)  # type: ignore[arg-type]
        return None

    def create_module(self, spec: ModuleSpec) -> ModuleType:
        return _ReleasedModule(spec.name)

    def exec_module(self, module: ModuleType) -> None:
        """There is nothing to run, since the module looks each name up when it is asked for."""


class _ReleasedModule(ModuleType):
    """A released module, whose names are found in the modules that replace it."""

    def __getattr__(self, name: str) -> object:
        released = self.__name__.removeprefix(_PREFIX)
        if not name.startswith("__"):
            present_name = _RENAMED.get(f"{released}.{name}", name)
            for present in _MOVED_MODULES[released]:
                module = import_module(_PREFIX + present)
                if hasattr(module, present_name):
                    return getattr(module, present_name)
        raise AttributeError(f"module {self.__name__!r} has no attribute {name!r}")
