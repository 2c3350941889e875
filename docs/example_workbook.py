"""Writes instances/paint-week.xlsx, a made-up week of a paint plant."""

from datetime import date, datetime
from pathlib import Path
from typing import NamedTuple

from xlsxwriter import Workbook

PATH = Path(__file__).resolve().parent.parent / "instances" / "paint-week.xlsx"


class Order(NamedTuple):
    """A row of the sheet of orders."""

    number: str
    customer: str
    colour: str
    litres: int
    due_day: int
    """The day of January 2027."""
    only_on: str


ORDERS = [
    Order("P-101", "Hardware chain", "white", 4800, 11, ""),
    Order("P-102", "Shipyard", "grey", 3000, 12, ""),
    Order("P-103", "Hardware chain", "yellow", 1500, 12, ""),
    Order("P-104", "Road works", "white", 6000, 13, "Filler 1"),
    Order("P-105", "Furniture maker", "black", 900, 11, ""),
    Order("P-106", "Shipyard", "red", 2400, 13, "Filler 2; Filler 3"),
    Order("P-107", "Road works", "yellow", 5400, 14, ""),
    Order("P-108", "School board", "white", 1800, 12, ""),
    Order("P-109", "Furniture maker", "grey", 1200, 14, ""),
    Order("P-110", "Farm supplier", "red", 3600, 15, ""),
    Order("P-111", "Hardware chain", "black", 2100, 14, ""),
    Order("P-112", "Builder", "white", 7200, 15, ""),
    Order("P-113", "Builder", "grey", 4200, 15, ""),
    Order("P-114", "School board", "yellow", 600, 13, ""),
]
LINES = [
    ("Filler 1", 600, "white, yellow", "Mon-Fri 06:00-14:00", "white"),
    ("Filler 2", 450, "all", "Mon-Fri 06:00-22:00", "grey"),
    ("Filler 3", 300, "grey, red, black", "Mon-Thu 06:00-14:00; Fri 06:00-12:00", "black"),
]
# From the lightest to the darkest.
COLOURS = ["white", "yellow", "grey", "red", "black"]


def cleaning_minutes(before, after):
    """Returns the changeover between two colours. Going back to a lighter one takes a full wash."""
    if before == after:
        return 0
    steps_lighter = COLOURS.index(before) - COLOURS.index(after)
    return 30 + 15 * steps_lighter if steps_lighter > 0 else 15


def write(path):
    book = Workbook(path)
    book.set_properties({"title": "Paint plant, week 2", "created": datetime(2027, 1, 8)})
    title = book.add_format({"bold": True, "font_size": 14})
    heading = book.add_format({"bold": True, "bottom": 1})
    day = book.add_format({"num_format": "ddd d mmm yyyy", "align": "center"})

    write_orders(book.add_worksheet("Orders"), title, heading, day)
    write_lines(book.add_worksheet("Lines"), heading)
    write_changeovers(book.add_worksheet("Changeovers"), heading)
    book.close()


def write_orders(sheet, title_format, heading_format, day_format):
    sheet.write("A1", "Filling orders, week 2", title_format)
    headings = ["Order no.", "Customer", "Colour", "Qty (l)", "Due", "Only on"]
    sheet.write_row("A3", headings, heading_format)
    for row, order in enumerate(ORDERS, 3):
        sheet.write_row(row, 0, [order.number, order.customer, order.colour, order.litres])
        sheet.write_datetime(row, 4, date(2027, 1, order.due_day), day_format)
        sheet.write(row, 5, order.only_on)

    # Rows count from 0 here and from 1 in a formula, so the sum ends just above the total.
    total_row = 3 + len(ORDERS)
    litres = sum(order.litres for order in ORDERS)
    sheet.write(total_row, 0, "Total", heading_format)
    sheet.write_formula(total_row, 3, f"=SUM(D4:D{total_row})", heading_format, litres)
    sheet.set_column("A:F", 17)


def write_lines(sheet, heading_format):
    headings = ["Line", "Rate (l/h)", "Colours", "Shifts", "Set up for"]
    sheet.write_row("A1", headings, heading_format)
    for row, line in enumerate(LINES, 1):
        sheet.write_row(row, 0, line)
    sheet.set_column("A:E", 16)
    sheet.set_column("D:D", 38)


def write_changeovers(sheet, heading_format):
    sheet.write_row("A1", ["From \\ to (min)", *COLOURS], heading_format)
    for row, before in enumerate(COLOURS, 1):
        minutes = [cleaning_minutes(before, after) for after in COLOURS]
        sheet.write_row(row, 0, [before, *minutes])
    sheet.set_column("A:A", 16)


if __name__ == "__main__":
    write(PATH)
