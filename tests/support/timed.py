"""The wider model with its clock, written out literally, as a reference for the package's results.

To plant.py it adds release and due dates, shifts, downtime, and jobs that are fixed to run first.
It walks the clock half an hour at a time, and shares no scheduling code with the package. A moment
is a number of hours after the spec's `start`.
"""

import json
import warnings
from datetime import datetime, timedelta
from fractions import Fraction
from functools import cache
from itertools import pairwise, permutations, product
from operator import attrgetter
from typing import NamedTuple

import ils_tui
from tests.support.plant import Plant, processor_name, random_plant

CLOCK_KEYS = ("release", "due", "calendar", "down", "free", "first")
"""The keys of a file that a random spec may add to those of plant.py."""

DAYS = ("Mon", "Tue", "Wed", "Thu", "Fri", "Sat", "Sun")
CALENDAR_NAMES = ("a", "b")

SLOT = Fraction(1, 2)
"""The clock's step, in hours. Shifts, downtime and `free` begin and end on its multiples."""


class Timing(NamedTuple):
    """When a job's setup starts, how long it takes, and when the job itself begins and ends."""

    start: Fraction
    setup: Fraction
    begin: Fraction
    end: Fraction


class TimedAssignment(NamedTuple):
    """One step of a rule: a processor, a job, and the fields of its `Timing`."""

    processor: int
    job: int
    start: Fraction
    setup: Fraction
    begin: Fraction
    end: Fraction


class QueueTotals(NamedTuple):
    """The six measures of one processor's jobs."""

    late_jobs: int = 0
    tardiness: Fraction = Fraction(0)
    max_tardiness: Fraction = Fraction(0)
    completion: Fraction = Fraction(0)
    makespan: Fraction = Fraction(0)
    total_setup: Fraction = Fraction(0)


MEASURE_NAMES = QueueTotals._fields


def ranking(objective):
    """Returns the measures by which an objective ranks schedules. It is a list, or has commas."""
    given = objective.split(",") if isinstance(objective, str) else list(objective)
    if given[0] in ("late_jobs", "max_tardiness"):
        given.append("tardiness")
    return list(dict.fromkeys([*given, "makespan", "total_setup"]))


def combined(names, values_by_queue):
    """Returns a schedule's values of these measures, from each queue's."""
    return tuple(
        max(values) if name in ("makespan", "max_tardiness") else sum(values)
        for name, values in zip(names, zip(*values_by_queue))
    )


