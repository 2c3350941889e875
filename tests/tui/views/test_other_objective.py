"""The objectives in the app: side by side, changed by a key, and after too little time."""

import re
from dataclasses import replace
from importlib import import_module
from pathlib import Path
from threading import Event

from ils_tui.solver.portfolio import LITTLE_TIME
from ils_tui.tui import trade_search
from tests.support.booth import BOOTH, KEYS, best_by, measures_of
from tests.support.pilot import using


def booth(text=BOOTH):
    Path("booth.yaml").write_text(text)
    return "booth.yaml"


async def open_table(user):
    await user.until(lambda: user.app.workspace.solution)
    await user.press("O")
    await user.sees("The best plan for each objective")
    await user.until(lambda: "Searching" not in user.screen)


async def test_the_table_has_each_optimum_and_enter_is_one_edit():
    async with using(booth(), ascii_only=True) as user:
        await user.press("5")
        await open_table(user)
        for key in KEYS:
            label = key.replace("_", " ").capitalize()
            row = next(line for line in user.lines if re.match(rf"\|[ >] {label} +\d", line))
            cells = dict(zip(KEYS, re.findall(r"\d+\*?", row)))
            assert cells[key] == f"{best_by(key)[key]}*"
            assert all(int(cells[each].rstrip("*")) == best for each, best in best_by(key).items())

        await user.press("j", "j", "j")
        await user.sees("Least completion 60 h, proved", "from release to end: 12 h")
        await user.press("enter")
        await user.sees("Completion", "Avg release to end 12 h", "Its completion is proved least")
        assert user.instance.objective == "completion"
        assert measures_of(user.instance.plan[0])["completion"] == 60

        await user.press("4")
        await user.sees("Least completion 60 h, proved", "from release to end: 12 h")
        await user.press("u")
        await user.sees("Fewest late jobs 2, proved")
        assert (user.instance.objective, user.instance.plan) == ("late_jobs", None)


async def test_a_list_is_taken_without_its_plan_in_place_of_the_flags():
    async with using(booth(BOOTH + "plan: {Booth: [E, D, C, B, A]}"), objective="makespan") as user:
        await user.press("5")
        await open_table(user)
        await user.sees("The objective is now makespan", "The plan now")
        await user.press("l")
        await user.enter("late")
        await user.sees("unknown objective 'late'", "max_tardiness")
        await user.enter("_jobs")
        await user.sees("▶ Makespan, Late", "Ties go by late jobs")
        await user.press("o")
        await user.sees("The file's objective is makespan, then late jobs; u undoes.")
        assert user.app.workspace.objective.name == user.instance.objective == "makespan,late_jobs"
        assert user.instance.plan == ((4, 3, 2, 1, 0),)


async def test_edit_shows_the_objectives_measure_and_that_no_job_is_due():
    async with using(
        booth(f"objective: [completion, late_jobs]\ngroups: [{{jobs: {[1] * 6}}}]")
    ) as user:
        await user.press("2")
        await user.sees("Completion 21", "No job has a due date")
        await user.press("enter", "2", "enter")  # the first job now delays all six
        await user.sees("Completion 21 → 27  6 more")


async def test_a_search_that_compiling_has_cut_short_goes_on_by_itself(monkeypatch):
    solver = import_module("ils_tui.solver.solve")
    solve = solver.solve
    compiled = Event()

    def solve_at_once(instance, seconds, *arguments, **options):
        solution = solve(instance, 0, *arguments, **options)
        return replace(solution, had_little_time=not compiled.is_set())

    def wait_for_compiler(checkpoint):
        was_compiling = not compiled.is_set()
        while not compiled.wait(0.01):
            checkpoint()
        return was_compiling

    monkeypatch.setattr(solver, "solve", solve_at_once)
    monkeypatch.setattr("ils_tui.solver.compiling.wait_for_compiler", wait_for_compiler)
    async with using("mill-week", time_limit=5) as user:
        await user.press("5")
        await user.sees("The search has barely begun.", "waiting for the compiled search")
        compiled.set()
        await user.sees("As good as the best found.")


async def test_a_search_without_time_gives_no_verdict():
    async with using("mill-week") as user:
        await user.press("5")
        await user.sees("The search had little time, so this plan may be poor")
        await user.press("4")
        await user.sees("the search had little time")


def give_searches_no_time(monkeypatch):
    """Return the list that gets the objective and the time limit of each search."""
    solver = import_module("ils_tui.solver.solve")
    solve = solver.solve
    turns = []

    def solve_at_once(instance, seconds, *arguments, **options):
        turns.append((options["objective"], seconds))
        return replace(solve(instance, 0, *arguments, **options), notices=(LITTLE_TIME,))

    monkeypatch.setattr(solver, "solve", solve_at_once)
    monkeypatch.setattr("ils_tui.solver.compiling.wait_for_compiler", lambda checkpoint: False)
    return turns


async def test_a_turn_is_at_least_a_second_and_doubles_after_little_time(monkeypatch):
    turns = give_searches_no_time(monkeypatch)
    monkeypatch.setattr("ils_tui.tui.dialogs.objective_table._TICK_SECONDS", 0.02)
    async with using("mill-week", time_limit=0.1) as user:
        await user.press("5")
        await open_table(user)
        await user.press("m")
        await user.until(lambda: [name for name, _ in turns].count("late_jobs") == 2)
        assert [seconds for name, seconds in turns if name == "late_jobs"] == [1, 2]
        assert "edd" in user.app.workspace.schedules.measured


async def test_long_numbers_cut_off_neither_the_warning_nor_a_column(monkeypatch):
    give_searches_no_time(monkeypatch)
    jobs = [f"{{time: {10**10 + 7**n}, due: {n}, family: f{n % 3}}}" for n in range(16)]
    text = f"general: 3\njobs: [{', '.join(jobs)}]\nsetup: {{constant: 1000000007}}"
    async with using(booth(text), objective="completion") as user:
        await user.press("4")
        await user.sees("the search had little time")
        assert user.screen.count("little time") == 1
        await user.press("O")
        await user.sees("Total setup")
        assert "Setups" in user.line_with("Objective  ")


async def test_the_trade_goes_on_once_the_search_is_compiled(monkeypatch):
    compiled = Event()

    def solve_at_once(instance, seconds, solve=trade_search.solve_trade, **options):
        rows = solve(instance, 0, **options)
        return [replace(row, had_little_time=not compiled.is_set()) for row in rows]

    def wait_for_compiler(checkpoint):
        while not compiled.wait(0.01):
            checkpoint()
        return True

    monkeypatch.setattr(trade_search, "solve_trade", solve_at_once)
    monkeypatch.setattr(trade_search, "wait_for_compiler", wait_for_compiler)
    async with using(booth(BOOTH + "plan: {Booth: [B, D, C, E, A]}")) as user:
        await user.press("5")
        await user.sees("Late: 2 more than the least possible, 2.")
        await user.press("m")
        await user.sees("Waiting for the compiled search")
        compiled.set()
        await user.sees("Enter take", "is proved only within")
