"""The readers of the tables of jobs and of the plant, and of their columns.

The tables:
    job_table, processor_table, changeover_table, holiday_table
    product_table     products or rates, whose columns `product_roles` assigns
    tool_tables       a column of tools, and the tables that count tools and setters

The roles of a table of jobs:
    job_roles         settles those that depend on each other, or on the other tables
    machine_columns   finds the columns that say where a job runs
    doubts            weighs a heading that has two meanings
    order_roles       settles the status, and what is done or left
    info_columns      chooses and reads the columns that are kept as text

Its rows:
    row_filter        leaves out those that are not to be planned, before the rest is read
    running_orders    which are under way, and on which machines
    statuses          the usual words for an open order and a closed one

Columns of numbers:
    time_columns      durations, moments and rates, converted into one unit
    working_days      the lengths that a day may have beside shifts
    quantities        a quantity, and how much of it is done
    time_progress     time that is done or left, as a share of the whole time
    cavities          the pieces that one cycle makes
    percentages       efficiencies and other shares, written as 85 or as 0.85
    date_repairs      mends a column of dates before it is read
    arithmetic        multiplies those into times, and words that for one job
    plausibility      checks whole columns for values that are hard to believe
"""
