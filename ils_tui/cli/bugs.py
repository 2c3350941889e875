"""What a user sees of a bug: a line about it, and where its log is.

Every command loads this file, so it imports what is slow only when there is a bug.
"""

from __future__ import annotations

import os
import sys
import time
from contextlib import suppress

from ils_tui import __version__

_MOST_CHARACTERS = 160
_MOST_LOGS = 20


def shows_tracebacks() -> bool:
    return bool(os.environ.get("ILS_TUI_DEBUG"))


def report_bug(error: BaseException) -> str:
    """Writes the log, and gives the sentence to show."""
    from traceback import format_exception, format_exception_only

    log = _write_log("".join(format_exception(error)))
    where = f"the log is {log}" if log else "no log can be written, but ILS_TUI_DEBUG=1 shows where"
    if isinstance(error, MemoryError):
        return f"out of memory; {where}"
    what = format_exception_only(error)[-1].strip().partition("\n")[0]
    if len(what) > _MOST_CHARACTERS:
        what = what[: _MOST_CHARACTERS - 3] + "..."
    return f"internal error ({what}); {where}"


def _write_log(traceback: str) -> str | None:
    from ils_tui.util.user_folders import RECOVERY

    heading = (
        f"ils-tui {__version__}, Python {sys.version.split()[0]}, {sys.platform}\n{sys.argv}\n"
    )
    text = heading + traceback
    folder = RECOVERY.candidates()[0].with_name("logs")
    with suppress(OSError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        for old in sorted(folder.glob("ils-tui-*.log"))[: 1 - _MOST_LOGS]:
            old.unlink()
        return _write_private(text, str(folder))
    with suppress(OSError):
        return _write_private(text, None)
    return None


def _write_private(text: str, folder: str | None) -> str:
    """By default in the temporary folder. A traceback may quote the user's data."""
    from tempfile import mkstemp

    prefix = time.strftime("ils-tui-%Y%m%d-%H%M%S-")
    descriptor, path = mkstemp(".log", prefix, folder)
    with os.fdopen(descriptor, "wb") as file:
        file.write(text.encode(errors="backslashreplace"))
    return path
