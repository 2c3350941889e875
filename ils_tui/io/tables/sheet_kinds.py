"""Guesses which kind of table a sheet holds, by its name, its headings and its cells."""

from __future__ import annotations

from collections.abc import Collection, Sequence
from dataclasses import replace
from functools import partial
from itertools import pairwise

from ils_tui.io.tables import vocabulary
from ils_tui.io.tables.kinds import KINDS
from ils_tui.io.tables.options import ImportOptions
from ils_tui.io.tables.readers import (
    changeover_table,
    job_roles,
    processor_table,
    product_roles,
    tool_tables,
)
from ils_tui.io.tables.readers.machine_columns import role_by_trade
from ils_tui.io.tables.roles import (
    CHANGEOVERS,
    CREW,
    DUE,
    GROUP,
    GROUP_PROCESSOR,
    HOLIDAYS,
    JOB_NAME,
    JOBS,
    PROCESSOR_NAME,
    PROCESSOR_RATE,
    PROCESSOR_SPEED,
    PROCESSORS,
    PRODUCT_NAME,
    PRODUCTS,
    QUANTITY,
    RATE,
    RATES,
    SETUP,
    TIME,
    TOOL_COUNT,
    TOOL_NAME,
    TOOLS,
)
from ils_tui.io.tables.sources.cells import cell_text
from ils_tui.io.tables.sources.extraction import Worksheet
from ils_tui.io.tables.sources.grid import CellGrid
from ils_tui.io.tables.structure.attributes import says_change
from ils_tui.io.tables.structure.header import HeaderScorer, find_header
from ils_tui.io.tables.structure.headings import JOB_MATCHER, Heading, is_per_piece, read_heading
from ils_tui.io.tables.structure.role_assigner import likely_roles
from ils_tui.io.tables.values.amounts import is_amount
from ils_tui.io.tables.values.dates import is_date
from ils_tui.io.tables.values.names import are_alike
from ils_tui.io.tables.values.words import phrase_of, words_of

_ROWS_SAMPLED = 60


def guess_kind(sheet: Worksheet, options: ImportOptions) -> str | None:
    """Return the sheet's kind by its headings, and where they fit several or none, by its name."""
    if found := _tools_or_crew(sheet):
        return found
    words = words_of(sheet.name)
    by_name = [name for name, kind in KINDS.items() if not kind.sheet_names.isdisjoint(words)]
    by_name = [kind for kind in by_name if kind not in (TOOLS, CREW)]
    if PRODUCTS in by_name[1:]:  # as in `Product changeovers`
        by_name.remove(PRODUCTS)
    by_headings = _kinds_by_headings(sheet.grid, by_name, options) if sheet.grid.lines else []
    by_both = [kind for kind in by_headings if kind in by_name]
    # A name alone does not tell rates or products from prices or parts.
    by_name = [kind for kind in by_name if kind not in (PRODUCTS, RATES)]
    return next(iter(by_both + by_headings + by_name), None)


def _tools_or_crew(sheet: Worksheet) -> str | None:
    """Return TOOLS or CREW for a sheet that has such a name, unless its headings say otherwise."""
    for kind in (TOOLS, CREW):
        if sheet.grid.lines and phrase_of(sheet.name) in KINDS[kind].sheet_names:
            headings = _headings_of(sheet.grid, partial(tool_tables.score_header, kind=kind))
            roles = likely_roles(headings, tool_tables.MATCHERS[kind], {})
            has_work = not {TIME, RATE, DUE}.isdisjoint(likely_roles(headings, JOB_MATCHER, {}))
            if kind == CREW and (roles or not _lists_jobs(headings)):
                return CREW
            if TOOL_NAME in roles and TOOL_COUNT in roles and not has_work:
                return TOOLS
    return None


def _lists_jobs(headings: Sequence[Heading]) -> bool:
    """Return whether the headings are those of work to do, as in an exported setter's list."""
    roles = likely_roles(headings, JOB_MATCHER, {})
    return not {TIME, RATE, QUANTITY, SETUP}.isdisjoint(roles)


