"""The output of `run --trace`: its format, the checks before the work, and the writing."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path

from ils_tui.cli import file_checks, output
from ils_tui.cli.console import print_no_effect, print_notice
from ils_tui.io.bundled import resolve_file
from ils_tui.io.extensions import HANDOUT_FORMATS
from ils_tui.model.instance import Instance
from ils_tui.report import export_paths, trace_export
from ils_tui.report.export import TRACE_FORMATS, WORKBOOK
from ils_tui.report.run_excerpt import RunExcerpt
from ils_tui.util.errors import BadValue

_FEWER_FRAMES = "end them earlier with --at N"


def choose_format(arguments: Namespace) -> str:
    """Check --output and the flags that depend on the format, and return the format."""
    report_format = file_checks.check_report_output(arguments, TRACE_FORMATS, [arguments.file])
    if arguments.exercise:
        is_handout = report_format in HANDOUT_FORMATS
        _check_several_files(arguments, "--exercise", is_handout, "sheet.md or sheet.tex")
    if arguments.frames:
        _check_several_files(arguments, "--frames", report_format == "svg", "chart.svg")
    if report_format == WORKBOOK and _stops_early(arguments):
        problem = "a workbook holds a whole schedule, so it cannot stop at --at or --until"
        raise BadValue(problem, "write a .csv file")
    return report_format


def _stops_early(arguments: Namespace) -> bool:
    return arguments.at is not None or arguments.until is not None


def _check_several_files(arguments: Namespace, flag: str, suits_format: bool, example: str) -> None:
    if not output.is_file(arguments.output):
        raise BadValue(f"{flag} writes several files", f"name them, as with -o {example}")
    if not suits_format:
        raise BadValue(f"{flag} does not write this format", f"use a name such as {example}")


def check_size(instance: Instance, arguments: Namespace) -> None:
    """Refuse an exercise or frames that are too large, before the rule runs."""
    if arguments.exercise:
        from ils_tui.report.handouts.statement import check_exercise_is_possible

        check_exercise_is_possible(instance, arguments.rule)
    if arguments.frames and not _stops_early(arguments):
        export_paths.check_frame_count(instance.job_count, _FEWER_FRAMES)


def write_trace(excerpt: RunExcerpt, report_format: str, arguments: Namespace) -> None:
    """Write the run to --output, or to the files that are named after it."""
    if arguments.exercise:
        path = Path(arguments.output)
        files = trace_export.exercise_files(excerpt, report_format, path, arguments.ascii)
        _write_files([path, export_paths.key_path(path)], files, arguments)
        print_notice(f"Wrote the exercise {path}, and its key {export_paths.key_path(path)}.")
    elif arguments.frames:
        _write_frames(excerpt, arguments)
    elif report_format in HANDOUT_FORMATS:
        data = trace_export.table_file(excerpt, report_format, arguments.ascii)
        output.write_document(data, arguments.output)
    elif report_format == WORKBOOK:
        _write_workbook(excerpt, arguments)
    else:
        _mention_what_is_left_out(excerpt, report_format, arguments)
        lines = trace_export.trace_lines(excerpt, report_format)
        output.write_report(lines, report_format, arguments)


def _mention_what_is_left_out(
    excerpt: RunExcerpt, report_format: str, arguments: Namespace
) -> None:
    if report_format == "svg" and excerpt.run.error is None and not _stops_early(arguments):
        print_no_effect("--trace", "a chart has no steps without --at, --until or --frames")
    has_too_many_values = excerpt.follows_the_paper and not excerpt.can_list_paper_values
    if report_format in ("json", "csv") and has_too_many_values:
        print_notice("The paper's variables are too many to list; --at or --until gives fewer.")


def _write_workbook(excerpt: RunExcerpt, arguments: Namespace) -> None:
    if excerpt.run.is_result:
        print_no_effect("--trace", "a workbook has no steps; a .csv file has")
        output.write_schedule(excerpt.schedule, WORKBOOK, arguments)
    else:
        rescue_note = output.rescue_csv(trace_export.trace_lines(excerpt, "csv"))
        print_notice(f"An unfinished run makes no workbook, so it is kept as CSV. {rescue_note}")


def _write_frames(excerpt: RunExcerpt, arguments: Namespace) -> None:
    export_paths.check_frame_count(excerpt.count, _FEWER_FRAMES)
    path = Path(arguments.output)
    paths = export_paths.frame_paths(path, excerpt.count)
    _write_files(paths, trace_export.frame_files(excerpt, path, arguments.ascii), arguments)
    print_notice(f"Wrote the frames {paths[0]} to {paths[-1].name}.")
    if warning := export_paths.leftover_frames_sentence(path, excerpt.count):
        print_notice(warning)


def _write_files(
    paths: Iterable[Path], files: Iterable[tuple[Path, bytes]], arguments: Namespace
) -> None:
    """Write the files, once all their paths are checked."""
    inputs = [resolve_file(file) for file in (arguments.file, *arguments.plugin)]
    for path in paths:
        file_checks.check_output(str(path), inputs)
    for path, data in files:
        output.write_document(data, str(path))
