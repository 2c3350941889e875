"""The list of changes, as text and as a sheet."""

import re
from io import BytesIO
from random import Random

from python_calamine import CalamineWorkbook

import ils_tui
from ils_tui.report.change_list import list_changes
from ils_tui.report.export import export_workbook
from tests.support.commands import cli

MACHINES = ["P1", "P2", "P3"]
SHOP = """version: 2
unit: h
general: [Saw, Changes]
jobs:
  - {name: Ash, time: 4, family: light, due: 4}
  - {name: '=Birch', time: 4, family: '[b]dark', due: 4}
plan: {Saw: [Ash, '=Birch']}
"""


def planned(random, names):
    """Returns an instance whose plan has the jobs in random places, and that plan."""
    plan = {machine: [] for machine in MACHINES}
    for name in random.sample(names, len(names)):
        plan[random.choice(MACHINES)].append(name)
    jobs = [{"name": name, "time": 1} for name in names]
    return ils_tui.from_dict({"version": 2, "general": MACHINES, "jobs": jobs, "plan": plan}), plan


def obey(queue, instruction):
    if match := re.fullmatch(r"finished or withdrawn: (.*)|give (\w+) to P\d", instruction):
        for name in re.findall(r"W\d", match[0]):
            queue.remove(name)
        return
    name, *after = re.findall(r"W\d", instruction)
    assert (name in queue) == instruction.startswith("move")
    if name in queue:
        queue.remove(name)
    queue.insert(queue.index(after[0]) + 1 if after else 0, name)


def test_a_floor_that_obeys_the_list_has_the_new_plan():
    random = Random(1)
    names = [f"W{number}" for number in range(10)]
    for _ in range(60):
        earlier, floor = planned(random, names[:8])
        later, wanted = planned(random, names[2:])
        for change in list_changes(ils_tui.run(later, "plan"), earlier).changes:
            obey(floor[change.processor], change.instruction)
        assert floor == wanted


def test_up_and_back():
    spec = {"version": 2, "general": ["P"], "jobs": [{"name": name, "time": 1} for name in "ABC"]}
    earlier = ils_tui.from_dict(spec | {"plan": {"P": list("ABC")}})
    expected = {
        "CAB": ["move C up, and run it first"],
        "BCA": ["move A back, and run it after C"],
        "ABC": [],
    }
    for order, instructions in expected.items():
        schedule = ils_tui.run(ils_tui.from_dict(spec | {"plan": {"P": list(order)}}), "plan")
        changes = list_changes(schedule, earlier).changes
        assert [change.instruction for change in changes] == instructions


def test_solve_prints_the_list_when_it_is_limited_or_saves(tmp_path):
    path = tmp_path / "shop.yaml"
    path.write_text(SHOP)
    assert "from Saw" not in cli("solve", path).out
    assert "Every job keeps its place" in cli("solve", path, "--max-moves", 0).out
    for command in (["solve", "--max-moves", 1], ["whatif"], ["solve", "--save"]):
        text = cli(*command, path).out
        assert "Changes to the plan (1 move):" in text, command
        assert re.search(r"Changes: take \S+ from Saw, and run it first +\S+ +0 +4", text)


def test_the_workbook_has_the_sheet_only_if_a_job_changes_its_place(tmp_path):
    path = tmp_path / "shop.yaml"
    path.write_text(SHOP)
    instance = ils_tui.load(path)

    def book_of(rule):
        return CalamineWorkbook.from_filelike(BytesIO(export_workbook(ils_tui.run(instance, rule))))

    assert "Changes (2)" not in book_of("plan").sheet_names
    assert book_of("edd").get_sheet_by_name("Changes (2)").to_python()[2:] == [
        ["Processor", "Change", "Family", "Starts (h)", "Ends (h)", "Done"],
        ["Saw", "give =Birch to Changes", "[b]dark", "", "", ""],
        ["Changes", "take =Birch from Saw, and run it first", "[b]dark", 0, 4, ""],
    ]


def test_the_import_passes_the_sheet_by(tmp_path):
    path = tmp_path / "shop.yaml"
    path.write_text(SHOP.replace("Changes", "Mill"))
    book = tmp_path / "plan.xlsx"
    assert cli("run", path, "--rule", "edd", "-o", book).status == 0
    assert "Changes" in CalamineWorkbook.from_path(book).sheet_names
    result = cli("import", book)
    assert result.status == 0 and "from the sheet 'Changes'" not in result.err
