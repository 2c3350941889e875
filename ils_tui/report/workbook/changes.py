"""The sheet that lists the changes from an earlier plan."""

from __future__ import annotations

from ils_tui.report.change_list import ChangeList
from ils_tui.report.workbook.cells import Value, WorkbookWriter
from ils_tui.report.workbook.columns import TICK_HEADING, moment_value, title_with_unit
from ils_tui.util.cancellation import Checkpoint

_TITLE = "Changes"


def write_changes_sheet(
    book: WorkbookWriter, change_list: ChangeList, title: str, checkpoint: Checkpoint
) -> None:
    instance = change_list.schedule.instance
    has_dates = instance.start is not None
    headings = {"Processor": False, "Change": False}
    product_heading = change_list.product_heading
    if product_heading:
        headings[product_heading] = False
    for heading in ("Starts", "Ends"):
        headings[heading if has_dates else title_with_unit(heading, instance)] = not has_dates
    headings[TICK_HEADING] = False

    sheet = book.add_sheet(_TITLE)
    sheet.write_line(_TITLE, "title")
    sheet.write_line(f"{title}: {change_list.summary}. The other jobs keep their order.")
    sheet.write_headings(list(headings), list(headings.values()))
    sheet.freeze_headings()
    for change in change_list.changes:
        checkpoint()
        row: list[Value] = [change.processor, change.instruction]
        if product_heading:
            row.append(change_list.product_of(change))
        if step := change.step:
            row += [moment_value(step.start, instance), moment_value(step.end, instance)]
        else:
            row += [None, None]
        sheet.write_row([*row, None])
    sheet.finish()
