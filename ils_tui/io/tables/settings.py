"""The options of an import, each declared once.

A setting is what was said about one option, in the form in which an instance's key `import` holds
it. Flags and the preview's form give settings, the memory keeps them, and `parse_settings` makes
the readers' `ImportOptions` of them. Settings become flags again only to be shown.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import Enum, auto
from functools import partial
from typing import Any, NamedTuple

from ils_tui.io.tables.options import (
    DECIMAL_MARKS,
    EVERY_COLUMN,
    ImportOptions,
    column_keys,
    join_list,
    parse_columns,
    parse_count,
    parse_day_hours,
    parse_general,
    parse_setter_shifts,
    parse_speeds,
    parse_tool_counts,
    parse_units,
    split_list,
    unit_keys,
)
from ils_tui.io.tables.questions import ImportFlag
from ils_tui.io.tables.roles import CREW, HOLIDAYS, JOBS, PROCESSORS, PRODUCTS, RATES, TIMES, TOOLS
from ils_tui.io.tables.values.conditions import RowCondition, parse_condition
from ils_tui.model.calendar.dates import parse_date
from ils_tui.model.fields.mapping_fields import HOURS_PER_DAY
from ils_tui.model.names import parse_label
from ils_tui.util.errors import BadValue, alternatives, quoted
from ils_tui.util.frozen import FrozenDict

Settings = Mapping[str, Any]
"""What was said about an import, by the options' keys. Each has its option's `SettingShape`."""

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", ",": ",", ";": ";", "|": "|"}
FORGET_ALL = "all"
ALL_COLUMNS = "all"
DAY_FIRST = "day-first"
MONTH_FIRST = "month-first"


class SettingShape(Enum):
    """What an option's setting is. The value completes the error "it must be ..."."""

    TEXT = "text"
    LIST = "a list"
    """It has an item for each time that the flag is passed."""
    BY_ROLE = "a mapping from roles"
    """The flag is passed as ROLE=TEXT, once for each role. The role `times` has a list."""
    HEADINGS = f"a list of headings, or {ALL_COLUMNS}"
    CONDITIONS = "a list of conditions"
    """Each is as `condition_setting` gives it."""

    @property
    def repeats(self) -> bool:
        """Whether the flag may be passed several times."""
        return self not in (SettingShape.TEXT, SettingShape.HEADINGS)


class OptionScope(Enum):
    """What an option is about, which decides where it applies."""

    TABLE = auto()
    """How a table is read. The instance remembers it."""
    NEW_INSTANCE = auto()
    """What the tables lack. An instance whose jobs are replaced has that already."""
    MEMORY = auto()
    """What the instance remembers."""


class Switch(NamedTuple):
    """A flag that takes no value, and the setting that it stands for."""

    name: str
    setting: str
    help: str


