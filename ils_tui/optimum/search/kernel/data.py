"""What the kernel reads and writes. Times are whole points of a grid.

The *nodes* are the jobs, and then a head for each processor. A queue is a ring through its head.
"""

from __future__ import annotations

from collections.abc import MutableSequence
from dataclasses import dataclass

# Flat memoryviews. The compiler reads these names from the annotations.
Ints = MutableSequence[int]
ShortInts = MutableSequence[int]  # 32 bits, so that more of a matrix stays in the cache
Floats = MutableSequence[float]

NONE = -1
NEVER = 1e300
MOST_REMOVED = 256
"""Jobs that one iteration may take out."""


@dataclass(frozen=True, slots=True)
class Problem:
    jobs: int
    processors: int
    first_general: int
    too_long: int
    """Longer times are cut off at this. No schedule that matters holds one."""

    # Who runs what. A narrowed job lists its options, fastest first.
    home: Ints
    option_from: Ints
    option_processor: Ints
    option_time: Ints
    work: Floats
    pace: Floats

    # Setups. `matrix_at` and `families_at` give a processor's table, or NONE.
    matrix_at: Ints
    matrix: ShortInts
    """A row and a column for each job, and last for the head."""
    families_at: Ints
    families: Ints
    family_count: int
    family: Ints
    """By node: a head has its processor's first row."""
    section: Ints
    listed_count: int
    listed_keys: Ints
    """Sorted. Job pairs, and family tables that are too sparse to write out."""
    listed_setups: Ints
    is_paired: Ints
    own_setup: Ints
    constant: Floats
    factor: Floats

    # Where to look for good places.
    longest_scan: Ints
    """By processor: a longer queue is not scanned whole. 0 if its order does not matter."""
    is_symmetric: int
    """Whether a stretch of jobs costs about the same backwards."""
    near_from: Ints
    """At 2j, job j's cheap predecessors start in `near`; at 2j + 1, its cheap successors."""
    near: Ints
    kin_from: Ints
    kin: Ints
    """The jobs, sorted by family."""


@dataclass(slots=True)
class State:
    # By node. `setup` is the one into it. A head's `span` is its processor's load.
    after: Ints
    before: Ints
    owner: Ints
    setup: Ints
    span: Ints
    # By processor.
    length: Ints
    weight: Floats
    penalty: Floats
    finger: Ints
    # The nodes that this iteration has changed, as they were.
    stamp: Ints
    journal: Ints
    # The best schedule's `after`, and the nodes that have changed since.
    best_after: Ints
    is_stale: Ints
    stale: Ints
    # The jobs taken out, the chains that they form, and the places that they left.
    removed: Ints
    removed_from: Ints
    chain_from: Ints
    chain_to: Ints
    gaps: Ints
    pending: Ints
    """Nodes whose successor may be worth changing."""
    changes: Ints
    """While rebalancing, what moving each job would add to the two loads."""

    random: int
    iteration: int = 0
    journal_count: int = 0
    stale_count: int = 0
    removed_count: int = 0
    chain_count: int = 0
    gap_count: int = 0
    pending_count: int = 0
    place: int = 0
    place_cost: float = 0.0
    place_is_backwards: int = 0

    total_setup: int = 0
    old_total_setup: int = 0
    best_makespan: int = 0
    best_setup: int = 0
    above_best: int = 0
    """How many processors end after the best makespan."""
    at_best: int = 0
    target: int = 0
    is_tidying: int = 0
    """Whether it seeks the least total setup at the best makespan, not a shorter makespan."""
    enough: int = NONE
    """It stops at this makespan."""
    least_weight: float = 0.0
    heat: float = 0.0
    cooling: float = 1.0
