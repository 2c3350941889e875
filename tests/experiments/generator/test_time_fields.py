"""Random plants with shifts and due dates."""

import shlex
from hashlib import sha256

import pytest

import ils_tui
from tests.support.commands import cli

TIMES = "--shifts 1:3 --due 0.5 --tightness 0 --weights 1:3 --releases 25% --downtime 0.4"


def generated(flags):
    result = cli("generate", *flags.split())
    assert result.status == 0, result.err
    return result.out


def test_the_shares_are_met_and_the_seed_keeps_its_jobs():
    text = generated(f"{TIMES} --seed 3")
    plant = ils_tui.loads(text)
    plain = ils_tui.loads(generated("--seed 3"))
    assert [job[:] for job in plant.jobs] == [job[:] for job in plain.jobs]
    assert plant.setups == plain.setups
    dated = [j for j in range(20) if plant.due_of(j) is not None]
    assert len(dated) == 10 and sum(job.release is not None for job in plant.jobs) == 5
    assert all(2 * (plant.release_of(j) or 0) <= plant.due_of(j) for j in dated)
    assert {plant.job(j).weight or 1 for j in dated} == {1, 2, 3}
    assert sum(bool(p.down) for p in plant.processors) == 2
    assert all(p.calendar for p in plant.processors)
    assert cli(*shlex.split(text.splitlines()[0])[2:]).out == text
    assert sha256(text.encode()).hexdigest()[:16] == "a9dce97c2cae0f4f"


def test_the_due_dates_lie_around_the_horizon():
    # 100 hours on two processors, 16 hours a weekday: the 50th open hour ends at 3 × 24 + 2.
    flags = "--jobs 100 --times 1 --groups 0 --general 2 --shifts 2 --setup none"
    for more, ends in ("0 --spread 0", (73, 73)), ("0.5 --spread 0.1", (32, 40)):
        plant = ils_tui.loads(generated(f"{flags} --tightness {more}"))
        dues = [plant.due_of(job) for job in range(100)]
        assert (min(dues), max(dues)) == ends


@pytest.mark.parametrize(
    "flags", ["--shifts 1:3", "--times 1/7:2 --shifts 3", "--times-by-processor 1", "--downtime 1"]
)
def test_some_job_is_late_in_every_schedule(flags):
    for seed in range(3):
        small = f"--jobs 4 --groups 1 --general 1 --setup none --seed {seed}"
        best = ils_tui.solve(ils_tui.loads(generated(f"{small} --tightness 0 --spread 0 {flags}")))
        assert best.lower > 0
