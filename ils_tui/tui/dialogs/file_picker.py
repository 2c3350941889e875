"""Choose a bundled instance, or browse to any file."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path

from textual.binding import Binding

from ils_tui.core.errors import InputError
from ils_tui.files.bundled import bundled_instances, bundled_tables
from ils_tui.files.source import TABLE_ENDINGS, decode
from ils_tui.files.vallada_ruiz import is_vallada_ruiz
from ils_tui.tui.dialogs.picker import Picker, PickerOption, matching

INSTANCE_ENDINGS = (".yaml", ".yml", ".json")


class FilePicker(Picker):
    BINDINGS = [Binding("tab", "complete", show=False)]
    PLACEHOLDER = "A path to an instance, a workbook or CSV, or part of a name"
    HINTS = [("↑↓", "choose"), ("Tab", "complete"), ("Enter", "open"), ("Esc", "cancel")]

    def __init__(self, only_tables: bool = False) -> None:
        self._only_tables = only_tables
        examples = bundled_tables() if only_tables else bundled_instances() | bundled_tables()
        bundled = [PickerOption(name, "bundled", path) for name, path in examples.items()]
        super().__init__("Replace the jobs with a table's" if only_tables else "Open", bundled)
        if only_tables:
            self.field.placeholder = "A path to a workbook or CSV, or part of a name"
        self._list.styles.height = 17

    def options_for(self, text: str) -> list[PickerOption]:
        typed = Path(os.path.expanduser(text))
        folder, part = os.path.split(text)
        options = matching(_listing(folder, part, self._only_tables), part)
        if not folder:
            options = matching([*super().options_for(text), *options], text)
        # What was typed in full always wins over a longer name that starts with it.
        if part and (
            os.path.isfile(typed) or not options or typed.suffix in INSTANCE_ENDINGS + TABLE_ENDINGS
        ):
            others = [option for option in options if option.value != typed]
            options = [PickerOption(text, _kind(typed), typed), *others]
        return options

    def choose(self, option: PickerOption) -> None:
        if os.path.isdir(option.value):
            self._fill(option)
        else:
            self.close(option.value)

    def action_complete(self) -> None:
        if self.highlighted is not None:
            self._fill(self.highlighted)

    def _fill(self, option: PickerOption) -> None:
        folder = "" if option.detail == "bundled" else os.path.dirname(self.field.value)
        name = os.path.basename(option.label.rstrip("/"))
        self.field.value = os.path.join(folder, name) + "/" * os.path.isdir(option.value)
        self.field.cursor_position = len(self.field.value)


def _listing(folder: str, part: str, only_tables: bool) -> list[PickerOption]:
    options = []
    endings = TABLE_ENDINGS if only_tables else INSTANCE_ENDINGS + TABLE_ENDINGS
    with suppress(OSError, ValueError), os.scandir(os.path.expanduser(folder) or ".") as entries:
        for entry in entries:
            wanted = os.path.isdir(entry) or entry.name.lower().endswith(endings)
            wanted = wanted or (not only_tables and _is_benchmark(entry.path))
            if wanted and (part.startswith(".") or not entry.name.startswith(".")):
                path = Path(entry.path)
                options.append(
                    PickerOption(entry.name + "/" * os.path.isdir(path), _kind(path), path)
                )
    return sorted(options, key=lambda option: (option.detail == "folder", option.label.casefold()))


def _is_benchmark(path: str) -> bool:
    """Most .txt files are not worth listing. The opening lines tell."""
    if not (path.lower().endswith(".txt") and os.path.isfile(path)):
        return False
    with suppress(OSError, InputError), open(path, "rb") as file:
        return is_vallada_ruiz(decode(file.read(100), path).text)
    return False


def _kind(path: Path) -> str:
    if not os.path.exists(path):
        return "not found"
    if os.path.isdir(path):
        return "folder"
    if _is_benchmark(str(path)):
        return "benchmark to import"
    return "table to import" if path.suffix.lower() in TABLE_ENDINGS else "file"
