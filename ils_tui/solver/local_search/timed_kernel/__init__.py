"""The annealing kernel for instances where it matters when a job runs.

With releases, due dates or closed time, a move shifts every later job. So a move is first
described, as a concatenation of segments of the current queues. It is then priced without being
made, from running sums along the queues, and made only if simulated annealing accepts it.

    anneal     the entry: accepts or rejects moves, and adapts the temperature
    moves      picks a kind of move, or draws one: relocate a block, swap two blocks or two tails
    chains     searches for a cyclic exchange of successors that adds little setup
    swaps      searches along a queue for a block of about the same length as a given one
    scans      looks along a queue for the most promising position for a block
    segments   describes the move as segments
    costs      prices it: first by a quick estimate, and then exactly
    prices     what each measure costs, and how that adapts
    measures   the measures of the current schedule, against those of the best
    queues     makes it, and brings the running sums up to date
    open_time  converts between moments and a processor's open time
    data       the arrays

It keeps to the same subset of Python as `load_kernel`, whose look-ups and random numbers it uses.
"""
