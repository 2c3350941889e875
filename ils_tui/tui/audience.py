"""Who a key or a paragraph of the help is for: the paper's readers, planners, users of families.

The open file decides, and may have several audiences. A key that is not listed for it still works.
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
    """The users to whom something is shown, who are known by the file that they have open."""

    EVERYONE = auto()
    PAPER_READERS = auto()
    """The file is scheduled in the paper's five steps, even if it has due dates or weights."""
    PLANNERS = auto()
    """The file is a plant's."""
    ALL_BUT_PLANNERS = auto()
    FAMILY_USERS = auto()
    """The file is a plant's, or uses families."""
    RESOURCE_USERS = auto()
    """The file has resources or crews."""

    def includes(self, instance: Instance | None) -> bool:
        """Return whether this instance's user belongs. While none is open, all is shown."""
        if instance is None or self is Audience.EVERYONE:
            return True
        if self is Audience.PAPER_READERS:
            return not instance.plant_keys
        if self is Audience.RESOURCE_USERS:
            return instance.has_resources
        if self is Audience.FAMILY_USERS:
            return speaks_of_families(instance)
        return instance.is_plant == (self is Audience.PLANNERS)


@dataclass(frozen=True)
class AudienceBinding(Binding):
    """A key that the help, the palette and the hints list only for some files."""

    audience: Audience = Audience.EVERYONE


def paper_binding(key: str, action: str, description: str) -> Binding:
    return AudienceBinding(key, action, description, audience=Audience.PAPER_READERS)


def plant_binding(key: str, action: str, description: str) -> Binding:
    return AudienceBinding(key, action, description, audience=Audience.PLANNERS)


def family_binding(key: str, action: str, description: str) -> Binding:
    return AudienceBinding(key, action, description, audience=Audience.FAMILY_USERS)


def resource_binding(key: str, action: str, description: str) -> Binding:
    return AudienceBinding(key, action, description, audience=Audience.RESOURCE_USERS)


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
