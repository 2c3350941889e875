"""Running forward or back until a condition holds: the prompt, and the search in a thread."""

from __future__ import annotations

from collections.abc import Callable
from functools import lru_cache, partial
from time import monotonic
from typing import NamedTuple

from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.instance import Instance
from ils_tui.report.why import reason_text
from ils_tui.tracing.conditions import ConditionError, TraceCondition, variable_names_of
from ils_tui.tracing.conditions.fields import ReasonOf
from ils_tui.tracing.conditions.syntax import EXAMPLE
from ils_tui.tracing.conditions.vocabulary import Vocabulary
from ils_tui.tracing.paper_state import PaperPosition
from ils_tui.tui.background import BackgroundTask, NamedTasks
from ils_tui.tui.line import KeyHint
from ils_tui.tui.rule_version import RuleVersion
from ils_tui.tui.views.base import ViewHost
from ils_tui.tui.views.trace.cursor import TraceCursor
from ils_tui.util.errors import printable, quoted

_MOST_STEPS_SEARCHED_AT_ONCE = 100
"""A run this short is searched without a thread, so keys that are typed ahead see the result."""
_SECONDS_BETWEEN_REPORTS = 0.4
_MOST_REASONS_KEPT = 2**17  # about 80 MB


class _Situation(NamedTuple):
    """A run and a place in it. It has no timeline, which a slow rule replaces as it goes on."""

    instance: Instance
    rule: RuleVersion
    assignments: int
    paper_position: PaperPosition | None


class _KeptReasons(NamedTuple):
    """A run's reasons, which are slow to work out and so are kept between searches."""

    timeline: Timeline
    reason_of: ReasonOf


class ConditionSearch:
    """The search for the next or the last assignment at which a condition holds."""

    def __init__(self, host: ViewHost, cursor: TraceCursor, go_to: Callable[[int], None]) -> None:
        self._host = host
        self._cursor = cursor
        self._go_to = go_to
        self._tasks = NamedTasks(host.background, self._receive_failure)
        self._last_text = ""
        self._started_in: _Situation | None = None
        """Where the running search began, or None if none is running."""
        self._reached: int | None = None
        """The assignment that the search has come to, once it has taken long."""
        self._reasons: _KeptReasons | None = None

    @property
    def is_running(self) -> bool:
        return self._started_in is not None

    def hints(self) -> list[KeyHint]:
        """Return what the key bar says of a search that takes long, and else nothing."""
        if self._reached is None:
            return []
        return [("Esc", f"stop searching (at assignment {self._reached:,})")]

    def ask(self, backward: bool) -> None:
        """Ask for a condition, and start the search for it."""
        from ils_tui.tui.dialogs.form import FormDialog, Question

        def accept(texts: list[str]) -> None:
            (self._last_text,) = texts
            self._start(backward)

        self.cancel()
        self._host.show_changes()
        if (timeline := self._timeline_or_say_so()) is not None:
            title = f"Run {'back' if backward else 'forward'} until"
            question = Question("", self._last_text, example=EXAMPLE)
            self._host.app.push_screen(FormDialog(title, [question], accept, _note(timeline)))

    def follow(self) -> None:
        """Cancel the search if the user has moved, or the run is another one now."""
        if self.is_running and self._started_in != self._situation():
            self.cancel()
        if self._reasons is not None and self._reasons.timeline is not self._cursor.timeline:
            self._reasons = None

    def cancel(self) -> None:
        self._tasks.cancel_all()
        self._started_in = None
        self._reached = None

    def _situation(self) -> _Situation:
        workspace = self._host.workspace
        cursor = self._cursor
        rule = RuleVersion.current(workspace.rule)
        return _Situation(workspace.instance, rule, cursor.assignments, cursor.paper_position)

    def _reason_of(self, timeline: Timeline) -> ReasonOf:
        if self._reasons is None or self._reasons.timeline is not timeline:
            reason_of = lru_cache(_MOST_REASONS_KEPT)(partial(reason_text, timeline))
            self._reasons = _KeptReasons(timeline, reason_of)
        return self._reasons.reason_of

    def _timeline_or_say_so(self) -> Timeline | None:
        if self._cursor.timeline is None:
            self._host.show_message("There is no run to search yet.")
        return self._cursor.timeline

    def _start(self, backward: bool) -> None:
        timeline = self._timeline_or_say_so()
        if timeline is None:
            return
        schedule = timeline.schedule
        variables = variable_names_of(schedule)
        condition = TraceCondition(self._last_text, schedule.instance, schedule.rule, variables)
        origin = self._cursor.assignments
        search = partial(condition.search, schedule, self._reason_of(timeline), origin, backward)
        receive = partial(self._receive_result, timeline, backward)

        def work(task: BackgroundTask) -> None:
            last_report = monotonic()

            def note_progress(number: int) -> None:
                nonlocal last_report
                task.checkpoint()
                if monotonic() - last_report > _SECONDS_BETWEEN_REPORTS:
                    last_report = monotonic()
                    task.deliver(self._receive_progress, number)

            task.deliver(receive, search(note_progress))

        if len(timeline) <= _MOST_STEPS_SEARCHED_AT_ONCE:
            receive(search())
        else:
            self._started_in = self._situation()
            self._tasks.start("search", work)

    def _receive_progress(self, number: int) -> None:
        self._reached = number
        self._host.show_changes()

    def _receive_result(self, timeline: Timeline, backward: bool, number: int | None) -> None:
        self.cancel()
        if number is not None:
            self._go_to(number)
            return
        side = "earlier" if backward else "later"
        message = f"{quoted(self._last_text.strip())} holds at no {side} assignment"
        if not backward and not timeline.schedule.is_complete:
            message += f" of the {len(timeline):,} made so far"
        self._host.show_message(f"{message}.")
        self._host.show_changes()

    def _receive_failure(self, error: Exception) -> None:
        self.cancel()
        if not isinstance(error, ConditionError):
            raise error
        self._host.show_message(f"The search stopped at {error.message}.", is_problem=True)
        self._host.show_changes()


def _note(timeline: Timeline) -> str:
    """Return the prompt's examples, and the fields that this run has."""
    schedule = timeline.schedule
    vocabulary = Vocabulary(schedule.instance, schedule.rule, variable_names_of(schedule))
    processor = schedule.instance.processors[0].name
    return printable(
        f"Examples: {EXAMPLE}; processor == {processor!r} and end > 15; 'tie' in reason. "
        f"The fields are {', '.join(vocabulary.listed())}."
    )
