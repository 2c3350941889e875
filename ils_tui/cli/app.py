"""Trace, edit and solve scheduling instances in the terminal: groups of jobs on special-purpose
and general-purpose processors, with speeds and setup times (Ding's improved LS, 2012).

examples:
  ils-tui                          step through the paper's Example 3.2
  ils-tui plant.yaml               open a file, or start a new one there
  ils-tui spinning-mill            open a bundled instance
  ils-tui run plant.yaml --trace   every step as text, without the app
  ils-tui check plant.yaml         the bound check
  ils-tui solve plant.yaml -o plan.svg
"""

from __future__ import annotations

import gc
import os
import sys
from argparse import SUPPRESS, Namespace
from pathlib import Path
from typing import TYPE_CHECKING

from ils_tui import __version__
from ils_tui.cli import options
from ils_tui.cli.bugs import report_bug, shows_tracebacks
from ils_tui.cli.console import locale_is_utf8, say
from ils_tui.io.bundled import DEFAULT_EXAMPLE, resolve_file
from ils_tui.io.paths import absolute_path
from ils_tui.io.storage.recovery import find_in_recovery_folders
from ils_tui.tui.settings import AppSettings
from ils_tui.util.cancellation import no_cycle_collection
from ils_tui.util.errors import BadValue, closest, quoted
from ils_tui.util.user_folders import RECOVERY

if TYPE_CHECKING:
    from ils_tui.io.document import Document


def configure(parser: options.Parser) -> None:
    commands = "".join(
        f"  {name:<10}{summary}\n" for name, (_, summary) in options.COMMANDS.items()
    )
    parser.usage = "ils-tui [options] [FILE]\n       ils-tui COMMAND [--help] ..."
    parser.description = f"{parser.description}commands:\n{commands}"
    add = parser.add_argument
    add("file", nargs="?", metavar="FILE", help="an instance file, or a bundled instance's name")
    add("extra", nargs="*", help=SUPPRESS)
    add("--version", action="version", version=f"ils-tui {__version__}")
    options.add_rule(parser, default=None)
    options.add_objective(parser)
    options.add_encoding(parser)
    what = "seconds to search for the best schedule after opening or editing (default: 10)"
    add(
        "--time-limit",
        type=options.non_negative,
        default=AppSettings().time_limit,
        metavar="S",
        help=what,
    )
    add("--ascii", action="store_true", help="draw with ASCII only (default outside UTF-8 locales)")
    add("--unicode", action="store_true", help="draw with Unicode, whatever the locale")
    add("--no-mouse", action="store_true", help="leave the mouse, and selection, to the terminal")
    what = "kbit/s that the link carries; play drops frames to fit (over SSH: 256; 0: no limit)"
    add(
        "--link-speed",
        type=options.non_negative,
        metavar="K",
        help=what,
    )


def execute(arguments: Namespace) -> int:
    file = arguments.file
    if arguments.extra or file in options.COMMANDS:
        meant = closest(file, options.COMMANDS)
        remedy = f"for a command, start with it: ils-tui {meant} ..." if meant else "see --help"
        raise BadValue(f"the app opens one file, and {quoted(file)} is not a command here", remedy)
    has_terminal = all(stream and stream.isatty() for stream in (sys.stdin, sys.stdout, sys.stderr))
    if not has_terminal or os.environ.get("TERM", "dumb") in ("dumb", ""):
        command = f"ils-tui run {file or DEFAULT_EXAMPLE} --trace"
        remedy = f"over SSH use ssh -t, or print the steps with: {command}"
        raise BadValue("the app needs a terminal that can draw a full screen", remedy)
    settings = AppSettings(
        path=None
        if file is None
        else Path(absolute_path(Path(file)) if file == "-" else resolve_file(file)),
        rule=arguments.rule,
        objective=arguments.objective,
        encoding=arguments.encoding,
        time_limit=arguments.time_limit,
        ascii_only=arguments.ascii or not (arguments.unicode or locale_is_utf8()),
        link_speed=arguments.link_speed,
        plugins=tuple(map(resolve_file, arguments.plugin)),
        report_bug=None if shows_tracebacks() else report_bug,
    )
    for stale in "COLUMNS", "LINES":  # if exported, they would hide every later resize
        os.environ.pop(stale, None)
    if os.environ.get("NO_COLOR") == "":  # it means unset (no-color.org), but not to Textual
        del os.environ["NO_COLOR"]
    with no_cycle_collection():  # importing makes many objects and no garbage
        from ils_tui.tui.app import IlsApp

        gc.freeze()
    app = IlsApp(settings)
    try:
        app.run(mouse=not arguments.no_mouse)
    except Exception as error:  # while Textual starts or shuts down
        app.bug = app.bug or error
    if app.bug is not None and not shows_tracebacks():
        say(f"ils-tui: {report_bug(app.bug)}")
    if (document := app.workspace.document) is not None and document.is_modified:
        say(_fate_of_edits(document))
    if app.bug is not None and shows_tracebacks():
        raise app.bug
    return 1 if app.bug is not None else app.return_code or 0


def _fate_of_edits(document: Document) -> str:
    if document.recovery_failure:
        document.write_recovery_file()  # a last try
    if document.recovery_failure:
        return f"Your unsaved edits could not be kept ({document.recovery_failure})."
    return (
        f"Your unsaved edits are kept in {_recovery_folder()}. "
        "Start ils-tui the same way again to recover them."
    )


def _recovery_folder() -> Path:
    """The one that was written to last."""
    files = find_in_recovery_folders("*.jsonl")
    return files[0][1].parent if files else RECOVERY.candidates()[0]
