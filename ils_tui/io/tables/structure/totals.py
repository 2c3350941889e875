"""The search for the rows of a table that are not records: totals, subtotals and notes."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Collection, Sequence
from itertools import accumulate, compress
from operator import ne

from ils_tui.io.tables.roles import (
    FAMILY,
    GROUP,
    GROUP_PROCESSOR,
    JOB_NAME,
    PROCESSOR_NAME,
    PRODUCT_NAME,
)
from ils_tui.io.tables.sources.cells import Cell, cell_text
from ils_tui.io.tables.structure.table import Table
from ils_tui.io.tables.values.amounts import NumberParser, is_amount
from ils_tui.io.tables.values.units import HOUR
from ils_tui.util.errors import BadValue, quoted

_NAME_ROLES = (JOB_NAME, PROCESSOR_NAME, PRODUCT_NAME)
_GROUPING_ROLES = (GROUP, GROUP_PROCESSOR, FAMILY)

_WORDS = (
    "total|totals|sum|subtotal|subtotals|summe|gesamt|gesamtsumme|zwischensumme|ergebnis|"
    "gesamtergebnis|teilergebnis|insgesamt|somme|suma|totales|totale|subtotale|totali|somma|"
    "tot|totaal|subtotaal|summa|razem|celkem|toplam|итого|всего|합계|소계"
)
_UNSPACED_WORDS = "合计|总计|小计|汇总|合計|總計|小計"
_QUALIFIER = "(?:grand|sub|sous|gran|général|general|generale|complessivo|parziale)"
_MENTIONS_TOTAL = re.compile(rf"\b(?:{_WORDS})\b|{_UNSPACED_WORDS}")
_ONLY_TOTAL = re.compile(
    rf"\W*(?:{_QUALIFIER}[ -])?(?:{_WORDS}|{_UNSPACED_WORDS})(?: {_QUALIFIER})?\W*"
)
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
"""Every word for a total has one of these, so a column without them needs no closer look."""
_NOTE = re.compile(
    r"[*#†]|(?:notes?|nb|remarks?|printed|page|generated|source|hinweis|nota|remarque)\b"
    r"|备注|注|.*[:：]|(?:\S+ ){3}",
    re.I,
)


def drop_notes(table: Table, amount_columns: Sequence[int]) -> None:
    """Drop the rows that have no amount in these columns, and are plainly no records."""
    without_amount = set(range(len(table)))
    for column in amount_columns:
        others = {cell for cell in table.distinct(column) if not is_amount(cell)}
        without_amount.intersection_update(table.rows_with(column, others) if others else ())
    last_record = _last_row_not_in(table, without_amount)
    if last_record < 0:
        return

    # The footer begins after the first empty line below the records.
    after_gaps = (row for row in range(last_record + 1, len(table)) if _follows_gap(table, row))
    footer = next(after_gaps, len(table))
    used = table.roles.used_columns()
    merged_lines = {merge.top for merge in table.grid.merges if merge.right > merge.left}
    notes = []
    for row in sorted(without_amount):
        filled = {column: text for column, text in enumerate(table.texts(row)) if text}
        first = next(iter(filled.values()), "")
        is_prose = _NOTE.match(first) and (len(filled) == 1 or first.endswith(":"))
        is_banner = len(filled) == 1 and table.lines[row] in merged_lines
        is_record = len(used & filled.keys()) > 2
        if is_prose or is_banner or used.isdisjoint(filled) or (row >= footer and not is_record):
            notes.append(row)

    texts = [" ".join(filter(None, table.texts(row))) for row in notes[:20]]
    table.remarks += texts
    if notes:
        table.drop(notes, f"taken for a note ({quoted(texts[0])})")


def _last_row_not_in(table: Table, rows: Collection[int]) -> int:
    """Return the last of the other rows, or -1."""
    return next((row for row in reversed(range(len(table))) if row not in rows), -1)


def _follows_gap(table: Table, row: int) -> bool:
    return table.lines[row] > table.lines[row - 1] + 1


def drop_totals(table: Table, amount_columns: Sequence[int], numbers: NumberParser) -> None:
    """Drop the totals that a label or a missing name gives away, and note the doubtful ones.

    `amount_columns` are those that a total may add up.
    """
    last = len(table) - 1
    labels = _total_labels(table, amount_columns)
    text_columns = [
        column
        for column in range(len(table.columns))
        if column not in amount_columns and _may_hold_text(table, column)
    ]
    names = table.roles.first_column(*_NAME_ROLES)
    key_columns = [names] if names is not None and table.is_filled(names) else text_columns
    nameless = _nameless_rows(table, key_columns)
    if last not in labels and last not in nameless:
        _note_if_last_row_is_sum(table, amount_columns, numbers)
    if not labels and not nameless:
        return

    footer = _last_row_not_in(table, labels) + 1
    sums = _RunningSums(table, amount_columns, numbers)
    doubtful = []
    for row in sorted(nameless | labels.keys()):
        label = labels.get(row, "")
        text_cells = [table.columns[column] for column in text_columns]
        has_gaps = any(cells[row] == "" and cells[row - 1] != "" for cells in text_cells)
        if label:
            is_total = _is_labelled_total(sums, row, label, row in nameless, has_gaps, footer)
        else:
            is_bare = (
                has_gaps
                or all(cells[row] in _NO_NAME for cells in text_cells)
                or table.columns[key_columns[0]][row] in _STARS
            )
            is_total = is_bare and sums.adds_up(row, min_rows=1 if sums.totals else 2)
        if is_total:
            sums.mark_as_total(row)
        elif _MENTIONS_TOTAL.search(label) or (row == last and not label):
            doubtful.append(row)

    table.note_rows(doubtful, "kept {}: it looks like a total, but the rows do not add up to it")
    table.drop(sums.totals, "taken for totals" if len(sums.totals) > 1 else "taken for a total")


def _is_labelled_total(
    sums: _RunningSums, row: int, label: str, is_nameless: bool, has_gaps: bool, footer: int
) -> bool:
    """Return whether a row so labelled is a total. The clearer it looks, the less it must add up.

    `has_gaps` tells that it leaves a cell empty that the row above fills. From the row `footer`
    on, every row has such a label.
    """
    says_only_total = bool(_ONLY_TOTAL.fullmatch(label))
    if is_nameless or (says_only_total and (has_gaps or row >= footer)):
        return True
    if has_gaps and not sums.has_amount(row):
        return True
    return sums.adds_up(row, min_rows=1 if says_only_total or has_gaps or sums.totals else 2)


def _nameless_rows(table: Table, key_columns: Sequence[int]) -> set[int]:
    """Return the rows that have no name in any of these columns."""
    rows = [set(table.rows_with(column, _NO_NAME)) for column in key_columns]
    return set.intersection(*rows) if rows else set()


def _note_if_last_row_is_sum(
    table: Table, amount_columns: Sequence[int], numbers: NumberParser
) -> None:
    """Note what may be a total under any name. But 2, 3 and 5 are as likely to be three jobs."""
    last = len(table) - 1
    if last < 2:
        return
    stands_out = _follows_gap(table, last)
    names = table.roles.first_column(*_NAME_ROLES)
    if names is not None:
        third_last, second_last, final = map(name_pattern, table.columns[names][-3:])
        stands_out = stands_out or (third_last == second_last and final != second_last)

    # A look at the last rows spares most tables the sums of whole columns.
    tails = (
        [rough_size(cell, numbers) for cell in table.columns[column][-20:]]
        for column in amount_columns
    )
    if not any(sizes[-1] >= 0.99 * sum(sizes[:-1]) for sizes in tails):
        return
    if _RunningSums(table, amount_columns, numbers).adds_up(last, min_rows=2 if stands_out else 4):
        text = "kept {}, though it is the sum of the rows above; if it is a total, delete it"
        table.note_rows([last], text)


def name_pattern(name: Cell) -> str:
    """Return the name's pattern of letters and digits. A1 and B27 have the same one."""
    return re.sub(r"[^\W\d]+", "a", re.sub(r"\d+", "0", cell_text(name)))


