"""Reads `plan`. It may be stale, so what no longer fits gets a notice, never an error."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from typing import Any

from ils_tui.core.errors import quoted
from ils_tui.core.instance import Instance
from ils_tui.core.plans import fit_of
from ils_tui.editing.eligibility import named_jobs, some_of
from ils_tui.files.events import Path
from ils_tui.files.tree_values import Mistake, as_mapping, scalar

Notices = list[tuple[Path, str]]

_EXAMPLE = "'plan: {M1: [A, B], M2: [C]}'"


class PlanReader:
    def __init__(self, instance: Instance, path: Path) -> None:
        self.notices: Notices = []
        self._instance, self._path = instance, path
        self._keys: dict[int, str] = {}

    def read(self, given: Any) -> Instance:
        instance = self._instance
        if given is None:
            return instance
        numbers = {name: job for job, name in enumerate(instance.job_names)}
        queues: list[Sequence[int]] = [() for _ in instance.processors]
        unknown: list[tuple[Path, str]] = []
        gone: list[tuple[Path, str]] = []
        for key, listed in as_mapping(given, self._path, "'plan'", _EXAMPLE).items():
            path, k = (*self._path, key), instance.processor_numbers.get(key.strip())
            names = list(_names(listed, path))
            if k is None:
                gone.append((path, key))
                continue
            if self._keys.setdefault(k, key) != key:
                problem = f"the processor {quoted(key)} is in 'plan' twice"
                raise Mistake(path, problem, "keep only one", at_key=True)
            queues[k] = [numbers[name] for name in names if name in numbers]
            if len(queues[k]) < len(names):
                unknown += [((*path, at), n) for at, n in enumerate(names) if n not in numbers]
        for what, dropped in ("processor", gone), ("job", unknown):
            if dropped:
                some = some_of(range(len(dropped)), [name for _, name in dropped].__getitem__)
                self._note(dropped[0][0], f"names no such {what} as {some}, so that is dropped")
        instance = instance.with_plan(self._once_each(queues))
        self._note_misfits(instance)
        return instance

    def _once_each(self, queues: list[Sequence[int]]) -> list[Sequence[int]]:
        """Of a job's entries, the first that fits stays, or else the first."""
        if len(set().union(*queues)) == sum(map(len, queues)):
            return queues
        may_run = self._instance.scaled.may_run
        places: dict[int, tuple[int, int]] = {}
        repeats: dict[int, int] = {}
        for k in self._keys:
            for at, job in enumerate(queues[k]):
                if job in places:
                    repeats[job] = k
                if job not in places or (may_run(job, k) and not may_run(job, places[job][0])):
                    places[job] = k, at
        text = f"lists {named_jobs(self._instance, list(repeats))} again, so that is dropped"
        self._note(self._place_of(next(iter(repeats.values()))), text)
        return [
            [job for at, job in enumerate(queue) if places[job] == (k, at)]
            for k, queue in enumerate(queues)
        ]

    def _note_misfits(self, instance: Instance) -> None:
        fit = fit_of(instance)
        barred = [job for _, job in fit.barred]
        if barred:
            text = f"puts {named_jobs(instance, barred)} on a processor that is not allowed"
            self._note(self._place_of(fit.barred[0][0]), f"{text}, so edd chooses another")
        if fit.overruled:
            jobs = named_jobs(instance, fit.overruled)
            self._note(self._path, f"and 'first' disagree on {jobs}; 'first' wins")
        if lacking := sorted({*fit.missing} - {*barred}):
            self._note(self._path, f"lacks {named_jobs(instance, lacking)}, which edd appends")

    def _place_of(self, processor: int) -> Path:
        return (*self._path, self._keys[processor])

    def _note(self, path: Path, text: str) -> None:
        self.notices.append((path, f"the plan {text}"))


def _names(listed: Any, path: Path) -> Iterator[str]:
    if isinstance(listed, dict):
        problem = "a processor's plan must be a list of jobs, but is a mapping"
        raise Mistake(path, problem, f"write {_EXAMPLE}")
    for at, name in enumerate([listed] if isinstance(listed, str) else listed or ()):
        yield name.strip() if type(name) is str else scalar(name, (*path, at), "a job's name", str)
