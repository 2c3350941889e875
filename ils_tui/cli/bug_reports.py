"""The report of a bug: a log with the traceback, and one line that tells the user where it is.

Every command loads this module, so it imports what is slow only when there is a bug.
"""

from __future__ import annotations

import os
import sys
import time
from contextlib import suppress

from ils_tui import __version__

_MAX_SUMMARY_LENGTH = 160
_MAX_LOGS = 20
_ELLIPSIS = "..."


def shows_tracebacks() -> bool:
    """Return whether the user has asked for tracebacks in place of logs."""
    return bool(os.environ.get("ILS_TUI_DEBUG"))


def report_bug(error: BaseException) -> str:
    """Write a log of the error, and return the sentence to show."""
    from traceback import format_exception, format_exception_only

    log = _write_log("".join(format_exception(error)))
    if log:
        log_note = f"the log is {log}"
    else:
        log_note = "no log can be written, but ILS_TUI_DEBUG=1 shows where"

    if isinstance(error, MemoryError):
        return f"out of memory; {log_note}"

    message = format_exception_only(error)[-1].strip()
    summary, _, _ = message.partition("\n")
    if len(summary) > _MAX_SUMMARY_LENGTH:
        summary = summary[: _MAX_SUMMARY_LENGTH - len(_ELLIPSIS)] + _ELLIPSIS
    return f"internal error ({summary}); {log_note}"


def _write_log(traceback: str) -> str | None:
    """Write a log in the user's folder of logs, or else in the temporary folder.

    Return its path, or None if neither folder can be written.
    """
    from ils_tui.util.user_folders import RECOVERY

    python_version = sys.version.split()[0]
    heading = f"ils-tui {__version__}, Python {python_version}, {sys.platform}"
    text = f"{heading}\n{sys.argv}\n{traceback}"

    folder = RECOVERY.candidates()[0].with_name("logs")
    with suppress(OSError):
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        oldest_first = sorted(folder.glob("ils-tui-*.log"))
        kept_count = _MAX_LOGS - 1  # which leaves room for the new one
        for old_log in oldest_first[:-kept_count]:
            old_log.unlink()
        return _write_private_log(text, str(folder))
    with suppress(OSError):
        return _write_private_log(text, folder=None)
    return None


def _write_private_log(text: str, folder: str | None) -> str:
    """Write a log that only the user can read, since a traceback may quote their data.

    Without a folder, it goes to the temporary one. Return its path.
    """
    from tempfile import mkstemp

    prefix = time.strftime("ils-tui-%Y%m%d-%H%M%S-")
    descriptor, path = mkstemp(suffix=".log", prefix=prefix, dir=folder)
    with os.fdopen(descriptor, "wb") as file:
        file.write(text.encode(errors="backslashreplace"))
    return path
