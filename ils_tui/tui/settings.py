"""How the app was started."""

from __future__ import annotations

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

from ils_tui.core.pacing import DEFAULT_TIME_LIMIT


class Settings(NamedTuple):
    path: Path | None = None
    """None opens the bundled Example 3.2."""
    rule: str | None = None
    encoding: str | None = None
    time_limit: float = DEFAULT_TIME_LIMIT
    ascii_only: bool = False
    link_speed: float | None = None
    """In kilobits a second; 0 for no limit, and None to assume a slow link."""
    report_bug: Callable[[Exception], str] | None = None
    """Logs a bug that the app can outlive, and words it. Without this, every bug ends the app."""
    objective: str | None = None
    """Overrides that of each file, without changing the file."""
    plugins: tuple[str, ...] = ()
