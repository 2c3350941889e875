"""The options of an import as text, each declared once.

The flags of the command, the preview's form and an instance's key `import` all come from these
records, and all give settings. `parse_settings` makes `ImportOptions` of those.
"""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum, auto
from functools import partial
from typing import Any, NamedTuple

from ils_tui.io.tables.options import (
    DECIMAL_MARKS,
    ImportOptions,
    column_keys,
    parse_columns,
    parse_conditions,
    parse_day_hours,
    parse_general,
    parse_speeds,
    parse_units,
    unit_keys,
)
from ils_tui.io.tables.questions import ImportFlag
from ils_tui.io.tables.roles import JOBS, PROCESSORS
from ils_tui.model.calendar.dates import parse_date
from ils_tui.model.instance import ImportSetting
from ils_tui.model.names import parse_label
from ils_tui.util.errors import BadValue, alternatives, quoted
from ils_tui.util.frozen import FrozenDict

Settings = Mapping[str, ImportSetting]
"""What was said about an import, by the options' keys."""

DELIMITERS = {"comma": ",", "semicolon": ";", "tab": "\t", ",": ",", ";": ";", "|": "|"}
FORGET_ALL = "all"
DATE_ORDERS = {"day": True, "month": False}


class SettingShape(Enum):
    """What an option's setting is. The value completes the error "it must be ..."."""

    TEXT = "text"
    LIST = "a list"
    """It has an item for each time that the flag is passed."""
    BY_ROLE = "a mapping from roles"
    """The flag is passed as ROLE=TEXT, once for each role."""


class OptionScope(Enum):
    """What an option is about, which decides where it applies."""

    TABLE = auto()
    """How a table is read. The instance remembers it."""
    NEW_INSTANCE = auto()
    """What the tables lack. An instance whose jobs are replaced has that already."""
    REPLACEMENT = auto()
    """The instance whose jobs are replaced."""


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
    choices: Mapping[str, Any] = FrozenDict()
    """The value of each text, if there are only a few. They replace `parse`."""
    shape: SettingShape = SettingShape.TEXT
    scope: OptionScope = OptionScope.TABLE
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

    def with_flag(self, setting: ImportSetting | None, flag: ImportFlag) -> ImportSetting:
        """Return the setting after one more of the option's flags. May raise BadValue."""
        text = flag.value or ""
        if self.switches:
            return next(each.setting for each in self.switches if each.name == flag.name)
        if self.shape is SettingShape.TEXT:
            return text
        if self.shape is SettingShape.LIST:
            return (*(setting or ()), text)
        (role,) = self.parse([text])
        _, _, value = text.partition("=")
        others = setting if isinstance(setting, Mapping) else {}
        return {**others, role: value.strip()}

    def texts(self, setting: ImportSetting) -> list[str]:
        """Return the setting as the values of its flags."""
        if isinstance(setting, Mapping):
            return [f"{role}={text}" for role, text in setting.items()]
        return [setting] if isinstance(setting, str) else list(setting)

    def flags(self, setting: ImportSetting) -> list[ImportFlag]:
        """Return the flags that give the setting."""
        if self.switches:
            return [ImportFlag(each.name) for each in self.switches if each.setting == setting]
        return [ImportFlag(self.flag, text) for text in self.texts(setting)]

    def value(self, setting: ImportSetting) -> Any:
        """Return what the setting is in `ImportOptions`, or raise BadValue."""
        if not isinstance(setting, str):
            return self.parse(self.texts(setting))
        if not self.choices:
            return self.parse(setting)
        if setting.casefold() not in self.choices:
            remedy = f"write {alternatives(self.choices)}"
            raise BadValue(f"{quoted(setting)} is not among the choices", remedy)
        return self.choices[setting.casefold()]


def _parse_forgotten(texts: Iterable[str]) -> frozenset[str]:
    """Parse texts such as `where, units`, or `all`."""
    keys = [key.strip().casefold() for text in texts for key in text.split(",")]
    for key in keys:
        if key not in (FORGET_ALL, *REMEMBERED_KEYS):
            remedy = f"write {alternatives((FORGET_ALL, *REMEMBERED_KEYS))}"
            raise BadValue(f"{quoted(key)} is nothing that an instance remembers", remedy)
    return frozenset(keys)


