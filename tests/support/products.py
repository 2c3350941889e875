"""Products, running jobs, pins, holidays and overtime, written out literally, as a reference.

A spec with products is expanded into one of timed.py's model, and the rest is added to that class.
It shares no code with the package.
"""

from copy import deepcopy
from datetime import datetime, timedelta
from fractions import Fraction

from tests.support.plant import Plant, processor_name
from tests.support.reference import SETUPS
from tests.support.timed import DAYS, SLOT, Timed, _date_after, _random_downtime, random_timed_plant

PRODUCTS = ("cap", "lid", "grey")
"""The last is a family of plant.py too, so that tables and `last` name it."""
INFO_VALUES = ("a", "b", "")
RATES = ("1", "2", "2.5", "3")


class Shop(Timed):
    """An instance of format version 3, without resources and crews."""

    def __init__(self, spec):
        super().__init__(expanded(spec))
        for k, processor in enumerate(self.listed):
            if "running" in processor:
                self.first[k].insert(0, self.names.index(processor["running"]))

    def may_run(self, j, k):
        pin = self.entry[j].get("pin", processor_name(k))
        return super().may_run(j, k) and pin == processor_name(k)

    def _w(self, k, a, b):
        processor = self.listed[k]
        if a is None and processor.get("running") == self.names[b]:
            return Fraction(processor.get("setup_left", 0))
        return super()._w(k, a, b)

    def _is_open(self, k, slot):
        processor = self.listed[k]
        now = slot * SLOT
        if self._covers("down", processor, now) or now < self.moment(processor.get("free", "0")):
            return False
        if self._covers("overtime", processor, now):
            return True

        shifts = ["Mon-Sun 0:00-0:00"]
        if "calendar" in processor:
            shifts = self.spec["calendars"][processor["calendar"]]
        when = self.zero + timedelta(hours=float(now))
        today = when.replace(hour=0, minute=0)
        for day in today - timedelta(days=1), today:
            if not self._is_holiday(day) and any(_in_shift(each, day, when) for each in shifts):
                return True
        return False

    def _covers(self, key, processor, now):
        """Returns whether one of the plant's or the processor's spans holds the moment."""
        for span in [*self.spec.get(key, []), *processor.get(key, [])]:
            begins, ends = (span, span) if isinstance(span, str) else span
            if self.moment(begins) <= now < self.moment(ends, day_end=True):
                return True
        return False

    def _is_holiday(self, day):
        for days in self.spec.get("holidays", []):
            first, last = (days, days) if isinstance(days, str) else days
            if first <= f"{day:%Y-%m-%d}" <= last:
                return True
        return False


def _in_shift(shift, day, when):
    """Returns whether the shift begins on that day, and lasts over the moment `when`."""
    days, hours = shift.split()
    first_day, last_day = (DAYS.index(name) for name in days.split("-"))
    if (day.weekday() - first_day) % 7 > (last_day - first_day) % 7:
        return False

    moments = []
    for time_of_day in hours.split("-"):
        hour, minute = time_of_day.split(":")
        moments.append(day.replace(hour=int(hour), minute=int(minute)))
    begins, ends = moments
    if ends <= begins:
        ends += timedelta(days=1)
    return begins <= when < ends


def expanded(spec):
    """Returns a copy of the spec with what products give written into the jobs and the tables."""
    spec = deepcopy(spec)
    products = spec.get("products", {})
    plant = Plant(spec)
    for entry, group in zip(plant.entry, plant.group):
        if "product" in entry:
            allowed = [processor_name(k) for k in (group, *plant.general) if k is not None]
            _expand_job(entry, products[entry["product"]], allowed)

    shared = spec.get("setup", {})
    for section in shared, *shared.get("processors", {}).values():
        if "changes" not in section:
            continue
        for a in products:
            row = section.setdefault("families", {}).setdefault(a, {})
            for b in products:
                row.setdefault(b, _setup_by_changes(section["changes"], products[a], products[b]))
    return spec


def _expand_job(entry, product, allowed):
    entry.setdefault("family", product.get("family", entry["product"]))
    if "only" in product:
        entry.setdefault("only", product["only"])
    if "time" in entry:
        return

    quantity = Fraction(entry.get("quantity", 1))
    rate = product.get("rate", 1)
    if not isinstance(rate, dict):
        entry["time"] = quantity / Fraction(rate)
        return
    names = [name for name in rate if name in allowed and name in entry.get("only", allowed)]
    entry["time"] = {name: quantity / Fraction(rate[name]) for name in names}


