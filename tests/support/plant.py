"""The wider model written out literally, over plain dicts. It shares no code with the package."""

from fractions import Fraction
from functools import cache
from itertools import permutations, product
from math import dist

from ils_tui.model.instance import Instance
from ils_tui.model.parts import GeneralProcessor, Group, Job, Setups
from ils_tui.util.frozen import FrozenDict, freeze

KEYS = ("jobs", "only", "time", "processors", "last")
FAMILIES = ("red", "green", "blue")
TIMES = ("1", "1", "2", "3", "4", "6", "9", "0.1", "0.2", "0.3", "7/3", "25")
SETUPS = ("0", "0", "1", "2", "0.5", "5", "1/3", "30")


def random_plant(random, jobs=(1, 6), processors=(1, 4), keys=None, times=TIMES, speeds=None):
    """Mixes the keys. Ties are common, and setups need not obey the triangle inequality."""
    keys = [key for key in KEYS if random.random() < 0.7] if keys is None else keys
    count = random.randint(*processors)
    groups = random.randint(0, count - 1) if "jobs" in keys else random.randint(1, count)
    listed = [
        {"speed": random.choice(speeds or ["1", "1", "2", "3", "1.5", "0.5", "2/7"])}
        for _ in range(count)
    ]
    for processor in listed:
        if "last" in keys and random.random() < 0.5:
            processor["last"] = random.choice([*FAMILIES, "grey"])
    spec = {"groups": [{**p, "jobs": []} for p in listed[:groups]], "general": listed[groups:]}
    spec["jobs"] = []
    has_matrix = random.random() < 0.3  # which excludes own setups
    for _ in range(random.randint(*jobs)):
        home = random.randrange(groups + ("jobs" in keys))
        allowed = [f"M{k + 1}" for k in range(count) if k >= groups or k == home]
        some = random.sample(allowed, random.randint(1, len(allowed)))
        job = {"time": random.choice(times)}
        if "time" in keys and random.random() < 0.5:
            job["time"] = {name: random.choice(times) for name in some}
        elif "only" in keys and random.random() < 0.5:
            job["only"] = some
        if random.random() < 0.7:
            job["family"] = random.choice(FAMILIES)
        if not has_matrix and random.random() < 0.15:
            job["setup"] = random.choice(SETUPS)
        [*spec["groups"], spec][home]["jobs"].append(job)
    names = Plant(spec).names
    spec["setup"] = _random_section(random, names, has_matrix)
    if "processors" in keys:
        own = [f"M{k + 1}" for k in range(count) if random.random() < 0.6]
        spec["setup"]["processors"] = {n: _random_section(random, names, has_matrix) for n in own}
    return spec


def _random_section(random, names, may_be_matrix):
    def table(keys):
        density = random.choice([0.3, 0.8, 1])
        rows = ["start", *keys]
        return {
            a: {b: random.choice(SETUPS) for b in keys if random.random() < density} for a in rows
        }

    if may_be_matrix and random.random() < 0.7:
        return {"matrix": [[random.choice(SETUPS) for _ in names] for _ in range(len(names) + 1)]}
    section = {}
    if random.random() < 0.4:
        section.update(constant=random.choice(SETUPS), factor=random.choice(["0", "1/4", "1"]))
    if random.random() < 0.6:
        section["families"] = table([*FAMILIES, "grey", "L1", "L2"])
    if random.random() < 0.25:
        section["jobs"] = table(random.sample(names, min(len(names), 4)))
    return section


def routing_spec(random, jobs, processors):
    """Distances in the plane, with the way home folded into the setups."""
    home, *places = [(random.random() * 99, random.random() * 99) for _ in range(jobs + 1)]
    back = {place: round(dist(place, home)) for place in [home, *places]}
    matrix = [[max(0, round(dist(a, b)) + back[b] - back[a]) for b in places] for a in back]
    jobs = [{"time": 1} for _ in places]
    return {"general": [{}] * processors, "jobs": jobs, "setup": {"matrix": matrix}}


