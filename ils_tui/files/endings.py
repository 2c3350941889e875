"""What a file's ending promises about its contents. Others, such as .txt, promise nothing."""

from __future__ import annotations

import os
from pathlib import Path

from ils_tui.core.errors import BadValue

_WRITTEN = {
    ".yaml": "yaml",
    ".yml": "yaml",
    ".json": "json",
    ".jsonl": "jsonl",
    ".csv": "csv",
    ".svg": "svg",
    ".xlsx": "xlsx",
}
_NEVER_WRITTEN = (
    *(".tsv", ".xls", ".ods", ".docx", ".odt", ".pdf", ".html", ".htm", ".xml", ".toml"),
    *(".png", ".jpg", ".jpeg", ".gif", ".zip", ".gz", ".bz2", ".xz"),
)


def ending_of(path: Path | str) -> str:
    return os.path.splitext(path)[1].lower()


def promised_form(path: Path | str) -> str | None:
    ending = ending_of(path)
    return ending[1:] if ending in _NEVER_WRITTEN else _WRITTEN.get(ending)


def suits_report(path: Path | str, form: str) -> bool:
    """A report in JSON is one line, so it is also JSON lines, and YAML."""
    promised = promised_form(path)
    return promised in (None, form) or (form == "json" and promised in ("jsonl", "yaml"))


def suits_instance(path: Path | str) -> bool:
    return promised_form(path) in (None, "yaml", "json")


def check_instance_name(path: Path | str) -> None:
    if not suits_instance(path):
        problem = f"{path} cannot hold an instance, as it ends in {ending_of(path)}"
        raise BadValue(problem, "end the name with .yaml or .json")
