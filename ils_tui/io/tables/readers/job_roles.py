"""The roles of a job table's columns, where they depend on each other or on the other tables."""

from __future__ import annotations

import re
from collections.abc import Collection, Sequence
from functools import cache, partial
from itertools import islice

from ils_tui.io.tables import vocabulary
from ils_tui.io.tables.options import ImportOptions, split_list
from ils_tui.io.tables.questions import reading
from ils_tui.io.tables.readers import doubts, machine_columns
from ils_tui.io.tables.readers.info_columns import assign_info_columns
from ils_tui.io.tables.readers.machine_columns import processor_in
from ils_tui.io.tables.readers.order_roles import settle_order_roles
from ils_tui.io.tables.roles import (
    CAVITIES,
    DONE,
    DUE,
    EFFICIENCY,
    FAMILY,
    GROUP,
    GROUP_PROCESSOR,
    GROUP_SPEED,
    JOB_NAME,
    JOBS,
    MINUTES,
    MOMENT,
    ONLY,
    ORDERED,
    OTHER_MACHINE,
    PERCENT_DONE,
    PRODUCT,
    PRODUCT_NAME,
    QUANTITY,
    RATE,
    REMAINING,
    TIME,
    TIME_OF_DAY,
    TIMES,
    TOOL,
    UNIT,
    WEIGHT,
    Role,
    roles_of,
)
from ils_tui.io.tables.structure import companions
from ils_tui.io.tables.structure.column_references import find_column
from ils_tui.io.tables.structure.dittos import repeat_worded_cells
from ils_tui.io.tables.structure.evidence import holds_numbers, sample
from ils_tui.io.tables.structure.headings import (
    JOB_MATCHER,
    Heading,
    HeadingMatcher,
    is_per_piece,
    quantity_unit,
    read_heading,
)
from ils_tui.io.tables.structure.role_assigner import RoleAssigner, likely_roles
from ils_tui.io.tables.structure.table import Table, text_of
from ils_tui.io.tables.values.amounts import is_amount
from ils_tui.io.tables.values.dates import is_date
from ils_tui.io.tables.values.names import KnownNames
from ils_tui.io.tables.values.units import (
    conversion_factor,
    is_physical_unit,
)
from ils_tui.io.tables.values.words import words_of
from ils_tui.util.errors import quoted

_PRODUCT_MATCHER = HeadingMatcher([FAMILY.with_only_headings(vocabulary.PRODUCT)])
_PRODUCT_NAME_MATCHER = HeadingMatcher([PRODUCT_NAME])
_DOCUMENT_MATCHER = HeadingMatcher([JOB_NAME.with_only_headings(vocabulary.DOCUMENT)])
_ENOUGH_NAMES = 0.75
"""A good column of names has at least this many different ones for each row."""
_MOMENT_ROLES = [role for role in roles_of(JOBS) if role.value is MOMENT]
_PER_PIECE_CELL = re.compile(r"\d ?[^\W\d]+\.? ?(/|per )")

# A row's score as the header is the number of its roles, plus these.
_TIME_SCORE = 10
_QUANTITY_SCORE = 5


def score_header(headings: Sequence[Heading], options: ImportOptions) -> int:
    """Return how much a row looks like the header of a table of jobs."""
    roles = likely_roles(headings, JOB_MATCHER, options.columns)
    if TIME in roles and re.fullmatch(r"[\d.,/:]+", headings[roles[TIME]].text):
        return 1 + _TIME_SCORE  # a column that is given by its number has a time in every row
    if any(is_amount(heading.text) for heading in headings):
        # In a row of data, a job called "d", a site "MN" and a rate of "50/h" look like headings.
        roles = {
            role: column
            for role, column in roles.items()
            if re.match(r"\D\D", headings[column].text) and headings[column].words
        }
    score = len(roles)
    if TIME in roles:
        score += _TIME_SCORE
    if (QUANTITY in roles or REMAINING in roles) and len(roles) > 1:
        score += _QUANTITY_SCORE
    return score


