"""The table of views, from which the tabs, the digit keys, the help and the palette are made.

To add a view, write its module, and add a row to VIEWS with a function that imports its class.
The import waits until the view is first shown, which keeps the start quick.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from textual.binding import Binding

from ils_tui.tui.views.base import View


class ViewSpec(NamedTuple):
    """What the app knows of a view before it imports it."""

    title: str
    key: str
    """The key that shows the view. It also stands in the view's tab."""
    purpose: str
    """What the view is for, as the help and the palette say it."""
    load_class: Callable[[], type[View]]
    needs_document: bool = True
    """Whether the view is available while a document is open, or else while none is."""
    is_theory: bool = False
    """Whether it speaks the paper's language. A plant's help has it only while it is shown."""

    @property
    def binding(self) -> Binding:
        return Binding(self.key, f"view('{self.key}')", f"{self.title}: {self.purpose}")


def _trace_view() -> type[View]:
    from ils_tui.tui.views.trace.view import TraceView

    return TraceView


def _edit_view() -> type[View]:
    from ils_tui.tui.views.edit import EditView

    return EditView


def _bounds_view() -> type[View]:
    from ils_tui.tui.views.bounds import BoundsView

    return BoundsView


def _compare_view() -> type[View]:
    from ils_tui.tui.views.compare import CompareView

    return CompareView


def _plan_view() -> type[View]:
    from ils_tui.tui.views.plan import PlanView

    return PlanView


def _practice_view() -> type[View]:
    from ils_tui.tui.views.practice import PracticeView

    return PracticeView


def _broken_file_view() -> type[View]:
    from ils_tui.tui.views.broken_file import BrokenFileView

    return BrokenFileView


# A row needs a name only if the app goes to that view by itself.
VIEWS = (
    TRACE_VIEW := ViewSpec("Trace", "1", "step through the algorithm", _trace_view, is_theory=True),
    EDIT_VIEW := ViewSpec("Edit", "2", "change the instance", _edit_view),
    ViewSpec("Bounds", "3", "check the theorems", _bounds_view, is_theory=True),
    ViewSpec("Compare", "4", "rules and the best schedule", _compare_view),
    PLAN_VIEW := ViewSpec("Plan", "5", "change the schedule by hand, and keep it", _plan_view),
)
"""The views that have a tab, in the order of their tabs."""

VIEWS_BY_KEY = {spec.key: spec for spec in VIEWS}

PRACTICE_VIEW = ViewSpec("Practice", TRACE_VIEW.key, "", _practice_view, is_theory=True)
"""It is reached from Trace, whose tab stays lit."""

BROKEN_FILE_VIEW = ViewSpec("A file with an error", "", "", _broken_file_view, needs_document=False)
"""It has no tab and no key: it stands in for the others while the file cannot be read."""
