"""The paint booth of the page on objectives, and the measures of each order of its jobs."""

import re
from itertools import permutations

from tests.support.reference import ROOT

PAGE = (ROOT / "docs" / "objectives.md").read_text()
BOOTH = re.search(r"```yaml\n(.*?)```", PAGE, re.S)[1]
KEYS = ["late_jobs", "tardiness", "max_tardiness", "completion", "makespan", "total_setup"]
_JOBS = re.findall(r"time: (\d+), due: (\d+), family: (\w+)", BOOTH)


def measures_of(order):
    now = 0
    setups = 0
    ends = []
    lateness = []
    for position, job in enumerate(order):
        time, due, colour = _JOBS[job]
        if position and colour != _JOBS[order[position - 1]][2]:
            now += 2
            setups += 2
        now += int(time)
        ends.append(now)
        lateness.append(max(0, now - int(due)))
    late = sum(1 for each in lateness if each)
    return dict(zip(KEYS, [late, sum(lateness), max(lateness), sum(ends), now, setups]))


def best_by(name):
    """Returns the values that the best order has in the objective's measures and its ties."""
    keys = name.split(",")
    if keys[0] in ("late_jobs", "max_tardiness"):
        keys.append("tardiness")
    keys += ["makespan", "total_setup"]
    every = map(measures_of, permutations(range(len(_JOBS))))
    best = min(every, key=lambda values: [values[key] for key in keys])
    return {key: best[key] for key in keys}
