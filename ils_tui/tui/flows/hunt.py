"""The flow that hunts for a worst case of a bound."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from time import monotonic
from typing import NamedTuple

from ils_tui.experiments.hunt.runner import SEARCH_SHARE, HuntOutcome, HuntProgress, run_hunt
from ils_tui.experiments.hunt.search_space import SearchSpace, default_rule, default_shape
from ils_tui.io.document import Document
from ils_tui.io.yaml.writer.render import instance_text
from ils_tui.plugins.registry import conjectures_on
from ils_tui.report import hunt_text
from ils_tui.tui.background import BackgroundTask, ProgressStatus
from ils_tui.tui.flows.base import Flow
from ils_tui.tui.flows.save import SaveFlow
from ils_tui.util.cancellation import DEFAULT_TIME_LIMIT


class _HuntReport(NamedTuple):
    """What a hunt has found, and the words for it."""

    outcome: HuntOutcome
    paragraphs: list[str]
    was_stopped: bool
    """Whether the user stopped the hunt in order to see its find."""


class HuntFlow(Flow):
    """Hunts for an instance that comes close to a bound, and offers to open it in Trace."""

    _hunt_count = 0  # it is the seed, so that each hunt differs from the last

    async def run(self, bound: str) -> None:
        rule = self.workspace.rule
        if bound not in conjectures_on(rule):
            rule = default_rule(bound)
        space = SearchSpace(bound, rule, default_shape(bound))
        self._hunt_count += 1

        report = await self.run_in_background(
            f"Hunting for a worst case of {bound}",
            partial(self._hunt, space, bound),
            enter_hint="stop and open it in Trace",
        )
        name = hunt_text.outcome_title(report.outcome)
        if not report.was_stopped:
            answer = await self.choose(name, "\n".join(report.paragraphs), "Open it in Trace")
            if answer is None:
                return
        if await SaveFlow(self.host).confirm_discard():
            self.workspace.choose_rule(space.rule)
            await self._open_find(report, name)

    def _hunt(
        self, space: SearchSpace, bound: str, task: BackgroundTask, status: ProgressStatus
    ) -> _HuntReport:
        began = monotonic()

        def should_stop(progress: HuntProgress) -> bool:
            task.checkpoint()
            status.share = (monotonic() - began) / (DEFAULT_TIME_LIMIT * SEARCH_SHARE)
            status.text = f"{hunt_text.progress_phrase(progress, bound)}."
            return status.should_finish_early and progress.best is not None

        outcome = run_hunt(
            space, DEFAULT_TIME_LIMIT, self._hunt_count, should_stop=should_stop, low_priority=True
        )
        return _HuntReport(
            outcome, hunt_text.outcome_paragraphs(outcome), status.should_finish_early
        )

    async def _open_find(self, report: _HuntReport, name: str) -> None:
        instance = replace(report.outcome.find.instance, name=name)
        comment = hunt_text.outcome_comment(report.paragraphs)
        await self.load_document(
            name, lambda progress: Document.unsaved(instance_text(instance, comment), progress)
        )
        await self.host.show_trace_view()
        advice = "Press 3 for the details, or ctrl+s to keep it."
        self.host.show_message(f"{report.paragraphs[0]} {advice}")
