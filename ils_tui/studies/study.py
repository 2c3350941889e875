"""A whole study: its cases, shared out among the cores or given to an executor."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Mapping, Sequence
from concurrent.futures import Executor, as_completed
from contextlib import closing, suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby
from typing import Any

from ils_tui.bounds.luggage import Luggage, unpack_and_watch
from ils_tui.bounds.theorems import bound_ids
from ils_tui.core.errors import BadValue
from ils_tui.core.instance import Instance
from ils_tui.core.numbers import parse_number
from ils_tui.core.rules import rule_named
from ils_tui.core.user_code import PluginError, load_installed
from ils_tui.generating.instances import generate_seeded
from ils_tui.generating.shape import Shape, read_part, shape_from, spelled
from ils_tui.optimum.children import Children, Finished, Link
from ils_tui.optimum.cores import available_cores
from ils_tui.studies.statistics import Summary, summarise
from ils_tui.studies.trials import MOST_RUNS, Design, Trial, try_cases

DEFAULT_SHAPE = shape_from(Shape(), {"jobs": 10})
DEFAULT_RUNS, DEFAULT_ITERATIONS = 100, 20_000

Case = tuple[str, int]

_CASES_A_TASK = 5


@dataclass(frozen=True)
class Study:
    design: Design = field(repr=False)
    trials: tuple[Trial, ...] = field(repr=False)
    """By value, run and rule."""
    interrupted: bool
    """It was cut short, so some runs are missing."""
    notices: tuple[str, ...] = field(default=(), repr=False)

    @cached_property
    def summary(self) -> tuple[Summary, ...]:
        """One for each value and rule."""
        by_value = (list(same) for _, same in groupby(self.trials, key=lambda trial: trial.value))
        count = len(self.design.rules)
        return tuple(summarise(same[at::count]) for same in by_value for at in range(count))

    @cached_property
    def numeric_values(self) -> dict[str, float]:
        """Each value of the varied flag as a number; none, unless all are numbers."""
        try:
            numbers = {value: parse_number(value) for value in self.design.shapes}
        except BadValue:
            return {}
        return {value: int(n) if n.denominator == 1 else float(n) for value, n in numbers.items()}

    def rows(self, exact: bool = False) -> list[dict[str, Any]]:
        """A flat record for each trial, with floats and numeric values unless it is `exact`."""
        values = {} if exact else self.numeric_values
        bounds = dict.fromkeys(
            b for trial in self.trials[: len(self.design.rules)] for b in trial.verdicts
        )
        rows = []
        for trial in self.trials:
            least, most = trial.ratio_range
            numbers = {"makespan": trial.makespan, "lower": trial.lower, "upper": trial.upper}
            numbers |= {"ratio_lower": least, "ratio_upper": most, "tardiness": trial.tardiness}
            row: dict[str, Any] = dict(zip(("value", "run", "rule", "seed"), trial))
            row["value"] = values.get(trial.value, trial.value)
            row |= {name: number if exact else float(number) for name, number in numbers.items()}
            row["proved"] = trial.proved
            rows.append(row | {f"{bound} verdict": trial.verdicts.get(bound) for bound in bounds})
        return rows

    def instance(self, value: object, seed: int) -> Instance:
        """That of a trial, or with `worst_seed` the worst of a summary."""
        return generate_seeded(self.design.shapes[self._spelling(value)], seed)

    def _spelling(self, value: object) -> str:
        same = (text for text, number in self.numeric_values.items() if number == value)
        return next(same, spelled(value))


class StudyFailed(PluginError):
    """A plug-in failed. The trials until then are in `so_far`."""

    def __init__(self, error: PluginError, so_far: Study) -> None:
        super().__init__(error.problem, error.remedy, error.file, error.line, error.column)
        self.so_far = so_far


def study(
    rules: Iterable[str] | str = ("ils",),
    vary: Mapping[str, Iterable[object]] | None = None,
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    *,
    iterations: int = DEFAULT_ITERATIONS,
    time_limit: float | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    on_progress: Callable[[int, int], None] | None = None,
    **shape: object,
) -> Study:
    """Each rule's ratio to T* on `runs` random instances, for each value of one flag of `generate`.

    `shape` holds the other flags, as in `general=2, times="1:20"`. T* is proved up to 14 jobs (10
    against the clock). Beyond, it gets `iterations` of local search, and then `time_limit` seconds
    of `solve` if that is given. Without a time limit, the trials are the same wherever they run.
    `on_progress` gets the number of instances done, and of all. Ctrl-C gives the trials so far.
    """
    load_installed()
    names = tuple(dict.fromkeys([rules] if isinstance(rules, str) else rules))
    for name in names:
        rule_named(name)
    if not (names and 1 <= runs <= MOST_RUNS):
        raise BadValue("a study needs a rule and a run", f"give from 1 to {MOST_RUNS:,} runs")
    varied, shapes = _shapes(vary or {}, shape)
    design = Design(names, varied, shapes, int(runs), int(seed), int(iterations), time_limit)
    if executor is not None and hasattr(executor, "get_executor"):  # a Dask client
        executor = executor.get_executor()
    luggage = Luggage(names, [bound for name in names for bound in bound_ids(name)])
    # Run by run, so that a study that is cut short has as much of every value.
    cases = [(value, number) for number in range(1, runs + 1) for value in shapes]
    batches = (
        _in_children(design, luggage, cases, workers or available_cores())
        if executor is None
        else _by_executor(design, luggage.data, cases, executor)
    )
    trials: list[Trial] = []
    try:
        with suppress(KeyboardInterrupt), closing(batches):
            for batch in batches:
                trials += batch
                if on_progress is not None:
                    on_progress(len(trials) // len(names), len(cases))
    except PluginError as error:
        raise StudyFailed(error, _gathered(design, trials)) from error.__cause__
    return _gathered(design, trials, *luggage.interruption())


def _gathered(design: Design, trials: list[Trial], *notices: str) -> Study:
    values = list(design.shapes)
    trials.sort(key=lambda trial: (values.index(trial.value), trial.run))
    is_cut_short = len(trials) < design.runs * len(values) * len(design.rules)
    return Study(design, tuple(trials), is_cut_short, notices)


def _shapes(
    vary: Mapping[str, Iterable[object]], fixed: Mapping[str, object]
) -> tuple[str, dict[str, Shape]]:
    if not vary:
        return "", {"": shape_from(DEFAULT_SHAPE, fixed)}
    if len(vary) > 1:
        raise BadValue("a study varies one flag", "make a study for each value of the others")
    ((flag, given),) = vary.items()
    name = flag.strip().lstrip("-").replace("-", "_")
    if fixed.get(name) is not None:
        raise BadValue(f"'{name}' is both varied and given", "leave out the single value")
    values = [spelled(value) for value in (given.split(",") if isinstance(given, str) else given)]
    if not values or len({read_part(name, value) for value in values}) < len(values):
        raise BadValue(f"'{name}' needs values that differ", "give some such as jobs=6,8,10")
    return name, {value: shape_from(DEFAULT_SHAPE, {**fixed, name: value}) for value in values}


def _in_children(
    design: Design, luggage: Luggage, cases: Sequence[Case], cores: int
) -> Generator[list[Trial], None, None]:
    # Each child gets whole runs, so that all have as many of the slow values.
    cores = min(cores, len(cases))
    key = (lambda at: cases[at][1]) if design.runs >= 4 * cores else (lambda at: at)
    with Children() as children:
        for core in range(cores):
            share = [case for at, case in enumerate(cases) if key(at) % cores == core]
            children.start(_task, design, luggage.data, share)
        while children.running:
            yield []  # so that progress shows before the first rows
            for message in children.receive(0.1):
                luggage.hear(message)
                if isinstance(message, Finished) and message.failure:
                    raise RuntimeError(f"the study stopped early ({message.failure})")
                if isinstance(message, list):
                    yield message


def _task(link: Link, design: Design, luggage: bytes, cases: Sequence[Case]) -> None:
    try:
        unpack_and_watch(luggage, link)
        for case in cases:
            link.send(try_cases(design, luggage, [case]))
    except BadValue as error:
        link.send(error)


def _by_executor(
    design: Design, luggage: bytes, cases: Sequence[Case], executor: Executor
) -> Generator[list[Trial], None, None]:
    futures = []
    try:
        for at in range(0, len(cases), _CASES_A_TASK):
            futures.append(
                executor.submit(try_cases, design, luggage, cases[at : at + _CASES_A_TASK])
            )
        yield from (future.result() for future in as_completed(futures))
    finally:
        for future in futures:
            future.cancel()
