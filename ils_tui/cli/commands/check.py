"""The command `check`, which holds a rule's makespan against the bounds, on one file or many."""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Iterable, Iterator

from ils_tui.cli import file_checks, instance_files, options, output
from ils_tui.cli.console import (
    EXIT_BAD_INPUT,
    EXIT_INTERRUPTED,
    EXIT_OK,
    ProgressLine,
    print_no_effect,
    print_notice,
    print_notices,
)
from ils_tui.cli.parallel_check import check_files
from ils_tui.cli.search import solve_with_progress
from ils_tui.model.objectives import LEAST_MAKESPAN
from ils_tui.report.batch_check import batch_rows, batch_text, summary_text
from ils_tui.report.check_text import check_text
from ils_tui.report.csv_rows import csv_lines
from ils_tui.report.json_records import Record, check_record
from ils_tui.report.words import ascii_words
from ils_tui.theory.check import build_check
from ils_tui.theory.facts import gather_facts
from ils_tui.theory.theorems import bound_ids
from ils_tui.util.errors import BadValue

HELP = """\
Check a rule's makespan against the bounds. A violated bound is a result, not an error.
Several files give one row each and a summary; the time limit is for each file.

examples:
  ils-tui check example-3.2
  ils-tui check graham-worst-case --proof
  ils-tui check graham-worst-case --format json
  ils-tui check runs/*.yaml --time-limit 2 -o results.csv
"""

_FORMATS = ("text", "json", "csv")


def configure(parser: options.CommandParser) -> None:
    options.add_files(parser)
    options.add_encoding(parser)
    options.add_rule(parser)
    parser.add_argument(
        "--proof", action="store_true", help="work out each line of the paper's two proofs"
    )
    options.add_time_limit(parser)
    options.add_seed(parser)
    options.add_workers(parser)
    options.add_report_output(parser, _FORMATS)


def execute(arguments: Namespace) -> int:
    report_format = file_checks.check_report_output(arguments, _FORMATS, arguments.files)
    if arguments.proof:
        _check_proof_flag(report_format, len(arguments.files))
    if len(arguments.files) > 1:
        return _check_many_files(arguments, report_format)
    return _check_one_file(arguments, report_format)


def _check_proof_flag(report_format: str, file_count: int) -> None:
    """Refuse `--proof` where a file gets only one row, and say where it adds nothing."""
    if report_format == "json":
        print_no_effect("--proof", "JSON always has the lines, in proof_lines")
    elif report_format == "csv" or file_count > 1:
        raise BadValue(
            "--proof does not fit in a table with one row for each file",
            "check one file as text, or use --format json",
        )


def _check_one_file(arguments: Namespace, report_format: str) -> int:
    (file,) = arguments.files
    schedule = instance_files.load_and_run(file, arguments.encoding, arguments.rule)
    facts = gather_facts(schedule)
    optimum, interrupted = solve_with_progress(
        schedule.instance, arguments, LEAST_MAKESPAN.name, known=[schedule], least_setup=False
    )
    check = build_check(schedule, facts, optimum)

    lines: Iterable[str]
    if report_format == "text":
        spell_symbols = ascii_words if output.wants_ascii(arguments) else str
        lines = check_text(check, spell_symbols, with_proof=arguments.proof)
    else:
        record = {"file": file, **check_record(check, with_proof_lines=report_format == "json")}
        lines = _report_lines([record], report_format, arguments.rule)
    output.write_report(lines, report_format, arguments)
    return EXIT_INTERRUPTED if interrupted else EXIT_OK


def _check_many_files(arguments: Namespace, report_format: str) -> int:
    file_count = len(arguments.files)
    with_proof_lines = report_format == "json"
    records: list[Record] = []

    def collect_records() -> Iterator[Record]:
        """Yield each record as it arrives. Ctrl-C ends this, so those so far are still reported."""
        with ProgressLine() as progress_line:
            try:
                for record in check_files(arguments, progress_line, with_proof_lines):
                    records.append(record)
                    yield record
            except KeyboardInterrupt as interrupt:
                progress_line.clear()
                print_notices(interrupt.args)  # they say where a plug-in was, if one was running
                print_notice(f"Interrupted after {len(records)} of {file_count} files.")

    lines = _report_lines(collect_records(), report_format, arguments.rule)
    output.write_report(lines, report_format, arguments)
    if report_format != "text":  # the text already ends with the summary
        print_notices(summary_text(records, bound_ids(arguments.rule)))

    if len(records) < file_count:
        return EXIT_INTERRUPTED
    if any("error" in record for record in records):
        return EXIT_BAD_INPUT
    return EXIT_OK


def _report_lines(records: Iterable[Record], report_format: str, rule: str) -> Iterable[str]:
    """Return a report with a row for each record. JSON and CSV come as the records arrive."""
    if report_format == "json":
        return (json.dumps(record) for record in records)
    if report_format == "csv":
        return csv_lines(batch_rows(records, bound_ids(rule)))
    return batch_text(list(records), bound_ids(rule))
