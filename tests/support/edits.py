"""Random edits of every kind."""

from ils_tui.editing.calendars import downtime_of
from ils_tui.editing.setups import table_families
from ils_tui.model.setups import setup_sections

NAMES = [
    "",
    "no",
    "1e3",
    "Nº 3",
    "棉",
    "a: b",
    "#1",
    "it's",
    '"q"',
    "J1.2",
    "L2",
    "M3",
    "[/b]",
    "\x1b[0m",
    "x,y",
    "null",
    "<<",
    "y",
]
NUMBERS = ["1", "2", "7.5", "7/3", "0,25", "1e3", "12"]
MOMENTS = ["3", "-2", "7/3", "400", "2027-01-12", "12 Jan 14:30", "Tue", "9:15", "20.01.2027", ""]
SHIFTS = ["Mon-Fri 6:00-22:00", "daily 0-24", "sat, sun 22:00-6:00", "Mo 8-12, 13-17; Fri 6am-2pm"]


def random_structural_edit(random, instance, wide=False):
    """One that moves, renames, adds or removes, but sets no time, family or setup.

    Unless `wide`, an instance of the paper's model stays one.
    """
    groups, general = len(instance.groups), len(instance.general)
    wide = wide or bool(instance.plant_keys)
    home = random.randrange(groups + wide)
    size = len(instance.lists[home])
    edits = [
        ["add_jobs", home, random.randint(0, size)],
        [
            "sort_group",
            home,
            random.choice(["name", "time", "family", "setup"]),
            random.random() < 0.5,
        ],
        ["add_general", random.randint(0, general)],
    ]
    adding = ["add_group", random.randint(0, groups)]
    if groups:
        group = random.randrange(groups)
        name = random.choice([*NAMES, "dyed"])
        moving = ["move_group", group, random.randrange(groups)]
        edits += [
            ["set_group", group, random.choice(["name", "processor"]), name],
            random.choice([adding, ["duplicate_group", group]]),
            random.choice([["delete_group", group], moving]) if wide or groups > 1 else moving,
            random.choice([["dissolve_group", group], moving]) if wide else moving,
        ]
    else:
        edits.append(adding)
    if instance.job_count:
        job = random.randrange(instance.job_count)
        edits += 2 * [
            ["move_job", job, home, random.randint(0, size - (instance.group_of(job) == home))],
            ["set_jobs", [(job, "name", random.choice([*NAMES, *["J1", "J2"] * wide]))]],
            ["delete_job", job],
        ]
        target = [*instance.group_names, ""][home]
        edits += [["duplicate_job", job], ["set_job_groups", [(job, target)]]]
    if general:
        one = random.randrange(general)
        edits += [["delete_general", one], ["move_general", one, random.randrange(general)]]
        edits += [["duplicate_general", one], ["set_general", one, "name", random.choice(NAMES)]]
    if families := table_families(instance):
        edits.append(["rename_family", random.choice(families), random.choice(NAMES)])
    if wide:
        edits.append(["add_own_setups", random.randrange(groups + general)])
    if random.random() < 0.2 + 0.5 * wide:
        owner, setups = random.choice(list(setup_sections(instance).items()))
        edits.append(["convert_to_pairs" if setups.matrix else "convert_to_matrix", *_of(owner)])
    return random.choice(edits)


def _of(processor):
    return [] if processor is None else [processor]


def random_edit(random, instance, wide=False):
    wide = wide or bool(instance.plant_keys)
    if random.random() < 0.55:
        return random_structural_edit(random, instance, wide)
    number, optional = random.choice(NUMBERS), random.choice([*NUMBERS, "", "", "0"])
    families = [*instance.families_in_use(), *table_families(instance), "spare"]
    owner = _of(random.choice(list(setup_sections(instance))))
    edits = [
        ["set_setting", random.choice(["alpha", "constant", "factor"]), optional, *owner],
        ["set_setting", random.choice(["name", "unit"]), random.choice(NAMES)],
        [
            "set_family_setups",
            [(random.choice(["start", *families]), random.choice(families), optional)],
            *owner,
        ],
        ["delete_family", random.choice(families), *owner],
    ]
    for kind, rows in ("group", instance.groups), ("general", instance.general):
        if rows:
            edits.append([f"set_{kind}", random.randrange(len(rows)), "speed", number])
    if instance.job_count:
        job, before = random.randrange(instance.job_count), random.randrange(-1, instance.job_count)
        edits += [
            ["set_jobs", [(job, "time", number)]],
            ["set_jobs", [(job, "setup", optional)]],
            ["set_jobs", [(job, "family", random.choice([*families, ""]))]],
            ["set_pair_setups", [(before, job, optional)], *owner],
        ]
    if wide:
        edits += _wide_edits(random, instance, families)
    return random.choice(edits)


def _wide_edits(random, instance, families):
    processors = range(len(instance.processors))
    edits = [["drop_own_setups", random.choice(processors)]]
    for kind, rows in ("group", instance.groups), ("general", instance.general):
        if rows:
            last = random.choice([*families, ""])
            edits.append([f"set_{kind}", random.randrange(len(rows)), "last", last])
    if instance.job_count:
        job = random.randrange(instance.job_count)
        some = random.sample(processors, min(len(processors), random.randint(1, 2)))
        edits += 2 * [
            ["set_durations", [(job, k, random.choice([*NUMBERS, "", "-"])) for k in some]],
            ["set_allowed", [(job, k, random.random() < 0.5) for k in some]],
        ]
        names = [instance.processors[k].name for k in some]
        times = ", ".join(f"{name}: {random.choice(NUMBERS)}" for name in names)
        done = random.choice(["0.5", "60%", "200/3%", ""])
        edits += [
            ["set_jobs", [(job, "quantity", random.choice([*NUMBERS, ""])), (job, "done", done)]],
            ["set_jobs", [(job, "quantity", random.choice(NUMBERS)), (job, "time", "")]],
            ["set_jobs", [(job, f"info.{random.choice(NAMES)}", random.choice(NAMES))]],
            ["set_import", {"sheet": random.choice(NAMES), "keep": random.sample(NAMES, 2)}],
            ["set_jobs", [(job, "only", random.choice([", ".join(names), ""]))]],
            ["set_jobs", [(job, "time", times)]],
        ]
    return edits


