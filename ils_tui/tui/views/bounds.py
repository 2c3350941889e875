"""The Bounds view, which holds the rule's result against each of the paper's bounds."""

from __future__ import annotations

from functools import cached_property, partial
from typing import TYPE_CHECKING

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Vertical
from textual.geometry import Size

from ils_tui.plugins.registry import conjectures_on
from ils_tui.report import verdicts
from ils_tui.theory.check import Check
from ils_tui.theory.theorems import Bound, bound_ids
from ils_tui.tui.line import KeyHint, Line, crop, fit, paragraph, title_line, width_of
from ils_tui.tui.look import BOLD, PLAIN, look
from ils_tui.tui.views.base import WIDE, View, ViewHost, set_height, set_shown
from ils_tui.tui.widgets.lines import Lines, Pager
from ils_tui.tui.widgets.verdict_lines import bound_rows, summary_line
from ils_tui.tui.workspace import Workspace

if TYPE_CHECKING:
    from ils_tui.tui.flows.hunt import HuntFlow

_PROOF_HEIGHT = 6
_LEAST_HEIGHT_FOR_PROOF = 19
_INTRODUCTION = (
    "The ratio is the rule's makespan divided by T*, the shortest makespan that any schedule has. "
    "A bound claims that the ratio never exceeds its value."
)


