"""Tests that the app shows a rule's steps as they come, and never takes them for a result."""

from itertools import count, pairwise
from pathlib import Path

import pytest

import ils_tui
from ils_tui.tui import trace_stream
from ils_tui.tui.trace_stream import TraceStream
from ils_tui.util.cancellation import no_checkpoint
from tests.support.pilot import using

# It makes three assignments, and then does what the file `go` says, once there is one.
GATED_RULE = """
import os, time
from pathlib import Path
import ils_tui

@ils_tui.rule("gated")
def gated(shop):
    for number in range(1, shop.instance.job_count + 1):
        if number == 4:
            while not Path("go").exists():
                time.sleep(0.01)
        if number == 8:
            exec(Path("go").read_text())
        processor = shop.first_idle()
        variables = {"number": number, "end": shop.finish(0), "note": "[b]\\x1b"}
        yield processor, shop.waiting_for(processor)[0], "it is first", variables
"""


def open_gate(statement="pass"):
    Path("going").write_text(statement)
    Path("going").rename("go")


def gated_app(**settings):
    Path("gated.py").write_text(GATED_RULE)
    return using(plugins=("gated.py",), **settings)


def assert_no_result(workspace):
    assert workspace.trace is None
    assert workspace.check is None
    assert workspace.solution is None
    assert "gated" not in workspace.schedules.lanes


async def test_the_first_steps_are_walked_while_the_rule_runs():
    async with gated_app(rule="gated") as user:
        workspace = user.app.workspace
        await user.sees("still running, and has made 3 of 13")
        await user.press(*"nnnn")
        await user.sees("Assignment 3/13", "› The rule is still running", "number 3*")
        assert "note [b]\\x1b" in user.screen
        assert "\\x1b*" not in user.screen
        assert "Done" not in user.screen
        await user.press("y")
        await user.sees("There is no whole schedule")
        assert_no_result(workspace)

        await user.press("z", "up")
        selected = workspace.selected_job
        open_gate()
        await user.until(lambda: workspace.check is not None)
        await user.sees("Assignment 3/13", "zoom ×2")
        assert workspace.selected_job == selected is not None
        assert workspace.trace.timeline.steps == ils_tui.run(user.instance, "ls").steps


@pytest.mark.parametrize(
    ("fault", "message"),
    [
        ("assert False", "AssertionError"),
        pytest.param("os._exit(1)", "gave no answer", marks=pytest.mark.slow),
        pytest.param("sum(iter(int, 1))", "cancelled", marks=pytest.mark.slow),
    ],
)
async def test_a_rule_that_fails_dies_or_is_cancelled_keeps_every_step(fault, message):
    open_gate(fault)
    async with gated_app(rule="gated") as user:
        if message == "cancelled":
            await user.sees("has made 7 of 13", "Esc cancels it")
            await user.press("n", "up", "escape")
            assert user.app.workspace.trace_so_far.run.is_running  # that cleared the selection
            await user.press("escape")
        await user.sees("! gated.py:", message)
        await user.press("G")
        await user.sees("Assignment 7/13", "stopped after 7 of 13", "Failed gated.py:", "number 7*")
        assert_no_result(user.app.workspace)


@pytest.mark.slow
async def test_a_second_rule_streams_and_keeps_its_steps():
    async with gated_app(rule="ls") as user:
        await user.press("v", *"gated", "enter", *"nnn")
        await user.sees("So far", "it is first")
        await user.press("n")
        await user.sees("The rule is still running")
        open_gate("assert False")
        await user.sees("AssertionError", "it is first")
        await user.press("G")
        await user.sees("Failed gated.py:", "Assignment 13/13")


@pytest.mark.slow
async def test_after_an_edit_the_position_comes_back_with_the_steps():
    open_gate()
    async with gated_app(rule="gated") as user:
        await user.sees("T* ")
        await user.press(":", "9", "enter")
        Path("go").unlink()
        await user.press("2", "enter", "9", "enter", "1")
        await user.sees("has made 3 of 13", "Assignment 3/13")
        open_gate()
        await user.sees("Assignment 9/13")


def stream_with_clocks(monkeypatch, seconds_per_trace):
    """Returns the traces of a run in which a second passes at each look at the clock."""
    monkeypatch.setattr(trace_stream, "monotonic", count().__next__)
    monkeypatch.setattr(trace_stream, "thread_time", count(step=seconds_per_trace).__next__)
    instance = ils_tui.from_dict({"general": 30, "jobs": [1 + job % 7 for job in range(2000)]})
    traces = []
    return traces, TraceStream(instance, "ect", no_checkpoint, traces.append).run()


def test_a_built_in_rule_streams_prefixes_on_one_axis(monkeypatch):
    traces, result = stream_with_clocks(monkeypatch, seconds_per_trace=0)
    assert len(traces) > 50
    assert result.timeline.steps == ils_tui.run(result.timeline.instance, "ect").steps
    assert result.run.is_result
    for trace in traces:
        assert not trace.run.is_result
        assert trace.timeline.steps == result.timeline.steps[: len(trace.timeline)]
        assert trace.horizon >= trace.timeline.schedule.makespan
    assert all(len(a.timeline) < len(b.timeline) for a, b in pairwise(traces))
    assert len({trace.horizon for trace in traces}) == 1


def test_traces_that_cost_more_come_less_often(monkeypatch):
    traces, _ = stream_with_clocks(monkeypatch, seconds_per_trace=2)
    assert 2 <= len(traces) <= 4


def test_after_any_error_the_last_trace_is_no_longer_running(monkeypatch):
    def checkpoint():
        if traces:
            raise MemoryError

    monkeypatch.setattr(trace_stream, "monotonic", count().__next__)
    instance = ils_tui.from_dict({"general": 30, "jobs": [1] * 200})
    traces = []
    with pytest.raises(MemoryError):
        TraceStream(instance, "ect", checkpoint, traces.append).run()
    running, failed = (trace.run for trace in traces)
    assert running.is_running and not failed.is_running and not failed.is_result
    assert (failed.schedule, failed.error_text) == (running.schedule, "MemoryError()")