def random_shop_edit(random, instance):
    """Half of these concern products, progress, holidays or overtime."""
    if random.random() < 0.5:
        return random_timed_edit(random, instance)
    name = random.choice([*NAMES, "cap", "red", "L1"])
    optional = random.choice([*NUMBERS, "", "0"])
    names = [processor.name for processor in instance.processors]
    some = random.sample(names, random.randint(1, len(names)))
    owner = _of(random.choice(list(setup_sections(instance))))
    key = random.choice(["mould", "colour"])
    values = random.choice([[None, None], random.choices(["a", "*", *NAMES], k=2)])
    edits = [
        ["add_product", name],
        ["put_products", {name: {"rate": dict.fromkeys(some, "7"), "info": {key: "a"}}}],
        ["set_changes", [(key, *values, optional)], *owner],
        ["replace_changes", random.choice([None, {key: {}}, {key: {"": {"*": "1"}}}]), *owner],
        *_span_edits(random, instance),
    ]
    if instance.products:
        product = random.choice(list(instance.products))
        rates = ", ".join(f"{each}: {random.choice(NUMBERS)}" for each in some)
        cells = [("rate", rates), ("rate", optional), ("only", ", ".join(some)), ("only", "")]
        cells += [("family", name), (f"info.{key}", name)]
        edits += [["set_products", [(product, *cell)]] for cell in cells]
        edits += [["rename_product", product, name], ["delete_product", product]]
    if instance.job_count:
        job = random.randrange(instance.job_count)
        product = random.choice([*instance.products, ""])
        cells = [("product", product), ("time", ""), ("pin", some[0]), ("pin", "")]
        edits += 2 * [["set_jobs", [(job, *cell)]] for cell in cells]
        cells = [("running", instance.job_name(job)), ("running", ""), ("setup_left", optional)]
        for kind, rows in ("group", instance.groups), ("general", instance.general):
            if rows:
                edits += [[f"set_{kind}", random.randrange(len(rows)), *cell] for cell in cells]
    return random.choice(edits)


def _span_edits(random, instance):
    one, other = random.choices(MOMENTS, k=2)
    owner = random.choice([None, *range(len(instance.processors))])
    edits = [["add_overtime", owner, 0, one, other], ["add_holiday", None, 0, "12 Jan", other]]
    if downtime_of(instance, owner, "overtime"):
        edits += [["delete_overtime", owner, 0], ["move_overtime", owner, 0, None, 0]]
        edits.append(["set_overtime", owner, 0, one, None])
    if instance.holidays:
        edits += [["delete_holiday", None, 0], ["set_holiday", None, 0, one, None]]
    return edits


def random_timed_edit(random, instance):
    """Half of these concern the clock."""
    if random.random() < 0.5:
        return random_edit(random, instance, wide=True)
    one, other = random.choices(MOMENTS, k=2)
    owner, heir = random.choices([None, *range(len(instance.processors))], k=2)
    edits = [
        ["set_setting", "start", random.choice(["", "2027-01-11 06:00", "9 Jan", "7:30"])],
        ["set_setting", "unit", random.choice(["h", "min", "Days", "", "weeks"])],
        ["set_setting", "objective", random.choice(["", "makespan", "Tardiness"])],
        ["add_calendar", random.choice(NAMES), random.choice(SHIFTS)],
        ["add_down", owner, random.randint(0, len(downtime_of(instance, owner))), one, other],
    ]
    calendars = list(instance.calendars)
    if calendars:
        name = random.choice(calendars)
        edits += [["set_shifts", name, random.choice(SHIFTS)], ["delete_calendar", name]]
        edits.append(["rename_calendar", name, random.choice([*NAMES, "a", "b"])])
    if spans := downtime_of(instance, owner):
        at = random.randrange(len(spans))
        place = random.randint(0, len(downtime_of(instance, heir)) - (heir == owner))
        edits += [["delete_down", owner, at], ["move_down", owner, at, heir, place]]
        edits += [["set_down", owner, at, one, None], ["set_down", owner, at, None, other]]
    some = random.sample(instance.job_names, min(instance.job_count, random.randint(0, 2)))
    for kind, rows in ("group", instance.groups), ("general", instance.general):
        cells = [("free", one), ("first", ", ".join(some)), ("down", f"{one} to {other}")]
        cells.append(("calendar", random.choice([*calendars, ""])))
        if rows:
            edits += [[f"set_{kind}", random.randrange(len(rows)), *cell] for cell in cells]
    if instance.job_count:
        job, weight = random.randrange(instance.job_count), random.choice([*NUMBERS, "0", ""])
        cells = [("due", one), ("release", other), ("weight", weight)]
        edits += [["set_jobs", [(job, *cell)]] for cell in cells]
        edits.append(["sort_group", instance.group_of(job), random.choice(cells)[0], job % 2 > 0])
    return random.choice(edits)
