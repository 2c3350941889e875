"""The dispatching rules, which build a schedule one assignment at a time, and their trace.

- `rules` lists the rules, and runs one. A built-in rule is an order of the jobs (`job_orders`) and
  a scheme that places them (`schemes`). A plug-in's rule makes each choice in its own code.
- `improved_ls` is the paper's algorithm, which the scheme of `ils` runs wherever it can.
- `candidates` gives list scheduling the jobs that each processor may run, in the rule's order.
  Where jobs wait for resources or crews, `soonest_start` chooses them.
- `resequence` looks for a better order of placing for a plan whose queues stay as they are.
- `recorders` keep a rule's steps as they come. `rule_run` has the record of a run that may be
  unfinished, and says whether it is a result.
- `timeline` indexes a schedule, finished or not, and gives its state after any step.
"""