def _setup_by_changes(changes, before, after):
    total = Fraction(0)
    for key, change in changes.items():
        old = before.get("info", {}).get(key, "")
        new = after.get("info", {}).get(key, "")
        if not isinstance(change, dict):
            total += Fraction(change) if old != new else 0
        elif new in change.get(old, {}):
            total += Fraction(change[old][new])
        elif old == new:
            continue
        elif "*" in change.get(old, {}):
            total += Fraction(change[old]["*"])
        elif new in change.get("*", {}):
            total += Fraction(change["*"][new])
        else:
            total += Fraction(change.get("*", {}).get("*", 0))
    return total


def random_shop(random, clock_keys=None, **shape):
    """Returns a random spec of timed.py's, with the keys of format version 3 added."""
    spec = random_timed_plant(random, clock_keys, **shape)
    if random.random() < 0.8:
        _add_products(random, spec)
    _add_progress(random, spec)
    if clock_keys is None or "calendar" in clock_keys:
        _add_open_time(random, spec)
    return spec


def _add_products(random, spec):
    plant = Plant(spec)
    names = [processor_name(k) for k in plant.processors]
    has_changes = random.random() < 0.7
    spec["products"] = {name: _random_product(random, names, has_changes) for name in PRODUCTS}
    for section in spec["setup"], *spec["setup"].get("processors", {}).values():
        if has_changes and "matrix" not in section:
            section["changes"] = {"mould": random.choice(SETUPS), "colour": _random_table(random)}
    for processor in plant.listed:
        if random.random() < 0.3:
            processor["last"] = random.choice(PRODUCTS)

    fixed_on = {job: k for k, each in enumerate(plant.listed) for job in each.get("first", [])}
    for j, entry in enumerate(plant.entry):
        before = dict(entry)
        entry["product"] = random.choice(PRODUCTS)
        for key in "time", "family":
            if random.random() < 0.8:
                entry.pop(key, None)
        if random.random() < 0.8:
            entry["quantity"] = random.choice(["2", "5", "12"])
        if random.random() < 0.3:
            entry["info"] = {"colour": "own"}  # this must change no setup

        allowed = Plant(expanded(spec)).allowed(j)
        if not allowed or fixed_on.get(plant.names[j], allowed[0]) not in allowed:
            entry.clear()
            entry.update(before)


def _random_product(random, processor_names, has_changes):
    some = random.sample(processor_names, random.randint(1, len(processor_names)))
    product = random.choice(
        [
            {},
            {"rate": random.choice(RATES)},
            {"rate": random.choice(RATES), "only": some},
            {"rate": {name: random.choice(RATES) for name in some}},
        ]
    )
    product["info"] = {key: random.choice(INFO_VALUES) for key in ("mould", "colour")}
    if not has_changes and random.random() < 0.5:
        product["family"] = "grey"
    return product


def _random_table(random):
    values = [*INFO_VALUES, "*"]
    return {
        old: {new: random.choice(SETUPS) for new in random.sample(values, 2)}
        for old in random.sample(values, 3)
    }


def _add_progress(random, spec):
    plant = Plant(spec)
    eligibility = Plant(expanded(spec))
    fixed = {job for processor in plant.listed for job in processor.get("first", [])}
    for j, entry in enumerate(plant.entry):
        if random.random() < 0.3:
            entry["done"] = random.choice(["50%", "200/3%"])
        if plant.names[j] in fixed:
            continue
        k = random.choice(eligibility.allowed(j))
        if random.random() < 0.25:
            entry["pin"] = processor_name(k)
        if random.random() < 0.3 and "running" not in plant.listed[k]:
            plant.listed[k]["running"] = plant.names[j]
            if random.random() < 0.6:
                plant.listed[k]["setup_left"] = random.choice(["0", "1/7", "9"])


def _add_open_time(random, spec):
    start = datetime.fromisoformat(spec["start"])
    if random.random() < 0.7:
        first = random.randint(-2, 2)
        days = [_date_after(start, first), _date_after(start, first + random.randint(0, 2))]
        spec["holidays"] = [days, _date_after(start, random.randint(-1, 4))]
    for owner in spec, *Plant(spec).listed:
        if random.random() < 0.4:
            owner["overtime"] = _random_downtime(random, start)