class Plant:
    """Jobs and processors are numbered from 0, and processors have their default names."""

    def __init__(self, spec):
        self.spec = spec
        groups = spec.get("groups", [])
        self.listed = [*groups, *spec["general"]]
        self.processors = range(len(self.listed))
        self.general = self.processors[len(groups) :]
        places = [
            (g, i, job) for g, group in enumerate(groups) for i, job in enumerate(group["jobs"])
        ]
        places += [(None, i, job) for i, job in enumerate(spec.get("jobs", []))]
        self.group, self.index, self.entry = (list(c) for c in zip(*places)) if places else [[]] * 3
        self.names = [f"J{i + 1}" if g is None else f"J{g + 1}.{i + 1}" for g, i, _ in places]
        self.jobs = range(len(places))
        self.w = cache(self._w)

    def speed(self, k):
        return Fraction(self.listed[k].get("speed", 1))

    def may_run(self, j, k):
        entry = self.entry[j]
        named = entry["time"] if isinstance(entry["time"], dict) else entry.get("only")
        return (k in self.general or k == self.group[j]) and (not named or f"M{k + 1}" in named)

    def allowed(self, j):
        return [k for k in self.processors if self.may_run(j, k)]

    def t(self, j):
        time = self.entry[j]["time"]
        return min(map(Fraction, time.values())) if isinstance(time, dict) else Fraction(time)

    def duration(self, j, k):
        time = self.entry[j]["time"]
        return Fraction(time[f"M{k + 1}"]) if isinstance(time, dict) else self.t(j) / self.speed(k)

    def family(self, j):
        return self.entry[j].get(
            "family", None if self.group[j] is None else f"L{self.group[j] + 1}"
        )

    def _w(self, k, a, b):
        """`a` is None for the processor's first job."""
        shared = self.spec.get("setup", {})
        setup = shared.get("processors", {}).get(f"M{k + 1}", shared)
        if "matrix" in setup:
            return Fraction(setup["matrix"][0 if a is None else a + 1][b])
        row = self.listed[k].get("last", "start") if a is None else self.family(a)
        for given in (
            setup.get("jobs", {})
            .get("start" if a is None else self.names[a], {})
            .get(self.names[b]),
            self.entry[b].get("setup"),
            setup.get("families", {}).get(row, {}).get(self.family(b)),
        ):
            if given is not None:
                return Fraction(given)
        return Fraction(setup.get("constant", 0)) + Fraction(setup.get("factor", 0)) * self.t(b)

    def least_alpha(self):
        pairs = [(a, b) for a in [None, *self.jobs] for b in self.jobs if a != b]
        return max(self.w(k, a, b) / self.t(b) for k in self.processors for a, b in pairs)

    def order(self, rule):
        keys = {"ils": self.index.__getitem__, "ls": int}
        return sorted(self.jobs, key=keys.get(rule, lambda j: -self.t(j)))

    def steps(self, rule):
        """(processor, job, start, setup, end) for each assignment."""
        last, free = dict.fromkeys(self.processors), dict.fromkeys(self.processors, Fraction(0))
        left, result = self.order(rule), []

        def end(j, k):
            return free[k] + self.w(k, last[k], j) + self.duration(j, k)

        while left:
            if rule == "ect":
                j = left[0]
                k = min(self.allowed(j), key=lambda k, j=j: (end(j, k), k))
            else:
                active = [k for k in self.processors if any(self.may_run(j, k) for j in left)]
                k = min(active, key=lambda k: (free[k], k))
                j = next(j for j in left if self.may_run(j, k))
            result.append((k, j, free[k], self.w(k, last[k], j), end(j, k)))
            free[k], last[k] = end(j, k), j
            left.remove(j)
        return result

    def setups(self, k, order):
        return sum((self.w(k, a, b) for a, b in zip((None, *order), order)), Fraction(0))

    def load(self, k, order):
        return self.setups(k, order) + sum(self.duration(j, k) for j in order)

    def measures(self, queues):
        """The makespan and the total setup of a schedule, which must be valid."""
        assert sorted(j for queue in queues for j in queue) == list(self.jobs)
        assert all(self.may_run(j, k) for k, queue in enumerate(queues) for j in queue)
        loads = [self.load(k, queue) for k, queue in enumerate(queues)]
        return max(loads), sum(self.setups(k, queue) for k, queue in enumerate(queues))

    def best(self):
        """The least measures, over every assignment and every order on every processor."""

        @cache
        def best_on(k, jobs):
            return min((self.load(k, order), self.setups(k, order)) for order in permutations(jobs))

        def measures(choice):
            parts = [best_on(k, tuple(j for j in self.jobs if choice[j] == k)) for k in set(choice)]
            return max(load for load, _ in parts), sum(setup for _, setup in parts)

        return min(map(measures, product(*map(self.allowed, self.jobs))))


def built(spec):
    """The instance, made from its parts and not by the reader."""
    numbers = {name: number for number, name in enumerate(["start", *Plant(spec).names], -1)}

    def job(entry):
        time, only = entry["time"], entry.get("only")
        times = isinstance(time, dict) and {int(n[1:]) - 1: Fraction(t) for n, t in time.items()}
        return Job(
            min(times.values()) if times else Fraction(time),
            family=entry.get("family"),
            setup=Fraction(entry["setup"]) if "setup" in entry else None,
            only=only and tuple(sorted(int(name[1:]) - 1 for name in only)),
            durations=FrozenDict(times) if times else None,
        )

    def table(rows, key):
        return freeze(
            {key(a): {key(b): Fraction(t) for b, t in r.items()} for a, r in rows.items()}
        )

    def section(given):
        if "matrix" in given:
            return Setups(matrix=tuple(tuple(map(Fraction, row)) for row in given["matrix"]))
        formula = (Fraction(given.get(key, 0)) for key in ("constant", "factor"))
        families, pairs = given.get("families", {}), given.get("jobs", {})
        return Setups(*formula, table(families, str), table(pairs, numbers.get))

    def processor(k, entry):
        own = shared.get("processors", {}).get(f"M{k + 1}")
        setups = None if own is None else section(own)
        return {
            "speed": Fraction(entry.get("speed", 1)),
            "last": entry.get("last"),
            "setups": setups,
        }

    shared, groups = spec.get("setup", {}), spec.get("groups", [])
    return Instance(
        tuple(Group(tuple(map(job, g["jobs"])), **processor(k, g)) for k, g in enumerate(groups)),
        tuple(GeneralProcessor(**processor(*p)) for p in enumerate(spec["general"], len(groups))),
        section(shared),
        ungrouped=tuple(map(job, spec.get("jobs", []))),
    )
