"""The Plan view's challenge on the paper's model: beat the rule's makespan, and reach T*."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ils_tui.model.measures import MAKESPAN
from ils_tui.planning.schedule_diff import ScheduleSnapshot
from ils_tui.report.measure_text import optimum_range
from ils_tui.solver.solution import Solution
from ils_tui.tui.line import Line, crop
from ils_tui.tui.look import BOLD, look
from ils_tui.tui.workspace import Workspace
from ils_tui.util.numbers import format_with_decimal


class Challenge(NamedTuple):
    """The rule's makespan, the user's, and the optimum. Each is None until it is known."""

    rule: str
    rule_makespan: Fraction | None
    own_makespan: Fraction | None
    optimum: Solution | None

    @classmethod
    def of(cls, workspace: Workspace, plan: ScheduleSnapshot | None) -> Challenge:
        trace = workspace.trace
        rule_makespan = None
        if trace is not None:
            rule_makespan = trace.timeline.schedule.makespan
        own_makespan = plan.measures[MAKESPAN] if plan else None
        return cls(workspace.rule, rule_makespan, own_makespan, workspace.solution)

    def score_line(self, width: int) -> Line:
        """Return the three makespans side by side."""
        line = Line(f" Rule {crop(self.rule, width // 6)} ", look().muted)
        line.add(_makespan_text(self.rule_makespan), BOLD)
        line.add("   Yours ", look().muted).add(_makespan_text(self.own_makespan), BOLD)
        line.add("   Goal T* ", look().muted)
        goal = optimum_range(self.optimum) if self.optimum else "…"
        return line.add(crop(goal, width - line.width - 1), BOLD)

    def verdict_line(self, width: int) -> Line:
        """Return how the user stands against the rule and the optimum."""
        rule = self.rule_makespan
        own = self.own_makespan
        if rule is None or own is None:
            return Line()
        lower = self.optimum.lower if self.optimum else None

        style = look().accent
        if own > rule:
            text = f"The rule is ahead by {format_with_decimal(own - rule)}. u undoes a move."
        elif rule == lower:
            text = "The rule's schedule is optimal here, so it cannot be beaten."
        elif own == rule:
            text = "Can you beat the rule? Move jobs off the processor that ends last."
        elif own == lower:
            text = "✓ You have beaten the rule, and reached the optimum."
            style = look().good + BOLD
        else:
            text = f"✓ You have beaten the rule by {format_with_decimal(rule - own)}."
            if self.optimum is not None and self.optimum.schedule.makespan < own:
                text += " There is a shorter schedule still."
            style = look().good
        return Line(f" {crop(text, width - 2)}", style)


def _makespan_text(makespan: Fraction | None) -> str:
    return "…" if makespan is None else format_with_decimal(makespan)
