"""The command `whatif`, which tries new jobs, downtime and overtime on a copy of the plan."""

from __future__ import annotations

import json
from argparse import Namespace
from collections.abc import Sequence
from typing import TYPE_CHECKING

from ils_tui.cli import file_checks, instance_files, options, output
from ils_tui.cli.console import (
    EXIT_OK,
    CommandFailure,
    print_notice,
    print_notices,
    show_elapsed_time,
)
from ils_tui.cli.search import add_limit_options, mention_unused_workers
from ils_tui.cli.stop_signals import StopSignals
from ils_tui.cli.what_if_changes import PLANT, Changes, errors_of
from ils_tui.editing.history import Edit
from ils_tui.editing.plans import is_saved_plan, plan_edit
from ils_tui.experiments.what_if import WhatIf, what_if
from ils_tui.model.instance import Instance
from ils_tui.model.plan_limits import plan_limits
from ils_tui.util.errors import BadValue

if TYPE_CHECKING:
    from ils_tui.io.document import Document

HELP = f"""\
Try changes on a copy of the file, replan it, and show before and after. Each new job gets a
promise: the earliest end found that makes no job late, and no late job later. FILE changes only
with --save. WHO is a processor, a crew, or '{PLANT}'. A moment may be a weekday, as in 'Sat 06:00'.

examples:
  ils-tui whatif shop.yaml --add '{{name: R, product: Cap red, quantity: 4800, due: Fri}}'
  ils-tui whatif shop.yaml --down P2 'Wed 08:00' 'Wed 20:00' --max-moves 2
  ils-tui whatif shop.yaml --overtime plant 'Sat 06:00' 'Sat 18:00' --save
"""

_FORMATS = ("text", "json")
_SPAN_FLAGS = {"down": "a time in which WHO stands still", "overtime": "a time in which WHO works"}


def configure(parser: options.CommandParser) -> None:
    options.add_file(parser)
    parser.add_argument(
        "--add",
        action="append",
        default=[],
        metavar="JOB",
        help="a new job, written as in a file; may be repeated",
    )
    for key, purpose in _SPAN_FLAGS.items():
        parser.add_argument(
            f"--{key}",
            action="append",
            default=[],
            nargs=3,
            metavar=("WHO", "FROM", "TO"),
            help=f"{purpose}; may be repeated",
        )
    add_limit_options(parser)
    parser.add_argument(
        "--save",
        action="store_true",
        help="write the changes and the new plan into FILE, after a backup",
    )
    options.add_objective(parser)
    options.add_time_limit(parser)
    options.add_seed(parser)
    options.add_iterations(parser)
    options.add_workers(parser)
    options.add_encoding(parser)
    options.add_report_output(parser, _FORMATS)


def execute(arguments: Namespace) -> int:
    report_format = file_checks.check_report_output(arguments, _FORMATS, [arguments.file])
    mention_unused_workers(arguments)

    with StopSignals() as signals:
        try:
            instance, document = instance_files.open_for_search(arguments)
            changes = Changes(instance)
            result = _try_changes(changes, instance, arguments)
        except KeyboardInterrupt:
            print_notice(f"Interrupted; nothing was written, and {arguments.file} is unchanged.")
            return signals.exit_status
        try:
            if document is not None:
                with signals.shielded():
                    _save(document, changes.edits, result)
        finally:
            _write_report(result, changes.sentences, report_format, arguments)
    return signals.exit_status if signals.received else EXIT_OK


def _try_changes(changes: Changes, instance: Instance, arguments: Namespace) -> WhatIf:
    with errors_of("--max-moves"):
        limits = plan_limits(instance, arguments.max_moves)
    with errors_of("--freeze"):
        limits = plan_limits(instance, limits.max_moves, arguments.freeze)
    for key in _SPAN_FLAGS:
        for who, begins, ends in getattr(arguments, key):
            changes.add_span(key, who, begins, ends)
    changed = changes.instance
    additions = []
    for text in arguments.add:
        changes.add_job(text)
        additions.append(changes.instance)

    with show_elapsed_time("Replanning"):
        result = what_if(
            instance,
            changed,
            additions,
            limits,
            arguments.time_limit,
            seed=arguments.seed,
            iterations=arguments.iterations,
            workers=arguments.workers,
            objective=arguments.objective,
        )
    print_notices(result.notices)
    return result


def _save(document: Document, edits: Sequence[Edit], result: WhatIf) -> None:
    from ils_tui.io.rewrite import apply_and_render

    if not edits and is_saved_plan(result.after, document.instance):
        print_notice(f"No better plan was found, so {document.path} is unchanged.")
        return
    try:
        with show_elapsed_time("Saving"):
            rendered = apply_and_render(document, ["apply_all", [*edits, plan_edit(result.after)]])
    except BadValue as error:
        raise CommandFailure(f"the changes are not saved: {error}") from None
    instance_files.rewrite_file(document, rendered, "Saved the changes and the plan in")


def _write_report(
    result: WhatIf, sentences: Sequence[str], report_format: str, arguments: Namespace
) -> None:
    if report_format == "json":
        from ils_tui.report.what_if_records import what_if_record

        lines = [json.dumps(what_if_record(result))]
    else:
        from ils_tui.report.what_if_text import what_if_text

        lines = [*sentences, *what_if_text(result)]
    output.write_report(lines, report_format, arguments)
