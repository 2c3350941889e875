"""The Practice view: its questions, its score, what it hides, and how it is left."""

import pytest

from tests.support.pilot import using

# Four assignments: J1.1 on M1 until 3, J2.1 on M2 until 6, J1.2 on M3 until 9, and J1.3 on M1.
SMALL = """
groups:
  - {speed: 3, jobs: [6, 8, 5]}
  - {speed: 1, jobs: [5]}
general: 1
setup: {constant: 1}
"""


@pytest.fixture
def small(tmp_path):
    path = tmp_path / "small.yaml"
    path.write_text(SMALL)
    return path


def lit_step(user):
    (line,) = [line for line in user.lines if line.startswith("▶ ") and line[2].isdigit()]
    return int(line[2])


def styled_screen(user):
    return [list(strip) for strip in user.app.screen._compositor.render_strips()]


async def test_a_run_is_practised_to_its_end_and_scored(small):
    async with using(small) as user:
        await user.press("n", "n", "P")
        assert "Assignment 2/4" in user.lines[0]
        assert lit_step(user) == 2
        await user.enter("2")
        await user.sees("M2 has retired")
        assert "Hint" not in user.screen
        await user.enter("m1")
        await user.sees("M1 is free at 3, but", "Hint")
        await user.enter("M3")
        await user.sees("Right", "score 0/1", "▶ M3", "i_1 = 2 (J1.2)")
        assert lit_step(user) == 3

        await user.enter("quit")
        await user.sees("Not counted: there is no job 'quit'")
        await user.enter("J(1,2)")
        await user.sees("score 1/2", "old MT_3 = 0", "w(start, J1.2) = 1", "t = 8", "s_3 = 1")
        assert lit_step(user) == 4
        await user.press("tab")
        await user.sees("MT_3 = 0 + 1 + 8/1 = 9.", "score 1/3", "Assignment 3/4")

        await user.press(*"1", "enter", *"1 3", "enter", *"5.67", "enter")
        await user.sees("= 17/3 ≈ 5.67", "T_LS, the largest MT, is 9, on M3")
        await user.sees("4/6 right at the first try: processors 1/2, jobs 2/2, finish")
        assert lit_step(user) == 5
        await user.press("P")
        await user.sees("Assignment 0/4", "score 0/0")


async def test_it_starts_again_at_the_end_and_returns_to_the_assignment_reached():
    async with using() as user:
        await user.press("G", "P", "?")
        await user.sees("Help: Practice keys")
        await user.press("escape", "tab", "tab", "tab", "tab", "escape")
        await user.sees("Assignment 1/13", "Bound check")
        await user.press("P", "ctrl+q")
        await user.until(lambda: not user.app.is_running)


@pytest.mark.parametrize("size", [(80, 24), (140, 40)])
async def test_the_screen_does_not_depend_on_what_is_still_hidden(small, size):
    """The two files differ in one setup, which changes the later choices and T_LS."""
    screens = []
    makespans = []
    for setup in (0, 70):
        table = f"constant: 1, jobs: {{J1.1: {{J1.3: {setup}}}}}"
        text = SMALL.replace("constant: 1", table).replace("[6, 8, 5]", "[6, 8, 6, 30]")
        small.write_text(text)
        async with using(small, size) as user:
            makespans.append(user.app.workspace.trace.timeline.schedule.makespan)
            await user.press("n", "n", "P")
            shown = [styled_screen(user)]
            for _ in range(4):
                await user.press("tab")
                shown.append(styled_screen(user))
            screens.append(shown)
    assert makespans[0] != makespans[1]
    assert screens[0] == screens[1]


async def test_no_variable_or_pointer_shows_an_answer_before_it_is_given():
    async with using("example-3.2") as user:
        await user.press(*"nnnnnnP")
        await user.sees("│ p 3 ", "r 3  q 2  i_r (3, 3, 3)")
        assert "▶ M" not in user.screen
        await user.enter("5")
        await user.sees("│ p 5*", "r 3  q 2  i_r (3, 3, 3)")
        await user.enter("1.3")
        await user.sees("MT (12, 9, 10, 12, 8)", "ML_5 (J2.2) ")
        assert user.line_with("▶ M5").endswith(" 8 ")
        assert "30.67" not in user.screen and "92/3" not in user.screen


async def test_every_finish_time_and_next_job_is_shown_for_twenty_processors(small):
    small.write_text("general: 1\ngroups:\n" + "  - {speed: 1, jobs: [2, 3]}\n" * 19)
    async with using(small) as user:
        await user.press("P")
        await user.sees(*(f"M{k} is free at 0" for k in range(1, 21)), "p =")
        await user.press("tab")
        await user.sees(*(f"i_{r} = 1 (J{r}.1)" for r in range(1, 20)))


@pytest.mark.parametrize(
    ("file", "rule", "remedy"),
    [("short-example", "ect", "choose one of them with R"), ("mill-week", None, "open another")],
)
async def test_other_rules_and_models_are_refused(file, rule, remedy):
    async with using(file, size=(140, 40), rule=rule) as user:
        await user.press("1", "P")
        await user.sees(remedy)
        assert "Practice" not in user.screen


async def test_a_reload_starts_a_new_quiz_or_says_why_it_cannot(small):
    async def reload(text):
        small.write_text(text)
        await user.press("ctrl+p")
        await user.enter("Reload the file")

    async with using(small) as user:
        await user.press(*"nnnP", "tab")
        await reload("{groups: [{speed: 2, jobs: [7]}], general: 0}")
        await user.sees("Assignment 0/1", "score 0/0")
        await user.enter("1")
        await user.sees("score 1/1")
        await reload("{jobs: [1, 2], general: 2}")
        await user.sees("practice needs the paper's model")
        await reload("groups: [")
        await user.until(lambda: user.app.broken_file)
        await reload(SMALL)
        await user.sees("Step 2: Which processor")
