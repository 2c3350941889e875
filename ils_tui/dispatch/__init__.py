"""The dispatching rules, which build a schedule one assignment at a time, and their trace.

`improved_ls` is the paper's algorithm. Any rule is an order of the jobs (`job_orders`) and a scheme
that places them (`schemes`), listed in `rules`.
"""
