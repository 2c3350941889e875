"""The wider model written out literally, as a reference for the package's results.

To the paper's model (reference.py) it adds jobs without a group, jobs that only some processors
may run, a time and setups for each processor, and the family that a processor ran last. It shares
no scheduling code with the package.
"""

from fractions import Fraction
from functools import cache
from itertools import pairwise, permutations, product
from math import dist
from random import Random

from ils_tui.model.instance import Instance
from ils_tui.model.parts import GeneralProcessor, Group, Job, Percentage, Setups, freeze
from ils_tui.util.frozen import FrozenDict
from tests.support.reference import (
    FACTORS,
    FAMILIES,
    SETUPS,
    TIMES,
    Assignment,
    random_setup_matrix,
    random_setup_table,
)

KEYS = ("jobs", "only", "time", "processors", "last")
"""The keys of a file by which a random spec may go beyond the paper's model."""

SPEEDS = ("1", "1", "2", "3", "1.5", "0.5", "2/7")


def processor_name(k):
    """Returns the default name of processor k, which is numbered from 0."""
    return f"M{k + 1}"


def processor_number(name):
    """Returns the number, from 0, of the processor that has this default name."""
    return int(name.removeprefix("M")) - 1


class Plant:
    """An instance of the wider model, with its rules and its optimum.

    Jobs (j, a, b) and processors (k) are numbered from 0, and have their default names.

    Attributes:
        listed: Each processor's dict in the spec.
        entry: Each job's dict in the spec.
        group: Each job's group, which is also the number of that group's processor, or None.
        index: Each job's position in its group, or among the jobs without one.
        names: Each job's name.
    """

    def __init__(self, spec):
        self.spec = spec
        groups = spec.get("groups", [])
        self.listed = [*groups, *spec["general"]]
        self.processors = range(len(self.listed))
        self.general = range(len(groups), len(self.listed))

        self.entry = []
        self.group = []
        self.index = []
        self.names = []
        for g, group in enumerate(groups):
            for i, entry in enumerate(group["jobs"]):
                self._add_job(entry, g, i, f"J{g + 1}.{i + 1}")
        for i, entry in enumerate(spec.get("jobs", [])):
            self._add_job(entry, None, i, f"J{i + 1}")
        self.jobs = range(len(self.entry))

        self.w = cache(self._w)

    def _add_job(self, entry, group, index, name):
        self.entry.append(entry)
        self.group.append(group)
        self.index.append(index)
        self.names.append(name)

    def speed(self, k):
        return Fraction(self.listed[k].get("speed", 1))

    def may_run(self, j, k):
        """Returns whether processor k may run job j."""
        if k not in self.general and k != self.group[j]:
            return False
        entry = self.entry[j]
        if isinstance(entry.get("time"), dict):
            return processor_name(k) in entry["time"]
        if entry.get("only"):
            return processor_name(k) in entry["only"]
        return True

    def allowed(self, j):
        """Returns the processors that may run job j."""
        return [k for k in self.processors if self.may_run(j, k)]

    def active_processors(self, jobs):
        """Returns the processors that may run at least one of these jobs."""
        return [k for k in self.processors if any(self.may_run(j, k) for j in jobs)]

    def t(self, j):
        """Returns job j's whole time at speed 1, or the least of its times by processor."""
        time = self._given_time(j)
        if isinstance(time, dict):
            return min(Fraction(value) for value in time.values())
        return Fraction(time)

    def duration(self, j, k):
        """Returns how long job j runs on processor k. Speed does not change a time by processor."""
        time = self._given_time(j)
        if isinstance(time, dict):
            return self.share_left(j) * Fraction(time[processor_name(k)])
        return self.share_left(j) * Fraction(time) / self.speed(k)

    def _given_time(self, j):
        entry = self.entry[j]
        return entry["time"] if "time" in entry else entry["quantity"]

    def share_left(self, j):
        """Returns the share of job j that is not done."""
        entry = self.entry[j]
        done = entry.get("done", "0%")
        if done.endswith("%"):
            return (100 - Fraction(done[:-1])) / 100
        quantity = Fraction(entry["quantity"])
        return (quantity - Fraction(done)) / quantity

    def family(self, j):
        """Returns job j's family. The default is the name of its group, if it has one."""
        if "family" in self.entry[j]:
            return self.entry[j]["family"]
        if self.group[j] is None:
            return None
        return f"L{self.group[j] + 1}"

    def _w(self, k, a, b):
        """Returns the setup of job b after job a on processor k. If b is first, a is None."""
        shared = self.spec.get("setup", {})
        section = shared.get("processors", {}).get(processor_name(k), shared)
        if "matrix" in section:
            row = 0 if a is None else a + 1
            return Fraction(section["matrix"][row][b])

        if a is None:
            name_before = "start"
            family_before = self.listed[k].get("last", "start")
        else:
            name_before = self.names[a]
            family_before = self.family(a)

        # The first of these four sources that gives a setup decides.
        by_job = section.get("jobs", {}).get(name_before, {})
        if self.names[b] in by_job:
            return Fraction(by_job[self.names[b]])

        if "setup" in self.entry[b]:
            return Fraction(self.entry[b]["setup"])

        by_family = section.get("families", {}).get(family_before, {})
        if self.family(b) in by_family:
            return Fraction(by_family[self.family(b)])

        constant = Fraction(section.get("constant", 0))
        factor = Fraction(section.get("factor", 0))
        return constant + factor * self.t(b)

    def least_alpha(self):
        """Returns the least α such that w(k, a, b) ≤ α t(b) for every processor and pair."""
        ratios = []
        for k in self.processors:
            for a in [None, *self.jobs]:
                for b in self.jobs:
                    if a != b:
                        ratios.append(self.w(k, a, b) / self.t(b))
        return max(ratios)

    def order(self, rule):
        """Returns the jobs in the order in which the rule prefers them. Ties keep their order."""
        if rule == "ls":
            return list(self.jobs)
        if rule == "ils":
            return sorted(self.jobs, key=lambda j: self.index[j])
        if rule in ("lpt", "ect"):
            return sorted(self.jobs, key=lambda j: -self.t(j))
        raise ValueError(f"the reference has no rule {rule}")

    def steps(self, rule):
        """Returns the assignments that "ils", "ls", "lpt" or "ect" makes, in order."""
        last_job = dict.fromkeys(self.processors, None)
        free_at = dict.fromkeys(self.processors, Fraction(0))
        waiting = self.order(rule)
        assignments = []

        def assignment_of(j, k):
            setup = self.w(k, last_job[k], j)
            end = free_at[k] + setup + self.duration(j, k)
            return Assignment(k, j, free_at[k], setup, end)

        while waiting:
            # Between processors, ties go to the lowest number.
            if rule == "ect":
                # The next job goes where it would end first.
                j = waiting[0]
                _, k = min((assignment_of(j, k).end, k) for k in self.allowed(j))
            else:
                # The processor that is free first takes the first job that it may run.
                _, k = min((free_at[k], k) for k in self.active_processors(waiting))
                j = next(j for j in waiting if self.may_run(j, k))

            assignment = assignment_of(j, k)
            assignments.append(assignment)
            free_at[k] = assignment.end
            last_job[k] = j
            waiting.remove(j)
        return assignments

    def setups(self, k, order):
        """Returns the total setup of these jobs in this order on processor k."""
        total = Fraction(0)
        for a, b in pairwise([None, *order]):
            total += self.w(k, a, b)
        return total

    def load(self, k, order):
        """Returns the time that processor k takes for these jobs in this order, with setups."""
        return self.setups(k, order) + sum(self.duration(j, k) for j in order)

    def assert_valid(self, queues):
        """Checks that every job is run once, by a processor that may run it."""
        scheduled = [j for queue in queues for j in queue]
        assert sorted(scheduled) == list(self.jobs)
        for k, queue in enumerate(queues):
            assert all(self.may_run(j, k) for j in queue)

    def measures(self, queues):
        """Checks that a schedule is valid, and returns its makespan and its total setup."""
        self.assert_valid(queues)
        makespan = max(self.load(k, queue) for k, queue in enumerate(queues))
        total_setup = sum(self.setups(k, queue) for k, queue in enumerate(queues))
        return makespan, total_setup

    def best(self):
        """Returns T* and the least total setup that goes with it.

        It tries every assignment, and every order on every processor.
        """

        @cache
        def least_load_and_setup(k, jobs):
            return min((self.load(k, order), self.setups(k, order)) for order in permutations(jobs))

        def least_measures(processor_of):
            loads = []
            setups = []
            for k in set(processor_of):
                jobs = tuple(j for j in self.jobs if processor_of[j] == k)
                load, setup = least_load_and_setup(k, jobs)
                loads.append(load)
                setups.append(setup)
            return max(loads), sum(setups)

        choices = [self.allowed(j) for j in self.jobs]
        return min(least_measures(choice) for choice in product(*choices))


