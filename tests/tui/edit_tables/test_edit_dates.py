"""The Edit view on dates, calendars and downtime."""

from contextlib import suppress
from datetime import date, datetime
from random import Random

import pytest

import ils_tui
from ils_tui.editing.history import History
from ils_tui.model.calendar.clock import Span
from ils_tui.tui.edit_tables.base import DisplayOptions, parse_pasted_block
from ils_tui.tui.edit_tables.calendars import CalendarsEditTable
from ils_tui.tui.edit_tables.downtime import DowntimeEditTable
from ils_tui.tui.edit_tables.jobs import JobsEditTable
from ils_tui.tui.edit_tables.processors import GeneralEditTable, GroupsEditTable
from ils_tui.tui.edit_tables.settings import SettingsEditTable
from ils_tui.tui.views.edit import TABLE_CLASSES
from ils_tui.tui.widgets.table_tabs import TableTabs
from ils_tui.util.errors import BadValue
from tests.support.pilot import using
from tests.support.reference import bundled
from tests.support.timed import loaded, random_timed_plant


def pasted(kind, text, row=0, column=0):
    instance = bundled("mill-week")
    history = History(instance)
    history.apply(kind(instance, DisplayOptions()).paste(row, column, parse_pasted_block(text)))
    return history.draft.instance


def rows_of(sheet):
    rows, columns = sheet.size
    return [[sheet.cell(row, column).text for column in range(columns)] for row in range(rows)]


async def test_the_messages_lead_from_a_paper_instance_to_a_calendar_and_a_late_job():
    async with using() as user:
        await user.press("2", "v", "end", *"hhhhhh", "enter", *"4 Jan", "enter")
        await user.sees("first give Unit of", "General Calendars Downtime Changes › v less")
        await user.press("escape", "shift+tab", "j", "enter", "h", "enter", "j", "enter")
        await user.paste("4.1.2027")
        await user.press("enter")
        await user.sees("Mon 4 Jan 2027", "Shifts go under Calendars")
        await user.click("Calendars", row=1)
        await user.press("a", "l", "enter", *"all", "enter", *"[[[[[[[", "enter", *"mon 7:00")
        await user.sees("Read as 07:00 on Monday 4 January 2027.")
        await user.press("enter")
        await user.sees("Mon 4 Jan 07:00 !", "Late 0 → 1 of 13 jobs", "≈4.33 h late")
        assert {processor.calendar for processor in user.instance.processors} == {"shifts"}


async def test_the_mill_s_dates_and_downtime_are_edited_at_80_columns():
    async with using("mill-week", ascii_only=True) as user:
        await user.press("2")
        assert "Tue 5 Jan 16:00   Tue 5 Jan !" in user.line_with("4111")
        await user.press("/", *"7 jan 10", "enter", "l", "enter")
        assert "2027-01-08" in user.line_with(" 16  4116")
        await user.press(*"tue", "enter")
        await user.sees("due at the end of Tuesday 5 January 2027", "so it will be late")
        await user.press(*"]]]]", "j", "c", "m", "up", "enter", "end", "h", "enter", "2", "enter")
        assert user.line_with(" 2  Ring A").split()[-4:] == ["10:00", "2", "h", "down"]
        morning = Span(datetime(2027, 1, 5, 8), datetime(2027, 1, 5, 10))
        assert user.instance.processors[0].down == (morning,)
        await user.press("g", "d", "a")
        assert (user.instance.down, user.instance.processors[0].down[1].begins) == (
            (),
            date(2027, 1, 6),
        )


def test_pasted_downtime_changes_hands_and_grows_in_the_order_given():
    text = "Ring B\t12 Jan\t\nplant\t5 Jan 8:00\t12:00\nRing B\t13 Jan\t14 Jan\nRing A\tFri\t\t3 h"
    assert rows_of(DowntimeEditTable(pasted(DowntimeEditTable, text), DisplayOptions())) == [
        ["whole plant", "Tue 5 Jan 08:00", "Tue 5 Jan 12:00", "4 h", "down"],
        ["Ring A", "Fri 8 Jan", "Fri 8 Jan 03:00", "3 h", "down"],
        ["Ring B", "Tue 12 Jan", "Tue 12 Jan", "24 h", "down"],
        ["Ring B", "Wed 13 Jan", "Thu 14 Jan", "48 h", "down"],
    ]