@dataclass(frozen=True, eq=False, kw_only=True)
class ImportOption:
    """One thing that a person can say about an import."""

    key: str
    """Its key in settings, and so under `import` in a file. It must never change."""
    attribute: str = ""
    """The field of `ImportOptions` that it sets, if that is not named as the key is."""
    flag: str = ""
    metavar: str = ""
    help: str = ""
    switches: tuple[Switch, ...] = ()
    """The flags that it has instead of `flag`, of which only one may be passed."""
    parse: Callable[[Any], Any] = str
    """It gets the text, or all the texts if the flag may be repeated."""
    choices: Mapping[str, Any] = field(default_factory=FrozenDict)
    """The value of each text, if there are only a few. They replace `parse`."""
    shape: SettingShape = SettingShape.TEXT
    scope: OptionScope = OptionScope.TABLE
    sheet_of: str | None = None
    """The kind of table whose sheet it names, if it names one."""
    columns_of: str | None = None
    """The kind of table whose columns it names, if it names any."""
    is_for_text: bool = False
    """Whether it means nothing for a workbook."""
    may_be_empty: bool = False
    """Whether empty text means none at all, and so differs from no setting."""
    suits_benchmarks: bool = False
    """Whether it means something for a file of Vallada and Ruiz."""
    label: str = ""
    """Its row in the preview's form, if it has one."""
    example: str = ""
    """What that row shows while it is empty."""

    @property
    def flag_names(self) -> list[str]:
        return [switch.name for switch in self.switches] or [self.flag]

    def with_flag(self, setting: Any, flag: ImportFlag) -> Any:
        """Return the setting, which may be None, after one more flag. May raise BadValue."""
        text = flag.value or ""
        if self.switches:
            return next(each.setting for each in self.switches if each.name == flag.name)
        match self.shape:
            case SettingShape.TEXT:
                return text
            case SettingShape.LIST:
                return (*(setting or ()), text)
            case SettingShape.HEADINGS:
                return ALL_COLUMNS if text.strip() == EVERY_COLUMN else split_list(text)
            case SettingShape.CONDITIONS:
                return (*(setting or ()), condition_setting(parse_condition(text)))
        (role,) = self.parse([text])
        _, _, value = text.partition("=")
        return {**(setting or {}), role: split_list(value) if self.lists(role) else value.strip()}

    def lists(self, role: str) -> bool:
        """Return whether the setting has a list of columns for the role."""
        return self.columns_of == JOBS and role == TIMES.key

    def texts(self, setting: Any) -> list[str]:
        """Return the setting as the values of its flags."""
        match self.shape:
            case SettingShape.TEXT:
                return [setting]
            case SettingShape.LIST:
                return list(setting)
            case SettingShape.HEADINGS:
                return [EVERY_COLUMN if setting == ALL_COLUMNS else join_list(setting)]
            case SettingShape.CONDITIONS:
                return [str(condition_of(each)) for each in setting]
        return [
            f"{role}={join_list(value) if self.lists(role) else value}"
            for role, value in setting.items()
        ]

    def flags(self, setting: Any) -> list[ImportFlag]:
        """Return the flags that give the setting."""
        if self.switches:
            chosen = setting.casefold()
            return [ImportFlag(each.name) for each in self.switches if each.setting == chosen]
        return [ImportFlag(self.flag, text) for text in self.texts(setting)]

    def value(self, setting: Any) -> Any:
        """Return what the setting is in `ImportOptions`, or raise BadValue."""
        match self.shape:
            case SettingShape.HEADINGS:
                return (EVERY_COLUMN,) if setting == ALL_COLUMNS else setting
            case SettingShape.CONDITIONS:
                return tuple(map(condition_of, setting))
            case SettingShape.LIST | SettingShape.BY_ROLE:
                return self.parse(self.texts(setting))
        if not self.choices:
            return self.parse(setting)
        if setting.casefold() not in self.choices:
            remedy = f"write {alternatives(self.choices)}"
            raise BadValue(f"{quoted(setting)} is not among the choices", remedy)
        return self.choices[setting.casefold()]


def condition_setting(condition: RowCondition) -> Mapping[str, Any]:
    """Return the condition as in `{column: Status, in: [Open]}`, or with `not_in`."""
    operator = "not_in" if condition.is_negated else "in"
    return FrozenDict({"column": condition.column, operator: condition.values})


def condition_of(setting: Mapping[str, Any]) -> RowCondition:
    """Return the condition that `condition_setting` has made this of."""
    is_negated = "not_in" in setting
    return RowCondition(setting["column"], setting["not_in" if is_negated else "in"], is_negated)


def _parse_forgotten(texts: Iterable[str]) -> frozenset[str]:
    """Return the options' keys for names of flags, as in `where, column-unit`, or `all`."""
    keys_by_name = {FORGET_ALL: FORGET_ALL}
    for key in REMEMBERED_KEYS:
        keys_by_name |= {name.lstrip("-"): key for name in OPTIONS_BY_KEY[key].flag_names}
    keys = set()
    for text in ",".join(texts).split(","):
        name = text.strip().casefold().lstrip("-")
        if name not in keys_by_name and name not in REMEMBERED_KEYS:
            remedy = f"write {alternatives(keys_by_name)}"
            raise BadValue(f"{quoted(name)} is nothing that an instance remembers", remedy)
        keys.add(keys_by_name.get(name, name))
    return frozenset(keys)