def _kinds_by_headings(grid: CellGrid, by_name: list[str], options: ImportOptions) -> list[str]:
    """Return the kinds of table that the grid could be. `by_name` are those its name suggests."""
    headings = _headings_of(grid, partial(changeover_table.score_header, families=()))
    has_changeovers = changeover_table.is_list(headings) or _is_changeover_grid(grid)

    headings = _headings_of(grid, partial(job_roles.score_header, options=options))
    jobs = likely_roles(headings, JOB_MATCHER, options.columns)
    has_jobs = TIME in jobs or QUANTITY in jobs or (JOB_NAME in jobs and DUE in jobs)

    headings = _headings_of(grid, partial(processor_table.score_header, options=options))
    processors = likely_roles(headings, processor_table.MATCHER, options.processor_columns)
    names_machines = GROUP_PROCESSOR in jobs or GROUP in jobs or bool(options.processor_columns)
    names_machines |= any(map(role_by_trade, headings))
    has_processors = PROCESSOR_NAME in processors and (
        PROCESSORS in by_name or (names_machines and len(processors) > 1)
    )

    # Hours beside machines and their rates are not the times of jobs.
    has_rates = PROCESSOR_RATE in processors or PROCESSOR_SPEED in processors
    shows_jobs = JOB_NAME in jobs or QUANTITY in jobs or JOBS in by_name
    if has_processors and has_rates and not shows_jobs:
        has_jobs = False
    # In a grid of rates, `Saw` heads one machine's numbers, and not the names of all.
    if RATES in by_name and processors.get(PROCESSOR_NAME, 0) > _first_filled_column(grid):
        has_processors = has_processors and PROCESSORS in by_name
    side = [cell_text(cell) for cell in grid.columns[_first_filled_column(grid)][:_ROWS_SAMPLED]]
    if all(map(says_change, filter(None, side))):
        has_jobs = False
    may_be_products = QUANTITY not in jobs and DUE not in jobs and not has_changeovers
    by_product = _kind_by_product(grid, by_name) if may_be_products else None
    fits = {CHANGEOVERS: has_changeovers, JOBS: has_jobs, PROCESSORS: has_processors}
    if by_product == RATES:
        fits[PROCESSORS] = False
    if HOLIDAYS in by_name or any(
        phrase_of(each.text) in vocabulary.HOLIDAY_SHEETS for each in headings
    ):
        fits = {HOLIDAYS: QUANTITY not in jobs and any(map(is_date, _first_texts(grid))), **fits}
    return [*filter(None, [by_product]), *(kind for kind in fits if fits[kind])]


def _kind_by_product(grid: CellGrid, by_name: list[str]) -> str | None:
    """Return PRODUCTS or RATES for a table that has a column of products, if it is either."""
    headings = _headings_of(grid, product_roles.score_header)
    roles = likely_roles(headings, product_roles.MATCHER, {})
    if PRODUCT_NAME not in roles:
        return None
    if PRODUCTS in by_name:
        return PRODUCTS
    if lists_rates_by_machine(grid):
        return RATES
    if any(map(product_roles.is_about_machines, headings[: roles[PRODUCT_NAME]])):
        return None  # each machine has one row, so these are processors
    has_rates = RATE in roles or (TIME in roles and is_per_piece(headings[roles[TIME]]))
    across = [heading.text for heading in headings[roles[PRODUCT_NAME] + 1 :] if heading.text]
    if are_alike(across) and CHANGEOVERS not in by_name and JOBS not in by_name:
        return RATES
    if not has_rates or JOBS in by_name or PROCESSORS in by_name:
        return None
    return RATES if RATES in by_name else PRODUCTS


def lists_rates_by_machine(grid: CellGrid) -> bool:
    """Return whether it has rows of machine, product and rate, with several for some machine."""
    headings = _headings_of(grid, product_roles.score_header)
    roles = likely_roles(headings, product_roles.MATCHER, {})
    if PRODUCT_NAME not in roles or (RATE not in roles and TIME not in roles):
        return False
    if RATE not in roles and not is_per_piece(headings[roles[TIME]]):
        return False
    machines = [
        each for each, heading in enumerate(headings) if product_roles.is_about_machines(heading)
    ]
    if not machines:
        return False
    # With the products first, a machine may be just where each one is made.
    first = grid.columns[min(machines[0], roles[PRODUCT_NAME])]
    cells = [cell for cell in first if cell != ""]
    return len(set(cells)) < len(cells)


def _first_filled_column(grid: CellGrid) -> int:
    return next((column for column, cells in enumerate(grid.columns) if any(cells)), 0)


def _first_texts(grid: CellGrid) -> list[str]:
    return [text for row in range(min(_ROWS_SAMPLED, len(grid.lines))) for text in grid.texts(row)]