def random_plant(random, jobs=(1, 6), processors=(1, 4), keys=None, times=TIMES, speeds=None):
    """Returns a random spec of the wider model. Its setups may break the triangle inequality.

    Args:
        random: The `Random` to draw from.
        jobs: The least and the greatest number of jobs.
        processors: The least and the greatest number of processors.
        keys: Those of `KEYS` that the spec may use. By default they are drawn.
        times: The processing times to draw from.
        speeds: The speeds to draw from. The default is `SPEEDS`.
    """
    if keys is None:
        keys = [key for key in KEYS if random.random() < 0.7]

    processor_count = random.randint(*processors)
    if "jobs" in keys:  # jobs without a group need a general processor
        group_count = random.randint(0, processor_count - 1)
    else:
        group_count = random.randint(1, processor_count)
    processor_names = [processor_name(k) for k in range(processor_count)]

    listed = [{"speed": random.choice(speeds or SPEEDS)} for _ in range(processor_count)]
    for processor in listed:
        if "last" in keys and random.random() < 0.5:
            processor["last"] = random.choice([*FAMILIES, "grey"])
    groups = [{**processor, "jobs": []} for processor in listed[:group_count]]
    spec = {"groups": groups, "general": listed[group_count:], "jobs": []}

    # Each list that a job may join, with the processors that may then run it.
    general_names = processor_names[group_count:]
    job_lists = []
    for name, group in zip(processor_names, groups):
        job_lists.append((group["jobs"], [name, *general_names]))
    if "jobs" in keys:
        job_lists.append((spec["jobs"], general_names))

    may_have_matrix = random.random() < 0.3
    for _ in range(random.randint(*jobs)):
        job_list, allowed = random.choice(job_lists)
        job = _random_job(random, keys, times, allowed)
        # A file cannot have both a matrix and a job's own setup.
        if not may_have_matrix and random.random() < 0.15:
            job["setup"] = random.choice(SETUPS)
        job_list.append(job)

    job_names = Plant(spec).names
    spec["setup"] = _random_setup_section(random, job_names, may_have_matrix)
    if "processors" in keys:
        with_own_setups = [name for name in processor_names if random.random() < 0.6]
        spec["setup"]["processors"] = {
            name: _random_setup_section(random, job_names, may_have_matrix)
            for name in with_own_setups
        }
    return spec


