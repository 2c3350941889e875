"""Decides where the comments go of a job that has moved to another list."""

from __future__ import annotations

from collections.abc import Callable, Iterator

from ils_tui.io.yaml.tree_values import fold_key
from ils_tui.io.yaml.writer.content import (
    ItemComments,
    ListContent,
    MappingContent,
    OtherListOrigin,
)
from ils_tui.io.yaml.writer.layout import COMMENT, Layout
from ils_tui.io.yaml.writer.nodes import CollectionNode, Node, key_text


class MovedJobs:
    """A record of the jobs that have changed list, so that each can take its comments along.

    The comments stay behind only if the job goes to a new [list], which has no room for them.
    """

    def __init__(
        self, text: str, root: CollectionNode, layout: Callable[[CollectionNode], Layout]
    ) -> None:
        self.moved_out: dict[Node, set[int]] = {}
        """For each list of the opened text, the positions whose comments have left it."""
        self._text = text
        self._root = root
        self._layout = layout
        self._groups = _list_written_in(root, "groups")
        self._old_owners = [*_group_nodes(root), root]
        """The mapping that has each list of jobs in the opened text, by list number."""

    def job_list(self, number: int) -> CollectionNode | None:
        """Return the opened text's list of this number, or None if it is not written out there."""
        return _list_written_in(self._old_owners[number], "jobs")

    def prepare(self, document: MappingContent) -> None:
        """Note every move, and put the comments into the content of lists that will be new text."""
        for owner, node in self._new_owners(document):
            entry = owner.entries.get("jobs")
            if entry is None or not isinstance(entry.value, ListContent):
                continue
            jobs = entry.value
            if comments := self._take_comments(jobs, node):
                commented = jobs._replace(block=True, comments=comments)
                owner.entries["jobs"] = entry._replace(value=commented)

    def _take_comments(self, jobs: ListContent, owner: Node | None) -> dict[int, ItemComments]:
        """Note which comments leave for this list, and return those that new text must hold."""
        is_spliced = _list_written_in(owner, "jobs") is not None
        can_hold_comments = is_spliced or self._is_block(owner)
        comments = {}
        for position, origin in enumerate(jobs.origins):
            if not isinstance(origin, OtherListOrigin):
                continue
            old_list = self.job_list(origin.list_number)
            if old_list is None:
                continue
            if not can_hold_comments:
                self._layout(old_list).leave_comment_behind(origin.position)
                continue
            self.moved_out.setdefault(old_list, set()).add(origin.position)
            if not is_spliced:
                carried = self._comments_of(old_list, origin.position)
                if carried.above or carried.beside:
                    comments[position] = carried
        return comments

    def _new_owners(self, document: MappingContent) -> Iterator[tuple[MappingContent, Node | None]]:
        """Yield each mapping of the content that may have jobs, with its node if it has one."""
        yield document, self._root
        entry = document.entries.get("groups")
        if entry is not None and isinstance(entry.value, ListContent):
            for origin, group in zip(entry.value.origins, entry.value.items):
                assert isinstance(group, MappingContent)
                node = self._old_owners[origin] if isinstance(origin, int) else None
                yield group, node

    def _is_block(self, owner: Node | None) -> bool:
        """Return whether the mapping is written as a block. A new group looks like the last."""
        if owner is None and self._groups is not None:
            if self._groups.is_flow:
                return False
            last_group = self._groups.values[-1]
            return not (isinstance(last_group, CollectionNode) and last_group.is_flow)
        owner = owner or self._root
        return isinstance(owner, CollectionNode) and not owner.is_flow

    def _comments_of(self, old_list: CollectionNode, position: int) -> ItemComments:
        row = self._layout(old_list).source_rows[position]
        inner = COMMENT.findall(self._text[row.start : row.end])
        beside = "".join(f" {comment}" for comment in inner) + row.comment
        return ItemComments(COMMENT.findall(row.above), beside)


def _group_nodes(root: CollectionNode) -> list[Node | None]:
    """Return each group's node, or None for each that an alias or a merge brings in."""
    if own := _list_written_in(root, "groups"):
        return list(own.values)
    nodes: list[Node | None] = []
    for key, value in root.entries().items():
        groups = value.without_alias
        if fold_key(key) == "groups" and isinstance(groups, CollectionNode):
            nodes += [None] * len(groups.values)
    return nodes


def _list_written_in(mapping: Node | None, key: str) -> CollectionNode | None:
    """Return the list under `key`, if it is written out in the mapping itself."""
    if isinstance(mapping, CollectionNode):
        for name, value in zip(mapping.keys or (), mapping.values):
            if fold_key(key_text(name)) == key and isinstance(value, CollectionNode):
                return value if value.keys is None else None
    return None
