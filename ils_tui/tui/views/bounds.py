"""The Bounds view: each formula with its numbers, its conditions, its verdict and its proof."""

from __future__ import annotations

from functools import cached_property, partial
from typing import TYPE_CHECKING

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Vertical
from textual.geometry import Size

from ils_tui.bounds.check import Check
from ils_tui.bounds.theorems import Bound, bound_ids
from ils_tui.plugins.registry import conjectures_on
from ils_tui.report import verdicts
from ils_tui.tui.line import Line, crop, fit, paragraph, title_line, width_of
from ils_tui.tui.look import BOLD, PLAIN, look
from ils_tui.tui.views.base import WIDE, View, ViewHost, set_height, set_shown
from ils_tui.tui.widgets.lines import Lines, Pager
from ils_tui.tui.widgets.verdict_lines import bound_rows, summary_line
from ils_tui.tui.workspace import Workspace

if TYPE_CHECKING:
    from ils_tui.tui.flows.hunt import HuntFlow

_INTRODUCTION = (
    "The ratio is the rule's makespan divided by T*, the shortest makespan that any schedule has. "
    "A bound claims that the ratio never exceeds its value."
)


class BoundsView(View):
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
        self._position = 0
        self.document_opened(keeps_position=False)
        self._list = Lines(self._list_lines)
        self._details = Pager(self._details_text, id="details")
        self._proof = Lines(self._proof_lines)
        self._glossary = Pager(self._glossary_text, more="Enter", id="side")

    def compose(self) -> ComposeResult:
        yield Vertical(self._list, self._details, self._proof)
        yield self._glossary

    @property
    def bound_id(self) -> str:
        ids = bound_ids(self.workspace.rule)
        return ids[min(self._position, len(ids) - 1)]

    def document_opened(self, keeps_position: bool) -> None:
        ids, own = bound_ids(self.workspace.rule), conjectures_on(self.workspace.rule)
        if (own or self.workspace.instance.plant_keys) and not keeps_position:
            self._position = ids.index([*own, "guarantee"][0])  # no theorem may apply

    def hints(self) -> list[tuple[str, str]]:
        hints = [("↑↓", "bound"), ("Enter", "read all"), ("h", "hunt a worst case"), ("R", "rule")]
        search = self.workspace.makespan_search
        if search.solution and not search.is_finished:
            # For a plant, T* matters more than the hunt, and 80 columns do not hold both.
            hints.insert(2 if self.workspace.instance.later_keys else 4, ("m", "search longer"))
        return hints

    def update(self) -> None:
        self.workspace.require_makespan_search()
        super().update()

    def arrange_panels(self, size: Size) -> None:
        set_height(self._list, 1 + len(bound_ids(self.workspace.rule)))
        set_height(self._proof, 6 * (size.height >= 19))
        set_shown(self._glossary, size.width >= WIDE)

    def _list_lines(self, width: int, height: int) -> list[Line]:
        check = self.workspace.check
        rows = bound_rows(check, check.bounds, width, self.bound_id) if check else []
        return [summary_line(self.workspace, width), *rows]

    def _details_text(self, width: int, whole: bool = False) -> tuple[str, list[Line]]:
        check = self.workspace.check
        if check is None:
            return "Bound", []
        bound = check.bound(self.bound_id)
        lines = _bound_lines(bound, check, width)
        if whole or not self._glossary.display:
            lines += [Line(), *self._glossary_text(width)[1]]
        else:
            for other in check.bounds:
                if other is not bound:
                    lines += [
                        Line(),
                        title_line(other.title, width),
                        *_bound_lines(other, check, width, brief=True),
                    ]
        return bound.title, lines

    def _proof_lines(self, width: int, height: int) -> list[Line]:
        lines = [title_line("The steps of the paper's proofs, here", width)]
        for step in self.workspace.check.proof if self.workspace.check else ():
            claim = step.claim.replace("every processor has", "every")
            line = Line(" ").add(
                fit(verdicts.TRUTH_WORDS[step.holds], 10), look().truth_style(step.holds)
            )
            line.add(fit(step.id, 15), look().muted).add(
                fit(claim, 23 if look().ascii_only else 15)
            )
            evidence = verdicts.readable_evidence(step, self.workspace.instance)
            lines.append(line.add(crop(evidence, width - line.width), look().muted))
        return lines

    def _glossary_text(self, width: int) -> tuple[str, list[Line]]:
        check = self.workspace.check
        lines = paragraph(_INTRODUCTION, width)
        if check is not None and check.facts is not None:
            symbols = [
                (f"{name} = {value}" if value else name, text)
                for name, value, text in verdicts.symbols(check.facts)
            ]
            column = min(max(width_of(name) for name, _ in symbols), width // 2) + 2
            lines.append(Line())
            for name, text in symbols:
                lines += paragraph(text, width, lead=Line(f" {fit(name, column)}", BOLD))
            for step in check.proof:
                lead = Line(f" {step.id} ", BOLD).add(
                    verdicts.TRUTH_WORDS[step.holds], look().truth_style(step.holds)
                )
                lines += [Line(), lead, *paragraph(verdicts.PROOF_MEANINGS[step.id], width)]
                evidence = verdicts.readable_evidence(step, self.workspace.instance)
                lines += paragraph(f"Here {evidence}.", width, look().muted)
        return "What it all means", lines

    def action_move(self, change: int) -> None:
        self._position = (self._position + change) % len(bound_ids(self.workspace.rule))
        self._details.top = 0
        self.update()

    def on_click(self, event: events.Click) -> None:
        if (row := self._list.clicked_line(event) - 1) >= 0:
            self.action_move(row - self._position)

    def action_page(self, pages: int) -> None:
        self._details.turn_page(pages)

    def action_read(self) -> None:
        from ils_tui.tui.dialogs.reader import TextDialog

        self.app.push_screen(TextDialog(lambda width: self._details_text(width, whole=True)))

    def action_extend_search(self) -> None:
        self.host.extend_search(self.workspace.makespan_search)

    def action_hunt(self) -> None:
        self.host.start_flow(partial(self._hunt_flow.run, self.bound_id))

    @cached_property
    def _hunt_flow(self) -> HuntFlow:
        """The one flow for all hunts, as it counts them. The hunt is slow to import."""
        from ils_tui.tui.flows.hunt import HuntFlow

        return HuntFlow(self.host)


def _bound_lines(bound: Bound, check: Check, width: int, brief: bool = False) -> list[Line]:
    lines, facts = [], None if verdicts.is_void(bound, check) else check.facts
    for text in verdicts.formula_lines(bound, facts) if facts else ():
        lines += paragraph(text, width, BOLD if text.lstrip().startswith("=") else PLAIN)
    if facts and bound.value is not None and not brief:
        lines += paragraph(verdicts.where_line(bound, facts), width, look().muted)
    lead = Line(f" {verdicts.verdict_words(bound, check)}  ", look().truth_style(bound.verdict))
    lines += paragraph(verdicts.verdict_sentence(bound, check), width, lead=lead)
    if brief:
        return lines
    unmet_first = sorted(bound.conditions, key=lambda condition: condition.met is True)
    for number, (claim, met, evidence) in enumerate(unmet_first):
        lead = Line(" needs " if not number else " " * 7, look().muted)
        lead.add(verdicts.TRUTH_WORDS[met][:2], look().truth_style(met))
        lines += paragraph(f"{claim} ({evidence})" if evidence else claim, width, lead=lead)
    lines += paragraph(verdicts.description(bound.id), width, look().muted)
    if bound.id == "guarantee" and facts:
        lines += paragraph(verdicts.guarantee_symbols(facts), width, look().muted)
    return lines
