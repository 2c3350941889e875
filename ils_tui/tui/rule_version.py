"""`RuleVersion`, which tells a plug-in's rule from what it was before a reload."""

from __future__ import annotations

from typing import NamedTuple

from ils_tui.plugins.registry import PLUGIN_RULES, PluginRule


class RuleVersion(NamedTuple):
    """A rule's name, and the plug-in's code that stood behind the name at some moment."""

    name: str
    plugin: PluginRule | None

    @classmethod
    def current(cls, name: str) -> RuleVersion:
        return cls(name, PLUGIN_RULES.get(name))
