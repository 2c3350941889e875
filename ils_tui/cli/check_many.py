"""Checks files side by side, one child process a core."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

from ils_tui.cli.console import Failure, ProgressLine, say
from ils_tui.cli.output import mention_safe_copies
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


class Checked(NamedTuple):
    position: int
    record: Record
    notices: list[str]


def check_files(arguments: Namespace, line: ProgressLine) -> Iterator[Record]:
    """One record a file, in the order given. A file that cannot be read has an "error"."""
    for file in arguments.files:
        mention_safe_copies(file)
    files = list(enumerate(arguments.files))
    cores = arguments.workers or available_cores()
    shares = min(cores, len(files))
    piped = read_bytes(STDIN) if STDIN in arguments.files else b""
    done: dict[int, Checked] = {}
    said: set[str] = set()
    luggage = PluginBundle([arguments.rule], bound_ids(arguments.rule))
    with _naming_stuck_code(luggage), WorkerPool() as children:
        for share in range(shares):
            children.start(
                check_task, files[share::shares], arguments, cores // shares, piped, luggage.data
            )
        for position, _ in files:
            while position not in done:
                line.show(f"Checked {position + len(done)} of {len(files)} files")
                for message in children.receive(0.1):
                    luggage.record_message(message)
                    if isinstance(message, Checked):
                        done[message.position] = message
                    elif isinstance(message, WorkerFinished) and message.failure:
                        raise Failure(f"a check stopped early ({message.failure})")
            line.clear()
            _, record, notices = done.pop(position)
            for notice in notices:
                if notice not in said:
                    said.add(notice)
                    say(notice)
            yield record


@contextmanager
def _naming_stuck_code(luggage: PluginBundle) -> Iterator[None]:
    try:
        yield
    except KeyboardInterrupt:
        raise KeyboardInterrupt(*luggage.interruption_notices()) from None


def check_task(
    link: ParentLink,
    files: list[tuple[int, str]],
    arguments: Namespace,
    workers: int,
    piped: bytes,
    luggage: bytes,
) -> None:
    try:
        unpack_and_watch(luggage, link)
    except BadValue as error:
        link.send(error)
        return
    for position, file in files:
        try:
            data = piped if file == STDIN else read_bytes(resolve_file(file))
            instance, notices = read_any_format(decode(data, file, arguments.encoding))
            result = check(
                instance, arguments.rule, arguments.time_limit, arguments.seed, workers=workers
            )
        except InputError as error:
            link.send(Checked(position, {"file": file, "error": str(error)}, [str(error)]))
            continue
        record = {"file": file, **check_record(result)}
        link.send(Checked(position, record, [*notices, *result.optimum.notices]))
