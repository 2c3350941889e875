"""What the rows of a day's order list say of the work in progress."""

from __future__ import annotations

from collections.abc import Sequence

from ils_tui.editing.draft import Origins
from ils_tui.io.tables.readers.job_table import JobTableReader
from ils_tui.io.tables.readers.order_roles import is_work_net
from ils_tui.io.tables.roles import DONE, QUANTITY, REMAINING, RUNNING_ON, TIME
from ils_tui.io.tables.structure.own_exports import is_own_export
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.values.amounts import is_blank
from ils_tui.planning.update import ExpectedState, ListedOrder, Update
from ils_tui.util.errors import did_you_mean, quoted


def lists_what_is_left(table: Table) -> bool:
    """Return whether the times or quantities are what is left, as under `Open qty`."""
    return DONE not in table.roles and is_work_net(table) and not is_own_export(table)


def has_progress_column(table: Table) -> bool:
    """Return whether some column says how much of each order is done or left."""
    return bool(table.roles.columns_of(DONE, REMAINING)) or lists_what_is_left(table)


def read_listed_orders(jobs: JobTableReader, expected: ExpectedState) -> list[ListedOrder]:
    """Return what each row says. An empty cell is nothing done, unless the order is running."""
    table = jobs.table
    is_net = lists_what_is_left(table)
    numbers = expected.instance.processor_numbers
    columns = [table.columns[column] for column in table.roles.columns_of(DONE, REMAINING)]
    orders = []
    for row, (is_running, machine) in enumerate(zip(jobs.is_running, jobs.machines)):
        is_unsaid = not columns or (is_running and all(is_blank(cells[row]) for cells in columns))
        processor = None if machine is None else numbers.get(machine)
        if machine and processor is None and RUNNING_ON in table.roles:
            problem = f"the instance has no processor {quoted(machine)}"
            remedy = did_you_mean(machine, numbers, "name one of its processors")
            raise table.error(row, table.roles[RUNNING_ON], problem, remedy)
        orders.append(ListedOrder(is_net or not is_unsaid, is_net, is_running, processor))
    return orders


def rows_in_progress(
    jobs: JobTableReader, listed: Sequence[ListedOrder], origins: Origins, expected: ExpectedState
) -> set[int]:
    """Return the rows whose machine may be where the order runs, and not where it must."""
    done = jobs.values.get(DONE.key) or [None] * len(listed)
    times = jobs.values.get(TIME.key) or [None] * len(listed)
    quantities = jobs.values.get(QUANTITY.key) or [None] * len(listed)
    instance = expected.instance
    marks_running = any(order.is_running for order in listed)
    due_to_run = expected.jobs_due_to_run(origins)

    def may_have_begun(row: int, job: int) -> bool:
        order = listed[row]
        if order.says_progress and not order.is_net:
            return False
        record = instance.jobs[job]
        is_presumed = job in instance.running_on or (job in due_to_run and not order.is_net)
        stays = order.machine is not None and order.machine == instance.running_on.get(job)
        if record.done or stays or (is_presumed and not marks_running):
            return True
        time = times[row]
        is_smaller = time < record.time if time else (quantities[row] or 0) < (record.quantity or 0)
        return is_smaller and (order.is_net or job in expected.share_left)

    rows = {row for row, order in enumerate(listed) if order.is_running or done[row] is not None}
    rows.update(
        row for row, job in enumerate(origins) if job is not None and may_have_begun(row, job)
    )
    return rows


def rows_not_begun(
    jobs: JobTableReader, listed: Sequence[ListedOrder], in_progress: set[int], update: Update
) -> set[int]:
    """Return the rows with a machine that seemed in progress, but have no work in the file."""
    new = update.schedule.instance
    return {
        row
        for job, row in enumerate(jobs.arithmetic.rows)
        if row in in_progress and listed[row].machine is not None and not listed[row].is_running
        if job not in new.running_on and new.jobs[job].done is None
    }
