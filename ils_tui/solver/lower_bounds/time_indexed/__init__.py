"""Lower bounds on a sum of costs of the jobs' ends, from the time-indexed formulation.

`solver/sum_bound_engine.py` runs three stages. All see the instance through `problem`.

1. `time_prices` puts prices on the processors' time. It suits any size, but sees no changeovers.
2. `network` puts prices on the jobs, and finds each processor's cheapest path with `path_kernel`.
   `cell_network` builds that network from the tables of `cells`, as finely as `resolution` allows.
3. `enumeration` lists the queues that the second stage leaves possible, as a network of its own.

Where all processors are alike, the second stage also guides `beam_search` to a good schedule.

`r_algorithm` finds the prices in every stage. It uses floats, but each bound is worked out in whole
numbers from the rounded prices.
"""
