"""The model written out literally, over plain dicts. It shares no code with the package."""

import json
from fractions import Fraction
from functools import cache
from itertools import permutations, product
from pathlib import Path

import ils_tui

ROOT = Path(__file__).resolve().parents[2]
INSTANCES = ROOT / "instances"
FORMS = ("none", "formula", "own", "families", "pairs", "layers", "matrix")


def random_spec(random, jobs=(1, 7), form=None, paper_speeds=False, general=(0, 3)):
    """Small values, so that ties are common. Setups need not obey the triangle inequality."""

    def time():
        return random.choice(["1", "1", "2", "3", "4", "6", "9", "0.1", "0.2", "0.3", "7/3", "25"])

    def setup():
        return random.choice(["0", "0", "1", "2", "0.5", "5", "1/3", "30"])

    def speed():
        return random.choice(
            ["1", "1", "2", "3", "1.5", "10"] + ["0.5", "2/7"] * (not paper_speeds)
        )

    form = form or random.choice(FORMS)
    groups = [{"speed": speed(), "jobs": []} for _ in range(random.randint(1, 3))]
    for _ in range(random.randint(*jobs)):
        job = {"time": time()}
        if form in ("families", "layers") and random.random() < 0.7:
            job["family"] = random.choice(["red", "green", "blue"])
        if form in ("own", "layers") and random.random() < 0.3:
            job["setup"] = setup()
        random.choice(groups)["jobs"].append(job)
    speeds = ["1" if paper_speeds else speed() for _ in range(random.randint(*general))]
    spec = {"general": [{"speed": s} for s in speeds], "groups": groups, "setup": {}}
    names = [
        f"J{g}.{i + 1}" for g, group in enumerate(groups, 1) for i in range(len(group["jobs"]))
    ]

    def table(keys):
        density = random.choice([0.3, 0.8, 1])
        return {
            a: {b: setup() for b in keys if random.random() < density} for a in ["start", *keys]
        }

    if form in ("formula", "layers"):
        spec["setup"].update(constant=setup(), factor=random.choice(["0", "1/4", "1"]))
    if form in ("families", "layers"):
        spec["setup"]["families"] = table(["red", "green", "blue", "L1", "L2", "L3"])
    if form in ("pairs", "layers"):
        spec["setup"]["jobs"] = table(random.sample(names, min(len(names), 5)))
    if form == "matrix":
        spec["setup"]["matrix"] = [[setup() for _ in names] for _ in range(len(names) + 1)]
    return spec


def instance_of(spec):
    from ils_tui.io.source import Source
    from ils_tui.io.yaml.reader import read_instance

    return read_instance(Source(json.dumps(spec))).instance


def bundled(name):
    return ils_tui.load(INSTANCES / f"{name}.yaml")


class Model:
    """A job is (r, i), from 1, as in the paper. None is `start`."""

    def __init__(self, spec):
        self.spec = spec
        self.groups = [group["jobs"] for group in spec["groups"]]
        self.n = len(self.groups)
        self.speed = [None] + [Fraction(p["speed"]) for p in spec["groups"] + spec["general"]]
        self.N = len(self.speed) - 1
        self.jobs = [(r, i + 1) for r, jobs in enumerate(self.groups, 1) for i in range(len(jobs))]
        self.w = cache(self._w)

    def entry(self, job):
        return self.groups[job[0] - 1][job[1] - 1]

    def t(self, job):
        return Fraction(self.entry(job)["time"])

    def _w(self, a, b):
        setup = self.spec["setup"]
        if "matrix" in setup:
            row = 0 if a is None else self.jobs.index(a) + 1
            return Fraction(setup["matrix"][row][self.jobs.index(b)])
        name_a = "start" if a is None else "J{}.{}".format(*a)
        family_a = "start" if a is None else self.entry(a).get("family", f"L{a[0]}")
        for given in (
            setup.get("jobs", {}).get(name_a, {}).get("J{}.{}".format(*b)),
            self.entry(b).get("setup"),
            setup.get("families", {})
            .get(family_a, {})
            .get(self.entry(b).get("family", f"L{b[0]}")),
        ):
            if given is not None:
                return Fraction(given)
        return Fraction(setup.get("constant", 0)) + Fraction(setup.get("factor", 0)) * self.t(b)

    def least_alpha(self):
        pairs = [(a, b) for a in [None, *self.jobs] for b in self.jobs if a != b]
        return max(self.w(a, b) / self.t(b) for a, b in pairs)

    def allowed(self, job):
        return [job[0], *range(self.n + 1, self.N + 1)]

    def steps(self, rule):
        """(processor from 0, job number, start, setup, end) for each assignment."""
        ML = {k: [None] for k in range(1, self.N + 1)}
        MT = dict.fromkeys(ML, Fraction(0))
        result = []

        def end(k, job):
            return MT[k] + self.w(ML[k][-1], job) + self.t(job) / self.speed[k]

        def assign(k, job):
            result.append((k - 1, self.jobs.index(job), MT[k], self.w(ML[k][-1], job), end(k, job)))
            MT[k] = end(k, job)
            ML[k].append(job)

        if rule == "ect":
            for job in sorted(self.jobs, key=lambda job: -self.t(job)):
                assign(min(self.allowed(job), key=lambda k, job=job: (end(k, job), k)), job)
            return result

        # Step 1
        L = {r: [job for job in self.jobs if job[0] == r] for r in range(1, self.n + 1)}
        if rule == "lpt":
            L = {r: sorted(jobs, key=lambda job: -self.t(job)) for r, jobs in L.items()}
        Q1, Q2, i = set(L), set(range(self.n + 1, self.N + 1)), dict.fromkeys(L, 1)
        while True:
            # Step 2
            Q1 = {r for r in Q1 if i[r] <= len(L[r])}
            if not Q1:
                return result  # Step 5
            p = min(k for k in Q1 | Q2 if MT[k] == min(MT[other] for other in Q1 | Q2))
            # Step 3
            if p <= self.n:
                r = p
            elif rule == "ils":
                r = min(h for h in Q1 if i[h] == min(i[other] for other in Q1))
            elif rule == "ls":
                r = min(Q1)
            else:
                r = min(Q1, key=lambda h: (-self.t(L[h][i[h] - 1]), h))
            # Step 4
            assign(p, L[r][i[r] - 1])
            i[r] += 1

    def load(self, k, order):
        setups = sum(map(self.w, (None, *order), order), Fraction(0))
        return setups + sum(map(self.t, order), Fraction(0)) / self.speed[k]

    def makespan(self, queues):
        assert sorted(job for queue in queues for job in queue) == list(range(len(self.jobs)))
        orders = {k: [self.jobs[job] for job in queue] for k, queue in enumerate(queues, 1)}
        assert all(k in self.allowed(job) for k, order in orders.items() for job in order)
        return max(self.load(k, order) for k, order in orders.items())

    def optimum(self):
        """Every assignment, and every order on every processor."""

        @cache
        def best(k, jobs):
            return min(self.load(k, order) for order in permutations(jobs))

        return min(
            max(
                best(k, tuple(j for j, at in zip(self.jobs, choice) if at == k))
                for k in set(choice)
            )
            for choice in product(*map(self.allowed, self.jobs))
        )