def rough_size(cell: Cell, numbers: NumberParser) -> float:
    """Return the cell's amount, in seconds if it names a unit, or 0 if it holds none."""
    try:
        amount, unit = numbers.duration(cell, HOUR)
    except BadValue:
        return 0.0
    return float(amount * unit.seconds if unit and unit.seconds else amount)


def _may_hold_text(table: Table, column: int) -> bool:
    sample = [cell for cell in table.columns[column][:50] if cell != ""]
    return bool(table.roles.roles_at(column)) or not all(map(is_amount, sample))


def _total_labels(table: Table, amount_columns: Sequence[int]) -> dict[int, str]:
    """Return the label, in lower case, of each row that is labelled like a total."""
    labels = _labels_at_ends_of_groups(table) | _labels_with_total_words(table, amount_columns)
    last = len(table) - 1
    if last > 1:
        first_text = next(filter(None, table.texts(last)), "")
        if _EVERYTHING.fullmatch(first_text):
            labels.setdefault(last, first_text.lower())
    return labels


def _labels_with_total_words(table: Table, amount_columns: Sequence[int]) -> dict[int, str]:
    """Return the words for a total, or for a statistic, that stand where a label may."""
    naming = table.roles.columns_of(*_NAME_ROLES, *_GROUPING_ROLES)
    labels: dict[int, str] = {}
    for column in range(len(table.columns)):
        if column in amount_columns:
            continue
        texts = [cell for cell in table.distinct(column) if isinstance(cell, str)]
        whole = "\n".join(texts).lower()
        if not any(stem in whole for stem in _STEMS) and not _STATISTIC.search(whole):
            continue
        for row in table.rows_with(column, {text for text in texts if _is_label(text.lower())}):
            # Elsewhere, Total may be a customer.
            is_first = all(cells[row] == "" for cells in table.columns[:column])
            is_unnamed = not naming or any(table.columns[other][row] == "" for other in naming)
            if column in naming or (is_first and (is_unnamed or row == len(table) - 1)):
                label = cell_text(table.columns[column][row]).lower()
                labels.setdefault(row, "total" if _STATISTIC.fullmatch(label) else label)
    return labels


