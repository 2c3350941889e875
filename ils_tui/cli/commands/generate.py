"""The command `generate`, which writes a seeded random instance."""

from __future__ import annotations

from argparse import Namespace

from ils_tui.cli import file_checks, options, output, shape_options
from ils_tui.cli.console import EXIT_OK, show_elapsed_time
from ils_tui.experiments.generator.file_text import generated_text
from ils_tui.experiments.generator.shape import Shape
from ils_tui.util.errors import BadValue

HELP = """\
Write a random instance. The same options and seed give the same file.

examples:
  ils-tui generate --jobs 60 --groups 4 --general 3 --seed 1 -o plant.yaml
  ils-tui generate --jobs 8:12 --setup matrix --alpha 1/2 --seed 7 | ils-tui check -
  ils-tui generate --groups 0 --general 5 --only 0.4 --times-by-processor 1 --last 1
  ils-tui generate --jobs 80 --times 2:12 --shifts 2 --tightness 0.3 --weights 1:3
"""


def configure(parser: options.CommandParser) -> None:
    shape_options.add_paper_options(parser, Shape())
    shape_options.add_plant_options(parser)
    options.add_seed(parser)
    options.add_output(parser)


def execute(arguments: Namespace) -> int:
    file_checks.check_instance_output(arguments.output)
    has_no_groups = arguments.groups is not None and arguments.groups.high == 0
    if arguments.speeds and has_no_groups:
        raise BadValue("--speeds is for groups, and there are none", "use --general-speeds")

    with show_elapsed_time("Generating"):
        shape = shape_options.read_shape(arguments, Shape())
        text = generated_text(shape, arguments.seed, file_checks.asks_for_json(arguments.output))
    output.write_text(text, arguments.output)
    return EXIT_OK
