"""The arrays that the timed kernel reads and writes. Times are whole points of a `TimeGrid`.

The queues lie side by side in one row of *slots*. Each begins with its processor's head, and has
room to grow. A *position* is the slot that an inserted job would follow.

A name with `moment` is a time on the clock. Every other time is in a processor's *open time*,
which passes only while that processor is open.
"""

from __future__ import annotations

from dataclasses import dataclass

from ils_tui.solver.local_search.load_kernel.data import Floats, Ints, KernelProblem

NEVER_DUE = 1 << 62
MAX_SEGMENTS = 12
"""The most segments in one side of a move."""
MAX_LINKS = 64
"""The most links in a tree of chains."""

MEASURE_COUNT = 6
LATE_JOBS, TARDINESS, MAX_TARDINESS, COMPLETION, MAKESPAN, TOTAL_SETUP = range(MEASURE_COUNT)


@dataclass(frozen=True, slots=True)
class TimedProblem(KernelProblem):
    """An instance as flat arrays, with its releases, due dates and closed time."""

    # By job.
    release_moment: Ints
    due_moment: Ints
    weight: Floats

    has_releases: int
    horizon: int
    """No schedule that matters ends after this moment."""

    ranking: Ints
    """The objective's measures, in its order."""
    measure_count: int
    has_job_costs: int
    """Whether it has any measure besides the makespan and the total setup."""

    # By processor.
    fixed_count: Ints
    """How many jobs at the front of its queue must stay there."""
    ever_closes: Ints
    listed_until: Ints
    """The moment up to which its gaps are listed."""
    listed_open_time: Ints
    """Its open time by then."""
    stretch: Floats
    """How many points pass on the clock, after that, for each point of open time."""
    first_bucket: Ints
    bucket_bits: Ints
    """The logarithm of its buckets' length."""

    # Closed time, as lists of gaps that are cut out of the time line. Each list begins with an
    # empty gap at time 0, and ends with one at `listed_until`.
    gap_begin: Ints
    """The moment at which the gap begins."""
    gap_cut_point: Ints
    """The open time at which it lies."""
    gap_length_sum: Ints
    """The length of the gap and of those before it in its list."""

    # Time is divided into equal buckets, so that a search for a gap takes a step or two.
    gap_by_moment: Ints
    """The last gap that has begun when the bucket begins."""
    gap_by_open_time: Ints
    """The same, for buckets of open time."""


@dataclass(slots=True)
class TimedState:
    """One annealing run: its current and best schedules, its parameters and its scratch space."""

    # The current schedule, by slot. A sum runs from the head of the queue up to and with the slot.
    node: Ints
    open_end: Ints
    """How long the processor has been open when the job ends."""
    cost_sum: Floats
    """The sum of `job_cost`."""
    slope_sum: Floats
    """The sum of `job_slope`."""
    measures: Floats
    """Every measure of the queue so far, with `MEASURE_COUNT` entries to a slot."""
    idle_sum: Ints
    setup_sum: Ints

    # By job, on the processor that has it.
    slot_of: Ints
    processor_of: Ints
    duration: Ints
    release: Ints
    due: Ints

    # By processor.
    head_slot: Ints
    """It has one more entry, where the row of slots ends."""
    last_slot: Ints
    target: Ints
    """The open end after which the processor pays its penalty."""
    load_weight: Floats
    penalty: Floats
    first_changed: Ints
    """Its first slot that may have changed since the best schedule was saved."""

    price: Floats
    """By measure, the cost of one point of it. A late job counts as `mean_duration` points."""

    # The best schedule.
    best_measures: Floats
    best_node: Ints
    best_last_slot: Ints
    best_cost_sum: Floats
    best_end: Floats
    """By slot, the moment at which its job ends."""

    # The proposed move has a *side* for each queue that it changes. That queue stays as it is up
    # to the slot `side_anchor`, and segments of the current queues follow.
    side_processor: Ints
    side_anchor: Ints
    segment_count: Ints
    segment_first: Ints
    """The segments of a side are numbered from `side * MAX_SEGMENTS`."""
    segment_last: Ints
    segment_estimate: Floats
    """The least that the side's jobs can cost, up to the end of the segment."""
    move_buffer: Ints
    """The jobs of all segments, while the move is made."""

    # The tree of chains, by link.
    link_cut: Ints
    link_parent: Ints
    link_gain: Floats
    link_max_cuts: Ints
    """The most cuts that a chain through it may have."""
    reached_in: Ints
    """By job, the last iteration in which a chain cut after it."""
    reached_with: Floats
    """By job, the most gain of such a chain."""
    cuts: Ints
    """One chain. Each cut's job gets the successor of the cut that is listed before it."""

    rng_state: int
    iteration: int = 0
    side_count: int = 0
    link_count: int = 0

    # The scan: the best position so far, and what it knows of the block that it is placing.
    scan_position: int = 0
    scan_score: float = 0.0
    block_length: int = 0
    """The time from when its first job begins until its last ends, without waiting."""
    block_release: int = 0
    """The soonest that it can begin and not have to wait."""
    block_weight: float = 0.0
    block_due: int = 0
    """The latest that it can begin with no job late."""
    block_due_weight: float = 0.0
    """Begun at t, its jobs' weighted lateness is `block_due_weight * t - block_weighted_due`."""
    block_weighted_due: float = 0.0
    block_late_weight: float = 0.0
    """The same two terms, for only those of its jobs that are late now."""
    block_late_weighted_due: float = 0.0
    shift_price: float = 0.0
    """The cost of ending the scanned queue one point later."""

    # The shares of the iterations that search by `chains` and by `swaps`.
    chain_share: float = 0.0
    swap_share: float = 0.0
    scan_share: float = 0.0
    """The share of the other moves that find their position by a scan."""

    goal: int = TARDINESS
    goal_bound: float = -1.0
    """The kernel stops once the best schedule's goal is this low."""
    price_growth: float = 1.0
    """What a held measure's price is multiplied or divided by, each time that it adapts."""
    lateness_target: int = 0
    """The lateness after which a job pays for the maximum tardiness."""
    mean_duration: float = 1.0
    prices_lateness: int = 0
    """Whether any measure of lateness has a price."""
    load_share: float = 0.0
    """How much the loads count in the cost, beside the goal."""
    temperature: float = 0.0
    threshold: float = 0.0
    """The most by which this iteration's move may raise the cost."""
    cost_change: float = 0.0
    """By how much the accepted move changes the cost."""
    setup_surcharge: float = 0.0
    """The part of the price of setups that fades as the round cools."""
    uphill_rate: float = 0.0
    """The share of the iterations that should raise the cost. The temperature follows from it."""
    cooling_rate: float = 1.0
    """What each step of cooling multiplies `uphill_rate` by."""