def _is_label(text: str) -> bool:
    return bool(_MENTIONS_TOTAL.search(text) or _STATISTIC.fullmatch(text))


def _labels_at_ends_of_groups(table: Table) -> dict[int, str]:
    """Return the names that mark a subtotal in any language.

    Such a name ends a group's rows, and repeats the group's name or that of the other subtotals.
    """
    column = table.roles.first_column(*_GROUPING_ROLES)
    if column is None or JOB_NAME not in table.roles:
        return {}
    groups = table.columns[column]
    names = table.columns[table.roles[JOB_NAME]]
    # The rows whose group differs from the next row's. A loop would be slow on long tables.
    ends = list(compress(range(len(groups)), map(ne, groups, [*groups[1:], None])))
    if len(ends) > len(table.distinct(column)):
        return {}  # the rows are not sorted by group
    counts = Counter(names)
    counts_at_ends = Counter(names[row] for row in ends)

    def names_its_group(row: int) -> bool:
        return groups[row] != "" and cell_text(groups[row]) in cell_text(names[row])

    labels = {}
    for row in ends:
        name = names[row]
        if row == 0 or groups[row - 1] != groups[row] or name in _NO_NAME:
            continue
        is_repeated_only_at_ends = counts[name] == counts_at_ends[name] > 1
        if is_repeated_only_at_ends or (names_its_group(row) and not names_its_group(row - 1)):
            labels[row] = cell_text(name).lower()
    return labels


class _RunningSums:
    """The running sums of the columns of amounts, to test whether a row is a total.

    Rows must be asked about in rising order.
    """

    def __init__(self, table: Table, amount_columns: Sequence[int], numbers: NumberParser) -> None:
        self._sizes = []
        for column in amount_columns:
            by_cell = {cell: rough_size(cell, numbers) for cell in table.distinct(column)}
            self._sizes.append(table.per_row(column, by_cell))
        self._sums_before = [list(accumulate(sizes, initial=0.0)) for sizes in self._sizes]
        self._sums_of_totals = [0.0] * len(amount_columns)
        self.totals: list[int] = []
        """The rows that have been marked as totals."""

    def has_amount(self, row: int) -> bool:
        return any(sizes[row] for sizes in self._sizes)

    def mark_as_total(self, row: int) -> None:
        self.totals.append(row)
        for column, sizes in enumerate(self._sizes):
            self._sums_of_totals[column] += sizes[row]

    def adds_up(self, row: int, min_rows: int) -> bool:
        """Whether, in any column, the row is the sum of at least `min_rows` others.

        Those are the rows since the last total, or all above it, or for the first row all below.
        """
        first = self.totals[-1] + 1 if self.totals else 0
        for sizes, before, of_totals in zip(self._sizes, self._sums_before, self._sums_of_totals):
            spans = [
                (before[row] - before[first], row - first),
                (before[row] - of_totals, row - len(self.totals)),
            ]
            if row == 0 and len(sizes) > 2:
                spans.append((before[-1] - before[1], len(sizes) - 1))
            for total, count in spans:
                # Each of the rows may have been rounded.
                is_whole = total.is_integer() and sizes[row].is_integer()
                tolerance = 0 if is_whole else max(total, count + 1) / 200
                if sizes[row] and count >= min_rows and abs(total - sizes[row]) <= tolerance:
                    return True
        return False
