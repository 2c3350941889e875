"""Write a random instance. The same options and seed give the same file.

examples:
  ils-tui generate --jobs 60 --groups 4 --general 3 --seed 1 -o plant.yaml
  ils-tui generate --jobs 8:12 --setup matrix --alpha 1/2 --seed 7 | ils-tui check -
  ils-tui generate --groups 0 --general 5 --only 0.4 --times-by-processor 1 --last 1
  ils-tui generate --jobs 80 --times 2:12 --shifts 2 --tightness 0.3 --weights 1:3
"""

from __future__ import annotations

from argparse import Namespace

from ils_tui.cli import options, output, shape
from ils_tui.cli.console import busy
from ils_tui.experiments.generator.file_text import generated_text
from ils_tui.experiments.generator.shape import Shape
from ils_tui.util.errors import BadValue


def configure(parser: options.Parser) -> None:
    shape.add_shape(parser, Shape())
    shape.add_shares(parser)
    shape.add_times(parser)
    parser.add_argument("--seed", type=int, default=0, metavar="N", help="default: 0")
    options.add_output(parser)


def execute(arguments: Namespace) -> int:
    as_json = output.instance_is_json(arguments.output)
    if arguments.speeds and arguments.groups and not arguments.groups.high:
        raise BadValue("--speeds is for groups, and there are none", "use --general-speeds")
    with busy("Generating"):
        text = generated_text(shape.read_shape(arguments, Shape()), arguments.seed, as_json)
    output.write_lines([text.rstrip("\n")], arguments.output)
    return 0
