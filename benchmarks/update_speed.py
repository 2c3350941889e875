"""Measures `update` against `run`, both as commands, on a plant with products and a plan."""

import argparse
import subprocess
import sys
import tempfile
from datetime import timedelta
from pathlib import Path
from random import Random
from time import perf_counter

from benchmarks.common import START, describe_machine, report_ratio

PRESSES = [f"P{number}" for number in range(1, 21)]
COLOURS = ["white", "red", "blue", "grey", "black"]
HEADINGS = "Order,Customer,Product,Quantity,Qty done,Due,Status"


def write_shop(folder, job_count, product_count):
    """Writes a plant with a plan, and the next day's list with a twentieth of new orders."""
    rng = Random(1)
    lines = ["unit: h", f"start: {START}", "calendars: {three: [Mon-Fri 06:00-06:00]}", "products:"]
    presses_of = {}
    for number in range(product_count):
        product = f"Item {number}"
        presses_of[product] = rng.sample(PRESSES, 3)
        only = ", ".join(presses_of[product])
        info = f"{{mould: T{number // 4}, colour: {rng.choice(COLOURS)}}}"
        lines.append(
            f"  {product}: {{rate: {50 * rng.randint(4, 40)}, only: [{only}], info: {info}}}"
        )
    lines.append("general:")
    lines += [f"  - {{name: {press}, calendar: three}}" for press in PRESSES]
    lines += ["setup:", "  changes: {mould: 1.5, colour: 0.25}", "jobs:"]

    queues = {press: [] for press in PRESSES}
    rows = [HEADINGS]
    for number in range(job_count + job_count // 20):
        name = f"W{number}"
        product = f"Item {rng.randrange(product_count)}"
        quantity = 100 * rng.randint(10, 80)
        due = (START + timedelta(days=rng.randint(1, 70))).date()
        customer = f"Customer {rng.randrange(40)}"
        progress = "0", "Released"
        if number < job_count:
            fields = f"product: {product}, quantity: {quantity}, due: {due}"
            info = f"{{Customer: {customer}, Status: Released}}"
            lines.append(f"  - {{name: {name}, {fields}, info: {info}}}")
            queue = queues[rng.choice(presses_of[product])]
            if len(queue) < 3:
                progress = quantity, "Closed"
            elif len(queue) == 3:
                progress = quantity // 2, "Running"
            queue.append(name)
        done, status = progress
        rows.append(f"{name},{customer},{product},{quantity},{done},{due},{status}")
    lines.append("plan:")
    lines += [f"  {press}: [{', '.join(queue)}]" for press, queue in queues.items()]
    (folder / "orders.csv").write_text("\n".join(rows) + "\n")
    return "\n".join(lines) + "\n"


def seconds_for(folder, plant, *arguments):
    (folder / "shop.yaml").write_text(plant)
    began = perf_counter()
    command = [sys.executable, "-m", "ils_tui", *map(str, arguments)]
    subprocess.run(command, check=True, capture_output=True)
    return perf_counter() - began


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=3_000)
    parser.add_argument("--products", type=int, default=500)
    parser.add_argument("--repeats", type=int, default=3)
    arguments = parser.parse_args()
    describe_machine()

    runs = []
    updates = []
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        plant = write_shop(folder, arguments.jobs, arguments.products)
        file = folder / "shop.yaml"
        update = ["update", file, folder / "orders.csv", "--now", "Tue 10:00", "--yes"]
        for _ in range(arguments.repeats):
            runs.append(seconds_for(folder, plant, "run", file, "--rule", "plan"))
            updates.append(seconds_for(folder, plant, *update))
    label = f"update / run, {arguments.jobs:,} jobs and {arguments.products:,} products"
    report_ratio(label, min(updates), min(runs), most=3)


if __name__ == "__main__":
    main()
