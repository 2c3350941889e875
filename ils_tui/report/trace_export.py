"""The steps of a run in any format, and as the files of an exercise or of frames.

As in `export`, the code of a format is imported only when it is asked for.
"""

from __future__ import annotations

import json
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from ils_tui.report.documents import document_bytes
from ils_tui.report.export_paths import frame_paths, key_path
from ils_tui.report.run_excerpt import RunExcerpt

if TYPE_CHECKING:
    from ils_tui.report.handouts.handout import Handout


def trace_lines(excerpt: RunExcerpt, file_format: str) -> Iterable[str]:
    """Return the lines of the run in one of `export.FORMATS`."""
    if file_format == "json":
        from ils_tui.report.json_records import trace_record

        return [json.dumps(trace_record(excerpt))]

    if file_format == "csv":
        from ils_tui.report.csv_rows import csv_lines, trace_rows

        return csv_lines(trace_rows(excerpt))

    if file_format == "svg":
        return _chart_lines(excerpt, excerpt.stopped_at)

    from ils_tui.report.schedule_text import trace_text

    return trace_text(excerpt)


def table_file(excerpt: RunExcerpt, file_format: str, ascii_only: bool = False) -> bytes:
    """Return the table of the steps, in one of `HANDOUT_FORMATS`."""
    from ils_tui.report.handouts.trace import table_handout

    return _handout_file(table_handout(excerpt), file_format, ascii_only)


def exercise_files(
    excerpt: RunExcerpt, file_format: str, path: Path, ascii_only: bool = False
) -> Iterator[tuple[Path, bytes]]:
    """Yield the exercise, which goes to `path`, and then its key."""
    from ils_tui.report.handouts.trace import exercise_handouts

    exercise, key = exercise_handouts(excerpt)
    yield path, _handout_file(exercise, file_format, ascii_only)
    yield key_path(path), _handout_file(key, file_format, ascii_only)


def frame_files(
    excerpt: RunExcerpt, path: Path, ascii_only: bool = False
) -> Iterator[tuple[Path, bytes]]:
    """Yield the chart at the start, and after each step."""
    for assignments, frame in enumerate(frame_paths(path, excerpt.count)):
        lines = _chart_lines(excerpt, assignments)
        yield frame, document_bytes(lines, "svg", ascii_only)


def _chart_lines(excerpt: RunExcerpt, assignments: int | None) -> Iterable[str]:
    from ils_tui.report.charts.gantt_svg import schedule_svg

    return schedule_svg(excerpt.schedule, assignments=assignments, is_result=excerpt.run.is_result)


def _handout_file(handout: Handout, file_format: str, ascii_only: bool) -> bytes:
    from ils_tui.report.handouts.latex import latex_lines
    from ils_tui.report.handouts.markdown import markdown_lines

    lines = latex_lines(handout) if file_format == "latex" else markdown_lines(handout)
    return document_bytes(lines, file_format, ascii_only)
