"""Proved lower bounds on the optimal makespan T*, and on the optimum of every other measure.

A module's docstring names its relaxation and says why the bound is valid. docs/methods.md lists
them under the names that users see. Floats may choose a bound's multipliers, but its value is
always worked out exactly, and rounded to the safe side.

The quick bounds are plain Python, and run at any size before the search begins. They are built on
`requirements`, the least work and setup of each job.

    module              measure               what it is
    quick               makespan              runs the next two
    elementary          makespan              the average load, the longest job, the pigeonholes
    capacity            makespan              the preemptive relaxation
    timed               all but total setup   runs the next three, with releases and closed time
    soonest_ends        all but total setup   each job as if it ran first
    due_dates           makespan, late jobs,  the work due by each date, on `pools` of processors
                        max tardiness
    mean_busy_times     completion            Smith's rule, on `pools` of processors
    total_setup         total setup           least setups, and one changeover a family
    hold_loads          all but total setup   the same rules, on the `hold_pools` of each resource,
                                              each crew and some `exclusive_jobs`

The others need NumPy, and run in a worker with a time limit. `relaxations` lists those on the
makespan. They see the instance through `relaxed_instance`.

    weighted_loads      makespan              the surrogate relaxation of the loads
    assignment          makespan              the assignment relaxation (OR-Tools)
    shortest_paths      makespan              the shortest path from `start` to each job
    flow                makespan              the multi-commodity flow relaxation
    held_karp           makespan              Held and Karp's spanning trees
    q_routes            makespan              the configuration LP over walks (OR-Tools)
    bin_packing         makespan              the configuration LP over sets of jobs (OR-Tools)
    time_indexed        tardiness, late jobs, Lagrangian relaxations, and then enumeration
                        completion

Except in `timed` and `hold_loads`, a bound on the makespan is one on the greatest load of a
processor. Where processors close, `timed.earliest_end_of_load` turns it into a moment.

The rest are shared parts. `granularity` rounds a bound up to a load that can occur. `softmin` finds
the weights of `weighted_loads` and `flow`. `duals` works out the bound of `assignment` and `flow`.
`column_generation`, with `linear_program`, solves the configuration LP, and `changeovers` gives
`bin_packing` the cost of mixing families.
"""
