"""A traced run in any format, and as the files of an exercise or of frames.

As in `export`, the code of a format is imported only when it is asked for.
"""

from __future__ import annotations

import json
import os
import re
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import TYPE_CHECKING

from ils_tui.io.storage.checksums import with_checksum
from ils_tui.report.run_excerpt import RunExcerpt
from ils_tui.util.errors import BadValue

if TYPE_CHECKING:
    from ils_tui.report.handouts.handout import Handout

HANDOUT_FORMATS_BY_ENDING = {".md": "markdown", ".tex": "latex"}
HANDOUT_FORMATS = tuple(HANDOUT_FORMATS_BY_ENDING.values())
_COMMENTS = {"markdown": "<!-- {} -->", "latex": "% {}", "svg": "<!-- {} -->"}
_MOST_FRAMES = 500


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


def key_path(path: Path) -> Path:
    """Return where the key of the exercise at `path` goes."""
    return path.with_name(f"{path.stem}-key{path.suffix}")


def check_frame_count(assignments: int) -> None:
    """Raise BadValue if there would be too many frames."""
    if assignments > _MOST_FRAMES:
        problem = f"frames are made for up to {_MOST_FRAMES} assignments, not for {assignments:,}"
        raise BadValue(problem, "export the chart at one assignment, or use 'run --frames --at N'")


def frame_paths(path: Path, assignments: int) -> list[Path]:
    """Return the frames' paths, such as chart-000.svg for the start. They sort by name."""
    check_frame_count(assignments)
    return [path.with_name(f"{path.stem}-{n:03}{path.suffix}") for n in range(assignments + 1)]


def frame_files(
    excerpt: RunExcerpt, path: Path, ascii_only: bool = False
) -> Iterator[tuple[Path, bytes]]:
    """Yield the chart at the start, and after each step."""
    for assignments, frame in enumerate(frame_paths(path, excerpt.count)):
        lines = _chart_lines(excerpt, assignments)
        yield frame, _file(lines, "svg", ascii_only)


def leftover_frames_sentence(path: Path, assignments: int) -> str | None:
    """Return a warning if files that look like later frames lie beside these."""
    pattern = re.compile(rf"{re.escape(path.stem)}-(\d{{3}}){re.escape(path.suffix)}")
    try:
        matches = [pattern.fullmatch(name) for name in os.listdir(path.parent)]
    except OSError:
        return None
    later = sorted(match[0] for match in matches if match and int(match[1]) > assignments)
    if not later:
        return None
    return f"The frames from {later[0]} on were there before, and are not of this export."


def _chart_lines(excerpt: RunExcerpt, assignments: int | None) -> Iterable[str]:
    from ils_tui.report.charts.gantt_svg import schedule_svg

    return schedule_svg(excerpt.schedule, assignments=assignments, is_result=excerpt.run.is_result)


def _handout_file(handout: Handout, file_format: str, ascii_only: bool) -> bytes:
    from ils_tui.report.handouts.latex import latex_lines
    from ils_tui.report.handouts.markdown import markdown_lines

    lines = latex_lines(handout) if file_format == "latex" else markdown_lines(handout)
    return _file(lines, file_format, ascii_only)


def _file(lines: Iterable[str], file_format: str, ascii_only: bool) -> bytes:
    """Return a file's content, with the checksum that spares it a backup when it is replaced."""
    text = "".join(f"{line}\n" for line in lines)
    data = text.encode("ascii" if ascii_only else "utf-8", errors="xmlcharrefreplace")
    if file_format == "markdown":
        data += b"\n"  # or the comment would count as a row of the last table
    return with_checksum(data, _COMMENTS[file_format])
