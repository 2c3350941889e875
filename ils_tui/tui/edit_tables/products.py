"""The Products table of the Edit view."""

from __future__ import annotations

from collections.abc import Iterable, Mapping

from ils_tui.model.fields.declarations import (
    FAMILY,
    INFO,
    ONLY,
    PRODUCT_FIELDS,
    USES,
    product_field,
)
from ils_tui.model.fields.kinds import Field
from ils_tui.model.fields.mapping_fields import INFO_PREFIX
from ils_tui.model.instance import Instance
from ils_tui.report import readable
from ils_tui.report.printed_fields import info_heading
from ils_tui.tui.edit_tables.base import DisplayOptions, EditCell
from ils_tui.tui.edit_tables.records import RecordsEditTable
from ils_tui.util.errors import BadValue
from ils_tui.util.numbers import ONE

_RATE = PRODUCT_FIELDS["rate"]
_NEW_KEY_HEADING = "New key"
_OWN_HEADINGS = (
    "Product",
    "Jobs",
    _NEW_KEY_HEADING,
    *(field.title for field in PRODUCT_FIELDS.values()),
)


def product_info_keys(instance: Instance) -> list[str]:
    """Return the keys of the products' `info`, in order of appearance."""
    keys: dict[str, str] = {}
    for product in instance.products.values():
        keys.update(product.info or {})
    return list(keys)


class ProductsEditTable(RecordsEditTable):
    """The table of the products. Its last column is empty, and takes a new key of `info`."""

    TITLE = "Products"
    NOUN = "product"
    INTRODUCTION = "A product keeps the rate and the processors for all of its jobs."

    def __init__(self, instance: Instance, options: DisplayOptions) -> None:
        left_out = {INFO.key}
        if "setup.changes" in instance.plant_keys:
            left_out.add(FAMILY.key)  # the two exclude each other
        fields = [field for key, field in PRODUCT_FIELDS.items() if key not in left_out]
        fields += [product_field(INFO_PREFIX + key) for key in product_info_keys(instance)]
        super().__init__(instance, options, instance.products, fields)
        if not self.shows_field_for(instance.resources):
            del self.fields[USES.key]
            self.keys.remove(USES.key)
        self.fields[INFO.key] = PRODUCT_FIELDS[INFO.key]
        self.keys.append(INFO.key)

    @classmethod
    def is_used(cls, instance: Instance) -> bool:
        return bool(instance.products)

    def names_used_by_jobs(self) -> Iterable[str]:
        return (job.product for job in self.instance.jobs if job.product)

    def heading(self, key: str) -> str:
        if key.startswith(INFO_PREFIX):
            return info_heading(self.fields[key].title, _OWN_HEADINGS)
        return _NEW_KEY_HEADING if key == INFO.key else super().heading(key)

    def field_cell(self, row: int, field: Field) -> EditCell:
        rate = self.records[self.names[row]].rate
        if field.key == INFO.key:
            return EditCell("")
        if field.key == ONLY.key and isinstance(rate, Mapping):
            return EditCell(ONLY.typed_text(tuple(sorted(rate)), self.instance), "default")
        return super().field_cell(row, field)

    def describe_field(self, name: str, field: Field) -> str:
        product = self.instance.products[name]
        if field is _RATE:
            return self._describe_rate(name)
        if field.key == INFO.key:
            return "Type a key and its text, as in colour: red. Each key gets a column."
        if field.key.startswith(INFO_PREFIX):
            text = field.value_of(product) or "none"
            return (
                f"{field.title} of {name}: {text}. "
                "Its jobs show it, and Changes says what changing it takes."
            )
        if field.key == ONLY.key and isinstance(product.rate, Mapping):
            return f"{name} is made on the processors that it has a rate for."
        if field.key == ONLY.key and product.only:
            names = ONLY.typed_text(product.only, self.instance)
            return f"{name} is made only on {names}. Type names with commas between."
        return field.help

    def _describe_rate(self, name: str) -> str:
        instance = self.instance
        rate = instance.products[name].rate
        text = readable.without_fractions(_RATE.typed_text(rate, instance) or "1", instance)
        made = f"The quantity of {name} made in 1 {instance.unit or 'unit of time'}"
        if isinstance(rate, Mapping):
            return f"{made}, whatever the speed: {text}."
        example = _RATE.typed_text({0: rate or ONE}, instance)
        return f"{made} at speed 1: {text}. For rates by processor, type a list such as {example}."

    def text_to_edit(self, row: int, column: int) -> str:
        rate = self.records[self.require_name(row)].rate
        if self.keys[column] == ONLY.key and isinstance(rate, Mapping):
            raise BadValue("this product's rates say who makes it", "change them under Rate")
        return super().text_to_edit(row, column)
