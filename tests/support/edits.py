"""Random edits of every kind."""

from ils_tui.editing.setups import table_families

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


def random_structural_edit(random, instance):
    """One that moves, renames, adds or removes, but sets no time, family or setup."""
    group, general = random.randrange(len(instance.groups)), len(instance.general)
    size, groups = len(instance.groups[group].jobs), len(instance.groups)
    edits = [
        ["add_jobs", group, random.randint(0, size)],
        [
            "sort_group",
            group,
            random.choice(["name", "time", "family", "setup"]),
            random.random() < 0.5,
        ],
        ["set_group", group, random.choice(["name", "processor"]), random.choice([*NAMES, "dyed"])],
        random.choice([["add_group", random.randint(0, groups)], ["duplicate_group", group]]),
        random.choice([["delete_group", group], ["move_group", group, random.randrange(groups)]]),
        ["move_group", group, random.randrange(groups)],
        ["add_general", random.randint(0, general)],
    ]
    if instance.job_count:
        job = random.randrange(instance.job_count)
        edits += 2 * [
            ["move_job", job, group, random.randint(0, size - (instance.group_of(job) == group))],
            ["set_jobs", [(job, "name", random.choice(NAMES))]],
            ["delete_job", job],
        ]
        edits += [["duplicate_job", job], ["set_job_groups", [(job, instance.group_names[group])]]]
    if general:
        one = random.randrange(general)
        edits += [["delete_general", one], ["move_general", one, random.randrange(general)]]
        edits += [["duplicate_general", one], ["set_general", one, "name", random.choice(NAMES)]]
    if families := table_families(instance):
        edits.append(["rename_family", random.choice(families), random.choice(NAMES)])
    if random.random() < 0.2:
        edits.append(["convert_to_pairs" if instance.setups.matrix else "convert_to_matrix"])
    return random.choice(edits)


def random_edit(random, instance):
    if random.random() < 0.55:
        return random_structural_edit(random, instance)
    number, optional = random.choice(NUMBERS), random.choice([*NUMBERS, "", "", "0"])
    families = [*instance.families_in_use(), *table_families(instance), "spare"]
    edits = [
        ["set_group", random.randrange(len(instance.groups)), "speed", number],
        ["set_setting", random.choice(["alpha", "constant", "factor"]), optional],
        ["set_setting", random.choice(["name", "unit"]), random.choice(NAMES)],
        [
            "set_family_setups",
            [(random.choice(["start", *families]), random.choice(families), optional)],
        ],
        ["delete_family", random.choice(families)],
    ]
    if instance.general:
        edits.append(["set_general", random.randrange(len(instance.general)), "speed", number])
    if instance.job_count:
        job, before = random.randrange(instance.job_count), random.randrange(-1, instance.job_count)
        edits += [
            ["set_jobs", [(job, "time", number)]],
            ["set_jobs", [(job, "setup", optional)]],
            ["set_jobs", [(job, "family", random.choice([*families, ""]))]],
            ["set_pair_setups", [(before, job, optional)]],
        ]
    return random.choice(edits)
