"""The command `schema`, which prints the JSON Schema of instance files."""

from __future__ import annotations

import json
from argparse import Namespace

from ils_tui.cli import file_checks, options, output
from ils_tui.cli.console import EXIT_OK
from ils_tui.io.yaml.schema import instance_schema

HELP = """\
Print the JSON Schema of instance files, with which editors complete and check keys.

examples:
  ils-tui schema -o instance.schema.json
"""


def configure(parser: options.CommandParser) -> None:
    options.add_output(parser)


def execute(arguments: Namespace) -> int:
    file_checks.check_output(arguments.output)
    output.write_text(json.dumps(instance_schema(), indent=1), arguments.output)
    return EXIT_OK
