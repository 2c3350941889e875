"""The causes for which rows of a table are left out, and their counts."""

from __future__ import annotations

from collections.abc import Mapping
from enum import Enum
from typing import NamedTuple


class Cause(Enum):
    """Why rows are left out. The value follows their count, as in `3 hidden`."""

    NO_RECORD = "taken for totals, notes or headers"
    HIDDEN = "hidden"
    STRUCK = "struck out"
    CONDITION = "by --where"
    STATUS = "finished or cancelled"
    NOTHING_LEFT = "with nothing left to make"
    ZERO_TIME = "with a time of 0"
    NO_TIME = "without a time"


class RowCounts(NamedTuple):
    """What became of the rows below a table's header."""

    taken: int
    left_out: Mapping[Cause, int]
    """A row counts once, for the first cause that applied. No count is 0."""

    @property
    def read(self) -> int:
        return self.taken + sum(self.left_out.values())
