"""Instances that have no file yet: blank, random, or found by a hunt."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from time import monotonic
from typing import Any, NamedTuple

from ils_tui.bounds.conjectures import conjectures_on
from ils_tui.bounds.hunting.hunt import SEARCH_SHARE, Outcome, Progress, hunt
from ils_tui.bounds.hunting.space import Space, default_rule, default_shape
from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.instance import Instance
from ils_tui.core.pacing import DEFAULT_TIME_LIMIT
from ils_tui.files.document import Document
from ils_tui.files.generated import generated_text
from ils_tui.files.writing.writer import instance_text
from ils_tui.generating.shape import SETUP_FORMS, Shape, Span, parse_share
from ils_tui.report import hunting
from ils_tui.tui.background import Task
from ils_tui.tui.dialogs.form import Question
from ils_tui.tui.dialogs.working import Status
from ils_tui.tui.flows.base import Flow
from ils_tui.tui.flows.saving import Saving


class _Part(NamedTuple):
    label: str
    parse: Callable[[str], object]
    example: str = ""
    """A part with an example may be left empty."""


def _share_of(whole: str) -> tuple[Callable[[str], object], str]:
    return parse_share, f"none; or a share of the {whole}, such as 30%"


def _parse_seed(text: str) -> int:
    if not re.fullmatch(r"-?\d{1,18}", text):
        raise BadValue(f"{quoted(text)} is not a whole number", "type one such as 7")
    return int(text)


_BASICS = {
    "jobs": _Part("Jobs", Span.parse),
    "groups": _Part("Groups", Span.parse),
    "general": _Part("General processors", Span.parse),
    "times": _Part("Times", Span.parse),
    "speeds": _Part("Speeds", Span.parse),
    "alpha": _Part("Alpha", Span.parse),
    "setup": _Part("Setup", str),
    "seed": _Part("Seed", _parse_seed),
}
_SHARES = {
    "ungrouped": _Part("In no group", *_share_of("jobs")),
    "only": _Part("Only on some", *_share_of("jobs")),
    "times_by_processor": _Part("Times by processor", *_share_of("jobs")),
    "setups_by_processor": _Part("Setups by processor", *_share_of("processors")),
    "last": _Part("Already set up", *_share_of("processors")),
}
_TIMES = {
    "shifts": _Part("Shifts a day", Span.parse, "always open; or 1 to 3"),
    "due": _Part("With a due date", *_share_of("jobs")),
    "tightness": _Part("Tightness", parse_share, "30%; more makes the due dates earlier"),
    "spread": _Part("Spread", parse_share, "50%; more sets them further apart"),
    "weights": _Part("Weights", Span.parse, "1; or a range, such as 1:3"),
    "releases": _Part("With a release", *_share_of("jobs")),
    "downtime": _Part("With downtime", *_share_of("processors")),
}
_PLANT = {"jobs": "30", "times": "4:20", "shifts": "2", "due": "100%"}
_FORMS = {  # one form with every part would not fit in 24 rows
    "Random jobs": (_BASICS | _SHARES, {}),
    "Plant with random shifts and due dates": (_BASICS | _TIMES, _PLANT),
}


class Creating(Flow):
    _hunts = 0

    async def new(self) -> None:
        answer = await self.choose("New instance", "Start from:", "Blank tables", *_FORMS)
        if answer in _FORMS:
            await self._random(*_FORMS[answer])
        elif answer and await Saving(self.host).may_discard():
            await self.show("New instance", lambda _: Document.new())
            await self.host.action_view("edit")

    async def _random(self, parts: dict[str, _Part], given: dict[str, str]) -> None:
        texts = {name: str(getattr(Shape, name, 0)) for name in _BASICS} | given
        questions = [
            Question(part.label, texts.get(name, ""), part.example) for name, part in parts.items()
        ]
        note = f"A range is LOW:HIGH. Setup is one of {', '.join(SETUP_FORMS)}."
        answer = await self.ask("Random instance", questions, partial(_read_shape, parts), note)
        if answer and await Saving(self.host).may_discard():
            await self.show(
                "Generating", lambda progress: Document.unsaved(generated_text(*answer), progress)
            )

    async def hunt(self, bound: str) -> None:
        chosen = self.workspace.rule
        rule = chosen if bound in conjectures_on(chosen) else default_rule(bound)
        space = Space(bound, rule, default_shape(bound))
        self._hunts += 1

        def search(task: Task, status: Status) -> tuple[Outcome, list[str], bool]:
            began = monotonic()

            def should_stop(progress: Progress) -> bool:
                task.checkpoint()
                status.share = (monotonic() - began) / (DEFAULT_TIME_LIMIT * SEARCH_SHARE)
                status.text = f"{hunting.progress_phrase(progress, bound)}."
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


def _read_shape(parts: dict[str, _Part], texts: list[str]) -> tuple[Shape, int]:
    values: dict[str, Any] = {}
    for (name, part), text in zip(parts.items(), map(str.strip, texts)):
        try:
            if text or not part.example:
                values[name] = part.parse(text)
        except BadValue as error:
            raise BadValue(f"{part.label}: {error.problem}", error.remedy) from None
    seed = values.pop("seed")
    return Shape().changed(**values), seed
