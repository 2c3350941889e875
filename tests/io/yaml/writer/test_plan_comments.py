"""Comments in the plan, which move with their jobs."""

import re
from pathlib import Path
from random import Random

import pytest

from ils_tui.io.document import Document
from ils_tui.io.rewrite import apply_and_render
from tests.support.commands import cli
from tests.support.pilot import using
from tests.support.reference import ROOT

COMMENTED = (ROOT / "tests/data/plan-comment.yaml").read_text()
HEAD = """\
version: 2
general: [Saw, Mill, Lathe]
jobs: [{name: A, time: 1}, {name: B, time: 1}, {name: C, time: 1}, {name: D, time: 1}]
plan:"""
A_LINES = "    # the setter must be there for A\n    - A  # customer collects at noon\n"
B_LINES = "    # ask before starting B\n    - B  # needs the new blade\n"

pytestmark = pytest.mark.filterwarnings("ignore::ils_tui.InputNotice")


def plan_after(plan, edit, newline="\n"):
    """Returns the text after `plan:` once the edit is saved."""
    rendered = apply_and_render(Document.unsaved((HEAD + plan).replace("\n", newline)), edit)
    assert rendered.layout_kept, plan
    text = rendered.data.decode()
    assert text.count("\n") == text.count(newline)
    _, new_plan = text.replace(newline, "\n").split("\nplan:")
    return new_plan


def planned(*queues):
    return ["set_plan", [["ABCD".index(job) for job in queue] for queue in queues]]


def test_solve_moves_a_job_to_another_processor_with_its_comments():
    Path("plant.yaml").write_text(COMMENTED)
    assert cli("solve", "plant.yaml", "--save").status == 0
    _, plan = Path("plant.yaml").read_text().split("plan:\n")
    assert plan in (
        f"  Saw:\n{A_LINES}  Mill:\n{B_LINES}",
        f"  Saw:\n{B_LINES}  Mill:\n{A_LINES}",
    )


async def test_so_does_a_move_by_hand():
    Path("plant.yaml").write_text(COMMENTED)
    async with using("plant.yaml") as user:
        await user.press("5", "J", "ctrl+s")
        await user.sees("Saved plant.yaml")
    assert f"  Saw:\n{B_LINES}  Mill:\n{A_LINES}" in Path("plant.yaml").read_text()


@pytest.mark.parametrize(
    ("old", "queues", "new"),
    [
        (
            "\n  Saw: [A, B]  # old\n  Mill: [C,   D]  # new\n",
            ("BA", "CD", ""),
            "\n  Saw: [B, A]  # old\n  Mill: [C,   D]  # new\n",
        ),
        (
            "\n  Saw:  # old\n  - 'A'  # a\n  Mill: [B, C, D]  # new\n",
            ("", "BCAD", ""),
            "\n  Saw: []  # old\n  Mill: [  # new\n    B, C,\n    'A',  # a\n    D,\n  ]\n",
        ),
        (
            "\n  Saw: [A,  # a\n        B]  # b\n  Mill: C # mill\n",
            ("", "CD", "BA"),
            "\n  Saw: []\n  Mill: [C, D] # mill\n  Lathe:\n    - B  # b\n    - A  # a\n",
        ),
        (
            "\n  Saw:\n    - A\n  Mill:\n    - A  # twice\n    - B\n",
            ("A", "BC", ""),
            "\n  Saw:\n    - A  # twice\n  Mill:\n    - B\n    - C\n",
        ),
        (
            "\n  Saw:\n    - A\n\n    # Tuesday\n\n    - B  # b\n",
            ("BA", "", ""),
            "\n  Saw:\n    - B  # b\n\n    # Tuesday\n\n    - A\n",
        ),
    ],
)
def test_the_layout_of_a_changed_queue(old, queues, new):
    assert plan_after(old, planned(*queues)) == new


def test_the_comments_of_a_job_that_has_left_say_whose_they_were_and_pass_to_no_other():
    plan = plan_after(f"\n  Saw:\n{A_LINES}    - B\n", ["delete_job", 0])
    left = (
        "    # A (no longer in the plan): the setter must be there for A\n"
        "    # A (no longer in the plan): customer collects at noon\n\n"
    )
    assert plan == f"\n  Saw:\n{left}    - B\n"
    assert plan_after(plan, planned("C", "B", "")) == f"\n  Saw:\n{left}    - C\n  Mill: [B]\n"


def random_queues(random):
    queues = [[], [], []]
    for job in random.sample("ABCD", random.choice([3, 4, 4])):
        random.choice(queues).append(job)
    return queues


def random_plan(random):
    """Returns a plan in a mixture of layouts. Each comment says where it belongs."""

    def perhaps(comment):
        return random.choice([comment, ""])

    is_flow = random.random() < 0.3
    text = " {\n" if is_flow else "\n"
    for processor, queue in zip(["Saw", "Mill", "Lathe"], random_queues(random)):
        heading = perhaps(f"  # on {processor}")
        comma = "," if is_flow else ""
        form = random.choice(["line", "lines"] if is_flow else ["line", "lines", "block", "none"])
        if form == "line":
            text += f"  {processor}: [{', '.join(queue)}]{comma}{heading}\n"
        elif form != "none":
            text += f"  {processor}:{' [' if form == 'lines' else ''}{heading}\n"
            for job in queue:
                item = f"{job}," if form == "lines" else f"- {job}"
                text += perhaps(f"    # above {job}\n")
                text += f"    {item}{perhaps(f'  # beside {job}')}\n"
            if form == "lines":
                text += f"  ]{comma}\n"
    return text + "}\n" if is_flow else text


def test_in_any_layout_every_comment_is_kept_once_and_in_its_place():
    random = Random(1)
    for _ in range(150):
        old = random_plan(random)
        queues = random_queues(random)
        new = plan_after(old, planned(*queues), random.choice(["\n", "\r\n"]))
        for place, name in re.findall(r"# (\w+) (\w+)", old):
            if place == "on":
                pattern = rf"^ *{name}:.*# on {name}$"
            elif not any(name in queue for queue in queues):
                pattern = rf"^ *# {name} \(no longer in the plan\): {place} {name}$"
            elif place == "above":
                pattern = rf"^ *# above {name}\n[ -]*{name}\b"
            else:
                pattern = rf"^[ -]*{name},? +# beside {name}$"
            assert re.search(pattern, new, re.MULTILINE), (old, new)
        assert new.count("#") == old.count("#"), (old, new)
