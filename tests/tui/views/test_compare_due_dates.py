"""Compare and Bounds, where jobs are due."""

import re
from threading import Event

import ils_tui
from tests.support.pilot import using
from tests.support.reference import ROOT

DUE_DATES = ROOT / "tests/data/plant-cases/due-dates.yaml"


def ranking(user):
    return re.findall(r"^[ ▶] [\w' ]+ \((\w{2,3})\)", user.screen, re.M)


async def test_compare_ranks_by_tardiness_and_bounds_keeps_to_the_makespan():
    async with using(DUE_DATES) as user:
        workspace = user.app.workspace
        await user.press("4")
        await user.until(
            lambda: (
                len(workspace.schedules.measured) == 6 and workspace.objective_search.is_finished
            )
        )
        await user.sees("Least tardiness 8, proved", "Optimal (proved)", "No tardiness is below 8")
        assert ranking(user) == ["edd", "ils", "ls", "lpt", "ect"]
        assert user.line_with("(ils) ").split()[3:7] == ["4", "20", "16", "6"]
        assert "more time" not in user.screen
        await user.press("down", "down")
        await user.sees("4 of 6 jobs are late in Improved LS", "F     10 late  P  ends 13  due 3")
        await user.press("3")
        await user.sees("T_LS 16", "T* 14, proved", "not applicable")
        await user.press("N", "p", "enter")
        await user.sees("unsaved")
        assert user.instance.calendars and all(job.due for job in user.instance.jobs)


async def test_the_flag_overrides_the_objective_and_leaves_the_file_alone():
    async with using(DUE_DATES, objective="makespan") as user:
        await user.press("4")
        await user.until(lambda: len(user.app.workspace.schedules.measured) == 6)
        await user.sees("Least makespan 14, proved", "Tardiness", "Gap")
        assert ranking(user) == ["lpt", "ect", "ils", "ls", "edd"]
        assert user.instance.objective is None and not user.app.workspace.document.is_modified


async def test_the_mill_week_at_80_by_24_and_when_each_search_runs(monkeypatch):
    asked = []

    def solve(instance, seconds, seed, *, objective, **_):
        """Calls the tardiness of `edd` proved, and nothing else."""
        asked.append((objective, round(seconds)))
        schedule = ils_tui.run(instance, "edd")
        lower = schedule.tardiness if objective == "tardiness" else schedule.makespan / 2
        return ils_tui.Solution(schedule, lower, "a guess", objective=objective)

    monkeypatch.setattr("ils_tui.solver.solve.solve", solve)
    async with using("mill-week", time_limit=5, ascii_only=True) as user:
        await user.press("4")
        await user.until(lambda: len(user.app.workspace.schedules.measured) == 6)
        await user.sees("(ect)", "m may improve the plan", "jobs are late in", "Ring D", "more: l")
        assert sorted(asked) == [("makespan", 0), ("tardiness", 5)]
        await user.press("m")
        await user.until(lambda: asked[2:] == [("tardiness", 5)])
        await user.press("down", "l")
        await user.sees("late in Earliest due date", "Esc close")
        assert "even if it ran first" in user.line_with("4111 Ne36")
        assert user.screen.count(" h late") == ils_tui.run(user.instance, "edd").late_jobs
        await user.press("escape", "3")
        await user.until(lambda: asked[3:] == [("makespan", 5)])
        await user.sees("T_LS", "'release'", "m search longer")


async def test_the_papers_example_is_compared_as_in_the_paper():
    async with using(time_limit=30) as user:
        await user.press("4")
        await user.sees("Optimal (proved)", "92/3 ≈ 30.67   283.3%", "Utilisation")
        assert ranking(user)[:4] == ["ils", "ls", "lpt", "ect"]
        assert "edd" not in user.screen and "late" not in user.screen.lower()


async def test_the_best_does_not_wait_behind_a_slow_rule(monkeypatch):
    may_end = Event()
    has_begun = Event()

    def slow_run(instance, rule, **_):
        if rule == "ect":
            has_begun.set()
            may_end.wait(60)
        return ils_tui.run(instance, rule)

    monkeypatch.setattr("ils_tui.tui.schedule_store.run", slow_run)
    async with using("mill-week") as user:
        await user.press("4")
        search = user.app.workspace.objective_search
        await user.until(lambda: has_begun.is_set() and search.solution and not search.deadline)
        found = ils_tui.solve(user.instance, iterations=300)
        assert found.value < search.solution.value
        search.set_solution(found)
        await user.until(lambda: user.app.workspace.schedules.measured["best"] is found.schedule)
        await user.sees(f", gap {float(found.gap):.1%}")
        assert "…" in user.line_with("(ect)") and " h " in user.line_with("(edd)")
        may_end.set()
