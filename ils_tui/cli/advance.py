"""Take the file's plan as done until a moment, which becomes the new start. Finished jobs go, and
each processor keeps what it is set up for and how long it is still busy. It shows this first, and
changes FILE only if you agree; the old text stays in FILE.bak.

examples:
  ils-tui advance plant.yaml 2027-01-11 06:00
  ils-tui advance plant.yaml Thu 14:00 --yes
  ils-tui advance plant.yaml 40 -o next.yaml      (40 units from time 0)
"""

from __future__ import annotations

import sys
from argparse import Namespace
from pathlib import Path

from ils_tui.cli import common, options, output
from ils_tui.cli.console import as_ascii, busy, locale_is_utf8, say
from ils_tui.dispatch.rules import run
from ils_tui.editing.roll_forward import parse_advance_moment
from ils_tui.io.bundled import resolve_file
from ils_tui.io.rewrite import apply_and_render
from ils_tui.model.saved_plan import PLAN
from ils_tui.report.plan_change_text import advance_text
from ils_tui.util.errors import BadValue


def configure(parser: options.Parser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="an instance file with a plan")
    add("moment", nargs="+", metavar="MOMENT", help="a date and time, or units from time 0")
    add("-y", "--yes", action="store_true", help="change FILE without asking")
    add("-o", "--output", metavar="OUT", help="write here, and leave FILE as it is")
    options.add_encoding(parser)


def execute(arguments: Namespace) -> int:
    file, moment, out = arguments.file, " ".join(arguments.moment), arguments.output
    output.instance_is_json(out, [resolve_file(file)])
    document = common.open_document(file, arguments.encoding, in_place=out is None)
    if document.instance.plan is None:
        raise BadValue(f"{file} has no plan", f"first make one: ils-tui solve {file} --save")
    now = parse_advance_moment(moment, document.instance)
    with busy("Advancing"):
        lines = list(advance_text(run(document.instance, PLAN), now))
        rendered = apply_and_render(document, ["advance", moment], out and Path(out))
    if out is None or output.is_file(out):
        output.write_lines(lines if locale_is_utf8() else map(as_ascii, lines), None)
    else:  # standard output is to have the instance
        for line in lines:
            say(line)
    if out is not None:
        output.write_bytes(rendered.data, out)
    elif arguments.yes or _agrees(file):
        common.rewrite_file(document, rendered, "Advanced", keeps_backup=True)
    else:
        say(f"{file} is unchanged. To change it, answer y or pass --yes.")
    return 0


def _agrees(file: str) -> bool:
    if not (sys.stdin and sys.stdin.isatty()):
        return False
    print(f"Change {file}? [y/N] ", end="", file=sys.stderr, flush=True)
    return sys.stdin.readline().strip().casefold() in ("y", "yes")
