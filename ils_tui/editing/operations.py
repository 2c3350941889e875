"""The table of the operations that an edit can name, and the applying of edits."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

from ils_tui.editing import (
    calendars,
    eligibility,
    floor,
    job_replacement,
    jobs,
    plans,
    processors,
    products,
    released_advance,
    resources,
    roll_forward,
    setups,
)
from ils_tui.editing.draft import Draft


def apply_all(draft: Draft, edits: Sequence[Sequence[Any]]) -> Draft:
    """Apply the edits in order. As an operation, it makes several edits one step of undo."""
    for name, *arguments in edits:
        edited = OPERATIONS[name](draft, *arguments)
        draft = eligibility.reapply_products(edited, draft.instance)
    return draft


OPERATIONS: Mapping[str, Callable[..., Draft]] = {
    "apply_all": apply_all,
    # Jobs
    "set_jobs": jobs.set_jobs,
    "add_jobs": jobs.add_jobs,
    "duplicate_job": jobs.duplicate_job,
    "delete_job": jobs.delete_job,
    "move_job": jobs.move_job,
    "set_job_groups": jobs.set_job_groups,
    "sort_group": jobs.sort_group,
    "set_durations": eligibility.set_durations,
    "set_allowed": eligibility.set_allowed,
    "replace_jobs": job_replacement.replace_jobs,
    # Groups and general-purpose processors
    "set_group": processors.set_group,
    "add_group": processors.add_group,
    "duplicate_group": processors.duplicate_group,
    "delete_group": processors.delete_group,
    "dissolve_group": processors.dissolve_group,
    "move_group": processors.move_group,
    "set_general": processors.set_general,
    "add_general": processors.add_general,
    "duplicate_general": processors.duplicate_general,
    "delete_general": processors.delete_general,
    "move_general": processors.move_general,
    # Products
    "add_product": products.add_product,
    "set_products": products.set_products,
    "put_products": products.put_products,
    "rename_product": products.rename_product,
    "delete_product": products.delete_product,
    # Resources and crews
    "add_resource": resources.RESOURCES.add,
    "set_resources": resources.RESOURCES.set,
    "put_resources": resources.RESOURCES.put,
    "rename_resource": resources.rename_resource,
    "delete_resource": resources.delete_resource,
    "add_crew": resources.CREWS.add,
    "set_crews": resources.CREWS.set,
    "put_crews": resources.CREWS.put,
    "rename_crew": resources.rename_crew,
    "delete_crew": resources.delete_crew,
    # Settings and setups
    "set_setting": setups.set_setting,
    "set_import": setups.set_import,
    "set_family_setups": setups.set_family_setups,
    "set_changes": setups.set_changes,
    "replace_changes": setups.replace_changes,
    "set_pair_setups": setups.set_pair_setups,
    "add_family": setups.add_family,
    "delete_family": setups.delete_family,
    "rename_family": setups.rename_family,
    "convert_to_matrix": setups.convert_to_matrix,
    "convert_to_pairs": setups.convert_to_pairs,
    "add_own_setups": setups.add_own_setups,
    "drop_own_setups": setups.drop_own_setups,
    # Calendars, downtime, overtime and holidays
    "add_calendar": calendars.add_calendar,
    "set_shifts": calendars.set_shifts,
    "rename_calendar": calendars.rename_calendar,
    "delete_calendar": calendars.delete_calendar,
    "add_down": calendars.add_down,
    "set_down": calendars.set_down,
    "delete_down": calendars.delete_down,
    "move_down": calendars.move_down,
    "add_overtime": partial(calendars.add_down, key="overtime"),
    "set_overtime": partial(calendars.set_down, key="overtime"),
    "delete_overtime": partial(calendars.delete_down, key="overtime"),
    "move_overtime": partial(calendars.move_down, key="overtime"),
    "add_holiday": partial(calendars.add_down, key="holidays"),
    "set_holiday": partial(calendars.set_down, key="holidays"),
    "delete_holiday": partial(calendars.delete_down, key="holidays"),
    # The plan
    "set_plan": plans.set_plan,
    "move_planned": plans.move_planned,
    "swap_planned": plans.swap_planned,
    # What the shop floor did
    "start_job": floor.start_job,
    "stop_job": floor.stop_job,
    "finish_job": floor.finish_job,
    # The passing of time
    "advance": released_advance.advance,
    "advance_to": roll_forward.advance_to,
    "start_from": roll_forward.start_from,
    "set_running_jobs": roll_forward.set_running_jobs,
}
"""Every operation, under the name by which edits call it.

Recovery files store these names, so they are part of a file format: never change or remove one, nor
the order or meaning of its arguments. They are spelt out here so that renaming a function or one of
its parameters cannot break a saved file.
"""
