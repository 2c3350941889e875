"""The best places for one job, each with what it does to the measures."""

from __future__ import annotations

from collections.abc import Iterable

from textual import events
from textual.binding import Binding
from textual.widget import Widget

from ils_tui.core.instance import Instance
from ils_tui.core.measures import TOTAL_SETUP, MeasureValues, measures_in_use
from ils_tui.core.objectives import Objective
from ils_tui.planning.places import Place, Places
from ils_tui.report import readable
from ils_tui.report.replanning import change_text, place_text
from ils_tui.tui.dialogs.base import AutoHeightLines, Dialog, with_blank_lines
from ils_tui.tui.line import Line, fit, key_hints, paragraph, width_of
from ils_tui.tui.look import CURSOR, PLAIN, look

_SHOWN = 8


class PlacePicker(Dialog[Place]):
    BINDINGS = [
        Binding("j,down", "move(1)", show=False),
        Binding("k,up", "move(-1)", show=False),
        Binding("enter", "take", show=False),
        Binding("q,b", "cancel", show=False),
    ]

    def __init__(
        self, instance: Instance, job: int, places: Places, now: MeasureValues, objective: Objective
    ) -> None:
        super().__init__(f"Best places for {instance.job_name(job)}")
        self._places, self._cursor = places.ranked[:_SHOWN], 0
        measures = measures_in_use(instance.has_due_dates)
        horizon = max(place.step.end for place in self._places)
        self._rows = [["Place", "Ends", *(measure.heading for measure in measures)]] + [
            [
                place_text(place, instance),
                readable.brief_moment(place.step.end, instance, end=True, horizon=horizon),
                *(
                    change_text(measure, now[measure], place.measures[measure], instance)
                    for measure in measures
                ),
            ]
            for place in self._places
        ]
        self._are_better = [
            objective.sort_key(place.measures) < objective.sort_key(now) for place in self._places
        ]
        tried = f"{len(places.ranked):,} of " * (len(places.ranked) < places.possible)
        self._remark = f"Other places tried: {tried}{places.possible:,}. "
        self._remark += (
            "✓ beats its present one." if any(self._are_better) else "None beats its own."
        )
        self._note = AutoHeightLines(self._lines)

    def body(self) -> Iterable[Widget]:
        yield self._note

    def _columns_for(self, width: int) -> list[tuple[str, ...]]:
        """The place itself matters more than its setups and its end."""
        columns = list(zip(*self._rows))
        for spare in TOTAL_SETUP.heading, "Ends":
            if sum(2 + max(map(width_of, column)) for column in columns) + 2 > width:
                columns = [column for column in columns if column[0] != spare]
        return columns

    def _lines(self, width: int, height: int) -> list[Line]:
        columns = self._columns_for(width)
        sizes = [2 + max(map(width_of, column)) for column in columns[1:]]
        lines = []
        for at, (place, *figures) in enumerate(zip(*columns), -1):
            text = fit(place, max(8, width - sum(sizes) - 4))
            text += "".join(fit(figure, size, right=True) for figure, size in zip(figures, sizes))
            line = Line("▶" if at == self._cursor else " ", look().accent)
            line.add("✓ " if at >= 0 and self._are_better[at] else "  ", look().good)
            lines.append(
                line.add(text, look().muted if at < 0 else CURSOR if at == self._cursor else PLAIN)
            )
        hints = [("↑↓", "choose"), ("Enter", "move it there"), ("Esc", "cancel")]
        return with_blank_lines(
            lines, [*paragraph(self._remark, width, look().muted), key_hints(hints, width)]
        )

    def action_move(self, change: int) -> None:
        self._cursor = max(0, min(self._cursor + change, len(self._places) - 1))
        self._note.redraw()

    def action_take(self) -> None:
        self.close(self._places[self._cursor])

    def on_click(self, event: events.Click) -> None:
        if 0 <= (row := self._note.clicked_line(event) - 1) < len(self._places):
            self.close(self._places[row])
