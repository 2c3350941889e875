"""The Practice view: a run with its future hidden, in which the user makes every choice."""

from __future__ import annotations

from fractions import Fraction

from rich.style import Style
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal
from textual.geometry import Size

from ils_tui.report.practice_text import final_score_text, open_question, output_text, score_text
from ils_tui.report.words import rule_title
from ils_tui.tracing.paper_state import PaperState
from ils_tui.tracing.practice.quiz import Quiz, check_can_practise
from ils_tui.tui.line import KeyHint, Line, crop, paragraph, title_line, width_of
from ils_tui.tui.look import BOLD, look
from ils_tui.tui.views.base import View, ViewHost, set_height
from ils_tui.tui.widgets.chart import CHART_EDGES, Chart, ChartScene, row_height_for
from ils_tui.tui.widgets.lines import Lines
from ils_tui.tui.widgets.paper_panel import PAPER_PANEL_HEIGHT, paper_panel_lines
from ils_tui.tui.widgets.text_input import TextInput
from ils_tui.tui.widgets.variables_row import VariablesRow
from ils_tui.tui.workspace import Workspace
from ils_tui.util.errors import BadValue

_LABEL_WIDTH = 10
_LEAST_QUESTION_HEIGHT = 3  # so that the answer's line seldom moves
_ANSWER_AND_REMARKS_HEIGHT = 5
_TRIES_BEFORE_A_HINT = 2
_NO_ROW = -1
_OPENING = (
    "Type each answer and press Enter. A processor is its name or its number. A job is its name, "
    "or its group and index, as in 1.2. A time may be a fraction or a rounded decimal."
)


class _AnswerInput(TextInput):
    """The line in which answers are typed. It takes every character but `?`, for the help."""

    BINDINGS = [Binding("question_mark", "app.help", priority=True)]


