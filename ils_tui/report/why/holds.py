"""What resources and crews do to a step: its waits, and a setup that a tool's move lengthens."""

from __future__ import annotations

from collections.abc import Iterator

from ils_tui.model.hold_log import Wait
from ils_tui.report import readable
from ils_tui.report.hold_text import resource_text
from ils_tui.report.why.step_context import Reason, StepContext
from ils_tui.util.errors import printable


class HoldExplanation(StepContext):
    """Explains how the other processors' jobs bear on one step."""

    def wait_reasons(self) -> Iterator[Reason]:
        for wait in self._timeline.schedule.hold_log.waits.get(self._job, ()):
            yield Reason("Wait", f"{self._job_name} waits for {self._wait_text(wait)}.")

    def _wait_text(self, wait: Wait) -> str:
        hold = wait.hold
        if hold is None:
            until = self._moment_text(wait.until)
            return f"the crew {printable(wait.name)}, which cannot work here until {until}"

        place = self._name_of_processor(hold.processor)
        until = self._moment_text(wait.until, end=True)
        holder = self._name_of_job(hold.job)
        if wait.is_crew:
            return f"the crew {printable(wait.name)}, on {place} until {until} (to set up {holder})"
        what = resource_text(self._instance, wait.name, self._job)
        count = self._instance.resources[wait.name].count
        if count > 1:
            what += f" ({hold.units} of {count})"
        return f"{what}, on {place} until {until} (for {holder})"

    def move_text(self) -> str | None:
        """Return where the setup comes from, if that is a tool's move."""
        for move in self._timeline.schedule.hold_log.moves.get(self._job, ()):
            if move.gives_setup:
                setup = readable.term(self._step.setup, self._instance)
                tool = resource_text(self._instance, move.previous.name, self._job)
                place = self._name_of_processor(move.previous.processor)
                return f"{setup}, to move {tool} here from {place}."
        return None
