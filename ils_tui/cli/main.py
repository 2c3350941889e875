"""The entry point, which runs a command and turns every failure into a message and a status."""

from __future__ import annotations

import sys
import threading
from argparse import Namespace
from collections.abc import Sequence

from ils_tui.cli.bug_reports import report_bug, shows_tracebacks
from ils_tui.cli.commands.registry import COMMANDS, Command
from ils_tui.cli.console import (
    EXIT_BAD_INPUT,
    EXIT_FAILURE,
    EXIT_INTERRUPTED,
    EXIT_OK,
    CommandFailure,
    discard_standard_output,
    flush_notices,
    print_no_effect,
    print_notice,
    print_notices,
)
from ils_tui.cli.options import CommandParser, add_plugin
from ils_tui.plugins.installed import load_installed
from ils_tui.util.errors import BadValue, InputError


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line `argv`, by default this process's own, and return the exit status."""
    has_thread_failed = False
    previous_hook = threading.excepthook

    def report_thread_failure(failure: threading.ExceptHookArgs) -> None:
        nonlocal has_thread_failed
        has_thread_failed = True
        if shows_tracebacks() or failure.exc_value is None:
            previous_hook(failure)
        else:
            print_notice(f"ils-tui: {report_bug(failure.exc_value)}")

    threading.excepthook = report_thread_failure
    try:
        status = _run_and_report_errors(sys.argv[1:] if argv is None else argv)
    finally:
        threading.excepthook = previous_hook
        flush_notices()

    if status == EXIT_OK and has_thread_failed:
        return EXIT_FAILURE
    return status


def _run_and_report_errors(argv: Sequence[str]) -> int:
    try:
        status = _run_command(list(argv))
        sys.stdout.flush()
    except InputError as error:
        print_notice(str(error))
        return EXIT_BAD_INPUT
    except BadValue as error:
        print_notice(f"ils-tui: {error}")
        return EXIT_BAD_INPUT
    except KeyboardInterrupt as interrupt:
        print_notices(interrupt.args)  # they say where a plug-in was, if one was running
        return EXIT_INTERRUPTED
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        discard_standard_output()
        return EXIT_OK
    except Exception as error:
        if shows_tracebacks():
            raise
        if isinstance(error, OSError):
            discard_standard_output()
        print_notice(f"ils-tui: {_failure_message(error)}")
        return EXIT_FAILURE
    return status


def _run_command(argv: list[str]) -> int:
    """Run the command that the first word names, or else the app."""
    if not argv or argv[0] not in COMMANDS:
        return _run_app(argv)

    name, *command_argv = argv
    spec = COMMANDS[name]
    command = spec.load()
    arguments = _parse_arguments(command, f"ils-tui {name}", command_argv)
    _load_plugins(arguments, spec.uses_bounds)
    if arguments.plugin and not spec.uses_plugins:
        print_no_effect("--plugin", f"'{name}' uses no rule or bound of a plug-in")
    return command.execute(arguments)


def _run_app(argv: list[str]) -> int:
    """Run the app. No plug-in is loaded here, since the app keeps them out of its own process."""
    from ils_tui.cli.commands import app

    return app.execute(_parse_arguments(app, "ils-tui", argv))


def _parse_arguments(command: Command, program_name: str, argv: list[str]) -> Namespace:
    parser = CommandParser(program_name, command.HELP)
    command.configure(parser)
    add_plugin(parser)
    return parser.parse_intermixed_args(argv)


def _load_plugins(arguments: Namespace, uses_bounds: bool) -> None:
    """Load the files given with --plugin, and the installed plug-ins if they are needed.

    Looking for installed plug-ins takes time, so it is done only for a command that uses bounds,
    or for a rule that is not otherwise known.
    """
    if uses_bounds:
        _load_installed_plugins()
    if arguments.plugin:
        _load_plugin_files(arguments)

    rule = getattr(arguments, "rule", None)  # some commands have none, and `study` has a list
    if isinstance(rule, str):
        from ils_tui.dispatch.rules import RULES, rule_named

        if rule not in RULES:
            rule_named(rule)  # raises if no installed plug-in has it either
            _load_installed_plugins()  # its package may have failed after registering it


def _load_installed_plugins() -> None:
    """Load the installed plug-ins, with a notice for each that fails."""
    for failure in load_installed():
        print_notice(str(failure))


def _load_plugin_files(arguments: Namespace) -> None:
    """Load the files given with --plugin, unless an output would overwrite one of them."""
    from ils_tui.cli.file_checks import refuse_overwriting
    from ils_tui.io.plugin_files import read_plugin
    from ils_tui.plugins.loader import load_plugins

    plugins = [read_plugin(file) for file in arguments.plugin]
    is_repeatable = isinstance(arguments.output, list)  # as it is in `study`
    outputs = arguments.output if is_repeatable else [arguments.output]
    for output in outputs:
        refuse_overwriting(output, [plugin.path for plugin in plugins])
    load_plugins(plugins)


def _failure_message(error: Exception) -> str:
    """Return what to tell the user of an error. One that is a bug is also logged."""
    if isinstance(error, CommandFailure):
        return str(error)
    if isinstance(error, OSError):
        return error.strerror or str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    return report_bug(error)
