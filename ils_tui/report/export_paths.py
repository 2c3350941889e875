"""The paths of an export that has several files: an exercise with its key, or frames."""

from __future__ import annotations

import os
import re
from pathlib import Path

from ils_tui.util.errors import BadValue

_MOST_FRAMES = 500


def key_path(path: Path) -> Path:
    """Return where the key of the exercise at `path` goes."""
    return path.with_name(f"{path.stem}-key{path.suffix}")


def check_frame_count(assignments: int, remedy: str) -> None:
    """Raise BadValue if there would be too many frames."""
    if assignments > _MOST_FRAMES:
        problem = f"frames are made for up to {_MOST_FRAMES} assignments, not for {assignments:,}"
        raise BadValue(problem, remedy)


def frame_paths(path: Path, assignments: int) -> list[Path]:
    """Return the frames' paths, such as chart-000.svg for the start. They sort by name."""
    return [path.with_name(f"{path.stem}-{n:03}{path.suffix}") for n in range(assignments + 1)]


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
