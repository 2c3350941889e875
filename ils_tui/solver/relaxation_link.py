"""The link for an engine that works on a relaxation of the task."""

from __future__ import annotations

from abc import ABC, abstractmethod

from ils_tui.solver.messages import (
    EngineTask,
    FoundSchedule,
    IncumbentUpdate,
    LowerBound,
    Retraction,
)
from ils_tui.util.worker_pool import ParentLink


class RelaxationLink(ParentLink, ABC):
    """A link that passes on the relaxation's lower bounds, and translates schedules both ways."""

    def __init__(self, link: ParentLink, task: EngineTask) -> None:
        self._link = link
        self._task = task
        self._real_update: IncumbentUpdate | None = None
        self._update: IncumbentUpdate | None = None
        super().__init__(self._send_what_holds)

    @abstractmethod
    def _to_real(self, found: FoundSchedule) -> FoundSchedule | None:
        """Return a schedule of the relaxation as one of the task, or None if it is none."""

    def _to_relaxed(self, update: IncumbentUpdate) -> IncumbentUpdate:
        """Return the parent's broadcast with the values that it has in the relaxation."""
        return update

    @property
    def latest(self) -> IncumbentUpdate | None:
        update = self._link.latest
        if update is not self._real_update:
            self._real_update = update
            self._update = self._to_relaxed(update)
        return self._update

    @latest.setter
    def latest(self, update: IncumbentUpdate | None) -> None:
        self._update = update

    def _send_what_holds(self, message: object) -> None:
        if isinstance(message, LowerBound | Retraction):
            self._link.send(message)
        elif isinstance(message, FoundSchedule) and (found := self._to_real(message)):
            self._link.send(found)
