"""Imports tables that a test writes into its own folder."""

from pathlib import Path
from zipfile import ZIP_DEFLATED, ZipFile

from xlsxwriter import Workbook

from ils_tui.io.source import Source
from ils_tui.io.yaml.reader import read_instance
from tests.support.commands import cli

TABLES = Path(__file__).resolve().parent.parent / "data" / "tables"


def run_import(jobs, *options, **others):
    """`jobs` is a path or the table itself. A keyword gives the table for the flag of that name."""
    if not isinstance(jobs, Path):
        Path("jobs.csv").write_bytes(jobs if isinstance(jobs, bytes) else jobs.encode())
        jobs = "jobs.csv"
    for flag, text in others.items():
        Path(f"{flag}.csv").write_text(text, encoding="utf-8")
        options += (f"--{flag}", f"{flag}.csv")
    return cli("import", jobs, *options)


def imported(*arguments, **others):
    """The instance, and the notices."""
    result = run_import(*arguments, **others)
    assert result.status == 0, result.err
    return read_instance(Source(result.out)).instance, result.err


def refusal(*arguments, **others):
    result = run_import(*arguments, **others)
    assert result.status == 2 and not result.out, result.out
    return result.err


def workbook(options=None, finish=None, **sheets):
    """A cell is a value, or a value and its number format. `finish` gets the sheets by name."""
    book = Workbook("book.xlsx", {"default_date_format": "yyyy-mm-dd", **(options or {})})
    for name, rows in sheets.items():
        sheet = book.add_worksheet(name)
        for row, cells in enumerate(rows):
            for column, cell in enumerate(cells):
                value, *code = cell if isinstance(cell, tuple) else (cell,)
                sheet.write(row, column, value, *(book.add_format({"num_format": c}) for c in code))
    if finish:
        finish(book.sheetnames)
    book.close()
    return Path("book.xlsx")


def rewritten(path, change):
    with ZipFile(path) as old, ZipFile("changed.xlsx", "w", ZIP_DEFLATED) as new:
        for name in old.namelist():
            new.writestr(name, change(old.read(name)) if "worksheets/s" in name else old.read(name))
    return Path("changed.xlsx")


def times(instance):
    return [job.time for job in instance.jobs]


def allowed(instance):
    names = list(instance.processor_numbers)
    return [[names[k] for k in instance.processors_for(job)] for job in range(instance.job_count)]
