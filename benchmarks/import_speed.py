"""Measures importing a workbook, against the time that python-calamine takes to read it."""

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
from ils_tui.cli.main import main as run_command

START = date(2027, 1, 11)
FAMILIES = [f"SKU-{number}" for number in range(12)]


def time_rows(rng, count):
    yield ["Order", "Customer", "Line", "Family", "Time (min)"]
    for row in range(count):
        line = f"L{rng.randrange(8)}"
        time = rng.randint(50, 5000) / 10
        yield [f"SO{row}", f"C{rng.randrange(500)}", line, rng.choice(FAMILIES), time]


def order_rows(rng, count):
    yield ["order_id", "customer", "sku", "qty_cases", "order_date", "due_date", "priority_class"]
    for row in range(count):
        ordered = START + timedelta(rng.randrange(300))
        due = ordered + timedelta(rng.randint(1, 20))
        customer = f"C{rng.randrange(500)}"
        family = rng.choice(FAMILIES)
        yield [f"SO{row}", customer, family, rng.randint(20, 2000), ordered, due, "LOW"]


def line_rows(rng):
    yield ["line_id", "rate_cph", "eligible_skus"]
    for number in range(8):
        yield [f"L{number}", rng.randint(400, 900), "|".join(rng.sample(FAMILIES, 9))]


def changeover_rows(rng):
    yield ["from_sku", "to_sku", "changeover_min"]
    for before in FAMILIES:
        for after in FAMILIES:
            minutes = rng.randint(20, 90)
            yield [before, after, 0 if before == after else minutes]


def write_workbook(path, *tables):
    """Writes each table, given as its rows, to a sheet of its own."""
    with Workbook(path, {"default_date_format": "yyyy-mm-dd"}) as book:
        for table in tables:
            sheet = book.add_worksheet()
            for row, cells in enumerate(table):
                sheet.write_row(row, 0, cells)


def cpu_seconds_used():
    """Returns the CPU time of this process, and of the workers that have ended."""
    workers = resource.getrusage(resource.RUSAGE_CHILDREN)
    return process_time() + workers.ru_utime + workers.ru_stime


def least_cpu_seconds(work):
    """Returns the least CPU time of three tries."""
    tries = []
    for _ in range(3):
        began = cpu_seconds_used()
        work()
        tries.append(cpu_seconds_used() - began)
    return min(tries)


def measure(label, path, *flags):
    def read_with_library():
        book = CalamineWorkbook.from_path(path)
        return [book.get_sheet_by_name(name).to_python() for name in book.sheet_names]

    def import_workbook():
        with redirect_stderr(StringIO()) as errors:
            status = run_command(
                ["import", str(path), *flags, "-o", str(path.with_suffix(".yaml"))]
            )
        assert status == 0, errors.getvalue()

    ours = least_cpu_seconds(import_workbook)
    baseline = least_cpu_seconds(read_with_library)
    report_ratio(f"{label}: import / library", ours, baseline, most=5)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--rows", type=int, default=100_000)
    count = parser.parse_args().rows
    rng = Random(1)
    describe_machine()
    with TemporaryDirectory() as folder:
        path = Path(folder, "orders.xlsx")
        write_workbook(path, time_rows(rng, count))
        measure("times in groups", path)
        write_workbook(path, order_rows(rng, count), line_rows(rng), changeover_rows(rng))
        measure("quantities, dates, three sheets", path, "--start", str(START))


if __name__ == "__main__":
    main()