class Timed(Plant):
    """An instance of the wider model with a clock, with its rules and its optimum.

    Attributes:
        zero: The date and time of moment 0.
        first: For each processor, the jobs that are fixed at the head of its queue.
        release: Each job's release date, as a moment.
        due: Each job's due date, as a moment, or None.
        objective: The spec's objective. `measures` and `best` may be given another.
    """

    def __init__(self, spec):
        super().__init__(spec)
        self.zero = datetime.fromisoformat(spec["start"])

        self.first = []
        for processor in self.listed:
            self.first.append([self.names.index(name) for name in processor.get("first", [])])

        self.release = []
        self.due = []
        for entry in self.entry:
            self.release.append(self.moment(entry.get("release", "0")))
            self.due.append(self.moment(entry["due"], day_end=True) if "due" in entry else None)

        has_due_dates = any(due is not None for due in self.due)
        self.objective = spec.get("objective", "tardiness" if has_due_dates else "makespan")

        self.is_open = cache(self._is_open)
        self.step = cache(self._step)
        self.queue_totals = cache(self._queue_totals)

    def moment(self, text, day_end=False):
        """Returns the moment for a number of hours, a date with a time, or a date alone.

        A date alone means the start of that day or, with `day_end`, its end.
        """
        is_date = text.count("-") >= 2
        if not is_date:
            return Fraction(text)

        when = datetime.fromisoformat(text)
        has_time_of_day = " " in text
        if day_end and not has_time_of_day:
            when += timedelta(days=1)
        seconds = int((when - self.zero).total_seconds())
        return Fraction(seconds, 3600)

    def _is_open(self, k, slot):
        """Returns whether processor k can work during the half hour that has this number."""
        processor = self.listed[k]
        now = slot * SLOT

        for downtime in [*self.spec.get("down", []), *processor.get("down", [])]:
            if isinstance(downtime, str):  # a whole day
                begins = ends = downtime
            else:
                begins, ends = downtime
            if self.moment(begins) <= now < self.moment(ends, day_end=True):
                return False

        if now < self.moment(processor.get("free", "0")):
            return False

        if "calendar" not in processor:
            return True
        shifts = self.spec["calendars"][processor["calendar"]]
        when = self.zero + timedelta(hours=float(now))
        return any(on_shift(shift, when) for shift in shifts)

    def first_open(self, k, now):
        """Returns the first moment, from `now` on, at which processor k can work."""
        slot = now // SLOT
        while not self.is_open(k, slot):
            slot += 1
        return max(now, slot * SLOT)

    def after(self, k, now, length):
        """Returns the first moment by which processor k has had `length` hours of open time."""
        while length > 0:
            now = self.first_open(k, now)
            rest_of_slot = SLOT - now % SLOT
            worked = min(length, rest_of_slot)
            now += worked
            length -= worked
        return now

    def _step(self, k, before, free_at, j):
        """Returns the timing of job j on processor k, which ends job `before` at `free_at`.

        The setup need not wait for the release date. Both setup and job pause while k is closed.
        """
        start = self.first_open(k, free_at)
        setup = self.w(k, before, j)
        setup_end = self.after(k, start, setup)
        begin = self.first_open(k, max(setup_end, self.release[j]))
        end = self.after(k, begin, self.duration(j, k))
        return Timing(start, setup, begin, end)

    def ends(self, k, order):
        """Returns the moment at which each of these jobs ends, in this order on processor k."""
        ends = []
        free_at = Fraction(0)
        for before, j in pairwise([None, *order]):
            free_at = self.step(k, before, free_at, j).end
            ends.append(free_at)
        return ends

    def order(self, rule):
        """Returns the jobs in the order in which the rule prefers them. Ties keep their order."""
        if rule != "edd":
            return super().order(rule)
        dated = [j for j in self.jobs if self.due[j] is not None]
        undated = [j for j in self.jobs if self.due[j] is None]
        return sorted(dated, key=lambda j: self.due[j]) + undated

    def steps(self, rule):
        """Returns the assignments that "ils", "ls", "lpt", "ect" or "edd" makes, in order."""
        last_job = dict.fromkeys(self.processors, None)
        free_at = dict.fromkeys(self.processors, Fraction(0))
        waiting = self.order(rule)
        assignments = []

        def timing_of(j, k):
            return self.step(k, last_job[k], free_at[k], j)

        def assign(j, k):
            timing = timing_of(j, k)
            assignments.append(TimedAssignment(k, j, *timing))
            free_at[k] = timing.end
            last_job[k] = j
            waiting.remove(j)

        for k in self.processors:
            for j in self.first[k]:
                assign(j, k)

        while waiting:
            # Between processors, ties go to the lowest number.
            if rule in ("ect", "edd"):
                # The next job goes where it would end first.
                j = waiting[0]
                _, k = min((timing_of(j, k).end, k) for k in self.allowed(j))
            else:
                # The processor that can work first takes the first released job that it may
                # run. If none is released, it takes the one that will be released first.
                active = self.active_processors(waiting)
                now, k = min((self.first_open(k, free_at[k]), k) for k in active)
                candidates = [j for j in waiting if self.may_run(j, k)]
                released = [j for j in candidates if self.release[j] <= now]
                j = released[0] if released else min(candidates, key=lambda j: self.release[j])
            assign(j, k)
        return assignments

    def unfixed_jobs(self):
        """Returns the jobs that are not fixed at the head of a queue."""
        fixed = {j for first in self.first for j in first}
        return [j for j in self.jobs if j not in fixed]

    def follow(self, plan):
        """Returns the queues of `--rule plan`.

        The plan gives names of jobs by name of processor. It may be stale: whatever no longer
        fits is ignored, and the jobs that are left over are placed as "edd" places them.
        """
        queues = [list(first) for first in self.first]
        unplaced = set(self.unfixed_jobs())
        processor_numbers = {processor_name(k): k for k in self.processors}

        for processor, job_names in plan.items():
            if processor not in processor_numbers:
                continue
            k = processor_numbers[processor]
            for name in job_names:
                if name not in self.names:
                    continue
                j = self.names.index(name)
                if j in unplaced and self.may_run(j, k):
                    queues[k].append(j)
                    unplaced.remove(j)

        def end_if_appended(j, k):
            return self.ends(k, [*queues[k], j])[-1]

        for j in self.order("edd"):
            if j in unplaced:
                _, k = min((end_if_appended(j, k), k) for k in self.allowed(j))
                queues[k].append(j)
        return queues

    def _queue_totals(self, k, order):
        """Returns the totals of a tuple of jobs on processor k.

        It recurses, so that orders which begin alike share their work through the cache.
        """
        if not order:
            return QueueTotals()

        earlier_jobs = order[:-1]
        j = order[-1]
        before = earlier_jobs[-1] if earlier_jobs else None
        earlier = self.queue_totals(k, earlier_jobs)
        timing = self.step(k, before, earlier.makespan, j)

        weight = Fraction(self.entry[j].get("weight", 1))
        overdue = 0 if self.due[j] is None else max(0, timing.end - self.due[j])
        return QueueTotals(
            late_jobs=earlier.late_jobs + (1 if overdue else 0),
            tardiness=earlier.tardiness + weight * overdue,
            max_tardiness=max(earlier.max_tardiness, overdue),
            completion=earlier.completion + weight * timing.end,
            makespan=timing.end,
            total_setup=earlier.total_setup + timing.setup,
        )

    def measures(self, queues, objective=None):
        """Checks that a schedule is valid, and returns its primary measure and tie-breaks."""
        self.assert_valid(queues)
        for queue, first in zip(queues, self.first):
            assert list(queue[: len(first)]) == first

        totals = [self.queue_totals(k, tuple(queue)) for k, queue in enumerate(queues)]
        names = ranking(objective or self.objective)
        return combined(names, map(attrgetter(*names), totals))

    def best(self, objective=None):
        """Returns the least measures, over every assignment and every order on every processor."""
        unfixed = self.unfixed_jobs()
        names = ranking(objective or self.objective)

        @cache
        def totals_of_every_order(k, jobs):
            totals = (
                self.queue_totals(k, (*self.first[k], *order)) for order in permutations(jobs)
            )
            return set(map(attrgetter(*names), totals))

        def least_measures(processor_of_each_job):
            options = []
            for k in self.processors:
                jobs = tuple(j for j, p in zip(unfixed, processor_of_each_job) if p == k)
                options.append(totals_of_every_order(k, jobs))
            return min(combined(names, values) for values in product(*options))

        choices = [self.allowed(j) for j in unfixed]
        return min(least_measures(choice) for choice in product(*choices))


