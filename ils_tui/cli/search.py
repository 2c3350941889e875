"""The search for the best schedule as a command runs it: with progress, and stopped by Ctrl-C."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING, NamedTuple

from ils_tui.cli import options
from ils_tui.cli.console import ProgressLine, print_no_effect, print_notice, print_notices
from ils_tui.model.instance import Instance
from ils_tui.model.measures import MAKESPAN
from ils_tui.model.plan_limits import NO_LIMITS, PlanLimits
from ils_tui.model.schedule import Schedule
from ils_tui.report.measure_text import optimum_text
from ils_tui.report.words import percent

if TYPE_CHECKING:
    from ils_tui.solver.solution import Solution


class InterruptibleResult(NamedTuple):
    """The best solution found, and whether Ctrl-C cut the search short."""

    solution: Solution
    interrupted: bool


def add_limit_options(parser: options.CommandParser) -> None:
    parser.add_argument(
        "--max-moves",
        type=options.non_negative_integer,
        metavar="N",
        help="move at most this many of the plan's jobs",
    )
    parser.add_argument(
        "--freeze", metavar="MOMENT", help="keep the jobs that the plan starts before then in place"
    )


def mention_unused_workers(arguments: Namespace) -> None:
    if arguments.iterations and arguments.workers not in (None, 1):
        print_no_effect("--workers", "--iterations runs one search, so that it repeats exactly")


def solve_with_progress(
    instance: Instance,
    arguments: Namespace,
    objective: str | None,
    known: Sequence[Schedule],
    iterations: int | None = None,
    least_setup: bool = True,
    limits: PlanLimits = NO_LIMITS,
) -> InterruptibleResult:
    """Call `solve` with the command's --time-limit, --seed and --workers.

    Ctrl-C gives the best solution so far. It is raised only if there is none yet.
    """
    from ils_tui.solver.solve import solve  # slow to import, and --help does not need it

    best: Solution | None = None

    def remember(solution: Solution) -> None:
        nonlocal best
        best = solution

    def show_progress() -> None:
        if best is not None and progress_line.is_due:
            progress_line.show_with_time(_progress_text(best))

    interrupted = False
    with ProgressLine() as progress_line:
        try:
            best = solve(
                instance,
                arguments.time_limit,
                arguments.seed,
                iterations=iterations,
                workers=arguments.workers,
                on_progress=remember,
                known=known,
                checkpoint=show_progress,
                least_setup=least_setup,
                objective=objective,
                max_moves=limits.max_moves,
                freeze=limits.freeze,
            )
        except KeyboardInterrupt:
            if best is None:
                raise
            interrupted = True

    print_notices(best.notices)
    if interrupted:
        print_notice("Interrupted; this is the best so far.")
    return InterruptibleResult(best, interrupted)


def _progress_text(solution: Solution) -> str:
    text = optimum_text(solution)
    if solution.measure is MAKESPAN:
        text += f", gap {percent(solution.gap)}"
    remark = solution.activity or "Ctrl-C stops"
    return f"{text}  ({remark})"
