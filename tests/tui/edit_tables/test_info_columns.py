"""A job's `info`, `quantity` and `done` in the app."""

from pathlib import Path

import pytest

import ils_tui
from ils_tui.model.names import search_job
from tests.support.pilot import using

TEXT = """\
general: [Saw]
jobs:
  - {name: A, quantity: 8, done: 25%, info: {customer: Southern, name: '[b]x[/b]'}}
  - {name: B, time: 4, info: {customer: North}}
  - {name: C, time: 5, info: {customer: South, name: b}}
"""


@pytest.fixture
def plant():
    Path("plant.yaml").write_text(TEXT)
    return "plant.yaml"


async def test_each_key_is_a_column_to_find_edit_and_sort(plant):
    async with using(plant, size=(130, 30)) as user:
        await user.press("2")
        await user.sees("Quantity", "25%", "customer", "name (info)", "[b]x[/b]")
        await user.press("/")
        await user.enter("north")
        await user.press("enter", "ctrl+u")
        await user.enter("West, 2")
        assert user.instance.jobs[1].info == {"customer": "West, 2"}
        await user.press("s")
        assert user.instance.job_names == ("C", "A", "B")
        await user.press("u", "u")
        assert user.instance == ils_tui.loads(TEXT)


async def test_a_new_key_is_typed_in_the_last_column(plant):
    async with using(plant) as user:
        await user.press("2", "v", *["right"] * 16, "enter")
        await user.enter("lot: 7: a")
        assert list(user.instance.jobs[0].info.items())[2:] == [("lot", "7: a")]


@pytest.mark.parametrize(("text", "job"), [("b", 1), ("nort", 1), ("SOUTH", 2), ("sou", 0)])
def test_a_search_tries_names_then_whole_texts_then_parts(text, job):
    assert search_job(ils_tui.loads(TEXT), text) == job
