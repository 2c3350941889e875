"""Where a command's result goes: checked before the work starts, and never lost after it."""

from __future__ import annotations

import os
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator, Sequence
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

from ils_tui.cli.console import Failure, busy, say
from ils_tui.io.bundled import resolve_file
from ils_tui.io.extensions import can_hold_report, check_instance_name, extension_of, implied_format
from ils_tui.io.source import STDIN
from ils_tui.io.storage.backups import (
    write_to_recovery_folder,
    write_with_backup_if_edited,
    write_with_backup_if_instance,
)
from ils_tui.io.storage.in_place import find_safe_copies
from ils_tui.io.storage.safe_write import check_writable, explain_failure, is_stream, write_stream
from ils_tui.report.export import WORKBOOK, export_lines, export_workbook
from ils_tui.util.errors import BadValue

if TYPE_CHECKING:
    from ils_tui.model.schedule import Schedule
    from ils_tui.solver.solution import Solution

_STDOUT = (None, "-")


def report_format(
    arguments: Namespace, formats: Sequence[str], inputs: Iterable[str], is_many: bool = False
) -> str:
    """Checks the output of a report, and gives its format: as asked, or else by the ending."""
    output: str | None = arguments.output
    check_place(output, map(resolve_file, inputs))
    form: str | None = arguments.format
    is_workbook = WORKBOOK in formats and (form or implied_format(output or "")) == WORKBOOK
    if is_workbook and _is_terminal(output):
        raise BadValue("a workbook cannot be shown in a terminal", "pass -o plan.xlsx")
    if output is None or (promised := implied_format(output)) is None:
        return form or "text"
    suitable = [
        each
        for each in formats
        if can_hold_report(output, each) and not (is_many and promised == "yaml")
    ]
    if form is None and not suitable:
        endings = ", ".join(f".{each}" for each in formats).replace(".text", ".txt")
        problem = f"{output} ends in {extension_of(output)}, which this command does not write"
        raise BadValue(problem, f"end the name with one of {endings}, or pass --format")
    form = form or suitable[0]
    if form not in suitable:
        say(
            f"{output} will hold {form}, as --format asks, "
            f"though it ends in {extension_of(output)}."
        )
    elif promised == "yaml" and not arguments.format:
        say(f"{output} will hold a report, not an instance; it is JSON, which is also YAML.")
    elif promised == "json" and is_many:
        say(f"{output} will hold one JSON object a line; the usual ending for that is .jsonl.")
    return form


def instance_is_json(output: str | None, inputs: Iterable[str | None] = ()) -> bool:
    """Checks the output of an instance, and tells whether its ending asks for JSON."""
    check_place(output, filter(None, inputs))
    check_instance_name(output or "")
    return implied_format(output or "") == "json"


def is_file(output: str | None) -> bool:
    return output not in _STDOUT and not is_stream(Path(str(output)))


def _is_terminal(output: str | None) -> bool:
    if output is None or output in _STDOUT:
        return sys.stdout.isatty()
    with suppress(OSError):
        if Path(output).is_char_device():
            flags = os.O_WRONLY | os.O_NOCTTY | os.O_NONBLOCK
            with open(os.open(output, flags), "wb") as device:
                return device.isatty()
    return False


def mention_safe_copies(name: str) -> None:
    for copy in find_safe_copies(Path(name)) if name != STDIN else ():
        say(f"{copy}; copy that back, or delete it.")


def check_place(output: str | None, inputs: Iterable[str]) -> None:
    if output is None or output in _STDOUT:
        return
    refuse_overwriting(output, inputs)
    if os.path.basename(output) in ("", os.curdir):  # Path would drop the end of "new/"
        raise Failure(f"{output or repr('')} cannot be written (it names no file); add a file name")
    try:
        check_writable(Path(output))
    except OSError as error:
        raise Failure(explain_failure(output, error)) from None
    mention_safe_copies(output)


def refuse_overwriting(output: str | None, inputs: Iterable[str]) -> None:
    if output and os.path.isfile(output) and any(_is_read_from(name, output) for name in inputs):
        raise BadValue(f"the output {output} would overwrite the input", "choose another name")


def _is_read_from(name: str, output: str) -> bool:
    try:
        return os.path.samestat(os.fstat(0) if name == STDIN else os.stat(name), os.stat(output))
    except OSError:
        return False


def write_lines(lines: Iterable[str], output: str | None) -> None:
    """Always UTF-8, so that a file does not depend on the locale that it was made in."""
    chunks = (f"{line}\n".encode(errors="backslashreplace") for line in lines)
    _write(chunks, output, is_workbook=False)


def write_bytes(data: bytes, output: str | None) -> None:
    _write(iter([data]), output, is_workbook=False)


def write_workbook(result: Schedule | Solution, output: str | None) -> None:
    try:
        with busy("Writing the workbook"):
            data = export_workbook(result)
    except OSError as error:
        csv = "".join(f"{line}\n" for line in export_lines(result, "csv"))
        rescue = _rescue("plan.csv", csv.encode(errors="backslashreplace"), is_workbook=False)
        cause = f"its temporary files cannot be written ({error.strerror or error})"
        raise Failure(f"the workbook was not made: {cause}; set TMPDIR. {rescue}") from None
    _write(iter([data]), output, is_workbook=True)


def _write(chunks: Iterator[bytes], output: str | None, is_workbook: bool) -> None:
    if output is None or output in _STDOUT:
        _print(chunks)
        return
    path, result = Path(output), BytesIO()
    try:
        if is_stream(path):
            write_stream(path, _copied(chunks, result))
        else:
            result.writelines(chunks)
            write = write_with_backup_if_edited if is_workbook else write_with_backup_if_instance
            if backup := write(path, result.getvalue()):
                held = "other work" if is_workbook else "another instance"
                say(f"{output} held {held}, which is now in {backup}.")
    except BrokenPipeError:
        raise
    except OSError as error:
        result.writelines(chunks)
        rescue = _rescue(path.name, result.getvalue(), is_workbook)
        raise Failure(f"{explain_failure(output, error)}. {rescue}") from None


def _copied(chunks: Iterable[bytes], copy: BytesIO) -> Iterator[bytes]:
    for chunk in chunks:
        copy.write(chunk)
        yield chunk


def _rescue(name: str, data: bytes, is_workbook: bool) -> str:
    with suppress(OSError):
        return f"The result is in {write_to_recovery_folder(name, data)}"
    if is_workbook and _is_terminal(None):
        return "It could not be kept anywhere else."
    _print([data])
    return "The result went to standard output instead."


def _print(chunks: Iterable[bytes]) -> None:
    sys.stdout.buffer.writelines(chunks)
    sys.stdout.buffer.flush()
