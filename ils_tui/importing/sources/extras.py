"""What a sheet shows but the library leaves out. It gives an error cell as an empty one."""

from __future__ import annotations

from dataclasses import dataclass, field

from ils_tui.importing.sources.cells import Format, Place


@dataclass
class Extras:
    errors: dict[Place, str] = field(default_factory=dict)
    formats: dict[Place, Format] = field(default_factory=dict)
    merges: list[tuple[Place, Place]] = field(default_factory=list)
    hidden_rows: set[int] = field(default_factory=set)
    lowest: Place = (0, 0)
    rightmost: Place = (0, 0)
    """Of the filled cells. The library sets memory aside for the whole rectangle."""

    def reach(self, place: Place) -> None:
        if place[0] >= self.lowest[0]:
            self.lowest = place
        if place[1] >= self.rightmost[1]:
            self.rightmost = place

    @property
    def area(self) -> int:
        return (self.lowest[0] + 1) * (self.rightmost[1] + 1)

    @property
    def farthest(self) -> Place:
        return self.rightmost if self.rightmost[1] > 200 else self.lowest
