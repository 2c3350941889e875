"""The flow in which a planner says what the shop floor did."""

from __future__ import annotations

from collections.abc import Awaitable, Callable
from datetime import date
from functools import partial

from ils_tui.editing.calendars import covers_time_0
from ils_tui.editing.history import Edit
from ils_tui.model.calendar.clock import Span
from ils_tui.model.fields.declarations import DONE
from ils_tui.model.fields.progress_fields import check_done, parse_done
from ils_tui.planning import processor_hours
from ils_tui.planning.moves import PlanMove, QueueSegment
from ils_tui.report import readable
from ils_tui.report.hold_text import without_crew_text
from ils_tui.report.words import left_text, listing
from ils_tui.tui.dialogs.form import Question
from ils_tui.tui.dialogs.picker import Picker, PickerOption
from ils_tui.tui.flows.plan import PlanFlow
from ils_tui.util.numbers import ZERO, parse_non_negative

_Menu = dict[str, Callable[[], Awaitable[None]]]
"""What to do for each answer. The answers' first letters are their keys."""

_OTHER_IS_FINISHED = "Finished: it leaves the file"
_OTHER_IS_INTERRUPTED = "Interrupted: it comes next, and needs its setup again"


class FloorFlow(PlanFlow):
    """A menu of what may have happened to the cursor's job and processor by now, the file's start.

    Each answer is one edit.
    """

    async def ask_what_happened(self) -> None:
        menu: _Menu = {}
        for job in self._board.jobs(self._cursor):
            menu |= self._job_menu(job)
        menu |= self._processor_menu()
        menu["Advance: it is later than that"] = self.advance
        if answer := await self.choose("What the floor did", f"Now is {self._now}.", *menu):
            await menu[answer]()

    @property
    def _now(self) -> str:
        return readable.moment(ZERO, self._instance) if self._instance.start else "time 0"

    def _name_of(self, processor: int) -> str:
        return self._instance.processors[processor].name

    def _job_menu(self, job: int) -> _Menu:
        instance = self._instance
        name = instance.job_name(job)
        here = self._cursor.processor
        is_running = job in instance.running_on

        menu: _Menu = {}
        if not is_running or instance.processors[here].setup_left:
            answer = f"Running: {name} is set up, and on {self._name_of(here)}"
            menu[answer] = partial(self._start, job, here)
        menu[f"Partly done: say how far {name} is"] = partial(self._ask_progress, job)
        menu[f"Finished: {name} leaves the file"] = partial(self._finish, job)
        if is_running:
            menu[f"Interrupted: {name} has stopped"] = partial(self._stop, job)
        if len(instance.processors_for(job)) > 1:
            answer = f"Elsewhere: {name} is running on another processor"
            menu[answer] = partial(self._start_elsewhere, job)
        return menu

    def _processor_menu(self) -> _Menu:
        instance = self._instance
        here = self._cursor.processor
        name = self._name_of(here)
        menu: _Menu = {f"Down: {name} cannot work for a while": self._ask_downtime}
        if day := processor_hours.next_closed_day(instance, here):
            answer = f"Overtime: {name} works on {readable.day_text(day, instance)}, or another day"
            menu[answer] = partial(self._ask_overtime, day)
        elif instance.processors[here].calendar:
            menu[f"Overtime: {name} works longer"] = partial(self._ask_overtime, None)
        return menu

    def _record(self, edits: list[Edit], remark: str, cursor: QueueSegment | None = None) -> None:
        move = PlanMove(self._board.plan_edit(*edits), cursor or self._cursor)
        self._apply(move, f"{remark}; u undoes.")

    # The job

    async def _start(self, job: int, processor: int) -> None:
        instance = self._instance
        edits: list[Edit] = [["start_job", job, processor]]
        remark = f"{instance.job_name(job)} is running on {self._name_of(processor)}"
        if instance.job(job).pin not in (None, processor):
            remark += ", and is no longer pinned"

        other = instance.processors[processor].running
        if other is not None and other != job:
            name = instance.job_name(other)
            text = f"{self._name_of(processor)} was running it."
            answers = (_OTHER_IS_FINISHED, _OTHER_IS_INTERRUPTED)
            answer = await self.choose(f"What became of {name}?", text, *answers)
            if answer is None:
                return
            if answer == _OTHER_IS_FINISHED:
                edits.append(["finish_job", other, processor])
            remark += f". {name} is {'finished' if answer == _OTHER_IS_FINISHED else 'interrupted'}"
        self._record(edits, remark, QueueSegment(processor, 0))

    async def _start_elsewhere(self, job: int) -> None:
        instance = self._instance
        options = []
        for processor in instance.processors_for(job):
            running = instance.processors[processor].running
            detail = "" if running is None else f"running {instance.job_name(running)}"
            if processor != self._cursor.processor:
                options.append(PickerOption(self._name_of(processor), detail, processor))
        picker = Picker(f"{instance.job_name(job)} is running on", options)
        if (chosen := await self.app.push_screen_wait(picker)) is not None:
            await self._start(job, chosen)

    async def _stop(self, job: int) -> None:
        remark = f"{self._instance.job_name(job)} is interrupted, and free to move"
        self._record([["stop_job", self._cursor.processor]], remark)

    async def _finish(self, job: int) -> None:
        instance = self._instance
        here = self._cursor.processor
        remark = f"{instance.job_name(job)} is finished, and has left the file"
        if instance.processors[here].running in (None, job) and instance.family_of(job):
            remark += f". {self._name_of(here)} is set up for {instance.family_of(job)}"
        self._record([["finish_job", job, here]], remark)

    async def _ask_progress(self, job: int) -> None:
        instance = self._instance
        record = instance.job(job)
        name = instance.job_name(job)
        here = self._cursor.processor
        # Work done on the head of a queue is work under way, which needs no new setup.
        is_under_way = self._cursor.first == 0

        def accept(texts: list[str]) -> str:
            if texts[0].strip() and not self._is_whole(job, texts[0]):
                check_done(record._replace(done=parse_done(texts[0])))
            return texts[0].strip()

        example = "a percentage, such as 60%"
        if record.quantity is not None:
            example = f"a part of {readable.number(record.quantity, instance)}, or {example}"
        note = f"Give all that is done by {self._now}: {example}. "
        if is_under_way:
            note += f"It then counts as running on {self._name_of(here)}."
        else:
            note += "It keeps its place, and needs its setup again."
        so_far = readable.without_fractions(DONE.cell_text(record, instance, job), instance)
        text = await self.ask(
            f"How far is {name}?", [Question("Done", example=so_far)], accept, note
        )
        if not text:
            return
        if self._is_whole(job, text):
            await self._finish(job)
            return

        after = record._replace(done=parse_done(text))
        edits: list[Edit] = [["set_jobs", [(job, DONE.key, text if after.share_left < 1 else "")]]]
        remark = f"{name} has {left_text(after, instance) or 'all its work'} left"
        if is_under_way and after.share_left < 1:
            edits.append(["start_job", job, here])
            remark += f", and is running on {self._name_of(here)}"
        self._record(edits, remark)

    def _is_whole(self, job: int, done: str) -> bool:
        done = done.strip()
        whole = 100 if done.endswith("%") else self._instance.job(job).quantity
        return whole is not None and parse_non_negative(done.removesuffix("%"), "it") >= whole

    # The processor

    async def _ask_downtime(self) -> None:
        instance = self._instance
        name = self._name_of(self._cursor.processor)
        questions = [
            Question("For", example=f"such as 6 {instance.unit or ''}"),
            Question("Or until", example="14:00, or Thu 06:00" if instance.start else ""),
            Question("From", example=f"now, {self._now}"),
        ]
        note = ""
        if instance.calendars:
            note = "Its jobs wait. Nights and weekends count as part of the length."
        span = await self.ask(
            f"{name} is down",
            questions,
            lambda texts: processor_hours.parse_downtime(instance, *texts),
            note,
        )
        if span is None:
            return
        here = self._cursor.processor
        crew = instance.setups_on(here).crew
        warning = ""
        if crew and instance.processors[here].setup_left and covers_time_0(span, instance):
            warning = f"The rest of the setup is {without_crew_text(crew)}. "
        self._add_spans("down", [span], f"{warning}{name} is down from")

    async def _ask_overtime(self, day: date | None) -> None:
        instance = self._instance
        here = self._cursor.processor
        name = self._name_of(here)
        hours = processor_hours.usual_hours(instance, here)
        questions = [
            Question("Hours", hours if day else "", "22:00-02:00"),
            Question("Day", readable.day_text(day, instance) if day else "", "Thu, or 8 May"),
        ]
        spans = await self.ask(
            f"{name} works overtime",
            questions,
            lambda texts: processor_hours.parse_overtime(instance, texts[1], texts[0]),
            f"Its usual hours are {hours}.",
        )
        if spans is not None:
            self._add_spans("overtime", spans, f"{name} works from")

    def _add_spans(self, key: str, spans: list[Span], words: str) -> None:
        instance = self._instance
        edits = processor_hours.add_spans_edits(instance, self._cursor.processor, key, spans)
        texts = [readable.span(*instance.clock.span(span), instance) for span in spans]
        self._record(edits, f"{words} {listing(texts)}")
