"""The headings of the Jobs table, and the sentences on what its cells mean."""

from __future__ import annotations

from ils_tui.model.fields.declarations import (
    DONE,
    DUE,
    FAMILY,
    INFO,
    JOB_FIELDS,
    ONLY,
    PIN,
    PRODUCT,
    RELEASE,
    SETUP,
    TIME,
    USES,
    job_field,
)
from ils_tui.model.fields.mapping_fields import INFO_PREFIX
from ils_tui.model.instance import Instance
from ils_tui.model.parts import Job
from ils_tui.report import readable
from ils_tui.report.printed_fields import info_heading
from ils_tui.report.words import job_times, percent, processor_names, speaks_of_families
from ils_tui.tui.edit_tables.due_dates import describe_due_date, describe_release

GROUP_KEY = "group"
"""The key of the only column that is not a field of the job."""
NAME_KEY = "name"

_OWN_HEADINGS = ("Group", *(field.title for field in JOB_FIELDS.values()))


def has_own_durations(job: Job) -> bool:
    """Return whether the job gives times by processor itself, and not by its product's rates."""
    return job.durations is not None and not job.has_derived_time


def title_of(key: str) -> str:
    if key.startswith(INFO_PREFIX):
        return info_heading(job_field(key).title, _OWN_HEADINGS)
    return "Group" if key == GROUP_KEY else job_field(key).title


def describe_field(instance: Instance, job: int, key: str) -> str:
    """Return what a field means for this job, or else the field's general help."""
    name = instance.job_name(job)
    if key == NAME_KEY:
        return f"{name}. {job_field(key).help}"
    if key == TIME.key:
        return _describe_time(instance, job)
    if inherited := _describe_inherited(instance, job, key):
        return inherited
    if key in (PRODUCT.key, PIN.key):
        return f"{job_field(key).help} Enter picks one."
    if key == FAMILY.key:
        if family := instance.family_of(job):
            return f"{name} is of family {family}, which picks its changeovers under Families."
        return f"{name} has no family, so the changeovers under Families do not apply to it."
    if key == SETUP.key and not speaks_of_families(instance):
        return f"An own setup for {name} overrides the constant and factor, under Instance."
    if key == SETUP.key:
        return f"An own setup for {name} overrides the family table, constant and factor."
    if key == ONLY.key:
        return (
            f"{name} may run on {processor_names(instance, instance.processors_for(job))}. "
            "Type names with commas between, or use space under Times."
        )
    if key == RELEASE.key:
        return describe_release(instance, job)
    if key == DUE.key:
        return describe_due_date(instance, job)
    if key == INFO.key:
        return "Type a key and its text, as in customer: North. Each key gets a column."
    record = instance.job(job)
    if key == DONE.key and record.done is not None:
        return f"{percent(record.share_left)} of {name} is left, and only that is run."
    if key.startswith(INFO_PREFIX) and job_field(key).is_given(record):
        # The cell may be too narrow for the whole text.
        return f"{title_of(key)} of {name}: {job_field(key).value_of(record)}"
    return job_field(key).help


def _describe_time(instance: Instance, job: int) -> str:
    name = instance.job_name(job)
    record = instance.job(job)
    if record.durations and record.has_derived_time:
        return f"* By the rates of {record.product}, {name} takes {job_times(instance, job)}."
    if record.durations:
        return f"* By processor, as under Times: {name} takes {job_times(instance, job)}."
    text = f"{name} takes {readable.number(record.time, instance)} at speed 1"
    if record.has_derived_time and record.product:
        text += f" by the rate of {record.product}"
    elif record.has_derived_time:
        text += " by its quantity"
    group = instance.group_of(job)
    if group < len(instance.groups) and group in instance.processors_for(job):
        own = instance.processors[group]
        text += f", and {readable.number(record.time / own.speed, instance)} on {own.name}"
    if record.share_left < 1:
        text += f", of which {percent(record.share_left)} is left"
    if instance.is_plant:
        return f"{text}."
    return f"{text}. For three jobs: Enter, then 6 4 5."


def _describe_inherited(instance: Instance, job: int, key: str) -> str:
    """Return a sentence if the job has this field from its product, and else nothing."""
    record = instance.job(job)
    if record.product is None or job_field(key).is_given(record):
        return ""
    text = job_field(key).cell_text(record, instance, job)
    if key == ONLY.key and record.eligible_processors and not has_own_durations(record):
        text = processor_names(instance, record.eligible_processors)
    elif key not in (FAMILY.key, USES.key) and not key.startswith(INFO_PREFIX):
        return ""
    if not text:
        return ""
    return (
        f"{title_of(key)}: {text}, from the product {record.product}. "
        f"What you type here holds for {instance.job_name(job)} alone."
    )


def product_remark(instance: Instance, job: int, key: str, text: str) -> str:
    """Return a warning if the text leaves the job with a time that follows from no rate."""
    record = instance.job(job)
    if key == PRODUCT.key and not text.strip() and record.has_derived_time:
        return f"Without a product, {instance.job_name(job)} takes its quantity as its time."
    gets_product = key == PRODUCT.key and not record.has_derived_time
    gets_time = key == TIME.key and record.product and record.has_derived_time
    if text.strip() and (gets_product or gets_time):
        return f"{instance.job_name(job)} has a time of its own; x under Time goes by the rate."
    return ""
