"""The steps that the commands share: reading the instance, searching, and printing a result."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable, Sequence
from time import monotonic
from typing import TYPE_CHECKING

from ils_tui.cli.console import (
    Failure,
    ProgressLine,
    as_ascii,
    busy,
    locale_is_utf8,
    say,
)
from ils_tui.cli.output import mention_safe_copies, write_lines, write_workbook
from ils_tui.dispatch.rules import run
from ils_tui.io.bundled import resolve_file
from ils_tui.io.source import read_source
from ils_tui.io.storage.safe_write import check_writable, explain_failure
from ils_tui.io.vallada_ruiz import read_any_format
from ils_tui.model.instance import Instance
from ils_tui.model.measures import MAKESPAN
from ils_tui.model.saved_plan import PLAN
from ils_tui.model.schedule import Schedule
from ils_tui.report.export import WORKBOOK, export_lines
from ils_tui.util.errors import BadValue

if TYPE_CHECKING:
    from ils_tui.io.document import Document
    from ils_tui.io.yaml.writer.render import RenderedFile
    from ils_tui.solver.solution import Solution


def load_instance(file: str, encoding: str | None) -> Instance:
    mention_safe_copies(file)
    with ProgressLine() as line:
        source = read_source(resolve_file(file), encoding)
        instance, notices = read_any_format(source, lambda share: line.show(f"Reading {share:.0%}"))
    for notice in notices:
        say(notice)
    return instance


def open_document(file: str, encoding: str | None, in_place: bool = True) -> Document:
    """For a command that changes the file, or writes a changed copy."""
    from ils_tui.io.rewrite import open_to_rewrite

    mention_safe_copies(file)
    with busy("Reading"):
        document = open_to_rewrite(file, encoding, in_place)
    try:
        if in_place and document.path:
            check_writable(document.path)
    except OSError as error:
        raise Failure(explain_failure(file, error)) from None
    for notice in document.notices:
        say(notice)
    return document


def rewrite_file(document: Document, rendered: RenderedFile, verb: str, keeps_backup: bool) -> None:
    from ils_tui.io.rewrite import rewrite

    try:
        backup = rewrite(document, rendered, keeps_backup)
    except OSError as error:
        raise Failure(explain_failure(str(document.path), error)) from None
    except BadValue as error:
        raise Failure(str(error)) from None
    afresh = " Its layout and comments could not be kept." * (not rendered.layout_kept)
    say(f"{verb} {document.path}.{afresh}" + f" The old text is in {backup}." * bool(backup))


def load_and_run(file: str, arguments: Namespace) -> Schedule:
    instance = load_instance(file, arguments.encoding)
    if arguments.rule == PLAN and instance.plan is None:
        say(f"{file} has no plan, so edd places every job; 'ils-tui solve --save' makes one.")
    with busy("Scheduling"):
        return run(instance, arguments.rule)


def wants_ascii(arguments: Namespace) -> bool:
    return bool(arguments.ascii or not locale_is_utf8())


def print_result(lines: Iterable[str], form: str, arguments: Namespace) -> None:
    plain = form == "text" and wants_ascii(arguments)
    write_lines(map(as_ascii, lines) if plain else lines, arguments.output)


def print_text(lines: Iterable[str], arguments: Namespace) -> None:
    """To standard output, whatever else is written."""
    write_lines(map(as_ascii, lines) if wants_ascii(arguments) else lines, None)


def print_schedule(result: Schedule | Solution, form: str, arguments: Namespace) -> None:
    if form == WORKBOOK:
        write_workbook(result, arguments.output)
    else:
        trace = getattr(arguments, "trace", False)
        print_result(export_lines(result, form, trace), form, arguments)


def search(
    instance: Instance,
    arguments: Namespace,
    objective: str | None,
    known: Sequence[Schedule] = (),
    least_setup: bool = True,
) -> tuple[Solution, bool]:
    """The solution, and whether Ctrl-C cut the search short."""
    from ils_tui.report.measure_text import optimum_text
    from ils_tui.report.words import percent
    from ils_tui.solver.solve import solve

    latest: list[Solution] = []

    def remember(solution: Solution) -> None:
        latest[:] = [solution]

    def show() -> None:
        if latest and line.is_due:
            gap = f", gap {percent(latest[0].gap)}" if latest[0].measure is MAKESPAN else ""
            remark = latest[0].activity or "Ctrl-C stops"
            line.show(
                f"{monotonic() - line.began:5.1f} s  {optimum_text(latest[0])}{gap}  ({remark})"
            )

    interrupted = False
    with ProgressLine() as line:
        try:
            solve(
                instance,
                arguments.time_limit,
                arguments.seed,
                iterations=getattr(arguments, "iterations", None),
                workers=arguments.workers,
                on_progress=remember,
                known=known,
                checkpoint=show,
                least_setup=least_setup,
                objective=objective,
            )
        except KeyboardInterrupt:
            if not latest:
                raise
            interrupted = True
    for notice in (*latest[0].notices, *["Interrupted; this is the best so far."] * interrupted):
        say(notice)
    return latest[0], interrupted
