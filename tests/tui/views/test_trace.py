"""The Trace view: moving through the steps, and its chart."""

import re
from random import Random

import pytest
from rich.cells import cell_len

import ils_tui
from ils_tui.report.charts.lanes import Lanes
from ils_tui.tui.widgets.lane_painter import DENSE, LanePainter
from ils_tui.tui.widgets.time_window import TimeWindow
from tests.support.commands import cli
from tests.support.pilot import using
from tests.support.reference import instance_of, random_spec


async def test_example_3_2_shows_the_papers_figures_at_80_by_24():
    async with using(None, time_limit=60) as user:
        await user.sees("Example 3.2", "Assignment 0/21")
        await user.press(*"n" * 7)
        await user.sees("Assignment 7/21", "M5 is free first, at 8", "J1.4 (3)")
        assert user.line_with("▶").startswith("▶ M5")
        await user.press("G")
        await user.sees("Assignment 21/21", "T* 8, proved", "ratio 23/6", "≤ 14/3", "✓ holds")
        assert [line.split()[-1] for line in user.lines[2:7]] == ["92/3", "18", "18", "20", "20"]
        assert "retired" in user.line_with("✗ M2") and "retired" not in user.line_with(" M4 ×1")


async def test_every_way_to_move_through_the_steps():
    async with using() as user:
        for keys, step in [
            (["right", "right", "left"], 1),
            (["p", "p"], 0),
            (["r"], 11),
            (["r", "r", "r", "n"], 13),
            (["g"], 0),
            ([":", "7", "enter"], 7),
            (["/", *"j3.3", "enter"], 10),
            (["ctrl+p", *"go to the end", "enter"], 13),
        ]:
            await user.press(*keys)
            assert f"Assignment {step}/13" in user.lines[0], keys
        await user.press(":", *"99", "enter")
        await user.sees("there is no assignment '99'")


async def test_play_runs_to_the_end_and_pause_stops_it():
    async with using() as user:
        await user.press("-", "-", "space", "space")
        await user.pilot.pause(0.1)
        assert "Assignment 1/13" in user.screen and "space play" in user.screen
        await user.press(*"+++++", "space")
        await user.sees("Assignment 13/13", "space play")


async def test_a_job_is_selected_by_key_or_mouse_and_enter_goes_to_its_step():
    async with using() as user:
        await user.press("G", "j", "h", "h", "h", "j")
        await user.sees("J2.1: assignment 2", "Group L2, time 6.")
        await user.click("J3.2")
        await user.sees("J3.2: assignment 7")
        await user.press("enter")
        await user.sees("Assignment 7/13")


async def test_the_chart_zooms_pans_and_follows_the_step():
    assert cli("generate", "--jobs", 400, "--groups", 25, "-o", "wide.yaml").status == 0
    async with using("wide.yaml") as user:
        await user.press(*"n" * 20)
        await user.sees("▶ M20", "of 27")
        await user.press(*"zzz", "G")
        await user.sees("zoom ×8")
        assert re.search(r"J\d+\.\d+", user.line_with("▶ M"))
        axis_row = 7
        axis = user.lines[axis_row]
        await user.press("<", "<")
        assert user.lines[axis_row] != axis
        await user.press("0")
        assert "zoom ×" not in user.screen


@pytest.mark.parametrize(
    ("rule", "words"), [("ls", "only L1"), ("lpt", "longest job left"), ("ect", "ends soonest")]
)
async def test_every_rule_can_be_traced(rule, words):
    async with using() as user:
        await user.press("R", *rule, "enter", "n")
        await user.sees(f"({rule})", words, "not applicable")


async def test_a_large_terminal_shows_more():
    async with using(size=(200, 50)) as user:
        await user.press("n", "n")
        await user.sees("Assignments", "Jobs", "ML_5 ()", "Proof of 3.3")
        await user.press("R", *"lpt", "enter")
        await user.sees("The algorithm")


def test_the_chart_accounts_for_every_job_and_keeps_to_its_cells():
    random = Random(1)
    for _ in range(200):
        schedule = ils_tui.run(instance_of(random_spec(random, jobs=(1, 150))))
        window = TimeWindow.even(0.0, float(schedule.makespan), random.randint(1, 90))
        lanes = Lanes(schedule)
        for k in range(len(schedule.queues)):
            lane = lanes[k]
            painter = LanePainter(
                schedule.instance, lane, len(lane.steps), window, Lanes(schedule).colouring()
            )
            assert painter.paint(None, ()).width == len(painter.cells) <= window.cells
            for index, step in enumerate(lane.steps):
                cell = int(step.end / schedule.makespan * window.cells)
                assert index in painter.cells or DENSE in painter.cells[max(0, cell - 1) : cell + 2]


async def test_thin_jobs_are_drawn_as_density_with_their_count(tmp_path):
    groups = f"[{{jobs: {[1] * 3000}}}, {{jobs: [{'{time: 1, setup: 1}, ' * 1000}]}}]"
    (tmp_path / "dense.yaml").write_text(f"groups: {groups}")
    async with using("dense.yaml") as user:
        await user.sees("Improved LS")
        await user.press("G")
        first_lane_row = 2
        assert re.search("█+ 3,000 jobs █+", user.lines[first_lane_row])
        assert re.search("▄+ 1,000 jobs ▄+", user.screen)


async def test_hostile_names_stay_text_and_keep_the_columns_aligned(tmp_path):
    (tmp_path / "names.yaml").write_text(
        'name: "[bold]x[/b]"\ngeneral: ["棉棉", "[@click=quit]"]\ngroups:\n  - name: "\\e[2J"\n'
        '    jobs: [{name: "[/b]", time: 5}, {name: "棉花", time: 4},'
        ' {name: "\\e]0;x\\a", time: 9}]'
    )
    async with using("names.yaml") as user:
        await user.press("G")
        assert all(
            text in user.screen for text in ("[bold]x[/b]", "[/b]", "棉花", "\\x1b]0;x\\x07")
        )
        assert len({cell_len(line[: line.index("×1")]) for line in user.lines if "×1" in line}) == 1
        for keys in ["2"], ["h", "enter"], ["escape", "m"], ["escape", "3"], ["4"], ["1", "w"]:
            await user.press(*keys)
            assert "\x1b" not in user.screen and {cell_len(line) for line in user.lines} == {80}
