"""The roles that a column of an imported table can have, each declared once.

Heading matching, the help and errors of the flags, the preview's choices and merging are all
derived from these records.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from enum import Enum, auto

from ils_tui.io.tables import vocabulary
from ils_tui.io.tables.sources.cells import Cell
from ils_tui.io.tables.values.amounts import is_amount, is_plain_number
from ils_tui.io.tables.values.dates import is_date
from ils_tui.model.fields.declarations import GENERAL_FIELDS, GROUP_FIELDS, JOB_FIELDS
from ils_tui.model.fields.kinds import Field

# The kinds of table, as messages name them.
JOBS = "jobs"
PROCESSORS = "processors"
CHANGEOVERS = "changeovers"
PRODUCTS = "products"
RATES = "rates"
HOLIDAYS = "holidays"
TOOLS = "tools"
CREW = "setters"


@dataclass(frozen=True, eq=False)
class ValueKind:
    """A kind of value that the cells of a column hold."""

    description: str
    """It completes the notice "its cells are not ..."."""
    fits: Callable[[Cell], bool]
    """Whether a cell looks like such a value. Parsing it may still fail."""
    is_numeric: bool = False
    """Whether such cells count in deciding the table's decimal mark."""
    is_binding: bool = False
    """Whether a column keeps its role though no cell fits, so that reading it names the cell."""


def is_number(cell: Cell) -> bool:
    """Return whether the cell begins like a number, and is no date."""
    return is_amount(cell) and not is_date(cell)


def _is_moment(cell: Cell) -> bool:
    return is_amount(cell) or is_date(cell)


def _may_be_shifts(cell: Cell) -> bool:
    """A bare number counts hours or shifts. Other text must be read, or be refused."""
    return not is_plain_number(cell)


TEXT = ValueKind("text", lambda cell: True, is_binding=True)
NAME_LIST = ValueKind("names", lambda cell: True, is_binding=True)
NUMBER = ValueKind("numbers", is_amount, is_numeric=True)
COUNT = ValueKind("quantities", is_number, is_numeric=True)
DURATION = ValueKind("lengths of time", is_amount, is_numeric=True, is_binding=True)
PROGRESS = ValueKind("quantities or ticks", lambda cell: True, is_numeric=True, is_binding=True)
MOMENT = ValueKind("dates or numbers", _is_moment, is_numeric=True)
SHIFT_LIST = ValueKind("shifts such as Mon-Fri 06:00-22:00", _may_be_shifts)


class UnitKind(Enum):
    """The units that a column may be given in."""

    TIME = auto()
    """A unit of time, such as min."""
    WORK = auto()
    """A unit of time, a time per piece or a rate, such as min, s/pc or pcs/h."""
    RATE = auto()
    """Pieces in a unit of time, such as pcs/h."""


class OtherUnit(Enum):
    """A unit that is none of time. Its value completes the notice "it is ..."."""

    MONEY = "an amount of money"
    PERCENT = "a percentage"
    PHYSICAL = "a mass, a length or a volume"


