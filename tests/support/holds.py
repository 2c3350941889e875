"""Resources and crews, written out literally, as a reference.

It keeps every hold, walks the clock half an hour at a time, and shares no code with the package.
"""

from datetime import datetime
from fractions import Fraction
from functools import cache
from typing import NamedTuple

from tests.support.plant import Plant, processor_name
from tests.support.products import Shop, random_shop
from tests.support.timed import SLOT, TimedAssignment, _random_downtime, ranking

COMMON_SHIFT = "Mon-Sun 8:00-9:30"
"""Every calendar of a random spec has it, so that each crew meets each processor."""


class Hold(NamedTuple):
    """Some units of a resource or a crew, held on a processor from one moment to another."""

    name: str
    units: int
    processor: int
    start: Fraction
    end: Fraction


class Placed(NamedTuple):
    """The assignments so far, in the order of placing, and their holds."""

    steps: tuple = ()
    holds: tuple = ()

    @property
    def jobs(self):
        return [step.job for step in self.steps]

    def queue(self, k):
        return [step for step in self.steps if step.processor == k]


def _record(given):
    return given if isinstance(given, dict) else {"count": given}


class ToolShop(Shop):
    """An instance of format version 3. No crew may have the name of a resource."""

    def __init__(self, spec):
        self.resources = {name: _record(each) for name, each in spec.get("resources", {}).items()}
        self.crews = {name: _record(each) for name, each in spec.get("crews", {}).items()}
        super().__init__(spec)
        self.running = {
            k: self.names.index(processor["running"])
            for k, processor in enumerate(self.listed)
            if "running" in processor
        }
        # A crew's hours are read as a processor's are, so it is listed after the processors.
        self._crew_rows = {name: row for row, name in enumerate(self.crews, len(self.listed))}
        self.listed = [*self.listed, *self.crews.values()]
        self.needs = cache(self._needs)

    def count(self, name):
        return int((self.resources | self.crews)[name].get("count", 1))

    def _needs(self, j, k):
        entry = self.entry[j]
        product = self.spec["products"][entry["product"]] if "product" in entry else {}
        uses = entry.get("uses", product.get("uses", []))
        if isinstance(uses, list):
            uses = dict.fromkeys(uses, 1)
        needs = {}
        for name, units in uses.items():
            units = int(units.get(processor_name(k), 0) if isinstance(units, dict) else units)
            if units:
                needs[name] = units
        return needs

    def may_run(self, j, k):
        fits = all(units <= self.count(name) for name, units in self._needs(j, k).items())
        return fits and super().may_run(j, k)

    def crew(self, j, k):
        """Returns the crew that a setup of job j needs on processor k, or None."""
        if self.running.get(k) == j:
            default = "crew" if self.is_open(k, 0) else "no crew"
            if self.listed[k].get("setup_needs", default) == "no crew":
                return None
        shared = self.spec.get("setup", {})
        return shared.get("processors", {}).get(processor_name(k), shared).get("crew")

    def _first_open_with(self, k, crew, now):
        slot = now // SLOT
        has_calendar = crew is not None and "calendar" in self.crews[crew]
        while not self.is_open(k, slot) or (
            has_calendar and not self.is_open(self._crew_rows[crew], slot)
        ):
            slot += 1
        return max(now, slot * SLOT)

    def setup_end(self, k, crew, now, length):
        """Returns when a setup is done that advances only while k and the crew are open."""
        while length > 0:
            now = self._first_open_with(k, crew, now)
            worked = min(length, SLOT - now % SLOT)
            now += worked
            length -= worked
        return now

    def place(self, placed, j, k):
        """Returns what has been placed once job j stands at the end of processor k's queue."""
        queue = placed.queue(k)
        setup = self.w(k, queue[-1].job if queue else None, j)
        for name in self.needs(j, k):
            places = [self.resources[name].get("at", processor_name(k))]
            places += [processor_name(hold.processor) for hold in placed.holds if hold.name == name]
            if places[-1] != processor_name(k) and self.running.get(k) != j:
                setup = max(setup, Fraction(self.resources[name].get("move", 0)))
        crew = self.crew(j, k) if setup > 0 else None
        needs = {**self.needs(j, k), **({crew: 1} if crew else {})}

        def fits(t):
            for name, units in needs.items():
                held = sum(h.units for h in placed.holds if h.name == name and h.end > t)
                if units + held > self.count(name):
                    return False
            return True

        t = queue[-1].end if queue else Fraction(0)
        t = next(filter(fits, sorted([t, *(h.end for h in placed.holds if h.end > t)])))
        start = self._first_open_with(k, crew, t)
        setup_end = self.setup_end(k, crew, start, setup)
        begin = self.first_open(k, max(setup_end, self.release[j]))
        end = self.after(k, begin, self.duration(j, k))

        holds = [
            Hold(name, units, k, start, setup_end if name == crew else end)
            for name, units in needs.items()
        ]
        step = TimedAssignment(k, j, start, setup, begin, end)
        return Placed((*placed.steps, step), (*placed.holds, *holds))

    def with_running_jobs(self):
        placed = Placed()
        for k, j in self.running.items():
            placed = self.place(placed, j, k)
        return placed

    def placed_queues(self, queues, sequence=()):
        placed = self.with_running_jobs()
        while True:
            heads = {}
            for k, queue in enumerate(queues):
                if rest := queue[len(placed.queue(k)) :]:
                    heads[rest[0]] = k
            if not heads:
                return placed
            considered = [j for j in heads if j not in sequence]
            considered += [j for j in sequence if j in heads][:1]
            options = [self.place(placed, j, heads[j]) for j in considered]
            placed = min(options, key=lambda each: (each.steps[-1].start, each.steps[-1].processor))

    def place_queues(self, queues, sequence=()):
        """Returns the assignments of queues with a sequence, in the order of placing."""
        return list(self.placed_queues(queues, sequence).steps)

    def steps(self, rule):
        placed = self.placed_queues(self.first)
        while waiting := [j for j in self.order(rule) if j not in placed.jobs]:
            if rule in ("ect", "edd"):
                options = [self.place(placed, waiting[0], k) for k in self.allowed(waiting[0])]
                placed = min(options, key=lambda each: each.steps[-1].end)
            else:
                placed = self._list_step(placed, waiting)
        return list(placed.steps)

    def _list_step(self, placed, waiting):
        def can_start(k):
            queue = placed.queue(k)
            return self.first_open(k, queue[-1].end if queue else Fraction(0)), k

        def later_of_start_and_release(option):
            return max(option.steps[-1].start, self.release[option.steps[-1].job])

        k = min(self.active_processors(waiting), key=can_start)
        options = [self.place(placed, j, k) for j in waiting if self.may_run(j, k)]
        return min(options, key=later_of_start_and_release)

    def values(self, steps, objective=None):
        """Returns the measures of some assignments, in the objective's order."""
        weight = [Fraction(entry.get("weight", 1)) for entry in self.entry]
        late = {
            step.job: step.end - self.due[step.job]
            for step in steps
            if self.due[step.job] is not None and step.end > self.due[step.job]
        }
        totals = {
            "late_jobs": len(late),
            "tardiness": sum(weight[j] * overdue for j, overdue in late.items()),
            "max_tardiness": max(late.values(), default=0),
            "completion": sum(weight[step.job] * step.end for step in steps),
            "makespan": max((step.end for step in steps), default=0),
            "total_setup": sum(step.setup for step in steps),
        }
        return tuple(totals[name] for name in ranking(objective or self.objective))

    def best(self, objective=None):
        """Returns the least measures, over every order of placing and every processor."""
        unfixed = self.unfixed_jobs()
        seen = set()
        least = None
        stack = [self.with_running_jobs()]
        while stack:
            placed = stack.pop()
            values = self.values(placed.steps, objective)
            # No measure falls as jobs are added, and the same assignments have the same future.
            if (least is not None and values >= least) or frozenset(placed.steps) in seen:
                continue
            seen.add(frozenset(placed.steps))
            if len(placed.steps) == len(self.jobs):
                least = values
            for k in self.processors:
                fixed = self.first[k][len(placed.queue(k)) :]
                free = [j for j in unfixed if j not in placed.jobs and self.may_run(j, k)]
                stack += [self.place(placed, j, k) for j in fixed[:1] or free]
        return least

    def check(self, schedule):
        """Asserts that no resource or crew is over its count at any moment of the schedule."""
        holds = []
        for step in schedule.steps:
            k = step.processor
            assert self.may_run(step.job, k)
            for name, units in self.needs(step.job, k).items():
                holds.append(Hold(name, units, k, step.start, step.end))
            crew = self.crew(step.job, k) if step.setup else None
            if crew:
                setup_end = self.setup_end(k, crew, step.start, step.setup)
                assert setup_end <= step.begin
                holds.append(Hold(crew, 1, k, step.start, setup_end))
        for hold in holds:
            at_once = [h for h in holds if h.name == hold.name and h.start <= hold.start < h.end]
            assert sum(h.units for h in at_once) <= self.count(hold.name), at_once


