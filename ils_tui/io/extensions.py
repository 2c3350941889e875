"""The formats that file extensions imply, and which output a file of some name may hold."""

from __future__ import annotations

import os
from pathlib import Path

from ils_tui.util.errors import BadValue

_FORMAT_BY_EXTENSION = {
    ".yaml": "yaml",
    ".yml": "yaml",
    ".json": "json",
    ".jsonl": "jsonl",
    ".csv": "csv",
    ".svg": "svg",
    ".xlsx": "xlsx",
    ".md": "markdown",
    ".tex": "latex",
}
HANDOUT_FORMATS = ("markdown", "latex")
"""Their files are text to a command that writes no handout, and so may hold anything else too."""
# Well-known formats that this program never writes.
_FOREIGN_EXTENSIONS = (
    *(".tsv", ".xls", ".ods", ".docx", ".odt", ".pdf", ".html", ".htm", ".xml", ".toml"),
    *(".png", ".jpg", ".jpeg", ".gif", ".zip", ".gz", ".bz2", ".xz"),
)


def extension_of(path: Path | str) -> str:
    """Return the extension in lower case, with its dot."""
    return os.path.splitext(path)[1].lower()


def implied_format(path: Path | str) -> str | None:
    """Return the format that the extension implies. Some, such as .txt, imply none."""
    extension = extension_of(path)
    if extension in _FOREIGN_EXTENSIONS:
        return extension.removeprefix(".")
    return _FORMAT_BY_EXTENSION.get(extension)


def extension_for(form: str) -> str:
    """Return the usual extension of a format, with its dot."""
    if form == "text":
        return ".txt"
    return next(extension for extension, each in _FORMAT_BY_EXTENSION.items() if each == form)


def can_hold_report(path: Path | str, form: str) -> bool:
    """Return whether a file of this name may hold a report in the format `form`."""
    implied = implied_format(path)
    if implied in (None, form):
        return True
    if implied in HANDOUT_FORMATS:
        return form not in HANDOUT_FORMATS
    # A report in JSON is one line, so it is also JSON lines, and YAML.
    return form == "json" and implied in ("jsonl", "yaml")


def can_hold_instance(path: Path | str) -> bool:
    return implied_format(path) in (None, "yaml", "json", *HANDOUT_FORMATS)


def check_instance_name(path: Path | str) -> None:
    if not can_hold_instance(path):
        problem = f"{path} cannot hold an instance, as it ends in {extension_of(path)}"
        raise BadValue(problem, "end the name with .yaml or .json")
