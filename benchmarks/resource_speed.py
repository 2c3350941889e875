"""Measures the first schedule and a move in Plan, in a shop with resources and without.

A move is timed in the app, without a terminal, from the key until Plan has the new times.
"""

import argparse
import asyncio
import tempfile
from pathlib import Path
from statistics import median
from time import perf_counter

from textual import events

import ils_tui
from benchmarks.common import describe_machine, report_ratio
from benchmarks.shops import moulding_shop
from tests.support.pilot import using

MOST_RATIO = 5


def without_resources(shop):
    def without(record, *keys):
        return {key: value for key, value in record.items() if key not in keys}

    plain = without(shop, "resources", "crews")
    plain["products"] = {name: without(each, "uses") for name, each in shop["products"].items()}
    plain["setup"] = without(shop["setup"], "crew")
    return plain


def first_schedule_seconds(shop, repeats):
    times = []
    for _ in range(repeats):
        instance = ils_tui.from_dict(shop)
        began = perf_counter()
        ils_tui.run(instance, "edd")
        times.append(perf_counter() - began)
    return min(times)


async def move_seconds(shop, path, repeats):
    instance = ils_tui.from_dict(shop)
    schedule = ils_tui.run(instance, "edd")
    path.write_text(ils_tui.dumps(instance.with_plan(schedule.queues, schedule.sequence)))

    times = []
    async with using(path) as user:
        view = user.app.view
        await user.until(view.result)
        await asyncio.sleep(2)  # for the work that follows the opening of a file
        for _ in range(repeats):
            before = view.result()
            began = perf_counter()
            user.app.post_message(events.Key("L", "L"))
            while view.result() is None or view.result() is before:
                await asyncio.sleep(0.001)
            times.append(perf_counter() - began)
            await asyncio.sleep(0.2)
    return median(times)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--jobs", type=int, default=2_000)
    parser.add_argument("--repeats", type=int, default=5)
    arguments = parser.parse_args()
    describe_machine()

    shop = moulding_shop(1, arguments.jobs, presses=20, moulds=50, setters=2)
    shops = [shop, without_resources(shop)]
    firsts = [first_schedule_seconds(each, arguments.repeats) for each in shops]
    with tempfile.TemporaryDirectory() as folder:
        moves = [
            asyncio.run(move_seconds(each, Path(folder) / f"{number}.yaml", arguments.repeats))
            for number, each in enumerate(shops)
        ]
    for name, seconds in ("the first schedule", firsts), ("a move in Plan", moves):
        label = f"{name}, with resources / without, {arguments.jobs:,} jobs"
        report_ratio(label, *seconds, most=MOST_RATIO, unit="ms")


if __name__ == "__main__":
    main()
