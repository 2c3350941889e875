"""The row of cards in the Plan view."""

from __future__ import annotations

from collections.abc import Callable
from fractions import Fraction
from typing import NamedTuple

from textual import events
from textual.message import Message

from ils_tui.model.instance import Instance
from ils_tui.model.schedule import Schedule
from ils_tui.planning.moves import MovePlanner, QueueSegment
from ils_tui.report import readable
from ils_tui.report.hold_text import holds_sentence, waits_text
from ils_tui.report.words import group_name, left_text, speaks_of_families
from ils_tui.tui.line import Line, crop, fit, title_line, width_of
from ils_tui.tui.look import BOLD, CURSOR, LATE_MARK, PINNED_MARK, PLAIN, RUNNING_MARK, look
from ils_tui.tui.widgets.lines import Lines, keep_in_view

_MORE_HINT = " i all"
_LABEL_WIDTH = 8
_LEAST_CARD_WIDTH = 14
_MOST_CARD_WIDTH = 20
_STATUS_ROW = ""  # the last row has no label
_DISPENSABLE_ROWS = ("Left", "Setup", "Begins")
_DISPENSABLE_BESIDE_WAITS = ("Product", "Due")  # the line for the waits needs room too


class QueueSelection(NamedTuple):
    """What the cards show: the plan, and the jobs in it that the user has singled out."""

    board: MovePlanner
    schedule: Schedule | None
    """The plan's times; None while they are being worked out."""
    cursor: QueueSegment
    chosen: QueueSegment
    """The cursor's job, or its whole run."""
    marked: QueueSegment | None
    """The job that is to be swapped."""


def cards_height_for(instance: Instance, room: int) -> int:
    """Return the panel's height, which exceeds `room` only if it cannot do with less."""
    return _edge_lines(instance) + len(_card_rows(instance, room))


def _edge_lines(instance: Instance) -> int:
    """Return the lines beside the cards: the title, and any lines for the cursor's job."""
    lines = 2 if _has_amounts(instance) or instance.info_keys else 1
    return lines + 1 if instance.has_resources else lines


def _has_amounts(instance: Instance) -> bool:
    return "quantity" in instance.later_keys or "done" in instance.later_keys


def _card_rows(instance: Instance, room: int) -> list[str]:
    """Return the label of each row of a card. Short of `room`, what is shown elsewhere goes."""
    rows = ["Job"]
    if not speaks_of_families(instance):
        rows.append("Group")
    elif "product" in instance.later_keys:
        rows.append("Product")
    elif instance.groups or any(table.families for table in instance.scaled.tables):
        rows.append("Family")
    if _has_amounts(instance):
        rows.append("Left")
    rows += ["Setup", "Begins", "Ends"]
    if instance.has_due_dates:
        rows += ["Due", "Late"]
    rows.append(_STATUS_ROW)
    dispensable = list(_DISPENSABLE_ROWS)
    if instance.has_resources:
        dispensable += _DISPENSABLE_BESIDE_WAITS
    for label in dispensable:
        if len(rows) + _edge_lines(instance) > room and label in rows:
            rows.remove(label)
    return rows


