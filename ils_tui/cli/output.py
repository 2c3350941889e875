"""The writing of a command's result, to standard output or a file.

A result is not lost if its file cannot be written: it goes to the recovery folder, or else to
standard output. Throughout, `output` is the value of --output, which is None if that is not given.
"""

from __future__ import annotations

import os
import sys
from argparse import Namespace
from collections.abc import Iterable, Iterator
from contextlib import suppress
from io import BytesIO
from pathlib import Path
from typing import TYPE_CHECKING

from ils_tui.cli.console import (
    CommandFailure,
    as_ascii,
    locale_is_utf8,
    print_notice,
    show_elapsed_time,
)
from ils_tui.io.source import is_workbook
from ils_tui.io.storage.backups import (
    write_to_recovery_folder,
    write_with_backup_if_edited,
    write_with_backup_if_instance,
)
from ils_tui.io.storage.safe_write import explain_failure, is_stream, write_stream
from ils_tui.report.documents import ascii_markup
from ils_tui.report.export import WORKBOOK, export_lines, export_workbook

if TYPE_CHECKING:
    from ils_tui.model.schedule import Schedule
    from ils_tui.solver.solution import Solution

STDOUT = "-"


def is_file(output: str | None) -> bool:
    """Return whether the output is an ordinary file, not standard output or another stream."""
    if output is None or output == STDOUT:
        return False
    return not is_stream(Path(output))


def is_terminal(output: str | None) -> bool:
    if output is None or output == STDOUT:
        return sys.stdout.isatty()
    with suppress(OSError):
        if Path(output).is_char_device():
            flags = os.O_WRONLY | os.O_NOCTTY | os.O_NONBLOCK
            with open(os.open(output, flags), "wb") as device:
                return device.isatty()
    return False


def wants_ascii(arguments: Namespace) -> bool:
    """Return whether --ascii or the locale asks for text in plain ASCII."""
    return bool(arguments.ascii) or not locale_is_utf8()


def write_schedule(result: Schedule | Solution, report_format: str, arguments: Namespace) -> None:
    """Write a schedule to --output."""
    if report_format == WORKBOOK:
        _write_workbook(result, arguments.output)
    else:
        write_report(export_lines(result, report_format), report_format, arguments)


def write_report(lines: Iterable[str], report_format: str, arguments: Namespace) -> None:
    """Write a report to --output. The locale reduces only the text format to ASCII."""
    if report_format == "text" and wants_ascii(arguments):
        lines = map(as_ascii, lines)
    elif report_format == "svg" and arguments.ascii:
        lines = map(ascii_markup, lines)
    write_lines(lines, arguments.output)


def print_text(lines: Iterable[str], arguments: Namespace) -> None:
    """Write text to standard output, whatever --output says."""
    if wants_ascii(arguments):
        lines = map(as_ascii, lines)
    write_lines(lines, STDOUT)


def write_text(text: str, output: str | None) -> None:
    """Write the text with exactly one newline at its end."""
    write_lines([text.rstrip("\n")], output)


def write_lines(lines: Iterable[str], output: str | None) -> None:
    """Write the lines as UTF-8, so that a file does not depend on the locale it was made in."""
    chunks = (f"{line}\n".encode(errors="backslashreplace") for line in lines)
    _write(chunks, output, is_document=False)


def write_bytes(data: bytes, output: str | None) -> None:
    _write(iter([data]), output, is_document=False)


def write_document(data: bytes, output: str | None) -> None:
    """Write a workbook, a handout or a frame. A file that a person has changed gets a backup."""
    _write(iter([data]), output, is_document=True)


def rescue_csv(lines: Iterable[str]) -> str:
    """Keep as CSV what cannot be a workbook, and return a sentence that says where it went."""
    csv = "".join(f"{line}\n" for line in lines)
    return _rescue("plan.csv", csv.encode(errors="backslashreplace"))


def _write_workbook(result: Schedule | Solution, output: str | None) -> None:
    """Write the result as a workbook. If none can be made, the result is rescued as CSV."""
    try:
        with show_elapsed_time("Writing the workbook"):
            data = export_workbook(result)
    except OSError as error:
        rescue_note = rescue_csv(export_lines(result, "csv"))
        cause = f"its temporary files cannot be written ({error.strerror or error})"
        message = f"the workbook was not made: {cause}; set TMPDIR. {rescue_note}"
        raise CommandFailure(message) from None
    write_document(data, output)


def _write(chunks: Iterator[bytes], output: str | None, is_document: bool) -> None:
    if output is None or output == STDOUT:
        _write_to_standard_output(chunks)
        return

    path = Path(output)
    content = BytesIO()  # the chunks can be read only once, and a rescue needs them all
    try:
        if is_stream(path):
            write_stream(path, _copy_while_yielding(chunks, content))
        else:
            content.writelines(chunks)
            _write_file(output, content.getvalue(), is_document)
    except BrokenPipeError:
        raise  # the reader has had enough, so there is nothing to rescue
    except OSError as error:
        content.writelines(chunks)  # those that the stream did not get to
        rescue_note = _rescue(path.name, content.getvalue())
        raise CommandFailure(f"{explain_failure(output, error)}. {rescue_note}") from None


def _write_file(file: str, data: bytes, is_document: bool) -> None:
    """Write an ordinary file, after backing it up if it holds the user's own work."""
    if is_document:
        backup = write_with_backup_if_edited(Path(file), data)
        old_content = "other work"
    else:
        backup = write_with_backup_if_instance(Path(file), data)
        old_content = "another instance"
    if backup:
        print_notice(f"{file} held {old_content}, which is now in {backup}.")


def _copy_while_yielding(chunks: Iterable[bytes], copy: BytesIO) -> Iterator[bytes]:
    for chunk in chunks:
        copy.write(chunk)
        yield chunk


def _rescue(file_name: str, data: bytes) -> str:
    """Keep a result that could not be written, and return a sentence that says where it went."""
    with suppress(OSError):
        return f"The result is in {write_to_recovery_folder(file_name, data)}"
    if is_workbook(data) and is_terminal(STDOUT):
        return "It could not be kept anywhere else."
    _write_to_standard_output([data])
    return "The result went to standard output instead."


def _write_to_standard_output(chunks: Iterable[bytes]) -> None:
    sys.stdout.buffer.writelines(chunks)
    sys.stdout.buffer.flush()
