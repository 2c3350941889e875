"""The library's way to read and write an instance."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from typing import Any

from ils_tui.core.instance import Instance
from ils_tui.files.bundled import resolve_file
from ils_tui.files.python_values import read_values
from ils_tui.files.reader import Loaded
from ils_tui.files.source import Source, read_source
from ils_tui.files.vallada_ruiz import read_either_form
from ils_tui.files.writing.writer import instance_text


class InputNotice(UserWarning):
    """The file was read, but something in it deserves a look."""


def load(path: str | os.PathLike[str], *, encoding: str | None = None) -> Instance:
    """Read an instance file, or a bundled instance by its name.

    Raises InputError; notices come as InputNotice warnings.
    """
    return _warn(read_either_form(read_source(resolve_file(os.fspath(path)), encoding)))


def loads(text: str) -> Instance:
    """Read an instance from text: YAML, JSON or the Vallada-Ruiz format."""
    return _warn(read_either_form(Source(text.removeprefix("\ufeff"))))


def from_dict(data: Mapping[str, Any]) -> Instance:
    """Build an instance from the file's keys. NumPy arrays, any numbers and dates will do.

    A float is read as it prints, so 0.1 is 1/10.
    """
    return _warn(read_values(data))


def dumps(instance: Instance, *, as_json: bool = False) -> str:
    """The text of a file that `loads` reads as this instance."""
    return instance_text(instance, as_json=as_json)


def _warn(loaded: Loaded) -> Instance:
    for notice in loaded.notices:
        warnings.warn(notice, InputNotice, stacklevel=3)
    return loaded.instance
