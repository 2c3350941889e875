"""Picks the command, and turns every failure into a message and an exit status."""

from __future__ import annotations

import os
import sys
import threading
from argparse import Namespace
from collections.abc import Sequence
from importlib import import_module

from ils_tui.cli.bugs import report_bug, shows_tracebacks
from ils_tui.cli.console import Failure, say
from ils_tui.cli.options import COMMANDS, Parser, add_plugin
from ils_tui.plugins.installed import load_installed
from ils_tui.util.errors import BadValue, InputError


def main(argv: Sequence[str] | None = None) -> int:
    failed_threads = []

    def thread_failed(failure: threading.ExceptHookArgs) -> None:
        failed_threads.append(failure.thread)
        if shows_tracebacks() or failure.exc_value is None:
            outer_hook(failure)
        else:
            say(f"ils-tui: {report_bug(failure.exc_value)}")

    outer_hook, threading.excepthook = threading.excepthook, thread_failed
    try:
        return _run(argv) or int(bool(failed_threads))
    finally:
        threading.excepthook = outer_hook


def _run(argv: Sequence[str] | None) -> int:
    try:
        status = _dispatch(list(sys.argv[1:] if argv is None else argv))
        sys.stdout.flush()
    except InputError as error:
        say(str(error))
        return 2
    except BadValue as error:
        say(f"ils-tui: {error}")
        return 2
    except KeyboardInterrupt as interrupt:
        for place in interrupt.args:  # in a plug-in
            say(place)
        return 130
    except BrokenPipeError:  # the reader, such as `head`, has had enough
        _abandon_output()
        return 0
    except Exception as error:
        if shows_tracebacks():
            raise
        if isinstance(error, OSError):
            _abandon_output()
        say(f"ils-tui: {_describe(error)}")
        return 1
    return status


def _dispatch(arguments: list[str]) -> int:
    name = arguments.pop(0) if arguments and arguments[0] in COMMANDS else None
    command = import_module(f"ils_tui.cli.{COMMANDS[name].module if name else 'app'}")
    parser = Parser(f"ils-tui {name}" if name else "ils-tui", command.__doc__ or "")
    command.configure(parser)
    add_plugin(parser)
    parsed = parser.parse_intermixed_args(arguments)
    if name:  # the app keeps plug-ins out of its own process
        _load_plugins(parsed, getattr(command, "USES_BOUNDS", False))
    return int(command.execute(parsed))


def _load_plugins(arguments: Namespace, uses_bounds: bool) -> None:
    """Looking for installed ones takes time, so otherwise only an unknown rule starts that."""
    for failure in load_installed() if uses_bounds else ():
        say(str(failure))
    if arguments.plugin:
        from ils_tui.cli.output import refuse_overwriting
        from ils_tui.io.plugin_files import read_plugin
        from ils_tui.plugins.loader import load_plugins

        plugins = [read_plugin(argument) for argument in arguments.plugin]
        outputs = getattr(arguments, "output", None)
        for output in outputs if isinstance(outputs, list) else [outputs]:
            refuse_overwriting(output, [plugin.path for plugin in plugins])
        load_plugins(plugins)
    if isinstance(rule := getattr(arguments, "rule", None), str):
        from ils_tui.dispatch.rules import RULES, rule_named

        if rule not in RULES:
            rule_named(rule)
            for failure in load_installed():  # its package may have failed after registering it
                say(str(failure))


def _describe(error: Exception) -> str:
    if isinstance(error, Failure):
        return str(error)
    if isinstance(error, OSError):
        return error.strerror or str(error)
    if isinstance(error, MemoryError):
        return "out of memory"
    return report_bug(error)


def _abandon_output() -> None:
    """Python would try to flush again on exit, and complain."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
