"""The clock of the wider model written out literally. It walks half an hour at a time."""

import json
import warnings
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cache
from itertools import permutations, product

import ils_tui
from tests.support.plant import Plant, random_plant

CLOCK_KEYS = ("release", "due", "calendar", "down", "free", "first")
DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
SLOT = Fraction(1, 2)
"""In hours. Shifts, downtime and `free` begin and end on such a boundary."""


def random_timed_plant(random, clock_keys=None, **shape):
    """A file's keys, for `Timed` and `loaded`. Moments are dates and numbers alike."""
    keys = (
        [key for key in CLOCK_KEYS if random.random() < 0.6] if clock_keys is None else clock_keys
    )
    spec = random_plant(random, **shape)
    plant, start = Plant(spec), datetime(2027, 1, 4) + timedelta(hours=random.randrange(336) / 2)
    spec.update(unit="h", start=f"{start:%Y-%m-%d %H:%M}")

    def moment(hours):
        later = start + timedelta(hours=hours)
        return random.choice([str(hours), f"{later:%Y-%m-%d %H:%M}"])

    def spans():
        begins = [random.randint(-10, 80) / 2 for _ in range(random.randint(1, 3))]
        listed = [[moment(at), moment(at + random.randint(0, 14) / 2)] for at in begins]
        return listed + [f"{start + timedelta(random.randint(0, 3)):%Y-%m-%d}"] * random.randint(
            0, 1
        )

    def shift():
        first, last = random.choice([("Mon", "Sun"), ("Mon", "Fri"), random.choices(DAYS, k=2)])
        begins, ends = (f"{random.randrange(24)}:{random.choice(['00', '30'])}" for _ in "ab")
        return f"{first}-{last} {begins}-{ends}"

    if "calendar" in keys:
        spec["calendars"] = {name: [shift() for _ in range(random.randint(2, 3))] for name in "ab"}
    if "down" in keys and random.random() < 0.5:
        spec["down"] = spans()
    unfixed = list(plant.jobs)
    for k, processor in enumerate(plant.listed):
        if "calendar" in keys and random.random() < 0.7:
            processor["calendar"] = random.choice("ab")
        if "down" in keys and random.random() < 0.5:
            processor["down"] = spans()
        if "free" in keys and random.random() < 0.5:
            processor["free"] = moment(random.randint(-4, 20) / 2)
        if "first" in keys and (able := [j for j in unfixed if plant.may_run(j, k)]):
            fixed = random.sample(able, min(len(able), random.choice([0, 0, 1, 2])))
            processor["first"] = [plant.names[j] for j in fixed]
            unfixed = [j for j in unfixed if j not in fixed]
    for entry in plant.entry:
        if "release" in keys and random.random() < 0.6:
            entry["release"] = random.choice([moment(random.randint(-2, 20)), "10/3", "5"])
        if "due" in keys and random.random() < 0.8:
            day = f"{start + timedelta(random.randint(-1, 2)):%Y-%m-%d}"
            entry["due"] = random.choice([*[moment(random.randint(0, 25))] * 3, day, "22/7"])
            if random.random() < 0.5:
                entry["weight"] = random.choice(["0", "2", "5", "0.5"])
    return spec


def random_plan(random, spec):
    """A whole one, by names."""
    plant = Timed(spec)
    queues = [list(first) for first in plant.first]
    for j in random.sample(plant.jobs, len(plant.jobs)):
        if not any(j in first for first in plant.first):
            queues[random.choice(plant.allowed(j))].append(j)
    return {f"M{k + 1}": [plant.names[j] for j in queue] for k, queue in enumerate(queues)}


def loaded(spec):
    with warnings.catch_warnings():
        warnings.filterwarnings(
            "ignore", ".* (before its release|no changeover|the plan|past midnight)"
        )
        return ils_tui.loads(json.dumps(spec))


