"""From a workbook, through the preview, to the workbook of its plan."""

from python_calamine import CalamineWorkbook

from tests.support.pilot import using
from tests.support.tables import times, workbook


async def test_a_workbook_is_mended_in_the_preview_and_its_plan_exported():
    workbook(
        Orders=[["Order", "Time (h)", "Shade"], ["007", 90, "light"], ["B2", 30, "dark"]],
        Lines=[["Line", "Factor"], ["L1", 2]],
    )
    async with using("book.xlsx") as user:
        await user.sees("Import book.xlsx", "times in h", "info from 'Shade'")
        await user.press("right", "u", "down", "enter", "right", "r", *"fam", "enter")
        await user.sees("times in min")
        assert user.line_with(" role ").split()[2:5] == ["name", "time", "family"]
        await user.press("tab", "right", "r", *"spe", "enter", "enter")
        await user.sees("Imported 2 jobs")
        instance = user.instance
        assert times(instance) == [90, 30] and instance.processors[0].speed == 2
        await user.press("e", "e", "enter")
        await user.sees("Exported book-ils.xlsx")
    rows = CalamineWorkbook.from_path("book-ils.xlsx").get_sheet_by_name("L1").to_python()
    assert [row[1:3] for row in rows[3:]] == [["007", "light"], ["B2", "dark"]]
