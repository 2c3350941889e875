"""The quick way to write a long imported table gives the same text as the writer."""

from datetime import date
from random import Random

import pytest

from ils_tui.io.source import Source
from ils_tui.io.tables.assembly import yaml_text
from ils_tui.io.tables.importer import import_tables
from ils_tui.io.tables.options import ImportOptions
from ils_tui.io.yaml.writer.render import instance_text

NAMES = ["A{}", "{}", "0{}", "no {}", "é{}", "{}: x", "a #{}", "x{} ", "1e{}", "it's {}", "n-{}."]
COLUMNS = {
    "Line": ["a", "b", "no"],
    "Family": ["", "red", "1", "~"],
    "Machine": ["", "", "saw;mill", "y"],
    "Due": ["", "", "", "7.5", "2027-01-12", "12.01.2027 14:30"],
    "Saw (h),Mill (h)": ["1,", "2,1/3"],
    "Time": ["1", "2.5", "1/3"],
}


@pytest.mark.parametrize(
    "headings", [["Line", "Time"], ["Family", "Machine", "Time", "Due"], ["Saw (h),Mill (h)"]]
)
def test_a_long_list_is_written_just_as_the_writer_would(headings, monkeypatch):
    random = Random(1)
    lines = [",".join(["Job", *headings])]
    for row in range(450):
        cells = (random.choice(COLUMNS[heading]) for heading in headings)
        lines.append(",".join([random.choice(NAMES).format(row), *cells]))
    options = ImportOptions(start=date(2027, 1, 11), unit="h")
    instance = import_tables(Source("\n".join(lines)), options).result().instance
    written = []

    def counting(sample, **options):
        written.append(sample.job_count)
        return instance_text(sample, **options)

    monkeypatch.setattr(yaml_text, "instance_text", counting)
    assert yaml_text.imported_text(instance) == instance_text(instance)
    assert max(written) < 200
