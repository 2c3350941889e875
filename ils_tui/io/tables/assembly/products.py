"""The assembly of the products from their tables, and of what the orders take from them."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction
from math import prod

from ils_tui.io.tables.readers.job_table import JobTableReader
from ils_tui.io.tables.readers.product_table import ProductEntry, ProductTableReader
from ils_tui.io.tables.readers.running_orders import BARRED_MACHINE, OVERRIDING_MACHINE
from ils_tui.io.tables.readers.time_columns import TimeColumn, TimeConverter
from ils_tui.io.tables.roles import (
    CAVITIES,
    LAST,
    ONLY,
    PRODUCT,
    PRODUCT_FAMILY,
    PRODUCT_NAME,
    Role,
)
from ils_tui.io.tables.structure.headings import Heading, quantity_unit
from ils_tui.io.tables.structure.spellings import note_respellings
from ils_tui.io.tables.structure.table import Table, quoted_list
from ils_tui.io.tables.values.names import KnownNames
from ils_tui.io.tables.values.units import conversion_factor, is_physical_unit
from ils_tui.io.tables.values.words import loose_spelling
from ils_tui.model.instance import Instance
from ils_tui.model.names import processor_number
from ils_tui.model.parts import Job, Product
from ils_tui.model.products import product_allows, with_product_applied
from ils_tui.util.errors import BadValue, quoted
from ils_tui.util.frozen import FrozenDict
from ils_tui.util.numbers import ONE

_MOST_NAMED = 5
_Rates = dict[int | None, Fraction]
"""A product's rates by processor. That under None is for any other."""