def with_progress(random, spec):
    """Gives most of the spec's jobs a quantity or a part that is done, and returns the spec."""
    for job in Plant(spec).entry:
        form = random.choice(["whole", "percentage", "percentage", "beside a time", "no time"])
        if form == "percentage":
            job["done"] = random.choice(["0%", "50%", "50%", "75%", "200/3%"])
        elif form == "beside a time":
            job["quantity"] = "12"
            job["done"] = random.choice(["6", "7", "25%"])
        elif form == "no time" and not isinstance(job["time"], dict):
            job["quantity"] = job.pop("time")
            job["done"] = str(Fraction(job["quantity"]) / random.choice([2, 5]))
    return spec


def random_plants(seed, count, **shape):
    """Yield `count` random plants, each as an instance and its literal reference."""
    random = Random(seed)
    for _ in range(count):
        spec = random_plant(random, **shape)
        yield built(spec), Plant(spec)


def _random_job(random, keys, times, allowed):
    """Returns a job's dict, which may limit it to some of the processors named in `allowed`."""
    some_allowed = random.sample(allowed, random.randint(1, len(allowed)))
    job = {"time": random.choice(times)}
    if "time" in keys and random.random() < 0.5:
        job["time"] = {name: random.choice(times) for name in some_allowed}
    elif "only" in keys and random.random() < 0.5:
        job["only"] = some_allowed
    if random.random() < 0.7:
        job["family"] = random.choice(FAMILIES)
    return job


