"""Edit and Compare, with an objective that only the exhaustive search supports."""

from ils_tui.model.measures import MAKESPAN, Dimension, Measure
from ils_tui.model.objectives import OBJECTIVES, Objective
from tests.support.pilot import using


async def test_edit_shows_its_measure_and_compare_offers_no_more_time(monkeypatch, tmp_path):
    ends = Measure("ends", "Ends", lambda scaled, step: step.end_ticks, Dimension.TIME)
    monkeypatch.setitem(OBJECTIVES, ends.key, Objective(ends, (MAKESPAN,), version=2))
    file = tmp_path / "ends.yaml"
    file.write_text(f"objective: ends\ngroups: [{{jobs: {[1] * 20}}}]")
    async with using(file) as user:
        await user.press("2")
        await user.sees("Ends 210")
        await user.press("enter", "2", "enter")  # the first job now delays all twenty
        await user.sees("Ends 210 → 230  20 more")
        await user.press("4")
        search = user.app.workspace.objective_search
        await user.until(lambda: search.solution is not None and not search.is_running)
        await user.sees("Least ends between")
        assert "m for more" not in user.screen
        assert "more time" not in user.screen
