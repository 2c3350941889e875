"""The notices for flags of `import` that have no effect."""

from __future__ import annotations

from argparse import Namespace

from ils_tui.cli import options
from ils_tui.cli.console import print_no_effect
from ils_tui.io.tables.sources.books import Book, Workbook


def mention_overridden_values(arguments: Namespace) -> None:
    """Give a notice for each KEY=VALUE that a later one with the same key replaces."""
    for name in ("column", "processor_column", "column_unit", "speed"):
        texts_by_key: dict[str, str] = {}
        for text in getattr(arguments, name):
            if name == "speed":  # a group's name may hold "=", and its letter case counts
                key = text.rpartition("=")[0].strip()
            else:
                key = text.partition("=")[0].strip().casefold()
            if texts_by_key.get(key, text) != text:
                print_no_effect(f"{options.flag_for(name)} {texts_by_key[key]}", f"{text} follows")
            texts_by_key[key] = text


def mention_flags_for_text(book: Book, arguments: Namespace) -> None:
    """Give a notice for each flag that is for a text file, if the jobs are in a workbook."""
    if not isinstance(book, Workbook):
        return
    if arguments.delimiter:
        print_no_effect("--delimiter", "the jobs are in a workbook")
    may_read_text = arguments.processors or arguments.changeovers or arguments.into
    if arguments.encoding and not may_read_text:
        print_no_effect("--encoding", "a workbook states its own")
