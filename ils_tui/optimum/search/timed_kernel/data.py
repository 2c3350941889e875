"""What the timed kernel reads and writes. Times are whole points of a grid.

The queues lie side by side in one row of *slots*. Each begins with its processor's head, and has
room to grow. Unless a name says `moment`, a time counts only while its processor is open.
"""

from __future__ import annotations

from dataclasses import dataclass

from ils_tui.optimum.search.kernel.data import Floats, Ints, Problem

NEVER_DUE = 1 << 62
MOST_PIECES = 4
"""Of one side of a move."""

# What the search lowers, while it holds the earlier measures at their best.
TARDINESS, MAKESPAN, SETUP = range(3)


@dataclass(frozen=True, slots=True)
class TimedProblem(Problem):
    # By job.
    release_moment: Ints
    due_moment: Ints
    weight: Floats
    has_releases: int
    has_dues: int

    # By processor.
    fixed: Ints
    """How many jobs at the head of its queue stay there."""
    closes: Ints
    week: Ints
    open_a_week: Ints
    gaps_from: Ints
    """At 3k, k's gaps between shifts start; at 3k + 1 its downtime, which ends at 3k + 2."""
    gap_begins: Ints
    gap_seams: Ints
    gap_cut: Ints
    """The length of this gap and those before it."""
    horizon: int
    """From this moment on, closed time is ignored, so that no number overflows."""
    open_by_horizon: Ints


@dataclass(slots=True)
class TimedState:
    # By slot. The last four add up along the queue.
    node: Ints
    finish: Ints
    tardiness: Floats
    late_weight: Floats
    idle: Ints
    setups: Ints
    # By job, on the processor that has it.
    slot: Ints
    owner: Ints
    work: Ints
    release: Ints
    due: Ints
    # By processor. The first three are slots; `head` has one more entry, where the row ends.
    head: Ints
    last: Ints
    best_last: Ints
    end_moment: Ints
    target: Ints
    load_price: Floats
    penalty: Floats
    is_stale: Ints
    """Whether its queue has changed since the best schedule was kept in `best_node`."""
    best_node: Ints
    # The move. Each side's queue stays as it is up to its anchor; pieces of old queues follow.
    side_processor: Ints
    side_anchor: Ints
    piece_count: Ints
    piece_first: Ints
    piece_last: Ints
    least_so_far: Floats
    """By piece, the least that the side's tardiness can be up to its end."""
    moved: Ints

    random: int
    iteration: int = 0
    sides: int = 0
    # The scan: the best gap so far, and the run that it is for.
    gap: int = 0
    gap_score: float = 0.0
    run_length: int = 0
    run_release: int = 0
    run_weight: float = 0.0
    run_due: float = 0.0
    run_late_weight: float = 0.0
    run_late_due: float = 0.0
    pushed_weight: float = 0.0
    shift_price: float = 0.0
    setup_price: float = 0.0
    scan_share: float = 0.0
    """Of the moves."""

    goal: int = TARDINESS
    total_tardiness: float = 0.0
    best_tardiness: float = 0.0
    best_makespan: int = 0
    best_setup: int = 0
    tardiness_price: float = 1.0
    load_share: float = 0.0
    """How much the loads count beside the goal."""
    heat: float = 0.0
    daring: float = 0.0
    """The share of the iterations that should make things worse. The heat follows from it."""
    cooling: float = 1.0
