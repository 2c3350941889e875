"""Turn a CSV or TSV table with one row a job into an instance file.
Columns with usual headings (job, time, group, family, setup, machine, speed) are found
by themselves; only the time is needed. A benchmark file of Vallada and Ruiz is
recognised by its content.

examples:
  ils-tui import orders.csv -o plant.yaml
  ils-tui import orders.csv --column time=Laufzeit --column group=Faser
  ils-tui import orders.csv --speed cotton=1.6 --general 2 --changeovers setups.csv
  ils-tui import I_50_10_S_1-124_1.txt -o plant.yaml
"""

from __future__ import annotations

from argparse import Namespace

from ils_tui.cli import options, output
from ils_tui.cli.console import busy, say
from ils_tui.core.errors import InputError
from ils_tui.core.instance import parse_label
from ils_tui.files.csv_import import import_jobs
from ils_tui.files.import_options import (
    DECIMAL_MARKS,
    HEADINGS,
    ImportOptions,
    parse_columns,
    parse_general,
    parse_speeds,
)
from ils_tui.files.reader import read_instance
from ils_tui.files.source import Source, read_source
from ils_tui.files.vallada_ruiz import is_vallada_ruiz, translate
from ils_tui.files.writing.writer import instance_text
from ils_tui.report.words import size_of

_DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", ",": ",", ";": ";", "|": "|"}
_TABLE_FLAGS = ("column", "speed", "general", "changeovers", "delimiter", "decimal")


def configure(parser: options.Parser) -> None:
    add = parser.add_argument
    add("file", metavar="FILE.csv", help="the table or benchmark file, or - for standard input")
    options.add_output(parser)
    what = f"a column by its heading or number; roles: {', '.join(HEADINGS)}"
    add("--column", action="append", default=[], metavar="ROLE=HEADING", help=what)
    what = "the speed of a group's processor (default: 1)"
    add("--speed", action="append", default=[], metavar="GROUP=S", help=what)
    what = "general-purpose processors: a count, or names with speeds, as 'A,B=1.5' (default: 0)"
    add("--general", type=options.checked(parse_general), metavar="N", help=what)
    what = "setups between families: a grid (from down, to across), or rows of from, to, time"
    add("--changeovers", metavar="FILE.csv", help=what)
    add("--name", type=options.checked(parse_label), help="the instance's name")
    add("--unit", type=options.checked(parse_label), help="the unit of its times")
    add("--delimiter", choices=list(_DELIMITERS), metavar="D", help="comma, semicolon, tab or |")
    add("--decimal", choices=list(DECIMAL_MARKS), help="how to read 1,500 and 1.500")
    options.add_encoding(parser)


def execute(arguments: Namespace) -> int:
    as_json = output.instance_is_json(arguments.output, [arguments.file, arguments.changeovers])
    source = read_source(arguments.file, arguments.encoding)
    with busy("Importing"):
        if is_vallada_ruiz(source.text):
            _refuse_table_flags(source, arguments)
            text = translate(source, arguments.name, arguments.unit)
            instance, notices = read_instance(Source(text, source.name))
            text = instance_text(instance, as_json=True) if as_json else text
        else:
            instance, notices = import_jobs(source, _table_options(arguments))
            text = instance_text(instance, as_json=as_json)
    for notice in notices:
        say(notice)
    output.write_lines([text.rstrip("\n")], arguments.output)
    if output.is_file(arguments.output):
        say(f"Wrote {arguments.output}: {size_of(instance)}.")
    return 0


def _refuse_table_flags(source: Source, arguments: Namespace) -> None:
    for flag in _TABLE_FLAGS:
        if getattr(arguments, flag) not in (None, []):
            problem = f"--{flag} is for a table of jobs, but this is a Vallada-Ruiz file"
            raise InputError(problem, "leave it out", source.name)


def _table_options(arguments: Namespace) -> ImportOptions:
    changeovers = arguments.changeovers
    return ImportOptions(
        columns=parse_columns(arguments.column),
        speeds=parse_speeds(arguments.speed),
        general=arguments.general or (),
        changeovers=read_source(changeovers, arguments.encoding) if changeovers else None,
        delimiter=_DELIMITERS.get(arguments.delimiter),
        decimal_mark=DECIMAL_MARKS.get(arguments.decimal),
        name=arguments.name,
        unit=arguments.unit,
    )
