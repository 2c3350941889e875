"""The setups between products that `setup.changes` gives, from what differs in their `info`."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cache
from math import lcm
from typing import NamedTuple

from ils_tui.model.limits import MAX_PRODUCT_PAIRS
from ils_tui.model.parts import Change, Product
from ils_tui.util.cancellation import Checkpoint
from ils_tui.util.errors import BadValue
from ils_tui.util.numbers import ZERO

ANY_VALUE = "*"
"""The row or column of a change's table that stands for every other value."""


class ChangeTerm(NamedTuple):
    """One key's part in the setup between two products."""

    key: str
    before: str
    after: str
    time: Fraction


def change_terms(
    changes: Mapping[str, Change], before: Product, after: Product
) -> list[ChangeTerm]:
    """Return a term for each key of `changes`. Their times add up to the setup."""
    terms = []
    for key, change in changes.items():
        old = _value_of(before, key)
        new = _value_of(after, key)
        (time,) = _times_from(change, old, [new])
        terms.append(ChangeTerm(key, old, new, time))
    return terms


def change_times(changes: Mapping[str, Change]) -> Iterator[Fraction]:
    """Yield every time that the changes list."""
    for change in changes.values():
        if isinstance(change, Mapping):
            for row in change.values():
                yield from row.values()
        else:
            yield change


def table_of_changes(
    changes: Mapping[str, Change],
    products: Mapping[str, Product],
    families: Collection[str],
    ticks_per_unit: int,
    checkpoint: Checkpoint,
) -> dict[str, dict[str, int]]:
    """Return the setups in ticks between those products whose names are among the families.

    Products that are alike in the listed keys share one row.
    """
    used = {name: product for name, product in products.items() if name in families}
    if len(used) ** 2 > MAX_PRODUCT_PAIRS:
        problem = f"'changes' would give more than the limit of {MAX_PRODUCT_PAIRS:,} setups"
        raise BadValue(problem, "plan the orders of fewer products at once")

    # Ticks can be very long numbers, so the sums are made in the coarsest unit that is exact.
    denominator = lcm(*(time.denominator for time in change_times(changes)))
    values_by_key = {key: [_value_of(each, key) for each in used.values()] for key in changes}

    @cache
    def in_ticks(total: int) -> int:
        return total * (ticks_per_unit // denominator)

    @cache
    def terms_from(key: str, old: str) -> list[int]:
        """Return this key's term from the old value to each product, in the coarse unit."""
        times = _times_from(changes[key], old, values_by_key[key])
        # Few of the times are distinct objects, and an id is far quicker to hash than a fraction.
        distinct = dict(zip(map(id, times), times))
        whole = {identity: int(time * denominator) for identity, time in distinct.items()}
        return list(map(whole.__getitem__, map(id, times)))

    @cache
    def row_from(values: tuple[str, ...]) -> dict[str, int]:
        """Return the setup to each product, from one that has these values for the keys."""
        checkpoint()
        terms_by_key = [terms_from(key, old) for key, old in zip(changes, values)]
        totals = map(sum, zip(*terms_by_key))
        return dict(zip(used, map(in_ticks, totals)))

    values_by_product = zip(*values_by_key.values())
    return {name: row_from(values) for name, values in zip(used, values_by_product)}


def _value_of(product: Product, key: str) -> str:
    return product.info.get(key, "") if product.info else ""


def _times_from(change: Change, old: str, new_values: Sequence[str]) -> list[Fraction]:
    """Return what it takes to change from one value to each of the new ones."""
    if not isinstance(change, Mapping):
        return [ZERO if new == old else change for new in new_values]

    own_row = change.get(old, {})
    if ANY_VALUE in own_row:
        general_row = {ANY_VALUE: own_row[ANY_VALUE]}
    else:
        general_row = dict(change.get(ANY_VALUE, {}))
    otherwise = general_row.get(ANY_VALUE, ZERO)
    times = {**general_row, old: ZERO, **own_row}
    return [times.get(new, otherwise) for new in new_values]