def test_pasted_calendars_are_renamed_added_and_assigned():
    text = "days\tMon-Fri 6-14, 10-18\tRing D\nearly shift\tSat 6-9\t\nnights\tdaily 22-6\tRing A"
    sheet = CalendarsEditTable(pasted(CalendarsEditTable, text), DisplayOptions())
    assert rows_of(sheet) == [
        ["days", "Mon-Fri 06:00-14:00, 10:00-18:00", "Ring D", "60"],
        ["early shift", "Sat 06:00-09:00", "nobody", "3"],
        ["nights", "Mon-Sun 22:00-06:00", "Ring A", "56"],
    ]
    history = History(sheet.instance)
    history.apply(sheet.delete(0).edit)
    assert [p.calendar for p in history.draft.instance.processors] == ["nights", None, None, None]


@pytest.mark.parametrize(
    ("kind", "text", "words"),
    [
        (DowntimeEditTable, "\tFri\n\t12 Jan\t11 Jan", "pasted row 2: the span ends"),
        (DowntimeEditTable, "Ring E\tFri", "pasted row 1: .*'Ring E'"),
        (
            DowntimeEditTable,
            "Ring A\nRing A\nRing A",
            "pasted row 3: new downtime needs a beginning",
        ),
        (CalendarsEditTable, "a\tMon 6-14\na\tTue 6-14", "pasted row 2: the calendar 'a' is given"),
        (CalendarsEditTable, "a\t6-14", "pasted row 1: .* names no days"),
        (JobsEditTable, "A\t1\t\t\t\t01/02/2027", "pasted row 1, Due: .* ambiguous"),
    ],
)
def test_a_bad_block_is_explained(kind, text, words):
    with pytest.raises(BadValue, match=words):
        pasted(kind, text)


def test_pasted_dates_get_the_reader_s_notices():
    sheet = JobsEditTable(bundled("mill-week"), DisplayOptions())
    block = parse_pasted_block("Fri\tWed\n12.01.2027\t20270113\n9 Jan\t7 Jan")
    remark = sheet.paste_remark(25, sheet.keys.index("release"), block)
    assert "'20270113' is read as a number" in remark and "2 jobs are due before" in remark


def test_the_text_that_a_cell_opens_on_reads_back_as_it_was():
    random = Random(1)
    for _ in range(12):
        instance = loaded(random_timed_plant(random, jobs=(1, 3), processors=(1, 3)))
        steps = [(*step[:2], step.end) for step in ils_tui.run(instance).steps]
        for kind in (
            JobsEditTable,
            GroupsEditTable,
            GeneralEditTable,
            CalendarsEditTable,
            DowntimeEditTable,
            SettingsEditTable,
        ):
            sheet = kind(instance, DisplayOptions(show_all=True))
            rows, columns = sheet.size
            for row, column in (divmod(cell, columns) for cell in range(rows * columns)):
                assert sheet.describe(row, column) and sheet.column(column, 76).width > 4
                text = None
                with suppress(BadValue):
                    text = sheet.text_to_edit(row, column)
                if text and column >= sheet.FIRST_COLUMN:
                    history = History(instance)
                    history.apply(sheet.set_cells([(row, column, text)]))
                    again = ils_tui.run(history.draft.instance).steps
                    assert [(*step[:2], step.end) for step in again] == steps


def test_a_column_widens_for_a_cell_that_comes_into_view():
    jobs = ", ".join(["1", "1234.125", *["{time: 1, due: 5}"] * 200])
    sheet = JobsEditTable(ils_tui.loads(f"general: 1\njobs: [{jobs}]"), DisplayOptions())
    sheet.in_view = range(100, 115)
    narrow = sheet.column(1, 75).width
    sheet.in_view = range(15)
    assert narrow < sheet.column(1, 75).width == len(" 1234.125 ")


@pytest.mark.parametrize("width", [40, 80, 140])
def test_the_current_tab_is_in_view_and_a_click_finds_it(width):
    titles = [kind.TITLE for kind in TABLE_CLASSES]
    for current, title in enumerate(titles):
        tabs = TableTabs(titles, current, width)
        text = "".join(segment.text for segment in tabs.line("less", 0, 9).segments)
        assert tabs.tab_at(text[:width].index(title)) == current
        assert width < 80 or (len(text) <= width and "v less" in text)


def test_downtime_during_work_under_way_says_that_it_moves_nothing():
    text = "general: [{name: Saw, free: 9, down: [[2, 4], [9, 12], [-3, -1]]}]\njobs: [1]"
    sheet = DowntimeEditTable(ils_tui.loads(text), DisplayOptions())
    warned = [row for row in range(3) if "move its Free from" in sheet.describe(row, 1)]
    assert warned == [0]