class BoundsView(View):
    """Each bound's formula with its numbers, its conditions, its verdict and its proof."""

    BINDINGS = [
        Binding("j,down", "move(1)", "Next bound"),
        Binding("k,up", "move(-1)", "Previous bound"),
        Binding("pagedown,space", "page(1)", "Read on"),
        Binding("pageup", "page(-1)", "Read back"),
        Binding("enter", "read", "Read all about this bound"),
        Binding("h", "hunt", "Hunt for a worst case of this bound"),
        Binding("m", "extend_search", "Search longer for T*"),
    ]

    def __init__(self, workspace: Workspace, host: ViewHost) -> None:
        super().__init__(workspace, host)
        self._cursor = 0
        self.document_opened(keeps_position=False)
        self._list = Lines(self._list_lines)
        self._details = Pager(self._details_text, id="details")
        self._proof = Lines(self._proof_lines)
        self._glossary = Pager(self._glossary_text, more_key="Enter", id="side")

    def compose(self) -> ComposeResult:
        yield Vertical(self._list, self._details, self._proof)
        yield self._glossary

    @property
    def bound_id(self) -> str:
        ids = bound_ids(self.workspace.rule)
        return ids[min(self._cursor, len(ids) - 1)]

    def document_opened(self, keeps_position: bool) -> None:
        if keeps_position:
            return
        # On a plant or under a plug-in's rule, none of the theorems may apply.
        ids = bound_ids(self.workspace.rule)
        conjectures = list(conjectures_on(self.workspace.rule))
        if conjectures:
            self._cursor = ids.index(conjectures[0])
        elif self.workspace.instance.plant_keys:
            self._cursor = ids.index("guarantee")

    def hints(self) -> list[KeyHint]:
        hints = [("↑↓", "bound"), ("Enter", "read all"), ("h", "hunt a worst case"), ("R", "rule")]
        search = self.workspace.makespan_search
        if search.solution and not search.is_finished:
            # For a plant, T* matters more than the hunt, and 80 columns do not hold both.
            hints.insert(2 if self.workspace.instance.is_plant else 4, ("m", "search longer"))
        return hints

    def update(self) -> None:
        self.workspace.require_makespan_search()
        super().update()

    def arrange_panels(self, size: Size) -> None:
        set_height(self._list, 1 + len(bound_ids(self.workspace.rule)))
        set_height(self._proof, _PROOF_HEIGHT if size.height >= _LEAST_HEIGHT_FOR_PROOF else 0)
        set_shown(self._glossary, size.width >= WIDE)

    def _list_lines(self, width: int, height: int) -> list[Line]:
        check = self.workspace.check
        rows = bound_rows(check, check.bounds, width, self.bound_id) if check else []
        return [summary_line(self.workspace, width), *rows]

    def _details_text(self, width: int, with_glossary: bool = False) -> tuple[str, list[Line]]:
        """Return the cursor's bound in full, and then the glossary or the other bounds."""
        check = self.workspace.check
        if check is None:
            return "Bound", []
        bound = check.bound(self.bound_id)
        lines = _bound_lines(bound, check, width)
        if with_glossary or not self._glossary.display:
            return bound.title, [*lines, Line(), *self._glossary_lines(width)]

        for other in check.bounds:
            if other is not bound:
                lines += [Line(), title_line(other.title, width)]
                lines += _bound_lines(other, check, width, is_brief=True)
        return bound.title, lines

    def _proof_lines(self, width: int, height: int) -> list[Line]:
        lines = [title_line("The steps of the paper's proofs, here", width)]
        if self.workspace.check is None:
            return lines
        claim_width = 23 if look().ascii_only else 15
        for step in self.workspace.check.proof:
            claim = step.claim.replace("every processor has", "every")
            evidence = verdicts.readable_evidence(step, self.workspace.instance)
            line = Line(" ")
            line.add(fit(verdicts.TRUTH_WORDS[step.holds], 10), look().truth_style(step.holds))
            line.add(fit(step.id, 15), look().muted)
            line.add(fit(claim, claim_width))
            lines.append(line.add(crop(evidence, width - line.width), look().muted))
        return lines

    def _glossary_text(self, width: int) -> tuple[str, list[Line]]:
        return "What it all means", self._glossary_lines(width)

    def _glossary_lines(self, width: int) -> list[Line]:
        check = self.workspace.check
        lines = paragraph(_INTRODUCTION, width)
        if check is None or check.facts is None:
            return lines

        symbols = [
            (f"{name} = {value}" if value else name, meaning)
            for name, value, meaning in verdicts.symbols(check.facts)
        ]
        name_width = min(max(width_of(name) for name, _ in symbols), width // 2) + 2
        lines.append(Line())
        for name, meaning in symbols:
            lines += paragraph(meaning, width, lead=Line(f" {fit(name, name_width)}", BOLD))

        for step in check.proof:
            heading = Line(f" {step.id} ", BOLD)
            heading.add(verdicts.TRUTH_WORDS[step.holds], look().truth_style(step.holds))
            lines += [Line(), heading, *paragraph(verdicts.PROOF_MEANINGS[step.id], width)]
            evidence = verdicts.readable_evidence(step, self.workspace.instance)
            lines += paragraph(f"Here {evidence}.", width, look().muted)
        return lines

    def action_move(self, change: int) -> None:
        self._cursor = (self._cursor + change) % len(bound_ids(self.workspace.rule))
        self._details.top = 0
        self.update()

    def on_click(self, event: events.Click) -> None:
        row = self._list.clicked_line(event) - 1
        if row >= 0:
            self.action_move(row - self._cursor)

    def action_page(self, pages: int) -> None:
        self._details.turn_page(pages)

    def action_read(self) -> None:
        from ils_tui.tui.dialogs.reader import TextDialog

        self.app.push_screen(
            TextDialog(lambda width: self._details_text(width, with_glossary=True))
        )

    def action_extend_search(self) -> None:
        self.host.extend_search(self.workspace.makespan_search)

    def action_hunt(self) -> None:
        self.host.start_flow(partial(self._hunt_flow.run, self.bound_id))

    @cached_property
    def _hunt_flow(self) -> HuntFlow:
        """The one flow for all hunts, as it counts them. The hunt is slow to import."""
        from ils_tui.tui.flows.hunt import HuntFlow

        return HuntFlow(self.host)


def _bound_lines(bound: Bound, check: Check, width: int, is_brief: bool = False) -> list[Line]:
    """Return the formula and the verdict and, unless brief, the conditions and a description."""
    lines = []
    facts = None if verdicts.is_void(bound, check) else check.facts
    if facts:
        for text in verdicts.formula_lines(bound, facts):
            lines += paragraph(text, width, BOLD if text.lstrip().startswith("=") else PLAIN)
        if bound.value is not None and not is_brief:
            lines += paragraph(verdicts.where_line(bound, facts), width, look().muted)

    lead = Line(f" {verdicts.verdict_words(bound, check)}  ", look().truth_style(bound.verdict))
    lines += paragraph(verdicts.verdict_sentence(bound, check), width, lead=lead)
    if is_brief:
        return lines

    lines += _condition_lines(bound, width)
    lines += paragraph(verdicts.description(bound.id), width, look().muted)
    if bound.id == "guarantee" and facts:
        lines += paragraph(verdicts.guarantee_symbols(facts), width, look().muted)
    return lines


def _condition_lines(bound: Bound, width: int) -> list[Line]:
    lines: list[Line] = []
    unmet_first = sorted(bound.conditions, key=lambda condition: condition.met is True)
    for claim, met, evidence in unmet_first:
        lead = Line("       " if lines else " needs ", look().muted)
        mark = verdicts.TRUTH_WORDS[met][:2]
        lead.add(mark, look().truth_style(met))
        lines += paragraph(f"{claim} ({evidence})" if evidence else claim, width, lead=lead)
    return lines
