"""Shared tools and crews in the workbook and the SVG chart."""

from datetime import datetime
from io import BytesIO
from xml.etree import ElementTree

from python_calamine import CalamineWorkbook

import ils_tui
from ils_tui.report.charts.gantt_svg import schedule_svg
from ils_tui.report.charts.lanes import Lanes
from ils_tui.report.workbook.schedule_workbook import workbook_bytes
from tests.support.commands import cli

SHOP = """version: 3
unit: h
start: 2027-05-03 06:00
calendars: {two: [Mon-Fri 06:00-14:00, Mon-Fri 14:00-22:00]}
resources: {"=T1": {move: 3}, <T2>: {at: P2}}
crews: {Setter: {calendar: two}}
products: {cap: {uses: ["=T1"]}, lid: {uses: [<T2>]}}
general: [P1, P2]
setup: {constant: 1, crew: Setter}
jobs:
  - {name: A, product: cap, quantity: 13}
  - {name: B, product: cap, quantity: 2}
  - {name: C, product: lid, quantity: 2}
plan: {P1: [A, C], P2: [B]}
sequence: [A, B, C]
"""


def plan_of(text):
    return ils_tui.run(ils_tui.loads(text), "plan")


def sheets_of(text):
    book = CalamineWorkbook.from_filelike(BytesIO(workbook_bytes(plan_of(text))))
    return {name: book.get_sheet_by_name(name).to_python() for name in book.sheet_names}


def may(day, hour):
    return datetime(2027, 5, day, hour)


def test_the_setters_list_goes_by_shift_and_says_what_to_fetch():
    sheets = sheets_of(SHOP)
    assert [[cell for cell in row if cell != ""] for row in sheets["Setter"][3:]] == [
        ["Mon 3 May, 06:00–14:00"],
        [may(3, 6), may(3, 7), 1, "P1", "cap", "A", "=T1 from the store"],
        ["Mon 3 May, 14:00–22:00"],
        [may(3, 20), may(4, 7), 3, "P2", "cap", "B", "=T1 from P1"],
        ["Tue 4 May, 06:00–14:00"],
        [may(4, 7), may(4, 8), 1, "P1", "cap", "lid", "C", "<T2>, last on P2"],
    ]
    job = dict(zip(*sheets["P2"][2:]))
    assert job["Uses"] == "=T1"
    assert job["Waits for"] == (
        "=T1, on P1 until Mon 20:00; Setter, off during the setup until Tue 06:00"
    )


def test_tools_without_a_crew_have_a_list_of_changeovers():
    sheets = sheets_of(SHOP.replace(", crew: Setter", ""))
    assert "Setter" not in sheets
    headings, *rows = sheets["Changeovers"][2:]
    jobs = [row[headings.index("Job")] for row in rows]
    assert list(filter(None, jobs)) == ["A", "B", "C"]


def test_the_chart_has_the_waits_and_a_row_for_each_crew_and_tool():
    schedule = plan_of(SHOP)
    assert list(Lanes(schedule)[1].resource_wait_spans(0)) == [(0, 14), (16, 24)]
    svg = ElementTree.fromstring("".join(schedule_svg(schedule)))
    texts = {element.text for element in svg.iter()}
    assert {"Setter", "<T2>", "=T1: B on P2", "Setter: C on P1"} <= texts
    waits = [element for element in svg.iter() if element.get("stroke-width") == "3"]
    assert len(waits) == 4  # two of B, one of C, and the legend's


def test_a_list_has_the_processors_own_units_and_says_when_a_setup_has_no_crew():
    sheets = sheets_of(
        """resources: {hands: 3}
crews: {Setter: 1}
general: [P1, {name: P2, running: A, setup_left: 1, down: [[0, 2]]}]
setup: {constant: 1, crew: Setter}
jobs: [{name: A, time: 2, uses: {hands: {P1: 1, P2: 2}}}]
plan: {P2: [A]}
"""
    )
    row = sheets["P2"][-1]
    assert "hands: 2" in row
    assert "running; the rest of its setup is planned without the crew Setter" in row


def test_the_setters_list_is_not_imported_as_a_table_of_changeovers():
    assert cli("run", "moulding-shop", "-o", "lists.xlsx").status == 0
    result = cli("import", "lists.xlsx", "--start", "2027-05-03 06:00", "--unit", "h")
    imported = ils_tui.loads(result.out)
    assert imported.job_count == ils_tui.load("moulding-shop").job_count
    assert not imported.setups.families


def test_a_crews_list_without_dates_is_not_imported_as_a_table(tmp_path):
    shop = """{unit: h, crews: {Setter: 1}, general: 1, setup: {constant: 1, crew: Setter},
      jobs: [{time: 1, family: a}, {time: 2, family: b}], plan: {M1: [J1, J2]}}"""
    (tmp_path / "plan.xlsx").write_bytes(workbook_bytes(plan_of(shop)))
    notices = cli("import", tmp_path / "plan.xlsx").err
    assert "from the sheet 'Schedule'" in notices and "from the sheet 'Setter'" not in notices
