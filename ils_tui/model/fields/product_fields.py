"""The kinds of field that concern products: a job's `product`, and `setup.changes`."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import Any

from ils_tui.model.changes import change_times
from ils_tui.model.fields.kinds import Field, FileValue, scalar_text
from ils_tui.model.fields.mapping_fields import mapping_entries, read_mapping
from ils_tui.model.instance import Instance
from ils_tui.model.names import parse_label, parse_name, require_new_name
from ils_tui.model.parts import Change
from ils_tui.util.errors import BadValue, did_you_mean, quoted
from ils_tui.util.numbers import parse_non_negative


class ProductNameField(Field):
    """A job's field `product`: the name of one of the instance's products."""

    def parse(self, text: str, scope: Instance) -> str | None:
        name = parse_label(text)
        if name is None or name in scope.products:
            return name
        remedy = did_you_mean(name, scope.products, "add it under 'products'")
        raise BadValue(f"unknown product {quoted(name)}", remedy)


def parse_product_name(text: str, taken: Mapping[str, object]) -> str:
    """Return the name for a new product. Raise BadValue if it is empty, reserved or taken."""
    return require_new_name(parse_name(text), taken, "product")


class ChangesField(Field):
    """A setup section's field `changes`: by key of `info`, a time or a table of times."""

    def is_used(self, instance: Instance) -> bool:
        return "setup.changes" in instance.later_keys

    def parse(self, text: str, scope: Instance) -> Mapping[str, Change] | None:
        return self.read(text, scope)

    def read(self, given: Any, scope: Instance) -> Mapping[str, Change] | None:
        entries = mapping_entries(given, self.subject, "{mould: 1.5, colour: {red: {white: 1}}}")
        return read_mapping(entries, _read_change) or None

    def file_value(self, value: Mapping[str, Change], scope: Instance) -> FileValue:
        return {key: _change_in_file(change) for key, change in value.items()}

    def numbers_in(self, value: Mapping[str, Change]) -> Iterable[Fraction]:
        return change_times(value)


def parse_info_value(text: str) -> str:
    """Return a row or column of a change's table. The empty text stands for a missing value."""
    return parse_label(text) or ""


def _read_change(given: Any) -> Change:
    if isinstance(given, dict):
        return read_mapping(given, _read_row, parse_info_value)
    return _read_time(given)


def _read_row(given: Any) -> Mapping[str, Fraction] | None:
    entries = mapping_entries(given, "a row of changes", "{white: 1}, or {'*': 1} for any value")
    return read_mapping(entries, _read_time, parse_info_value) or None


def _read_time(given: Any) -> Fraction:
    return parse_non_negative(scalar_text(given, "the setup"), "the setup")


def _change_in_file(change: Change) -> FileValue:
    if isinstance(change, Mapping):
        return {before: dict(row) for before, row in change.items()}
    return change
