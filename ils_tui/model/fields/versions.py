"""The versions of the file format, derived from the declarations of fields and measures."""

from __future__ import annotations

from ils_tui.model.fields.declarations import ALL_FIELDS, PRODUCT, fields_with_records
from ils_tui.model.instance import Instance
from ils_tui.model.measures import MEASURES
from ils_tui.model.objectives import parse_objective

NEWEST_VERSION = max(
    max(field.version for field in ALL_FIELDS),
    max(measure.version for measure in MEASURES),
)
FORMAT_VERSIONS = tuple(range(1, NEWEST_VERSION + 1))


def least_version(instance: Instance) -> int:
    """Return the oldest format version that can hold the instance."""
    version = 1
    # Version 2 also brought what no field declares, such as the plan and the jobs of no group.
    if instance.later_keys or instance.plan is not None:
        version = 2
    if instance.products or instance.has_resources:
        version = PRODUCT.version
    if instance.objective:
        version = max(version, parse_objective(instance.objective).version)

    for field, records in fields_with_records(instance):
        is_newer = field.version > version and field.is_used(instance)
        if is_newer and any(field.is_given(record) for record in records):
            version = field.version
    return version
