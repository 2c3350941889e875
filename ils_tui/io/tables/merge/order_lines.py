"""The matching of an order's several lines with the instance's jobs, by what they hold.

An import calls the lines `500`, `500 (2)` and so on. A line keeps its name when another is gone.
"""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import count, product
from typing import Any

from ils_tui.model.fields.declarations import DONE, INFO, JOB_FIELDS
from ils_tui.model.instance import Instance

_NUMBERED = re.compile(r"(?P<order>.+)(?P<number> \(\d+\))", re.DOTALL)
_COMPARED_KEYS = ("time", "quantity", "due", "release", "weight", "setup")
_MOST_PAIRS = 40_000  # an order of more than 200 lines is matched by position


def names_by_content(
    instance: Instance,
    texts: Sequence[str],
    values: Mapping[str, Sequence[Any]],
    share_left: Mapping[int, Fraction],
) -> list[str]:
    """Return each row's name: that of the job which it matches, or else one that no job has.

    `texts` has the cells that gave `values["name"]`. `share_left` is what the plan expects.
    """
    names = list(values["name"])
    rows_by_order: dict[str, list[int]] = defaultdict(list)
    for row, (name, text) in enumerate(zip(names, texts)):
        match = _NUMBERED.fullmatch(name) if name != text else None
        is_numbered = match and not text.endswith(match["number"])
        rows_by_order[match["order"] if match and is_numbered else name].append(row)

    jobs_by_order: dict[str, list[int]] = defaultdict(list)
    for job, name in enumerate(instance.job_names):
        match = None if name in rows_by_order else _NUMBERED.fullmatch(name)
        jobs_by_order[match["order"] if match else name].append(job)

    taken = {*instance.job_names, *rows_by_order}
    for order, rows in rows_by_order.items():
        jobs = jobs_by_order.get(order, [])
        if len(rows) == len(jobs) == 1:
            names[rows[0]] = instance.job_names[jobs[0]]
        elif 0 < len(rows) * len(jobs) <= _MOST_PAIRS:
            matches = _best_matches(instance, rows, jobs, values, share_left)
            numbered = (f"{order} ({number})" for number in count(2))
            unused = (name for name in numbered if name not in taken)
            for row in rows:
                names[row] = instance.job_names[matches[row]] if row in matches else next(unused)
    return names


def _best_matches(
    instance: Instance,
    rows: Sequence[int],
    jobs: Sequence[int],
    values: Mapping[str, Sequence[Any]],
    share_left: Mapping[int, Fraction],
) -> dict[int, int]:
    """Return the job of each row that has one. The most alike pair is matched first."""

    def makes_the_same(row: int, job: int) -> bool:
        if "product" in values and instance.jobs[job].product:
            return bool(values["product"][row] == instance.jobs[job].product)
        family = values["family"][row] if "family" in values else None
        return not family or instance.family_of(job) in ("", family)

    def likeness(pair: tuple[int, int]) -> tuple[int, bool, bool]:
        row, job = pair
        record = instance.jobs[job]
        keys = [key for key in _COMPARED_KEYS if key in values]
        equal = sum(values[key][row] == JOB_FIELDS[key].value_of(record) for key in keys)
        if INFO.key in values:
            equal += len((values[INFO.key][row] or {}).items() & instance.info_of(job).items())
        done = values[DONE.key][row] if DONE.key in values else None
        equal += done is not None and done == record.done
        left = share_left.get(job, record.share_left)
        return equal, (done is None) == (left == 1), left > 0

    pairs = [pair for pair in product(rows, jobs) if makes_the_same(*pair)]
    matches: dict[int, int] = {}
    matched_jobs = set()
    for row, job in sorted(pairs, key=likeness, reverse=True):  # ties stay in their order
        if row not in matches and job not in matched_jobs:
            matches[row] = job
            matched_jobs.add(job)
    return matches
