"""The launcher of the full-screen app, which runs when no command is named."""

from __future__ import annotations

import gc
import os
import sys
from argparse import SUPPRESS, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from ils_tui import __version__
from ils_tui.cli import options
from ils_tui.cli.bug_reports import report_bug, shows_tracebacks
from ils_tui.cli.commands.registry import COMMANDS
from ils_tui.cli.console import EXIT_FAILURE, EXIT_OK, locale_is_utf8, print_no_effect, print_notice
from ils_tui.io.bundled import DEFAULT_EXAMPLE, resolve_file
from ils_tui.io.paths import absolute_path
from ils_tui.io.storage.recovery import find_in_recovery_folders
from ils_tui.tui.settings import AppSettings
from ils_tui.util.cancellation import no_cycle_collection
from ils_tui.util.errors import BadValue, closest, quoted
from ils_tui.util.user_folders import RECOVERY

if TYPE_CHECKING:
    from ils_tui.io.document import Document

HELP = """\
Trace, edit and solve scheduling instances in the terminal: groups of jobs on special-purpose
and general-purpose processors, with speeds and setup times (Ding's improved LS, 2012).

examples:
  ils-tui                          step through the paper's Example 3.2
  ils-tui plant.yaml               open a file, or start a new one there
  ils-tui spinning-mill            open a bundled instance
  ils-tui run plant.yaml --trace   every step as text, without the app
  ils-tui check plant.yaml         the bound check
  ils-tui solve plant.yaml -o plan.svg
"""


def configure(parser: options.CommandParser) -> None:
    command_list = "".join(f"  {name:<10}{spec.summary}\n" for name, spec in COMMANDS.items())
    parser.usage = "ils-tui [options] [FILE]\n       ils-tui COMMAND [--help] ..."
    parser.description = f"{parser.description}commands:\n{command_list}"

    add = parser.add_argument
    add("file", nargs="?", metavar="FILE", help="an instance file, or a bundled instance's name")
    add("extra", nargs="*", help=SUPPRESS)  # accepted only to be refused with a better message
    add("--version", action="version", version=f"ils-tui {__version__}")
    options.add_rule(parser, has_default=False)
    options.add_objective(parser)
    options.add_encoding(parser)
    add(
        "--time-limit",
        type=options.non_negative_number,
        default=AppSettings().time_limit,
        metavar="S",
        help="seconds to search for the best schedule after opening or editing (default: 10)",
    )
    add("--ascii", action="store_true", help="draw with ASCII only (default outside UTF-8 locales)")
    add("--unicode", action="store_true", help="draw with Unicode, whatever the locale")
    add("--no-mouse", action="store_true", help="leave the mouse, and selection, to the terminal")
    add(
        "--link-speed",
        type=options.non_negative_number,
        metavar="K",
        help="kbit/s that the link carries; play drops frames to fit (over SSH: 256; 0: no limit)",
    )


def execute(arguments: Namespace) -> int:
    _refuse_misplaced_command(arguments)
    _require_terminal(arguments.file)
    if arguments.ascii and arguments.unicode:
        print_no_effect("--unicode", "--ascii is given too")
    settings = _read_settings(arguments)
    _prepare_environment()

    with no_cycle_collection():  # importing makes many objects and no garbage
        from ils_tui.tui.app import IlsApp

        gc.freeze()

    app = IlsApp(settings)
    try:
        app.run(mouse=not arguments.no_mouse)
    except Exception as error:  # while Textual starts or shuts down
        app.bug = app.bug or error

    if app.bug is not None and not shows_tracebacks():
        print_notice(f"ils-tui: {report_bug(app.bug)}")
    document = app.workspace.document
    if document is not None and document.is_modified:
        _report_unsaved_edits(document)

    if app.bug is None:
        return app.return_code or EXIT_OK
    if shows_tracebacks():
        raise app.bug
    return EXIT_FAILURE


def _refuse_misplaced_command(arguments: Namespace) -> None:
    """Refuse arguments that look like a command that is misspelt, or that does not come first."""
    file = arguments.file
    if arguments.extra or file in COMMANDS:
        command = closest(file, COMMANDS)
        remedy = f"for a command, start with it: ils-tui {command} ..." if command else "see --help"
        raise BadValue(f"the app opens one file, and {quoted(file)} is not a command here", remedy)


def _require_terminal(file: str | None) -> None:
    has_terminal = all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr))
    is_dumb = os.environ.get("TERM", "") in ("dumb", "")
    if not has_terminal or is_dumb:
        command = f"ils-tui run {file or DEFAULT_EXAMPLE} --trace"
        remedy = f"over SSH use ssh -t, or print the steps with: {command}"
        raise BadValue("the app needs a terminal that can draw a full screen", remedy)


def _read_settings(arguments: Namespace) -> AppSettings:
    allows_unicode = arguments.unicode or locale_is_utf8()
    return AppSettings(
        path=_path_to_open(arguments.file),
        rule=arguments.rule,
        objective=arguments.objective,
        encoding=arguments.encoding,
        time_limit=arguments.time_limit,
        ascii_only=arguments.ascii or not allows_unicode,
        link_speed=arguments.link_speed,
        plugins=tuple(resolve_file(plugin) for plugin in arguments.plugin),
        report_bug=None if shows_tracebacks() else report_bug,
    )


def _path_to_open(file: str | None) -> Path | None:
    if file is None:
        return None
    if file == "-":  # standard input is the keyboard here, so this means a file of that name
        return Path(absolute_path(Path(file)))
    return Path(resolve_file(file))


def _prepare_environment() -> None:
    """Remove the environment variables that would mislead Textual."""
    for variable in ("COLUMNS", "LINES"):  # if exported, they would hide every later resize
        os.environ.pop(variable, None)
    if os.environ.get("NO_COLOR") == "":  # it means unset (no-color.org), but not to Textual
        del os.environ["NO_COLOR"]


def _report_unsaved_edits(document: Document) -> None:
    """Tell the user where the unsaved edits are kept, or that they could not be."""
    if document.recovery_failure:
        document.write_recovery_file()  # a last try

    if document.recovery_failure:
        print_notice(f"Your unsaved edits could not be kept ({document.recovery_failure}).")
    else:
        print_notice(
            f"Your unsaved edits are kept in {_latest_recovery_folder()}. "
            "Start ils-tui the same way again to recover them."
        )


def _latest_recovery_folder() -> Path:
    """Return the recovery folder that was written to last."""
    files = find_in_recovery_folders("*.jsonl")
    if not files:
        return RECOVERY.candidates()[0]
    _, newest_path = files[0]
    return newest_path.parent
