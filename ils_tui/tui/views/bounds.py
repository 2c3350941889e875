"""The Bounds view, which holds the rule's result against each bound, and walks the proofs."""

from __future__ import annotations

from functools import cached_property, partial
from typing import TYPE_CHECKING

from textual import events
from textual.app import ComposeResult
from textual.binding import Binding
from textual.containers import Horizontal, Vertical
from textual.geometry import Size

from ils_tui.plugins.registry import conjectures_on
from ils_tui.report import proof_sentences, verdicts
from ils_tui.theory.check import Check
from ils_tui.theory.theorems import Bound, bound_ids
from ils_tui.theory.worked_proof import WorkedProof, first_false, why_no_proofs, work_out_proofs
from ils_tui.tui.audience import paper_binding
from ils_tui.tui.line import KeyHint, Line, fit, paragraph, title_line, width_of
from ils_tui.tui.look import BOLD, PLAIN, look
from ils_tui.tui.views.base import FAR, WIDE, View, ViewHost, set_height, set_shown
from ils_tui.tui.widgets.lines import Lines, Pager, centred_top, divider_lines
from ils_tui.tui.widgets.proof_walk import line_page, proof_rows
from ils_tui.tui.widgets.verdict_lines import bound_rows, summary_line
from ils_tui.tui.workspace import Workspace

if TYPE_CHECKING:
    from ils_tui.tui.flows.hunt import HuntFlow

_LEAST_WIDTH_FOR_PROOF = 60
_WALK_KEYS = [("n", "next line"), ("p", "previous line"), ("f", "first false line")]
_INTRODUCTION = (
    "The ratio is the rule's makespan divided by T*, the shortest makespan that any schedule has. "
    "A bound claims that the ratio never exceeds its value."
)


