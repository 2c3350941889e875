"""The checks on a command's files, made before the work starts so that none of it is wasted."""

from __future__ import annotations

import os
from argparse import Namespace
from collections.abc import Iterable, Sequence
from pathlib import Path

from ils_tui.cli.console import CommandFailure, print_no_effect, print_notice
from ils_tui.cli.output import STDOUT, is_terminal
from ils_tui.io.bundled import resolve_file
from ils_tui.io.extensions import (
    can_hold_report,
    check_instance_name,
    extension_for,
    extension_of,
    implied_format,
)
from ils_tui.io.source import STDIN
from ils_tui.io.storage.in_place import find_safe_copies
from ils_tui.io.storage.safe_write import check_writable, explain_failure
from ils_tui.report.export import WORKBOOK
from ils_tui.util.errors import BadValue

_STDIN_DESCRIPTOR = 0


def check_report_output(arguments: Namespace, formats: Sequence[str], inputs: Sequence[str]) -> str:
    """Check that a report on the input files can go to --output, and return its format.

    That is the format that --format asks for, or else the one that the output's ending implies.
    """
    check_output(arguments.output, (resolve_file(file) for file in inputs))
    report_format = _choose_format(arguments.output, arguments.format, formats, len(inputs) > 1)
    if arguments.ascii and report_format in ("csv", WORKBOOK):  # the others have escapes
        print_no_effect("--ascii", f"{report_format} keeps every name as it is written")
    return report_format


def _choose_format(
    output: str | None, requested: str | None, formats: Sequence[str], has_many_inputs: bool
) -> str:
    implied = implied_format(output or "")
    is_workbook = WORKBOOK in formats and (requested or implied) == WORKBOOK
    if is_workbook and is_terminal(output):
        raise BadValue("a workbook cannot be shown in a terminal", "pass -o plan.xlsx")
    if output is None or implied is None:
        return requested or "text"

    if has_many_inputs and implied == "yaml":
        suitable = []  # one JSON object is also YAML, but one on each line is not
    else:
        suitable = [candidate for candidate in formats if can_hold_report(output, candidate)]
    if requested is None and not suitable:
        raise _unsuitable_ending_error(output, formats)

    chosen = requested or (implied if implied in suitable else suitable[0])
    if chosen not in suitable:
        ending = extension_of(output)
        print_notice(f"{output} will hold {chosen}, as --format asks, though it ends in {ending}.")
    elif implied == "yaml" and requested is None:
        print_notice(
            f"{output} will hold a report, not an instance; it is JSON, which is also YAML."
        )
    elif implied == "json" and has_many_inputs:
        print_notice(
            f"{output} will hold one JSON object a line; the usual ending for that is .jsonl."
        )
    return chosen


def _unsuitable_ending_error(output: str, formats: Sequence[str]) -> BadValue:
    endings = ", ".join(extension_for(name) for name in formats)
    problem = f"{output} ends in {extension_of(output)}, which this command does not write"
    return BadValue(problem, f"end the name with one of {endings}, or pass --format")


def check_instance_output(output: str | None, inputs: Iterable[str | None] = ()) -> None:
    """Check that an instance can go to `output`. Inputs that are None are skipped."""
    check_output(output, [file for file in inputs if file])
    check_instance_name(output or "")


def asks_for_json(output: str | None) -> bool:
    """Return whether the output's ending asks for an instance in JSON, not YAML."""
    return implied_format(output or "") == "json"


def check_output(output: str | None, inputs: Iterable[str] = ()) -> None:
    """Check that `output` can be written, and is none of the inputs."""
    if output is None or output == STDOUT:
        return

    refuse_overwriting(output, inputs)
    if os.path.basename(output) in ("", os.curdir):  # Path would drop the end of "new/"
        name = output or "''"
        raise CommandFailure(f"{name} cannot be written (it names no file); add a file name")
    try:
        check_writable(Path(output))
    except OSError as error:
        raise CommandFailure(explain_failure(output, error)) from None
    mention_safe_copies(output)


def refuse_overwriting(output: str | None, inputs: Iterable[str]) -> None:
    if not output or not os.path.isfile(output):
        return
    if any(_is_same_file(file, output) for file in inputs):
        raise BadValue(f"the output {output} would overwrite the input", "choose another name")


def _is_same_file(input_file: str, output: str) -> bool:
    try:
        input_status = os.fstat(_STDIN_DESCRIPTOR) if input_file == STDIN else os.stat(input_file)
        return os.path.samestat(input_status, os.stat(output))
    except OSError:
        return False


def mention_safe_copies(file: str) -> None:
    """Tell the user of any copy of the file that a save left behind when it was cut short."""
    if file == STDIN:
        return
    for copy in find_safe_copies(Path(file)):
        print_notice(f"{copy}; copy that back, or delete it.")
