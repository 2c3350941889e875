"""The dispatching rules, which build a schedule one assignment at a time, and their trace.

- `rules` lists the rules, and runs one. A built-in rule is an order of the jobs (`job_orders`) and
  a scheme that places them (`schemes`). A plug-in's rule makes each choice in its own code.
- `improved_ls` is the paper's algorithm, which the scheme of `ils` runs wherever it can.
- `candidates` gives list scheduling the jobs that each processor may run, in the rule's order.
- `timeline` indexes a finished schedule, and gives its state after any step.
"""
