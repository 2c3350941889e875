"""The reader on the same numbers in different layouts, as ratios of CPU time within one run."""

import argparse
import json
from contextlib import suppress
from random import Random
from textwrap import fill
from time import process_time

import ils_tui
from benchmarks.common import describe_machine, report, report_ratio
from ils_tui.io.source import Source
from ils_tui.io.vallada_ruiz import read_any_format, translate


def seconds(read, text):
    def once():
        began = process_time()
        read(text)
        return process_time() - began

    return min(once(), once())


def refuse(text):
    with suppress(ils_tui.InputError):
        ils_tui.loads(text)
        raise AssertionError("the file should have been refused")


def rows(jobs):
    numbers = Random(1).choices(range(1, 50), k=2 * jobs)
    return [numbers[first : first + jobs] for first in range(jobs + 1)]


def matrix_yaml(jobs, spell=lambda row, at: str(row)):
    lines = (f"  - {spell(row, at)}\n" for at, row in enumerate(rows(jobs), -1))
    return f"groups:\n- jobs: {[5] * jobs}\nsetup:\n  matrix:\n{''.join(lines)}"


def matrix_json(jobs, **options):
    spec = {"groups": [{"jobs": [5] * jobs}], "setup": {"matrix": rows(jobs)}}
    return json.dumps(spec, **options)


LAYOUTS = {
    "wrapped rows": lambda row, at: fill(str(row), subsequent_indent="     "),
    "no spaces": lambda row, at: str(row).replace(" ", ""),
    "'-' on the diagonal": lambda row, at: ["-" if j == at else n for j, n in enumerate(row)],
    "a comment on each row": lambda row, at: f"{row}  # row {at}",
    "a line a number": lambda row, at: "- " + "\n    - ".join(map(str, row)),
}


def matrices():
    base = seconds(ils_tui.loads, matrix_yaml(2000))
    report_ratio("matrix: 2,002 / 2,000 jobs", seconds(ils_tui.loads, matrix_yaml(2002)), base, 1.3)
    report("refusing 3,500 jobs: s", seconds(refuse, matrix_yaml(3500)), most=2)
    report("  as JSON: s", seconds(refuse, matrix_json(3500)), most=2)
    base = seconds(ils_tui.loads, matrix_yaml(1000))
    texts = {name: matrix_yaml(1000, spell) for name, spell in LAYOUTS.items()}
    texts |= {"JSON": matrix_json(1000), "indented JSON": matrix_json(1000, indent=2)}
    for name, text in texts.items():
        report_ratio(f"1,000 jobs: {name} / plain rows", seconds(ils_tui.loads, text), base, 2)


def job_lists():
    jobs = [{"name": f"A{n}", "time": n % 90 + 1, "family": f"f{n % 8}"} for n in range(200_000)]

    def listed(form):
        return "groups:\n- jobs:\n" + "".join(f"  - {form % job}\n" for job in jobs)

    plain = listed("{name: %(name)s, time: %(time)s, family: %(family)s}")
    base = seconds(ils_tui.loads, plain)
    for name, text in {
        "quoted names": listed("{name: '%(name)s', time: %(time)s, family: %(family)s}"),
        "a line a key": listed("name: %(name)s\n    time: %(time)s\n    family: %(family)s"),
        "JSON": json.dumps({"groups": [{"jobs": jobs}]}),
    }.items():
        report_ratio(f"200,000 jobs: {name} / plain", seconds(ils_tui.loads, text), base, 2)
    for name, form in {
        "with only": "{name: %(name)s, time: %(time)s, family: %(family)s, only: [M1]}",
        "with times by processor": "{name: %(name)s, time: {M1: %(time)s}, family: %(family)s}",
    }.items():
        report_ratio(f"200,000 jobs: {name} / plain", seconds(ils_tui.loads, listed(form)), base)


def vallada_ruiz_text(jobs, processors):
    times = ("".join(f"\t{k}\t{row[k]}" for k in range(processors)) for row in rows(jobs)[1:])
    matrix = "\n".join("\t".join(map(str, row)) for row in rows(jobs)[1:])
    matrices = (f"M{k}\n{matrix}" for k in range(processors))
    return "\n".join([f"{jobs} {processors} 1", str(processors), *times, "SSD", *matrices])


def matrices_by_processor():
    source = Source(vallada_ruiz_text(250, 30))
    report("250 jobs, 30 matrices: YAML: s", seconds(ils_tui.loads, translate(source)), most=3)
    report("  as a Vallada-Ruiz file: s", seconds(read_any_format, source), most=3)


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    describe_machine()
    matrices()
    job_lists()
    matrices_by_processor()


if __name__ == "__main__":
    main()
