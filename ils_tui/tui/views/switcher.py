"""The container of the views, which shows one of them at a time."""

from __future__ import annotations

from textual.containers import Container

from ils_tui.tui.views.base import View, ViewHost
from ils_tui.tui.views.registry import ViewSpec


class ViewSwitcher(Container):
    """Holds every view that has been shown so far, and hides all but the current one."""

    def __init__(self, host: ViewHost) -> None:
        super().__init__(id="views")
        self._host = host
        self._views: dict[ViewSpec, View] = {}
        self.current: ViewSpec | None = None

    @property
    def view(self) -> View | None:
        return None if self.current is None else self._views[self.current]

    async def switch_to(self, spec: ViewSpec) -> None:
        """Show this view and give it the focus. It is made when it is first needed."""
        if spec not in self._views:
            view_class = spec.load_class()
            self._views[spec] = view_class(self._host.workspace, self._host)
            self._views[spec].display = False
            await self.mount(self._views[spec])

        if self.view is not None:
            self.view.leave()
        self.current = spec
        for view in self._views.values():
            view.display = view is self.view
        self.screen.set_focus(self.view)

    def update_view(self) -> None:
        """Draw the current view again, unless it is not available and so is about to go."""
        has_document = self._host.workspace.document is not None
        if self.current is not None and self.current.needs_document == has_document:
            self._views[self.current].update()

    def document_opened(self, keeps_position: bool) -> None:
        for view in self._views.values():
            view.document_opened(keeps_position)
