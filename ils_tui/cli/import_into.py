"""`import --into`: a table's jobs replace those of an instance file."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

from ils_tui.cli import common, output
from ils_tui.cli.console import as_ascii, busy, locale_is_utf8, say
from ils_tui.io.document import Document
from ils_tui.io.rewrite import apply_and_render
from ils_tui.io.source import TABLE_EXTENSIONS, Source
from ils_tui.io.tables.merge.flags import options_for_instance
from ils_tui.io.tables.merge.merger import merge_tables
from ils_tui.io.tables.options import ImportOptions
from ils_tui.io.tables.sources.books import read_book
from ils_tui.io.vallada_ruiz import is_vallada_ruiz
from ils_tui.report.job_replacement_text import job_replacement_text
from ils_tui.util.errors import BadValue, InputError


def import_into(table: str, options: ImportOptions, arguments: Namespace) -> int:
    file, out = arguments.into, arguments.output
    document = _open(file, arguments.encoding, in_place=out is None)
    old = document.instance
    options_for_instance(options, old)  # a wrong flag is refused before a long table is read
    with busy("Importing"):
        book = read_book(table, arguments.encoding)
        if isinstance(book, Source) and is_vallada_ruiz(book.text):
            problem = "--into takes a table of jobs, but this is a Vallada-Ruiz file"
            raise InputError(problem, "import it by itself", book.name)
        merge = merge_tables(book, options, old, arguments.encoding)
        new, notices = merge.result()
        lines = list(job_replacement_text(old, new, merge.sources))
        rendered = apply_and_render(document, merge.edit, out and Path(out))
    for notice in notices:
        say(notice.replace(table, arguments.file, 1))  # a bundled file goes by its short name
    for line in lines:
        say(line if locale_is_utf8() else as_ascii(line))
    if out is not None:
        output.write_bytes(rendered.data, out)
        if output.is_file(out):
            afresh = " The layout and comments could not be kept." * (not rendered.layout_kept)
            say(f"Wrote {out}; {file} is unchanged.{afresh}")
    elif new != old:
        common.rewrite_file(document, rendered, "Updated", keeps_backup=True)
    return 0


def _open(file: str, encoding: str | None, in_place: bool) -> Document:
    if Path(file).suffix.lower() in TABLE_EXTENSIONS:
        remedy = "write 'ils-tui import TABLE --into plant.yaml'"
        raise BadValue(f"--into takes an instance file, but {file} is a table", remedy)
    try:
        # The encoding is the table's. It is the instance's too only if that needs one.
        return common.open_document(file, None, in_place)
    except InputError as error:
        if encoding is None or "--encoding" not in error.remedy:
            raise
    return common.open_document(file, encoding, in_place)
