"""The flow that exports from Trace: the schedule, the chart so far, frames and handouts."""

from __future__ import annotations

from dataclasses import replace

from ils_tui.dispatch.timeline import Timeline
from ils_tui.report import trace_export
from ils_tui.report.export import WORKBOOK
from ils_tui.report.traced_run import TracedRun
from ils_tui.report.words import plural
from ils_tui.tui.flows.export import ENDINGS_BY_ANSWER, ExportFlow, format_of

_CHART_SO_FAR = "As it stands: the chart now, as SVG"
_FRAMES = "Frames: an SVG for each assignment"
_TABLE = "Handout: a table of the assignments"
_EXERCISE = "Blank table as an exercise, with its key"
_HANDOUT_ENDINGS_BY_ANSWER = {"Markdown": ".md", "LaTeX": ".tex"}


class TraceExportFlow(ExportFlow):
    """Exports the traced run, which may be unfinished."""

    async def export_trace(self, timeline: Timeline, assignments: int) -> None:
        """Export a run, in which the user stands after this many assignments."""
        run = TracedRun(timeline, len(timeline))
        rule = run.schedule.rule
        answers = [*ENDINGS_BY_ANSWER, _CHART_SO_FAR, _FRAMES, _TABLE, _EXERCISE]
        text = f"The {rule} schedule, as:"
        if not run.is_finished:
            run = replace(run, failure="The rule has not finished.")
            answers = [answer for answer in answers if ENDINGS_BY_ANSWER.get(answer) != WORKBOOK]
            text = f"The {plural(run.count, 'assignment')} that {rule} has made, as:"

        answer = await self.choose("Export", text, *answers)
        if answer == _CHART_SO_FAR:
            run = replace(run, count=assignments, is_stopped=True)
            await self._export_steps(run, f"{rule}-at-{assignments}", "svg")
        elif answer == _FRAMES:
            await self._export_frames(run)
        elif answer in (_TABLE, _EXERCISE):
            await self._export_handout(run, is_exercise=answer == _EXERCISE)
        elif answer is not None and run.is_finished:
            await self._export_schedule(run.schedule, rule, ENDINGS_BY_ANSWER[answer])
        elif answer is not None:
            await self._export_steps(run, rule, ENDINGS_BY_ANSWER[answer])

    async def _export_steps(self, run: TracedRun, kind: str, ending: str) -> None:
        if path := await self._ask_path(kind, ending):
            await self._write_lines(path, lambda: trace_export.trace_lines(run, format_of(ending)))

    async def _export_frames(self, run: TracedRun) -> None:
        trace_export.check_frame_count(run.count)
        note = "Each frame adds its number to this name."
        path = await self._ask_path(f"{run.schedule.rule}-frame", "svg", note)
        if path is None:
            return
        is_written = await self._write(path, lambda _: trace_export.frame_files(run, path))
        if is_written and (warning := trace_export.leftover_frames_sentence(path, run.count)):
            await self.inform("Earlier frames", warning)

    async def _export_handout(self, run: TracedRun, is_exercise: bool) -> None:
        from ils_tui.report.handouts.statement import check_can_state

        if is_exercise:
            await self.run_in_background(
                "Checking", lambda *_: check_can_state(run.instance, run.schedule.rule)
            )
        answer = await self.choose("Export", "In which format?", *_HANDOUT_ENDINGS_BY_ANSWER)
        if answer is None:
            return
        ending = _HANDOUT_ENDINGS_BY_ANSWER[answer]
        form = trace_export.HANDOUT_FORMATS_BY_ENDING[ending]
        kind = f"{run.schedule.rule}-exercise" if is_exercise else run.schedule.rule
        note = "The key gets this name with -key." if is_exercise else ""
        path = await self._ask_path(kind, ending.removeprefix("."), note)
        if path is None:
            return
        if is_exercise:
            await self._write(path, lambda _: trace_export.exercise_files(run, form, path))
        else:
            await self._write(path, lambda _: [(path, trace_export.table_file(run, form))])
