"""The commands, and the options that several of them share."""

from __future__ import annotations

import argparse
import math
import sys
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, NamedTuple, TypeVar

from ils_tui.util.errors import BadValue

if TYPE_CHECKING:
    from _typeshed import SupportsWrite

Value = TypeVar("Value")


class Command(NamedTuple):
    module: str
    summary: str


COMMANDS = {
    "run": Command("run", "print a rule's schedule, or every step with its reason"),
    "check": Command("check", "check the bounds on one file or many"),
    "solve": Command("solve", "find the best schedule, and a proved lower bound"),
    "import": Command("import_jobs", "turn a workbook or a CSV table of jobs into an instance"),
    "advance": Command("advance", "take the plan as done until a moment, and go on from there"),
    "generate": Command("generate", "write a seeded random instance"),
    "hunt": Command("hunt", "search for a small instance that strains or breaks a bound"),
    "study": Command("study", "hold rules against T* on many random instances"),
    "schema": Command("schema", "print the JSON Schema of instance files"),
}


class Parser(argparse.ArgumentParser):
    """The module's docstring is the help: what comes after "examples:" goes last."""

    def __init__(self, prog: str, text: str) -> None:
        description, heading, examples = text.partition("examples:")
        super().__init__(
            prog=prog,
            description=description,
            epilog=heading + examples,
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # a later option could make an abbreviation ambiguous
        )

    def print_usage(self, file: SupportsWrite[str] | None = None) -> None:
        """After a mistake, one line helps more than a screen of options."""
        print(f"See '{self.prog} --help'.", file=file or sys.stdout)


def checked(parse: Callable[[str], Value]) -> Callable[[str], Value]:
    """Lets argparse report a BadValue under the option's name."""

    def convert(text: str) -> Value:
        try:
            return parse(text)
        except BadValue as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return convert


def non_negative(text: str) -> float:
    try:
        value = float(text)
    except ValueError:
        value = math.nan
    if not 0 <= value < math.inf:
        raise argparse.ArgumentTypeError(f"{text!r} is not a number, 0 or more")
    return value


def count(text: str) -> int:
    if not text.isdecimal() or len(text) > 18 or int(text) < 1:
        raise argparse.ArgumentTypeError(f"{text!r} is not a whole number, 1 or more")
    return int(text)


def add_file(parser: Parser, many: bool = False) -> None:
    what = "an instance file, a bundled instance's name, or - for standard input"
    parser.add_argument(
        "files" if many else "file", nargs="+" if many else None, metavar="FILE", help=what
    )
    add_encoding(parser)


def add_encoding(parser: Parser) -> None:
    parser.add_argument("--encoding", help="of the input (default: UTF-8, UTF-16 or Windows-1252)")


def add_rule(parser: Parser, default: str | None = "ils") -> None:
    from ils_tui.dispatch.rules import BUILT_IN

    what = f"{', '.join(BUILT_IN)} or a plug-in's (default: ils)"
    parser.add_argument("--rule", default=default, metavar="R", help=what)


def add_plugin(parser: Parser) -> None:
    what = "a Python file with rules and bounds of your own; may be repeated"
    parser.add_argument("--plugin", action="append", default=[], metavar="FILE.py", help=what)


def add_objective(parser: Parser) -> None:
    from ils_tui.model.objectives import OBJECTIVES, parse_objective

    parser.add_argument(
        "--objective",
        type=checked(parse_objective),
        metavar=f"{{{','.join(OBJECTIVES)}}}",
        help="what the best schedule has least of (default: the file's; else tardiness if a "
        "job is due, else makespan)",
    )


def add_output(parser: Parser, formats: Sequence[str] = ()) -> None:
    parser.add_argument("-o", "--output", metavar="OUT", help="write here, not to standard output")
    if formats:
        parser.add_argument("--format", choices=formats, help="default: by OUT's ending, or text")
        parser.add_argument("--ascii", action="store_true", help="keep text output to plain ASCII")


def add_search(parser: Parser, with_iterations: bool = False) -> None:
    parser.add_argument(
        "--time-limit", type=non_negative, metavar="S", help="in seconds (default: 10)"
    )
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    if with_iterations:
        what = "stop after this many, not by the clock; the same seed then repeats exactly"
        parser.add_argument("--iterations", type=count, metavar="N", help=what)


def add_workers(parser: Parser) -> None:
    parser.add_argument("--workers", type=count, metavar="N", help="cores to use (default: all)")
