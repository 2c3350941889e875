"""Solves generated moulding shops, in each of which some schedule has no late order.

A shop has presses, one mould for each pair of products, and setters who do not work at night. Each
order is due at the end of the day on which it ends in a hidden schedule with long runs of a mould.
"""

import argparse
from datetime import datetime, timedelta
from math import ceil
from random import Random

import ils_tui
from benchmarks.common import describe_machine, report, wait_for_compiler

START = datetime(2027, 5, 3, 6)
COLOURS = ["black", "blue", "red", "white"]
RATES = [120, 240, 300, 600]
HOURS = [2, 3, 4, 6, 8, 9, 12, 15, 18, 24, 36]
LONGEST_RUN = 6

SIZES = [(70, 8, 14, 1), (120, 10, 20, 1), (200, 16, 28, 2)]
"""The numbers of orders, presses, moulds and setters."""


def moulding_shop(seed, orders, presses, moulds, setters):
    """Returns a shop as a dict for `ils_tui.from_dict`. The same seed gives the same shop."""
    rng = Random(seed)
    press_names = [f"M{number + 1}" for number in range(presses)]
    products = _products(rng, press_names, moulds)
    colour_changes = {"black": {"*": 1}, "*": {"*": 0.25}}
    shop = {
        "unit": "h",
        "start": f"{START:%Y-%m-%d %H:%M}",
        "calendars": {"three": ["Mon-Fri 06:00-06:00"], "two": ["Mon-Fri 06:00-22:00"]},
        "holidays": ["2027-05-06"],
        "resources": {f"T{number + 1}": {"count": 1, "move": 1.5} for number in range(moulds)},
        "crews": {"setters": {"count": setters, "calendar": "two"}},
        "products": products,
        "general": [{"name": name, "calendar": "three"} for name in press_names],
        "jobs": [_order(rng, number, products) for number in range(orders)],
        "setup": {
            "crew": "setters",
            "constant": 1.5,
            "changes": {"mould": 1.5, "colour": colour_changes},
        },
    }
    hidden = ils_tui.evaluate(ils_tui.from_dict(shop), _hidden_queues(rng, shop, press_names))
    for step in hidden.steps:
        last_minute = START + timedelta(minutes=ceil(60 * step.end) - 1)
        shop["jobs"][step.job]["due"] = f"{last_minute:%Y-%m-%d}"
    return shop


def _products(rng, press_names, moulds):
    products = {}
    for number in range(moulds):
        mould = f"T{number + 1}"
        rate = rng.choice(RATES)
        presses = rng.sample(press_names, rng.randint(2, 4))
        for colour in rng.sample(COLOURS, 2):
            info = {"mould": mould, "colour": colour}
            product = {"rate": rate, "only": presses, "uses": [mould], "info": info}
            products[f"{mould} {colour}"] = product
    return products


def _order(rng, number, products):
    product = rng.choice(list(products))
    quantity = rng.choice(HOURS) * products[product]["rate"]
    return {"name": f"W{number + 1}", "product": product, "quantity": quantity}


def _hidden_queues(rng, shop, press_names):
    """Returns queues in which each run of a mould goes where it can begin soonest."""
    waiting = {mould: [] for mould in shop["resources"]}
    for job, order in enumerate(shop["jobs"]):
        waiting[shop["products"][order["product"]]["info"]["mould"]].append(job)

    queues = {press: [] for press in press_names}
    free = dict.fromkeys([*press_names, *waiting], 0)
    while any(waiting.values()):
        choices = [
            (max(free[mould], free[press]), rng.random(), mould, press)
            for mould, jobs in waiting.items()
            if jobs
            for press in shop["products"][shop["jobs"][jobs[0]]["product"]]["only"]
        ]
        moment, _, mould, press = min(choices)
        length = rng.randint(2, LONGEST_RUN)
        run = sorted(waiting[mould][:length], key=lambda job: shop["jobs"][job]["product"])
        del waiting[mould][:length]
        queues[press] += run
        for job in run:
            order = shop["jobs"][job]
            moment += order["quantity"] / shop["products"][order["product"]]["rate"]
        free[mould] = moment
        free[press] = moment
    return list(queues.values())


def moulding_shops(seeds=range(1, 4)):
    """Yields the name and the instance of each shop."""
    for size in SIZES:
        for seed in seeds:
            orders, *_ = size
            yield f"moulding-{orders}-{seed}", ils_tui.from_dict(moulding_shop(seed, *size))


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--time-limit", type=float, default=10)
    parser.add_argument("--seeds", type=int, default=3, help="how many shops of each size")
    arguments = parser.parse_args()
    describe_machine()
    wait_for_compiler()
    print("| shop | late by `edd` | late by `solve` | hours of tardiness |")
    print("|---|---|---|---|")
    late_orders = 0
    for name, instance in moulding_shops(range(1, arguments.seeds + 1)):
        by_rule = ils_tui.run(instance, "edd")
        solved = ils_tui.solve(instance, arguments.time_limit).schedule
        late_orders += solved.late_jobs
        cells = f"{by_rule.late_jobs} | {solved.late_jobs} | {float(solved.tardiness):.1f}"
        print(f"| {name} | {cells} |", flush=True)
    print()
    report("late orders", late_orders, most=0)


if __name__ == "__main__":
    main()
