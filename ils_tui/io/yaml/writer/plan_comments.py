"""Writes the changed queues of a plan that has comments, so that each comment stays with its job.

A job owns the comment that follows it on its line, and the comment lines just above it. A processor
owns the comment after its key, or after a list on one line. Other comments keep their position.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ils_tui.io.yaml.tree_values import fold_key
from ils_tui.io.yaml.writer.content import ItemComments, ListContent, MappingContent, TextContent
from ils_tui.io.yaml.writer.formatter import LINE_WIDTH, YamlFormatter
from ils_tui.io.yaml.writer.layout import FLOW_UNSAFE, BlockLayout, Layout, SourceRow, indentation
from ils_tui.io.yaml.writer.nodes import CollectionNode, Node, ScalarNode, key_text
from ils_tui.model.saved_plan import PLAN
from ils_tui.util.errors import printable

_NO_COMMENTS = ItemComments([], "")


class QueueText(NamedTuple):
    """What follows the colon of a processor's key, and the comment after that."""

    value: str
    comment: str = ""


@dataclass
class _OldQueue:
    """What the opened text has under a processor's key."""

    jobs: list[Hashable] = field(default_factory=list)
    """The present name of each job, or None for one that is gone."""
    job_comments: dict[Hashable, ItemComments] = field(default_factory=dict)
    heading: str = ""
    """The processor's own comment."""
    loose_lines: dict[int, list[str]] = field(default_factory=lambda: defaultdict(list))
    """The blank lines and the comments of no job, by the position that they stand before."""
    dash_column: int | None = None
    """Where a block list has its dashes."""
    has_comments: bool = False
    has_line_per_job: bool = False


