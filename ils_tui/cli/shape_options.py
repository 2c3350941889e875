"""The options that describe random instances, for `generate`, `hunt` and `study`.

Each option is named after the field of `Shape` that it sets.
"""

from __future__ import annotations

from argparse import SUPPRESS, ArgumentTypeError, Namespace
from collections.abc import Callable, Collection
from dataclasses import fields
from typing import Any, NamedTuple

from ils_tui.cli.console import print_no_effect
from ils_tui.cli.options import CommandParser, argument_type, flag_for, positive_integer
from ils_tui.experiments.generator.shape import SETUP_FORMS, NumberRange, Shape, parse_share
from ils_tui.util.numbers import format_for_file

_PAPER_RANGES = {
    "jobs": "number of jobs",
    "groups": "number of groups, each with its own processor",
    "general": "number of general-purpose processors",
    "times": "job times",
    "speeds": "speeds of the special-purpose processors",
    "general_speeds": "speeds of the general-purpose processors",
    "alpha": "no setup exceeds alpha times its job's time",
}
"""The help of each option that takes a range, within the paper's model."""

_PLANT_SHARES = {
    "ungrouped": "jobs that are in no group; with --groups 0, all are",
    "only": "jobs that only some of their processors may run",
    "times_by_processor": "jobs with a time for each processor",
    "setups_by_processor": "processors with setups of their own",
    "last": "processors that are already set up for a family",
}
"""The help of each option that gives a share of the jobs or processors a feature of plants."""

_TIMING_OPTIONS = {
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
"""The kind of value and the help of each option about dates and calendars."""


class _Unused(NamedTuple):
    """When a field of a shape has no effect, and why."""

    applies: Callable[[Shape], bool]
    reason: str


_UNUSED_FIELDS = {
    "speeds": _Unused(lambda shape: not shape.groups.high, "there are no groups"),
    "general_speeds": _Unused(
        lambda shape: not shape.general.high, "there is no general-purpose processor"
    ),
    "alpha": _Unused(lambda shape: shape.setup == "none", "there are no setups"),
    "families": _Unused(
        lambda shape: shape.setup not in ("families", "any"), "the setups are not by family"
    ),
}


def add_paper_options(parser: CommandParser, defaults: Shape) -> None:
    """Add the options that stay within the paper's model. The defaults are only for the help."""
    group = parser.add_argument_group("the instance (a RANGE is LOW:HIGH, or one fixed value)")
    for name, help_text in _PAPER_RANGES.items():
        group.add_argument(
            flag_for(name),
            type=argument_type(NumberRange.parse),
            metavar="RANGE",
            help=f"{help_text} (default: {getattr(defaults, name)})",
        )
    group.add_argument(
        "--setup",
        choices=[*SETUP_FORMS, "any"],
        help=f"the form of the setups (default: {defaults.setup})",
    )
    group.add_argument(
        "--families",
        type=positive_integer,
        metavar="N",
        help=f"how many, for that form (default: {defaults.families})",
    )


def add_plant_options(parser: CommandParser) -> None:
    """Add the options that go beyond the paper's model."""
    shares = parser.add_argument_group("beyond the paper (a SHARE is from 0 to 1; default: 0)")
    for name, help_text in _PLANT_SHARES.items():
        shares.add_argument(
            flag_for(name), type=argument_type(parse_share), metavar="SHARE", help=help_text
        )

    timing = parser.add_argument_group("against the clock")
    for name, (kind, help_text) in _TIMING_OPTIONS.items():
        parse = NumberRange.parse if kind == "RANGE" else parse_share
        timing.add_argument(flag_for(name), type=argument_type(parse), metavar=kind, help=help_text)


def refuse_plant_options(parser: CommandParser, reason: str) -> None:
    """Make the options that go beyond the paper fail with `reason`, not as "unrecognized"."""

    def refuse(text: str) -> None:
        raise ArgumentTypeError(reason)

    for name in (*_PLANT_SHARES, *_TIMING_OPTIONS):
        parser.add_argument(flag_for(name), type=refuse, help=SUPPRESS)


def read_shape(arguments: Namespace, defaults: Shape) -> Shape:
    shape = defaults.changed(**given_shape_fields(arguments))
    mention_unused_fields([shape], defaults)
    return shape


def mention_unused_fields(shapes: Collection[Shape], defaults: Shape) -> None:
    """Give a notice for each flag that none of the shapes uses.

    A flag with its default value gets none, since a generated file's heading lists those too.
    """
    for name, unused in _UNUSED_FIELDS.items():
        is_changed = any(getattr(shape, name) != getattr(defaults, name) for shape in shapes)
        if is_changed and all(unused.applies(shape) for shape in shapes):
            print_no_effect(flag_for(name), unused.reason)


def given_shape_fields(arguments: Namespace) -> dict[str, Any]:
    """Return the fields of `Shape` that the command line gives, with their values."""
    values = {field.name: getattr(arguments, field.name, None) for field in fields(Shape)}
    return {name: value for name, value in values.items() if value is not None}
