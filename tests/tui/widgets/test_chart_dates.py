"""The chart against the clock: closed time, waits, late marks, dates and colours."""

import re
from datetime import datetime
from itertools import product
from random import Random
from xml.etree import ElementTree

import pytest

import ils_tui
from ils_tui.report.charts.axis import time_axis
from ils_tui.report.charts.gantt_svg import schedule_svg
from ils_tui.report.charts.lanes import Lanes
from ils_tui.tui.widgets.chart_edges import axis_line
from ils_tui.tui.widgets.lane_painter import CLOSED, DENSE, LanePainter
from ils_tui.tui.widgets.time_window import TimeWindow
from tests.support.pilot import using
from tests.support.timed import loaded, random_timed_plant

SVG = "{http://www.w3.org/2000/svg}"
# Setup 06-08, waiting until 10, work until 14, and the last two hours on Tuesday.
ONE_JOB = """
unit: h
start: 2027-01-04 06:00
calendars: {early: [Mon-Fri 06:00-14:00]}
general: [{name: Saw, calendar: early}]
jobs: [{name: Oak, time: 6, setup: 2, release: 4, due: 2027-01-04}]
"""


def test_each_cell_shows_what_the_clock_says():
    schedule = ils_tui.run(ils_tui.loads(ONE_JOB))
    lanes = Lanes(schedule)
    painter = LanePainter(
        schedule.instance, lanes[0], 1, TimeWindow.even(0, 26, 26), lanes.colouring()
    )
    text = "".join(segment.text for segment in painter.paint(None, ()).segments)
    assert text == "░░┄┄Oak " + "╱" * 16 + " !"


def test_no_job_and_no_late_mark_is_lost_to_closed_time():
    random = Random(3)
    shrunk = 0
    for _ in range(150):
        instance = loaded(random_timed_plant(random))
        schedule = ils_tui.run(instance, "edd")
        lanes = Lanes(schedule)
        cells = random.randint(1, 120)
        window = TimeWindow.of(instance, 0.0, float(schedule.makespan or 1), cells)
        assert window.cells == cells and list(window.edges) == sorted(set(window.edges))
        if window.shrunk:
            shrunk += 1
        for k, steps in enumerate(schedule.steps_by_processor):
            painter = LanePainter(instance, lanes[k], len(steps), window, lanes.colouring())
            line = painter.paint(None, ())
            assert line.width == len(painter.cells) <= cells
            if DENSE not in painter.cells:
                assert set(painter.cells) >= set(range(len(steps)))
                marks = sum(segment.text.count("!") for segment in line.segments)
                assert marks == len([step for step in steps if schedule.lateness(step)])
            for begins, ends in window.shrunk:
                middle = painter.cells[int(window.cell((begins + ends) / 2))]
                assert middle in (CLOSED, DENSE) or lanes[k].ends[middle] <= begins + 1e-9
    assert shrunk > 10


@pytest.mark.parametrize(
    ("hours", "caption", "labels"),
    [
        (1, "Jan 2027", ["Mon 4", "06:10", "06:20"]),
        (30, "Jan 2027", ["Mon 4", "12:00", "18:00", "Tue 5"]),
        (300, "Jan 2027", ["4", "Tue", "Wed"]),
        (600, "Jan 2027", ["4–10 Jan", "11–17 Jan", "18–24 Jan"]),
        (9_000, "2027", ["Jan", "Mar", "May", "Jul"]),
        (10**9, "h", ["0", "500000000"]),
    ],
)
def test_the_axis_suits_the_span(hours, caption, labels):
    axis = time_axis(ils_tui.loads(ONE_JOB), 0, hours, 56)
    assert (axis.caption, [label for _, label in axis.ticks][: len(labels)]) == (caption, labels)


@pytest.mark.parametrize("shift", ["06:00-14:00", "06:00-22:00", "06:00-06:00"])
def test_the_label_at_or_before_a_working_noon_names_that_day(shift):
    instance = ils_tui.loads(ONE_JOB.replace("06:00-14:00", shift))
    for days, cells in product(range(1, 15), (58, 110)):
        window = TimeWindow.of(instance, 0.0, 24.0 * days, cells)
        axis = "".join(segment.text for segment in axis_line(instance, window, 5).segments)
        day_labels = list(re.finditer(r"▏(?!\d\d:)(\w+)", axis))
        for day in range(days):
            noon = datetime(2027, 1, 4 + day, 12)
            if noon.weekday() < 5:
                column = 5 + int(window.cell(24 * day + 6))
                label = [each[1] for each in day_labels if each.start() <= column][-1]
                assert f"{noon:%a}".startswith(label) or label == str(noon.day), axis


def test_the_svg_splits_a_bar_at_closed_time_and_marks_its_due_date():
    root = ElementTree.fromstring("".join(schedule_svg(ils_tui.run(ils_tui.loads(ONE_JOB)))))
    job = next(root.iter(f"{SVG}g"))
    tooltip, *_ = job
    assert tooltip.text.endswith("end Tue 5 Jan 08:00, due Mon 4 Jan 24:00, 8 h late")
    rects = [(float(r.get("x")), float(r.get("width"))) for r in job.iter(f"{SVG}rect")]
    zero, setup_width = rects[0]
    hour = setup_width / 2
    hours = [round((edge - zero) / hour, 1) for x, width in rects for edge in (x, x + width)]
    assert hours == [0, 2, 4, 8, 24, 26]
    starts = [float(re.match(r"M(\S+)", path.get("d"))[1]) for path in job.iter(f"{SVG}path")]
    assert [round((x - zero) / hour, 1) for x in starts] == [2, 18, 18]  # waiting, due, overdue
    texts = {text.text: text for text in root.iter(f"{SVG}text")}
    assert {"Oak !", "closed"} <= set(texts)
    tuesday = texts["Tue 5"]
    assert tuesday.get("text-anchor") is None
    assert 18 <= (float(tuesday.get("x")) - zero) / hour < 19


async def test_the_mill_week_shows_days_and_its_colours_follow_the_family():
    async with using("mill-week", size=(200, 50), rule="ils") as user:
        await user.press("G")
        axis_row = 14
        assert re.search("▏Tue 5 .*▏Thu 7 .*▏Mon 11", user.screen)
        assert "Wed 6 " not in user.lines[axis_row]
        assert "raw dark poly melange pastel" in user.lines[1] and "╱ closed" in user.lines[1]
        await user.press("C")
        assert "melange" not in user.lines[1]
