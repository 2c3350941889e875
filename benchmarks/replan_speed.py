"""Measures a promise against `run`, as commands, and the whole trade against one time limit."""

import argparse
import json
import subprocess
import sys
import tempfile
from pathlib import Path
from time import perf_counter

import ils_tui
from benchmarks.common import describe_machine, report_ratio, wait_for_compiler
from benchmarks.shops import SIZES, moulding_shop
from ils_tui.solver.trade import solve_trade

BREAKDOWN = ["2027-05-03 12:00", "2027-05-05 12:00"]


def planned_shop(time_limit):
    """Returns the largest made-up shop as a dict, with a plan that a search has made."""
    shop = moulding_shop(1, *SIZES[-1])
    instance = ils_tui.from_dict(shop)
    schedule = ils_tui.solve(instance, time_limit).schedule
    names = instance.job_names
    shop["plan"] = {
        processor.name: [names[job] for job in queue]
        for processor, queue in zip(instance.processors, schedule.queues)
    }
    shop["sequence"] = [names[job] for job in schedule.sequence]
    return shop


def seconds_for(*arguments):
    began = perf_counter()
    command = [sys.executable, "-m", "ils_tui", *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True)
    return perf_counter() - began


def measure_promises(shop, repeats):
    """Reports the slowest of three products. Each order is a rush, so its cost is shown too."""
    with tempfile.TemporaryDirectory() as folder:
        file = Path(folder) / "shop.json"
        file.write_text(json.dumps(shop))
        run = min(seconds_for("run", file, "--rule", "plan") for _ in range(repeats))
        promises = []
        for product in list(shop["products"])[::20]:
            order = f"{{name: R, product: {product}, quantity: 2400, due: Tue}}"
            command = ["whatif", file, "--add", order, "--time-limit", 0]
            promises.append(min(seconds_for(*command) for _ in range(repeats)))
    report_ratio(f"promise / run, {len(shop['jobs'])} orders", max(promises), run, most=3)


def measure_trade(shop, time_limit):
    first, *others = shop["general"]
    instance = ils_tui.from_dict({**shop, "general": [{**first, "down": [BREAKDOWN]}, *others]})
    began = perf_counter()
    rows = solve_trade(instance, time_limit)
    label = f"trade of {len(rows)} rows / time limit, {instance.job_count} orders"
    report_ratio(label, perf_counter() - began, time_limit, most=1.1)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    describe_machine()
    wait_for_compiler()

    shop = planned_shop(arguments.time_limit)
    measure_promises(shop, arguments.repeats)
    measure_trade(shop, arguments.time_limit)


if __name__ == "__main__":
    main()
