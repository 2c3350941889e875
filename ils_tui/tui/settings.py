"""The settings that the app is started with."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from ils_tui.util.cancellation import DEFAULT_TIME_LIMIT


class AppSettings(NamedTuple):
    """What the command line tells the app."""

    path: Path | None = None
    """The file to open. None opens the bundled Example 3.2."""
    rule: str | None = None
    encoding: str | None = None
    time_limit: float = DEFAULT_TIME_LIMIT
    ascii_only: bool = False
    link_speed: float | None = None
    """The link's kilobits a second; 0 for no limit, and None to assume a slow link."""
    report_bug: Callable[[Exception], str] | None = None
    """Logs a bug that the app can outlive, and words it. Without this, every bug ends the app."""
    objective: str | None = None
    """The objective to use in place of each file's, without changing the file."""
    plugins: tuple[str, ...] = ()