class BoundsView(View):
    """Each bound's formula with its numbers, its conditions, its verdict and its proof."""

    BINDINGS = [
        paper_binding("n,right", "walk(1)", "Next line of the proof"),
        paper_binding("p,left", "walk(-1)", "Previous line of the proof"),
        paper_binding("f", "first_false", "Go to the first false line of the proof"),
        paper_binding("g,home", f"walk({-FAR})", "Back from the proof to its bound"),
        paper_binding("G,end", f"walk({FAR})", "Go to the last line of the proof"),
        Binding("j,down", "move(1)", "Next bound"),
        Binding("k,up", "move(-1)", "Previous bound"),
        Binding("pagedown,space", "page(1)", "Read on"),
        Binding("pageup", "page(-1)", "Read back"),
        Binding("enter", "read", "Read all about this bound or line"),
        Binding("h", "hunt", "Hunt for a worst case of this bound"),
        Binding("m", "extend_search", "Search longer for the least makespan"),
    ]

    def __init__(self, workspace: Workspace, host: ViewHost) -> None:
        super().__init__(workspace, host)
        self._chosen_id: str | None = None
        # The line of the proof that is shown, from 1. At 0, the bound itself is.
        self._position = 0
        self._worked_check: Check | None = None
        self._worked_proofs: dict[str, WorkedProof] = {}
        self._list = Lines(self._list_lines)
        self._proof_list = Lines(self._proof_lines, id="proof")
        self._divider = Lines(divider_lines, classes="divider")
        self._details = Pager(self._details_text, id="details")
        self._glossary = Pager(self._glossary_text, more_key="Enter", id="side")

    def compose(self) -> ComposeResult:
        yield Vertical(self._list, Horizontal(self._proof_list, self._divider, self._details))
        yield self._glossary

    @property
    def bound_id(self) -> str:
        """The bound under the cursor: the one chosen, or else a plug-in's, or else the top one."""
        ids = self._listed_ids()
        if self._chosen_id is not None and self._chosen_id in ids:
            return self._chosen_id
        if conjectures := list(conjectures_on(self.workspace.rule)):
            return conjectures[0]
        # On a plant, no bound may apply. The guarantee is then the nearest to applying.
        return "guarantee" if self.workspace.instance.plant_keys else ids[0]

    def _listed_ids(self) -> list[str]:
        check = self.workspace.check
        if check is None:
            return bound_ids(self.workspace.rule)
        return [bound.id for bound in verdicts.applicable_first(check)]

    @property
    def _proofs(self) -> dict[str, WorkedProof]:
        """The worked proofs. They take a pass over the jobs, so they are kept for each check."""
        check = self.workspace.check
        if check is not self._worked_check:
            self._worked_check = check
            self._worked_proofs = work_out_proofs(check) if check else {}
        return self._worked_proofs

    def _proof_of(self, bound_id: str) -> WorkedProof | None:
        return self._proofs.get(proof_sentences.theorem_of(bound_id))

    def document_opened(self, keeps_position: bool) -> None:
        if not keeps_position:
            self._chosen_id = None
            self._position = 0

    def hints(self) -> list[KeyHint]:
        hints = [] if self.workspace.instance.plant_keys else [("n p", "proof")]
        hints += [("↑↓", "bound"), ("Enter", "read all")]
        search = self.workspace.makespan_search
        if search.solution and not search.is_finished:
            hints.append(("m", "search longer"))
        return [*hints, ("h", "hunt"), ("R", "rule")]

    def update(self) -> None:
        self.workspace.require_makespan_search()
        super().update()

    def arrange_panels(self, size: Size) -> None:
        set_height(self._list, 1 + len(bound_ids(self.workspace.rule)))
        has_proof = self._proof_of(self.bound_id) is not None
        for panel in (self._proof_list, self._divider):
            set_shown(panel, has_proof and size.width >= _LEAST_WIDTH_FOR_PROOF)
        set_shown(self._glossary, size.width >= WIDE)

    def _list_lines(self, width: int, height: int) -> list[Line]:
        check = self.workspace.check
        lines = [summary_line(self.workspace, width)]
        if check is not None:
            lines += bound_rows(check, verdicts.applicable_first(check), width, self.bound_id)
        return lines

    def _details_text(self, width: int, with_glossary: bool = False) -> tuple[str, list[Line]]:
        """Return the cursor's line, or its bound and then the glossary or the other bounds."""
        check = self.workspace.check
        if check is None:
            return "Bound", []
        bound = check.bound(self.bound_id)
        proof = self._proof_of(bound.id)
        if proof and self._position:
            title, lines = line_page(proof.lines[self._position - 1], proof, width)
            if with_glossary:
                lines += [Line(), *self._glossary_lines(width)]
            return title, lines

        lines = _bound_lines(bound, check, proof, width)
        if with_glossary or not self._glossary.display:
            return bound.title, [*lines, Line(), *self._glossary_lines(width)]

        for other in verdicts.applicable_first(check):
            if other is not bound:
                lines += [Line(), title_line(other.title, width)]
                lines += _bound_lines(other, check, self._proof_of(other.id), width, is_brief=True)
        return bound.title, lines

    def _proof_lines(self, width: int, height: int) -> list[Line]:
        proof = self._proof_of(self.bound_id)
        if proof is None:
            return []
        rows = proof_rows(proof, self._position)[self._top_proof_row(proof) :]
        keys = [Line(f" {key} ", look().accent).add(action) for key, action in _WALK_KEYS]
        return [title_line(f"Proof of {proof.theorem}", width), *rows, Line(), *keys]

    def _top_proof_row(self, proof: WorkedProof) -> int:
        return centred_top(self._position, self._proof_list.size.height - 1, len(proof.lines) + 1)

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
        return lines

    def _show(self, bound_id: str, position: int) -> None:
        self._chosen_id = bound_id
        self._position = position
        self._details.top = 0
        self.update()

    def action_move(self, change: int) -> None:
        ids = self._listed_ids()
        self._show(ids[(ids.index(self.bound_id) + change) % len(ids)], 0)

    def _bound_to_walk(self) -> tuple[str, WorkedProof] | None:
        """Return the cursor's bound, or else the top one with a proof. If none has, say why."""
        for bound_id in (self.bound_id, *self._listed_ids()):
            if proof := self._proof_of(bound_id):
                return bound_id, proof
        check = self.workspace.check
        self.host.show_message(why_no_proofs(check) if check else "There is no bound check yet.")
        return None

    def action_walk(self, change: int) -> None:
        if change < 0 and self._position == 0:
            return
        if found := self._bound_to_walk():
            bound_id, proof = found
            self._show(bound_id, max(0, min(self._position + change, len(proof.lines))))

    def action_first_false(self) -> None:
        found = self._bound_to_walk()
        if found is None:
            return
        bound_id, proof = found
        if false_line := first_false(proof.lines):
            self._show(bound_id, proof.lines.index(false_line) + 1)
        elif all(line.holds for line in proof.lines):
            self.host.show_message(f"Every line of the proof of {proof.theorem} is true here.")
        else:
            self.host.show_message("No line is known to be false. m searches longer for T*.")

    def on_click(self, event: events.Click) -> None:
        ids = self._listed_ids()
        bound_row = self._list.clicked_line(event) - 1
        proof_row = self._proof_list.clicked_line(event) - 1
        proof = self._proof_of(self.bound_id)
        if 0 <= bound_row < len(ids):
            self._show(ids[bound_row], 0)
        elif proof and 0 <= proof_row <= len(proof.lines):
            position = self._top_proof_row(proof) + proof_row
            self._show(self.bound_id, min(position, len(proof.lines)))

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


def _bound_lines(
    bound: Bound, check: Check, proof: WorkedProof | None, width: int, is_brief: bool = False
) -> list[Line]:
    """Return the formula and the verdict and, unless brief, the conditions and a description."""
    lines = []
    facts = None if verdicts.is_void(bound, check) else check.facts
    if facts:
        for text in verdicts.formula_lines(bound, facts):
            lines += paragraph(text, width, BOLD if text.lstrip().startswith("=") else PLAIN)
        if bound.value is not None and not is_brief:
            lines += paragraph(verdicts.where_line(bound, facts), width, look().muted)

    lead = Line(f" {verdicts.verdict_words(bound, check)}  ", look().truth_style(bound.verdict))
    if proof is None:
        lines += paragraph(verdicts.verdict_sentence(bound, check), width, lead=lead)
    else:
        # Beside the list of lines, there is no room to indent by the verdict's words.
        summary = proof_sentences.proof_summary(bound, check, proof)
        lines += [lead, *paragraph(summary, width, lead=Line("   "))]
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
