"""The lists from which a cell's value is picked: products, processors, jobs and families."""

from __future__ import annotations

from ils_tui.editing.setups import table_families
from ils_tui.model.instance import Instance
from ils_tui.report import readable
from ils_tui.tui.edit_tables.base import Choices
from ils_tui.util.errors import BadValue


def product_choices(instance: Instance, title: str) -> Choices:
    if not instance.products:
        raise BadValue("there are no products yet", "add one under Products")
    details = {
        name: ", ".join(product.info.values()) if product.info else ""
        for name, product in instance.products.items()
    }
    return Choices(title, details)


def pin_choices(instance: Instance, job: int) -> Choices:
    """Return the processors that may run the job, with how long it takes on each."""
    details = {
        instance.processors[k].name: readable.length(instance.duration(job, k), instance)
        for k in instance.processors_for(job)
    }
    return Choices(f"Pin {instance.job_name(job)} to", details)


def running_choices(instance: Instance, processor: int) -> Choices:
    """Return the jobs that the processor may run, apart from those held on another."""
    details = {}
    for job, record in enumerate(instance.jobs):
        if instance.fixed_processor(job) in (
            None,
            processor,
        ) and processor in instance.processors_for(job):
            details[instance.job_name(job)] = record.product or ""
    return Choices(f"{instance.processors[processor].name} is running", details)


def last_choices(instance: Instance, processor: int) -> Choices:
    families = [*instance.families_in_use(), *table_families(instance)]
    title = f"{instance.processors[processor].name} is set up for"
    return Choices(title, dict.fromkeys(families, ""))