def on_shift(shift, when):
    """Returns whether a datetime falls in a shift that is written like `Mon-Fri 6:00-22:30`."""
    days, hours = shift.split()
    first_day, last_day = (DAYS.index(day) for day in days.split("-"))
    begins, ends = (datetime.strptime(hour, "%H:%M").time() for hour in hours.split("-"))

    weekdays = [first_day]
    while weekdays[-1] != last_day:
        weekdays.append((weekdays[-1] + 1) % 7)
    begins_today = when.weekday() in weekdays
    began_yesterday = (when.weekday() - 1) % 7 in weekdays

    if begins < ends:
        return begins_today and begins <= when.time() < ends
    # The shift runs past midnight, and belongs to the day on which it begins.
    return (begins_today and begins <= when.time()) or (began_yesterday and when.time() < ends)


def random_timed_plant(random, clock_keys=None, **shape):
    """Returns a random spec with a clock. It writes some moments as dates, and some as numbers.

    Args:
        random: The `Random` to draw from.
        clock_keys: Those of `CLOCK_KEYS` that the spec may use. By default they are drawn.
        **shape: Arguments for `random_plant`.
    """
    keys = clock_keys
    if keys is None:
        keys = [key for key in CLOCK_KEYS if random.random() < 0.6]

    spec = random_plant(random, **shape)
    plant = Plant(spec)  # its `listed` and `entry` are the spec's own dicts

    monday = datetime(2027, 1, 4)
    half_hours_in_week = 7 * 24 * 2
    start = monday + timedelta(hours=random.randrange(half_hours_in_week) / 2)
    spec["unit"] = "h"
    spec["start"] = f"{start:%Y-%m-%d %H:%M}"

    if "calendar" in keys:
        spec["calendars"] = {}
        for name in CALENDAR_NAMES:
            shift_count = random.randint(2, 3)
            spec["calendars"][name] = [_random_shift(random) for _ in range(shift_count)]
    if "down" in keys and random.random() < 0.5:
        spec["down"] = _random_downtime(random, start)

    unfixed = list(plant.jobs)
    for k, processor in enumerate(plant.listed):
        if "calendar" in keys and random.random() < 0.7:
            processor["calendar"] = random.choice(CALENDAR_NAMES)
        if "down" in keys and random.random() < 0.5:
            processor["down"] = _random_downtime(random, start)
        if "free" in keys and random.random() < 0.5:
            processor["free"] = _number_or_date(random, start, random.randint(-4, 20) / 2)
        candidates = [j for j in unfixed if plant.may_run(j, k)]
        if "first" in keys and candidates:
            fixed_count = min(len(candidates), random.choice([0, 0, 1, 2]))
            fixed = random.sample(candidates, fixed_count)
            processor["first"] = [plant.names[j] for j in fixed]
            unfixed = [j for j in unfixed if j not in fixed]

    for entry in plant.entry:
        if "release" in keys and random.random() < 0.6:
            moment = _number_or_date(random, start, random.randint(-2, 20))
            entry["release"] = random.choice([moment, "10/3", "5"])
        if "due" in keys and random.random() < 0.8:
            day = _date_after(start, random.randint(-1, 2))
            moment = _number_or_date(random, start, random.randint(0, 25))
            entry["due"] = random.choice([moment, moment, moment, day, "22/7"])
            if random.random() < 0.5:
                entry["weight"] = random.choice(["0", "2", "5", "0.5"])
    return spec


