"""The two ways to run a study's cases side by side: in worker processes, or by an executor."""

from __future__ import annotations

from collections.abc import Generator, Sequence
from concurrent.futures import Executor, as_completed

from ils_tui.experiments.trials import Design, StudyCase, Trial, run_cases
from ils_tui.plugins.bundle import PluginBundle, unpack_and_watch
from ils_tui.util.errors import BadValue
from ils_tui.util.worker_pool import ParentLink, WorkerFinished, WorkerPool

_POLL_SECONDS = 0.1
_MIN_RUNS_PER_WORKER = 4
_CASES_PER_TASK = 5


def run_in_workers(
    design: Design, bundle: PluginBundle, cases: Sequence[StudyCase], cores: int
) -> Generator[list[Trial], None, None]:
    """Yield the trials of each case as it ends. Closing the generator stops the workers."""
    with WorkerPool() as pool:
        for share in _share_out(cases, design.runs, min(cores, len(cases))):
            pool.start(_task, design, bundle.data, share)
        while pool.running:
            yield []  # so that progress shows before the first rows
            for message in pool.receive(_POLL_SECONDS):
                bundle.record_message(message)
                if isinstance(message, WorkerFinished) and message.failure:
                    raise RuntimeError(f"the study stopped early ({message.failure})")
                if isinstance(message, list):
                    yield message


def _share_out(
    cases: Sequence[StudyCase], runs: int, worker_count: int
) -> list[Sequence[StudyCase]]:
    """Return each worker's cases.

    If there are enough runs, each gets whole runs, so that all have as many of the slow values.
    """
    workers = range(worker_count)
    if runs < _MIN_RUNS_PER_WORKER * worker_count:
        return [cases[worker::worker_count] for worker in workers]
    shares: list[Sequence[StudyCase]] = []
    for worker in workers:
        shares.append([case for case in cases if case.run % worker_count == worker])
    return shares


def _task(link: ParentLink, design: Design, bundle_data: bytes, cases: Sequence[StudyCase]) -> None:
    try:
        unpack_and_watch(bundle_data, link)
        for case in cases:
            link.send(run_cases(design, bundle_data, [case]))
    except BadValue as error:
        link.send(error)


def run_by_executor(
    design: Design, bundle: PluginBundle, cases: Sequence[StudyCase], executor: Executor
) -> Generator[list[Trial], None, None]:
    """Yield the trials of a few cases at a time. Closing the generator cancels the rest."""
    futures = []
    try:
        for first in range(0, len(cases), _CASES_PER_TASK):
            batch = cases[first : first + _CASES_PER_TASK]
            futures.append(executor.submit(run_cases, design, bundle.data, batch))
        for future in as_completed(futures):
            yield future.result()
    finally:
        for future in futures:
            future.cancel()
