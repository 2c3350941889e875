"""Walking the paper's proofs in the Bounds view."""

import re

import pytest

import ils_tui
from ils_tui.tui.audience import listed_bindings
from ils_tui.tui.views.bounds import BoundsView
from tests.support.pilot import using


async def test_the_proof_is_walked_a_line_at_a_time():
    async with using("example-3.2", time_limit=60) as user:
        await user.press("3")
        await user.sees("T* 8, proved", "(3.3)  ✗ 1st false", "(3.10) ✓ true", "n next line")
        await user.press("n")
        await user.sees("▶ (3.2)", "T_LS = MT_k")
        await user.press("G", "n", "p")
        await user.sees("▶ (3.9)", "in spite of (3.3)")
        await user.press("f")
        await user.sees("▶ (3.3)", "MT_i = 18", "92/3 − (8 + 8/3) = 20", "M2 stops at 18")
        await user.click("(3.6)")
        await user.sees("▶ (3.6)", "= 64 / 8 = 8")
        await user.press("j")
        await user.sees("▶ Bound", "(3.14) ✗ 1st false")
        await user.press("enter", "G")
        assert not re.search("famil|shift|due", user.screen)


async def test_grahams_case_fails_at_the_last_line_in_ascii_too():
    async with using("graham-worst-case", time_limit=60, ascii_only=True) as user:
        await user.press("3")
        await user.sees("x violated")
        await user.press("f")
        await user.sees("> (3.10) x 1st false", "(3.9) adds all n+m speeds")
        await user.press("g", "n", "n")
        await user.sees("for every i != k")
        assert user.screen.isascii()


async def test_bounds_that_apply_come_first_and_n_leads_from_any_of_them_to_a_proof():
    async with using("long-job-on-slow-processor", time_limit=60) as user:
        await user.press("3")
        await user.sees("▶ Theorem 3.3", "(3.15) ✗ 1st false")
        assert ["not applicable" in line for line in user.lines[2:7]] == [False] * 3 + [True] * 2
        await user.press("j", "j")
        await user.sees("▶ Guarantee", "min(A, B)")
        assert "(3.13)" not in user.screen
        await user.press("n")
        await user.sees("▶ Theorem 3.3", "▶ (3.13)")


async def test_beyond_the_papers_model_the_walk_is_refused(tmp_path):
    (tmp_path / "late.yaml").write_text("groups: [{jobs: [{time: 1, release: 2}]}]")
    async with using("late.yaml") as user:
        await user.press("3")
        await user.sees("▶ Guarantee")
        await user.press("n")
        await user.sees("The proofs are about the paper's model")


@pytest.mark.parametrize("file_text, is_listed", [("", True), ("down: [[1, 2]]", False)])
def test_the_keys_of_the_proof_are_not_listed_for_a_plant(file_text, is_listed):
    instance = ils_tui.loads(f"groups: [{{jobs: [1]}}]\n{file_text}")
    keys = " ".join(each.description for each in listed_bindings(BoundsView.BINDINGS, instance))
    assert ("proof" in keys) == is_listed and "Search longer" in keys
