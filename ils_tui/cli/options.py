"""The argument parser, and the options that several commands share."""

from __future__ import annotations

import argparse
import math
import sys
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar

from ils_tui.cli.console import print_notice
from ils_tui.util.errors import BadValue

if TYPE_CHECKING:
    from _typeshed import SupportsWrite

Value = TypeVar("Value")

_MAX_INTEGER_DIGITS = 18
_FILE_HELP = "an instance file, a bundled instance's name, or - for standard input"


class StoreLastValue(argparse.Action):
    """The action of every flag that takes one value. It speaks up about a second, different one.

    The action of argparse would keep the last value, and drop the others in silence. Scripts rely
    on that to override a flag, so the last value still wins, with a notice. A flag with a `remedy`
    refuses instead, as whoever repeats it must want both values.
    """

    def __init__(self, *args: Any, remedy: str | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self._remedy = remedy

    def __call__(
        self,
        parser: argparse.ArgumentParser,
        namespace: argparse.Namespace,
        values: object,
        option_string: str | None = None,
    ) -> None:
        if option_string is not None:
            # The attribute itself cannot tell a default from a value that was given.
            first_values = vars(namespace).setdefault("_first_values", {})
            if first_values.setdefault(self.dest, values) != values:
                problem = "takes one value, but is given different ones"
                if self._remedy is not None:
                    raise argparse.ArgumentError(self, f"it {problem}; {self._remedy}")
                print_notice(f"{option_string} {problem}; the last is used.")
        setattr(namespace, self.dest, values)


class CommandParser(argparse.ArgumentParser):
    """The argument parser of one command. Its help shows the examples after the options."""

    def __init__(self, program_name: str, help_text: str) -> None:
        description, heading, examples = help_text.partition("examples:")
        super().__init__(
            prog=program_name,
            description=description,
            epilog=heading + examples,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # a later option could make an abbreviation ambiguous
        )
        self.register("action", None, StoreLastValue)

    def print_usage(self, file: SupportsWrite[str] | None = None) -> None:
        """Point to --help. After a mistake, one line helps more than a screen of options."""
        print(f"See '{self.prog} --help'.", file=file or sys.stdout)


def argument_type(parse: Callable[[str], Value]) -> Callable[[str], Value]:
    """Wrap a parsing function, so that argparse reports its BadValue under the option's name."""

    def convert(text: str) -> Value:
        try:
            return parse(text)
        except BadValue as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


def non_negative_number(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan  # which fails the comparison below
    if not 0 <= value < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number, 0 or more")
    return value


def non_negative_integer(text: str) -> int:
    if not text.isdecimal() or len(text) > _MAX_INTEGER_DIGITS:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number, 0 or more")
    return int(text)


def positive_integer(text: str) -> int:
    if not text.isdecimal() or len(text) > _MAX_INTEGER_DIGITS or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number, 1 or more")
    return int(text)


def flag_for(name: str) -> str:
    """Return the flag that argparse stores under `name`, such as --day-first for day_first."""
    return "--" + name.replace("_", "-")


def add_file(parser: CommandParser) -> None:
    parser.add_argument("file", metavar="FILE", help=_FILE_HELP)


def add_files(parser: CommandParser) -> None:
    parser.add_argument("files", nargs="+", metavar="FILE", help=_FILE_HELP)


def add_encoding(parser: CommandParser) -> None:
    parser.add_argument("--encoding", help="of the input (default: UTF-8, UTF-16 or Windows-1252)")


def add_rule(parser: CommandParser, has_default: bool = True) -> None:
    from ils_tui.dispatch.rules import BUILT_IN, DEFAULT_RULE

    parser.add_argument(
        "--rule",
        default=DEFAULT_RULE if has_default else None,
        metavar="R",
        remedy="give it once, or compare two rules with 'ils-tui diff FILE --rule A --rule B'",
        help=f"{', '.join(BUILT_IN)} or a plug-in's (default: {DEFAULT_RULE})",
    )


def add_plugin(parser: CommandParser) -> None:
    parser.add_argument(
        "--plugin",
        action="append",
        default=[],
        metavar="FILE.py",
        help="a Python file with rules and bounds of your own; may be repeated",
    )


def add_objective(
    parser: CommandParser,
    purpose: str = "what the best schedule has least of, or a list of these in order",
    default: str = "the file's; else tardiness if a job is due, else makespan",
) -> None:
    from ils_tui.model.measures import MEASURE_KEYS
    from ils_tui.model.objectives import objective_name

    parser.add_argument(
        "--objective",
        type=argument_type(objective_name),
        metavar="MEASURE[,...]",
        help=f"{purpose}: {', '.join(MEASURE_KEYS)} (default: {default})",
    )


def add_output(parser: CommandParser) -> None:
    parser.add_argument("-o", "--output", metavar="OUT", help="write here, not to standard output")


def add_report_output(parser: CommandParser, formats: Sequence[str]) -> None:
    """Add --output, --format and --ascii, for a command that can report in several formats."""
    add_output(parser)
    parser.add_argument("--format", choices=formats, help="default: by OUT's ending, or text")
    add_ascii(parser)


def add_ascii(parser: CommandParser) -> None:
    parser.add_argument("--ascii", action="store_true", help="keep text output to plain ASCII")


def add_time_limit(parser: CommandParser) -> None:
    parser.add_argument(
        "--time-limit", type=non_negative_number, metavar="S", help="in seconds (default: 10)"
    )


def add_seed(parser: CommandParser) -> None:
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")


def add_iterations(parser: CommandParser) -> None:
    parser.add_argument(
        "--iterations",
        type=positive_integer,
        metavar="N",
        help="stop after this many, not by the clock; the same seed then repeats exactly",
    )


def add_workers(parser: CommandParser) -> None:
    parser.add_argument(
        "--workers", type=positive_integer, metavar="N", help="cores to use (default: all)"
    )