class ProductCatalogue:
    """The products that the tables of products and of rates give together.

    `known` are those of an instance, whose spellings win. An import calls `settle`, then `read`.
    """

    def __init__(self, readers: Sequence[ProductTableReader], known: Collection[str] = ()) -> None:
        self.readers = readers
        self.names: list[str] = []
        self._listing_machines: set[str] = set()
        """The products whose cell of machines names some."""
        self._spellings: dict[str, str] = {}
        for reader in readers:
            earlier = KnownNames([*known, *self.names])
            self._spellings |= {name: earlier.resolve(name) for name in reader.names}
            new = [name for name in reader.names if not earlier.has(name)]
            if self.names and new:
                text = f"the table of products lacks {quoted_list(new, _MOST_NAMED)}"
                reader.table.note(f"{text}; each became a product of its own")
            note_respellings(reader.table, earlier)
            self.names = list(dict.fromkeys(self._spellings.values()))
        self.name_key = readers[0].heading_of(PRODUCT_NAME) or "product"
        """The key under which a product's own name is compared, if changeovers go by that."""
        self.family_key = readers[0].heading_of(PRODUCT_FAMILY)
        self.attributes: dict[str, dict[str, str]] = {}
        """Each product's text under each heading. It is empty for an empty cell."""
        self.counted = ""
        """What the rates are made to count, such as `kg`. The quantities must count that too."""

    @property
    def has_rates(self) -> bool:
        return any(reader.has_rates for reader in self.readers)

    @property
    def rate_columns(self) -> list[TimeColumn]:
        return [column for reader in self.readers for column in reader.rates]

    @property
    def setup_columns(self) -> list[TimeColumn]:
        return [reader.setups for reader in self.readers if reader.setups]

    def settle(self, quantities: Heading | None) -> None:
        """Settle the units, and what is kept as text. `quantities` heads those of the orders."""
        for reader in self.readers:
            reader.settle(has_quantities=quantities is not None)
        for reader in self.readers:
            reader.settle_cavities(any(each.counts_cycles for each in self.readers))
            for key, texts in reader.attributes().items():
                named = {self._spellings[name]: text for name, text in texts.items()}
                self.attributes[key] = named | self.attributes.get(key, {})

        # The rates follow the orders' unit, so that the next list needs no table of products.
        self.counted = next(filter(None, map(TimeColumn.quantity_unit, self.rate_columns)), "")
        ordered = "" if quantities is None else quantity_unit(quantities)
        if is_physical_unit(self.counted) and ordered and conversion_factor(self.counted, ordered):
            self.counted = ordered
        elif any(reader.counts_cycles for reader in self.readers):
            self.counted = ""

    def values_under(self, key: str) -> dict[str, str]:
        """Return each product's text under a heading, which may be that of the names."""
        return {name: name for name in self.names} if key == self.name_key else self.attributes[key]

    def texts(self) -> set[str]:
        """Return the products' names and attributes, any of which a processor may name."""
        values = (text for texts in self.attributes.values() for text in texts.values())
        return {*self.names, *filter(None, values)}

    def machine_names(self) -> list[str]:
        """Return the machines that the tables name, each as it is first spelled."""
        names: dict[str, str] = {}
        for reader in self.readers:
            for name in reader.machine_names():
                names.setdefault(loose_spelling(name), name)
        return list(names.values())

    def read_setups(self, converter: TimeConverter) -> dict[str, Fraction]:
        """Return the setup that each product needs after any other, where a column gives one."""
        return {
            self._spellings[name]: time
            for reader in self.readers
            for name, time in reader.read_setups(converter).items()
        }

    def read(
        self,
        converter: TimeConverter,
        instance: Instance,
        efficiencies: Mapping[str, Fraction],
        change_keys: Collection[str],
    ) -> dict[str, Product]:
        """Return the products. What no table says of one of the instance's own stays.

        `efficiencies` are those of the processors, and `change_keys` those of `setup.changes`.
        """
        rates: dict[str, _Rates] = {}
        only: dict[str, set[int]] = {}
        self._read_entries(converter, instance, rates, only)
        shares = [efficiencies.get(processor.name, ONE) for processor in instance.processors]
        has_speeds = shares != [processor.speed for processor in instance.processors]
        if has_speeds and any(reader.is_by_machine for reader in self.readers):
            text = "rates by machine are taken as they are, not multiplied by the speeds"
            self.readers[-1].table.note(text)

        products = {}
        for name in self.names:
            product = self._with_texts(instance.products.get(name, Product()), name, change_keys)
            products[name] = _with_rates(product, rates.get(name), only.get(name), instance, shares)
        if unmade := [name for name, product in products.items() if product.rate == {}]:
            problem = f"{quoted(unmade[0])} has no rate on any machine that may make it"
            raise self.readers[-1].table.error(None, 0, problem, "make the two tables agree")
        self._note_narrowed(rates, only)
        return products

    def _with_texts(self, product: Product, name: str, change_keys: Collection[str]) -> Product:
        texts = {key: values[name] for key, values in self.attributes.items() if name in values}
        if self.name_key in change_keys:
            texts[self.name_key] = name
        if self.family_key and self.family_key in texts and not change_keys:
            product = product._replace(family=texts.pop(self.family_key) or None)
        info = {key: text for key, text in {**(product.info or {}), **texts}.items() if text}
        return product._replace(info=FrozenDict(info) or None)

    def _read_entries(
        self,
        converter: TimeConverter,
        instance: Instance,
        rates: dict[str, _Rates],
        only: dict[str, set[int]],
    ) -> None:
        """Fill in each product's rates, and the processors that a list of them names."""
        known = KnownNames(instance.processor_numbers)
        everyone = range(len(instance.processors))
        factors = {reader: reader.factors() for reader in self.readers}
        for reader in self.readers:
            foreign = self._factors_from_others(reader, factors)
            scale = self._scale_of(reader)
            seen = set()
            for entry in reader.entries(converter, known):
                name = self._spellings[entry.product]
                numbers = _processor_numbers(reader.table, entry, instance)
                if name in seen and not reader.is_by_machine:
                    problem = f"the product {quoted(name)} is listed twice"
                    column = reader.table.roles[PRODUCT_NAME]
                    raise reader.table.error(entry.row, column, problem, "give it one row")
                seen.add(name)
                is_list = not (reader.is_by_machine and reader.has_rates)
                if is_list and reader.lists_machines:
                    only.setdefault(name, set()).update(numbers or everyone)
                    if numbers:
                        self._listing_machines.add(name)
                if entry.rate is None:
                    continue
                rate = entry.rate * scale * foreign.get(name, ONE)
                rate *= prod(values[entry.row] for values in factors[reader].values())
                for number in [None] if is_list or not numbers else numbers:
                    if rates.setdefault(name, {}).setdefault(number, rate) != rate:
                        problem = f"{quoted(name)} already has another rate"
                        raise reader.table.error(
                            entry.row, entry.machine_column, problem, "keep only one of the two"
                        )
        note_respellings(self.readers[-1].table, known)

    def _factors_from_others(
        self,
        reader: ProductTableReader,
        factors: Mapping[ProductTableReader, Mapping[Role, list[Fraction]]],
    ) -> dict[str, Fraction]:
        """Return what the other table's cavities and efficiencies multiply this one's rates by."""
        result: dict[str, Fraction] = {}
        for other, columns in factors.items():
            for role, values in columns.items():
                if role in factors[reader] or (role is CAVITIES and not reader.counts_cycles):
                    continue
                for text, value in other.by_product(values).items():
                    name = self._spellings[text]
                    result[name] = result.get(name, ONE) * value
        return result

    def _scale_of(self, reader: ProductTableReader) -> Fraction:
        """Return what turns the table's rates into ones that count what the quantities do."""
        units = {column.quantity_unit() for column in reader.rates} - {""}
        scales = {conversion_factor(unit, self.counted) for unit in units if is_physical_unit(unit)}
        if None in scales or len(scales) > 1:
            problem = f"the rates count different things: {quoted_list([*units, self.counted], 3)}"
            raise reader.rates[0].error(problem, "count one thing in all of them")
        return next(iter(scales), None) or ONE

    def _note_narrowed(self, rates: Mapping[str, _Rates], only: Mapping[str, set[int]]) -> None:
        """Note the products whose list of machines differs from the machines that have rates."""
        differing = [
            name
            for name, theirs in rates.items()
            if theirs.keys() != {None} and theirs.keys() != only.get(name, theirs.keys() - {None})
            if name in self._listing_machines or None in theirs
        ]
        if differing and only:
            text = (
                f"the machines of {quoted_list(differing, _MOST_NAMED)} are not those that have a "
                "rate of their own; took the listed machines for which either table gives a rate"
            )
            self.readers[-1].table.note(text)