OPTIONS = (
    ImportOption(
        key="sheet",
        flag="--sheet",
        metavar="NAME",
        help="the sheet of jobs (default: found by its headings)",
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
        may_be_empty=True,
        label="Processors",
        example="as found; or 3; or a file or sheet; or none",
    ),
    ImportOption(
        key="changeovers",
        flag="--changeovers",
        metavar="FILE",
        help="a file or sheet of setups between families: a grid, or rows of from, to, time",
        scope=OptionScope.NEW_INSTANCE,
        may_be_empty=True,
        label="Changeover table",
        example="as found; or a file; or a sheet; or none",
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
        shape=SettingShape.BY_ROLE,
    ),
    ImportOption(
        key="processor_columns",
        flag="--processor-column",
        metavar="ROLE=HEADING",
        help=f"the same for the processors; roles: {', '.join(column_keys(PROCESSORS))}",
        parse=partial(parse_columns, table=PROCESSORS),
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
        key="first_in_dates",
        attribute="day_first",
        switches=(
            Switch("--day-first", "day", "01/02/2027 is 1 February, if no date tells"),
            Switch("--month-first", "month", "it is 2 January"),
        ),
        choices=DATE_ORDERS,
        label="First in dates",
        example="as the column shows; or day; or month",
    ),
    ImportOption(
        key="hidden",
        attribute="skip_hidden",
        switches=(
            Switch(
                "--skip-hidden", "skip", "leave out hidden rows and columns, and struck-out rows"
            ),
        ),
        choices={"keep": False, "skip": True},
        label="Hidden rows",
        example="keep; or skip",
    ),
    ImportOption(
        key="where",
        flag="--where",
        metavar="HEADING=A,B",
        help="take only the rows with one of these values; with !=, only those with none",
        parse=parse_conditions,
        shape=SettingShape.LIST,
        label="Only rows where",
        example="all; or Status=Open,Released; or Plant!=2",
    ),
    ImportOption(
        key="untimed",
        attribute="skip_untimed",
        switches=(Switch("--skip-untimed", "skip", "leave out the rows that have no time"),),
        choices={"ask": False, "skip": True},
        label="Rows without time",
        example="ask; or skip",
    ),
    ImportOption(
        key="info",
        flag="--info",
        metavar="HEADINGS",
        help="the columns to keep as the jobs' info; '*' for all without a role, '' for none",
        may_be_empty=True,
        label="Info columns",
        example="as found; or Customer, Notes; or *; or none",
    ),
    ImportOption(
        key="hours_per_day",
        attribute="day_hours",
        flag="--hours-per-day",
        metavar="H",
        help="the hours of work in a day, for times in days or weeks",
        parse=parse_day_hours,
        label="Hours per day",
        example="24; or 8",
    ),
    ImportOption(
        key="stored_dates",
        attribute="dates_swapped",
        flag="--stored-dates",
        metavar="{swapped,right}",
        help="whether a spreadsheet swapped day and month in the dates up to the 12th",
        choices={"swapped": True, "right": False},
    ),
    ImportOption(
        key="delimiter",
        flag="--delimiter",
        metavar="D",
        help="comma, semicolon, tab or |",
        choices=DELIMITERS,
    ),
    ImportOption(
        key="encoding",
        flag="--encoding",
        metavar="ENCODING",
        help="of the input (default: UTF-8, UTF-16 or Windows-1252)",
        suits_benchmarks=True,
        label="Encoding",
        example="as the file shows; or one such as cp1251",
    ),
    ImportOption(
        key="forget",
        flag="--forget",
        metavar="KEY",
        help="with --into, forget how the last table was read: all, or one key such as where",
        parse=_parse_forgotten,
        shape=SettingShape.LIST,
        scope=OptionScope.REPLACEMENT,
        label="Forget",
        example="nothing; or all; or columns, units",
    ),
)
"""In the order of the command's help and of the preview's form."""
OPTIONS_BY_KEY = {option.key: option for option in OPTIONS}
REMEMBERED_KEYS: list[str] = [option.key for option in OPTIONS if option.scope is OptionScope.TABLE]
_OPTIONS_BY_FLAG = {name: option for option in OPTIONS for name in option.flag_names}


def parse_settings(settings: Settings) -> ImportOptions:
    """Return the options that the settings give, or raise BadValue."""
    values = {}
    for key, setting in settings.items():
        option = OPTIONS_BY_KEY[key]
        values[option.attribute or key] = option.value(setting)
    return ImportOptions(**values)


def option_of(flag: ImportFlag) -> ImportOption:
    return _OPTIONS_BY_FLAG[flag.name]


def flags_of(settings: Settings) -> list[ImportFlag]:
    """Return the flags that give the settings."""
    return [
        flag for key, setting in settings.items() for flag in OPTIONS_BY_KEY[key].flags(setting)
    ]


def with_flags(settings: Settings, flags: Iterable[ImportFlag]) -> Settings:
    """Return the settings as they are if these flags, such as a reading's, are passed too."""
    changed = dict(settings)
    for flag in flags:
        option = option_of(flag)
        changed[option.key] = option.with_flag(changed.get(option.key), flag)
    return changed


def text_setting(settings: Settings, key: str) -> str | None:
    """Return the setting of an option whose shape is TEXT, or None if there is none."""
    setting = settings.get(key)
    return setting if isinstance(setting, str) else None


def settings_by_role(settings: Settings, key: str) -> dict[str, str]:
    """Return a copy of the setting of an option whose shape is BY_ROLE."""
    setting = settings.get(key)
    return dict(setting) if isinstance(setting, Mapping) else {}
