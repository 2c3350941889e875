"""The command `import`, which turns a table of jobs or a benchmark file into an instance file."""

from __future__ import annotations

import os
import shlex
from argparse import Namespace
from contextlib import suppress
from functools import partial

from ils_tui.cli import file_checks, import_flags, options, output
from ils_tui.cli.console import EXIT_OK, print_notice, show_elapsed_time
from ils_tui.cli.import_prompt import has_terminal, import_with_prompt
from ils_tui.io.bundled import resolve_file
from ils_tui.io.source import STDIN, Source, read_bytes
from ils_tui.io.tables.assembly.yaml_text import imported_text
from ils_tui.io.tables.memory.record import import_and_remember
from ils_tui.io.tables.questions import ImportFlag
from ils_tui.io.tables.settings import (
    OPTIONS,
    OPTIONS_BY_KEY,
    ImportOption,
    Settings,
    parse_settings,
)
from ils_tui.io.tables.sources.books import read_book
from ils_tui.io.vallada_ruiz import is_vallada_ruiz, translate
from ils_tui.io.yaml.reader import read_instance
from ils_tui.io.yaml.writer.render import instance_text
from ils_tui.report.import_summary import import_summary
from ils_tui.report.words import size_text
from ils_tui.util.cancellation import no_cycle_collection
from ils_tui.util.errors import BadValue, InputError

HELP = """\
Turn a workbook (.xlsx, .xls, .ods) or a CSV table with one row a job into an instance file.
Sheets and columns with usual headings are found by themselves; only a time is needed, or a
quantity and rates. Other sheets or files may give processors, products, rates, changeovers and
holidays. Whatever is left out or assumed is named in a notice. A benchmark file of
Vallada and Ruiz is recognised by its content.

With --into, the table's jobs replace those of an instance file, which keeps its processors,
calendars, changeovers, comments and what is left of its plan. Jobs are matched by name. The old
text stays in a .bak file. The instance remembers how its table was read, so the next one needs
no flag. A flag wins over that, and is remembered in its place.

Where a table can be read in several ways, you are asked. Without a terminal, the command exits
with status 2 and lists the flags for each reading.

examples:
  ils-tui import paint-week.xlsx --start 2027-01-11 -o plant.yaml   (a bundled example)
  ils-tui import orders.csv --processors 3 --column time=Laufzeit -o plant.yaml
  ils-tui import orders.csv --processors lines.csv --changeovers setups.csv --unit h
  ils-tui import orders.csv --products items.csv --changeovers changes.csv --unit h
  ils-tui import orders.csv --speed cotton=1.6 --general 2
  ils-tui import next-week.xlsx --into plant.yaml
  ils-tui import I_50_10_S_1-124_1.txt -o plant.yaml
"""

_IMPORT_KEYS = (b"\nimport:", b'"import":')
"""The key as YAML and JSON save it. Looking for it is quicker than reading the instance."""


def configure(parser: options.CommandParser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="the workbook, table or benchmark; - for standard input")
    options.add_output(parser)
    add(
        "--into",
        metavar="INSTANCE",
        help="replace the jobs of this instance file; with -o, write the result there instead",
    )
    add_import_options(parser)


def add_import_options(parser: options.CommandParser) -> None:
    """Add the flags that say how to read a table."""
    for option in OPTIONS:
        _add_option(parser, option)


def _add_option(parser: options.CommandParser, option: ImportOption) -> None:
    """Add the option's flags. Their values stay text, and go under the option's key."""

    def checked(text: str) -> str:
        option.value(option.with_flag(None, ImportFlag(option.flag, text)))
        return text

    if option.switches:
        group = parser.add_mutually_exclusive_group()
        for name, setting, help_text in option.switches:
            group.add_argument(
                name, dest=option.key, action="store_const", const=setting, help=help_text
            )
        return
    repeats = option.shape.repeats
    parser.add_argument(
        option.flag,
        dest=option.key,
        action="append" if repeats else "store",
        type=str if repeats else options.argument_type(checked),
        metavar=option.metavar,
        help=option.help,
    )


def execute(arguments: Namespace) -> int:
    file = resolve_file(arguments.file)
    inputs = [file, *import_flags.side_files(arguments)]
    settings = import_flags.read_settings(arguments)
    import_flags.mention_overridden_values(arguments)
    may_ask = has_terminal() and STDIN not in (*inputs, arguments.into)
    if arguments.into is None:
        file_checks.check_instance_output(arguments.output, inputs)
        with no_cycle_collection():  # the jobs are gone again before the collector could scan them
            _import_as_new_instance(file, settings, may_ask, arguments)
    else:
        from ils_tui.cli.import_into import import_into  # only --into needs the code for editing

        file_checks.check_instance_output(arguments.output, [*inputs, resolve_file(arguments.into)])
        import_into(file, settings, may_ask, arguments)
    return EXIT_OK


def _import_as_new_instance(
    file: str, settings: Settings, may_ask: bool, arguments: Namespace
) -> None:
    as_json = file_checks.asks_for_json(arguments.output)
    given = parse_settings(settings)
    with show_elapsed_time("Importing"):
        book = read_book(file, given.encoding)

    if isinstance(book, Source) and is_vallada_ruiz(book.text):
        _refuse_table_options(book, settings)
        with show_elapsed_time("Importing"):
            text = translate(book, given.name, given.unit)
            instance, notices = read_instance(Source(text, book.name))
            if as_json:
                text = instance_text(instance, as_json=True)
    else:
        _note_unused_memory(arguments.output)
        import_flags.mention_flags_for_text(book, arguments)
        outcome = import_with_prompt(partial(import_and_remember, book), settings, may_ask)
        instance, notices = outcome.result()
        with show_elapsed_time("Writing"):
            text = imported_text(instance, as_json)
            notices = [*import_summary(outcome), *notices]

    for notice in notices:
        # A bundled file goes by its short name.
        print_notice(notice.replace(file, arguments.file, 1))
    output.write_text(text, arguments.output)
    if output.is_file(arguments.output):
        print_notice(f"Wrote {arguments.output}: {size_text(instance)}.")


def _note_unused_memory(output_file: str | None) -> None:
    """Say so if the file that is about to be replaced remembers how its table was read."""
    if output_file is None or not os.path.isfile(output_file):
        return
    with suppress(BadValue, OSError):
        data = read_bytes(output_file)
        if any(key in data for key in _IMPORT_KEYS):
            text = f"{output_file} remembers how its table was read, but -o starts afresh"
            print_notice(f"{text}; to use that, pass --into {shlex.quote(output_file)} instead.")


def _refuse_table_options(benchmark: Source, settings: Settings) -> None:
    for key, setting in settings.items():
        option = OPTIONS_BY_KEY[key]
        if not option.suits_benchmarks:
            flag, *_ = option.flags(setting)
            problem = f"{flag.name} is for a table of jobs, but this is a Vallada-Ruiz file"
            raise InputError(problem, "leave it out", benchmark.name)
