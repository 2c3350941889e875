"""Where the comments go of a job that has moved to another list."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from ils_tui.files.tree_values import fold_key
from ils_tui.files.writing.layout import COMMENT, Layout
from ils_tui.files.writing.syntax import Collection, Node, key_text
from ils_tui.files.writing.wanted import Comments, Elsewhere, Entries, Items


class Moves:
    """A job takes its comments along. They stay behind only if it goes to a new [list]."""

    def __init__(self, text: str, root: Collection, layout: Callable[[Collection], Layout]) -> None:
        self.moved_out: dict[Node, set[int]] = {}
        """For each old list, the positions whose comments have left it."""
        self._text = text
        self._root = root
        self._layout = layout
        self._groups = _own_list(root, "groups")
        self._owners = [*_groups_of(root), root]

    def job_list(self, number: int) -> Collection | None:
        """By its number in the opened file. None if it is not written out there."""
        return _own_list(self._owners[number], "jobs")

    def prepare(self, document: Entries) -> None:
        """Notes each departure, and gives a list that will be written afresh its comments."""
        for owner, node in self._wanted_owners(document):
            entry = owner.entries.get("jobs")
            if entry is None or not isinstance(jobs := entry.value, Items):
                continue
            is_spliced = _own_list(node, "jobs") is not None
            has_room = is_spliced or self._is_block(node)
            comments = {}
            for position, origin in enumerate(jobs.origins):
                if isinstance(origin, Elsewhere) and (home := self.job_list(origin.group)):
                    if not has_room:
                        self._layout(home).leave_comment_behind(origin.position)
                        continue
                    self.moved_out.setdefault(home, set()).add(origin.position)
                    if not is_spliced and any(found := self._comments(home, origin.position)):
                        comments[position] = found
            if comments:
                commented = jobs._replace(block=True, comments=comments)
                owner.entries["jobs"] = entry._replace(value=commented)

    def _wanted_owners(self, document: Entries) -> Iterator[tuple[Entries, Node | None]]:
        """Each mapping that may have jobs, with its node if it has one."""
        yield document, self._root
        entry = document.entries.get("groups")
        if entry is not None and isinstance(entry.value, Items):
            for origin, group in zip(entry.value.origins, entry.value.items):
                assert isinstance(group, Entries)
                yield group, self._owners[origin] if isinstance(origin, int) else None

    def _is_block(self, owner: Node | None) -> bool:
        """Of the mapping as it will be written. A new group looks like the last one."""
        if owner is None and self._groups is not None:
            return not self._groups.flow and not getattr(self._groups.values[-1], "flow", False)
        owner = owner or self._root
        return isinstance(owner, Collection) and not owner.flow

    def _comments(self, home: Collection, position: int) -> Comments:
        place = self._layout(home).places[position]
        inner = COMMENT.findall(self._text[place.start : place.end])
        beside = "".join(f" {comment}" for comment in inner) + place.comment
        return Comments(COMMENT.findall(place.above), beside)


def _groups_of(root: Collection) -> list[Node | None]:
    """Each group's node; None for those that an alias or a merge brings in."""
    if own := _own_list(root, "groups"):
        return list(own.values)
    given = (node.resolved for key, node in root.entries().items() if fold_key(key) == "groups")
    return [None for node in given if isinstance(node, Collection) for _ in node.values]


def _own_list(mapping: Node | None, key: str) -> Collection | None:
    if isinstance(mapping, Collection):
        for name, value in zip(mapping.keys or (), mapping.values):
            if fold_key(key_text(name)) == key and isinstance(value, Collection):
                return value if value.keys is None else None
    return None
