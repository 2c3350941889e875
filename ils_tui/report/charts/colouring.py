"""Which colour a job has in a chart: that of its group, or that of its family."""

from __future__ import annotations

from ils_tui.model.instance import Instance

# Okabe and Ito's colour-blind-safe palette, less its black and its dark blue, so that black
# labels stay readable. A grey makes the seventh.
GROUP_COLOURS = ("#56b4e9", "#e69f00", "#009e73", "#cc79a7", "#f0e442", "#d55e00", "#bbbbbb")
PALE_COLOURS = ("#abdaf4", "#f3cf80", "#80cfb9", "#e6bcd3", "#f8f2a1", "#eaaf80", "#dddddd")


def families_explain_more(instance: Instance) -> bool:
    """In a plant with a changeover table they do. The paper is about groups."""
    return bool(instance.later_keys) and any(table.families for table in instance.scaled.tables)


class Colouring:
    """A colour is a number, from 0. `names` says what each stands for."""

    def __init__(self, instance: Instance, by_family: bool) -> None:
        self.by_family = by_family
        self.names = instance.list_names
        self.of = instance.group_of
        self._no_group = len(instance.groups)
        if by_family:
            families = instance.scaled.family
            numbers = {name: at for at, name in enumerate(dict.fromkeys(families[:-1]))}
            self.names = tuple(name or "no family" for name in numbers)
            self.of = lambda job: numbers[families[job]]

    def is_pale(self, colour: int, position: int = 0) -> bool:
        """Jobs of no group fill whole rows with one colour, so every other one is paler.
        Families take the pale colours once the others are used up."""
        if self.by_family:
            return colour // len(GROUP_COLOURS) % 2 == 1
        return colour == self._no_group and position % 2 == 1

    def hue(self, colour: int) -> str:
        hues = PALE_COLOURS if self.is_pale(colour) else GROUP_COLOURS
        return hues[colour % len(hues)]
