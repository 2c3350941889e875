"""The library's `study` function and its result: rules against the optimum on random instances."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping, Sequence
from concurrent.futures import Executor
from contextlib import closing, suppress
from dataclasses import dataclass, field
from functools import cached_property
from itertools import groupby, product
from typing import Any

from ils_tui.dispatch.rules import DEFAULT_RULE, rule_named
from ils_tui.experiments.generator.instances import generate_seeded
from ils_tui.experiments.generator.shape import Shape, flag_text, parse_shape_field, shape_from
from ils_tui.experiments.parallel import run_by_executor, run_in_workers
from ils_tui.experiments.statistics import Summary, summarise
from ils_tui.experiments.trials import MAX_RUNS, Design, StudyCase, Trial
from ils_tui.model.instance import Instance
from ils_tui.model.measures import MAKESPAN, Measure
from ils_tui.model.objectives import parse_objective
from ils_tui.plugins.bundle import PluginBundle
from ils_tui.plugins.errors import PluginError
from ils_tui.plugins.installed import load_installed
from ils_tui.theory.theorems import bound_ids
from ils_tui.util.cpu_cores import available_cores
from ils_tui.util.errors import BadValue
from ils_tui.util.numbers import parse_number

DEFAULT_SHAPE = shape_from(Shape(), {"jobs": 10})
DEFAULT_RUNS = 100
DEFAULT_ITERATIONS = 20_000


@dataclass(frozen=True)
class Study:
    """The results of some rules on random instances, for each value of one varied flag.

    Attributes:
        design: The rules, the shapes of the instances, the number of runs and the seed.
        trials: The result of each rule on each instance, in order of value, run and rule.
        interrupted: Whether the study was cut short, so that some runs are missing.
        notices: Messages for the user, such as the line at which a plug-in was interrupted.

    Example:
        >>> import ils_tui
        >>> results = ils_tui.study("lpt", {"jobs": [4, 5]}, runs=2, workers=1)
        >>> [(row["value"], row["run"]) for row in results.rows()]
        [(4, 1), (4, 2), (5, 1), (5, 2)]
    """

    design: Design = field(repr=False)
    trials: tuple[Trial, ...] = field(repr=False)
    interrupted: bool
    notices: tuple[str, ...] = field(default=(), repr=False)

    @cached_property
    def summary(self) -> tuple[Summary, ...]:
        """The statistics of the ratio to the optimum, or the excess, for each value and rule."""
        summaries = []
        for _, group in groupby(self.trials, key=lambda trial: trial.value):
            trials = list(group)
            for rule in self.design.rules:
                of_rule = [trial for trial in trials if trial.rule == rule]
                summaries.append(summarise(of_rule, self.design.compares_ratios))
        return tuple(summaries)

    @cached_property
    def numeric_values(self) -> dict[str, float]:
        """Each value of the varied flag as a number. It is empty unless all are numbers."""
        try:
            numbers = {value: parse_number(value) for value in self.design.shapes}
        except BadValue:
            return {}
        return {
            value: int(number) if number.denominator == 1 else float(number)
            for value, number in numbers.items()
        }

    def rows(self, exact: bool = False) -> list[dict[str, Any]]:
        """Return a flat record for each trial, as for a data frame.

        Numbers are floats, and so is the varied value if it can be. With `exact`, numbers are
        fractions and the value is text.
        """
        # Rules differ in their bounds, and every row has a column for each.
        bounds: dict[str, object] = {}
        for trial in self.trials[: len(self.design.rules)]:
            bounds.update(trial.verdicts)
        return [self._row(trial, bounds, exact) for trial in self.trials]

    def _row(self, trial: Trial, bounds: Iterable[str], exact: bool) -> dict[str, Any]:
        value = trial.value if exact else self.numeric_values.get(trial.value, trial.value)
        row: dict[str, Any] = {
            "value": value,
            "run": trial.run,
            "rule": trial.rule,
            "seed": trial.seed,
        }
        ratio_lower, ratio_upper = trial.ratio_range
        numbers = {
            "makespan": trial.makespan,
            "lower": trial.lower,
            "upper": trial.upper,
            "ratio_lower": ratio_lower,
            "ratio_upper": ratio_upper,
            "tardiness": trial.tardiness,
        }
        for name, number in numbers.items():
            row[name] = number if exact else float(number)
        row["proved"] = trial.proved
        if self.design.objective:
            row["objective"] = self.design.objective
            names = ("objective_value", "excess_lower", "excess_upper")
            for name, number in zip(names, (trial.result, *trial.excess_range)):
                row[name] = number if exact else float(number)
        for bound in bounds:
            row[f"{bound} verdict"] = trial.verdicts.get(bound)
        return row

    def instance(self, value: object, seed: int) -> Instance:
        """Return the instance of a trial or, given a summary's `worst_seed`, its worst one."""
        return generate_seeded(self.design.shapes[self._value_text(value)], seed)

    def _value_text(self, value: object) -> str:
        """Return a value as the design spells it, even if it is a number from `rows`."""
        for text, number in self.numeric_values.items():
            if number == value:
                return text
        return flag_text(value)


class StudyFailed(PluginError):
    """The error of a plug-in that failed during a study. The trials until then are in `so_far`."""

    def __init__(self, error: PluginError, so_far: Study) -> None:
        super().__init__(error.problem, error.remedy, error.file, error.line, error.column)
        self.so_far = so_far


