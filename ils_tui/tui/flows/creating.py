"""Instances that have no file yet: blank, random, or found by a hunt."""

from __future__ import annotations

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from time import monotonic
from typing import Any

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
