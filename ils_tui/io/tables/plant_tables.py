"""The tables of products, rates and holidays, and the edits that they make to an instance."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping
from fractions import Fraction
from typing import Any

from ils_tui.io.tables.assembly.products import ProductCatalogue
from ils_tui.io.tables.finder import TableFinder
from ils_tui.io.tables.options import ImportOptions
from ils_tui.io.tables.readers.holiday_table import read_holidays
from ils_tui.io.tables.readers.product_table import ProductTableReader
from ils_tui.io.tables.readers.time_columns import TimeConverter
from ils_tui.io.tables.readers.working_days import working_day_hours
from ils_tui.io.tables.roles import HOLIDAYS, PRODUCTS, RATES
from ils_tui.io.tables.structure.table import Table, quoted_list
from ils_tui.io.tables.values.names import KnownNames
from ils_tui.model.calendar.clock import Span
from ils_tui.model.fields.declarations import PRODUCT_FIELDS
from ils_tui.model.fields.kinds import FileValue
from ils_tui.model.instance import Instance
from ils_tui.model.parts import Product
from ils_tui.model.setups import setup_sections
from ils_tui.util.errors import BadValue, printable, quoted
from ils_tui.util.numbers import format_for_file

_MOST_NAMED = 6


class PlantTables:
    """Finds the tables of products, rates and holidays. `add_table` keeps each for the preview."""

    def __init__(
        self, finder: TableFinder, options: ImportOptions, add_table: Callable[[str, Table], Table]
    ) -> None:
        self._finder = finder
        self._options = options
        self._add_table = add_table
        self._holiday_table: Table | None = None

    def find_catalogue(
        self, processors: KnownNames | None, known: Collection[str] = ()
    ) -> ProductCatalogue | None:
        """Return the products of the tables, if there are any. `known` are an instance's."""
        tables = self._finder.find_products()
        for kind, given in (
            (PRODUCTS, self._options.product_columns),
            (RATES, self._options.rate_columns),
        ):
            if given and kind not in tables:
                raise BadValue(f"there is no table of {kind}", f"pass --{kind} FILE")
        if not tables:
            return None
        order_texts = KnownNames([*self._finder.order_texts, *known])
        for kind, table in tables.items():
            self._add_table(kind, table)
        readers = [
            ProductTableReader(table, kind, self._options, processors, order_texts)
            for kind, table in tables.items()
        ]
        return ProductCatalogue(readers, known)

    def note_unused_products(self, reason: str) -> None:
        for kind in (PRODUCTS, RATES):
            self._finder.note_unused(kind, f"{reason}; to take it, pass --{kind} SHEET")

    def holidays(self) -> tuple[Span, ...]:
        """Return the holidays of their table, or none if there is no such table."""
        if self._options.start is None and not self._options.holidays:
            self._finder.note_unused(HOLIDAYS, "holidays need the plan's start; pass --start DATE")
            return ()
        table = self._finder.find(HOLIDAYS)
        self._holiday_table = table
        if table is None:
            return ()
        return read_holidays(self._add_table(HOLIDAYS, table), self._options)

    def holiday_edits(self, instance: Instance) -> list[Any]:
        """Return the edits that add the table's holidays to the instance's, and note them."""
        spans = self.holidays()
        table = self._holiday_table
        if table is None:
            return []
        new = [span for span in spans if span not in instance.holidays]
        if new:
            table.note(f"added to the file's holidays: {_days_text(new)}")
        if kept := [span for span in instance.holidays if span not in spans]:
            table.note(f"the file keeps its other holidays: {_days_text(kept)}")
        return [
            ["add_holiday", None, position, str(begins), str(ends)]
            for position, (begins, ends) in enumerate(new, len(instance.holidays))
        ]

    def product_edits(
        self,
        catalogue: ProductCatalogue,
        instance: Instance,
        efficiencies: Mapping[str, Fraction],
    ) -> list[Any]:
        """Return the edit that brings the instance's products up to date, and note what it does."""
        for column in catalogue.setup_columns:
            column.note(f"left out {column.label}: the instance keeps its changeovers")
        columns = catalogue.rate_columns
        working_days = working_day_hours(instance.calendars.values())
        converter = TimeConverter(columns, self._options, bool(columns), working_days)
        keys = {key for each in setup_sections(instance).values() for key in each.changes or ()}
        products = catalogue.read(converter, instance, efficiencies, keys)

        old = instance.products
        differing = {
            name: product for name, product in products.items() if product != old.get(name)
        }
        table = catalogue.readers[0].table
        for verb, names in (
            ("added to the file's products", [name for name in differing if name not in old]),
            ("the file keeps its other products", [name for name in old if name not in products]),
        ):
            if names:
                table.note(f"{verb}: {quoted_list(names, _MOST_NAMED)}")
        if changed := [name for name in differing if name in old]:
            named = changed[:_MOST_NAMED]
            parts = [_change_text(name, old[name], products[name], instance) for name in named]
            if len(changed) > len(named):
                parts.append(f"and {len(changed) - len(named):,} more")
            table.note(f"changed among the file's products: {', '.join(parts)}")
        has_new_products = bool(products.keys() - old)
        unknown = keys - {catalogue.name_key, *catalogue.attributes}
        if has_new_products and unknown:
            missing = quoted_list(sorted(unknown), _MOST_NAMED)
            table.note(f"no column gives {missing}, by which the file's changeovers go")
        texts = {name: _as_texts(product, instance) for name, product in differing.items()}
        return [["put_products", texts]] if texts else []


def _change_text(name: str, old: Product, new: Product, instance: Instance) -> str:
    """Return a product's name and its changes, as in `'Cap' (rate 300 → 150)`."""
    before = _as_texts(old, instance)
    after = _as_texts(new, instance)
    for texts in (before, after):
        texts.update(texts.pop("info", {}))
        texts.setdefault("only", "any")
    changes = [
        f"{key} {_value_text(before.get(key))} → {_value_text(after.get(key))}"
        for key in before | after
        if before.get(key) != after.get(key)
    ]
    return f"{quoted(name)} ({printable('; '.join(changes))})"


def _value_text(value: Any) -> str:
    if isinstance(value, dict):
        return ", ".join(f"{key}: {part}" for key, part in value.items())
    return ", ".join(value) if isinstance(value, list) else value or "none"


def _days_text(spans: list[Span]) -> str:
    texts = [str(first) if first == last else f"{first} to {last}" for first, last in spans]
    return ", ".join(texts[:_MOST_NAMED]) + (", ..." if len(texts) > _MOST_NAMED else "")


def _as_texts(product: Product, instance: Instance) -> dict[str, Any]:
    """Return the product as a file gives it, with its numbers as text."""

    def spelled(value: FileValue) -> Any:
        if isinstance(value, dict):
            return {key: spelled(part) for key, part in value.items()}
        if isinstance(value, list):
            return list(map(spelled, value))
        return format_for_file(value) if isinstance(value, Fraction) else value

    values = {key: field.value_of(product) for key, field in PRODUCT_FIELDS.items()}
    return {
        key: spelled(PRODUCT_FIELDS[key].file_value(value, instance))
        for key, value in values.items()
        if value is not None
    }
