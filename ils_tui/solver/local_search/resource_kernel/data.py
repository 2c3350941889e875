"""The arrays that the resource kernel reads and writes. Times are whole points of a `TimeGrid`.

The *shop* is all that the next job's times depend on, as one row of integers. For each processor
it has when that is free, and its last node. For each resource or crew it has the processor of its
last hold, and then its latest holds, as pairs of an end and a number of units.
"""

from __future__ import annotations

from dataclasses import dataclass

from ils_tui.solver.local_search.load_kernel.data import Floats, Ints
from ils_tui.solver.local_search.timed_kernel.data import MEASURE_COUNT, TimedProblem

MOVES = MEASURE_COUNT
"""The number of the moves from the plan, which under limits are the last measure."""

WINDOW_BITS = 9
MAX_WINDOW = 1 << WINDOW_BITS
"""The most jobs that one try may dispatch."""


@dataclass(frozen=True, slots=True)
class ResourceProblem(TimedProblem):
    """A timed problem with resources and crews, which share one numbering.

    It has two lists of gaps for processor k: its own, and at `processor_count + k` that of its
    setups with a crew.
    """

    next_gap_begin: Ints
    """By gap: when the next in its list begins, or 0 for the last."""

    # By resource.
    count: Ints
    move_time: Ints
    first_holder: Ints
    """The processor that it is on at time 0, or NONE."""
    resource_offset: Ints
    """Where its part of the shop begins."""

    # A job's needs on processor k are list `need_list[job] + k * needs_differ[job]`.
    need_list: Ints
    needs_differ: Ints
    need_start: Ints
    need_resource: Ints
    need_units: Ints

    crew: Ints
    """By processor: the crew that does its setups, or NONE."""

    # By job.
    is_running: Ints
    is_without_crew: Ints
    is_fixed: Ints
    """Whether it is running, or one of a processor's `first` jobs."""
    kind: Ints
    """Jobs of one kind need the same tool, or else are of one family."""

    kind_start: Ints
    jobs_by_kind: Ints
    has_runs: int
    """Whether it can save setups to keep the jobs of a kind together."""
    fixed_successor: Ints
    """By node: the job that must follow it in its queue, or NONE."""
    running_count: int
    """The running jobs lead every order."""

    shop_size: int
    snapshot_interval: int
    """The shop is saved before each position that is a multiple of this."""

    # The limits. The plan's queues lie end to end, in one row of *plan slots*.
    max_moves: int
    """It is NONE if there are no limits, and the moves are not counted."""
    planned_job: Ints
    """By plan slot."""
    plan_start: Ints
    """By processor: its first plan slot."""
    latest_end: Ints
    """By job, as are the next two. Those are NONE for a job that the plan lacks."""
    planned_processor: Ints
    plan_slot: Ints


@dataclass(slots=True)
class ResourceState:
    """One annealing run: its current and best schedules, its parameters and its scratch space."""

    order: Ints
    """The current order of placing. It is kept sorted by start."""
    snapshots: Ints
    """The saved shops, end to end. The first is the empty one."""

    # The current schedule, by job.
    position_of: Ints
    processor_of: Ints
    duration: Ints
    setup: Ints
    start: Ints
    end: Ints
    cost: Floats
    urgency: Floats
    """What the price of its lateness is multiplied by."""
    predecessor: Ints
    """The node before it in its queue."""
    successor: Ints
    """By node: the next job in its queue, or NONE."""

    # The try. Its order differs from the current one only from `low` up to `high`.
    tried_order: Ints
    shop: Ints
    tried_start: Ints
    """By job."""
    moved: Ints
    """The jobs that it moves. Their `processor_of` and `duration` are already the tried ones."""
    old_processor: Ints
    """By job: where a moved job was, and NONE for the others."""

    # The jobs that are being dispatched, by their offset in the window.
    window_job: Ints
    window_successor: Ints
    first_in_window: Ints
    """By processor."""
    head_keys: Ints
    """For each queue's head: a moment before which it cannot start, and then its offset."""

    critical: Ints
    """The jobs that were recently late, or that held up the last one."""
    price: Floats
    """By measure, the cost of one point of it. A late job counts as `mean_duration` points."""
    measures: Floats

    # The moves from the plan.
    is_kept: Ints
    """By job: whether it has its place in the plan."""
    displaced: Ints
    """The other jobs, the new ones included."""
    tails: Ints
    """From a processor's `plan_start` on, the least slot that ends a subsequence of each length."""
    tail_stop: Ints
    slot_before: Ints
    """By plan slot: the one before it in its subsequence, or NONE."""

    # The best schedule.
    best_measures: Floats
    best_order: Ints
    best_processor: Ints

    rng_state: int
    dispatch_share: float
    """The share of the tries that dispatch their jobs."""
    iteration: int = 0

    focus: int = 0
    """Moves begin with the jobs from this position on."""
    stop: int = 0
    """Only the jobs before this position are placed, moved and measured."""

    low: int = 0
    high: int = 0
    moved_count: int = 0
    next_setup: int = 0
    """The setup of the job whose start was last asked for."""
    threshold: float = 0.0
    """The most by which this iteration's try may raise the cost."""
    cost_change: float = 0.0
    """By how much the jobs that the try has placed so far have changed the cost."""
    checked_change: float = 0.0
    """The same, when it was last checked."""
    next_check: int = 0
    """The position at which it is next checked."""
    move_stop: int = 0
    """The `high` of the move itself, before any dispatching."""
    unplaced_moved: int = 0
    """How many moved jobs the try has yet to place."""
    has_changed: int = 0
    """Whether any job that it has placed has another end or processor than before."""
    critical_count: int = 0
    displaced_count: int = 0

    rank: int = 0
    """The place in the objective of the measure to minimise. Those before it are held."""
    goal_bound: float = -1.0
    """The kernel stops once the best schedule has that measure this low."""
    makespan_target: int = 0
    lateness_target: int = 0
    mean_duration: float = 1.0
    urgency_share: float = 0.0
    """How much of the full urgency a late job may get. It fades as the round cools."""
    setup_price: float = 0.0
    """It guides the search, as the next two do, and is added to the measure's own price."""
    duration_price: float = 0.0
    end_price: float = 0.0
    move_price: float = 0.0
    least_move_price: float = 0.0
    """As a share of `mean_duration`."""
    temperature: float = 0.0
    least_heat: float = 0.0
    """The temperature stays above this, times `uphill_rate` and `mean_duration`."""
    uphill_rate: float = 0.0
    """The share of the iterations that should raise the cost. The temperature follows from it."""
    cooling_rate: float = 1.0
    """What each step of cooling multiplies `uphill_rate` by."""
