"""The merge of a table's jobs into an instance, which keeps everything but its old jobs.

`merger` has the steps, and `flags` the options that the instance supplies.

The new jobs:
    job_roles          the roles of the columns
    job_values         each row's name, group and fields, with `group_assignment`
    order_lines        which job each line of an order is, where there are several
    eligibility        where a job may run, with what `processors` reads from their table
    carried_fields     what a job keeps of its quantity, progress and `info`
    exported_times     the time that it keeps when our own schedule is read back

For `update`:
    listed_orders      what the rows say of the work in progress
    withdrawn_orders   which orders are cancelled or on hold

What the user is told:
    checks             how the table was read
    notices            what the instance lacks for its new jobs
"""
