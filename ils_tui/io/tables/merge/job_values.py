"""The name, the group and the fields that each row's job gets in a merge."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from ils_tui.editing.draft import Origins
from ils_tui.editing.jobs import families_matter, job_in_group
from ils_tui.io.tables.merge.eligibility import EligibilityReader
from ils_tui.io.tables.merge.group_assignment import assign_groups, read_group_column
from ils_tui.io.tables.merge.job_roles import MergeRoleAssigner
from ils_tui.io.tables.merge.order_lines import names_by_content
from ils_tui.io.tables.readers.job_table import JobTableReader
from ils_tui.io.tables.roles import FAMILY, GROUP, GROUP_PROCESSOR, JOB_NAME, ONLY, PRODUCT, TIME
from ils_tui.io.tables.structure.own_exports import is_own_export
from ils_tui.io.tables.structure.table import Table, text_of
from ils_tui.io.tables.tools import ToolImport
from ils_tui.io.tables.values.amounts import is_blank
from ils_tui.model.fields.declarations import JOB_FIELDS, USES
from ils_tui.model.instance import Instance
from ils_tui.model.parts import Job
from ils_tui.planning.update import ExpectedState


def job_names(
    jobs: JobTableReader, old: Instance, expected: ExpectedState | None
) -> Sequence[str | None]:
    """Return the names by which the rows are matched with the instance's jobs."""
    table = jobs.table
    column = table.roles.get(JOB_NAME)
    if column is None:
        if not jobs.assigner.is_given(JOB_NAME):
            problem = "jobs are matched by name, but no column of names was recognised"
            remedy = "pass --column name=HEADING, or --column name= to replace every job"
            raise table.error(None, 0, f"{problem} among {jobs.assigner.some_headings}", remedy)
        table.note("without names no job is matched, and J1 and the like now name new jobs")
        return [None] * len(table)

    names: list[str | None] = jobs.values[JOB_NAME.key]
    if None in names:
        problem = "this job has no name, so it cannot be matched"
        raise table.error(names.index(None), column, problem, "give it one")
    texts = list(map(text_of, table.columns[column]))
    return names_by_content(old, texts, jobs.values, expected.share_left if expected else {})


def unrestricted_rows(
    jobs: JobTableReader, runs_on: Mapping[int, int | None] | None
) -> Collection[int]:
    """Return the rows whose machine says where a job is, and not where it may run.

    `runs_on` has the machines of the rows in progress, if this is an update.
    """
    table = jobs.table
    assert isinstance(jobs.assigner, MergeRoleAssigner)
    if not jobs.assigner.has_machines_as_only:
        return ()
    if is_own_export(table):
        return range(len(table))
    if runs_on is None:
        return ()
    cells = table.columns[table.roles[ONLY]]
    has_one = {row for row, processor in runs_on.items() if processor is not None}
    return has_one.union(row for row, cell in enumerate(cells) if is_blank(cell))


def read_groups(
    table: Table, old: Instance, origins: Origins, eligibility: EligibilityReader
) -> tuple[list[int], Sequence[int | None]]:
    """Return each row's group, and the processor that a column of machines names there."""
    columns = []
    processors: Sequence[int | None] = [None] * len(table)
    if GROUP in table.roles:
        columns.append(read_group_column(table, old, GROUP))
    if GROUP_PROCESSOR in table.roles:
        columns.append(read_group_column(table, old, GROUP_PROCESSOR))
        processors = columns[-1].groups  # a group has the number of its processor
    if implied := eligibility.implied_groups():
        columns.append(implied)
    return assign_groups(table, old, origins, columns), processors


def old_jobs_of_rows(old: Instance, origins: Origins, groups: list[int]) -> list[Job | None]:
    """Return the old job of each row, as it would stand in the row's group."""
    keeps_family = families_matter(old)
    jobs: list[Job | None] = []
    for origin, group in zip(origins, groups):
        if origin is None:
            jobs.append(None)
        elif old.group_of(origin) == group:
            jobs.append(old.jobs[origin])
        else:
            jobs.append(job_in_group(old, origin, group, keeps_family))
    return jobs


def field_values(
    jobs: JobTableReader,
    tools: ToolImport,
    old: Instance,
    old_jobs: list[Job | None],
    groups: list[int],
) -> dict[str, Sequence[Any]]:
    """Return each field but name, time and `only`. One without a column keeps its values."""
    values: dict[str, Sequence[Any]] = {}
    for key, declared in JOB_FIELDS.items():
        if key in (JOB_NAME.key, TIME.key, ONLY.key):
            continue
        if key in jobs.values:
            values[key] = jobs.values[key]
        else:
            values[key] = [None if job is None else declared.value_of(job) for job in old_jobs]

    if tools.has_order_column:
        jobs.values[USES.key] = values[USES.key] = [
            tools.uses_of_row(row, product, job, old)
            for row, (product, job) in enumerate(zip(values[PRODUCT.key], old_jobs))
        ]

    # A job that had its product's or its group's family by default keeps it by default.
    families = list(values[FAMILY.key])
    for row, (job, group) in enumerate(zip(old_jobs, groups)):
        had_default = job is not None and job.family is None
        if had_default and families[row] == default_family(old, values, row, group):
            families[row] = None
    values[FAMILY.key] = families
    return values


def default_family(old: Instance, values: Mapping[str, Sequence[Any]], row: int, group: int) -> str:
    """Return the family that a row has from its product, or else from its group."""
    product = values[PRODUCT.key][row]
    return old.product_families[product] if product else old.default_families[group]


def job_times(jobs: JobTableReader, old: Instance, products: Sequence[str | None]) -> Sequence[Any]:
    """Return the rows' times. A table of quantities need not repeat an order's product."""
    table = jobs.table
    times = jobs.values[TIME.key]
    if jobs.work_column or not any(products):
        return times
    if None in products and all(job.product for job in old.jobs):
        column = table.roles.first_column(PRODUCT, JOB_NAME) or 0
        remedy = "name it in a column 'product'"
        raise table.error(products.index(None), column, "this order has no product", remedy)
    return [None if product else time for time, product in zip(times, products)]