@dataclass(frozen=True, eq=False, repr=False)
class Role:
    """What a column means to the importer, such as a job's due date.

    Roles compare by identity, since a key such as `speed` occurs in more than one table.
    """

    key: str
    """Its name in flags, in notices and in the preview."""
    table: str
    """Its kind of table. The tables of products and of rates share some roles of the jobs."""
    value: ValueKind
    unit: UnitKind | None = None
    help: str = ""
    """What the preview says beside it. A person can choose only a role that has help."""

    field: Field | None = None
    """The declared field that the column fills, if any. That field's headings are tried first."""
    headings: str = ""
    """Its other usual headings, with commas between. Earlier ones win."""
    lower_tiers: tuple[str, ...] = ()
    """Those of its headings that are of the second tier, and of the third. The rest are first.

    Two columns of one tier are a question. Without tiers, only two with the same heading are.
    """
    fillers: frozenset[str] = frozenset()
    """Words that a heading may add without changing its meaning, as `date` in `due date`."""
    matches_unit_alone: bool = False
    """Whether a heading that is little more than a unit, as `min` or `pcs/h`, gives it."""
    wrong_units: frozenset[OtherUnit] = frozenset((OtherUnit.MONEY, OtherUnit.PERCENT))
    """The units, in a heading or in cells, that show a column of numbers to be something else."""
    doubtful_headings: str = ""
    """Those of its headings, in full, that may mean something else above bare numbers.

    The word `time` at the end also stands for any unit of time.
    """
    other_meaning: str = ""
    """What that is. It completes the question "'Rate' may be ..."."""
    possible_headings: str = ""
    """Headings that mean something else too often to give it. A notice names the flag."""

    has_several_columns: bool = False
    """Whether several columns of one table may have it."""
    is_companion: bool = False
    """Whether its column only completes another, as a column of units does."""
    is_summed: bool = False
    """Whether a row of totals may add it up."""
    is_clearable: bool = False
    """Whether, in a merge, an empty column takes the value away from every job."""

    def __repr__(self) -> str:
        return f"<role {self.key} in the table of {self.table}>"

    @property
    def phrases(self) -> list[str]:
        """All its usual headings, the likeliest first."""
        declared = self.field.headings if self.field else ""
        return f"{declared}, {self.headings}".split(",")

    @property
    def gives_job_field(self) -> bool:
        return self.field is not None and self.field is JOB_FIELDS.get(self.key)

    @property
    def has_time_unit(self) -> bool:
        return self.unit in (UnitKind.TIME, UnitKind.WORK)

    def with_only_headings(self, headings: str) -> Role:
        """Return a copy that has just these headings, to ask whether a heading is one of them."""
        return replace(self, field=None, headings=headings)


_IDENTIFYING = vocabulary.NAMING | vocabulary.NUMBERING
_LISTING = vocabulary.PERMITTING | vocabulary.NAMING | {"ids"}

# The table of jobs.

