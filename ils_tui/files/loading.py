"""The library's way to read an instance."""

from __future__ import annotations

import os
import warnings

from ils_tui.core.instance import Instance
from ils_tui.files.reader import Loaded
from ils_tui.files.source import Source, read_source
from ils_tui.files.vallada_ruiz import read_either_form


class InputNotice(UserWarning):
    """The file was read, but something in it deserves a look."""


def load(path: str | os.PathLike[str], *, encoding: str | None = None) -> Instance:
    """Read an instance file. Raises InputError; notices come as InputNotice warnings."""
    return _warn(read_either_form(read_source(path, encoding)))


def loads(text: str) -> Instance:
    """Read an instance from text: YAML, JSON or the Vallada-Ruiz format."""
    return _warn(read_either_form(Source(text.removeprefix("\ufeff"))))


def _warn(loaded: Loaded) -> Instance:
    for notice in loaded.notices:
        warnings.warn(notice, InputNotice, stacklevel=3)
    return loaded.instance
