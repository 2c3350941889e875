"""The flow that exports from Trace: the schedule, the chart so far, frames and handouts."""

from __future__ import annotations

from dataclasses import replace

from ils_tui.report import export_paths, trace_export
from ils_tui.report.export import WORKBOOK
from ils_tui.report.run_excerpt import RunExcerpt
from ils_tui.report.words import plural
from ils_tui.tui.flows.export import FORMATS_BY_ANSWER, ExportFlow
from ils_tui.tui.rule_trace import RuleTrace

_CHART_SO_FAR = "As it stands: the chart now, as SVG"
_FRAMES = "Frames: an SVG for each assignment"
_TABLE = "Handout: a table of the assignments"
_EXERCISE = "Blank table as an exercise, with its key"
_HANDOUT_FORMATS_BY_ANSWER = {"Markdown": "markdown", "LaTeX": "latex"}


class TraceExportFlow(ExportFlow):
    """Exports the traced run, which may be unfinished."""

    async def export_trace(self, trace: RuleTrace, assignments: int) -> None:
        """Export a run, in which the user stands after this many assignments."""
        excerpt = RunExcerpt(trace.run, trace.timeline)
        rule = excerpt.schedule.rule
        answers = [*FORMATS_BY_ANSWER, _CHART_SO_FAR, _FRAMES, _TABLE, _EXERCISE]
        text = f"The {rule} schedule, as:"
        if not excerpt.run.is_result:
            answers = [answer for answer in answers if FORMATS_BY_ANSWER.get(answer) != WORKBOOK]
            text = f"The {plural(excerpt.count, 'assignment')} that {rule} has made, as:"

        answer = await self.choose("Export", text, *answers)
        if answer == _CHART_SO_FAR:
            excerpt = replace(excerpt, stopped_at=assignments)
            await self._export_steps(excerpt, f"{rule}-at-{assignments}", "svg")
        elif answer == _FRAMES:
            await self._export_frames(excerpt)
        elif answer in (_TABLE, _EXERCISE):
            await self._export_handout(excerpt, is_exercise=answer == _EXERCISE)
        elif answer is not None and excerpt.run.is_result:
            await self._export_schedule(excerpt.schedule, rule, FORMATS_BY_ANSWER[answer])
        elif answer is not None:
            await self._export_steps(excerpt, rule, FORMATS_BY_ANSWER[answer])

    async def _export_steps(self, excerpt: RunExcerpt, kind: str, form: str) -> None:
        if path := await self._ask_path(kind, form):
            await self._write_lines(path, lambda: trace_export.trace_lines(excerpt, form))

    async def _export_frames(self, excerpt: RunExcerpt) -> None:
        export_paths.check_frame_count(excerpt.count, "export the chart as it stands instead")
        note = "Each frame adds its number to this name."
        path = await self._ask_path(f"{excerpt.schedule.rule}-frame", "svg", note)
        if path is None:
            return
        is_written = await self._write(path, lambda _: trace_export.frame_files(excerpt, path))
        if is_written and (warning := export_paths.leftover_frames_sentence(path, excerpt.count)):
            await self.inform("Earlier frames", warning)

    async def _export_handout(self, excerpt: RunExcerpt, is_exercise: bool) -> None:
        from ils_tui.report.handouts.statement import check_exercise_is_possible

        if is_exercise:
            await self.run_in_background(
                "Checking",
                lambda *_: check_exercise_is_possible(excerpt.instance, excerpt.schedule.rule),
            )
        answer = await self.choose("Export", "In which format?", *_HANDOUT_FORMATS_BY_ANSWER)
        if answer is None:
            return
        form = _HANDOUT_FORMATS_BY_ANSWER[answer]
        kind = f"{excerpt.schedule.rule}-exercise" if is_exercise else excerpt.schedule.rule
        note = "The key gets this name with -key." if is_exercise else ""
        path = await self._ask_path(kind, form, note)
        if path is None:
            return
        if is_exercise:
            await self._write(path, lambda _: trace_export.exercise_files(excerpt, form, path))
        else:
            await self._write(path, lambda _: [(path, trace_export.table_file(excerpt, form))])
