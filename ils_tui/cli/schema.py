"""Print the JSON Schema of instance files, with which editors complete and check keys.

examples:
  ils-tui schema -o instance.schema.json
"""

from __future__ import annotations

import json
from argparse import Namespace

from ils_tui.cli import options, output
from ils_tui.io.yaml.schema import instance_schema


def configure(parser: options.Parser) -> None:
    options.add_output(parser)


def execute(arguments: Namespace) -> int:
    output.check_place(arguments.output, ())
    output.write_lines([json.dumps(instance_schema(), indent=1)], arguments.output)
    return 0
