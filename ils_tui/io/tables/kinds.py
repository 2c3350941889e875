"""The kinds of table that an import reads, each declared once."""

from __future__ import annotations

from collections.abc import Callable, Collection, Mapping, Sequence
from typing import NamedTuple

from ils_tui.io.tables import vocabulary
from ils_tui.io.tables.options import ImportOptions
from ils_tui.io.tables.readers import (
    changeover_table,
    holiday_table,
    job_roles,
    processor_table,
    product_roles,
    tool_tables,
)
from ils_tui.io.tables.roles import (
    CHANGEOVERS,
    CREW,
    HOLIDAYS,
    JOB_NAME,
    JOBS,
    PROCESSOR_NAME,
    PROCESSORS,
    PRODUCT_NAME,
    PRODUCTS,
    RATES,
    TOOLS,
    Role,
)
from ils_tui.io.tables.structure.headings import JOB_MATCHER, Heading, HeadingMatcher
from ils_tui.io.tables.structure.role_assigner import likely_roles


class TableKind(NamedTuple):
    """One kind of table, such as that of the processors."""

    option: str
    """The key of the option that names its sheet or file."""
    sheet_names: frozenset[str]
    score_header: Callable[[Sequence[Heading], ImportOptions, Collection[str]], int]
    """It gets a row, the options, and the names that the tables found so far hold."""
    columns_option: str = ""
    """The key of the option that gives its columns their roles. Without one, its layout does."""
    matcher: HeadingMatcher | None = None
    name_role: Role | None = None

    @property
    def flag(self) -> str:
        return f"--{self.option}"

    def name_column(self, headings: Sequence[Heading], options: ImportOptions) -> int | None:
        """Return the column whose heading says that it names the rows."""
        if self.matcher is None or self.name_role is None:
            return None
        given: Mapping[str, str] = getattr(options, self.columns_option)
        return likely_roles(headings, self.matcher, given).get(self.name_role)


def _of_products(option: str, sheet_names: frozenset[str], columns_option: str) -> TableKind:
    return TableKind(
        option,
        sheet_names,
        lambda headings, _, names: product_roles.score_header(headings, names),
        columns_option,
        product_roles.MATCHER,
        PRODUCT_NAME,
    )


KINDS = {
    CHANGEOVERS: TableKind(
        "changeovers",
        vocabulary.CHANGEOVER_SHEETS,
        lambda headings, _, names: changeover_table.score_header(headings, names),
    ),
    JOBS: TableKind(
        "sheet",
        vocabulary.JOB_SHEETS,
        lambda headings, options, _: job_roles.score_header(headings, options),
        "columns",
        JOB_MATCHER,
        JOB_NAME,
    ),
    PROCESSORS: TableKind(
        "processors",
        vocabulary.PROCESSOR_SHEETS,
        lambda headings, options, _: processor_table.score_header(headings, options),
        "processor_columns",
        processor_table.MATCHER,
        PROCESSOR_NAME,
    ),
    HOLIDAYS: TableKind(
        "holidays",
        vocabulary.HOLIDAY_SHEETS,
        lambda headings, *_: holiday_table.score_header(headings),
    ),
    RATES: _of_products("rates", vocabulary.RATE_SHEETS, "rate_columns"),
    PRODUCTS: _of_products("products", vocabulary.PRODUCT_SHEETS, "product_columns"),
    TOOLS: TableKind(
        "tools",
        vocabulary.TOOL_SHEETS,
        lambda headings, *_: tool_tables.score_header(headings, TOOLS),
    ),
    CREW: TableKind(
        "crew",
        vocabulary.CREW_SHEETS,
        lambda headings, *_: tool_tables.score_header(headings, CREW),
    ),
}
"""Where a sheet's name suits several kinds, the first wins."""
