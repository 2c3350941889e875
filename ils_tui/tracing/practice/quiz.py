"""A quiz: the questions about a run, from some assignment to its end, and the score."""

from __future__ import annotations

from collections import Counter

from ils_tui.dispatch.timeline import Timeline
from ils_tui.model.instance import Instance
from ils_tui.tracing.paper_state import PaperPosition, PaperStep
from ils_tui.util.errors import BadValue, quoted

MOST_PROCESSORS = 20
"""With more, a small terminal could not show every MT and every group's next job."""

_RULES = ("ils", "ls")


def check_can_practise(instance: Instance, rule: str) -> None:
    """Raise BadValue unless this rule's run on this instance can be practised."""
    another_file = "open another, such as example-3.2, with o"
    if instance.plant_keys:
        key = quoted(instance.plant_keys[0])
        raise BadValue(f"practice needs the paper's model, but this file uses {key}", another_file)
    if len(instance.processors) > MOST_PROCESSORS:
        problem = f"practice needs a file with at most {MOST_PROCESSORS} processors"
        raise BadValue(problem, another_file)
    if not instance.job_count:
        raise BadValue("there is no job to practise on", "press 2 to add some")
    if rule not in _RULES:
        problem = f"practice is for the rules ils and ls, not {quoted(rule)}"
        raise BadValue(problem, "choose one of them with R")


class Quiz:
    """Asks for the outcome of Steps 2, 3 and 4 of each assignment, and keeps the score."""

    def __init__(self, timeline: Timeline, done: int) -> None:
        self.timeline = timeline
        self.known = PaperPosition.after(done)
        """The last step whose outcome the student may see."""
        self.wrong_tries = 0
        """How many wrong answers the open question has had."""
        self.asked: Counter[PaperStep] = Counter()
        """How many questions have been closed, by step."""
        self.right_at_first_try: Counter[PaperStep] = Counter()

    @property
    def done(self) -> int:
        """How many assignments have been made."""
        return self.known.assignments

    @property
    def is_finished(self) -> bool:
        return self.done == len(self.timeline)

    @property
    def step(self) -> PaperStep:
        """The step that the open question is about, or Step 5 after the last question."""
        return self.known.next(len(self.timeline)).step

    def record_mistake(self) -> None:
        self.wrong_tries += 1

    def close_question(self, is_revealed: bool) -> None:
        """Go on to the next question, as this one has been answered rightly or revealed."""
        self.asked[self.step] += 1
        if not is_revealed and not self.wrong_tries:
            self.right_at_first_try[self.step] += 1
        self.wrong_tries = 0
        self.known = self.known.next(len(self.timeline))
        if self.is_finished:
            self.known = self.known._replace(step=PaperStep.OUTPUT)
