"""The annealing kernel for instances where a processor ends when its load does.

Without releases, due dates and closed time, a move changes a load by a few terms. So an iteration
makes its move in place, prices the processors that it touched, and undoes the move if simulated
annealing rejects it.

    anneal      the entry: picks a move, and accepts or rejects it
    ruin        removes a few related blocks of jobs ...
    recreate    ... and this reinserts them where they cost least
    reorder     2-opt and or-opt within one queue
    swap_tails  2-opt* between two queues
    rebalance   the best split of a few jobs between two processors, where order does not matter
    costs       the penalised cost that the annealing minimises
    queues      the linked lists that the moves change; `journal` can undo those changes
    data        the arrays; `times` and `neighbours` look things up in them
    rng         random numbers

The same source runs compiled and uncompiled, with the same results. So it keeps to what both do
alike: integers within 63 bits, floats, and flat arrays indexed from 0. It allocates nothing and
raises nothing. Compiled, an array is a bare pointer without bounds checks; the tests also run it
uncompiled, where an index out of range fails.
"""
