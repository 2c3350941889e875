"""Rewrites an instance file with one edit, for commands. The rest of its text stays as it is."""

from __future__ import annotations

from pathlib import Path

from ils_tui.editing.history import Edit
from ils_tui.io.bundled import is_bundled, resolve_file
from ils_tui.io.document import Document
from ils_tui.io.source import STDIN
from ils_tui.io.storage.backups import write_with_backup
from ils_tui.io.storage.safe_write import is_stream
from ils_tui.io.yaml.writer.render import RenderedFile
from ils_tui.util.errors import BadValue


def open_to_rewrite(file: str, encoding: str | None, in_place: bool = True) -> Document:
    """Open the file. Raise BadValue, before any work is done, if it could not take an edit."""
    path = Path(resolve_file(file))
    if file == STDIN or is_stream(path):
        raise BadValue(f"{file} is not a file that can be changed", "name an instance file")
    if in_place and is_bundled(path):
        raise BadValue(f"{file} is a bundled instance", f"work on a copy: cp {path} plant.yaml")
    document = Document.open(path, encoding)
    if in_place and document.path is None:
        remedy = f"first make one: ils-tui import {file} -o plant.yaml"
        raise BadValue(f"{file} is a Vallada-Ruiz file, not an instance file", remedy)
    return document


def apply_and_render(document: Document, edit: Edit, path: Path | None = None) -> RenderedFile:
    """Apply the edit, and render the result in the format of `path` or else of the document."""
    document.history.apply(edit, within_limits=True)
    return document.render(path or document.path or Path(), document.history.draft)


def rewrite(document: Document, rendered: RenderedFile) -> Path | None:
    """Write the rendered bytes over the document's file, and return the backup of its old text.

    Raise OSError, or BadValue if something else has changed the file.
    """
    path = document.path
    assert path is not None
    if document.changed_on_disk(thorough=True) or not path.exists():
        raise BadValue(
            f"{path} has changed since it was read, so it is left alone", "run this again"
        )
    return write_with_backup(path, rendered.data)
