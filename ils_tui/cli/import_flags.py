"""The settings that the flags of `import` give, and the notices for flags that have no effect."""

from __future__ import annotations

from argparse import Namespace

from ils_tui.cli.console import print_no_effect
from ils_tui.io.tables.kinds import KINDS
from ils_tui.io.tables.questions import ImportFlag
from ils_tui.io.tables.roles import JOBS
from ils_tui.io.tables.settings import OPTIONS, ImportOption, Settings, with_flags
from ils_tui.io.tables.sources.books import Book, Workbook


def read_settings(arguments: Namespace) -> Settings:
    """Return the settings that the flags give, or raise BadValue."""
    return with_flags({}, [flag for option in OPTIONS for flag in _flags(option, arguments)])


def _flags(option: ImportOption, arguments: Namespace) -> list[ImportFlag]:
    """Return the option's flags that were passed."""
    given = getattr(arguments, option.key)
    if given is None:
        return []
    if option.switches:
        return option.flags(given)
    texts = given if option.shape.repeats else [given]
    return [ImportFlag(option.flag, text) for text in texts]


def mention_overridden_values(arguments: Namespace) -> None:
    """Give a notice for each KEY=VALUE that a later one with the same key replaces."""
    for option in OPTIONS:
        texts_by_key: dict[str, str] = {}
        for flag in _flags(option, arguments):
            text = flag.value or ""
            value = option.value(option.with_flag(None, flag))
            if not isinstance(value, dict):
                continue
            (key,) = value
            if texts_by_key.get(key, text) != text:
                print_no_effect(f"{flag.name} {texts_by_key[key]}", f"{text} follows")
            texts_by_key[key] = text


def mention_flags_for_text(book: Book, arguments: Namespace) -> None:
    """Give a notice for each flag that is for a text file, if the jobs are in a workbook."""
    if not isinstance(book, Workbook):
        return
    if arguments.delimiter:
        print_no_effect("--delimiter", "the jobs are in a workbook")
    may_read_text = any(side_files(arguments)) or arguments.into
    if arguments.encoding and not may_read_text:
        print_no_effect("--encoding", "a workbook states its own")


def side_files(arguments: Namespace) -> list[str | None]:
    """Return what the flags for the tables beside the jobs name. Any of it may be a file."""
    return [getattr(arguments, kind.option, None) for name, kind in KINDS.items() if name != JOBS]
