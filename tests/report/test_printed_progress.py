"""A processor's printed list: its running job, and each job's product, amount left and `info`."""

from io import BytesIO

from python_calamine import CalamineWorkbook

import ils_tui
from ils_tui.report.schedule_text import schedule_text
from ils_tui.report.workbook.schedule_workbook import workbook_bytes

SHOP = """
unit: h
products: {Cap: {rate: 96, info: {mould: T1}}}
general: [{name: P1, running: W2}]
jobs:
  - {name: W1, product: Cap, quantity: 455, due: 1, info: {customer: North}}
  - {name: W2, product: Cap, quantity: 400, done: 150}
"""


def test_the_text_begins_with_the_running_job():
    lines = list(schedule_text(ils_tui.run(ils_tui.loads(SHOP))))
    title = next(number for number, line in enumerate(lines) if line.startswith("P1:"))
    header, running, waiting = (line.split() for line in lines[title + 1 : title + 4])
    assert header[:4] == ["Job", "Product", "Quantity", "Left"]
    assert running[:5] == ["W2", "(running)", "Cap", "400", "250"] and running[-1] == "T1"
    assert waiting[:4] == ["W1", "Cap", "455", "455"] and waiting[-2:] == ["North", "T1"]


def test_so_does_the_processors_sheet():
    data = workbook_bytes(ils_tui.run(ils_tui.loads(SHOP)))
    sheet = CalamineWorkbook.from_filelike(BytesIO(data)).get_sheet_by_name("P1")
    headings, *rows = sheet.to_python()[2:]
    wanted = ["Job", "Now", "Product", "Left", "customer", "mould"]
    assert [[row[headings.index(each)] for each in wanted] for row in rows] == [
        ["W2", "running", "Cap", 250, "", "T1"],
        ["W1", "", "Cap", 455, "North", "T1"],
    ]
