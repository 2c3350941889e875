"""The command `import`, which turns a table of jobs or a benchmark file into an instance file."""

from __future__ import annotations

from argparse import Namespace

from ils_tui.cli import file_checks, import_flags, options, output
from ils_tui.cli.console import EXIT_OK, print_notice, show_elapsed_time
from ils_tui.io.bundled import resolve_file
from ils_tui.io.source import Source
from ils_tui.io.tables.assembly.yaml_text import imported_text
from ils_tui.io.tables.importer import import_tables
from ils_tui.io.tables.options import (
    DECIMAL_MARKS,
    ImportOptions,
    column_keys,
    parse_columns,
    parse_general,
    parse_speeds,
    parse_units,
    unit_keys,
)
from ils_tui.io.tables.roles import JOBS, PROCESSORS
from ils_tui.io.tables.sources.books import read_book
from ils_tui.io.vallada_ruiz import is_vallada_ruiz, translate
from ils_tui.io.yaml.reader import read_instance
from ils_tui.io.yaml.writer.render import instance_text
from ils_tui.model.calendar.dates import parse_date
from ils_tui.model.names import parse_label
from ils_tui.report.words import size_text
from ils_tui.util.errors import InputError

HELP = """\
Turn a workbook (.xlsx, .xls, .ods) or a CSV table with one row a job into an instance file.
Sheets and columns with usual headings are found by themselves; only a time is needed, or a
quantity and rates. Whatever is left out or assumed is named in a notice. A benchmark file of
Vallada and Ruiz is recognised by its content.

With --into, the table's jobs replace those of an instance file, which keeps its processors,
calendars, changeovers, comments and what is left of its plan. Jobs are matched by name. The old
text stays in a .bak file.

examples:
  ils-tui import paint-week.xlsx --start 2027-01-11 -o plant.yaml   (a bundled example)
  ils-tui import orders.csv --processors 3 --column time=Laufzeit -o plant.yaml
  ils-tui import orders.csv --processors lines.csv --changeovers setups.csv --unit h
  ils-tui import orders.csv --speed cotton=1.6 --general 2
  ils-tui import next-week.xlsx --into plant.yaml
  ils-tui import I_50_10_S_1-124_1.txt -o plant.yaml
"""

_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", ",": ",", ";": ";", "|": "|"}

_TABLE_ONLY_OPTIONS = (
    "column",
    "speed",
    "general",
    "changeovers",
    "delimiter",
    "decimal",
    "sheet",
    "processors",
    "processor_column",
    "column_unit",
    "start",
    "day_first",
    "month_first",
    "skip_hidden",
)
"""The options that mean nothing for a benchmark file."""


def configure(parser: options.CommandParser) -> None:
    _add_file_options(parser)
    _add_content_options(parser)
    _add_reading_options(parser)


def _add_file_options(parser: options.CommandParser) -> None:
    """Add the options that say which files and sheets are read and written."""
    add = parser.add_argument
    add("file", metavar="FILE", help="the workbook, table or benchmark; - for standard input")
    options.add_output(parser)
    add(
        "--into",
        metavar="INSTANCE",
        help="replace the jobs of this instance file; with -o, write the result there instead",
    )
    add("--sheet", metavar="NAME", help="the sheet of jobs (default: found by its headings)")
    add(
        "--processors",
        metavar="N|FILE",
        help="a count, names as 'A,B=1.5', or a file or sheet with one row a processor",
    )
    add(
        "--changeovers",
        metavar="FILE",
        help="a file or sheet of setups between families: a grid, or rows of from, to, time",
    )


def _add_content_options(parser: options.CommandParser) -> None:
    """Add the options that say what the columns mean, and give what the tables lack."""
    add = parser.add_argument
    add(
        "--start",
        type=options.argument_type(parse_date),
        metavar="DATE",
        help="the date, with or without a time, at which the plan begins; dates and shifts need it",
    )
    add(
        "--unit", type=options.argument_type(parse_label), help="the unit that all times are put in"
    )
    add(
        "--column",
        action="append",
        default=[],
        metavar="ROLE=HEADING",
        help=f"a column by its heading or number; roles: {', '.join(column_keys(JOBS))}",
    )
    add(
        "--processor-column",
        action="append",
        default=[],
        metavar="ROLE=HEADING",
        help=f"the same for the processors; roles: {', '.join(column_keys(PROCESSORS))}",
    )
    add(
        "--column-unit",
        action="append",
        default=[],
        metavar="ROLE=UNIT",
        help=f"a column's unit, such as min, h:mm, s/pc or pcs/h; roles: {', '.join(unit_keys())}",
    )
    add(
        "--speed",
        action="append",
        default=[],
        metavar="GROUP=S",
        help="the speed of a group's processor, or of a named one (default: 1)",
    )
    add(
        "--general",
        type=options.argument_type(parse_general),
        metavar="N",
        help="more general-purpose processors: a count, or names as 'A,B=1.5' (default: 0)",
    )
    add("--name", type=options.argument_type(parse_label), help="the instance's name")