OPTIONS = (
    ImportOption(
        key="sheet",
        flag="--sheet",
        metavar="NAME",
        help="the sheet of jobs (default: found by its headings)",
        sheet_of=JOBS,
    ),
    ImportOption(
        key="start",
        flag="--start",
        metavar="DATE",
        help="the date, with or without a time, at which the plan begins; dates and shifts need it",
        parse=parse_date,
        scope=OptionScope.NEW_INSTANCE,
        label="Start",
        example="none; or 2027-01-11 06:00",
    ),
    ImportOption(
        key="unit",
        flag="--unit",
        metavar="UNIT",
        help="the unit that all times are put in",
        parse=parse_label,
        scope=OptionScope.NEW_INSTANCE,
        suits_benchmarks=True,
        label="Unit wanted",
        example="as the times have it; or h; or min",
    ),
    ImportOption(
        key="processors",
        flag="--processors",
        metavar="N|FILE",
        help="a count, names as 'A,B=1.5', or a file or sheet with one row a processor",
        sheet_of=PROCESSORS,
        may_be_empty=True,
        label="Processors",
        example="as found; or 3; or a file or sheet; or none",
    ),
    ImportOption(
        key="changeovers",
        flag="--changeovers",
        metavar="FILE",
        help="a file or sheet of setups: a grid, rows of from, to, time, or rows of what changes",
        scope=OptionScope.NEW_INSTANCE,
        may_be_empty=True,
        label="Changeover table",
        example="as found; or a file; or a sheet; or none",
    ),
    ImportOption(
        key="products",
        flag="--products",
        metavar="FILE",
        help="a file or sheet with one row a product: its rate, machines, mould and so on",
        sheet_of=PRODUCTS,
        may_be_empty=True,
        label="Product table",
        example="as found; or a file; or a sheet; or none",
    ),
    ImportOption(
        key="rates",
        flag="--rates",
        metavar="FILE",
        help="a file or sheet of rates by machine and product: a list or a grid",
        sheet_of=RATES,
        may_be_empty=True,
        label="Rate table",
        example="as found; or a file; or a sheet; or none",
    ),
    ImportOption(
        key="holidays",
        flag="--holidays",
        metavar="FILE",
        help="a file or sheet of days without work: dates, or from and to",
        sheet_of=HOLIDAYS,
        may_be_empty=True,
        label="Holiday table",
        example="as found; or a file; or a sheet; or none",
    ),
    ImportOption(
        key="tool_columns",
        attribute="takes_tools",
        switches=(
            Switch("--take-tools", "take", "plan with one of each mould or tool in a column"),
            Switch("--ignore-tools", "ignore", "keep them only as text: there are several of each"),
        ),
        choices={"take": True, "ignore": False},
        label="Moulds, tools",
        example="one of each; or ignore; or take",
    ),
    ImportOption(
        key="tools",
        flag="--tools",
        metavar="FILE",
        help="a file or sheet of tools and their counts",
        sheet_of=TOOLS,
        may_be_empty=True,
    ),
    ImportOption(
        key="tool_counts",
        flag="--tool-count",
        metavar="TOOL=N",
        help="how many there are of a tool (default: 1)",
        parse=parse_tool_counts,
        shape=SettingShape.LIST,
        label="Tool counts",
        example="all 1; or T101=2, T105=3",
    ),
    ImportOption(
        key="crew",
        flag="--crew",
        metavar="FILE",
        help="a file or sheet with the number of setters and their shifts",
        sheet_of=CREW,
        may_be_empty=True,
    ),
    ImportOption(
        key="setters",
        flag="--setters",
        metavar="N",
        help="how many setups can be done at once (default: any number)",
        parse=parse_count,
        label="Setters",
        example="any number; or 1",
    ),
    ImportOption(
        key="setter_shifts",
        flag="--setter-shifts",
        metavar="SHIFTS",
        help="when the setters work, as 'Mon-Fri 06:00-14:00' (default: 24/7)",
        parse=parse_setter_shifts,
        label="Setters' shifts",
        example="24/7; or Mon-Fri 06:00-14:00",
    ),
    ImportOption(
        key="general",
        flag="--general",
        metavar="N",
        help="more general-purpose processors: a count, or names as 'A,B=1.5' (default: 0)",
        parse=parse_general,
        scope=OptionScope.NEW_INSTANCE,
        label="General processors",
        example="none; or 2; or Spare A, Spare B=1.5",
    ),
    ImportOption(
        key="speeds",
        flag="--speed",
        metavar="GROUP=S",
        help="the speed of a group's processor, or of a named one (default: 1)",
        parse=parse_speeds,
        shape=SettingShape.LIST,
        scope=OptionScope.NEW_INSTANCE,
        label="Speeds",
        example="all 1; or cotton=1.6, wool=1.25",
    ),
    ImportOption(
        key="name",
        flag="--name",
        metavar="NAME",
        help="the instance's name",
        parse=parse_label,
        scope=OptionScope.NEW_INSTANCE,
        suits_benchmarks=True,
    ),
    ImportOption(
        key="columns",
        flag="--column",
        metavar="ROLE=HEADING",
        help=f"a column by its heading or number; roles: {', '.join(column_keys(JOBS))}",
        parse=parse_columns,
        columns_of=JOBS,
        shape=SettingShape.BY_ROLE,
    ),
    ImportOption(
        key="processor_columns",
        flag="--processor-column",
        metavar="ROLE=HEADING",
        help=f"the same for the processors; roles: {', '.join(column_keys(PROCESSORS))}",
        parse=partial(parse_columns, table=PROCESSORS),
        columns_of=PROCESSORS,
        shape=SettingShape.BY_ROLE,
    ),
    ImportOption(
        key="product_columns",
        flag="--product-column",
        metavar="ROLE=HEADING",
        help=f"the same for the products; roles: {', '.join(column_keys(PRODUCTS))}",
        parse=partial(parse_columns, table=PRODUCTS),
        columns_of=PRODUCTS,
        shape=SettingShape.BY_ROLE,
    ),
    ImportOption(
        key="rate_columns",
        flag="--rate-column",
        metavar="ROLE=HEADING",
        help="the same for the rates, which have the roles of the products",
        parse=partial(parse_columns, table=RATES),
        columns_of=RATES,
        shape=SettingShape.BY_ROLE,
    ),
    ImportOption(
        key="units",
        flag="--column-unit",
        metavar="ROLE=UNIT",
        help=f"a column's unit, such as min, h:mm, s/pc or pcs/h; roles: {', '.join(unit_keys())}",
        parse=parse_units,
        shape=SettingShape.BY_ROLE,
    ),
    ImportOption(
        key="decimal",
        attribute="decimal_mark",
        flag="--decimal",
        metavar="{comma,point}",
        help="how to read 1,500 and 1.500",
        choices=DECIMAL_MARKS,
        label="Decimal mark",
        example="as the file shows; or comma; or point",
    ),
    ImportOption(
        key="date_order",
        attribute="day_first",
        switches=(
            Switch("--day-first", DAY_FIRST, "01/02/2027 is 1 February, if no date tells"),
            Switch("--month-first", MONTH_FIRST, "it is 2 January"),
        ),
        choices={DAY_FIRST: True, MONTH_FIRST: False},
        label="Date order",
        example="as the column shows; or day-first; or month-first",
    ),
    ImportOption(
        key="hidden",
        attribute="skip_hidden",
        switches=(
            Switch(
                "--skip-hidden", "skip", "leave out hidden rows and columns, and struck-out rows"
            ),
            Switch("--keep-hidden", "keep", "take them (the default)"),
        ),
        choices={"keep": False, "skip": True},
        label="Hidden, struck out",
        example="keep; or skip",
    ),
    ImportOption(
        key="where",
        flag="--where",
        metavar="HEADING=A,B",
        help="take only the rows with one of these values; with !=, only those with none",
        shape=SettingShape.CONDITIONS,
        columns_of=JOBS,
        label="Only rows where",
        example="all; or Status=Open,Released; or Plant!=2",
    ),
    ImportOption(
        key="untimed",
        attribute="skip_untimed",
        switches=(
            Switch("--skip-untimed", "skip", "leave out the rows that have no time"),
            Switch("--ask-untimed", "ask", "ask about them (the default)"),
        ),
        choices={"ask": False, "skip": True},
        label="Rows without time",
        example="ask; or skip",
    ),
    ImportOption(
        key="info",
        flag="--info",
        metavar="HEADINGS",
        help="the columns to keep as the jobs' info; '*' for all without a role, '' for none",
        shape=SettingShape.HEADINGS,
        columns_of=JOBS,
        may_be_empty=True,
        label="Info columns",
        example="as found; or Customer, Notes; or *; or none",
    ),
    ImportOption(
        key=HOURS_PER_DAY,
        attribute="day_hours",
        flag="--hours-per-day",
        metavar="H",
        help="the hours of work in a day, for times in days or weeks",
        parse=parse_day_hours,
        label="Hours per day",
        example="24; or 8",
    ),
    ImportOption(
        key="day_and_month",
        attribute="dates_swapped",
        switches=(
            Switch("--swap-day-month", "swap", "undo a spreadsheet's swap in dates up to the 12th"),
            Switch("--keep-day-month", "keep", "take those dates as they are"),
        ),
        choices={"swap": True, "keep": False},
    ),
    ImportOption(
        key="delimiter",
        flag="--delimiter",
        metavar="D",
        help="comma, semicolon, tab or |",
        choices=DELIMITERS,
        is_for_text=True,
    ),
    ImportOption(
        key="encoding",
        flag="--encoding",
        metavar="ENCODING",
        help="of the input (default: UTF-8, UTF-16 or Windows-1252)",
        is_for_text=True,
        suits_benchmarks=True,
        label="Encoding",
        example="as the file shows; or one such as cp1251",
    ),
    ImportOption(
        key="forget",
        flag="--forget",
        metavar="FLAG",
        help="what the instance is not to remember: all, or a flag such as where or column",
        parse=_parse_forgotten,
        shape=SettingShape.LIST,
        scope=OptionScope.MEMORY,
        label="Forget",
        example="nothing; or all; or where, column",
    ),
)
"""In the order of the command's help and of the preview's form."""
OPTIONS_BY_KEY = {option.key: option for option in OPTIONS}
REMEMBERED_KEYS: list[str] = [option.key for option in OPTIONS if option.scope is OptionScope.TABLE]
OPTIONS_BY_FLAG = {name: option for option in OPTIONS for name in option.flag_names}


def parse_settings(settings: Settings) -> ImportOptions:
    """Return the options that the settings give, or raise BadValue."""
    values = {}
    for key, setting in settings.items():
        option = OPTIONS_BY_KEY[key]
        values[option.attribute or key] = option.value(setting)
    return ImportOptions(**values)


def with_flags(settings: Settings, flags: Iterable[ImportFlag]) -> Settings:
    """Return the settings as they are if these flags, such as a reading's, are passed too."""
    changed = dict(settings)
    for flag in flags:
        option = OPTIONS_BY_FLAG[flag.name]
        changed[option.key] = option.with_flag(changed.get(option.key), flag)
    return changed


def text_setting(settings: Settings, key: str) -> str | None:
    """Return the setting of an option whose shape is TEXT, or None if there is none."""
    setting = settings.get(key)
    return setting if isinstance(setting, str) else None


def settings_by_role(settings: Settings, key: str) -> dict[str, Any]:
    """Return a copy of the setting of an option whose shape is BY_ROLE."""
    return dict(settings.get(key, {}))