JOB_NAME = Role(
    key="name",
    table=JOBS,
    value=TEXT,
    help="what the job is called",
    field=JOB_FIELDS["name"],
    headings=vocabulary.JOB_NAME,
    fillers=_IDENTIFYING,
)
TIME = Role(
    key="time",
    table=JOBS,
    value=DURATION,
    unit=UnitKind.WORK,
    help="how long it takes",
    field=JOB_FIELDS["time"],
    headings=vocabulary.TIME,
    lower_tiers=vocabulary.TIME_TIERS,
    fillers=vocabulary.PLANNING,
    matches_unit_alone=True,
    is_summed=True,
)
QUANTITY = Role(
    key="quantity",
    table=JOBS,
    value=NUMBER,
    help="for a time per piece, or a rate",
    headings=vocabulary.QUANTITY,
    lower_tiers=vocabulary.QUANTITY_TIERS,
    fillers=vocabulary.PLANNING | vocabulary.ORDERING | vocabulary.COUNTED,
    is_summed=True,
)
ORDERED = Role(
    key="ordered",
    table=JOBS,
    value=NUMBER,
    help="a quantity beside a whole time",
    is_summed=True,
)
"""It multiplies nothing. A column headed as the quantity becomes this beside such a time."""
_OF_AN_ORDER = frozenset(("order", "job", "wo", "production", "prod", "work", "operation", "op"))
_MEASURES = vocabulary.METRES | {"kg", "t", "tonnes", "km", "l"}
DONE = Role(
    key="done",
    table=JOBS,
    value=PROGRESS,
    help="a quantity, a time, a % or a tick",
    headings=vocabulary.DONE,
    possible_headings=vocabulary.PERHAPS_DONE,
    lower_tiers=(vocabulary.PROGRESS, vocabulary.DELIVERED),
    fillers=_OF_AN_ORDER | _MEASURES | {"is", "date", "already", "total", "so", "far"},
    wrong_units=frozenset([OtherUnit.MONEY]),
    is_summed=True,
)
PERCENT_DONE = Role(key="percent", table=JOBS, value=NUMBER, help="what is done, in per cent")
"""Only a person gives it. Its column then has the role `done` too."""
REMAINING = Role(
    key="remaining",
    table=JOBS,
    value=COUNT,
    help="the quantity or the time left",
    headings=f"{vocabulary.REMAINING}, {vocabulary.REMAINING_OR_MONEY}",
    doubtful_headings=f"{vocabulary.REMAINING_OR_TIME}, {vocabulary.REMAINING_OR_MONEY}",
    other_meaning="a time or an amount of money",
    possible_headings=vocabulary.PERHAPS_REMAINING,
    fillers=_OF_AN_ORDER | _MEASURES | {"total"},
    wrong_units=frozenset([OtherUnit.MONEY]),
    is_summed=True,
)
STATUS = Role(
    key="status",
    table=JOBS,
    value=TEXT,
    help="closed orders are left out",
    headings=vocabulary.STATUS,
    fillers=_OF_AN_ORDER | vocabulary.NAMING | {"mo", "so", "line", "current", "is", "commande"},
)
CAVITIES = Role(
    key="cavities",
    table=JOBS,
    value=NUMBER,
    help="the pieces that one cycle makes",
    headings=vocabulary.CAVITIES,
    possible_headings="impressions, imps, imp",
    fillers=vocabulary.NUMBERING | {"count", "mould", "mold", "tool", "active", "anzahl", "nb"},
)
EFFICIENCY = Role(
    key="efficiency",
    table=JOBS,
    value=NUMBER,
    help="times are divided by it",
    headings=vocabulary.EFFICIENCY,
    possible_headings="uptime, availability, utilisation, utilization, verfügbarkeit",
    fillers=vocabulary.PLANNING | vocabulary.PERCENT | {"line", "machine", "factor", "avg"},
    wrong_units=frozenset([OtherUnit.MONEY, OtherUnit.PHYSICAL]),
)
INFO = Role(key="info", table=JOBS, value=TEXT, has_several_columns=True)
"""A column whose text is kept with each job. The option `info` chooses these."""
RATE = Role(
    key="rate",
    table=JOBS,
    value=NUMBER,
    unit=UnitKind.RATE,
    help="pieces in a unit of time",
    headings=vocabulary.RATE,
    fillers=vocabulary.PLANNING | vocabulary.RUNNING | vocabulary.COUNTED,
    matches_unit_alone=True,
    doubtful_headings="rate, hourly rate, rate per hour, rate/h, rate/hr, rate/hour, unit rate, "
    "machine rate, standard rate, std rate, base rate, net rate, capacity, output, tasa",
    other_meaning="a price or a total",
)
TIMES = Role(
    key="times",
    table=JOBS,
    value=DURATION,
    unit=UnitKind.WORK,
    help="on the machine in the heading",
    has_several_columns=True,
    is_summed=True,
)
FAMILY = Role(
    key="family",
    table=JOBS,
    value=TEXT,
    help="picks its changeovers",
    field=JOB_FIELDS["family"],
    headings=f"{vocabulary.FAMILY}, {vocabulary.PRODUCT}",
    fillers=_IDENTIFYING,
)
SETUP = Role(
    key="setup",
    table=JOBS,
    value=DURATION,
    unit=UnitKind.TIME,
    help="a setup time of its own",
    field=JOB_FIELDS["setup"],
    headings=vocabulary.SETUP,
    fillers=vocabulary.PLANNING,
)
RELEASE = Role(
    key="release",
    table=JOBS,
    value=MOMENT,
    unit=UnitKind.TIME,
    help="when it may begin",
    field=JOB_FIELDS["release"],
    headings=vocabulary.RELEASE,
    fillers=vocabulary.DATING,
    doubtful_headings="available, released, disponible, disponibilité",
    other_meaning="a quantity",
    is_clearable=True,
)
DUE = Role(
    key="due",
    table=JOBS,
    value=MOMENT,
    unit=UnitKind.TIME,
    help="when it should be done",
    field=JOB_FIELDS["due"],
    headings=vocabulary.DUE,
    possible_headings="end date, finish date, completion date, target date, enddatum, date fin",
    lower_tiers=vocabulary.DUE_TIERS,
    fillers=vocabulary.DATING,
    doubtful_headings="delivery, promised, livraison, entrega, consegna, delivery days, "
    "delivery time (days), délai (jours), plazo (días), req by, reqd by",
    other_meaning="a quantity, a lead time or a document's number",
    is_clearable=True,
)
WEIGHT = Role(
    key="weight",
    table=JOBS,
    value=NUMBER,
    help="the cost of being late",
    field=JOB_FIELDS["weight"],
    headings=vocabulary.WEIGHT,
    fillers=frozenset(("factor", "penalty", "priority", "tardiness", "lateness", "job")),
    wrong_units=frozenset([OtherUnit.PHYSICAL]),
    is_clearable=True,
)
ONLY = Role(
    key="only",
    table=JOBS,
    value=NAME_LIST,
    help="the machines that may run it",
    field=JOB_FIELDS["only"],
    headings=vocabulary.ONLY,
    fillers=_LISTING,
    is_clearable=True,
)
GROUP = Role(
    key="group",
    table=JOBS,
    value=TEXT,
    help="each gets a processor of its own",
    field=GROUP_FIELDS["name"],
    headings=f"{vocabulary.LINE}, {vocabulary.GROUP}",
    fillers=vocabulary.NAMING,  # not numbering: "Line no" counts the lines of an order
    doubtful_headings="line, ligne, línea",
    other_meaning="the number of an order's line",
)
GROUP_PROCESSOR = Role(
    key="processor",
    table=JOBS,
    value=TEXT,
    help="the group's processor",
    field=GROUP_FIELDS["processor"],
    headings=vocabulary.MACHINE,
    fillers=_IDENTIFYING,
)
GROUP_SPEED = Role(
    key="speed",
    table=JOBS,
    value=NUMBER,
    help="of that processor",
    field=GROUP_FIELDS["speed"],
    headings=vocabulary.SPEED,
    wrong_units=frozenset([OtherUnit.MONEY]),
)
PRODUCT = Role(key="product", table=JOBS, value=TEXT, help="one of the known products")
"""No heading gives it by itself, since a column `Product` needs products to name."""
RUNNING_ON = Role(
    key="running",
    table=JOBS,
    value=TEXT,
    help="the machine that is on it now",
    headings=vocabulary.RUNNING_ON,
)
TOOL = Role(
    key="tool",
    table=JOBS,
    value=NAME_LIST,
    help="the moulds or tools that it holds",
    fillers=_IDENTIFYING | {"required", "needed", "used"},
)
"""It has no headings here, since its column may be the family too, and stays `info`."""