def _add_reading_options(parser: options.CommandParser) -> None:
    """Add the options that say how rows and cells are read."""
    date_order = parser.add_mutually_exclusive_group()
    date_order.add_argument(
        "--day-first", action="store_true", help="01/02/2027 is 1 February, if no date tells"
    )
    date_order.add_argument("--month-first", action="store_true", help="it is 2 January")

    add = parser.add_argument
    add(
        "--skip-hidden",
        action="store_true",
        help="leave out hidden rows and columns, and struck-out rows",
    )
    add("--delimiter", choices=list(_DELIMITERS), metavar="D", help="comma, semicolon, tab or |")
    add("--decimal", choices=list(DECIMAL_MARKS), help="how to read 1,500 and 1.500")
    options.add_encoding(parser)


def execute(arguments: Namespace) -> int:
    file = resolve_file(arguments.file)
    inputs = [file, arguments.processors, arguments.changeovers]
    import_flags.mention_overridden_values(arguments)
    if arguments.into is None:
        file_checks.check_instance_output(arguments.output, inputs)
        _import_as_new_instance(file, arguments)
    else:
        from ils_tui.cli.import_into import import_into  # only --into needs the code for editing

        file_checks.check_instance_output(arguments.output, [*inputs, resolve_file(arguments.into)])
        import_into(file, _read_import_options(arguments), arguments)
    return EXIT_OK


def _import_as_new_instance(file: str, arguments: Namespace) -> None:
    as_json = file_checks.asks_for_json(arguments.output)
    with show_elapsed_time("Importing"):
        book = read_book(file, arguments.encoding)
        if isinstance(book, Source) and is_vallada_ruiz(book.text):
            _refuse_table_options(book, arguments)
            text = translate(book, arguments.name, arguments.unit)
            instance, notices = read_instance(Source(text, book.name))
            if as_json:
                text = instance_text(instance, as_json=True)
        else:
            reading = import_tables(book, _read_import_options(arguments), arguments.encoding)
            instance, notices = reading.result()
            text = imported_text(instance, as_json)

    import_flags.mention_flags_for_text(book, arguments)
    for notice in notices:
        # A bundled file goes by its short name.
        print_notice(notice.replace(file, arguments.file, 1))
    output.write_text(text, arguments.output)
    if output.is_file(arguments.output):
        print_notice(f"Wrote {arguments.output}: {size_text(instance)}.")


def _refuse_table_options(benchmark: Source, arguments: Namespace) -> None:
    for name in _TABLE_ONLY_OPTIONS:
        is_given = getattr(arguments, name) not in (None, [], False)
        if is_given:
            flag = options.flag_for(name)
            problem = f"{flag} is for a table of jobs, but this is a Vallada-Ruiz file"
            raise InputError(problem, "leave it out", benchmark.name)


def _read_import_options(arguments: Namespace) -> ImportOptions:
    is_date_order_given = arguments.day_first or arguments.month_first
    return ImportOptions(
        columns=parse_columns(arguments.column),
        processor_columns=parse_columns(arguments.processor_column, PROCESSORS),
        units=parse_units(arguments.column_unit),
        sheet=arguments.sheet,
        processors=arguments.processors,
        changeovers=arguments.changeovers,
        speeds=parse_speeds(arguments.speed),
        general=arguments.general or (),
        start=arguments.start,
        day_first=arguments.day_first if is_date_order_given else None,
        skip_hidden=arguments.skip_hidden,
        delimiter=_DELIMITERS.get(arguments.delimiter),
        decimal_mark=DECIMAL_MARKS.get(arguments.decimal),
        name=arguments.name,
        unit=arguments.unit,
    )
