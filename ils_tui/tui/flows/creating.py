"""Instances that have no file yet: blank, random, imported, or found by a hunt."""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from time import monotonic
from typing import Any

from ils_tui.bounds.hunting.hunt import SEARCH_SHARE, Outcome, Progress, hunt
from ils_tui.bounds.hunting.space import Space, default_rule, default_shape
from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.instance import Instance
from ils_tui.core.pacing import DEFAULT_TIME_LIMIT
from ils_tui.files import import_options
from ils_tui.files.csv_import import import_jobs
from ils_tui.files.document import Document
from ils_tui.files.generated import generated_text
from ils_tui.files.reader import Loaded
from ils_tui.files.source import read_source
from ils_tui.files.writing.writer import instance_text
from ils_tui.generating.shape import SETUP_FORMS, Shape, Span, parse_share
from ils_tui.report import hunting
from ils_tui.report.words import size_of
from ils_tui.tui.background import Task
from ils_tui.tui.dialogs.form import Question
from ils_tui.tui.dialogs.working import Status
from ils_tui.tui.flows.base import Flow
from ils_tui.tui.flows.saving import Saving

_SPANS = {
    "jobs": "Jobs",
    "groups": "Groups",
    "general": "General processors",
    "times": "Times",
    "speeds": "Speeds",
    "alpha": "Alpha",
}
_SHARES = {
    "ungrouped": ("In no group", "jobs"),
    "only": ("Only on some", "jobs"),
    "times_by_processor": ("Times by processor", "jobs"),
    "setups_by_processor": ("Setups by processor", "processors"),
    "last": ("Already set up", "processors"),
}
_IMPORT_QUESTIONS = (
    Question("General processors", example="none; or 2; or Spare A, Spare B=1.5"),
    Question("Speeds of groups", example="all 1; or cotton=1.6, wool=1.25"),
    Question("Changeover table", example="none; or a CSV file"),
    Question("Columns", example="by their headings; or time=Laufzeit, group=3"),
    Question("Decimal mark", example="as the file shows; or comma; or point"),
)


class Creating(Flow):
    _hunts = 0

    async def new(self) -> None:
        answer = await self.choose("New instance", "Start from:", "Blank tables", "Random jobs")
        if answer == "Random jobs":
            await self._random()
        elif answer and await Saving(self.host).may_discard():
            await self.show("New instance", lambda _: Document.new())
            await self.host.action_view("edit")

    async def _random(self) -> None:
        defaults = Shape()
        questions = [
            Question(label, str(getattr(defaults, name))) for name, label in _SPANS.items()
        ]
        questions += [Question("Setup", defaults.setup), Question("Seed", "0")]
        questions += [
            Question(label, example=f"none; or a share of the {whole}, such as 30%")
            for label, whole in _SHARES.values()
        ]
        note = f"A range is LOW:HIGH. Setup is one of {', '.join(SETUP_FORMS)}."
        answer = await self.ask("Random instance", questions, _read_shape, note)
        if answer and await Saving(self.host).may_discard():
            await self.show(
                "Generating", lambda progress: Document.unsaved(generated_text(*answer), progress)
            )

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
                await self.show("Importing", partial(_document, instance, ""))
                for text in (*notices, f"Imported {size_of(instance)}. Press ctrl+s to save."):
                    self.host.say(text)
            return

    async def hunt(self, bound: str) -> None:
        space = Space(bound, default_rule(bound), default_shape(bound))
        self._hunts += 1

        def search(task: Task, status: Status) -> tuple[Outcome, list[str], bool]:
            began = monotonic()

            def should_stop(progress: Progress) -> bool:
                task.checkpoint()
                status.share = (monotonic() - began) / (DEFAULT_TIME_LIMIT * SEARCH_SHARE)
                status.text = f"{hunting.progress_phrase(progress)}."
                return status.hurry and progress.best is not None

            outcome = hunt(
                space, DEFAULT_TIME_LIMIT, self._hunts, should_stop=should_stop, low_priority=True
            )
            return outcome, hunting.outcome_paragraphs(outcome), status.hurry

        title = f"Hunting for a worst case of {bound}"
        outcome, paragraphs, hurried = await self.work(
            title, search, enter_hint="stop and open it in Trace"
        )
        name = hunting.outcome_title(outcome)
        wanted = hurried or await self.choose(name, "\n".join(paragraphs), "Open it in Trace")
        if wanted and await Saving(self.host).may_discard():
            self.workspace.choose_rule(space.rule)
            instance, comment = (
                replace(outcome.find.instance, name=name),
                hunting.outcome_comment(paragraphs),
            )
            await self.show(name, partial(_document, instance, comment))
            await self.host.action_view("trace")
            self.host.say(f"{paragraphs[0]} Press 3 for the details, or ctrl+s to keep it.")


def _document(instance: Instance, comment: str, progress: Callable[[float], None]) -> Document:
    return Document.unsaved(instance_text(instance, comment), progress)


def _read_shape(texts: list[str]) -> tuple[Shape, int]:
    answers = dict(zip([*_SPANS, "setup", "seed", *_SHARES], map(str.strip, texts)))
    seed = answers.pop("seed")
    parts: dict[str, Any] = {"setup": answers.pop("setup")}
    for name, text in answers.items():
        try:
            parts[name] = Span.parse(text) if name in _SPANS else parse_share(text or "0")
        except BadValue as error:
            label = _SPANS.get(name) or _SHARES[name][0]
            raise BadValue(f"{label}: {error.problem}", error.remedy) from None
    if not re.fullmatch(r"-?\d{1,18}", seed):
        raise BadValue(f"Seed: {quoted(seed)} is not a whole number", "type one such as 7")
    return Shape(**parts), int(seed)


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
