"""The command `advance`, which moves a file's start forward along its plan."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

from ils_tui.cli import file_checks, instance_files, options
from ils_tui.cli.console import (
    EXIT_OK,
    print_no_effect,
    show_elapsed_time,
)
from ils_tui.dispatch.rules import run
from ils_tui.io.bundled import resolve_file
from ils_tui.io.rewrite import apply_and_render
from ils_tui.model.fields.moments_ahead import parse_advance_moment
from ils_tui.model.saved_plan import PLAN
from ils_tui.report.progress_text import advance_text
from ils_tui.util.errors import BadValue

HELP = """\
Take the file's plan as done until a moment, which becomes the new start. Finished jobs go, and
a job under way stays on its processor, with how much is done. It shows this first, and changes FILE
only if you agree; the old text stays in a backup. If you have today's order list, use 'update'.

examples:
  ils-tui advance plant.yaml 2027-01-11 06:00
  ils-tui advance plant.yaml Thu 14:00 --yes
  ils-tui advance plant.yaml 40 -o next.yaml      (40 units from time 0)
"""


def configure(parser: options.CommandParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="an instance file with a plan")
    add("moment", nargs="+", metavar="MOMENT", help="a date and time, or units from time 0")
    add("-y", "--yes", action="store_true", help="change FILE without asking")
    add("-o", "--output", metavar="OUT", help="write here, and leave FILE as it is")
    options.add_encoding(parser)


def execute(arguments: Namespace) -> int:
    file = arguments.file
    in_place = arguments.output is None
    if arguments.yes and not in_place:
        print_no_effect("--yes", f"-o leaves {file} as it is")
    file_checks.check_instance_output(arguments.output, [resolve_file(file)])
    document = instance_files.open_document(file, arguments.encoding, in_place)
    if document.instance.plan is None:
        raise BadValue(f"{file} has no plan", f"first make one: ils-tui solve {file} --save")

    moment_text = " ".join(arguments.moment)
    moment = parse_advance_moment(moment_text, document.instance)
    with show_elapsed_time("Advancing"):
        summary = list(advance_text(run(document.instance, PLAN), moment))
        copy_path = None if in_place else Path(arguments.output)
        rendered = apply_and_render(document, ["advance_to", moment_text], copy_path)

    instance_files.offer_change(document, rendered, summary, "Advanced", file, arguments)
    return EXIT_OK