def random_tool_shop(random, jobs=5, processors=3, clock_keys=None):
    """Returns a random spec of products.py's, with resources and crews, of at most this size."""
    while True:
        spec = random_shop(random, clock_keys)
        plant = Plant(spec)
        if min(jobs, 3) <= len(plant.jobs) <= jobs and len(plant.processors) <= processors:
            _add_resources(random, spec, plant)
            _add_crews(random, spec)
            shop = ToolShop(spec)
            fixed_jobs_fit = all(shop.may_run(j, k) for k in shop.processors for j in shop.first[k])
            if fixed_jobs_fit and all(shop.allowed(j) for j in shop.jobs):
                if random.random() < 0.5:
                    spec["resources"]["mould"]["at"] = processor_name(
                        random.choice(plant.processors)
                    )
                return spec


def _add_resources(random, spec, plant):
    spec["resources"] = {
        "mould": {"count": 1, "move": random.choice(["0", "1.5", "7/3", "6"])},
        "die": random.choice([1, {"move": "2"}]),
        "hands": random.choice([2, 3]),
    }
    for owner in [*plant.entry, *spec.get("products", {}).values()]:
        by_processor = {processor_name(k): random.randint(0, 3) for k in plant.processors}
        choices = [
            ["mould"],
            ["die", "mould"],
            [],
            {"hands": random.randint(1, 2)},
            {"die": 1, "hands": dict(random.sample(list(by_processor.items()), 1))},
            {"hands": by_processor},
        ]
        if random.random() < 0.7:
            owner["uses"] = random.choice(choices)


def _add_crews(random, spec):
    spec["crews"] = {"setters": {"count": random.choice([1, 1, 2])}, "fitter": 1}
    for shifts in spec.get("calendars", {}).values():
        shifts.append(COMMON_SHIFT)
    if "calendars" in spec and random.random() < 0.8:
        spec["crews"]["setters"]["calendar"] = random.choice(list(spec["calendars"]))
        if random.random() < 0.5:
            start = datetime.fromisoformat(spec["start"])
            spec["crews"]["setters"]["overtime"] = _random_downtime(random, start)
    for section in spec["setup"], *spec["setup"].get("processors", {}).values():
        if random.random() < 0.75:
            section["crew"] = random.choice(["setters", "setters", "fitter"])