def _plain_role(field: Field) -> Role:
    """Return the role of a job field that needs nothing but its own declaration."""
    value = NUMBER if field.is_number else TEXT
    return Role(key=field.key, table=JOBS, value=value, help=field.help, field=field)


def _with_job_fields(*declared: Role) -> list[Role]:
    """Return these roles, and then one for each other job field that declares headings."""
    keys = {role.key for role in declared}
    others = [field for field in JOB_FIELDS.values() if field.headings and field.key not in keys]
    return [*declared, *map(_plain_role, others)]


# The table of processors.

PROCESSOR_NAME = Role(
    key="name",
    table=PROCESSORS,
    value=TEXT,
    help="what the processor is called",
    headings=f"{vocabulary.PROCESSOR}, {vocabulary.PLAIN_NAME}, {vocabulary.TRADE_MACHINE}",
    fillers=_IDENTIFYING,
)
PROCESSOR_SPEED = Role(
    key="speed",
    table=PROCESSORS,
    value=NUMBER,
    help="times are divided by it",
    field=GROUP_FIELDS["speed"],
    headings=f"speed factor, relative speed, line speed, {vocabulary.SPEED}",
    wrong_units=frozenset([OtherUnit.MONEY]),
)
PROCESSOR_RATE = replace(RATE, table=PROCESSORS)
PROCESSOR_EFFICIENCY = replace(EFFICIENCY, table=PROCESSORS)
FAMILIES = Role(
    key="families",
    table=PROCESSORS,
    value=NAME_LIST,
    help="those that it may run",
    headings=", ".join([vocabulary.FAMILIES, *FAMILY.phrases]),
    fillers=_LISTING,
)
SHIFTS = Role(
    key="shifts",
    table=PROCESSORS,
    value=SHIFT_LIST,
    help="such as Mon-Fri 06:00-22:00",
    field=GENERAL_FIELDS["calendar"],
    headings=vocabulary.SHIFTS,
)
LAST = Role(
    key="last",
    table=PROCESSORS,
    value=TEXT,
    help="the family that it is set up for",
    field=GENERAL_FIELDS["last"],
    headings=vocabulary.LAST,
    fillers=vocabulary.NAMING | {"family", "product", "sku", "colour", "color", "run"},
)
FREE = Role(
    key="free",
    table=PROCESSORS,
    value=MOMENT,
    unit=UnitKind.TIME,
    help="it is busy until then",
    field=GENERAL_FIELDS["free"],
    headings=vocabulary.FREE,
    fillers=vocabulary.DATING,
    doubtful_headings="available, available time, time available, disponible, disponible time, "
    "free hours, hours free, 可用时间, 空闲时间",
    other_meaning="how long it can work",
)
FAMILY_TICKS = Role(key="families", table=PROCESSORS, value=TEXT, has_several_columns=True)
"""A column headed by a family, with a tick for each processor that may run it."""

