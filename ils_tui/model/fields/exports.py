"""The extra columns that fields add to the CSV, the workbook, JSON and `Schedule.rows`.

Programs rely on the columns for the fields of format versions 1 and 2, so each export lays those
out itself. Every keyword field is exported through here, and only where the instance gives it.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ils_tui.model.fields.declarations import (
    GENERAL_FIELDS,
    GROUP_FIELDS,
    INSTANCE_FIELDS,
    job_columns,
)
from ils_tui.model.fields.kinds import Field
from ils_tui.model.fields.mapping_fields import INFO_PREFIX
from ils_tui.model.instance import Instance
from ils_tui.model.parts import Job

_LAST_VERSION_WITH_FIXED_COLUMNS = 2

ExtraValue = str | Fraction | None
"""A number, any other value as text, or None where the record has no value."""


class ExtraColumn(NamedTuple):
    """One field's values, ready for any export."""

    key: str
    title: str
    is_number: bool
    values: Sequence[ExtraValue]
    """There is one for each job or processor, by its number. A setting has just one."""

    @property
    def is_info(self) -> bool:
        """Whether it is a key of the jobs' `info`, which is then its title."""
        return self.key.startswith(INFO_PREFIX)


def extra_fields(fields: Mapping[str, Field], instance: Instance) -> list[Field]:
    """Return those of the fields that the instance uses, and that have no fixed column."""
    return [
        field
        for field in fields.values()
        if field.version > _LAST_VERSION_WITH_FIXED_COLUMNS and field.is_used(instance)
    ]


def extra_job_columns(instance: Instance) -> list[ExtraColumn]:
    jobs: Sequence[Job] = instance.jobs
    if any(product.info or product.uses for product in instance.products.values()):
        jobs = [job_with_all_info(instance, job) for job in range(instance.job_count)]
    return _extra_columns(job_columns(instance), jobs, instance)


def job_with_all_info(instance: Instance, job: int) -> Job:
    """Return the job's record as it is shown, with its product's `info` and `uses`."""
    record = instance.job(job)
    if not record.product:
        return record
    return record._replace(info=instance.info_of(job) or None, uses=instance.uses_of(job) or None)


def extra_processor_columns(instance: Instance) -> list[ExtraColumn]:
    return _extra_columns(GROUP_FIELDS | GENERAL_FIELDS, instance.processors, instance)


def extra_setting_columns(instance: Instance) -> list[ExtraColumn]:
    return _extra_columns(INSTANCE_FIELDS, [instance], instance)


def _extra_columns(
    fields: Mapping[str, Field], records: Sequence[object], instance: Instance
) -> list[ExtraColumn]:
    columns = []
    for field in extra_fields(fields, instance):
        values = [_extra_value(field, record, instance) for record in records]
        if any(value is not None for value in values):
            columns.append(ExtraColumn(field.key, field.title, field.is_number, values))
    return columns


def _extra_value(field: Field, record: object, instance: Instance) -> ExtraValue:
    value = field.value_of(record)
    if value is None or value == field.default:
        return None
    return value if isinstance(value, str | Fraction) else field.typed_text(value, instance)