def _processor_numbers(table: Table, entry: ProductEntry, instance: Instance) -> list[int]:
    try:
        return [processor_number(instance, name) for name in entry.machines]
    except BadValue as error:
        row = None if entry.is_in_heading else entry.row
        raise table.error(row, entry.machine_column, error.problem, error.remedy) from None


def _with_rates(
    product: Product,
    rates: _Rates | None,
    only: set[int] | None,
    instance: Instance,
    efficiencies: Sequence[Fraction],
) -> Product:
    """Return the product with the rates and the processors that the tables give, if they do."""
    processors = instance.processors
    everyone = range(len(processors))
    if rates is None:
        if isinstance(product.rate, Mapping):
            kept = {k: rate for k, rate in product.rate.items() if only is None or k in only}
            return product._replace(rate=FrozenDict(kept))
    elif rates.keys() == {None}:
        only = only or set(product.rate if isinstance(product.rate, Mapping) else ()) or None
        product = product._replace(rate=rates[None])
    else:
        by_processor = {}
        for k in sorted(only or everyone):
            if k in rates:
                by_processor[k] = rates[k] * efficiencies[k]
            elif None in rates:
                by_processor[k] = rates[None] * processors[k].speed
        return product._replace(rate=FrozenDict(by_processor), only=None)
    if only is None:
        return product
    return product._replace(only=tuple(sorted(only)) if len(only) < len(processors) else None)


def narrowed_by_processors(
    products: Mapping[str, Product],
    allowed: Sequence[Collection[str] | None],
    instance: Instance,
    table: Table,
) -> dict[str, Product]:
    """Return the products without the processors whose own lists do not have them.

    A list may name a product, its family or any of its attributes. `table` is the processors'.
    """
    everyone = range(len(instance.processors))
    narrowed = {}
    for name, product in products.items():
        texts = {name, product.family, *(product.info or {}).values()}
        barred = {
            k for k, listed in enumerate(allowed) if listed is not None and not texts & {*listed}
        }
        rates = product.rate if isinstance(product.rate, Mapping) else None
        left = set(rates or product.only or everyone) - barred
        if not left:
            problem = f"no processor that may make {quoted(name)} lists it"
            raise table.error(None, 0, problem, "add it to a processor's list")
        narrowed[name] = _with_rates(product, None, left, instance, ())
    return narrowed


def with_last_products(instance: Instance, change_keys: Collection[str], table: Table) -> Instance:
    """Return the instance with each processor's `last` in the terms of its changeovers.

    A product stands for its family. With changes by one key, a value stands for any product that
    has it. `table` is that of the processors.
    """
    lasts = dict(instance.product_families)
    if len(change_keys) == 1:
        (key,) = change_keys
        for name, product in instance.products.items():
            lasts.setdefault((product.info or {}).get(key, name), name)
    general = tuple(
        each._replace(last=lasts.get(each.last, each.last)) if each.last else each
        for each in instance.general
    )
    unknown = [row for row, each in enumerate(general) if each.last and each.last not in lasts]
    text = "what the processor in {} is set up for is no product, so its first setup is 0"
    table.note_rows(unknown if change_keys else [], text, table.roles.get(LAST) or 0)
    return replace(instance, general=general)


def with_orders_of_products(instance: Instance, jobs: JobTableReader) -> Instance:
    """Return the instance with what its products give worked into its jobs."""
    table = jobs.table
    rows = iter(jobs.arithmetic.rows or range(len(table)))
    overriding = []
    barred = []

    def applied(job: Job, group: int) -> Job:
        row = next(rows)
        if job.time is None:
            job = job._replace(has_derived_time=True)
        is_placed = jobs.machines[row] and not jobs.assigner.is_given(ONLY)
        if (
            is_placed
            and job.product
            and job.only
            and len(job.only) == 1
            and not product_allows(instance.products[job.product], job.only[0])
        ):
            barred.append(row)
            job = job._replace(only=None)
        try:
            job = with_product_applied(job, instance, group)
        except BadValue as error:
            raise table.error(row, table.roles[PRODUCT], error.problem, error.remedy) from None
        if job.only and job.product_only and not set(job.only) <= set(job.product_only):
            overriding.append(row)
        return job

    *lists, ungrouped = (
        tuple(applied(job, group) for job in listed) for group, listed in enumerate(instance.lists)
    )
    table.note_rows(barred, BARRED_MACHINE, table.roles[PRODUCT])
    table.note_rows(overriding, OVERRIDING_MACHINE, table.roles[PRODUCT])
    groups = tuple(group._replace(jobs=listed) for group, listed in zip(instance.groups, lists))
    return replace(instance, groups=groups, ungrouped=ungrouped)