# The table of changeovers. Its layout gives the roles, so a person cannot choose them.

FROM_FAMILY = Role(key="from", table=CHANGEOVERS, value=TEXT)
TO_FAMILY = Role(key="to", table=CHANGEOVERS, value=TEXT)
CHANGEOVER_TIME = Role(
    key="changeovers",
    table=CHANGEOVERS,
    value=DURATION,
    unit=UnitKind.TIME,
    headings=", ".join([*SETUP.phrases, *TIME.phrases]),
    fillers=vocabulary.PLANNING,
    matches_unit_alone=True,
    has_several_columns=True,
)
CHANGEOVER_PROCESSOR = Role(
    key="processor",
    table=CHANGEOVERS,
    value=TEXT,
    headings=vocabulary.PROCESSOR,
    fillers=_IDENTIFYING,
)
ALLOWED = Role(key="allowed", table=CHANGEOVERS, value=TEXT, has_several_columns=True)
"""A column that says yes or no to each changeover."""
CHANGE = Role(key="change", table=CHANGEOVERS, value=TEXT)
"""A column that says what changes, such as the mould or the colour."""
SIDE_LABEL = Role(key="label", table=CHANGEOVERS, value=TEXT)
"""A column beside a grid that says whether its rows are `from` or `to`."""

# The tables of products and of rates, which are read alike.

PRODUCT_NAME = Role(
    key="product",
    table=PRODUCTS,
    value=TEXT,
    help="what the product is called",
    headings=vocabulary.PRODUCT_NAME,
    fillers=_IDENTIFYING | vocabulary.LINKING,
)
PRODUCT_FAMILY = replace(FAMILY.with_only_headings(vocabulary.PLAIN_FAMILY), table=PRODUCTS)
RATE_GRID = Role(
    key="rate", table=PRODUCTS, value=NUMBER, unit=UnitKind.RATE, has_several_columns=True
)
"""A column of rates that a machine or a product heads."""
_PRODUCT_ROLES = (PRODUCT_NAME, RATE, TIME, ONLY, PRODUCT_FAMILY, SETUP, CAVITIES, EFFICIENCY, TOOL)

# The tables that count the tools and the setters. The setters' also has the role of shifts.

