"""Edits to products, which go by their names. A product stays until it is deleted here."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any

from ils_tui.editing.draft import DELETED, Draft, with_rename
from ils_tui.editing.names import job_names_text, names_text
from ils_tui.editing.setups import rename_family
from ils_tui.model.fields.declarations import PRODUCT_FIELDS, product_field
from ils_tui.model.fields.product_fields import parse_product_name
from ils_tui.model.parts import Product
from ils_tui.model.products import check_product
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.frozen import FrozenDict


def add_product(draft: Draft, name: str) -> Draft:
    """Add a product after the others, with every field at its default."""
    products = draft.instance.products
    return _with_products(draft, {**products, parse_product_name(name, products): Product()})


def set_products(draft: Draft, changes: Sequence[tuple[str, str, str]]) -> Draft:
    """Apply each change (the product's name, the field's key, text)."""
    instance = draft.instance
    products = dict(instance.products)
    rows = {name: row for row, name in enumerate(products)}
    for name, key, text in changes:
        attributes = product_field(key).typed_changes(text, products[name], instance, rows[name])
        if isinstance(attributes.get("rate"), Mapping):
            attributes["only"] = None  # the rates now say who makes it
        elif "rate" in attributes and isinstance(products[name].rate, Mapping):
            # One rate in place of several must not free the product to be made anywhere.
            attributes["only"] = _processors_with_rate(products[name], len(instance.processors))
        products[name] = products[name]._replace(**attributes)
        check_product(products[name])
    return _with_products(draft, products)


def _processors_with_rate(product: Product, processor_count: int) -> tuple[int, ...] | None:
    """Return the `only` that names the processors of the product's rates, or None for all."""
    assert isinstance(product.rate, Mapping)
    return None if len(product.rate) == processor_count else tuple(product.rate)


def put_products(draft: Draft, given: Mapping[str, Mapping[str, Any]]) -> Draft:
    """Add or replace whole products. They come as a file gives them, with numbers as text."""
    instance = draft.instance
    products = dict(instance.products)
    for text, entries in given.items():
        name = parse_product_name(text, taken={})
        values = {key: PRODUCT_FIELDS[key].read(value, instance) for key, value in entries.items()}
        product = Product(**values)
        check_product(product)
        if product != products.get(name):
            products[name] = product
    return _with_products(draft, products)


def rename_product(draft: Draft, name: str, text: str) -> Draft:
    """Rename the product, also in its jobs. If its name is its family, that is renamed too."""
    products = draft.instance.products
    if text.strip() == name:
        return draft
    new_name = parse_product_name(text, products)
    if products[name].family is None:
        return rename_family(draft, name, new_name)
    return draft.with_product_renamed(name, new_name)


def delete_product(draft: Draft, name: str) -> Draft:
    """Delete a product that no job has, and that no processor is set up for."""
    instance = draft.instance
    if jobs := [number for number, job in enumerate(instance.jobs) if job.product == name]:
        problem = f"{quoted(name)} is the product of {job_names_text(instance, jobs)}"
        raise BadValue(problem, "first delete those jobs, or change their Product")
    users = [k for k, processor in enumerate(instance.processors) if processor.last == name]
    if users and instance.products[name].family is None:
        user_names = names_text(users, lambda k: instance.processors[k].name)
        problem = f"{quoted(name)} is what {user_names} ran last"
        raise BadValue(problem, "first clear or change Set up for")

    others = {key: product for key, product in instance.products.items() if key != name}
    draft = _with_products(draft, others)
    return draft._replace(renamed_products=with_rename(draft.renamed_products, name, DELETED))


def _with_products(draft: Draft, products: Mapping[str, Product]) -> Draft:
    return draft.with_instance_fields(products=FrozenDict(products))
