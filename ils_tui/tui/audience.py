"""Who a key or a paragraph of the help is for: readers of the paper, planners, or both.

The open file decides. A key that is not listed for it still works.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from enum import Enum, auto

from textual.binding import Binding, BindingType

from ils_tui.model.instance import Instance
from ils_tui.report.words import speaks_of_families
from ils_tui.tui.line import KeyHint


class Audience(Enum):
    """The kind of file for which something is shown."""

    EVERYONE = auto()
    PAPER = auto()
    """A file of the paper's model."""
    PLANT = auto()
    FAMILIES = auto()
    """A plant's file, or one of the paper's model that uses families."""

    def includes(self, instance: Instance | None) -> bool:
        """Return whether the instance is of this kind. While none is open, all is shown."""
        if instance is None or self is Audience.EVERYONE:
            return True
        if self is Audience.FAMILIES:
            return speaks_of_families(instance)
        return instance.is_plant == (self is Audience.PLANT)


@dataclass(frozen=True)
class AudienceBinding(Binding):
    """A key that the help, the palette and the hints list only for some files."""

    audience: Audience = Audience.EVERYONE


def paper_binding(key: str, action: str, description: str) -> Binding:
    return AudienceBinding(key, action, description, audience=Audience.PAPER)


def plant_binding(key: str, action: str, description: str) -> Binding:
    return AudienceBinding(key, action, description, audience=Audience.PLANT)


def family_binding(key: str, action: str, description: str) -> Binding:
    return AudienceBinding(key, action, description, audience=Audience.FAMILIES)


def listed_bindings(bindings: Sequence[BindingType], instance: Instance | None) -> list[Binding]:
    """Return the bindings that have a description, and are meant for this instance."""
    described = [each for each in bindings if isinstance(each, Binding) and each.description]
    return [binding for binding in described if not _is_hidden(binding, instance)]


def listed_hints(
    hints: Sequence[KeyHint], bindings: Sequence[BindingType], instance: Instance
) -> list[KeyHint]:
    """Return the hints, without those whose key is meant for another kind of file."""
    hidden = {
        binding.key
        for binding in bindings
        if isinstance(binding, Binding) and _is_hidden(binding, instance)
    }
    return [(key, text) for key, text in hints if key not in hidden]


def _is_hidden(binding: Binding, instance: Instance | None) -> bool:
    return isinstance(binding, AudienceBinding) and not binding.audience.includes(instance)
