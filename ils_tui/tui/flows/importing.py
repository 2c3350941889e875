"""Importing a table of jobs."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from functools import partial
from pathlib import Path

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.instance import Instance
from ils_tui.files import import_options
from ils_tui.files.csv_import import import_jobs
from ils_tui.files.document import Document
from ils_tui.files.reader import Loaded
from ils_tui.files.source import read_source
from ils_tui.files.writing.writer import instance_text
from ils_tui.report.words import size_of
from ils_tui.tui.dialogs.form import Question
from ils_tui.tui.flows.base import Flow
from ils_tui.tui.flows.saving import Saving

_IMPORT_QUESTIONS = (
    Question("General processors", example="none; or 2; or Spare A, Spare B=1.5"),
    Question("Speeds of groups", example="all 1; or cotton=1.6, wool=1.25"),
    Question("Changeover table", example="none; or a CSV file"),
    Question("Columns", example="by their headings; or time=Laufzeit, group=3"),
    Question("Decimal mark", example="as the file shows; or comma; or point"),
)


class Importing(Flow):
    async def import_table(self, path: Path) -> None:
        questions, problem, encoding = list(_IMPORT_QUESTIONS), "", self.host.settings.encoding
        note = "One row is one job. Press Enter to take the table as it is."
        while texts := await self.ask(f"Import {path.name}", questions, list, note, problem):
            questions = [question._replace(value=text) for question, text in zip(questions, texts)]
            try:
                instance, notices = await self.work(
                    "Importing", partial(_import, path, texts, encoding)
                )
            except BadValue as error:
                problem = _without_flags(str(error))
                continue
            if await Saving(self.host).may_discard():
                await self.show("Importing", partial(_document, instance))
                for text in (*notices, f"Imported {size_of(instance)}. Press ctrl+s to save."):
                    self.host.say(text)
            return


def _document(instance: Instance, progress: Callable[[float], None]) -> Document:
    return Document.unsaved(instance_text(instance), progress)


def _import(path: Path, texts: list[str], encoding: str | None, *_: object) -> Loaded:
    general, speeds, changeovers, columns, mark = map(str.strip, texts)
    if mark not in ("", *import_options.DECIMAL_MARKS):
        raise BadValue(f"{quoted(mark)} is not a decimal mark", "type comma or point")
    options = import_options.ImportOptions(
        columns=import_options.parse_columns(filter(str.strip, columns.split(","))),
        speeds=import_options.parse_speeds(filter(str.strip, re.split(r",(?!\d+(?:,|$))", speeds))),
        general=import_options.parse_general(general),
        changeovers=read_source(os.path.expanduser(changeovers), encoding) if changeovers else None,
        decimal_mark=import_options.DECIMAL_MARKS.get(mark),
        name=path.stem,
    )
    return import_jobs(read_source(path, encoding), options)


def _without_flags(message: str) -> str:
    """The reader's remedies name command-line options; here they are fields of the form."""
    message = message.replace("pass --decimal comma or --decimal point", "set Decimal mark")
    return re.sub(r"(?:pass )?--column (\S+)", r"\1 under Columns", message)
