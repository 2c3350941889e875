"""Edits as data, and unlimited undo over them.

The code that applies an edit is imported at the first edit, which keeps the start quick.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

from ils_tui.dispatch.rules import run
from ils_tui.editing.consistency import check_consistency
from ils_tui.editing.draft import Draft
from ils_tui.model.instance import Instance
from ils_tui.model.saved_plan import PLAN
from ils_tui.model.schedule import Schedule

if TYPE_CHECKING:
    from ils_tui.editing.limit_guard import LimitGuard

Edit = Sequence[Any]
"""An operation's name, and then its arguments after the draft, as JSON can hold them.

An example is `["move_job", 3, 0, 1]`.
"""

_KEEP_DRAFTS_WITHIN = 16  # edits of the current position
_KEEP_DRAFT_EVERY = 64  # edits, further away


def _applied(draft: Draft, edit: Edit) -> Draft:
    from ils_tui.editing.operations import apply_all

    return apply_all(draft, [edit])


@dataclass
class Trial:
    """A mark in the history. The edits after it are kept or dropped together."""

    start: int
    """The position at which it began."""
    undone: list[Edit]
    """The edits that could be redone then."""
    base: int
    """The position that it is compared with. That follows `start` if a plan had to be made."""
    instance: Instance
    """The instance at `base`."""

    @cached_property
    def plan(self) -> Schedule:
        """The plan without the trial."""
        return run(self.instance, PLAN)


class History:
    """The edits made to an instance since it was opened, and the position that undo has reached.

    Drafts can be large, so only some are kept. The others are rebuilt by applying edits again.

    Attributes:
        edits: Every edit, including those that are undone and can be redone.
        position: How many of the edits are in force.
        draft: The result of those edits.
        trial: The open trial, if any. Undo stops at its base.
    """

    def __init__(self, instance: Instance) -> None:
        self.edits: list[Edit] = []
        self.position = 0
        self.draft = Draft.of(instance)
        self.trial: Trial | None = None
        self._drafts = {0: self.draft}  # by position

    @cached_property
    def _limit_guard(self) -> LimitGuard:
        from ils_tui.editing.limit_guard import LimitGuard

        return LimitGuard(self._drafts[0].instance)

    def apply(self, edit: Edit, within_limits: bool = False) -> bool:
        """Apply the edit, in place of any undone ones, and return whether it changed anything.

        If it raises BadValue, nothing has changed. A new edit must stay `within_limits` of what a
        file can hold, but one from a recovery file is taken as it was made.
        """
        before = self.draft.instance
        if within_limits:
            self._limit_guard.check_edit(edit, before)
        draft = _applied(self.draft, edit)
        after = draft.instance
        after.reuse_field_counts(before)  # saves the checks below a visit to every job
        check_consistency(before, after)
        self._limit_guard.record_denominators(edit, before, after)
        if within_limits:
            self._limit_guard.check_result(before, after)

        # Swapping two equal rows is still a change, since their comments swap in the file.
        if after == before and _have_same_origins(draft, self.draft):
            return False

        self._replace_undone([edit])
        self._drafts[self.position + 1] = draft
        return self.go_to(self.position + 1)

    def _replace_undone(self, edits: Sequence[Edit]) -> None:
        self.edits[self.position :] = edits
        self._drafts = {at: kept for at, kept in self._drafts.items() if at <= self.position}

    def begin_trial(self, plan_edit: Edit | None = None) -> None:
        """Open a trial. An instance without a plan needs the edit that gives it one."""
        start = self.position
        undone = self.edits[start:]
        if plan_edit is not None:
            self.apply(plan_edit)
        self._replace_undone([])
        self.trial = Trial(start, undone, self.position, self.draft.instance)

    def end_trial(self, keeps: bool) -> None:
        """Close the trial. Unless it `keeps` the edits, the history is as it was before."""
        trial = self.trial
        self.trial = None
        if trial is not None and not keeps:
            self.go_to(trial.start)
            self._replace_undone(trial.undone)

    @property
    def is_at_trial_base(self) -> bool:
        return self.trial is not None and self.position == self.trial.base

    def amend(self, edit: Edit) -> bool:
        """Apply a new edit as part of the last one, so that one undo takes both back."""
        if not self.apply(edit, within_limits=True):
            return False
        self.edits[-2:] = [["apply_all", self.edits[-2:]]]
        self._drafts[self.position - 1] = self._drafts.pop(self.position)
        self.position -= 1
        return True

    def go_to(self, position: int) -> bool:
        """Undo or redo until `position` edits are in force. Return False if it cannot."""
        least = self.trial.base if self.trial else 0
        if not least <= position <= len(self.edits):
            return False
        nearest_kept = max(at for at in self._drafts if at <= position)
        for at in range(nearest_kept, position):
            self._drafts[at + 1] = _applied(self._drafts[at], self.edits[at])

        draft = self._drafts[position]
        current = self.draft.instance
        if draft.instance.plan is not current.plan and draft.instance.is_same_problem(current):
            # Undoing a move in the plan keeps the instance's caches, as making the move did.
            shared = current.with_plan(draft.instance.plan, draft.instance.sequence)
            draft = draft._replace(instance=shared)
        self.position = position
        self.draft = draft
        self._prune_drafts()
        return True

    @property
    def bulk_job_edits(self) -> list[Edit]:
        """The edits in force that take out many jobs at once, by advancing or by replacing them."""
        return [edit for edit in self.edits[: self.position] if _is_bulk_job_edit(edit)]

    def _prune_drafts(self) -> None:
        """Free memory: drop most of the distant drafts, and the caches of those not in use."""
        kept = {}
        for at, draft in self._drafts.items():
            if at in (0, self.position):
                kept[at] = draft
            elif at % _KEEP_DRAFT_EVERY == 0 or abs(at - self.position) <= _KEEP_DRAFTS_WITHIN:
                kept[at] = _without_caches(draft)
        self._drafts = kept


def _is_bulk_job_edit(edit: Edit) -> bool:
    name, *arguments = edit
    if name == "apply_all":
        [inner_edits] = arguments
        return any(_is_bulk_job_edit(inner) for inner in inner_edits)
    return name in ("advance", "advance_to", "replace_jobs")


def _without_caches(draft: Draft) -> Draft:
    """Drop what the instance has cached for scheduling, which is far larger than the instance."""
    if "scaled" not in vars(draft.instance):
        return draft
    return draft._replace(instance=replace(draft.instance))


def _have_same_origins(one: Draft, other: Draft) -> bool:
    pairs = [
        (one.job_origins, other.job_origins),
        (one.group_origins, other.group_origins),
        (one.general_origins, other.general_origins),
    ]
    return all(left is right or list(left) == list(right) for left, right in pairs)
