"""Running until a condition holds, in Trace."""

from threading import Event

import pytest

import ils_tui
from ils_tui.tui.views.trace import condition_search
from tests.support.pilot import using
from tests.support.reference import bundled


@pytest.fixture
def long_run(tmp_path):
    path = tmp_path / "long.yaml"
    path.write_text(f"{{general: 2, jobs: {[1] * 300}}}")
    return path


async def test_f_runs_forward_and_back_and_offers_the_condition_again():
    steps = ils_tui.run(bundled("short-example")).steps
    first, second, *_ = [number for number, step in enumerate(steps, 1) if step.processor == 0]
    async with using() as user:
        await user.press("f")
        await user.sees("Run forward until", "The fields are assignment, job")
        assert "weight" not in user.screen
        await user.enter("processor == 'M1'")
        await user.sees(f"Assignment {first}/")
        await user.press("f", "enter")
        await user.sees(f"Assignment {second}/")
        await user.press("F", "enter")
        await user.sees(f"Assignment {first}/")
        await user.press("F", "enter")
        await user.sees(f"Assignment {first}/", "holds at no earlier assignment")


async def test_a_bad_condition_stays_in_the_prompt_with_its_error():
    async with using("mill-week", rule="ils") as user:
        await user.enter("fsetpu > 1")
        await user.sees("Run forward until", "setpu > 1", "did you mean 'setup'?", "lateness")


async def test_a_long_run_is_searched_in_the_background(long_run):
    async with using(long_run, rule="ils") as user:
        await user.enter("fend > 99 and job in reason")
        await user.sees("Assignment 199/")
        await user.enter("f1/(end-120) > 0")
        await user.sees("Assignment 199/", "divides by zero at assignment 239")


@pytest.mark.parametrize(("key", "assignments"), [("escape", 1), ("n", 2), ("]", 1)])
async def test_escape_a_move_or_an_edit_cancels_the_search(long_run, monkeypatch, key, assignments):
    may_go_on = Event()
    has_gone_on = Event()

    def slow_reason(timeline, number):
        if number < 50:
            return ""
        may_go_on.wait(10)
        has_gone_on.set()
        return "found"

    monkeypatch.setattr(condition_search, "reason_text", slow_reason)
    monkeypatch.setattr(condition_search, "_SECONDS_BETWEEN_REPORTS", -1)
    async with using(long_run, rule="ils") as user:
        await user.enter("nfassignment > 48 and reason == 'found'")
        await user.sees("stop searching (at assignment 50)")
        await user.press(key)
        may_go_on.set()
        await user.until(has_gone_on.is_set)
        await user.press()
        assert "stop searching" not in user.screen
        assert user.app.workspace.steps_taken == assignments
