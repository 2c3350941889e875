"""Reads `plan` and `sequence`. What no longer fits gets a notice, never an error."""

from __future__ import annotations

from collections import Counter
from collections.abc import Sequence
from typing import Any, NamedTuple

from ils_tui.editing.names import job_names_text, names_text
from ils_tui.io.yaml.events import TreePath
from ils_tui.io.yaml.notices import TreeNotice
from ils_tui.io.yaml.tree_values import TreeError, as_mapping, scalar
from ils_tui.model.instance import Instance
from ils_tui.model.saved_plan import fit_plan
from ils_tui.util.errors import quoted

_EXAMPLE = "'plan: {M1: [A, B], M2: [C]}'"


class _UnknownName(NamedTuple):
    """A name in the plan that no job or processor has."""

    path: TreePath
    name: str


class PlanReader:
    """A reader of the saved plan, for an instance whose other parts have all been read."""

    def __init__(self, instance: Instance, path: TreePath) -> None:
        self.notices: list[TreeNotice] = []
        self._instance = instance
        self._path = path
        self._keys: dict[int, str] = {}
        """For each processor in the plan, in file order, its key as the file spells it."""

    def read(self, value: Any) -> Instance:
        """Return the instance with the plan that `value` gives, if it gives one."""
        if value is None:
            return self._instance
        queues = self._without_repeats(self._read_queues(value))
        instance = self._instance.with_plan(queues)
        self._note_conflicts(instance)
        return instance

    def read_sequence(self, instance: Instance, value: Any, path: TreePath) -> Instance:
        """Return the instance, whose plan is read, with the sequence that `value` gives."""
        if isinstance(value, dict):
            problem = "'sequence' must be a list of jobs, but is a mapping"
            raise TreeError(path, problem, "write 'sequence: [A, C, B]'")
        names = _job_names(value, path)
        if not names:
            return instance
        if instance.plan is None or not instance.has_resources:
            lacking = "a plan" if instance.plan is None else "resources or crews"
            self.notices.append(TreeNotice(path, f"the sequence is dropped without {lacking}"))
            return instance

        numbers = {name: job for job, name in enumerate(instance.job_names)}
        if unknown := [name for name in names if name not in numbers]:
            listed = names_text(range(len(unknown)), unknown.__getitem__)
            text = f"the sequence names no such job as {listed}, so that is dropped"
            self.notices.append(TreeNotice((*path, names.index(unknown[0])), text))
        counts = Counter(numbers[name] for name in names if name in numbers)
        if repeated := [job for job, count in counts.items() if count > 1]:
            listed = job_names_text(instance, repeated)
            text = f"the sequence lists {listed} again, so that is dropped"
            self.notices.append(TreeNotice(path, text))
        return instance.with_plan(instance.plan, list(counts))

    def _read_queues(self, value: Any) -> list[Sequence[int]]:
        """Return each processor's jobs. Unknown names are dropped, with a notice."""
        instance = self._instance
        numbers = {name: job for job, name in enumerate(instance.job_names)}
        queues: list[Sequence[int]] = [() for _ in instance.processors]
        unknown_processors = []
        unknown_jobs = []
        for key, listed in as_mapping(value, self._path, "'plan'", _EXAMPLE).items():
            path = (*self._path, key)
            names = _job_names(listed, path)
            processor = instance.processor_numbers.get(key.strip())
            if processor is None:
                unknown_processors.append(_UnknownName(path, key))
                continue
            if self._keys.setdefault(processor, key) != key:
                problem = f"the processor {quoted(key)} is in 'plan' twice"
                raise TreeError(path, problem, "keep only one", at_key=True)
            queues[processor] = [numbers[name] for name in names if name in numbers]
            if len(queues[processor]) < len(names):
                for position, name in enumerate(names):
                    if name not in numbers:
                        unknown_jobs.append(_UnknownName((*path, position), name))

        self._note_unknown("processor", unknown_processors)
        self._note_unknown("job", unknown_jobs)
        return queues

    def _without_repeats(self, queues: list[Sequence[int]]) -> list[Sequence[int]]:
        """Keep one entry of each job: the first on a processor that may run it, or the first."""
        if len(set().union(*queues)) == sum(map(len, queues)):
            return queues

        may_run = self._instance.scaled.may_run
        kept_on: dict[int, int] = {}
        kept_at: dict[int, int] = {}
        repeated_on: dict[int, int] = {}
        for processor in self._keys:
            for position, job in enumerate(queues[processor]):
                if job in kept_on:
                    repeated_on[job] = processor
                    if may_run(job, kept_on[job]) or not may_run(job, processor):
                        continue
                kept_on[job] = processor
                kept_at[job] = position

        repeated = list(repeated_on)
        text = f"lists {job_names_text(self._instance, repeated)} again, so that is dropped"
        self._note(self._path_of(repeated_on[repeated[0]]), text)

        kept: list[list[int]] = [[] for _ in queues]
        for job in sorted(kept_at, key=lambda job: kept_at[job]):
            kept[kept_on[job]].append(job)
        return list(kept)

    def _note_unknown(self, what: str, unknown: Sequence[_UnknownName]) -> None:
        if unknown:
            names = names_text(range(len(unknown)), lambda position: unknown[position].name)
            self._note(unknown[0].path, f"names no such {what} as {names}, so that is dropped")

    def _note_conflicts(self, instance: Instance) -> None:
        """Note the jobs that the plan lacks, or puts where the instance does not allow them."""
        fit = fit_plan(instance)
        barred = [job for _, job in fit.barred]
        if barred:
            processor, _ = fit.barred[0]
            text = f"puts {job_names_text(instance, barred)} on a processor that is not allowed"
            self._note(self._path_of(processor), f"{text}, so edd chooses another")
        if fit.overruled:
            running = [job for job in fit.overruled if job in instance.running_on]
            first = [job for job in fit.overruled if job not in instance.running_on]
            for key, jobs in ("running", running), ("first", first):
                if jobs:
                    names = job_names_text(instance, jobs)
                    self._note(self._path, f"and '{key}' disagree on {names}; '{key}' wins")
        if lacking := sorted(set(fit.missing) - set(barred)):
            self._note(self._path, f"lacks {job_names_text(instance, lacking)}, which edd appends")

    def _path_of(self, processor: int) -> TreePath:
        return (*self._path, self._keys[processor])

    def _note(self, path: TreePath, text: str) -> None:
        self.notices.append(TreeNotice(path, f"the plan {text}"))


def _job_names(listed: Any, path: TreePath) -> list[str]:
    """Return the names in one processor's plan, which is a list, one name or nothing."""
    if isinstance(listed, dict):
        problem = "a processor's plan must be a list of jobs, but is a mapping"
        raise TreeError(path, problem, f"write {_EXAMPLE}")
    if listed is None:
        return []
    if isinstance(listed, str):
        listed = [listed]
    return [
        name.strip() if type(name) is str else scalar(name, (*path, position), "a job's name", str)
        for position, name in enumerate(listed)
    ]
