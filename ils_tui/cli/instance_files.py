"""The reading and rewriting of a command's instance file, with progress and notices."""

from __future__ import annotations

import sys
from argparse import Namespace
from collections.abc import Collection, Sequence
from typing import TYPE_CHECKING

from ils_tui.cli import output
from ils_tui.cli.console import (
    CommandFailure,
    ProgressLine,
    fit_to_locale,
    print_notice,
    print_notices,
    show_elapsed_time,
)
from ils_tui.cli.file_checks import mention_safe_copies
from ils_tui.dispatch.rules import run
from ils_tui.io.bundled import resolve_file
from ils_tui.io.source import read_source
from ils_tui.io.storage.safe_write import check_writable, explain_failure
from ils_tui.io.vallada_ruiz import read_any_format
from ils_tui.model.instance import Instance
from ils_tui.model.saved_plan import PLAN
from ils_tui.model.schedule import Schedule
from ils_tui.util.errors import BadValue

if TYPE_CHECKING:
    from ils_tui.io.document import Document
    from ils_tui.io.yaml.writer.render import RenderedFile


def load_instance(file: str, encoding: str | None) -> Instance:
    mention_safe_copies(file)
    with ProgressLine() as progress_line:
        source = read_source(resolve_file(file), encoding)
        instance, notices = read_any_format(
            source, lambda share: progress_line.show(f"Reading {share:.0%}")
        )
    print_notices(notices)
    return instance


def load_for_rules(file: str, encoding: str | None, rules: Collection[str]) -> Instance:
    """Load an instance, with a notice if it lacks what one of the rules needs."""
    instance = load_instance(file, encoding)
    if PLAN in rules and instance.plan is None:
        print_notice(
            f"{file} has no plan, so edd places every job; 'ils-tui solve --save' makes one."
        )
    return instance


def load_and_run(file: str, encoding: str | None, rule: str) -> Schedule:
    """Load an instance, and return the schedule that the rule gives it."""
    instance = load_for_rules(file, encoding, [rule])
    with show_elapsed_time("Scheduling"):
        return run(instance, rule)


def open_for_search(arguments: Namespace) -> tuple[Instance, Document | None]:
    """Return the command's instance, and with --save the document that the plan will go into."""
    if not arguments.save:
        return load_instance(arguments.file, arguments.encoding), None
    document = open_document(arguments.file, arguments.encoding)
    return document.instance, document


def open_document(file: str, encoding: str | None, in_place: bool = True) -> Document:
    """Open a file that the command will change in place, or else write a changed copy of."""
    from ils_tui.io.rewrite import open_to_rewrite

    mention_safe_copies(file)
    with show_elapsed_time("Reading"):
        document = open_to_rewrite(file, encoding, in_place)
    if in_place and document.path:
        try:
            check_writable(document.path)
        except OSError as error:
            raise CommandFailure(explain_failure(file, error)) from None
    print_notices(document.notices)
    return document


def rewrite_file(document: Document, rendered: RenderedFile, verb: str) -> None:
    """Write `rendered` over the file, after a backup. The notice of it starts with `verb`."""
    from ils_tui.io.rewrite import rewrite

    try:
        backup = rewrite(document, rendered)
    except OSError as error:
        raise CommandFailure(explain_failure(str(document.path), error)) from None
    except BadValue as error:
        raise CommandFailure(str(error)) from None

    notice = f"{verb} {document.path}."
    if not rendered.layout_kept:
        notice += " Its layout and comments could not be kept."
    if backup:
        notice += f" The old text is in {backup}."
    print_notice(notice)


def offer_change(
    document: Document,
    rendered: RenderedFile,
    summary: Sequence[str],
    verb: str,
    file: str,
    arguments: Namespace,
) -> None:
    """Show the summary. Then write to --output, or over the file if --yes or the user agrees."""
    in_place = arguments.output is None
    if in_place or output.is_file(arguments.output):
        output.write_lines(map(fit_to_locale, summary), output.STDOUT)
    else:
        print_notices(summary)  # standard output is to hold only the instance

    if not in_place:
        output.write_bytes(rendered.data, arguments.output)
    elif arguments.yes or _confirm_change(file):
        rewrite_file(document, rendered, verb)
    else:
        print_notice(f"{file} is unchanged. To change it, answer y or pass --yes.")


def _confirm_change(file: str) -> bool:
    """Ask whether to change the file. Without a terminal to ask on, the answer is no."""
    if not (sys.stdin and sys.stdin.isatty()):
        return False
    print(f"Change {file}? [y/N] ", end="", file=sys.stderr, flush=True)
    answer = sys.stdin.readline()
    return answer.strip().casefold() in ("y", "yes")