TOOL_NAME = Role(
    key="tool",
    table=TOOLS,
    value=TEXT,
    headings=f"{vocabulary.TOOL}, tooling, name, id",
    fillers=_IDENTIFYING,
)
TOOL_COUNT = Role(
    key="count",
    table=TOOLS,
    value=NUMBER,
    headings=f"{vocabulary.HOW_MANY}, no of tools, no of moulds, no of molds, no of dies",
    fillers=vocabulary.TOOL_SHEETS | vocabulary.NUMBERING | {"total", "owned"},
)
SETTER_COUNT = Role(
    key="count",
    table=CREW,
    value=NUMBER,
    headings=f"{vocabulary.SETTERS}, people, persons, {vocabulary.HOW_MANY}",
    fillers=vocabulary.CREW_SHEETS | vocabulary.NUMBERING | {"per", "shift", "on", "duty"},
)

# The table of holidays. Its cells give the roles.

FIRST_DAY = Role(key="from", table=HOLIDAYS, value=MOMENT)
LAST_DAY = Role(key="to", table=HOLIDAYS, value=MOMENT)


# Columns that complete another. A column of units may stand in any table.


def _companion(key: str) -> Role:
    return Role(key=key, table=JOBS, value=TEXT, has_several_columns=True, is_companion=True)


UNIT = _companion("unit")
MINUTES = _companion("minutes")
TIME_OF_DAY = _companion("clock")
OTHER_MACHINE = _companion("machine")

ROLES = (
    *_with_job_fields(
        JOB_NAME,
        TIME,
        GROUP,
        FAMILY,
        SETUP,
        ONLY,
        RELEASE,
        DUE,
        WEIGHT,
    ),
    GROUP_PROCESSOR,
    GROUP_SPEED,
    REMAINING,
    DONE,
    QUANTITY,
    RATE,
    TIMES,
    ORDERED,
    PERCENT_DONE,
    STATUS,
    CAVITIES,
    EFFICIENCY,
    PRODUCT,
    RUNNING_ON,
    TOOL,
    INFO,
    PROCESSOR_NAME,
    PROCESSOR_SPEED,
    PROCESSOR_RATE,
    FAMILIES,
    SHIFTS,
    LAST,
    FREE,
    PROCESSOR_EFFICIENCY,
    FAMILY_TICKS,
    FROM_FAMILY,
    TO_FAMILY,
    CHANGEOVER_TIME,
    CHANGEOVER_PROCESSOR,
    ALLOWED,
    CHANGE,
    SIDE_LABEL,
    UNIT,
    MINUTES,
    TIME_OF_DAY,
    OTHER_MACHINE,
)
"""Every role. The flags list them in this order, and a heading that suits two gives the first."""

_MENU = (
    JOB_NAME,
    TIME,
    QUANTITY,
    RATE,
    TIMES,
    FAMILY,
    SETUP,
    RELEASE,
    DUE,
    WEIGHT,
    ONLY,
    GROUP,
    GROUP_PROCESSOR,
    GROUP_SPEED,
)
"""The order of the preview's choices. Any other role comes after these."""


def roles_of(table: str) -> list[Role]:
    if table in (PRODUCTS, RATES):
        return list(_PRODUCT_ROLES)
    return [role for role in ROLES if role.table == table]


def choosable_roles(table: str) -> list[Role]:
    """Return the roles that a person can give to a column of this kind of table."""
    return [role for role in roles_of(table) if role.help]


def in_menu_order(roles: Iterable[Role]) -> list[Role]:
    positions = {role: position for position, role in enumerate(_MENU)}
    return sorted(roles, key=lambda role: positions.get(role, len(_MENU)))


def roles_with_units(table: str) -> list[Role]:
    """Return the table's roles that have a unit: durations, then moments, and then the others."""
    order = {DURATION: 0, MOMENT: 1}
    roles = in_menu_order(role for role in roles_of(table) if role.unit)
    return sorted(roles, key=lambda role: order.get(role.value, len(order)))
