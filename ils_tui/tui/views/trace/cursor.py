"""Where the user stands in the traced run."""

from __future__ import annotations

from ils_tui.dispatch.timeline import Timeline
from ils_tui.tracing.paper_state import PaperPosition, PaperState, PaperStep, follows_the_paper
from ils_tui.tui.workspace import Workspace


class TraceCursor:
    """A position in the run, which moves by whole assignments or by the paper's steps.

    The number of assignments and the selected job are kept in the workspace, since the title bar
    and other views use them too.
    """

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        self._position: PaperPosition | None = None
        """Where the last move by one of the paper's steps has led, until another kind of move."""
        self._was_held_back = False

    @property
    def timeline(self) -> Timeline | None:
        """The run so far, or None until its first steps have come."""
        trace = self._workspace.trace_so_far
        return trace.timeline if trace else None

    @property
    def assignments(self) -> int:
        """How many assignments have been made."""
        return self._workspace.steps_taken

    @property
    def has_paper_steps(self) -> bool:
        return follows_the_paper(self._workspace.instance, self._workspace.rule)

    @property
    def paper_position(self) -> PaperPosition | None:
        """The position that a move by one of the paper's steps has led to, if it still stands."""
        position = self._position
        if position is None or position.assignments != self.assignments:
            return None
        return position if self.has_paper_steps else None

    def take_notice(self) -> str:
        """Return why the last move fell short, if an unfinished run held it back. Say it once."""
        trace = self._workspace.trace_so_far
        was_held_back = self._was_held_back
        self._was_held_back = False
        if not was_held_back or trace is None or trace.run.is_result:
            return ""
        if trace.run.is_running:  # without its count, which would be out of date at once
            return "The rule is still running. Try again when it has made more assignments."
        return trace.progress

    @property
    def is_at_end(self) -> bool:
        """Whether no assignment follows, and none is still to come."""
        trace = self._workspace.trace_so_far
        if trace is not None and trace.run.error is not None:
            return self.assignments == len(trace.timeline)
        return self.assignments == self._workspace.instance.job_count

    def forget_paper_step(self) -> None:
        """Stand after the last whole assignment, as when the run has changed."""
        self._position = None

    def paper_states(self, timeline: Timeline) -> tuple[PaperState, PaperState]:
        """Return the paper's variables now, and as they were one step or one assignment ago."""
        if position := self.paper_position:
            before = position.previous()
        else:
            position = PaperPosition.after(self.assignments)
            before = PaperPosition.after(max(0, self.assignments - 1))
        return PaperState(timeline, position), PaperState(timeline, before)

    def assignment_in_focus(self, timeline: Timeline) -> int:
        """Return the number of the selected job's assignment, or else of the last; 0 for none."""
        job = self._workspace.selected_job
        number = self.assignments if job is None else timeline.step_number(job)
        return number if number <= len(timeline) else 0

    @property
    def job_in_focus(self) -> int | None:
        """The selected job, or else the one that was placed last."""
        if self._workspace.selected_job is None and self.timeline and self.assignments:
            return self.timeline.steps[self.assignments - 1].job
        return self._workspace.selected_job

    def job_beside_selection(self, across: int, along: int) -> int | None:
        """Return the selected job's neighbour on the chart, or else the job placed last."""
        timeline = self.timeline
        selected = self._workspace.selected_job
        if timeline is None or not self.assignments:
            return None
        if selected is None or timeline.step_number(selected) > self.assignments:
            return timeline.steps[self.assignments - 1].job
        return timeline.neighbour(self.assignments, selected, across, along)

    def go_to(self, assignments: int) -> None:
        """Stand after this many assignments, or as near as the run allows."""
        if self.timeline is not None:
            self._workspace.steps_taken = max(0, min(assignments, len(self.timeline)))
            self._was_held_back = assignments > len(self.timeline)
            self._workspace.selected_job = None
            self._position = None

    def next_assignment(self) -> None:
        if self.assignments == self._workspace.instance.job_count:
            self.go_to_end()
        else:
            self.go_to(self.assignments + 1)

    def previous_assignment(self) -> None:
        """Take back the assignment that is being chosen, or else the last one."""
        position = self.paper_position
        is_choosing = position is not None and position.is_choosing
        self.go_to(self.assignments if is_choosing else self.assignments - 1)

    def go_to_end(self) -> None:
        job_count = self._workspace.instance.job_count
        self._go_to_position(PaperPosition(job_count, PaperStep.OUTPUT))

    def next_paper_step(self) -> None:
        """Go on by one of the paper's steps. Where there are none, that is one assignment."""
        if not self.has_paper_steps:
            self.next_assignment()
            return
        position = self.paper_position or PaperPosition.after(self.assignments)
        self._go_to_position(position.next(self._workspace.instance.job_count))

    def previous_paper_step(self) -> None:
        if not self.has_paper_steps:
            self.previous_assignment()
            return
        position = self.paper_position or PaperPosition.after(self.assignments)
        self._go_to_position(position.previous())

    def _go_to_position(self, position: PaperPosition) -> None:
        self.go_to(position.assignments)
        if self.timeline is None:
            return
        # A choice shows the next assignment, which a run that is still going on may lack.
        if self.timeline.schedule.is_complete or position.assignments < len(self.timeline):
            self._position = position
        elif position != PaperPosition.after(position.assignments):
            self._was_held_back = True
