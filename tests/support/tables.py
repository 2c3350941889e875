"""Imports tables that a test writes into its own folder."""

import re
from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from xlsxwriter import Workbook

from ils_tui.io.source import Source
from ils_tui.io.yaml.reader import read_instance
from tests.support.commands import cli

TABLES = Path(__file__).resolve().parent.parent / "data" / "tables"


def run_import(jobs, *options, **others):
    """Runs `ils-tui import`, and returns its result.

    `jobs` is a path or the table itself. A keyword gives the table for the flag of that name.
    """
    if not isinstance(jobs, Path):
        Path("jobs.csv").write_bytes(jobs if isinstance(jobs, bytes) else jobs.encode())
        jobs = "jobs.csv"
    for flag, text in others.items():
        Path(f"{flag}.csv").write_text(text, encoding="utf-8")
        options += (f"--{flag}", f"{flag}.csv")
    return cli("import", jobs, *options)


def imported(*arguments, **others):
    """Runs an import that must succeed, and returns the instance and the notices."""
    result = run_import(*arguments, **others)
    assert result.status == 0, result.err
    return read_instance(Source(result.out)).instance, result.err


def has_notices(report):
    """Returns whether the report has more than its summary. A notice begins with its file."""
    return bool(re.search(r"^\S+\.(csv|xlsx):", report, re.MULTILINE))


def refusal(*arguments, **others):
    """Runs an import that must be refused, and returns the error message."""
    result = run_import(*arguments, **others)
    assert result.status == 2 and not result.out, result.out
    return result.err


def workbook(options=None, finish=None, **sheets):
    """Writes book.xlsx, with the rows of one sheet for each keyword, and returns its path.

    A cell is a value, or a value and its number format. Before the workbook is closed, `finish` is
    called with the sheets by name.
    """
    book = Workbook("book.xlsx", {"default_date_format": "yyyy-mm-dd", **(options or {})})
    for name, rows in sheets.items():
        sheet = book.add_worksheet(name)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                if isinstance(cell, tuple):
                    value, number_format = cell
                    sheet.write(row, column, value, book.add_format({"num_format": number_format}))
                else:
                    sheet.write(row, column, cell)
    if finish:
        finish(book.sheetnames)
    book.close()
    return Path("book.xlsx")


def rewritten(path, change):
    """Returns the path of a copy of a workbook, with `change` applied to each sheet's XML."""
    with ZipFile(path) as old, ZipFile("changed.xlsx", "w", ZIP_DEFLATED) as new:
        for name in old.namelist():
            data = old.read(name)
            if "worksheets/s" in name:
                data = change(data)
            new.writestr(name, data)
    return Path("changed.xlsx")


def times(instance):
    return [job.time for job in instance.jobs]


def allowed(instance):
    """Returns, for each job, the names of the processors that may run it."""
    names = list(instance.processor_numbers)
    return [[names[k] for k in instance.processors_for(job)] for job in range(instance.job_count)]