def study(
    rules: Iterable[str] | str = (DEFAULT_RULE,),
    vary: Mapping[str, Iterable[object]] | None = None,
    runs: int = DEFAULT_RUNS,
    seed: int = 0,
    *,
    iterations: int = DEFAULT_ITERATIONS,
    time_limit: float | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    on_progress: Callable[[int, int], None] | None = None,
    objective: str | Sequence[str] | None = None,
    **shape: object,
) -> Study:
    """Measure each rule's ratio to T* on random instances, for each value of one flag.

    T* is proved up to 14 jobs (10 against the clock). Without a time limit, the trials are the
    same wherever they run. Ctrl-C gives the trials so far.

    Args:
        rules: The name of a rule, or several.
        vary: One flag of `ils-tui generate` with its values, as in `{"jobs": [6, 8, 10]}`.
        runs: The number of instances for each value.
        seed: The seed from which those of the instances are derived.
        iterations: The iterations of local search for an instance too large to prove at once.
        time_limit: If given, the seconds of `solve` for each instance that is still not proved.
        workers: The number of worker processes; by default, one for each core.
        executor: An executor or a Dask client, to use in place of worker processes.
        on_progress: Called with the number of instances done, and the number of all.
        objective: A measure to hold the rules against, in place of the makespan. Of a list, only
            the first counts. If its optimum may be 0, the statistics are of the excess over it.
        **shape: The other flags of `generate`, as in `general=2, times="1:20"`.

    Returns:
        The trials, with their statistics.

    Raises:
        ValueError: A rule, a flag, a value or the objective is not valid.
        PluginError: A plug-in fails. The error's `so_far` is the study up to then.

    Example:
        >>> import ils_tui
        >>> results = ils_tui.study(["ils", "lpt"], runs=3, workers=1, jobs=5)
        >>> [(summary.rule, summary.proved) for summary in results.summary]
        [('ils', 3), ('lpt', 3)]
    """
    load_installed()
    rule_names = tuple(dict.fromkeys([rules] if isinstance(rules, str) else rules))
    bound_names = []
    for name in rule_names:
        rule_named(name)  # raises if there is none
        bound_names += bound_ids(name)
    if not (rule_names and 1 <= runs <= MAX_RUNS):
        raise BadValue("a study needs a rule and a run", f"give from 1 to {MAX_RUNS:,} runs")
    varied, shapes = _shapes_by_value(vary or {}, shape)
    measure = _measure_for(objective, shapes.values())
    design = Design(rule_names, varied, shapes, int(runs), int(seed), int(iterations), time_limit)
    if measure is not MAKESPAN:
        design = design._replace(objective=measure.key)

    bundle = PluginBundle(rule_names, bound_names)
    # Run by run, so that a study that is cut short has as much of every value.
    cases = [StudyCase(value, run) for run, value in product(range(1, runs + 1), shapes)]
    if executor is None:
        batches = run_in_workers(design, bundle, cases, workers or available_cores())
    else:
        if hasattr(executor, "get_executor"):  # a Dask client
            executor = executor.get_executor()
        batches = run_by_executor(design, bundle, cases, executor)

    trials: list[Trial] = []
    try:
        with suppress(KeyboardInterrupt), closing(batches):
            for batch in batches:
                trials += batch
                if on_progress is not None:
                    on_progress(len(trials) // len(rule_names), len(cases))
    except PluginError as error:
        raise StudyFailed(error, _build_study(design, trials)) from error.__cause__
    return _build_study(design, trials, bundle.interruption_notices())


def _measure_for(objective: str | Sequence[str] | None, shapes: Iterable[Shape]) -> Measure:
    """Return the objective's first measure. Refuse one that is 0 on every instance."""
    measure = MAKESPAN if objective is None else parse_objective(objective).primary
    if measure.needs_due_dates and not any(shape.due for shape in shapes):
        problem = f"no job has a due date, so every schedule has 0 for {measure.key}"
        raise BadValue(problem, "set 'due' too, such as to 1 for every job")
    return measure


def _build_study(design: Design, trials: list[Trial], notices: Iterable[str] = ()) -> Study:
    """Return the study of trials that have arrived in any order, and perhaps not all."""
    values = list(design.shapes)
    ordered = sorted(trials, key=lambda trial: (values.index(trial.value), trial.run))
    interrupted = len(trials) < design.runs * len(values) * len(design.rules)
    return Study(design, tuple(ordered), interrupted, tuple(notices))


def _shapes_by_value(
    vary: Mapping[str, Iterable[object]], fixed: Mapping[str, object]
) -> tuple[str, dict[str, Shape]]:
    """Return the name of the varied field, and the shape for each of its values."""
    if not vary:
        return "", {"": shape_from(DEFAULT_SHAPE, fixed)}
    if len(vary) > 1:
        raise BadValue("a study varies one flag", "make a study for each value of the others")

    ((flag, given),) = vary.items()
    name = flag.strip().lstrip("-").replace("-", "_")
    if fixed.get(name) is not None:
        raise BadValue(f"'{name}' is both varied and given", "leave out the single value")

    if isinstance(given, str):
        given = given.split(",")
    values = [flag_text(value) for value in given]
    distinct = {parse_shape_field(name, value) for value in values}
    if not values or len(distinct) < len(values):
        raise BadValue(f"'{name}' needs values that differ", "give some such as jobs=6,8,10")
    return name, {value: shape_from(DEFAULT_SHAPE, {**fixed, name: value}) for value in values}
