"""Working out cached properties before they are needed."""

from __future__ import annotations


def fill_cache(owner: object, cached_property: str) -> None:
    """Work out a cached property now, as in a thread, so that its first reader need not wait."""
    getattr(owner, cached_property)
