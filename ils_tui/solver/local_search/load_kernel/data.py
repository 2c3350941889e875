"""The arrays that the load kernel reads and writes. Times are whole points of a `TimeGrid`.

The *nodes* are the jobs, followed by one *head* for each processor: the head of processor k is
node `job_count + k`. A queue is a circular doubly linked list through its head.

Lists of different lengths lie end to end in one array. List i then runs from `..._start[i]` up to
`..._start[i + 1]`. Flags are the integers 0 and 1, because compiled fields have no other type.
"""

from __future__ import annotations

from collections.abc import MutableSequence
from dataclasses import dataclass

# Flat memoryviews. The compiler reads these names from the annotations.
Ints = MutableSequence[int]
ShortInts = MutableSequence[int]  # 32 bits, so that more of a matrix stays in the cache
Floats = MutableSequence[float]

RESTART = 0
"""Given to a kernel in place of a number of iterations, it makes the kernel start over."""

NONE = -1
"""Stands for a missing node, index or time."""
INFINITE_COST = 1e300
MAX_REMOVED = 256
"""The most jobs that one iteration may remove."""


@dataclass(frozen=True, slots=True)
class KernelProblem:
    """An instance as flat arrays: who may run each job, for how long, and after what setup."""

    job_count: int
    processor_count: int
    first_general: int
    """The first general-purpose processor. The special-purpose ones come before it."""
    has_setups: int
    too_long: int
    """Longer times are cut off at this value. No schedule that matters holds one."""

    # A restricted job lists its eligible processors, fastest first, with its duration on each.
    eligible_start: Ints
    eligible_processors: Ints
    eligible_durations: Ints

    # Any other job runs on its group's processor, or on a general-purpose one.
    group_processor: Ints
    """By job: the special-purpose processor of its group, or NONE."""
    processing_time: Floats
    """By job. Multiplied by a processor's `inverse_speed`, it gives the duration there."""
    inverse_speed: Floats

    # Setups from a full matrix, with a row and a column for each job and last for the head.
    matrix_offset: Ints
    """By processor: where its matrix begins in `matrices`, or NONE."""
    matrices: ShortInts

    # Setups between families, from a square table.
    family_table_offset: Ints
    """By processor: where its table begins in `family_tables`, or NONE."""
    family_tables: Ints
    family_count: int
    family: Ints
    """By node. A head has the family whose row gives its processor's first setup."""

    # Setups between pairs of jobs, and family tables that are too sparse to write out.
    setup_section: Ints
    """By processor: the number of the setup section that it uses."""
    sparse_count: int
    sparse_keys: Ints
    """The `sparse_key` of each entry, in rising order."""
    sparse_setups: Ints
    has_pair_setup: Ints
    """By job: whether some pair of jobs gives a setup into it."""

    # Setups that do not depend on the job before.
    own_setup: Ints
    """By job: the setup that it brings itself, or NONE."""
    setup_constant: Floats
    """By processor. The last resort is this plus `setup_factor` times the job's `whole_time`."""
    setup_factor: Floats
    whole_time: Floats
    """By job: its `processing_time` with the part that is done."""

    # Where to look for good positions.
    max_scan_length: Ints
    """By processor: the longest queue that is scanned in full. 0 if order does not matter."""
    is_symmetric: int
    """Whether a segment of a queue has about the same setups when it is reversed."""
    neighbour_start: Ints
    """List 2j of `neighbours` holds job j's cheapest predecessors; list 2j + 1, its successors."""
    neighbours: Ints
    family_start: Ints
    jobs_by_family: Ints


@dataclass(slots=True)
class LoadState:
    """One annealing run: its current and best schedules, its parameters and its scratch space."""

    # The current schedule, by node.
    successor: Ints
    predecessor: Ints
    processor_of: Ints
    """NONE while the job is removed."""
    setup: Ints
    """The setup time from the node's predecessor to it."""
    duration: Ints
    """For jobs only."""

    # By processor.
    load: Ints
    queue_length: Ints
    load_weight: Floats
    """The cost of one point of load."""
    penalty: Floats
    """The further cost of one point of load above `target`."""
    cursor: Ints
    """The node at which `random_job_on` last stopped."""

    # The nodes that this iteration has changed, as they were before.
    journal: Ints
    journaled_in: Ints
    """By node: the last iteration that wrote it into the journal."""

    # The best schedule, and the nodes that have changed since it was saved.
    best_successor: Ints
    is_dirty: Ints
    dirty_nodes: Ints

    # Scratch space of the moves.
    removed: Ints
    """The jobs that the move takes out of their queues."""
    removed_from: Ints
    """For each of them, the processor that had it."""
    chain_start: Ints
    """Chain c is `removed[chain_start[c]:chain_stop[c]]`. Its jobs are reinserted together."""
    chain_stop: Ints
    gaps: Ints
    """The nodes after which blocks of jobs were removed."""
    pending: Ints
    """A stack of nodes whose successor may be worth changing."""
    load_change_here: Ints
    """While rebalancing: what moving each job across would add to the first processor's load."""
    load_change_there: Ints

    rng_state: int
    iteration: int = 0

    # How much of each scratch array is in use.
    journal_count: int = 0
    dirty_count: int = 0
    removed_count: int = 0
    chain_count: int = 0
    gap_count: int = 0
    pending_count: int = 0

    # The best position found so far for the chain that is being reinserted.
    insert_after: int = 0
    insert_cost: float = 0.0
    insert_reversed: int = 0

    total_setup: int = 0
    old_total_setup: int = 0
    """The total setup when this iteration began."""
    best_makespan: int = 0
    best_setup: int = 0
    count_above_best: int = 0
    """How many processors end after the best makespan."""
    count_at_best: int = 0
    target: int = 0
    """The load above which a processor pays its penalty."""
    is_minimising_setup: int = 0
    """Whether it seeks the least total setup at the best makespan, not a shorter makespan."""
    stop_at_makespan: int = NONE
    min_load_weight: float = 0.0
    """The least that one point of work can cost on any processor."""
    temperature: float = 0.0
    cooling_rate: float = 1.0
    """What each step of cooling multiplies the temperature by."""
