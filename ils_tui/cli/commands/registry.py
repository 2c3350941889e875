"""The table of commands, from which `main` picks one and the app's --help lists them.

To add a command, write a module that fits `Command`, and add a row to COMMANDS with a function
that imports it. Only the command that runs is imported, which keeps the start quick.
"""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Callable
from typing import NamedTuple, Protocol

from ils_tui.cli.options import CommandParser


class Command(Protocol):
    """What the module of a command defines."""

    HELP: str
    """The text of --help. The part from "examples:" on is shown after the options."""

    def configure(self, parser: CommandParser) -> None:
        """Add the command's arguments to the parser."""

    def execute(self, arguments: Namespace) -> int:
        """Do the command's work, and return the exit status."""


class CommandSpec(NamedTuple):
    """What is known of a command before it is imported."""

    summary: str
    """The command's line in `ils-tui --help`."""
    load: Callable[[], Command]
    uses_bounds: bool = False
    """Whether it checks bounds, and so needs those of the installed plug-ins."""
    uses_plugins: bool = True
    """Whether --plugin can change its result."""


def _run_command() -> Command:
    from ils_tui.cli.commands import run

    return run


def _diff_command() -> Command:
    from ils_tui.cli.commands import diff

    return diff


def _check_command() -> Command:
    from ils_tui.cli.commands import check

    return check


def _solve_command() -> Command:
    from ils_tui.cli.commands import solve

    return solve


def _import_command() -> Command:
    from ils_tui.cli.commands import import_jobs

    return import_jobs


def _advance_command() -> Command:
    from ils_tui.cli.commands import advance

    return advance


def _update_command() -> Command:
    from ils_tui.cli.commands import update

    return update


def _whatif_command() -> Command:
    from ils_tui.cli.commands import whatif

    return whatif


def _generate_command() -> Command:
    from ils_tui.cli.commands import generate

    return generate


def _hunt_command() -> Command:
    from ils_tui.cli.commands import hunt

    return hunt


def _study_command() -> Command:
    from ils_tui.cli.commands import study

    return study


def _schema_command() -> Command:
    from ils_tui.cli.commands import schema

    return schema


COMMANDS = {
    "run": CommandSpec("print a rule's schedule, or every step with its reason", _run_command),
    "diff": CommandSpec("show where two rules, or two files, first part, and why", _diff_command),
    "check": CommandSpec("check the bounds on one file or many", _check_command, uses_bounds=True),
    "solve": CommandSpec("find the best schedule, and a proved lower bound", _solve_command),
    "import": CommandSpec(
        "turn a workbook or a CSV table of jobs into an instance",
        _import_command,
        uses_plugins=False,
    ),
    "update": CommandSpec(
        "bring a file and its plan up to date with the day's order list",
        _update_command,
        uses_plugins=False,
    ),
    "advance": CommandSpec(
        "take the plan as done until a moment, and go on from there",
        _advance_command,
        uses_plugins=False,
    ),
    "whatif": CommandSpec(
        "try a new order, a breakdown or overtime on a copy of the plan",
        _whatif_command,
        uses_plugins=False,
    ),
    "generate": CommandSpec(
        "write a seeded random instance", _generate_command, uses_plugins=False
    ),
    "hunt": CommandSpec(
        "search for a small instance that strains or breaks a bound",
        _hunt_command,
        uses_bounds=True,
    ),
    "study": CommandSpec(
        "hold rules against T* on many random instances", _study_command, uses_bounds=True
    ),
    "schema": CommandSpec(
        "print the JSON Schema of instance files", _schema_command, uses_plugins=False
    ),
}
"""The commands by name. The app has no row, since it is what runs when no command is named."""
