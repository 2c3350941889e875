"""Ding's improved LS algorithm (2012), in the paper's five steps and with its symbols.

    n, m      the numbers of groups and of general-purpose processors. Group r owns processor r.
    L[r][q]   the job J(r, q): the q-th of group r. The paper counts from 1, and this code from 0.
    Q1, Q2    the groups that have jobs left, and the general-purpose processors
    i[r]      the index of group r's next job
    ML, MT    each processor's queue and finish time

The paper has no releases, shifts or limits on where a job runs. `list_schedule` handles those.
"""

from __future__ import annotations

from ils_tui.model.instance import Instance
from ils_tui.model.partial_schedule import PartialSchedule
from ils_tui.model.step import Steps
from ils_tui.util.running_argmin import running_argmin


def improved_ls(instance: Instance) -> Steps:
    """Yield one step for each job that the algorithm assigns."""
    n = len(instance.groups)
    m = len(instance.general)
    L = instance.scaled.lists

    # Step 1. Initialization.
    Q1 = {r for r in range(n) if L[r]}
    Q2 = set(range(n, n + m))
    Q1_and_Q2 = Q1 | Q2
    i = [0] * n
    ML = PartialSchedule(instance.scaled)
    MT = ML.start_keys  # in a unit that compares exactly; ML keeps it up to date
    # Each `next` gives the argmin at that moment, the lowest number on a tie. A heap follows the
    # list and the set as they change, so that a step need not visit every processor.
    least_MT = running_argmin(MT, among=Q1_and_Q2)
    least_i = running_argmin(i, among=Q1)

    while Q1:
        # Step 2. Choose the first idle processor.
        p = next(least_MT)

        # Step 3. Choose the job: from p's own group, or else from the group with the least index.
        r = p if p < n else next(least_i)
        q = i[r]
        i[r] += 1

        # Step 4. ML[p] gains J(r, q), and MT[p] grows by its setup and by t(r, q) / s[p].
        yield ML.place(L[r][q], p)

        # Back at Step 2, a group with no job left leaves Q1, and its processor retires.
        if i[r] == len(L[r]):
            Q1.remove(r)
            Q1_and_Q2.remove(r)

    # Step 5. Output. The steps yielded are ML, and T_LS = max MT is their `Schedule.makespan`.