class QueueCards(Lines):
    """One processor's queue as a row of cards. It needs no schedule, so a move shows at once."""

    class CardPicked(Message):
        """The card at this position in the queue has been clicked."""

        def __init__(self, position: int) -> None:
            super().__init__()
            self.position = position

    def __init__(self, get_selection: Callable[[], QueueSelection | None]) -> None:
        super().__init__()
        self._get_selection = get_selection
        self._left = 0
        self._card_width = _LEAST_CARD_WIDTH
        self.cards_per_page = 1

    def draw(self, width: int, height: int) -> list[Line]:
        selection = self._get_selection()
        if selection is None:
            return []
        instance = selection.board.instance
        queue = selection.board.queues[selection.cursor.processor]
        if not queue:
            name = instance.processors[selection.cursor.processor].name
            how = "J, K and t bring one here"
            if not instance.job_count:
                how = "I imports next week's" if instance.is_plant else "Add some in Edit"
            return [title_line(name, width), Line(f" No jobs. {how}.", look().muted)]

        visible = self._visible_positions(selection.cursor.first, len(queue), width - _LABEL_WIDTH)
        cards = {position: _card(selection, position) for position in visible}
        labels = _card_rows(instance, height)
        rows = [self._row_line(label, cards, selection.chosen) for label in labels]
        details = _details_line(instance, queue[selection.cursor.first], width)
        if instance.has_resources:
            rows.append(_waits_line(selection, width))
        return [_title(selection, visible, width), *rows, details]

    def _visible_positions(self, position: int, count: int, room: int) -> range:
        """Size the cards, and return the positions in view."""
        self.cards_per_page = max(1, room // _LEAST_CARD_WIDTH)
        self._card_width = min(_MOST_CARD_WIDTH, room // min(self.cards_per_page, count))
        # The neighbours stay in view, as they are what a move is about.
        for needed in min(position + 1, count - 1), max(position - 1, 0), position:
            self._left = keep_in_view(self._left, needed, self.cards_per_page, count)
        return range(self._left, min(count, self._left + self.cards_per_page))

    def _row_line(self, label: str, cards: dict[int, dict[str, str]], chosen: QueueSegment) -> Line:
        line = Line(fit(f" {label}", _LABEL_WIDTH), look().muted)
        style = {"Job": BOLD, "Late": look().bad, _STATUS_ROW: look().accent}.get(label, PLAIN)
        for position, card in cards.items():
            has_cursor = label == "Job" and chosen.first <= position < chosen.first + chosen.size
            text = fit(card.get(label, "…"), self._card_width - 1)
            line.add("▶" if has_cursor else " ", look().accent)
            line.add(text, CURSOR if has_cursor else style)
        return line

    def on_click(self, event: events.Click) -> None:
        if event.y and event.x >= _LABEL_WIDTH:
            position = self._left + (event.x - _LABEL_WIDTH) // self._card_width
            self.post_message(self.CardPicked(position))


def _title(selection: QueueSelection, visible: range, width: int) -> Line:
    processor = selection.cursor.processor
    name = selection.board.instance.processors[processor].name
    count = len(selection.board.queues[processor])
    chosen = selection.chosen
    if chosen.size > 1:
        jobs = f"jobs {chosen.first + 1:,}–{chosen.first + chosen.size:,}"
    else:
        jobs = f"job {selection.cursor.first + 1:,}"

    hidden = []
    if visible.start:
        hidden.append(f"‹ {visible.start:,}")
    if visible.stop < count:
        hidden.append(f"{count - visible.stop:,} ›")
    return title_line(f"{name}: {jobs} of {count:,}", width, " ".join(hidden))


def _card(selection: QueueSelection, position: int) -> dict[str, str]:
    """Return a card's texts by their labels. Its times are missing until they are known."""
    board = selection.board
    schedule = selection.schedule
    instance = board.instance
    processor = selection.cursor.processor
    job = board.queues[processor][position]

    def moment_text(moment: Fraction, end: bool = False) -> str:
        horizon = schedule.makespan if schedule else moment
        return readable.brief_moment(moment, instance, end=end, horizon=horizon)

    due = instance.due_of(job)
    card = {
        "Job": instance.job_name(job),
        "Group": group_name(instance, job),
        "Family": instance.family_of(job),
        "Product": instance.job(job).product or "",
        "Left": left_text(instance.job(job), instance),
        "Due": "" if due is None else moment_text(due, end=True),
        _STATUS_ROW: _status(selection, position, job),
    }
    if schedule is not None:
        step = schedule.steps_by_processor[processor][position]
        lateness = schedule.lateness(step)
        card["Setup"] = readable.length(step.setup, instance) if step.setup else "–"
        card["Begins"] = moment_text(step.begin)
        card["Ends"] = moment_text(step.end, end=True)
        card["Late"] = f"{LATE_MARK} {readable.length(lateness, instance)}" if lateness else ""
    return card


def _status(selection: QueueSelection, position: int, job: int) -> str:
    processor = selection.cursor.processor
    if selection.marked == QueueSegment(processor, position):
        return "to swap"
    instance = selection.board.instance
    if job in instance.running_on:
        return f"{RUNNING_MARK} running"
    if position < selection.board.fixed_count(processor):
        return "fixed"
    if selection.board.is_pinned(job):
        return f"{PINNED_MARK} pinned"
    return "only here" if len(instance.job(job).eligible_processors or ()) == 1 else ""


def _waits_line(selection: QueueSelection, width: int) -> Line:
    """Return what the cursor's job waits for. The key `i` shows what is cut off."""
    schedule = selection.schedule
    if schedule is None:
        return Line(" …", look().muted)
    step = schedule.steps_by_processor[selection.cursor.processor][selection.cursor.first]
    style = look().accent if waits_text(schedule, step) else look().muted
    return Line(f" {crop(holds_sentence(schedule, step), width - 2)}", style)


def _details_line(instance: Instance, job: int, width: int) -> Line:
    """Return what is left of the job, and its `info`. The key `i` shows what is cut off."""
    record = instance.job(job)
    entries = [(f"{key}: ", text) for key, text in instance.info_of(job).items()]
    if left := left_text(record, instance):
        if record.quantity is not None and record.share_left < 1:
            left += f" of {readable.number(record.quantity, instance)}"
        entries.insert(0, ("", f"{left} left"))

    line = Line(" ")
    fits = sum(width_of(label + text) + 2 for label, text in entries) <= width + 1
    room = width if fits else width - len(_MORE_HINT) - 1
    for label, text in entries:
        line.add(crop(label, room - line.width), look().muted).add(crop(text, room - line.width))
        line.pad(min(line.width + 2, room))
    return line if fits else line.add(_MORE_HINT, look().accent)
