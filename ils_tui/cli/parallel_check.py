"""The work of `check` on several files, shared among workers, at most one for each core."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ils_tui.cli.console import CommandFailure, ProgressLine, print_notice
from ils_tui.cli.file_checks import mention_safe_copies
from ils_tui.io.bundled import resolve_file
from ils_tui.io.source import STDIN, decode, read_bytes
from ils_tui.io.vallada_ruiz import read_any_format
from ils_tui.plugins.bundle import PluginBundle, unpack_and_watch
from ils_tui.report.json_records import Record, check_record
from ils_tui.theory.check import check
from ils_tui.theory.theorems import bound_ids
from ils_tui.util.cpu_cores import available_cores
from ils_tui.util.errors import BadValue, InputError
from ils_tui.util.worker_pool import ParentLink, WorkerFinished, WorkerPool

_POLL_SECONDS = 0.1


class CheckedFile(NamedTuple):
    """A worker's message with the result for one file."""

    position: int
    """The file's place on the command line, from 0."""
    record: Record
    notices: list[str]


def check_files(
    arguments: Namespace, progress_line: ProgressLine, with_proof_lines: bool
) -> Iterator[Record]:
    """Yield a record for each file, in the order given, and print each distinct notice once.

    The record of a file that cannot be read has the key "error".
    """
    for file in arguments.files:
        mention_safe_copies(file)
    stdin_data = read_bytes(STDIN) if STDIN in arguments.files else b""  # workers have no stdin
    plugins = PluginBundle([arguments.rule], bound_ids(arguments.rule))

    file_count = len(arguments.files)
    arrived: dict[int, CheckedFile] = {}  # results that wait for their turn, by position
    printed_notices: set[str] = set()
    with _locate_plugins_on_interrupt(plugins), WorkerPool() as pool:
        _start_workers(pool, arguments, stdin_data, plugins, with_proof_lines)
        for position in range(file_count):
            while position not in arrived:
                progress_line.show(f"Checked {position + len(arrived)} of {file_count} files")
                for result in _receive_results(pool, plugins):
                    arrived[result.position] = result
            progress_line.clear()

            result = arrived.pop(position)
            for notice in result.notices:
                if notice not in printed_notices:
                    printed_notices.add(notice)
                    print_notice(notice)
            yield result.record


def _start_workers(
    pool: WorkerPool,
    arguments: Namespace,
    stdin_data: bytes,
    plugins: PluginBundle,
    with_proof_lines: bool,
) -> None:
    """Deal the files out to the workers in turn, and divide the cores among them."""
    numbered_files = list(enumerate(arguments.files))
    cores = arguments.workers or available_cores()
    worker_count = min(cores, len(numbered_files))
    cores_each = cores // worker_count
    for worker in range(worker_count):
        own_files = numbered_files[worker::worker_count]
        pool.start(
            check_task, own_files, arguments, cores_each, stdin_data, plugins.data, with_proof_lines
        )


def _receive_results(pool: WorkerPool, plugins: PluginBundle) -> Iterator[CheckedFile]:
    """Yield the results that arrive within a short wait. Raise if a worker has failed."""
    for message in pool.receive(_POLL_SECONDS):
        plugins.record_message(message)
        if isinstance(message, CheckedFile):
            yield message
        elif isinstance(message, WorkerFinished) and message.failure:
            raise CommandFailure(f"a check stopped early ({message.failure})")


@contextmanager
def _locate_plugins_on_interrupt(plugins: PluginBundle) -> Iterator[None]:
    """Make a KeyboardInterrupt carry notices of where the workers were in plug-in code."""
    try:
        yield
    except KeyboardInterrupt:
        raise KeyboardInterrupt(*plugins.interruption_notices()) from None


def check_task(
    link: ParentLink,
    numbered_files: list[tuple[int, str]],
    arguments: Namespace,
    cores: int,
    stdin_data: bytes,
    plugin_data: bytes,
    with_proof_lines: bool,
) -> None:
    """Check some of the files in a worker, and send a CheckedFile for each."""
    try:
        unpack_and_watch(plugin_data, link)
    except BadValue as error:
        link.send(error)
        return

    for position, file in numbered_files:
        try:
            data = stdin_data if file == STDIN else read_bytes(resolve_file(file))
            instance, notices = read_any_format(decode(data, file, arguments.encoding))
            result = check(
                instance, arguments.rule, arguments.time_limit, arguments.seed, workers=cores
            )
        except InputError as error:
            link.send(CheckedFile(position, {"file": file, "error": str(error)}, [str(error)]))
            continue
        record = {"file": file, **check_record(result, with_proof_lines)}
        link.send(CheckedFile(position, record, [*notices, *result.optimum.notices]))
