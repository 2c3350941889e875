"""The roles of a job table's columns, where they depend on each other or on the other tables."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from itertools import islice

from ils_tui.core.errors import quoted
from ils_tui.importing.sources.cells import shown
from ils_tui.importing.tables import vocabulary as usual
from ils_tui.importing.tables.companions import (
    join_alternatives,
    join_minutes,
    join_ticks,
    join_time_of_day,
    join_units,
)
from ils_tui.importing.tables.headings import (
    Heading,
    Vocabulary,
    counted_thing,
    is_per_piece,
    read_heading,
)
from ils_tui.importing.tables.options import TIMES, ImportOptions
from ils_tui.importing.tables.roles import Roles, likely_roles
from ils_tui.importing.tables.table import Table, text_of
from ils_tui.importing.values.amounts import is_amount, is_nothing
from ils_tui.importing.values.dates import is_date
from ils_tui.importing.values.lists import Known, are_alike
from ils_tui.importing.values.units import NO_UNIT, is_measure, take_unit, things_in
from ils_tui.importing.values.words import phrase_of, phrase_set, word_set, words_of

VOCABULARY = Vocabulary(usual.JOB_HEADINGS)

_ABOUT_A_RATE = re.compile(r"(?i)[(\[].*|\b(?:rate|on)\b|^rate_|_[bcpu]ph$| \w+/\w+$")
_PRODUCT = Vocabulary({"family": usual.PRODUCT})
_TIME_WORDS = phrase_set(usual.JOB_HEADINGS["time"]) | word_set(
    "processing run cycle on auf sur su"
)


def rate_header(headings: Sequence[Heading], options: ImportOptions) -> int:
    roles = likely_roles(headings, VOCABULARY, options.columns)
    if "time" in roles and re.fullmatch(r"[\d.,/:]+", headings[roles["time"]].text):
        return 11  # a column that is given by its number has a time in every row
    if any(is_amount(heading.text) for heading in headings):
        # In a row of data, a job called "d" and a rate of "50/h" look like headings.
        roles = {r: at for r, at in roles.items() if re.match(r"\D\D", headings[at].text)}
    return len(roles) + 10 * ("time" in roles) + 5 * ("quantity" in roles and len(roles) > 1)


def processor_in(heading: Heading) -> str:
    """The Saw of `Saw (min)`, `Time on Saw` or `Time (Saw)`. Empty if it has another role."""
    if heading.unit.is_rate:
        return _ABOUT_A_RATE.sub("", heading.text).strip(" _-:@")
    meaning = VOCABULARY.meaning(heading._replace(parts=()))
    if meaning is not None:
        is_time = meaning.role == "time" and not heading.parts
        return heading.remark.partition(",")[0] if is_time else ""
    if heading.parts and (meaning := VOCABULARY.meaning(heading)) and meaning.role != "time":
        return ""
    text = heading.parts[0] if heading.parts else heading.text
    text = re.sub(r"[(\[].*?[)\]]", lambda found: found[0] * (_unit_of(found[0]) == NO_UNIT), text)
    unit = read_heading(text).unit.spelling

    def kept(word: re.Match[str]) -> str:
        return "" if phrase_of(word[0]) in (unit, *_TIME_WORDS) and word[0] not in "PT" else word[0]

    return re.sub(r"[^\W_]+", kept, text).strip(" _-:@")


def _are_machines(names: Sequence[str], known: Known | None) -> bool:
    kinds = (usual.MACHINE_KINDS.intersection(words_of(name)) for name in names)
    return len(names) > 1 and (known.has_all(names) if known else are_alike(names) or all(kinds))


def _holds_ticks(table: Table, at: int) -> bool:
    cells = table.distinct(at)
    said = {phrase_of(shown(cell)) for cell in cells} if len(cells) < 9 else set()
    return bool(said & usual.YES) and said <= {"", "-", *usual.YES, *usual.NO}


def _is_ranked_machine(heading: Heading) -> bool:
    rest = [w for w in heading.words if w not in usual.RANKING and not w.isdigit()]
    plain = re.sub("^(?:ausweich|alternativ|ersatz|备用|替代)", "", " ".join(rest))
    meaning = VOCABULARY.meaning(read_heading(plain))
    is_ranked = plain != " ".join(heading.words)
    return is_ranked and meaning is not None and meaning.role == "processor"


def _unit_of(text: str) -> object:
    return take_unit(text, alone=True)[0]


class JobColumns(Roles):
    def __init__(self, table: Table, options: ImportOptions, processors: Known | None) -> None:
        given = {role: wanted for role, wanted in options.columns.items() if role != TIMES}
        super().__init__(table, VOCABULARY, given, "--column")
        self._options = options
        self.by_processor: dict[int, str] = {}
        """The columns of times for one processor each, with its name."""
        self._counts_batches = False
        self.check_given()
        self._find_times(processors)
        self._find_batches()
        self._find_quantity()
        if not self.by_processor and {"only", "processor", "machine"}.isdisjoint(given):
            self._join_machines(processors)
        self._join_companions()

    def _find_batches(self) -> None:
        """`Hours per batch` is the whole job's, unless a column counts the batches."""
        table, roles = self.table, self.table.roles
        if "time" not in roles or "quantity" in self.given:
            return
        text = " ".join(words_of(table.headings[roles["time"]].text.replace("/", " per ")))
        if batch := re.search(r"\bper (batch|lot|run)\b", text):
            counting = re.compile(rf"(?:(?:no|num|number)(?: of)? )?{batch[1]}e?s")
            for at, heading in enumerate(table.headings):
                if at not in roles.values() and counting.fullmatch(" ".join(heading.words)):
                    roles["quantity"], self._counts_batches = at, True

    def _join_machines(self, known: Known | None) -> None:
        """The machines that may run a job, as a column of ticks for each or as alternatives."""
        table, roles = self.table, self.table.roles
        if "only" in roles:
            return
        free = [at for at in range(len(table.headings)) if at not in roles.values()]
        ticked = [at for at in free if _holds_ticks(table, at)]
        ticked = [at for at in ticked if not known or known.has(table.headings[at].text)]
        if "processor" not in roles and _are_machines(
            [table.headings[at].text for at in ticked], known
        ):
            join_ticks(table, ticked)
            return
        ranked = [at for at in free if _is_ranked_machine(table.headings[at])]
        ranked = [at for at in ranked if table.is_filled(at) and not self._holds_amounts(at)]
        first = [roles["processor"]] if "processor" in roles else []
        if ranked and len(first + ranked) > 1:
            join_alternatives(table, first + ranked)

    def _find_quantity(self) -> None:
        """Beside `m/min`, the one column in metres is the quantity, whatever it is called."""
        table, roles = self.table, self.table.roles
        at = roles.get("time", roles.get("rate"))
        if at is None or "quantity" in roles or "quantity" in self.given:
            return
        thing = table.headings[at].unit.thing
        alike = [
            other
            for other, counted in enumerate(map(counted_thing, table.headings))
            if other != at
            and is_measure(counted)
            and is_measure(thing)
            and things_in(counted, thing)
        ]
        if len(alike) == 1 and alike[0] not in map(roles.get, self.given):
            for role in [role for role, column in roles.items() if column == alike[0]]:
                del roles[role]
            roles["quantity"] = alike[0]
            table.note(f"took {table.label(alike[0])} as the quantity", column=alike[0])

    def _join_companions(self) -> None:
        table, roles, units = self.table, self.table.roles, self._options.units
        if "time" in roles and "time" not in units and "minutes" not in self.given:
            join_minutes(table, roles["time"])
        for role in ("release", "due"):
            if role in roles and "clock" not in self.given:
                join_time_of_day(table, roles[role])
        kinds = {"time", TIMES, "setup", "rate"} - units.keys()
        timed = [at for role, at in roles.items() if role.partition(":")[0] in kinds]
        if "unit" not in self.given:
            named = [at for role, at in roles.items() if role in self.given]
            join_units(table, timed, roles.get("quantity"), named)

    def _find_times(self, known: Known | None) -> None:
        table, roles, wanted = self.table, self.table.roles, self._options.columns.get(TIMES)
        names = {at: processor_in(heading) for at, heading in enumerate(table.headings)}
        if wanted:
            columns = [self.column(each.strip()) for each in wanted.split(",") if each.strip()]
        elif wanted == "" or self.given.get("time") or not self._lacks_one_time(names):
            return
        else:
            rates = [at for at, heading in enumerate(table.headings) if heading.unit.is_rate]
            if "time" in roles or not _are_machines([names[at] for at in rates], known):
                names |= dict.fromkeys(rates, "")
            taken = {at for role, at in roles.items() if role != "time" and at not in rates}
            free = {at: name for at, name in names.items() if name and at not in taken}
            columns = self._columns_of_times(free, known)
        for at in columns:
            name = names[at] or table.headings[at].text or f"M{len(self.by_processor) + 1}"
            self.by_processor[at] = known.name(name) if known else name
        if columns:
            table.roles = {r: at for r, at in roles.items() if r != "time" and at not in columns}
            table.roles |= {f"{TIMES}:{at}": at for at in columns}

    def _lacks_one_time(self, names: dict[int, str]) -> bool:
        return "time" not in self.table.roles or bool(names[self.table.roles["time"]])

    def _columns_of_times(self, names: dict[int, str], known: Known | None) -> list[int]:
        """Any numbers could stand under an unknown heading, so it takes a sign of machines."""
        table = self.table
        if known and (columns := [at for at, name in names.items() if known.has(name)]):
            return columns
        columns = [
            at
            for at, name in names.items()
            if not usual.NOT_MACHINES.intersection(words_of(name)) and self._holds_amounts(at)
        ]
        timed = [at for at in columns if names[at] != table.headings[at].text]
        if len(timed) > 1:
            return timed
        is_machine = (usual.MACHINE_KINDS.intersection(words_of(names[at])) for at in columns)
        has_gaps = (any(map(is_nothing, table.distinct(at))) for at in columns)
        is_likely = are_alike([names[at] for at in columns]) or any(is_machine) or all(has_gaps)
        return columns if len(columns) > 1 and is_likely and "time" not in table.roles else []

    def _holds_amounts(self, at: int) -> bool:
        cells = [cell for cell in islice(self.table.distinct(at), 50) if not is_nothing(cell)]
        return 2 * sum(
            is_amount(cell) and not re.match(r"\d+([-./])\d+\1", str(cell)) for cell in cells
        ) > len(cells)

    def settle_work(self, has_rates: bool) -> None:
        """How long a job takes: a time, a quantity times a time, or a quantity at a rate."""
        table, roles = self.table, self.table.roles
        self.keep_if("quantity", is_amount, "numbers")
        self.keep_if("rate", is_amount, "numbers")
        if not (timed := self.time_columns):
            if "rate" not in roles and "speed" in roles and not has_rates:
                roles["rate"] = at = roles.pop("speed")
                table.note(f"took {table.label(at)} as each job's own rate", column=at)
            if "quantity" not in roles or not (has_rates or "rate" in roles):
                problem = f"no column of job times was recognised among {self.listed}"
                remedy = "head it 'time', or pass --column time=HEADING"
                if "quantity" in roles:
                    remedy += ", or give the rates with --processors FILE"
                elif "rate" in roles:
                    remedy += ", or --column quantity=HEADING for the rates"
                elif sum(map(self._holds_amounts, range(len(table.headings)))) > 1:
                    remedy += "; for times by machine, pass --column times=HEADING,HEADING"
                raise table.error(None, 0, problem, remedy)
            return
        if "rate" in roles:
            self.leave_out("rate", "the jobs have times")
        role, label = TIMES if self.by_processor else "time", table.label(timed[0])
        unit = self._options.units.get(role) or table.headings[timed[0]].unit
        in_cells = (
            re.search(r"\d ?[^\W\d]+\.? ?(/|per )", str(c)) for c in table.columns[timed[0]][:50]
        )
        has_pieces = unit.pieces is not None or unit.is_rate or any(in_cells)
        if "quantity" not in roles:
            if has_pieces and "quantity" not in self.given:
                problem = f"{label} is a time per piece, but no column of quantities was recognised"
                remedy = "pass --column quantity=HEADING, or --column quantity= for one piece each"
                raise table.error(None, timed[0], problem, remedy)
        elif self.is_guessed("quantity") and not (has_pieces or self._counts_batches):
            if role in self._options.units or not is_per_piece(table.headings[timed[0]]):
                number = roles["quantity"] + 1
                remedy = f"if it is per piece, pass --column quantity={number}"
                self.leave_out("quantity", f"{label} is the whole job's; {remedy}")
            else:
                table.note(f"took {label} as the time for one piece", column=timed[0])

    @property
    def time_columns(self) -> list[int]:
        roles = self.table.roles
        return [roles["time"]] if "time" in roles else list(self.by_processor)

    def settle_dates(self, has_due_dates: bool = False) -> None:
        """`has_due_dates` tells of those that the jobs have apart from this table."""
        table, roles = self.table, self.table.roles
        for role in ("release", "due"):
            self.keep_if(role, lambda cell: is_amount(cell) or is_date(cell), "dates or numbers")
            is_dated = role in roles and any(map(is_date, islice(table.distinct(roles[role]), 200)))
            if is_dated and self.is_guessed(role) and self._options.start is None:
                self.leave_out(role, "its dates need the plan's start; pass --start DATE")
        self.keep_if("weight", is_amount, "numbers")
        if self.is_guessed("weight"):
            heading = table.headings[roles["weight"]]
            ends = (
                re.sub(r"^[\d., ]+", "", str(cell)) for cell in table.columns[roles["weight"]][:9]
            )
            if is_measure(heading.remark) or any(map(is_measure, ends)):
                self.leave_out("weight", "it is a mass, not the cost of being late")
            elif "due" not in roles and not has_due_dates:
                self.leave_out("weight", "a weight counts only beside due dates")

    def settle_family(self, named: Collection[str], has_processors: bool) -> None:
        """`named` are the families that the other tables speak of."""
        table, roles, known = self.table, self.table.roles, Known(named)

        def share(at: int | None) -> float:
            cells = [] if at is None else list(islice(filter(None, table.distinct(at)), 500))
            return sum(known.has(text_of(cell)) for cell in cells) / max(len(cells), 1)

        if "family" in self.given or share(roles.get("family")):
            return
        is_product = "family" in roles and _PRODUCT.meaning(table.headings[roles["family"]])
        if is_product and not has_processors:
            del roles["family"]
        if named and not share(roles.get("group")):
            others = {at for role, at in roles.items() if role != "name"}
            free = [at for at in range(len(table.headings)) if at not in others]
            at = max(free, key=share, default=None)
            if at is not None and share(at) >= 0.5 and not self._holds_amounts(at):
                roles["family"] = at
                table.note(
                    f"took the family from {table.label(at)}, since the other tables name these"
                )

    def check(self) -> None:
        self.check_twins()
        self.report()
        table = self.table
        has_spare = len({*table.roles.values()}) < len(table.headings)
        if has_spare and "name" not in table.roles and "name" not in self.given:
            text = "no column of names was recognised, so the jobs are numbered"
            table.note(f"{text}; to name them, pass --column name=HEADING")
        for at in self.time_columns[:1]:
            if re.fullmatch(r"[\d.,]+", text := self.table.headings[at].text):
                self.table.note(f"took this row for the header, so {quoted(text)} is no job's time")
