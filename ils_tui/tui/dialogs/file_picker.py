"""The dialog that chooses a bundled instance, or browses to any file."""

from __future__ import annotations

import os
from contextlib import suppress
from pathlib import Path

from textual.binding import Binding

from ils_tui.io.bundled import bundled_instances, bundled_tables
from ils_tui.io.source import TABLE_EXTENSIONS, decode
from ils_tui.io.vallada_ruiz import is_vallada_ruiz
from ils_tui.tui.dialogs.picker import Picker, PickerOption, matching_options
from ils_tui.util.errors import InputError

INSTANCE_ENDINGS = (".yaml", ".yml", ".json")

_LIST_HEIGHT = 17
_BUNDLED = "bundled"
_FOLDER = "folder"


class FilePicker(Picker):
    """A picker of paths, whose list follows the folder that has been typed."""

    BINDINGS = [Binding("tab", "complete", show=False)]
    PLACEHOLDER = "A path to an instance, a workbook or CSV, or part of a name"
    HINTS = [("↑↓", "choose"), ("Tab", "complete"), ("Enter", "open"), ("Esc", "cancel")]

    def __init__(self, title: str = "Open", only_tables: bool = False) -> None:
        self._only_tables = only_tables
        examples = bundled_tables() if only_tables else bundled_instances() | bundled_tables()
        bundled = [PickerOption(name, _BUNDLED, path) for name, path in examples.items()]
        super().__init__(title, bundled)
        if only_tables:
            self.field.placeholder = "A path to a workbook or CSV, or part of a name"
        self._list.styles.height = _LIST_HEIGHT

    def options_for(self, text: str) -> list[PickerOption]:
        folder, name = os.path.split(text)
        options = matching_options(_folder_options(folder, name, self._only_tables), name)
        if not folder:
            options = matching_options([*super().options_for(text), *options], text)
        if not name:
            return options

        # What was typed in full always wins over a longer name that starts with it.
        typed = Path(os.path.expanduser(text))
        if (
            os.path.isfile(typed)
            or not options
            or typed.suffix in INSTANCE_ENDINGS + TABLE_EXTENSIONS
        ):
            others = [option for option in options if option.value != typed]
            return [PickerOption(text, _kind_of(typed), typed), *others]
        return options

    def choose(self, option: PickerOption) -> None:
        if os.path.isdir(option.value):
            self._complete(option)
        else:
            self.close(option.value)

    def action_complete(self) -> None:
        if self.highlighted is not None:
            self._complete(self.highlighted)

    def _complete(self, option: PickerOption) -> None:
        """Put the option's path in the text field."""
        folder = "" if option.detail == _BUNDLED else os.path.dirname(self.field.value)
        path = os.path.join(folder, os.path.basename(option.label.rstrip("/")))
        self.field.value = f"{path}/" if os.path.isdir(option.value) else path
        self.field.cursor_position = len(self.field.value)


def _folder_options(folder: str, typed_name: str, only_tables: bool) -> list[PickerOption]:
    """Return the files in a folder that can be opened, and then its folders."""
    options = []
    with suppress(OSError, ValueError), os.scandir(os.path.expanduser(folder) or ".") as entries:
        for entry in entries:
            is_hidden = entry.name.startswith(".") and not typed_name.startswith(".")
            if is_hidden:
                continue
            path = Path(entry.path)
            if os.path.isdir(path):
                options.append(PickerOption(f"{entry.name}/", _FOLDER, path))
            elif _can_open(entry.path, only_tables):
                options.append(PickerOption(entry.name, _kind_of(path), path))
    return sorted(options, key=lambda option: (option.detail == _FOLDER, option.label.casefold()))


def _can_open(path: str, only_tables: bool) -> bool:
    if only_tables:
        return path.lower().endswith(TABLE_EXTENSIONS)
    return path.lower().endswith(INSTANCE_ENDINGS + TABLE_EXTENSIONS) or _is_benchmark(path)


def _is_benchmark(path: str) -> bool:
    """Tell a benchmark by its opening lines, as most .txt files are not worth listing."""
    if not (path.lower().endswith(".txt") and os.path.isfile(path)):
        return False
    with suppress(OSError, InputError), open(path, "rb") as file:
        return is_vallada_ruiz(decode(file.read(100), path).text)
    return False


def _kind_of(path: Path) -> str:
    if not os.path.exists(path):
        return "not found"
    if os.path.isdir(path):
        return _FOLDER
    if _is_benchmark(str(path)):
        return "benchmark to import"
    return "table to import" if path.suffix.lower() in TABLE_EXTENSIONS else "file"