class PracticeView(View):
    """The chart and the variables so far, and under them a question about the next step."""

    BINDINGS = [
        Binding("enter", "submit", "Check the answer"),
        Binding("tab", "reveal", "Show the answer and its reason, and go on"),
        Binding("pageup", "scroll_chart(-1)", "Scroll the processors up"),
        Binding("pagedown", "scroll_chart(1)", "Scroll the processors down"),
        Binding("P", "restart", "After the last question, practise again from the start"),
        Binding("escape", "cancel", "Go back to Trace, at this assignment"),
    ]

    def __init__(self, workspace: Workspace, host: ViewHost) -> None:
        super().__init__(workspace, host)
        self._quiz: Quiz | None = None
        self._remarks: list[tuple[str, Style, str]] = []
        """What is said of the last answer: each remark's label, the label's style, and its text."""

        self._chart = Chart()
        self._variables_row = VariablesRow(workspace, self._variable_lines)
        self._question = Lines(self._question_lines)
        self._input = _AnswerInput()
        self._answer_row = Horizontal(Lines(self._prompt_lines, id="prompt"), self._input)

    def compose(self) -> ComposeResult:
        yield self._chart
        yield self._variables_row
        yield self._question
        yield self._answer_row
        yield Lines(self._remark_lines)

    @property
    def _unfinished(self) -> Quiz | None:
        """The quiz, if it has an open question."""
        quiz = self._quiz
        return None if quiz is None or quiz.is_finished else quiz

    @property
    def is_typing(self) -> bool:
        return self._unfinished is not None

    @property
    def has_something_to_close(self) -> bool:
        return True  # the view itself

    def hints(self) -> list[KeyHint]:
        back = ("Esc", "back to Trace")
        if self.is_typing:
            return [("Enter", "check"), ("Tab", "reveal"), back, ("?", "help"), ("ctrl+q", "quit")]
        return [back] if self._quiz is None else [("P", "practise again"), back]

    # Following the workspace

    def update(self) -> None:
        trace = self.workspace.trace
        if self._quiz is None or trace is None or trace.timeline is not self._quiz.timeline:
            self._start()
        self._chart.scene = self._scene()
        super().update()
        self._place_focus()

    def leave(self) -> None:
        self._quiz = None

    def _start(self) -> None:
        """Start a quiz where Trace stands, or say why there can be none."""
        workspace = self.workspace
        self._quiz = None
        self._input.start_with("")
        try:
            check_can_practise(workspace.instance, workspace.rule)
        except BadValue as error:
            self._remarks = [("Stopped", look().bad, str(error))]
            return
        trace = workspace.trace
        if trace is None:
            self._remarks = [("", BOLD, workspace.placeholder)]
            return

        if workspace.steps_taken == len(trace.timeline):
            workspace.steps_taken = 0
        workspace.selected_job = None
        self._quiz = Quiz(trace.timeline, workspace.steps_taken)
        self._remarks = [("", BOLD, _OPENING)]
        self._chart.reset_view()

    def on_focus(self) -> None:
        self._place_focus()

    def _place_focus(self) -> None:
        if self.display:
            self.screen.set_focus(self._input if self.is_typing else self)

    # Answering

    def on_input_submitted(self) -> None:
        self.action_submit()

    def action_submit(self) -> None:
        quiz = self._unfinished
        if quiz is not None and self._input.value.strip():
            self._check_answer(quiz)
            self.host.show_changes()

    def _check_answer(self, quiz: Quiz) -> None:
        question = open_question(quiz)
        try:
            reason = question.why_wrong(self._input.checked_value())
        except BadValue as error:
            self._remarks = [("Again", look().accent, f"Not counted: {error}.")]
        else:
            if reason is None:
                self._close_question(quiz, is_revealed=False)
                return
            quiz.record_mistake()
            self._remarks = [("✗ Wrong", look().bad, reason)]
        if quiz.wrong_tries >= _TRIES_BEFORE_A_HINT:
            self._remarks.append(("Hint", look().accent, question.hint()))
        self._input.start_with("")

    def action_reveal(self) -> None:
        if quiz := self._unfinished:
            self._close_question(quiz, is_revealed=True)
            self.host.show_changes()

    def _close_question(self, quiz: Quiz, is_revealed: bool) -> None:
        solution = open_question(quiz).solution()
        if is_revealed:
            self._remarks = [("Answer", look().accent, solution)]
        else:
            self._remarks = [("✓ Right", look().good, solution)]
        step = quiz.timeline.steps[quiz.done]
        self._chart.follow(step.processor, step.start, step.start)

        quiz.close_question(is_revealed)
        self.workspace.steps_taken = quiz.done
        self._input.start_with("")
        if quiz.is_finished:
            self._remarks.append(("Score", look().accent, final_score_text(quiz)))

    def action_restart(self) -> None:
        self.workspace.steps_taken = 0
        self._start()
        self.host.show_changes()

    async def action_cancel(self) -> None:
        await self.host.show_trace_view()

    def action_scroll_chart(self, pages: int) -> None:
        self._chart.scroll_rows(pages * self._chart.page_rows)

    def on_chart_wheeled(self, message: Chart.Wheeled) -> None:
        message.apply(self._chart)

    # Drawing

    def arrange_panels(self, size: Size) -> None:
        question_height = max(_LEAST_QUESTION_HEIGHT, len(self._question_lines(size.width, 0)))
        set_height(self._question, question_height)
        set_height(self._answer_row, 1 if self.is_typing else 0)
        self._variables_row.fit_to(size.width)

        # The question holds all that its answer needs, so the other panels give way to it.
        room = 0
        if self._quiz is not None:
            room = size.height - question_height - _ANSWER_AND_REMARKS_HEIGHT
        variables_height = PAPER_PANEL_HEIGHT if room >= PAPER_PANEL_HEIGHT else 0
        count = len(self.workspace.instance.processors)
        if room >= PAPER_PANEL_HEIGHT + CHART_EDGES + 3 * count:
            variables_height += count - 1  # a row for each queue
        set_height(self._variables_row, variables_height)

        rows = room - variables_height - CHART_EDGES
        rows = min(rows, count * row_height_for(rows, count))
        set_height(self._chart, CHART_EDGES + rows if rows > 0 else 0)

    def _scene(self) -> ChartScene | None:
        quiz = self._quiz
        trace = self.workspace.trace
        if quiz is None or trace is None:
            return None
        timeline = trace.timeline
        is_chosen = quiz.known.is_choosing
        return ChartScene(
            trace.lanes,
            f"Practice: {rule_title(self.workspace.rule)}",
            timeline,
            quiz.done,
            horizon=None if quiz.is_finished else _horizon(quiz),
            by_family=self.workspace.by_family,
            row=timeline.steps[quiz.done].processor if is_chosen else _NO_ROW,
            marks_makespan=quiz.is_finished,
        )

    def _variable_lines(self, width: int, height: int) -> list[Line]:
        quiz = self._quiz
        if quiz is None:
            return []
        state = PaperState(quiz.timeline, quiz.known)
        before = PaperState(quiz.timeline, quiz.known.previous())
        return paper_panel_lines(state, before, width, height, lit=quiz.step)

    def _question_lines(self, width: int, height: int) -> list[Line]:
        quiz = self._quiz
        if quiz is None:
            return [title_line("Practice", width)]
        score = f"score {score_text(quiz)}"
        if quiz.is_finished:
            title = title_line("Step 5: Every group has retired", width, score)
            return [title, *paragraph(output_text(quiz), width, lead=_label("Output"))]

        question = open_question(quiz)
        title_text = crop(f"Step {quiz.step:d}: {question.title()}", width - len(score) - 8)
        return [title_line(title_text, width, score), *_fact_lines(question.given(), width)]

    def _prompt_lines(self, width: int, height: int) -> list[Line]:
        quiz = self._unfinished
        return [] if quiz is None else [_label(open_question(quiz).prompt(), BOLD)]

    def _remark_lines(self, width: int, height: int) -> list[Line]:
        lines = []
        for label, style, text in self._remarks:
            lines += paragraph(text, width, lead=_label(label, style))
        return lines


def _label(text: str, style: Style | None = None) -> Line:
    return Line(f" {text}", style or look().accent).pad(_LABEL_WIDTH)


def _fact_lines(facts: list[str], width: int) -> list[Line]:
    """Return the facts side by side. One is broken only if it is too long for a whole line."""
    lines = [_label("Given")]
    for fact in facts:
        if lines[-1].width > _LABEL_WIDTH:
            if lines[-1].width + width_of(f"   {fact} ") > width:
                lines.append(_label(""))
            else:
                lines[-1].add("   ")
        lines += paragraph(fact, width, lead=lines.pop())
    return lines


def _horizon(quiz: Quiz) -> Fraction:
    """Return an end for the time axis that tells nothing of the assignments to come.

    It starts at twice the first job's time, and doubles whenever a processor passes it.
    """
    timeline = quiz.timeline
    processors = range(len(timeline.instance.processors))
    latest = max(timeline.finish_time(processor, quiz.done) for processor in processors)
    horizon = 2 * timeline.instance.job(0).time
    while horizon < latest:
        horizon *= 2
    return horizon
