"""One processor's queue as a row of cards. It needs no schedule, so a move shows at once."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from textual import events
from textual.message import Message

from ils_tui.core.instance import Instance
from ils_tui.core.schedule import Schedule
from ils_tui.planning.board import Board, Run
from ils_tui.report import readable
from ils_tui.tui.line import Line, fit, title_line
from ils_tui.tui.look import BOLD, CURSOR, LATE_MARK, PLAIN, look
from ils_tui.tui.widgets.lines import Lines, keep_in_view

_LABELS, _LEAST_CARD, _WIDEST_CARD = 8, 14, 20


class QueueSelection(NamedTuple):
    board: Board
    schedule: Schedule | None
    """None while it is being worked out."""
    cursor: Run
    chosen: Run
    """The cursor's job, or its whole run."""
    marked: Run | None
    """The job that is to be swapped."""


def card_rows(instance: Instance) -> list[str]:
    has_families = any(table.families for table in instance.scaled.tables) or instance.groups
    rows = ["Job", *["Family"] * bool(has_families), "Setup", "Begins", "Ends"]
    return [*rows, *["Due", "Late"] * instance.has_due_dates, ""]


class QueueCards(Lines):
    class Picked(Message):
        def __init__(self, position: int) -> None:
            super().__init__()
            self.position = position

    def __init__(self, hand: Callable[[], QueueSelection | None]) -> None:
        super().__init__()
        self._hand = hand
        self._left, self._card = 0, _LEAST_CARD
        self.count = 1
        """How many cards fit."""

    def draw(self, width: int, height: int) -> list[Line]:
        if (hand := self._hand()) is None:
            return []
        instance, (k, position, _) = hand.board.instance, hand.cursor
        queue, name = hand.board.queues[k], instance.processors[k].name
        if not queue:
            how = "J, K and t bring one here" if instance.job_count else "I imports next week's"
            return [title_line(name, width), Line(f" No jobs. {how}.", look().muted)]
        self.count = count = max(1, (width - _LABELS) // _LEAST_CARD)
        self._card = min(_WIDEST_CARD, (width - _LABELS) // min(count, len(queue)))
        # The neighbours stay in view, as they are what a move is about.
        for at in min(position + 1, len(queue) - 1), max(position - 1, 0), position:
            self._left = keep_in_view(self._left, at, count, len(queue))
        shown = range(self._left, min(len(queue), self._left + count))
        cards = [_card(hand, at) for at in shown]
        more = f"‹ {shown[0]:,} " * bool(shown[0]) + f"{len(queue) - shown.stop:,} ›" * (
            shown.stop < len(queue)
        )
        what = f"job {position + 1:,}"
        if hand.chosen.size > 1:
            what = f"jobs {hand.chosen.first + 1:,}–{hand.chosen.first + hand.chosen.size:,}"
        lines = [title_line(f"{name}: {what} of {len(queue):,}", width, more.strip())]
        for label in card_rows(instance):
            line = Line(fit(f" {label}", _LABELS), look().muted)
            for at, card in zip(shown, cards):
                is_chosen, text = (
                    0 <= at - hand.chosen.first < hand.chosen.size,
                    card.get(label, "…"),
                )
                style = look().bad if label == "Late" else PLAIN
                if label == "Job":
                    style = CURSOR if is_chosen else BOLD
                line.add("▶" if is_chosen and label == "Job" else " ", look().accent)
                line.add(fit(text, self._card - 1), style)
            lines.append(line)
        return lines

    def on_click(self, event: events.Click) -> None:
        if event.y and event.x >= _LABELS:
            self.post_message(self.Picked(self._left + (event.x - _LABELS) // self._card))


def _card(hand: QueueSelection, position: int) -> dict[str, str]:
    board, schedule, k = hand.board, hand.schedule, hand.cursor.processor
    instance, job = board.instance, board.queues[k][position]

    def when(moment: Fraction, end: bool = False) -> str:
        horizon = schedule.makespan if schedule else moment
        return readable.brief_moment(moment, instance, end=end, horizon=horizon)

    due = instance.due_of(job)
    card = {"Job": instance.job_name(job), "Family": instance.family_of(job)}
    card["Due"] = "" if due is None else when(due, end=True)
    card[""] = "fixed" if position < board.fixed(k) else "only here" * board.is_pinned(job)
    if hand.marked == Run(k, position):
        card[""] = "to swap"
    if schedule is not None:
        step = schedule.steps_by_processor[k][position]
        card["Setup"] = readable.length(step.setup, instance) if step.setup else "–"
        card |= {"Begins": when(step.begin), "Ends": when(step.end, end=True)}
        lateness = schedule.lateness(step)
        card["Late"] = f"{LATE_MARK} {readable.length(lateness, instance)}" if lateness else ""
    return card
