"""Writes a made-up moulding shop's workbook for Monday, and its order list for Tuesday."""

from datetime import date, datetime
from pathlib import Path

from xlsxwriter import Workbook

FOLDER = Path(__file__).resolve().parent.parent / "instances"
SHIFTS = "Mon-Fri 06:00-22:00"
ORDER_HEADINGS = ("Order", "Customer", "Product", "Quantity", "Qty done", "Due", "Status")

PRODUCTS = [
    ("Product", "Mould", "Colour", "Pcs/h", "Presses"),
    ("Cap red", "T1", "red", 600, "P1"),
    ("Cap white", "T1", "white", 600, "P1"),
    ("Lid white", "T2", "white", 400, "P2"),
    ("Lid black", "T2", "black", 400, "P2"),
    ("Tub white", "T3", "white", 200, "P1, P2"),
]
PRESSES = [
    ("Press", "Shifts", "Set up for"),
    ("P1", SHIFTS, "Cap white"),
    ("P2", SHIFTS, "Lid white"),
]
CHANGEOVERS = [
    ("Change", "From", "To", "Minutes"),
    ("Mould", "any", "any", 90),
    ("Colour", "any", "any", 30),
]
HOLIDAYS = [("Date", "Name"), (date(2027, 5, 6), "Ascension")]

MONDAY = [
    ORDER_HEADINGS,
    ("W1", "Dairy", "Cap white", 6000, 0, date(2027, 5, 3), "Released"),
    ("W2", "Brewery", "Cap red", 9000, 0, date(2027, 5, 4), "Released"),
    ("W3", "Dairy", "Lid white", 4800, 0, date(2027, 5, 3), "Released"),
    ("W4", "Paint works", "Lid black", 7200, 0, date(2027, 5, 4), "Released"),
    ("W5", "Dairy", "Tub white", 2400, 0, date(2027, 5, 5), "Released"),
    ("W6", "Brewery", "Cap red", 4800, 0, date(2027, 5, 7), "Released"),
]
TUESDAY = [
    ORDER_HEADINGS,
    ("W1", "Dairy", "Cap white", 6000, 6000, date(2027, 5, 3), "Closed"),
    ("W2", "Brewery", "Cap red", 9000, 5700, date(2027, 5, 4), "Running"),
    ("W3", "Dairy", "Lid white", 4800, 4800, date(2027, 5, 3), "Closed"),
    ("W4", "Paint works", "Lid black", 7200, 1800, date(2027, 5, 4), "Running"),
    ("W5", "Dairy", "Tub white", 2400, 0, date(2027, 5, 5), "Released"),
    ("W6", "Brewery", "Cap red", 6000, 0, date(2027, 5, 7), "Released"),
    ("W7", "Paint works", "Lid black", 2000, 0, date(2027, 5, 7), "Released"),
]


def write(path, sheets):
    book = Workbook(path, {"default_date_format": "ddd d mmm yyyy"})
    book.set_properties({"created": datetime(2027, 5, 3)})
    bold = book.add_format({"bold": True, "bottom": 1})
    for name, (headings, *rows) in sheets.items():
        sheet = book.add_worksheet(name)
        sheet.write_row(0, 0, headings, bold)
        for number, row in enumerate(rows, 1):
            sheet.write_row(number, 0, row)
        sheet.set_column(0, len(headings) - 1, 20)
    book.close()


if __name__ == "__main__":
    plant = {
        "Products": PRODUCTS,
        "Presses": PRESSES,
        "Changeovers": CHANGEOVERS,
        "Holidays": HOLIDAYS,
    }
    write(FOLDER / "shop-monday.xlsx", {"Orders": MONDAY, **plant})
    write(FOLDER / "shop-tuesday.xlsx", {"Orders": TUESDAY})