def _random_setup_section(random, job_names, may_be_matrix):
    if may_be_matrix and random.random() < 0.7:
        return {"matrix": random_setup_matrix(random, len(job_names))}

    section = {}
    if random.random() < 0.4:
        section["constant"] = random.choice(SETUPS)
        section["factor"] = random.choice(FACTORS)
    if random.random() < 0.6:
        section["families"] = random_setup_table(random, [*FAMILIES, "grey", "L1", "L2"])
    if random.random() < 0.25:
        some_names = random.sample(job_names, min(len(job_names), 4))
        section["jobs"] = random_setup_table(random, some_names)
    return section


def routing_spec(random, jobs, processors):
    """Returns a spec in which jobs are points in the plane, and processors tour them from a depot.

    A schedule has no last leg, so each setup includes the change in the distance to the depot.
    """
    depot, *points = [(random.random() * 99, random.random() * 99) for _ in range(jobs + 1)]

    def setup(a, b):
        change = round(dist(b, depot)) - round(dist(a, depot))
        return max(0, round(dist(a, b)) + change)

    matrix = []
    for a in [depot, *points]:
        matrix.append([setup(a, b) for b in points])
    return {
        "general": [{}] * processors,
        "jobs": [{"time": 1} for _ in points],
        "setup": {"matrix": matrix},
    }


def built(spec):
    """Returns the package's instance for a spec, made from its parts and not by the reader."""
    job_numbers = {"start": -1}
    for j, name in enumerate(Plant(spec).names):
        job_numbers[name] = j

    shared_section = spec.get("setup", {})
    own_sections = shared_section.get("processors", {})

    def processor_fields(k, entry):
        setups = None
        if processor_name(k) in own_sections:
            setups = _build_setups(own_sections[processor_name(k)], job_numbers)
        speed = Fraction(entry.get("speed", 1))
        return {"speed": speed, "last": entry.get("last"), "setups": setups}

    groups = []
    for k, entry in enumerate(spec.get("groups", [])):
        jobs = tuple(_build_job(job) for job in entry["jobs"])
        groups.append(Group(jobs, **processor_fields(k, entry)))

    general = []
    for k, entry in enumerate(spec["general"], len(groups)):
        general.append(GeneralProcessor(**processor_fields(k, entry)))

    setups = _build_setups(shared_section, job_numbers)
    ungrouped = tuple(_build_job(job) for job in spec.get("jobs", []))
    return Instance(tuple(groups), tuple(general), setups, ungrouped=ungrouped)


def _build_job(entry):
    if isinstance(entry.get("time"), dict):
        durations = FrozenDict(
            {processor_number(name): Fraction(time) for name, time in entry["time"].items()}
        )
        time = min(durations.values())
    else:
        durations = None
        time = Fraction(entry.get("time") or entry["quantity"])

    only = None
    if "only" in entry:
        only = tuple(sorted(processor_number(name) for name in entry["only"]))

    setup = Fraction(entry["setup"]) if "setup" in entry else None
    job = Job(time, family=entry.get("family"), setup=setup, only=only, durations=durations)
    return job._replace(**_progress_fields(entry))


def _progress_fields(entry):
    fields = {}
    if "quantity" in entry:
        fields["quantity"] = Fraction(entry["quantity"])
    if "done" in entry:
        amount = Fraction(entry["done"].removesuffix("%"))
        fields["done"] = Percentage(amount) if entry["done"].endswith("%") else amount
    if "time" not in entry:
        fields["has_derived_time"] = True
    return fields


def _build_setups(section, job_numbers):
    if "matrix" in section:
        rows = [tuple(map(Fraction, row)) for row in section["matrix"]]
        return Setups(matrix=tuple(rows))

    by_family = {}
    for a, row in section.get("families", {}).items():
        by_family[a] = {b: Fraction(setup) for b, setup in row.items()}

    by_job = {}
    for a, row in section.get("jobs", {}).items():
        by_job[job_numbers[a]] = {job_numbers[b]: Fraction(setup) for b, setup in row.items()}

    constant = Fraction(section.get("constant", 0))
    factor = Fraction(section.get("factor", 0))
    return Setups(constant, factor, freeze(by_family), freeze(by_job))
