"""The paper's model written out literally, as a reference for the package's results.

It works on a spec: the keys of an instance file as plain dicts and lists, with numbers as text.
It shares no scheduling code with the package. plant.py and timed.py do the same for the wider
model.

Seeded tests depend on the order of the random draws, here and in those two files.
"""

import json
from fractions import Fraction
from functools import cache
from itertools import pairwise, permutations, product
from pathlib import Path
from typing import NamedTuple

import ils_tui
from ils_tui.io.source import Source
from ils_tui.io.yaml.reader import read_instance

ROOT = Path(__file__).resolve().parent.parent.parent
INSTANCES = ROOT / "instances"

FORMS = ("none", "formula", "own", "families", "pairs", "layers", "matrix")
"""The ways in which a spec gives its setups. "layers" mixes all of them but the matrix."""

# The values are few and small, so that ties are common.
FAMILIES = ("red", "green", "blue")
TIMES = ("1", "1", "2", "3", "4", "6", "9", "0.1", "0.2", "0.3", "7/3", "25")
SETUPS = ("0", "0", "1", "2", "0.5", "5", "1/3", "30")
FACTORS = ("0", "1/4", "1")
PAPER_SPEEDS = ("1", "1", "2", "3", "1.5", "10")
ANY_SPEEDS = (*PAPER_SPEEDS, "0.5", "2/7")


class Assignment(NamedTuple):
    """One step of a rule. Processors and jobs are numbered from 0, as in the package."""

    processor: int
    job: int
    start: Fraction
    setup: Fraction
    end: Fraction


class Model:
    """An instance of the paper's model, with its rules and its optimum, in the paper's symbols.

    Processors are numbered from 1 to N, and the first n of them each have a group. A job is the
    pair (r, i): the i-th job of group r, both from 1. None stands before a processor's first job.
    """

    def __init__(self, spec):
        self.spec = spec
        self.groups = [group["jobs"] for group in spec["groups"]]
        processors = spec["groups"] + spec["general"]
        self.n = len(self.groups)
        self.N = len(processors)

        self.speed = [None]  # there is no processor 0
        for processor in processors:
            self.speed.append(Fraction(processor["speed"]))

        self.jobs = []
        for r, group in enumerate(self.groups, 1):
            for i in range(1, len(group) + 1):
                self.jobs.append((r, i))

        self.w = cache(self._w)

    def entry(self, job):
        """Returns the job's dict in the spec."""
        r, i = job
        return self.groups[r - 1][i - 1]

    def name(self, job):
        """Returns the job's key in the table of setups by job."""
        if job is None:
            return "start"
        r, i = job
        return f"J{r}.{i}"

    def family(self, job):
        """Returns the job's key in the table of setups by family. The default is its group."""
        if job is None:
            return "start"
        r, _ = job
        return self.entry(job).get("family", f"L{r}")

    def t(self, job):
        """Returns the job's processing time at speed 1."""
        return Fraction(self.entry(job)["time"])

    def _w(self, a, b):
        """Returns the setup of job b after job a, from the first source that gives one."""
        section = self.spec["setup"]
        if "matrix" in section:
            row = 0 if a is None else self.jobs.index(a) + 1
            return Fraction(section["matrix"][row][self.jobs.index(b)])

        by_job = section.get("jobs", {}).get(self.name(a), {})
        if self.name(b) in by_job:
            return Fraction(by_job[self.name(b)])

        if "setup" in self.entry(b):
            return Fraction(self.entry(b)["setup"])

        by_family = section.get("families", {}).get(self.family(a), {})
        if self.family(b) in by_family:
            return Fraction(by_family[self.family(b)])

        constant = Fraction(section.get("constant", 0))
        factor = Fraction(section.get("factor", 0))
        return constant + factor * self.t(b)

    def least_alpha(self):
        """Returns the least α such that w(a, b) ≤ α t(b) for every pair of jobs."""
        ratios = []
        for a in [None, *self.jobs]:
            for b in self.jobs:
                if a != b:
                    ratios.append(self.w(a, b) / self.t(b))
        return max(ratios)

    def allowed(self, job):
        """Returns the processors that may run the job: its group's, and the general ones."""
        r, _ = job
        return [r, *range(self.n + 1, self.N + 1)]

    def steps(self, rule):
        """Returns the assignments that "ils", "ls", "lpt" or "ect" makes, in order.

        ML[k] is the list of processor k's jobs, and MT[k] the time at which it finishes them.
        """
        ML = {k: [None] for k in range(1, self.N + 1)}
        MT = dict.fromkeys(ML, Fraction(0))
        assignments = []

        def end_on(k, job):
            return MT[k] + self.w(ML[k][-1], job) + self.t(job) / self.speed[k]

        def assign(k, job):
            setup = self.w(ML[k][-1], job)
            end = end_on(k, job)
            assignments.append(Assignment(k - 1, self.jobs.index(job), MT[k], setup, end))
            MT[k] = end
            ML[k].append(job)

        def longest_first(jobs):
            return sorted(jobs, key=lambda job: -self.t(job))

        if rule not in ("ils", "ls", "lpt", "ect"):
            raise ValueError(f"the reference has no rule {rule}")

        if rule == "ect":
            for job in longest_first(self.jobs):
                _, k = min((end_on(k, job), k) for k in self.allowed(job))
                assign(k, job)
            return assignments

        # Step 1. L[r] is the list of group r's jobs, and i[r] the index of its next one.
        # Q1 holds the groups that have jobs left, and Q2 the general processors.
        L = {r: [] for r in range(1, self.n + 1)}
        for r, index in self.jobs:
            L[r].append((r, index))
        if rule == "lpt":
            L = {r: longest_first(jobs) for r, jobs in L.items()}
        i = dict.fromkeys(L, 1)
        Q1 = set(L)
        Q2 = set(range(self.n + 1, self.N + 1))

        def next_job(r):
            return L[r][i[r] - 1]

        while True:
            # Step 2. Take the processor that is free first. Ties go to the lowest number.
            Q1 = {r for r in Q1 if i[r] <= len(L[r])}
            if not Q1:
                return assignments  # Step 5
            _, p = min((MT[k], k) for k in Q1 | Q2)

            # Step 3. Choose a group. The rules differ only for a general processor.
            if p <= self.n:
                r = p
            elif rule == "ils":
                _, r = min((i[h], h) for h in Q1)
            elif rule == "ls":
                r = min(Q1)
            elif rule == "lpt":
                _, r = min((-self.t(next_job(h)), h) for h in Q1)

            # Step 4. Give the processor that group's next job.
            assign(p, next_job(r))
            i[r] += 1

    def load(self, k, order):
        """Returns the time that processor k takes for these jobs in this order, with setups."""
        setups = sum(self.w(a, b) for a, b in pairwise([None, *order]))
        work = sum(self.t(job) for job in order)
        return setups + work / self.speed[k]

    def makespan(self, queues):
        """Checks that the package's queues of job numbers are valid, and returns their makespan."""
        scheduled = [number for queue in queues for number in queue]
        assert sorted(scheduled) == list(range(len(self.jobs)))

        loads = []
        for k, queue in enumerate(queues, 1):
            order = [self.jobs[number] for number in queue]
            assert all(k in self.allowed(job) for job in order)
            loads.append(self.load(k, order))
        return max(loads)

    def optimum(self):
        """Returns T*, by trying every assignment, and every order on every processor."""

        @cache
        def least_load(k, jobs):
            return min(self.load(k, order) for order in permutations(jobs))

        def least_makespan(processor_of_each_job):
            loads = []
            for k in set(processor_of_each_job):
                jobs = tuple(job for job, p in zip(self.jobs, processor_of_each_job) if p == k)
                loads.append(least_load(k, jobs))
            return max(loads)

        choices = [self.allowed(job) for job in self.jobs]
        return min(least_makespan(choice) for choice in product(*choices))