class PlanComments:
    """The comments in the opened text's plan, and the new text of the queues that they affect."""

    def __init__(
        self,
        text: str,
        root: CollectionNode,
        document: MappingContent,
        layout: Callable[[CollectionNode], Layout],
        formatter: YamlFormatter,
    ) -> None:
        self.node = _plan_written_in(root)
        self._text = text
        self._layout = layout
        self._formatter = formatter
        self._new_queues: dict[Hashable, ListContent] = {}
        self._old_queues: dict[Hashable, _OldQueue] = defaultdict(_OldQueue)
        self._comments: dict[Hashable, ItemComments] = {}
        self._spellings: dict[Hashable, str] = {}
        self._planned_jobs: set[Hashable] = set()

        entry = document.entries.get(PLAN)
        if self.node is not None and entry is not None and isinstance(entry.value, MappingContent):
            self._read_plan(self.node, entry.value)

    def queue_text(self, processor: Hashable) -> QueueText | None:
        """Return the queue's new text, or None if it can be spliced like any other list."""
        if processor not in self._new_queues:
            return None
        jobs = _names_in(self._new_queues[processor])
        old = self._old_queues[processor]
        comments = {job: self._comments[job] for job in jobs if job in self._comments}
        is_unchanged = jobs == old.jobs and comments == old.job_comments
        if is_unchanged or not (comments or old.has_comments):
            return None

        assert self.node is not None
        column = indentation(self._text, self._layout(self.node).source_rows[-1].start)
        dash_column = old.dash_column
        if not old.jobs and not self.node.is_flow and comments:
            dash_column = column + 2
        if jobs and dash_column is not None:
            lines = self._lines(jobs, old, "- {}", width=0)
            return QueueText(old.heading + self._indented(lines, dash_column))

        one_line = f" [{', '.join(map(self._spelling, jobs))}]"
        width = 0 if old.has_line_per_job else LINE_WIDTH - column
        lines = self._lines(jobs, old, "{},", width)
        if len(lines) <= 1 and not old.loose_lines and not comments:
            return QueueText(one_line, old.heading)
        body = self._indented(lines, column + 2) + self._indented(["]"], column)
        return QueueText(f" [{old.heading}{body}")

    def _lines(self, jobs: Sequence[str], old: _OldQueue, pattern: str, width: int) -> list[str]:
        """Return the lines of a queue. Jobs without comments share a line, up to `width`."""
        lines: list[str] = []
        may_share_line = False
        for position, job in enumerate(jobs):
            item = pattern.format(self._spelling(job))
            comments = self._comments.get(job, _NO_COMMENTS)
            before = [*old.loose_lines.get(position, ()), *comments.above]
            is_plain = job not in self._comments
            if may_share_line and is_plain and not before and len(lines[-1] + item) < width:
                lines[-1] += f" {item}"
            else:
                lines += [*before, item + comments.beside]
            may_share_line = is_plain

        for position, loose_lines in sorted(old.loose_lines.items()):
            if position >= len(jobs):
                lines += filter(None, loose_lines)
        return lines

    def _indented(self, lines: Sequence[str], column: int) -> str:
        newline = self._formatter.newline
        return "".join(newline + " " * column + line if line else newline for line in lines)

    def _spelling(self, job: str) -> str:
        return self._spellings.get(job) or self._formatter.inline(TextContent(job))

    def _read_plan(self, node: CollectionNode, plan: MappingContent) -> None:
        layout = self._layout(node)
        if "#" not in self._text[layout.start : layout.end]:
            return
        for processor, entry in plan.entries.items():
            assert isinstance(entry.value, ListContent)
            self._new_queues[processor] = entry.value
            self._planned_jobs.update(_names_in(entry.value))
        for key, value, row in zip(node.keys or (), node.values, layout.source_rows):
            self._read_queue(self._old_queues[plan.identify(key_text(key))], key, value, row)

    def _read_queue(self, queue: _OldQueue, key: Node, value: Node, row: SourceRow) -> None:
        """Give each comment from the key to the end of its row to a job or to the processor."""
        items = value.values if isinstance(value, CollectionNode) else [value]
        items = [item for item in items if not item.is_empty]
        starts = [key.end, *(item.end for item in items)]
        ends = [*(item.start for item in items), row.end]
        gaps = [re.split(r"\r\n|\r|\n", self._text[start:end]) for start, end in zip(starts, ends)]

        is_block = isinstance(value, CollectionNode) and not value.is_flow
        if isinstance(value, CollectionNode) and is_block:
            layout = self._layout(value)
            assert isinstance(layout, BlockLayout)
            queue.dash_column = layout.column
        queue.has_line_per_job = len(items) > 1 and all(len(gap) > 1 for gap in gaps[1:-1])
        queue.has_comments = "#" in self._text[key.end : row.end] + row.comment
        queue.heading = _comment_in(gaps[0][0])
        if len(items) > 1 and len(gaps[-2]) > 1 and len(gaps[-1]) == 1:
            gaps[-1][0] += row.comment  # the last job shares its line only with the bracket
        else:
            queue.heading += _comment_in(row.comment)

        for position, item in enumerate(items):
            lines = _whole_lines(gaps[position])
            above: list[str] = []
            while lines and lines[-1]:
                above.insert(0, lines.pop())
            if lines:
                queue.loose_lines[position] += lines
            self._read_job(queue, item, ItemComments(above, _comment_in(gaps[position + 1][0])))
        if last_lines := [line for line in _whole_lines(gaps[-1]) if line]:
            queue.loose_lines[len(items)] += [*last_lines, ""]

    def _read_job(self, queue: _OldQueue, item: Node, comments: ItemComments) -> None:
        identify = next(iter(self._new_queues.values())).identify
        assert identify is not None
        job = identify(key_text(item))
        queue.jobs.append(job)
        spelling = self._text[item.start : item.end]
        if isinstance(item, ScalarNode) and item.text == job and not FLOW_UNSAFE.search(spelling):
            self._spellings[job] = spelling
        if comments == _NO_COMMENTS:
            return

        if job in self._planned_jobs:
            queue.job_comments[job] = comments
            earlier = self._comments.get(job, _NO_COMMENTS)  # a stale plan may have a job twice
            above = [*earlier.above, *comments.above]
            self._comments[job] = ItemComments(above, earlier.beside + comments.beside)
            return
        # The name and the blank line keep these from passing for the next job's.
        label = f"# {printable(key_text(item))} (no longer in the plan):"
        lines = filter(None, [*comments.above, comments.beside.strip()])
        queue.loose_lines[0] += [*(f"{label} {line[1:].strip()}".rstrip() for line in lines), ""]


def _plan_written_in(root: CollectionNode) -> CollectionNode | None:
    for key, value in zip(root.keys or (), root.values):
        if fold_key(key_text(key)) == PLAN and isinstance(value, CollectionNode) and value.keys:
            return value
    return None


def _names_in(queue: ListContent) -> list[str]:
    return [item.value for item in queue.items if isinstance(item, TextContent)]


def _comment_in(line: str) -> str:
    """Return the comment of a line that has no name in it, with the space before it."""
    before, mark, words = line.partition("#")
    if not mark:
        return ""
    space = before[len(before.rstrip()) :] or " "
    return space + mark + words


def _whole_lines(gap: Sequence[str]) -> list[str]:
    """Return the comments and blank lines of a gap, without its first and its last line."""
    return [_comment_in(line).strip() for line in gap[1:-1] if "#" in line or not line.strip()]