class JobRoleAssigner(RoleAssigner):
    """Assigns the roles of a table of jobs.

    Making it assigns what the table alone shows. The `settle_` methods then take the other tables
    into account, and `finish` checks and reports the result.
    """

    def __init__(self, table: Table, options: ImportOptions, processors: KnownNames | None) -> None:
        # The columns of `times` are given as a list, which `_find_times_by_processor` reads.
        given = {key: text for key, text in options.columns.items() if key != TIMES.key}
        with_unit = options.units.keys() - {RATE.key}  # that may be meant for the processors
        self._numbers_order_lines = cache(partial(doubts.numbers_order_lines, table))
        """It is cached, since rows that are left out later are evidence too."""
        super().__init__(table, JOB_MATCHER, given, "--column", with_unit)
        self._options = options
        self.processor_of_column: dict[int, str] = {}
        """The name of the processor whose times stand in each column of the role `times`."""
        self.processors = processors
        self.products = KnownNames(())
        """After `settle_product`, those that the orders may name."""
        self._counts_batches = False

        settle_order_roles(self)
        has_both = self.is_guessed(GROUP) and GROUP_PROCESSOR in table.roles
        if has_both and not table.is_filled(table.roles[GROUP]):  # as in our own CSV of a plant
            table.roles.discard(GROUP)
        self._find_times_by_processor(processors)
        self._find_batch_count()
        self._find_quantity_by_unit()
        are_machines_given = any(map(self.is_given, (ONLY, GROUP_PROCESSOR, OTHER_MACHINE)))
        if not self.processor_of_column and not are_machines_given:
            machine_columns.join_machines(table, processors)
            self._find_machines_by_trade(processors)
        if self.is_doubtful(GROUP) and table.roles.columns_of(GROUP_PROCESSOR, ONLY):
            self.leave_out_doubtful(GROUP, "another column says where each job may run")
        repeat_worded_cells(table, processors)
        self._join_companions()

    def _is_in_doubt(self, role: Role, column: int) -> bool:
        if not super()._is_in_doubt(role, column):
            return False
        table = self.table
        if role.value is MOMENT:  # only a list of quantities has stock and deliveries
            return QUANTITY in table.roles
        if role is not GROUP:
            return True
        if GROUP_PROCESSOR in table.roles:
            return not doubts.correspond(table, column, table.roles[GROUP_PROCESSOR])
        rivals = JOB_MATCHER.candidates(table.headings, taken=[column]).get(GROUP, [])
        if any(machine_columns.is_machine_heading(table.headings[each]) for each in rivals):
            return True
        trades = machine_columns.columns_by_trade(table, None)
        if any(not doubts.correspond(table, column, each) for each in trades):
            return True
        return self._numbers_order_lines(column)

    def _ask_about_rivals(self, role: Role, column: int) -> None:
        if role in (DONE, PERCENT_DONE) and PERCENT_DONE in self.table.roles:
            return
        # A quantity that is only shown is not worth a question.
        if role is not ORDERED or self.table.roles.columns_of(DONE, REMAINING):
            super()._ask_about_rivals(role, column)

    @property
    def time_columns(self) -> list[int]:
        """The one column of the jobs' times, or those by processor. It may be empty."""
        roles = self.table.roles
        return [roles[TIME]] if TIME in roles else list(self.processor_of_column)

    def _find_times_by_processor(self, processors: KnownNames | None) -> None:
        table = self.table
        names = {column: processor_in(heading) for column, heading in enumerate(table.headings)}
        references = self._options.columns.get(TIMES.key)
        has_plain_time = TIME in table.roles and not names[table.roles[TIME]]
        if references:
            columns = [self.column(each) for each in split_list(references)]
        elif references == "" or self._options.columns.get(TIME.key) or has_plain_time:
            return
        else:
            candidates = machine_columns.columns_named_after_processors(table, names, processors)
            columns = machine_columns.guess_times_by_processor(table, candidates, processors)

        for column in columns:
            default_name = f"M{len(self.processor_of_column) + 1}"
            name = names[column] or table.headings[column].text or default_name
            self.processor_of_column[column] = processors.resolve(name) if processors else name
            table.roles.discard(TIME)
        for column in self.processor_of_column:
            table.roles.clear_column(column)
            table.roles.assign(TIMES, column)

    def _find_batch_count(self) -> None:
        """Take a column `Batches` as the quantity, beside a time such as `Hours per batch`.

        Without such a column, that time is the whole job's.
        """
        table = self.table
        if TIME not in table.roles or self.is_given(QUANTITY):
            return
        words = words_of(table.headings[table.roles[TIME]].text.replace("/", " per "))
        batch = re.search(r"\bper (batch|lot|run)\b", " ".join(words))
        if batch is None:
            return
        count = re.compile(rf"(?:(?:no|num|number)(?: of)? )?{batch[1]}e?s")
        for column, heading in enumerate(table.headings):
            if not table.roles.roles_at(column) and count.fullmatch(" ".join(heading.words)):
                table.roles.assign(QUANTITY, column)
                self._counts_batches = True

    def _find_quantity_by_unit(self) -> None:
        """Beside `m/min`, takes the one column in metres as the quantity, whatever it is called."""
        table = self.table
        work_column = table.roles.first_column(TIME, RATE)
        if work_column is None or QUANTITY in table.roles or self.is_given(QUANTITY):
            return
        counted = table.headings[work_column].unit.counted
        if not is_physical_unit(counted):
            return
        alike = [
            column
            for column, unit in enumerate(map(quantity_unit, table.headings))
            if column != work_column and is_physical_unit(unit) and conversion_factor(unit, counted)
        ]
        if len(alike) == 1 and alike[0] not in self._fixed_columns():
            column = alike[0]
            table.roles.clear_column(column)
            table.roles.assign(QUANTITY, column)
            table.note(f"took {table.label(column)} as the quantity", column=column)

    def _fixed_columns(self) -> list[int]:
        """Return the columns whose roles no guess may take: given ones, and times by processor."""
        given = [column for role, column in self.table.roles.items() if self.is_given(role)]
        return [*given, *self.processor_of_column]

    def _find_machines_by_trade(self, processors: KnownNames | None) -> None:
        """Take a column such as `Press` or `Ovens` that names machines, if no other does."""
        table = self.table
        roles = table.roles
        has_groups = GROUP in roles and not self.is_doubtful(GROUP)
        if roles.columns_of(ONLY, GROUP_PROCESSOR) or (has_groups and not processors):
            return
        found = machine_columns.columns_by_trade(table, processors)
        for column in list(found):
            is_number = not processors and holds_numbers(table, column)
            if is_number and not self.time_columns and RATE not in roles:
                del found[column]  # it may be the times, which the table lacks otherwise
        if not found:
            return
        first, *others = found
        is_bare = len(table.headings[first].words) == 1
        if others or (is_bare and not processors and holds_numbers(table, first)):
            problem = f"{table.labels(found)} may or may not say where each job runs"
            readings = [self.reading_as(role, column) for column, role in found.items()]
            readings.append(reading("no column says so", "--column", f"{ONLY.key}="))
            raise table.question(None, first, problem, readings)
        roles.assign(found[first], first)

    def _join_companions(self) -> None:
        table = self.table
        roles = table.roles
        given_units = self._options.units
        if TIME in roles and TIME.key not in given_units and not self.is_given(MINUTES):
            companions.join_minutes(table, roles[TIME])
        if not self.is_given(UNIT):
            may_lack_unit = [
                column
                for role, column in roles.items()
                if role.unit and role.value is not MOMENT and role.key not in given_units
            ]
            companions.join_units(table, may_lack_unit, roles.get(QUANTITY), self._fixed_columns())

    def join_times_of_day(self) -> None:
        """Join `Due time` to `Due date`. This refuses bad cells, so rows are left out first."""
        roles = self.table.roles
        for role in _MOMENT_ROLES:
            if role in roles and not self.is_given(TIME_OF_DAY):
                companions.join_time_of_day(self.table, roles[role])

    @property
    def gives_work(self) -> bool:
        """Whether the table plainly says by itself how long its jobs take."""
        roles = self.table.roles
        has_rates = RATE in roles and not self.is_doubtful(RATE)
        return bool(self.time_columns) or has_rates or GROUP_SPEED in roles

    def settle_product(self, names: Collection[str], keeps_family: bool = False) -> None:
        """Find the column that names these products, if there are any. It precedes `settle_work`.

        A job's own family would hide its product's changeovers, so it stays only with
        `keeps_family`.
        """
        table = self.table
        roles = table.roles
        self.products = KnownNames(names)
        if not names and PRODUCT in roles:
            problem = f"no products are known for {table.label(roles[PRODUCT])} to name"
            raise table.error(None, roles[PRODUCT], problem, "pass --products FILE")
        if not names:
            return
        if not self.is_given(PRODUCT) and (column := self._product_column()) is not None:
            roles.assign(PRODUCT, column)
            if roles.get(JOB_NAME) == column and self.is_guessed(JOB_NAME):
                others = [each for each in self._fitting[JOB_NAME] if each != column]
                roles.assign(JOB_NAME, next(iter(others), column))
        may_stay = keeps_family and roles.get(FAMILY) != roles.get(PRODUCT)
        if PRODUCT in roles and self.is_guessed(FAMILY) and not may_stay:
            roles.discard(FAMILY)

    def _product_column(self) -> int | None:
        """Return the column that names the most products. Without such a heading, half must be."""
        table = self.table
        taken = {column for role, column in table.roles.items() if role not in (JOB_NAME, FAMILY)}
        headed = _PRODUCT_NAME_MATCHER.candidates(table.headings, list(taken)).get(PRODUCT_NAME, [])
        counts = {}
        for column in dict.fromkeys([*headed, *range(len(table.headings))]):
            cells = [] if column in taken else sample(table, column)
            count = sum(self.products.has(text_of(cell)) for cell in cells)
            if count and (column in headed or 2 * count >= len(cells)):
                counts[column] = count
        if counts:
            return max(counts, key=counts.__getitem__)
        return None if self.gives_work else next(iter(headed), None)

    def _settle_quantity_of_product(self) -> None:
        """Settle a table whose jobs take as long as their products' rates say."""
        table = self.table
        if self.is_doubtful(RATE):
            self.leave_out_doubtful(RATE, "it names no unit, and the products have rates")
        self.leave_out_all([CAVITIES, EFFICIENCY], "the products' rates give the times")
        self.fill_needed_role(QUANTITY)
        self.ask_about_resemblance(QUANTITY)
        if QUANTITY not in table.roles and not self.is_given(QUANTITY):
            problem = f"no column of quantities was recognised among {self.some_headings}"
            remedy = "pass --column quantity=HEADING, or --column quantity= for one piece each"
            raise table.error(None, 0, problem, remedy)

    def settle_work(self, processors_have_rates: bool, rates_suffice: bool = False) -> None:
        """Decide what gives a job's length: a time, a quantity times a time, or one at a rate.

        With `rates_suffice`, the processors have rates, and not just speeds that might be rates.
        """
        if self.time_columns:
            if RATE in self.table.roles:
                self.leave_out(RATE, "the jobs have times")
            self._settle_quantity_beside_times()
        elif PRODUCT in self.table.roles and (
            RATE not in self.table.roles or self.is_doubtful(RATE)
        ):
            self._settle_quantity_of_product()
        else:
            if self.is_doubtful(RATE):
                self._settle_bare_rate(rates_suffice)
            self.fill_needed_role(QUANTITY)
            if not rates_suffice:
                self.fill_needed_role(RATE)
            self._settle_quantity_at_rate(processors_have_rates)
        if ORDERED in self.table.roles and QUANTITY in self.table.roles:
            self.leave_out(ORDERED, "another column gives the quantity")

    def _settle_bare_rate(self, rates_suffice: bool) -> None:
        """Take a column such as `Rate` only if the table needs it, and does not show a price."""
        table = self.table
        roles = table.roles
        amount = None
        if QUANTITY in roles:
            mark = self._options.decimal_mark
            amount = doubts.product_column(table, roles[QUANTITY], roles[RATE], mark)
        if rates_suffice:
            self.leave_out_doubtful(RATE, "it names no unit, and the processors have rates")
        elif amount is None:
            self.confirm(RATE)
        else:  # it looks like a price, but nothing else says how long the jobs take
            self.ask_about_doubts()

    def _settle_quantity_at_rate(self, processors_have_rates: bool) -> None:
        table = self.table
        roles = table.roles
        if RATE not in roles and GROUP_SPEED in roles and not processors_have_rates:
            column = roles.reassign(GROUP_SPEED, RATE)
            table.note(f"took {table.label(column)} as each job's own rate", column=column)
        if QUANTITY in roles and (processors_have_rates or RATE in roles):
            return

        if processors_have_rates or RATE in roles:
            self.ask_about_resemblance(QUANTITY)
        elif QUANTITY in roles:
            self.ask_about_resemblance(RATE)
        problem = f"no column of job times was recognised among {self.some_headings}"
        remedy = "head it 'time', or pass --column time=HEADING"
        if QUANTITY in roles:
            remedy += ", or give the rates with --processors FILE"
        elif RATE in roles:
            remedy += ", or --column quantity=HEADING for the rates"
        elif sum(holds_numbers(table, column) for column in range(len(table.headings))) > 1:
            remedy += "; for times by machine, pass --column times=HEADING,HEADING"
        raise table.error(None, 0, problem, remedy)

    def _settle_quantity_beside_times(self) -> None:
        """Let the quantity multiply the times only if they are per piece."""
        table = self.table
        column = self.time_columns[0]
        heading = table.headings[column]
        label = table.label(column)
        role = TIMES if self.processor_of_column else TIME
        given_unit = self._options.units.get(role.key)
        unit = given_unit or heading.unit
        has_unit_per_piece = (
            unit.pieces is not None
            or unit.is_rate
            or any(_PER_PIECE_CELL.search(str(cell)) for cell in table.columns[column][:50])
        )

        if has_unit_per_piece or is_per_piece(heading):
            self.fill_needed_role(QUANTITY)
            self.ask_about_resemblance(QUANTITY)
        if QUANTITY not in table.roles:
            if has_unit_per_piece and not self.is_given(QUANTITY):
                problem = f"{label} is a time per piece, but no column of quantities was recognised"
                remedy = "pass --column quantity=HEADING, or --column quantity= for one piece each"
                raise table.error(None, column, problem, remedy)
        elif self.is_guessed(QUANTITY) and not (has_unit_per_piece or self._counts_batches):
            if given_unit is None and is_per_piece(heading):
                table.note(f"took {label} as the time for one piece", column=column)
            else:
                remedy = (
                    f"if it is per piece, pass {self.flag_for(QUANTITY, table.roles[QUANTITY])}"
                )
                table.note(f"took {label} as the whole job's time; {remedy}", column=column)
                if not self.is_given(ORDERED):
                    table.roles.reassign(QUANTITY, ORDERED)
                table.roles.discard(QUANTITY)

    def settle_dates(self, has_due_dates: bool = False) -> None:
        """Decide on the release, the due date and the weight.

        `has_due_dates` tells whether the jobs have due dates apart from this table.
        """
        table = self.table
        for role in _MOMENT_ROLES:
            if self.is_guessed(role) and self._options.start is None:
                cells = islice(table.distinct(table.roles[role]), 200)
                if any(map(is_date, cells)):
                    self.leave_out(role, "its dates need the plan's start; pass --start DATE")

        if self.is_guessed(WEIGHT) and DUE not in table.roles and not has_due_dates:
            self.leave_out(WEIGHT, "a weight counts only beside due dates")

    def settle_family(
        self, named_elsewhere: Collection[str], has_processors: bool, subject: str = ""
    ) -> None:
        """Decide which column gives the family, by the families that the other tables name.

        `subject` is what the changeovers say that they are between, as the `job` of `from job`.
        """
        table = self.table
        roles = table.roles
        known = KnownNames(named_elsewhere)

        def known_share(column: int | None) -> float:
            if column is None:
                return 0
            cells = list(islice(filter(None, table.distinct(column)), 500))
            return sum(known.has(text_of(cell)) for cell in cells) / max(len(cells), 1)

        if self.is_given(FAMILY):
            return
        family_share = known_share(roles.get(FAMILY))
        named = self._column_called(subject)
        if named not in (None, roles.get(FAMILY)) and known_share(named) >= max(family_share, 0.5):
            assert named is not None
            if roles.roles_at(named) in ([], [JOB_NAME], [TOOL]):
                roles.assign(FAMILY, named)
                table.note(f"took the family from {table.label(named)}, as the changeovers say")
                return
        if family_share:
            return
        is_product = FAMILY in roles and _PRODUCT_MATCHER.match(table.headings[roles[FAMILY]])
        if is_product and not has_processors:
            roles.discard(FAMILY)
        if not named_elsewhere or known_share(roles.get(GROUP)):
            return

        taken = {column for role, column in roles.items() if role not in (JOB_NAME, TOOL)}
        free = [column for column in range(len(table.headings)) if column not in taken]
        best = max(free, key=known_share, default=None)
        if best is not None and known_share(best) >= 0.5 and not holds_numbers(table, best):
            roles.assign(FAMILY, best)
            label = table.label(best)
            table.note(f"took the family from {label}, since the other tables name these")

    def _column_called(self, subject: str) -> int | None:
        """Return the column with this heading, or that of the names if it is a word for a job."""
        column = find_column(self.table.headings, subject) if subject.isalpha() else None
        if column is None and JOB_MATCHER.role_of(read_heading(subject)) is JOB_NAME:
            return self.table.roles.get(JOB_NAME)
        return column

    def _columns_kept_elsewhere(self) -> Collection[int]:
        """Return the columns that have no role, and are not to become `info` either."""
        return ()

    def _known_names(self) -> Collection[str]:
        """Return the names of the jobs that the table updates."""
        return ()

    def _settle_names(self) -> None:
        """If the names are often missing or repeated, take them from a better column."""
        table = self.table
        if not self.is_guessed(JOB_NAME):
            return
        first = table.roles[JOB_NAME]
        unused = [column for column in table.unused_columns() if table.is_filled(column)]
        others = [column for column in self._fitting.get(JOB_NAME, []) if column in unused]
        documents = []
        if table.headings[first].words == ("name",):  # it may be the customer's or the product's
            documents = [each for each in unused if _DOCUMENT_MATCHER.match(table.headings[each])]
        if not others and not documents:
            return

        def share_named(column: int) -> float:
            cells = table.distinct(column)
            return (len(cells) - ("" in cells)) / len(table)

        # In a merge the column stays the same, however many repeats this week has.
        known = set(self._known_names())
        better = [
            column
            for column in [first, *documents, *others]
            if known and not known.isdisjoint(map(text_of, table.distinct(column)))
        ]
        reason = "it has those of the file's jobs"
        if not better and share_named(first) < _ENOUGH_NAMES:
            better = [column for column in documents if share_named(column) >= share_named(first)]
            better += [column for column in others if share_named(column) >= _ENOUGH_NAMES]
            reason = f"{table.label(first)} has gaps or repeats"
        if better and better[0] != first:
            table.roles.assign(JOB_NAME, better[0])
            text = f"took the names from {table.label(better[0])}, as {reason}"
            table.note(text, column=better[0])

    def finish(self) -> None:
        """Ask about doubtful columns, and note what was taken and what was left out."""
        self.ask_about_doubts()
        self._settle_names()
        table = self.table
        self.note_possible_roles()
        has_unused_columns = bool(table.unused_columns())
        assign_info_columns(self, self._options.info, self._columns_kept_elsewhere())
        self.report()
        if has_unused_columns and JOB_NAME not in table.roles and not self.is_given(JOB_NAME):
            text = "no column of names was recognised, so the jobs are numbered"
            table.note(f"{text}; to name them, pass --column name=HEADING")
        if self.time_columns:
            heading = table.headings[self.time_columns[0]].text
            if re.fullmatch(r"[\d.,]+", heading):
                table.note(f"took this row for the header, so {quoted(heading)} is no job's time")