def may_hold(sheet: Worksheet, kind: str, order_texts: Collection[str]) -> bool:
    """Return whether a sheet may be of this kind, although its headings do not show that.

    It must name something that the orders do, and have a usual name or a grid of machines.
    """
    grid = sheet.grid
    top = {text for text in _first_texts(grid) if text and not is_amount(text)}
    side = {cell_text(cell) for cells in grid.columns[:2] for cell in cells[:2000]}
    if not any(text in order_texts for text in top | side):
        return False
    if not KINDS[kind].sheet_names.isdisjoint(words_of(sheet.name)):
        return True
    return kind == RATES and bool(rate_columns_by_product(grid, order_texts))


def rate_columns_by_product(grid: CellGrid, order_texts: Collection[str]) -> list[int]:
    """Return the columns of numbers that products head, in a table with a row for each machine.

    There are none unless some order is for one of them, and no other column gives a rate.
    """
    headings = _headings_of(grid, partial(product_roles.score_header, order_texts=order_texts))
    corner = _first_filled_column(grid)
    if not product_roles.is_about_machines(headings[corner]):
        return []
    names = {
        column: read_heading(product_roles.grid_name(each)) for column, each in enumerate(headings)
    }
    roles = {column: processor_table.MATCHER.role_of(name) for column, name in names.items()}
    columns = [
        column
        for column, name in names.items()
        if column > corner and name.text and (name.text in order_texts or roles[column] is None)
    ]
    ordered = [column for column in columns if names[column].text in order_texts]
    cells = {cell_text(cell) for column in ordered for cell in grid.columns[column][1:]}
    has_numbers = any(map(is_amount, cells - {"0", "1", *(names[each].text for each in ordered)}))
    has_own_rate = any(role is PROCESSOR_RATE and column > corner for column, role in roles.items())
    if not has_numbers or has_own_rate:
        return []
    return [column for column in columns if any(map(is_amount, grid.columns[column]))]


def blocks_of(grid: CellGrid) -> list[CellGrid]:
    """Return the tables of changeovers that stand one below another, with empty rows between.

    Grids with the same headings are one table, since each is then that of one machine.
    """
    rows = [[text for text in grid.texts(row) if text] for row in range(len(grid.lines))]
    starts = [0]
    header: list[str] | None = None
    after_gap = None
    for row, texts in enumerate(rows):
        if row and grid.lines[row] > grid.lines[row - 1] + 1 and after_gap is None:
            after_gap = row
        if len(texts) < 2:
            continue
        is_list = changeover_table.is_list(list(map(read_heading, texts)))
        is_header = not any(
            is_amount(text) or changeover_table.is_forbidden(text) for text in texts
        )
        is_repeat = header is not None and not is_list and set(texts[1:]) <= set(header)
        if header is not None and after_gap is not None and is_header and not is_repeat:
            starts.append(after_gap)
            header = None
        header = header or texts
        after_gap = None
    return [
        replace(grid, columns=[cells[top:end] for cells in grid.columns], lines=grid.lines[top:end])
        for top, end in pairwise([*starts, len(rows)])
    ]


def lists_changes(sheet: Worksheet) -> bool:
    """Return whether its name, or some cell of its first column, speaks of changes."""
    if not sheet.grid.lines:
        return False
    side = sheet.grid.columns[_first_filled_column(sheet.grid)]
    texts = [sheet.name, *map(cell_text, side[:_ROWS_SAMPLED])]
    return any(map(says_change, texts)) and any(map(is_amount, _first_texts(sheet.grid)))


def _headings_of(grid: CellGrid, scorer: HeaderScorer) -> list[Heading]:
    columns = [cells[:_ROWS_SAMPLED] for cells in grid.columns]
    top = CellGrid(grid.file, columns, grid.lines[:_ROWS_SAMPLED], merges=grid.merges)
    return find_header(top, scorer).headings


def _is_changeover_grid(grid: CellGrid) -> bool:
    """Return whether some row's names come again down the side."""
    for row in range(min(20, len(grid.lines) - 2)):
        texts = grid.texts(row)
        for side, cells in enumerate(grid.columns[:3]):
            down = {cell_text(cell) for cell in cells[row + 1 : row + 500]}
            across = {text for text in texts[side + 1 :] if text}
            if len(across & down) < max(2, 0.6 * len(across)):
                continue
            # Numbers are names only if they are the same both ways, and the corner is no number.
            if not all(map(is_amount, across)):
                return True
            if not is_amount(texts[side]) and across == down - {""}:
                return True
    return False
