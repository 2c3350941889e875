"""Panels that are mounted only once they are shown, since each mount delays the first paint."""

from __future__ import annotations

from textual.widget import Widget


class LazyPanels:
    """The children that a container may have, in their order."""

    def __init__(self, container: Widget, *panels: Widget) -> None:
        self._container = container
        self._panels = panels

    def add_shown(self) -> None:
        """Give a container that is not yet mounted the panels that are shown."""
        for panel in self._panels:
            if panel.display:
                self._container.compose_add_child(panel)

    def mount_shown(self) -> None:
        """Mount each panel that is shown for the first time, in its place."""
        place = 0
        for panel in self._panels:
            if panel.display and panel.parent is None:
                self._container.mount(panel, before=place)
            if panel.parent is not None:
                place += 1
