"""What a job takes from its product: its times, and the processors that may run it.

These are worked into the job's record, so that whatever reads a record finds them there.
"""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from ils_tui.model.instance import Instance
from ils_tui.model.parts import Job, Product
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.frozen import FrozenDict
from ils_tui.util.numbers import ONE


def with_product_applied(job: Job, scope: Instance, group: int) -> Job:
    """Return a job of this list with all that follows from its product worked out anew.

    The job must have `has_derived_time` if it has no time of its own. Raise BadValue if no
    processor is left for it.
    """
    product = Product() if job.product is None else scope.products[job.product]

    def suits_group(processor: int) -> bool:
        return processor == group or processor >= len(scope.groups)

    changes: dict[str, Any] = {"product_only": None}
    if product.only is not None:
        changes["product_only"] = tuple(filter(suits_group, product.only))

    quantity = job.quantity or ONE
    rate = product.rate or ONE
    if job.has_derived_time and isinstance(rate, Fraction):
        changes["durations"] = None
        changes["time"] = quantity / rate
    elif job.has_derived_time and isinstance(rate, Mapping):
        durations = {
            processor: quantity / rate[processor]
            for processor in filter(suits_group, rate)
            if job.only is None or processor in job.only
        }
        changes["durations"] = FrozenDict(durations)
        changes["time"] = min(durations.values(), default=quantity)

    job = job._replace(**changes)
    if job.eligible_processors == ():
        raise _no_processor_error(job)
    return job


def _no_processor_error(job: Job) -> BadValue:
    product = quoted(job.product or "")
    if job.only:
        problem = f"the product {product} has no rate on any processor in the job's 'only'"
        return BadValue(problem, "give it a rate there, or change 'only'")
    problem = f"the product {product} is made only on processors of other groups"
    return BadValue(problem, "move the job to such a group, or give the product another processor")


def rate_on(product: Product, processor: int) -> Fraction:
    """Return the product's rate on a processor that makes it. A single rate is that at speed 1."""
    return product.rate[processor] if isinstance(product.rate, Mapping) else product.rate or ONE


def check_product(product: Product) -> None:
    """Raise BadValue if the product names its processors in two ways."""
    if product.only and isinstance(product.rate, Mapping):
        problem = "'only' cannot stand beside rates by processor, which say who makes the product"
        raise BadValue(problem, "remove 'only', or give one rate")


def check_family_beside_changes(name: str, product: Product) -> None:
    """Raise BadValue if the product has a `family`, for an instance that has `setup.changes`."""
    if product.family:
        raise BadValue(
            f"the product {quoted(name)} has a 'family', but 'changes' gives setups by product",
            "remove one of the two; a family can be a key of 'info' that 'changes' lists",
        )


def product_allows(product: Product, processor: int) -> bool:
    """Return whether the product's own list of processors, and its rates, have this one."""
    has_rate = not isinstance(product.rate, Mapping) or processor in product.rate
    return has_rate and (product.only is None or processor in product.only)