class Timed(Plant):
    def __init__(self, spec):
        super().__init__(spec)
        self.zero = datetime.fromisoformat(spec["start"])
        self.is_open, self.step = cache(self._is_open), cache(self._step)
        self.on_one = cache(self._on_one)
        self.first = [[*map(self.names.index, p.get("first", []))] for p in self.listed]
        self.release = [self.moment(entry.get("release", "0")) for entry in self.entry]
        self.due = [self.moment(e["due"], True) if "due" in e else None for e in self.entry]
        has_due = any(due is not None for due in self.due)
        self.objective = spec.get("objective", "tardiness" if has_due else "makespan")

    def moment(self, text, day_end=False):
        if text.count("-") < 2:
            return Fraction(text)
        seconds = (datetime.fromisoformat(text) - self.zero).total_seconds()
        return Fraction(int(seconds), 3600) + 24 * (day_end and " " not in text)

    def _is_open(self, k, slot):
        processor, now = self.listed[k], slot * SLOT
        for entry in (*self.spec.get("down", []), *processor.get("down", [])):
            begins, ends = (entry, entry) if isinstance(entry, str) else entry
            if self.moment(begins) <= now < self.moment(ends, True):
                return False
        if now < self.moment(processor.get("free", "0")):
            return False
        shifts = self.spec["calendars"][processor["calendar"]] if "calendar" in processor else None
        when = self.zero + timedelta(hours=float(now))
        return shifts is None or any(on_shift(shift, when) for shift in shifts)

    def first_open(self, k, now):
        while not self.is_open(k, now // SLOT):
            now = (now // SLOT + 1) * SLOT
        return now

    def after(self, k, now, length):
        """The earliest moment at which this much open time has passed."""
        while length:
            now = self.first_open(k, now)
            passed = min(length, SLOT - now % SLOT)
            now, length = now + passed, length - passed
        return now

    def _step(self, k, before, free, j):
        """start, setup, begin, end."""
        start, setup = self.first_open(k, free), self.w(k, before, j)
        begin = self.first_open(k, max(self.after(k, start, setup), self.release[j]))
        return start, setup, begin, self.after(k, begin, self.duration(j, k))

    def order(self, rule):
        if rule != "edd":
            return super().order(rule)
        dated = [j for j in self.jobs if self.due[j] is not None]
        return sorted(dated, key=self.due.__getitem__) + [j for j in self.jobs if j not in dated]

    def steps(self, rule):
        """(processor, job, start, setup, begin, end) for each assignment."""
        last, free = dict.fromkeys(self.processors), dict.fromkeys(self.processors, Fraction(0))
        left, result = self.order(rule), []
        fixed = [(k, j) for k in self.processors for j in self.first[k]]
        while left:
            if fixed:
                k, j = fixed.pop(0)
            elif rule in ("ect", "edd"):
                j = left[0]
                _, k = min((self.step(k, last[k], free[k], j)[3], k) for k in self.allowed(j))
            else:
                active = [k for k in self.processors if any(self.may_run(j, k) for j in left)]
                now, k = min((self.first_open(k, free[k]), k) for k in active)
                able = [j for j in left if self.may_run(j, k)]
                released = [j for j in able if self.release[j] <= now]
                j = released[0] if released else min(able, key=self.release.__getitem__)
            result.append((k, j, *self.step(k, last[k], free[k], j)))
            free[k], last[k] = result[-1][5], j
            left.remove(j)
        return result

    def follow(self, plan):
        """The queues of `--rule plan`. The plan has names, and may be stale."""
        queues = [list(first) for first in self.first]
        machines = {f"M{k + 1}": k for k in self.processors}
        for machine in filter(machines.__contains__, plan):
            for j in (self.names.index(name) for name in plan[machine] if name in self.names):
                if self.may_run(j, machines[machine]) and not any(j in queue for queue in queues):
                    queues[machines[machine]].append(j)
        for j in self.order("edd"):
            if not any(j in queue for queue in queues):
                _, k = min((self.ends(k, [*queues[k], j])[-1], k) for k in self.allowed(j))
                queues[k].append(j)
        return queues

    def ends(self, k, order):
        ends = [Fraction(0)]
        for before, j in zip((None, *order), order):
            ends.append(self.step(k, before, ends[-1], j)[3])
        return ends[1:]

    def _on_one(self, k, order):
        """The tardiness, the finish time and the setup of one queue."""
        if not order:
            return 0, Fraction(0), Fraction(0)
        *earlier, j = order
        tardiness, free, setups = self.on_one(k, tuple(earlier))
        _, setup, _, end = self.step(k, earlier[-1] if earlier else None, free, j)
        if self.due[j] is not None and end > self.due[j]:
            tardiness += Fraction(self.entry[j].get("weight", 1)) * (end - self.due[j])
        return tardiness, end, setups + setup

    def together(self, parts):
        tardiness, finish, setup = zip(*parts)
        return (sum(tardiness), max(finish), sum(setup))[self.objective == "makespan" :]

    def measures(self, queues):
        """By the objective, of a schedule that must be valid."""
        assert sorted(j for queue in queues for j in queue) == list(self.jobs)
        assert all(self.may_run(j, k) for k, queue in enumerate(queues) for j in queue)
        assert all([*queue[: len(first)]] == first for queue, first in zip(queues, self.first))
        return self.together(self.on_one(k, tuple(queue)) for k, queue in enumerate(queues))

    def best(self):
        """The least measures, over every assignment and every order on every processor."""
        unfixed = [j for j in self.jobs if not any(j in first for first in self.first)]

        @cache
        def ways(k, jobs):
            return {self.on_one(k, (*self.first[k], *order)) for order in permutations(jobs)}

        def least(choice):
            shares = [
                tuple(j for j, at in zip(unfixed, choice) if at == k) for k in self.processors
            ]
            return min(map(self.together, product(*map(ways, self.processors, shares))))

        return min(map(least, product(*map(self.allowed, unfixed))))


def on_shift(shift, when):
    """`shift` reads `Mon-Fri 6:00-22:30`."""
    days, hours = shift.split()
    first, last = map(DAYS.index, days.split("-"))
    begins, ends = (datetime.strptime(hour, "%H:%M").time() for hour in hours.split("-"))
    named = [(first + later) % 7 for later in range((last - first) % 7 + 1)]
    today, yesterday = when.weekday() in named, (when.weekday() - 1) % 7 in named
    if begins < ends:
        return today and begins <= when.time() < ends
    return (today and begins <= when.time()) or (yesterday and when.time() < ends)
