"""The options that describe random instances, for `generate`, `hunt` and `study`."""

from __future__ import annotations

from argparse import SUPPRESS, ArgumentTypeError, Namespace
from dataclasses import fields
from typing import Any

from ils_tui.cli import options
from ils_tui.experiments.generator.shape import SETUP_FORMS, NumberRange, Shape, parse_share
from ils_tui.util.numbers import format_for_file

_SPANS = {
    "jobs": "number of jobs",
    "groups": "number of groups, each with its own processor",
    "general": "number of general-purpose processors",
    "times": "job times",
    "speeds": "speeds of the special-purpose processors",
    "general_speeds": "speeds of the general-purpose processors",
    "alpha": "no setup exceeds alpha times its job's time",
}
_SHARES = {
    "ungrouped": "jobs that are in no group; with --groups 0, all are",
    "only": "jobs that only some of their processors may run",
    "times_by_processor": "jobs with a time for each processor",
    "setups_by_processor": "processors with setups of their own",
    "last": "processors that are already set up for a family",
}
_TIMES = {
    "due": ("SHARE", "jobs with a due date (default: 0, or 1 with any of the next three)"),
    "tightness": (
        "SHARE",
        f"how early the due dates are (default: {format_for_file(Shape.tightness)})",
    ),
    "spread": ("SHARE", f"how far apart they are (default: {format_for_file(Shape.spread)})"),
    "weights": ("RANGE", "weights of the jobs that are due (default: 1)"),
    "releases": ("SHARE", "jobs with a release date"),
    "shifts": ("RANGE", "each processor's 8-hour shifts a weekday, 1 to 3 (default: always open)"),
    "downtime": ("SHARE", "processors that are down for a while"),
}


def add_shape(parser: options.Parser, defaults: Shape) -> None:
    group = parser.add_argument_group("the instance (a RANGE is LOW:HIGH, or one fixed value)")
    for name, meaning in _SPANS.items():
        group.add_argument(
            f"--{name.replace('_', '-')}",
            type=options.checked(NumberRange.parse),
            metavar="RANGE",
            help=f"{meaning} (default: {getattr(defaults, name)})",
        )
    what = f"the form of the setups (default: {defaults.setup})"
    group.add_argument("--setup", choices=[*SETUP_FORMS, "any"], help=what)
    what = f"how many, for that form (default: {defaults.families})"
    group.add_argument("--families", type=options.count, metavar="N", help=what)


def add_shares(parser: options.Parser) -> None:
    group = parser.add_argument_group("beyond the paper (a SHARE is from 0 to 1; default: 0)")
    for name, meaning in _SHARES.items():
        flag = f"--{name.replace('_', '-')}"
        group.add_argument(flag, type=options.checked(parse_share), metavar="SHARE", help=meaning)


def add_times(parser: options.Parser) -> None:
    group = parser.add_argument_group("against the clock")
    for name, (kind, meaning) in _TIMES.items():
        parse = NumberRange.parse if kind == "RANGE" else parse_share
        group.add_argument(f"--{name}", type=options.checked(parse), metavar=kind, help=meaning)


def refuse_later_flags(parser: options.Parser, reason: str) -> None:
    """Gives `reason` for the flags that go beyond the paper, in place of "unrecognized"."""

    def refuse(text: str) -> None:
        raise ArgumentTypeError(reason)

    for name in (*_SHARES, *_TIMES):
        parser.add_argument(f"--{name.replace('_', '-')}", type=refuse, help=SUPPRESS)


def read_shape(arguments: Namespace, defaults: Shape) -> Shape:
    return defaults.changed(**given_parts(arguments))


def given_parts(arguments: Namespace) -> dict[str, Any]:
    given = {field.name: getattr(arguments, field.name, None) for field in fields(Shape)}
    return {name: value for name, value in given.items() if value is not None}
