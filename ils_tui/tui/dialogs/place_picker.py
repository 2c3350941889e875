"""The dialog that offers the best places for one job."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from textual import events
from textual.binding import Binding
from textual.widget import Widget

from ils_tui.model.instance import Instance
from ils_tui.model.measures import TOTAL_SETUP, MeasureValues, measures_in_use
from ils_tui.model.objectives import Objective
from ils_tui.planning.best_insertion import Insertion, RankedInsertions
from ils_tui.report import readable
from ils_tui.report.plan_change_text import change_text, insertion_text
from ils_tui.tui.dialogs.base import AutoHeightLines, Dialog, with_blank_lines
from ils_tui.tui.line import Line, fit, key_hints, paragraph, width_of
from ils_tui.tui.look import CURSOR, PLAIN, look

_MOST_PLACES = 8
_ENDS_HEADING = "Ends"


class PlacePicker(Dialog[Insertion]):
    """A table of the best places for one job, each with what it does to the measures."""

    BINDINGS = [
        Binding("j,down", "move(1)", show=False),
        Binding("k,up", "move(-1)", show=False),
        Binding("enter", "choose", show=False),
        Binding("q,b", "cancel", show=False),
    ]

    def __init__(
        self,
        instance: Instance,
        job: int,
        places: RankedInsertions,
        now: MeasureValues,
        objective: Objective,
    ) -> None:
        super().__init__(f"Best places for {instance.job_name(job)}")
        self._places = places.ranked[:_MOST_PLACES]
        self._cursor = 0
        self._columns = _table_columns(instance, self._places, now, objective)
        self._is_better = [
            objective.sort_key(place.measures) < objective.sort_key(now) for place in self._places
        ]
        tried = f"{places.possible:,}"
        if len(places.ranked) < places.possible:
            tried = f"{len(places.ranked):,} of {tried}"
        verdict = "✓ beats its present one." if any(self._is_better) else "None beats its own."
        self._remark = f"Other places tried: {tried}. {verdict}"
        self._panel = AutoHeightLines(self._lines)

    def body(self) -> Iterable[Widget]:
        yield self._panel

    def _columns_within(self, width: int) -> list[list[str]]:
        """Return the columns that fit. The place itself matters more than its setups and end."""
        columns = dict(self._columns)
        for heading in TOTAL_SETUP.heading, _ENDS_HEADING:
            if sum(map(_column_width, columns.values())) + 2 > width:
                columns.pop(heading, None)
        return list(columns.values())

    def _lines(self, width: int, height: int) -> list[Line]:
        place_column, *figure_columns = self._columns_within(width)
        sizes = [_column_width(column) for column in figure_columns]
        rows = [fit(text, max(8, width - sum(sizes) - 4)) for text in place_column]
        for column, size in zip(figure_columns, sizes):
            rows = [row + fit(text, size, right=True) for row, text in zip(rows, column)]

        heading, *place_rows = rows
        lines = [Line(" ", look().accent).add("  ", look().good).add(heading, look().muted)]
        for index, row in enumerate(place_rows):
            has_cursor = index == self._cursor
            line = Line("▶" if has_cursor else " ", look().accent)
            line.add("✓ " if self._is_better[index] else "  ", look().good)
            lines.append(line.add(row, CURSOR if has_cursor else PLAIN))

        hints = [("↑↓", "choose"), ("Enter", "move it there"), ("Esc", "cancel")]
        footer = [*paragraph(self._remark, width, look().muted), key_hints(hints, width)]
        return with_blank_lines(lines, footer)

    def action_move(self, change: int) -> None:
        self._cursor = max(0, min(self._cursor + change, len(self._places) - 1))
        self._panel.redraw()

    def action_choose(self) -> None:
        self.close(self._places[self._cursor])

    def on_click(self, event: events.Click) -> None:
        row = self._panel.clicked_line(event) - 1
        if 0 <= row < len(self._places):
            self.close(self._places[row])


def _table_columns(
    instance: Instance, places: Sequence[Insertion], now: MeasureValues, objective: Objective
) -> dict[str, list[str]]:
    """Return each column by its heading: that heading again, and a text for each place."""
    horizon = max(place.step.end for place in places)
    cells = {
        "Place": [insertion_text(place, instance) for place in places],
        _ENDS_HEADING: [
            readable.brief_moment(place.step.end, instance, end=True, horizon=horizon)
            for place in places
        ],
    }
    for measure in measures_in_use(instance.has_due_dates, objective.given):
        cells[measure.heading] = [
            change_text(measure, now[measure], place.measures[measure], instance)
            for place in places
        ]
    return {heading: [heading, *texts] for heading, texts in cells.items()}


def _column_width(column: list[str]) -> int:
    return 2 + max(map(width_of, column))
