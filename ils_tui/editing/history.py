"""Edits as data, and unlimited undo over them."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Any

from ils_tui.editing import (
    calendars,
    eligibility,
    job_replacement,
    jobs,
    plans,
    processors,
    roll_forward,
    setups,
)
from ils_tui.editing.draft import Draft
from ils_tui.editing.limit_guard import LimitGuard
from ils_tui.editing.references import check_references
from ils_tui.model.instance import Instance

Edit = Sequence[Any]
"""An operation's name, then its arguments. Recovery files store these, so both must stay."""

_KEPT_NEARBY = 16
_KEPT_EVERY = 64


def apply_all(draft: Draft, edits: Sequence[Edit]) -> Draft:
    for name, *arguments in edits:
        draft = OPERATIONS[name](draft, *arguments)
    return draft


_OPERATIONS: tuple[Callable[..., Draft], ...] = (
    apply_all,
    *(jobs.set_jobs, jobs.add_jobs, jobs.duplicate_job, jobs.delete_job),
    *(jobs.move_job, jobs.set_job_groups, jobs.sort_group),
    *(processors.set_group, processors.add_group, processors.duplicate_group),
    *(processors.delete_group, processors.move_group),
    *(processors.set_general, processors.add_general, processors.duplicate_general),
    *(processors.delete_general, processors.move_general),
    *(setups.set_setting, setups.set_family_setups, setups.set_pair_setups),
    *(setups.add_family, setups.delete_family, setups.rename_family),
    *(setups.convert_to_matrix, setups.convert_to_pairs),
    *(eligibility.set_durations, eligibility.set_allowed, processors.dissolve_group),
    *(setups.add_own_setups, setups.drop_own_setups),
    *(
        calendars.add_calendar,
        calendars.set_shifts,
        calendars.rename_calendar,
        calendars.delete_calendar,
    ),
    *(calendars.add_down, calendars.set_down, calendars.delete_down, calendars.move_down),
    *(plans.set_plan, plans.move_planned, plans.swap_planned, roll_forward.advance),
    job_replacement.replace_jobs,
)
OPERATIONS = {operation.__name__: operation for operation in _OPERATIONS}


class History:
    """Keeps every edit but only some drafts, which can be large; the rest are replayed."""

    def __init__(self, instance: Instance) -> None:
        self.edits: list[Edit] = []
        self.position = 0
        self.draft = Draft.of(instance)
        self._drafts = {0: self.draft}
        self._guard = LimitGuard(instance)

    def apply(self, edit: Edit, within_limits: bool = False) -> bool:
        """False if the edit changes nothing. If it raises BadValue, nothing has changed.

        A new edit must stay `within_limits`; one from a recovery file is taken as it was made.
        """
        before = self.draft.instance
        if within_limits:
            self._guard.check_edit(edit, before)
        draft = apply_all(self.draft, [edit])
        check_references(before, draft.instance)
        self._guard.note(edit, before, draft.instance)
        if within_limits:
            self._guard.check_result(before, draft.instance)
        if draft.instance == before and _same_rows(draft, self.draft):
            return False
        self.edits[self.position :] = [edit]
        self._drafts = {at: kept for at, kept in self._drafts.items() if at <= self.position}
        self._drafts[self.position + 1] = draft
        return self.go_to(self.position + 1)

    def go_to(self, position: int) -> bool:
        """The state after `position` edits. False if there is none."""
        if not 0 <= position <= len(self.edits):
            return False
        for at in range(max(at for at in self._drafts if at <= position), position):
            self._drafts[at + 1] = apply_all(self._drafts[at], [self.edits[at]])
        old, draft = self.draft.instance, self._drafts[position]
        if draft.instance.plan is not old.plan and draft.instance.is_same_problem(old):
            # Undoing a move keeps what has been worked out, as making it did.
            draft = draft._replace(instance=old.with_plan(draft.instance.plan))
        self.position, self.draft = position, draft
        self._drafts = {
            at: draft if at in (0, position) else _without_caches(draft)
            for at, draft in self._drafts.items()
            if at % _KEPT_EVERY == 0 or abs(at - position) <= _KEPT_NEARBY
        }
        return True

    @property
    def bulk_job_edits(self) -> list[Edit]:
        """The edits in force that take out a week's jobs at once."""
        return list(filter(_is_turnover, self.edits[: self.position]))


def _is_turnover(edit: Edit) -> bool:
    if (operation := OPERATIONS[edit[0]]) is apply_all:
        return any(map(_is_turnover, edit[1]))
    return operation in (roll_forward.advance, job_replacement.replace_jobs)


def _without_caches(draft: Draft) -> Draft:
    """What an instance has worked out for its schedule is far larger than the instance."""
    cached = "scaled" in vars(draft.instance)
    return draft._replace(instance=replace(draft.instance)) if cached else draft


def _same_rows(one: Draft, other: Draft) -> bool:
    """Swapping two equal rows is still an edit: their comments swap in the file."""
    return all(a is b or list(a) == list(b) for a, b in zip(one[1:4], other[1:4]))
