"""The kernel for instances with resources and crews, where the queues depend on each other.

A schedule is one order of placing, and a processor for each job.

    data        the arrays
    placing     when a job runs if it is placed next, as `PartialSchedule` works it out
    costs       what a job costs, and the measures of a schedule
    moves       random changes to the order and to the processors
    plan_moves  under limits, the count of the moves from the plan, and putting jobs back
    trial       the placing of a tried order, which accepts or rejects it
    schedule    the current schedule, and its snapshots
    anneal      the loop, which is the kernel's entry

The rules of `load_kernel` hold here too: nothing allocates, and nothing raises.
"""
