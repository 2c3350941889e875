"""Which colour a job has in a chart: that of its group, or that of its family."""

from __future__ import annotations

from ils_tui.model.instance import Instance

# Okabe and Ito's colour-blind-safe palette, less its black and its dark blue, so that black
# labels stay readable. A grey makes the seventh.
GROUP_COLOURS = ("#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#f0e442", "#d55e00", "#bbbbbb")
PALE_COLOURS = ("#abdaf4", "#f3cf80", "#80cfb9", "#e6bcd3", "#f8f2a1", "#eaaf80", "#c7b9ec")
"""The last is lilac, since a pale grey would pass for closed time."""


def colours_by_family(instance: Instance) -> bool:
    """Return whether an instance's charts are coloured by family, unless the user chooses.

    Families explain more where the setups depend on them. But the paper is about groups, so a
    file of its model is coloured by group.
    """
    return instance.is_plant and any(table.families for table in instance.scaled.tables)


class Colouring:
    """The colours of an instance's jobs. A colour is a number, from 0.

    Attributes:
        by_family: Whether the colours stand for families, and not for groups.
        names: The group or family that each colour stands for.
        of: The function that gives a job's colour.
    """

    def __init__(self, instance: Instance, by_family: bool) -> None:
        self.by_family = by_family
        self.names = instance.list_names
        self.of = instance.group_of
        self._ungrouped_colour = len(instance.groups)
        if by_family:
            families = instance.scaled.family
            distinct = dict.fromkeys(families[:-1])  # the last entry is the start's, not a job's
            colours = {family: colour for colour, family in enumerate(distinct)}
            self.names = tuple(family or "no family" for family in colours)
            self.of = lambda job: colours[families[job]]

    def is_pale(self, colour: int, position: int = 0) -> bool:
        """Return whether a job at this position in its queue takes the pale shade of its colour.

        Families take the pale shades once the others are used up. Jobs of no group fill whole
        rows with one colour, so every other one is pale.
        """
        if self.by_family:
            return colour // len(GROUP_COLOURS) % 2 == 1
        return colour == self._ungrouped_colour and position % 2 == 1

    def hex_code(self, colour: int) -> str:
        """Return a colour as `#rrggbb`."""
        palette = PALE_COLOURS if self.is_pale(colour) else GROUP_COLOURS
        return palette[colour % len(palette)]
