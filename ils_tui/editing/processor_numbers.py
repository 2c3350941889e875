"""The renumbering of the processors that jobs, products and tools name.

It follows each edit that adds, deletes or moves a processor.
"""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from typing import TypeVar

from ils_tui.editing.draft import Draft
from ils_tui.editing.eligibility import with_times_by_processor
from ils_tui.model.parts import Job, Product, Uses
from ils_tui.util.cancellation import no_cycle_collection
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.frozen import FrozenDict

_Amount = TypeVar("_Amount", int, Fraction)

NewProcessorNumbers = Mapping[int, Sequence[int]]
"""For a processor's old number, the numbers that replace it: none, one, or one and its copy's.

A processor that is not listed keeps its number.
"""


def jobs_with_renumbered_processors(
    jobs: tuple[Job, ...], new_numbers: NewProcessorNumbers
) -> tuple[Job, ...]:
    if not new_numbers:
        return jobs
    # A job with any keyword field, such as `only`, is of a subclass. Most long lists have none, and
    # this finds that out much faster than a loop.
    if set(map(type, jobs)) <= {Job}:
        return jobs
    with no_cycle_collection():
        return tuple(with_renumbered_processors(job, new_numbers) for job in jobs)


def with_renumbered_processors(job: Job, new_numbers: NewProcessorNumbers) -> Job:
    """Renumber what the job itself names. `reapply_products` sees to what its product gives."""
    if job.pin is not None and job.pin in new_numbers:
        # The pin stays with the original of a copied processor, and goes with a deleted one.
        job = job._replace(pin=min(new_numbers[job.pin], default=None))
    if job.uses:
        job = job._replace(uses=_with_renumbered_units(job.uses, new_numbers))
    if job.only and not new_numbers.keys().isdisjoint(job.only):
        job = job._replace(only=_renumbered(job.only, new_numbers))
    if job.has_derived_time or not job.durations or new_numbers.keys().isdisjoint(job.durations):
        return job

    durations = _with_renumbered_keys(job.durations, new_numbers)
    if len(durations) < len(job.durations):  # its least time may have gone
        return with_times_by_processor(job, durations)
    return job._replace(durations=durations)


def with_renumbered_products(draft: Draft, new_numbers: NewProcessorNumbers) -> Draft:
    """Renumber the products' processors. Raise BadValue if a product is left without any."""
    if not draft.instance.products or not new_numbers:
        return draft
    products: dict[str, Product] = {}
    for name, product in draft.instance.products.items():
        if product.only:
            product = product._replace(only=_renumbered(product.only, new_numbers))
        if isinstance(product.rate, Mapping):
            product = product._replace(rate=_with_renumbered_keys(product.rate, new_numbers))
        if product.uses:
            product = product._replace(uses=_with_renumbered_units(product.uses, new_numbers))
        if product.only == () or product.rate == {}:
            problem = f"no processor would be left to make the product {quoted(name)}"
            raise BadValue(problem, "first give it another, or delete it")
        products[name] = product
    return draft.with_instance_fields(products=FrozenDict(products))


def with_renumbered_tool_places(draft: Draft, new_numbers: NewProcessorNumbers) -> Draft:
    """Renumber each tool's `at`. It stays with the original of a copied processor."""
    resources = dict(draft.instance.resources)
    for name, resource in resources.items():
        if resource.at is not None and resource.at in new_numbers:
            resources[name] = resource._replace(at=min(new_numbers[resource.at], default=None))
    return draft.with_instance_fields(resources=FrozenDict(resources))


def _renumbered(processors: Iterable[int], new_numbers: NewProcessorNumbers) -> tuple[int, ...]:
    return tuple(sorted([new for old in processors for new in new_numbers.get(old, (old,))]))


def _with_renumbered_units(uses: Uses, new_numbers: NewProcessorNumbers) -> Uses:
    return FrozenDict(
        (name, units if isinstance(units, int) else _with_renumbered_keys(units, new_numbers))
        for name, units in uses.items()
    )


def _with_renumbered_keys(
    values: Mapping[int, _Amount], new_numbers: NewProcessorNumbers
) -> Mapping[int, _Amount]:
    pairs = [(new, value) for old, value in values.items() for new in new_numbers.get(old, (old,))]
    return FrozenDict(sorted(pairs))
