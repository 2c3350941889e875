"""The local search: simulated annealing in a kernel that Numba compiles, on every free core.

There are three searches. The *load* search is for instances where a processor ends when its load
does, and mainly ruins and recreates. The *timed* search is for those with releases, due dates or
closed time. It relocates and swaps blocks of jobs, and with time to spare evolves a population of
schedules by crossover. The *resource* search is for queues that share tools or crews, and anneals
one order of placing. Each has the same four layers, from the top:

    search    one thread's plan of annealing rounds; `parallel_search` runs the threads
    annealer  one kernel state, and the temperature of each round
    arrays    the instance as the flat arrays that the kernel reads
    kernel    the inner loop, in the packages `load_kernel`, `timed_kernel` and `resource_kernel`

`compiler` turns a kernel into an object file, which is cached on disk, and `native` calls it.
Until that file exists, or without Numba, the same source runs uncompiled with the same results.
"""
