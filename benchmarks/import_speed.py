"""Importing a workbook, against the time that the library alone takes to read it."""

import argparse
import resource
from contextlib import redirect_stderr
from datetime import date, timedelta
from io import StringIO
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from time import process_time

from python_calamine import CalamineWorkbook
from xlsxwriter import Workbook

from benchmarks.common import describe_machine, report_ratio
from ils_tui.cli.main import main

START = date(2027, 1, 11)
FAMILIES = [f"SKU-{number}" for number in range(12)]


def times(random, rows):
    yield ["Order", "Customer", "Line", "Family", "Time (min)"]
    for row in range(rows):
        line, time = f"L{random.randrange(8)}", random.randint(50, 5000) / 10
        yield [f"SO{row}", f"C{random.randrange(500)}", line, random.choice(FAMILIES), time]


def orders(random, rows):
    yield ["order_id", "customer", "sku", "qty_cases", "order_date", "due_date", "priority_class"]
    for row in range(rows):
        ordered = START + timedelta(random.randrange(300))
        due = ordered + timedelta(random.randint(1, 20))
        customer, family = f"C{random.randrange(500)}", random.choice(FAMILIES)
        yield [f"SO{row}", customer, family, random.randint(20, 2000), ordered, due, "LOW"]


def lines(random):
    yield ["line_id", "rate_cph", "eligible_skus"]
    for number in range(8):
        yield [f"L{number}", random.randint(400, 900), "|".join(random.sample(FAMILIES, 9))]


def changeovers(random):
    yield ["from_sku", "to_sku", "changeover_min"]
    yield from ([a, b, random.randint(20, 90) * (a != b)] for a in FAMILIES for b in FAMILIES)


def write(path, *tables):
    with Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        for table in tables:
            sheet = book.add_worksheet()
            for row, cells in enumerate(table):
                sheet.write_row(row, 0, cells)


def seconds(work):
    """The least CPU time of three tries, with that of child processes."""

    def used():
        children = resource.getrusage(resource.RUSAGE_CHILDREN)
        return process_time() + children.ru_utime + children.ru_stime

    def once():
        began = used()
        work()
        return used() - began

    return min(once() for _ in range(3))


def measure(title, path, *flags):
    def library():
        book = CalamineWorkbook.from_path(path)
        return [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]

    def command():
        with redirect_stderr(StringIO()) as said:
            status = main(["import", str(path), *flags, "-o", str(path.with_suffix(".yaml"))])
        assert status == 0, said.getvalue()

    report_ratio(f"{title}: import / library", seconds(command), seconds(library), most=5)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000)
    rows, random = parser.parse_args().rows, Random(1)
    describe_machine()
    with TemporaryDirectory() as folder:
        path = Path(folder, "orders.xlsx")
        write(path, times(random, rows))
        measure("times in groups", path)
        write(path, orders(random, rows), lines(random), changeovers(random))
        measure("quantities, dates, three sheets", path, "--start", str(START))
