"""Measures the reader on the same numbers in different layouts, as ratios of CPU time."""

import argparse
import json
from random import Random
from textwrap import fill
from time import process_time

import ils_tui
from benchmarks.common import describe_machine, report, report_ratio
from ils_tui.io.source import Source
from ils_tui.io.vallada_ruiz import read_any_format, translate

# Ways to write the row of a matrix that holds the setups after the job `before`.
ROW_LAYOUTS = {
    "wrapped rows": lambda row, before: fill(str(row), subsequent_indent="     "),
    "no spaces": lambda row, before: str(row).replace(" ", ""),
    "'-' on the diagonal": lambda row, before: [
        "-" if job == before else setup for job, setup in enumerate(row)
    ],
    "a comment on each row": lambda row, before: f"{row}  # row {before}",
    "a line a number": lambda row, before: "- " + "\n    - ".join(map(str, row)),
}


def cpu_seconds(content, read=ils_tui.loads):
    """Returns the lesser CPU time of two tries at reading the content."""
    tries = []
    for _ in range(2):
        began = process_time()
        read(content)
        tries.append(process_time() - began)
    return min(tries)


def expect_refusal(text):
    try:
        ils_tui.loads(text)
    except ils_tui.InputError:
        return
    raise AssertionError("the file should have been refused")


def matrix_rows(jobs):
    """Returns the rows of a setup matrix. Each is the one before it, shifted by one place."""
    numbers = Random(1).choices(range(1, 50), k=2 * jobs)
    return [numbers[first : first + jobs] for first in range(jobs + 1)]


def matrix_yaml(jobs, layout=lambda row, before: str(row)):
    lines = (f"  - {layout(row, before)}\n" for before, row in enumerate(matrix_rows(jobs), -1))
    return f"groups:\n- jobs: {[5] * jobs}\nsetup:\n  matrix:\n{''.join(lines)}"


def matrix_json(jobs, **options):
    document = {"groups": [{"jobs": [5] * jobs}], "setup": {"matrix": matrix_rows(jobs)}}
    return json.dumps(document, **options)


def measure_matrices():
    baseline = cpu_seconds(matrix_yaml(2000))
    report_ratio("matrix: 2,002 / 2,000 jobs", cpu_seconds(matrix_yaml(2002)), baseline, most=1.3)
    report("refusing 3,500 jobs: s", cpu_seconds(matrix_yaml(3500), expect_refusal), most=2)
    report("  as JSON: s", cpu_seconds(matrix_json(3500), expect_refusal), most=2)

    baseline = cpu_seconds(matrix_yaml(1000))
    texts = {name: matrix_yaml(1000, layout) for name, layout in ROW_LAYOUTS.items()}
    texts["JSON"] = matrix_json(1000)
    texts["indented JSON"] = matrix_json(1000, indent=2)
    for name, text in texts.items():
        report_ratio(f"1,000 jobs: {name} / plain rows", cpu_seconds(text), baseline, most=2)


def job_list_yaml(jobs, template):
    return "groups:\n- jobs:\n" + "".join(f"  - {template % job}\n" for job in jobs)


def measure_job_lists():
    jobs = [{"name": f"A{n}", "time": n % 90 + 1, "family": f"f{n % 8}"} for n in range(200_000)]
    plain = job_list_yaml(jobs, "{name: %(name)s, time: %(time)s, family: %(family)s}")
    baseline = cpu_seconds(plain)

    quoted = job_list_yaml(jobs, "{name: '%(name)s', time: %(time)s, family: %(family)s}")
    block = job_list_yaml(jobs, "name: %(name)s\n    time: %(time)s\n    family: %(family)s")
    as_json = json.dumps({"groups": [{"jobs": jobs}]})
    for name, text in ("quoted names", quoted), ("a line a key", block), ("JSON", as_json):
        report_ratio(f"200,000 jobs: {name} / plain", cpu_seconds(text), baseline, most=2)

    # These hold more than the plain list, so they have no target.
    templates = {
        "with only": "{name: %(name)s, time: %(time)s, family: %(family)s, only: [M1]}",
        "with times by processor": "{name: %(name)s, time: {M1: %(time)s}, family: %(family)s}",
    }
    for name, template in templates.items():
        seconds = cpu_seconds(job_list_yaml(jobs, template))
        report_ratio(f"200,000 jobs: {name} / plain", seconds, baseline)


def vallada_ruiz_text(jobs, processors):
    _, *rows = matrix_rows(jobs)
    lines = [f"{jobs} {processors} 1", str(processors)]
    for row in rows:
        lines.append("".join(f"\t{k}\t{row[k]}" for k in range(processors)))

    lines.append("SSD")
    matrix = "\n".join("\t".join(map(str, row)) for row in rows)
    for k in range(processors):
        lines += [f"M{k}", matrix]
    return "\n".join(lines)


def measure_matrices_by_processor():
    source = Source(vallada_ruiz_text(250, 30))
    report("250 jobs, 30 matrices: YAML: s", cpu_seconds(translate(source)), most=3)
    report("  as a Vallada-Ruiz file: s", cpu_seconds(source, read_any_format), most=3)


def main():
    argparse.ArgumentParser(description=__doc__).parse_args()
    describe_machine()
    measure_matrices()
    measure_job_lists()
    measure_matrices_by_processor()


if __name__ == "__main__":
    main()
