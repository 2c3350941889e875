"""The work of `import --into`, in which a table's jobs replace those of an instance file."""

from __future__ import annotations

from argparse import Namespace
from pathlib import Path

from ils_tui.cli import import_flags, instance_files, output
from ils_tui.cli.console import fit_to_locale, print_notice, show_elapsed_time
from ils_tui.cli.import_prompt import import_with_prompt
from ils_tui.io.document import Document
from ils_tui.io.rewrite import apply_and_render
from ils_tui.io.source import TABLE_EXTENSIONS, Source
from ils_tui.io.tables.memory.recall import merge_as_remembered
from ils_tui.io.tables.memory.stored import read_memory
from ils_tui.io.tables.merge.flags import options_for_instance
from ils_tui.io.tables.merge.merger import MergeResult
from ils_tui.io.tables.settings import Settings, parse_settings
from ils_tui.io.tables.sources.books import read_book
from ils_tui.io.vallada_ruiz import is_vallada_ruiz
from ils_tui.planning.update import ExpectedState
from ils_tui.report.import_summary import import_summary
from ils_tui.report.job_replacement_text import job_replacement_text
from ils_tui.util.errors import BadValue, InputError


def import_into(table_file: str, settings: Settings, may_ask: bool, arguments: Namespace) -> None:
    """Put the table's jobs into the file of --into, or into a copy of it at --output."""
    in_place = arguments.output is None
    document = open_instance_file(arguments.into, arguments.encoding, in_place)
    old_instance = document.instance
    merge = merge_table(document, table_file, settings, may_ask, arguments)
    new_instance = merge.result().instance
    with show_elapsed_time("Writing"):
        summary = list(job_replacement_text(old_instance, new_instance, merge.sources))
        copy_path = None if in_place else Path(arguments.output)
        rendered = apply_and_render(document, merge.edit, copy_path)

    for line in summary:
        print_notice(fit_to_locale(line))

    if in_place:
        if new_instance != old_instance:
            instance_files.rewrite_file(document, rendered, "Updated")
        return

    output.write_bytes(rendered.data, arguments.output)
    if output.is_file(arguments.output):
        notice = f"Wrote {arguments.output}; {arguments.into} is unchanged."
        if not rendered.layout_kept:
            notice += " The layout and comments could not be kept."
        print_notice(notice)


def merge_table(
    document: Document,
    table_file: str,
    settings: Settings,
    may_ask: bool,
    arguments: Namespace,
    expected: ExpectedState | None = None,
) -> MergeResult:
    """Read the table into the document's instance, and print the notices. Raise any error."""
    instance = document.instance
    # This refuses a wrong flag before a long table is read.
    options = options_for_instance(
        parse_settings(settings), expected.rolled_forward if expected else instance
    )
    memory = read_memory(instance, document.source, options.forget)

    with show_elapsed_time("Importing"):
        book = read_book(table_file, options.encoding, legacy_encoding=memory.encoding)
    if isinstance(book, Source) and is_vallada_ruiz(book.text):
        taker = "update" if expected else "--into"
        problem = f"{taker} takes a table of jobs, but this is a Vallada-Ruiz file"
        raise InputError(problem, "import it by itself", book.name)
    merge = import_with_prompt(
        lambda answers: merge_as_remembered(book, answers, memory, instance, expected=expected),
        settings,
        may_ask,
    )
    _, notices = merge.result()
    import_flags.mention_flags_for_text(book, arguments)
    for notice in (*import_summary(merge), *notices):
        # A bundled file goes by its short name.
        print_notice(notice.replace(table_file, arguments.file, 1))
    return merge


def open_instance_file(file: str, table_encoding: str | None, in_place: bool) -> Document:
    """Open the file that takes a table. The table's encoding is tried only if it needs one."""
    if Path(file).suffix.lower() in TABLE_EXTENSIONS:
        remedy = "write 'ils-tui import TABLE --into plant.yaml'"
        raise BadValue(f"--into takes an instance file, but {file} is a table", remedy)

    try:
        return instance_files.open_document(file, encoding=None, in_place=in_place)
    except InputError as error:
        if table_encoding is None or "--encoding" not in error.remedy:
            raise
    return instance_files.open_document(file, table_encoding, in_place)
