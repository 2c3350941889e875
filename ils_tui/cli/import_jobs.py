"""Turn a workbook (.xlsx, .xls, .ods) or a CSV table with one row a job into an instance file.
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

from __future__ import annotations

from argparse import Namespace

from ils_tui.cli import options, output
from ils_tui.cli.console import busy, say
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
from ils_tui.model.instance import parse_label
from ils_tui.report.words import size_text
from ils_tui.util.errors import InputError

_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", ",": ",", ";": ";", "|": "|"}
_TABLE_FLAGS = (
    *("column", "speed", "general", "changeovers", "delimiter", "decimal", "sheet", "processors"),
    *("processor_column", "column_unit", "start", "day_first", "month_first", "skip_hidden"),
)


def configure(parser: options.Parser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE", help="the workbook, table or benchmark; - for standard input")
    options.add_output(parser)
    what = "replace the jobs of this instance file; with -o, write the result there instead"
    add("--into", metavar="INSTANCE", help=what)
    add("--sheet", metavar="NAME", help="the sheet of jobs (default: found by its headings)")
    what = "a count, names as 'A,B=1.5', or a file or sheet with one row a processor"
    add("--processors", metavar="N|FILE", help=what)
    what = "a file or sheet of setups between families: a grid, or rows of from, to, time"
    add("--changeovers", metavar="FILE", help=what)
    what = "the date, with or without a time, at which the plan begins; dates and shifts need it"
    add("--start", type=options.checked(parse_date), metavar="DATE", help=what)
    add("--unit", type=options.checked(parse_label), help="the unit that all times are put in")
    what = f"a column by its heading or number; roles: {', '.join(column_keys(JOBS))}"
    add("--column", action="append", default=[], metavar="ROLE=HEADING", help=what)
    what = f"the same for the processors; roles: {', '.join(column_keys(PROCESSORS))}"
    add("--processor-column", action="append", default=[], metavar="ROLE=HEADING", help=what)
    what = f"a column's unit, such as min, h:mm, s/pc or pcs/h; roles: {', '.join(unit_keys())}"
    add("--column-unit", action="append", default=[], metavar="ROLE=UNIT", help=what)
    what = "the speed of a group's processor, or of a named one (default: 1)"
    add("--speed", action="append", default=[], metavar="GROUP=S", help=what)
    what = "more general-purpose processors: a count, or names as 'A,B=1.5' (default: 0)"
    add("--general", type=options.checked(parse_general), metavar="N", help=what)
    add("--name", type=options.checked(parse_label), help="the instance's name")
    order = parser.add_mutually_exclusive_group().add_argument
    order("--day-first", action="store_true", help="01/02/2027 is 1 February, if no date tells")
    order("--month-first", action="store_true", help="it is 2 January")
    add("--skip-hidden", action="store_true", help="leave out the rows that a sheet hides")
    add("--delimiter", choices=list(_DELIMITERS), metavar="D", help="comma, semicolon, tab or |")
    add("--decimal", choices=list(DECIMAL_MARKS), help="how to read 1,500 and 1.500")
    options.add_encoding(parser)


def execute(arguments: Namespace) -> int:
    file = resolve_file(arguments.file)
    inputs = [file, arguments.processors, arguments.changeovers]
    if arguments.into is not None:
        from ils_tui.cli.import_into import import_into

        output.instance_is_json(arguments.output, [*inputs, resolve_file(arguments.into)])
        return import_into(file, _table_options(arguments), arguments)
    as_json = output.instance_is_json(arguments.output, inputs)
    with busy("Importing"):
        book = read_book(file, arguments.encoding)
        if isinstance(book, Source) and is_vallada_ruiz(book.text):
            _refuse_table_flags(book, arguments)
            text = translate(book, arguments.name, arguments.unit)
            instance, notices = read_instance(Source(text, book.name))
            text = instance_text(instance, as_json=True) if as_json else text
        else:
            reading = import_tables(book, _table_options(arguments), arguments.encoding)
            instance, notices = reading.result()
            text = imported_text(instance, as_json)
    for notice in notices:
        say(notice.replace(file, arguments.file, 1))  # a bundled file goes by its short name
    output.write_lines([text.rstrip("\n")], arguments.output)
    if output.is_file(arguments.output):
        say(f"Wrote {arguments.output}: {size_text(instance)}.")
    return 0


def _refuse_table_flags(source: Source, arguments: Namespace) -> None:
    for name in _TABLE_FLAGS:
        if getattr(arguments, name) not in (None, [], False):
            flag = name.replace("_", "-")
            problem = f"--{flag} is for a table of jobs, but this is a Vallada-Ruiz file"
            raise InputError(problem, "leave it out", source.name)


def _table_options(arguments: Namespace) -> ImportOptions:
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
        day_first=arguments.day_first if arguments.day_first or arguments.month_first else None,
        skip_hidden=arguments.skip_hidden,
        delimiter=_DELIMITERS.get(arguments.delimiter),
        decimal_mark=DECIMAL_MARKS.get(arguments.decimal),
        name=arguments.name,
        unit=arguments.unit,
    )