def random_spec(random, jobs=(1, 7), form=None, paper_speeds=False, general=(0, 3)):
    """Returns a random spec of the paper's model. Its setups may break the triangle inequality.

    Args:
        random: The `Random` to draw from.
        jobs: The least and the greatest number of jobs.
        form: One of `FORMS`. By default it is drawn.
        paper_speeds: Whether general processors have speed 1, and the others at least 1.
        general: The least and the greatest number of general processors.
    """
    form = form or random.choice(FORMS)
    speeds = PAPER_SPEEDS if paper_speeds else ANY_SPEEDS

    groups = []
    for _ in range(random.randint(1, 3)):
        groups.append({"speed": random.choice(speeds), "jobs": []})

    for _ in range(random.randint(*jobs)):
        job = {"time": random.choice(TIMES)}
        if form in ("families", "layers") and random.random() < 0.7:
            job["family"] = random.choice(FAMILIES)
        if form in ("own", "layers") and random.random() < 0.3:
            job["setup"] = random.choice(SETUPS)
        random.choice(groups)["jobs"].append(job)

    general_processors = []
    for _ in range(random.randint(*general)):
        speed = "1" if paper_speeds else random.choice(speeds)
        general_processors.append({"speed": speed})

    names = []
    for r, group in enumerate(groups, 1):
        for i in range(1, len(group["jobs"]) + 1):
            names.append(f"J{r}.{i}")

    section = {}
    if form in ("formula", "layers"):
        section["constant"] = random.choice(SETUPS)
        section["factor"] = random.choice(FACTORS)
    if form in ("families", "layers"):
        section["families"] = random_setup_table(random, [*FAMILIES, "L1", "L2", "L3"])
    if form in ("pairs", "layers"):
        some_names = random.sample(names, min(len(names), 5))
        section["jobs"] = random_setup_table(random, some_names)
    if form == "matrix":
        section["matrix"] = random_setup_matrix(random, len(names))

    return {"general": general_processors, "groups": groups, "setup": section}


def random_setup_table(random, keys):
    """Returns setups from "start" and each key to each key, with some of them left out."""
    density = random.choice([0.3, 0.8, 1])
    table = {}
    for before in ["start", *keys]:
        table[before] = {}
        for after in keys:
            if random.random() < density:
                table[before][after] = random.choice(SETUPS)
    return table


def random_setup_matrix(random, job_count):
    """Returns a row of setups for the start, and then one for each job."""
    matrix = []
    for _ in range(1 + job_count):
        matrix.append([random.choice(SETUPS) for _ in range(job_count)])
    return matrix


def instance_of(spec):
    """Returns the package's instance for a spec, read as a file is, but without warnings."""
    return read_instance(Source(json.dumps(spec))).instance


def bundled(name):
    """Returns the instance of that name in instances/."""
    return ils_tui.load(INSTANCES / f"{name}.yaml")