def _number_or_date(random, start, hours):
    """Writes the moment that lies `hours` after `start` in one of the two ways, at random."""
    when = start + timedelta(hours=hours)
    return random.choice([str(hours), f"{when:%Y-%m-%d %H:%M}"])


def _date_after(start, days):
    return f"{start + timedelta(days=days):%Y-%m-%d}"


def _random_downtime(random, start):
    """Returns one to three spans, and perhaps a whole day."""
    span_count = random.randint(1, 3)
    beginnings = [random.randint(-10, 80) / 2 for _ in range(span_count)]

    downtime = []
    for hours in beginnings:
        begins = _number_or_date(random, start, hours)
        length = random.randint(0, 14) / 2
        ends = _number_or_date(random, start, hours + length)
        downtime.append([begins, ends])

    day = _date_after(start, random.randint(0, 3))
    if random.randint(0, 1) == 1:
        downtime.append(day)
    return downtime


def _random_shift(random):
    any_two_days = random.choices(DAYS, k=2)
    first_day, last_day = random.choice([("Mon", "Sun"), ("Mon", "Fri"), any_two_days])
    begins = _random_time_of_day(random)
    ends = _random_time_of_day(random)
    return f"{first_day}-{last_day} {begins}-{ends}"


def _random_time_of_day(random):
    hour = random.randrange(24)
    minutes = random.choice(["00", "30"])
    return f"{hour}:{minutes}"


def random_plan(random, spec):
    """Returns a valid plan that holds every job, as names of jobs by name of processor."""
    plant = Timed(spec)
    unfixed = set(plant.unfixed_jobs())
    queues = [list(first) for first in plant.first]
    for j in random.sample(plant.jobs, len(plant.jobs)):
        if j in unfixed:
            k = random.choice(plant.allowed(j))
            queues[k].append(j)

    plan = {}
    for k, queue in enumerate(queues):
        plan[processor_name(k)] = [plant.names[j] for j in queue]
    return plan


def loaded(spec):
    """Returns the package's instance for a spec, without the warnings that random specs cause."""
    expected_warnings = ".* (before its release|no changeover|the plan|past midnight)"
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", expected_warnings)
        return ils_tui.loads(json.dumps(spec))
