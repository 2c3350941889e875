"""Writes instances/paint-week.xlsx, a made-up week of a paint plant."""

from datetime import date, datetime
from pathlib import Path

from xlsxwriter import Workbook

PATH = Path(__file__).resolve().parent.parent / "instances" / "paint-week.xlsx"

ORDERS = [
    ("P-101", "Hardware chain", "white", 4800, 11, ""),
    ("P-102", "Shipyard", "grey", 3000, 12, ""),
    ("P-103", "Hardware chain", "yellow", 1500, 12, ""),
    ("P-104", "Road works", "white", 6000, 13, "Filler 1"),
    ("P-105", "Furniture maker", "black", 900, 11, ""),
    ("P-106", "Shipyard", "red", 2400, 13, "Filler 2; Filler 3"),
    ("P-107", "Road works", "yellow", 5400, 14, ""),
    ("P-108", "School board", "white", 1800, 12, ""),
    ("P-109", "Furniture maker", "grey", 1200, 14, ""),
    ("P-110", "Farm supplier", "red", 3600, 15, ""),
    ("P-111", "Hardware chain", "black", 2100, 14, ""),
    ("P-112", "Builder", "white", 7200, 15, ""),
    ("P-113", "Builder", "grey", 4200, 15, ""),
    ("P-114", "School board", "yellow", 600, 13, ""),
]
LINES = [
    ("Filler 1", 600, "white, yellow", "Mon-Fri 06:00-14:00", "white"),
    ("Filler 2", 450, "all", "Mon-Fri 06:00-22:00", "grey"),
    ("Filler 3", 300, "grey, red, black", "Mon-Thu 06:00-14:00; Fri 06:00-12:00", "black"),
]
COLOURS = ["white", "yellow", "grey", "red", "black"]


def cleaning(before, after):
    """In minutes. Going back to a lighter colour takes a full wash."""
    steps = COLOURS.index(after) - COLOURS.index(before)
    return 15 * bool(steps) if steps >= 0 else 30 - 15 * steps


def write(path):
    book = Workbook(path)
    book.set_properties({"title": "Paint plant, week 2", "created": datetime(2027, 1, 8)})
    title = book.add_format({"bold": True, "font_size": 14})
    heading = book.add_format({"bold": True, "bottom": 1})
    day = book.add_format({"num_format": "ddd d mmm yyyy", "align": "center"})

    orders = book.add_worksheet("Orders")
    orders.write("A1", "Filling orders, week 2", title)
    orders.write_row(
        "A3", ["Order no.", "Customer", "Colour", "Qty (l)", "Due", "Only on"], heading
    )
    for row, (*texts, due, only) in enumerate(ORDERS, 3):
        orders.write_row(row, 0, texts)
        orders.write_datetime(row, 4, date(2027, 1, due), day)
        orders.write(row, 5, only)
    last, litres = 3 + len(ORDERS), sum(order[3] for order in ORDERS)
    orders.write(last, 0, "Total", heading)
    orders.write_formula(last, 3, f"=SUM(D4:D{last})", heading, litres)
    orders.set_column("A:F", 17)

    lines = book.add_worksheet("Lines")
    lines.write_row("A1", ["Line", "Rate (l/h)", "Colours", "Shifts", "Set up for"], heading)
    for row, line in enumerate(LINES, 1):
        lines.write_row(row, 0, line)
    lines.set_column("A:E", 16)
    lines.set_column("D:D", 38)

    changeovers = book.add_worksheet("Changeovers")
    changeovers.write_row("A1", ["From \\ to (min)", *COLOURS], heading)
    for row, before in enumerate(COLOURS, 1):
        changeovers.write_row(row, 0, [before, *(cleaning(before, after) for after in COLOURS)])
    changeovers.set_column("A:A", 16)
    book.close()


if __name__ == "__main__":
    write(PATH)
