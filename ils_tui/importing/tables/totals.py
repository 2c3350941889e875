"""The rows of a table that are not records: totals, subtotals and notes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Sequence
from contextlib import suppress
from itertools import accumulate, compress
from operator import ne

from ils_tui.core.errors import BadValue, quoted
from ils_tui.importing.sources.cells import Cell, shown
from ils_tui.importing.tables.table import Table
from ils_tui.importing.values.amounts import Numbers, is_amount
from ils_tui.importing.values.units import HOUR

_WORDS = (
    "total|totals|sum|subtotal|subtotals|summe|gesamt|gesamtsumme|zwischensumme|ergebnis|"
    "gesamtergebnis|teilergebnis|insgesamt|somme|suma|totales|totale|subtotale|totali|somma|"
    "tot|totaal|subtotaal|summa|razem|celkem|toplam|итого|всего|합계|소계"
)
_JOINED = "合计|总计|小计|汇总|合計|總計|小計"
_AROUND = "(?:grand|sub|sous|gran|général|general|generale|complessivo|parziale)"
_MENTION = re.compile(rf"\b(?:{_WORDS})\b|{_JOINED}")
_EXACT = re.compile(rf"\W*(?:{_AROUND}[ -])?(?:{_WORDS}|{_JOINED})(?: {_AROUND})?\W*")
_STATISTIC = re.compile(
    r"(?:average|avg|mean|count|max|min|maximum|minimum|durchschnitt|mittelwert|moyenne|promedio|平均)\W*"
)
_EVERYTHING = re.compile(r"[Σ∑=].*|(?:all|alle|overall|tous|todos|tutti)\b.*|\d+ [^\W\d]+s", re.I)
_STARS = ("*", "**", "***")  # as SAP marks its totals
_NO_NAME = frozenset(("", "-", "--", "---", "–", "—", *_STARS))
_STEMS = (
    "tot",
    "sum",
    "gesamt",
    "ergebnis",
    "somm",
    "razem",
    "celkem",
    "toplam",
    "того",
    "всего",
    "계",
    "计",
    "計",
    "汇总",
)
_NOTE = re.compile(
    r"[*#†]|(?:notes?|nb|remarks?|printed|page|generated|source|hinweis|nota|remarque)\b"
    r"|备注|注|.*[:：]|(?:\S+ ){3}",
    re.I,
)


def drop_notes(table: Table, needed: Sequence[int]) -> None:
    """Rows that have nothing in the `needed` columns, and are plainly no records."""
    blank = set(range(len(table)))
    for at in needed:
        others = {cell for cell in table.distinct(at) if not is_amount(cell)}
        blank &= set(table.rows_with(at, others)) if others else set()
    last = next((row for row in reversed(range(len(table))) if row not in blank), None)
    if last is None:
        return
    lines, used = table.lines, set(table.roles.values())
    gaps = (row for row in range(last + 1, len(table)) if lines[row] > lines[row - 1] + 1)
    beneath = next(gaps, len(table))
    across = {merge.top for merge in table.grid.merges if merge.right > merge.left}
    notes = []
    for row in sorted(blank):
        filled = {at: text for at, text in enumerate(table.texts(row)) if text}
        first = next(iter(filled.values()), "")
        is_prose = _NOTE.match(first) and (len(filled) == 1 or first.endswith(":"))
        is_record = len(used & filled.keys()) > 2
        is_banner = len(filled) == 1 and lines[row] in across
        if is_prose or is_banner or used.isdisjoint(filled) or (row >= beneath and not is_record):
            notes.append(row)
    texts = [" ".join(filter(None, table.texts(row))) for row in notes[:20]]
    table.remarks += texts
    if notes:
        table.drop(notes, f"taken for a note ({quoted(texts[0])})")


def drop_totals(table: Table, amounts: Sequence[int], numbers: Numbers) -> None:
    """`amounts` are the columns that a total may add up."""
    labelled = _ends_of_groups(table) | _labelled(table, amounts)
    name, last = table.roles.get("name"), len(table) - 1
    if last > 1 and (found := _EVERYTHING.fullmatch(next(filter(None, table.texts(last)), ""))):
        labelled.setdefault(last, found[0].lower())
    labels = [at for at in range(len(table.columns)) if at not in amounts and _is_text(table, at)]
    keys = [name] if name is not None and table.is_filled(name) else labels
    nameless = set(table.rows_with(keys[0], _NO_NAME)) if keys else set()
    for at in keys[1:]:
        nameless &= set(table.rows_with(at, _NO_NAME))
    if last not in labelled and last not in nameless:
        _doubt_last_row(table, amounts, numbers)
    if not labelled and not nameless:
        return
    footer = next((row for row in reversed(range(len(table))) if row not in labelled), -1) + 1
    sums = _Sums(table, amounts, numbers)
    totals, doubtful = list[int](), []
    for row in sorted(nameless | labelled.keys()):
        label = labelled.get(row, "")
        gaps = sum(table.columns[at][row] == "" != table.columns[at][row - 1] for at in labels)
        is_sparse = row in nameless or gaps > 0
        is_exact = bool(_EXACT.fullmatch(label))
        if label:
            is_total = is_sparse or (is_exact and row >= footer)
            is_total = (is_total and (is_exact or row in nameless)) or sums.adds_up(
                row, least=1 if is_exact or is_sparse or totals else 2
            )
            is_total = is_total or (is_sparse and not sums.has_amount(row))
        else:
            is_bare = gaps > 0 or all(table.columns[at][row] in _NO_NAME for at in labels)
            is_bare = is_bare or table.columns[keys[0]][row] in _STARS
            is_total = is_bare and sums.adds_up(row, least=1 if totals else 2)
        if is_total:
            totals.append(row)
            sums.exclude(row)
        elif _MENTION.search(label) or (row == last and not label):
            doubtful.append(row)
    table.note_rows(doubtful, "kept {}: it looks like a total, but the rows do not add up to it")
    table.drop(totals, "taken for totals" if totals[1:] else "taken for a total")


def _doubt_last_row(table: Table, amounts: Sequence[int], numbers: Numbers) -> None:
    """It may be a total under any name. But 2, 3 and 5 are as likely to be three jobs."""
    last, name = len(table) - 1, table.roles.get("name")
    if last < 2:
        return
    names = () if name is None else table.columns[name][-3:]
    shapes = list(map(shape_of, names))
    stands_out = (
        table.lines[last] > table.lines[last - 1] + 1 or shapes[:1] == shapes[1:2] != shapes[2:]
    )
    sizes = ([size_of(c, numbers) for c in table.columns[at][-20:]] for at in amounts)
    may_be_sum = any(each[-1] >= 0.99 * sum(each[:-1]) for each in sizes)
    if may_be_sum and _Sums(table, amounts, numbers).adds_up(last, least=2 if stands_out else 4):
        table.note_rows(
            [last], "kept {}, though it is the sum of the rows above; if it is a total, delete it"
        )


def shape_of(name: Cell) -> str:
    """A1 and B27 have the same one."""
    return re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", shown(name)))


def size_of(cell: Cell, numbers: Numbers) -> float:
    with suppress(BadValue):
        amount, unit = numbers.duration(cell, HOUR)
        return float(amount * ((unit and unit.seconds) or 1))
    return 0.0


def _is_text(table: Table, column: int) -> bool:
    sample = [cell for cell in table.columns[column][:50] if cell != ""]
    return column in table.roles.values() or not all(map(is_amount, sample))


def _labelled(table: Table, amounts: Sequence[int]) -> dict[int, str]:
    """The rows with a word for a total where a label may stand, and that label in lower case."""
    roles = "name", "group", "processor", "family"
    naming = {table.roles[role] for role in roles if role in table.roles}
    found: dict[int, str] = {}
    for at in range(len(table.columns)):
        texts = [cell for cell in table.distinct(at) if isinstance(cell, str)]
        whole = "\n".join(texts).lower()
        if at in amounts or not (any(stem in whole for stem in _STEMS) or _STATISTIC.search(whole)):
            continue
        cells = {text for text in texts if _is_label(text.lower())}
        for row in table.rows_with(at, cells):
            # Elsewhere, Total may be a customer.
            is_first = all(before[row] == "" for before in table.columns[:at])
            is_unnamed = any(table.columns[other][row] == "" for other in naming)
            if at in naming or (is_first and (is_unnamed or not naming or row == len(table) - 1)):
                label = shown(table.columns[at][row]).lower()
                found.setdefault(row, "total" if _STATISTIC.fullmatch(label) else label)
    return found


def _ends_of_groups(table: Table) -> dict[int, str]:
    """In any language, a subtotal is named after its group, or like the other subtotals."""
    roles = table.roles
    at = next((roles[role] for role in ("group", "processor", "family") if role in roles), None)
    if at is None or "name" not in roles:
        return {}
    groups, names = table.columns[at], table.columns[roles["name"]]
    ends = list(compress(range(len(groups)), map(ne, groups, [*groups[1:], None])))
    if len(ends) > len(table.distinct(at)):
        return {}
    counts = Counter(names)
    at_ends = Counter(names[row] for row in ends)

    def names_group(row: int) -> bool:
        return groups[row] != "" and shown(groups[row]) in shown(names[row])

    return {
        row: shown(names[row]).lower()
        for row in ends
        if row
        and groups[row - 1] == groups[row]
        and names[row] not in _NO_NAME
        and (
            (names_group(row) and not names_group(row - 1))
            or counts[names[row]] == at_ends[names[row]] > 1
        )
    }


def _is_label(text: str) -> bool:
    return bool(_MENTION.search(text) or _STATISTIC.fullmatch(text))


class _Sums:
    """Rows are asked about in rising order."""

    def __init__(self, table: Table, amounts: Sequence[int], numbers: Numbers) -> None:
        self._values = [
            table.spread(at, {cell: size_of(cell, numbers) for cell in table.distinct(at)})
            for at in amounts
        ]
        self._running = [list(accumulate(values, initial=0.0)) for values in self._values]
        self._excluded = [0.0] * len(amounts)
        self._totals: list[int] = []

    def has_amount(self, row: int) -> bool:
        return any(values[row] for values in self._values)

    def exclude(self, row: int) -> None:
        self._totals.append(row)
        self._excluded = [sum_ + each[row] for sum_, each in zip(self._excluded, self._values)]

    def adds_up(self, row: int, least: int) -> bool:
        """To the rows since the last total, or to all above it, or for the first to all below."""
        first = self._totals[-1] + 1 if self._totals else 0
        for values, running, excluded in zip(self._values, self._running, self._excluded):
            spans = [
                (running[row] - running[first], row - first),
                (running[row] - excluded, row - len(self._totals)),
                (running[-1] - running[1], (len(values) - 1) * (row == 0 and len(values) > 2)),
            ]
            for total, count in spans:
                # Each of the rows may have been rounded.
                is_whole = total.is_integer() and values[row].is_integer()
                slack = 0 if is_whole else max(total, count + 1) / 200
                if values[row] and count >= least and abs(total - values[row]) <= slack:
                    return True
        return False
