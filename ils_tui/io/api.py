"""The library's functions that read and write an instance."""

from __future__ import annotations

import os
import warnings
from collections.abc import Mapping
from typing import Any

from ils_tui.io.bundled import resolve_file
from ils_tui.io.python_values import read_values
from ils_tui.io.source import Source, read_source
from ils_tui.io.vallada_ruiz import read_any_format
from ils_tui.io.yaml.reader import ReadResult
from ils_tui.io.yaml.writer.render import instance_text
from ils_tui.model.instance import Instance


class InputNotice(UserWarning):
    """The warning that an instance was read, but that something in it deserves a look.

    Example:
        >>> import warnings
        >>> import ils_tui
        >>> with warnings.catch_warnings(record=True) as caught:
        ...     warnings.simplefilter("always")
        ...     instance = ils_tui.loads("groups: [{jobs: [1,5]}]")
        >>> caught[0].category is ils_tui.InputNotice
        True
    """


def load(path: str | os.PathLike[str], *, encoding: str | None = None) -> Instance:
    """Read an instance from a file: YAML, JSON or the Vallada-Ruiz format.

    Args:
        path: The file, the name of a bundled instance, or "-" for standard input.
        encoding: The file's encoding. By default it is UTF-8, or else Windows-1252.
            A byte-order mark overrides it.

    Returns:
        The instance. Notices about it come as InputNotice warnings.

    Raises:
        InputError: The file cannot be read, or is not a valid instance.

    Example:
        >>> import ils_tui
        >>> len(ils_tui.load("example-3.2").groups)
        3
    """
    return _warn_and_unwrap(read_any_format(read_source(resolve_file(os.fspath(path)), encoding)))


def loads(text: str) -> Instance:
    """Read an instance from text.

    Args:
        text: YAML, JSON or the Vallada-Ruiz format.

    Returns:
        The instance. Notices about it come as InputNotice warnings.

    Raises:
        InputError: The text is not a valid instance.

    Example:
        >>> import ils_tui
        >>> ils_tui.loads("{general: 1, groups: [{jobs: [4, 7]}]}").job_count
        2
    """
    return _warn_and_unwrap(read_any_format(Source(text.removeprefix("\ufeff"))))


def from_dict(data: Mapping[str, Any]) -> Instance:
    """Build an instance from Python's values.

    Args:
        data: A mapping with the keys of an instance file. NumPy arrays, any numbers and dates
            will do as values. A float is read as it prints, so 0.1 is 1/10.

    Returns:
        The instance. Notices about it come as InputNotice warnings.

    Raises:
        InputError: The data is not a valid instance.

    Example:
        >>> import ils_tui
        >>> ils_tui.from_dict({"general": 1, "jobs": [0.1, 7]}).jobs[0].time
        Fraction(1, 10)
    """
    return _warn_and_unwrap(read_values(data))


def dumps(instance: Instance, *, as_json: bool = False) -> str:
    """Write an instance as the text of a file.

    Args:
        instance: The instance to write.
        as_json: Whether to write strict JSON in place of YAML.

    Returns:
        Text that `loads` reads as this instance.

    Raises:
        ValueError: No file can hold the instance, as when it is beyond a limit.

    Example:
        >>> import ils_tui
        >>> instance = ils_tui.load("example-3.2")
        >>> ils_tui.loads(ils_tui.dumps(instance)) == instance
        True
    """
    return instance_text(instance, as_json=as_json)


def _warn_and_unwrap(loaded: ReadResult) -> Instance:
    for notice in loaded.notices:
        warnings.warn(notice, InputNotice, stacklevel=3)
    return loaded.instance
