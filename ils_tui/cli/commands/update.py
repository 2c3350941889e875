"""The command `update`, which brings a file and its plan up to date with the day's order list."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

from ils_tui.cli import file_checks, import_flags, instance_files, options, output
from ils_tui.cli.commands.import_jobs import add_import_options
from ils_tui.cli.console import EXIT_OK, print_no_effect, print_notice, show_elapsed_time
from ils_tui.cli.import_into import merge_table, open_instance_file
from ils_tui.cli.import_prompt import has_terminal
from ils_tui.io.bundled import resolve_file
from ils_tui.io.rewrite import apply_and_render
from ils_tui.io.source import STDIN, TABLE_EXTENSIONS
from ils_tui.planning.update import ExpectedState, parse_list_moment
from ils_tui.report.update_text import update_text
from ils_tui.util.cancellation import no_cycle_collection
from ils_tui.util.errors import BadValue

HELP = """\
Take the day's order list into an instance file, and move its start to the moment of the list.
The list says which orders are open and how much is done; the plan fills in what it leaves out.
New orders join the end of the plan. The report says what is finished, runs, fell behind, changed,
is new and is late. FILE changes only if you agree, and the old text stays in a backup.

The table is read as the last one was, and takes the flags of 'import'.

examples:
  ils-tui update shop.yaml tuesday.xlsx --now 'Tue 10:00'
  ils-tui update shop.yaml orders.csv --now '2027-05-04 10:00' --yes
"""


def configure(parser: options.CommandParser) -> None:
    add = parser.add_argument
    add("into", metavar="FILE", help="the instance file")
    add("file", metavar="TABLE", help="the order list: a workbook or a CSV file")
    add("--now", required=True, nargs="+", metavar="MOMENT", help="when the list was made")
    add("-y", "--yes", action="store_true", help="change FILE without asking")
    add("-o", "--output", metavar="OUT", help="write here, and leave FILE as it is")
    add_import_options(parser)


def execute(arguments: Namespace) -> int:
    with no_cycle_collection():  # it would scan the jobs many times over, and find nothing
        _update(arguments)
    return EXIT_OK


def _update(arguments: Namespace) -> None:
    file = arguments.into
    table = resolve_file(arguments.file)
    if Path(file).suffix.lower() in TABLE_EXTENSIONS:
        raise BadValue(f"{file} is a table", "write 'ils-tui update plant.yaml TABLE --now MOMENT'")
    in_place = arguments.output is None
    if arguments.yes and not in_place:
        print_no_effect("--yes", f"-o leaves {file} as it is")
    inputs = [table, *import_flags.side_files(arguments), resolve_file(file)]
    file_checks.check_instance_output(arguments.output, inputs)
    settings = import_flags.read_settings(arguments)
    import_flags.mention_overridden_values(arguments)

    document = open_instance_file(file, arguments.encoding, in_place)
    old = document.instance
    moment = " ".join(arguments.now)
    now = parse_list_moment(moment, old)
    may_ask = has_terminal() and STDIN not in inputs
    merge = merge_table(document, table, settings, may_ask, arguments, ExpectedState(old, now))
    with show_elapsed_time("Writing"):
        summary = list(update_text(merge))
        copy_path = None if in_place else Path(arguments.output)
        rendered = apply_and_render(document, merge.edit, copy_path)

    if in_place and document.instance == old:
        output.write_lines(summary, output.STDOUT)
    else:
        instance_files.offer_change(document, rendered, summary, "Updated", file, arguments)
    if now and old.start is None:
        print_notice(f"--now {moment} counts from time 0 and moves it; to repeat this, pass 0.")
