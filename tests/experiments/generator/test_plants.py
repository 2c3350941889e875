"""Random instances beyond the paper's model, and the bytes that released seeds give."""

import json
import shlex
from hashlib import sha256

import pytest
import yaml

from ils_tui.experiments.generator import instances
from tests.support.commands import cli
from tests.support.pilot import using
from tests.support.plant import Plant
from tests.support.reference import ROOT

RELEASED = json.loads((ROOT / "tests/data/generated-1.json").read_text())
"""The SHA-256 of what the first release writes for these flags. Never regenerate it."""
WIDE = "--jobs 12 --groups 2 --general 2 --ungrouped 1/3 --only 25% --setups-by-processor 0.5"


def generated(flags):
    result = cli("generate", *flags.split())
    assert result.status == 0, result.err
    return result.out


@pytest.mark.parametrize("flags", RELEASED)
def test_old_flags_give_the_released_bytes(flags):
    assert sha256(generated(flags).encode()).hexdigest() == RELEASED[flags]


def literal(text):
    spec = yaml.load(text, yaml.CBaseLoader)
    if isinstance(spec["general"], str):
        spec["general"] = [{}] * int(spec["general"])
    for owner in *spec.get("groups", []), spec:
        owner["jobs"] = [j if isinstance(j, dict) else {"time": j} for j in owner.get("jobs", [])]
    return Plant(spec)


@pytest.mark.parametrize("form", ["constant", "factor", "families", "pairs", "matrix", "any"])
def test_no_setup_on_any_processor_exceeds_alpha_times_the_least_time(form):
    for seed in range(4):
        flags = f"{WIDE} --times-by-processor 0.5 --alpha 1/2 --setup {form} --seed {seed}"
        if form == "families":
            flags += " --last 1"
        assert 0 < literal(generated(flags)).least_alpha() <= 0.5


def test_the_shares_are_met_and_the_heading_makes_the_file_again():
    text = generated(f"{WIDE} --last 0.6")
    plant = literal(text)
    limited = [j for j in plant.jobs if "only" in plant.entry[j]]
    assert (len(plant.spec["jobs"]), len(limited)) == (4, 3)
    for j in limited:
        allowed_without_limit = 2 if plant.group[j] is None else 3
        assert len(plant.allowed(j)) < allowed_without_limit
    assert len(plant.spec["setup"]["processors"]) == 2
    assert sum("last" in processor for processor in plant.listed) == 3
    assert cli(*shlex.split(text.splitlines()[0])[2:]).out == text


def test_unrelated_machines_without_groups():
    flags = "--groups 0 --general 3 --times-by-processor 1 --setups-by-processor 1 --setup matrix"
    spec = yaml.safe_load(generated(flags))
    assert "groups" not in spec and list(spec["setup"]) == ["processors"]
    assert [list(job["time"]) for job in spec["jobs"]] == [["M1", "M2", "M3"]] * 20


@pytest.mark.parametrize(
    ("command", "message"),
    [
        ("generate --groups 0:2 --general 0:2", "need a general-purpose processor"),
        ("generate --ungrouped 0.1 --general 0", "need a general-purpose processor"),
        ("generate --only 30", "above 1"),
        ("generate --last 1 --setup matrix", "'last' would have no effect"),
        ("generate --setups-by-processor 1 --setup own", "would have no effect"),
        ("hunt --bound 3.1 --only 1", "keeps to the paper's model"),
        ("hunt --bound 3.1 --shifts 2", "keeps to the paper's model"),
        ("hunt --bound guarantee --rule edd", "says nothing about the rule edd"),
        ("hunt --bound 3.1 --from mill-week", "'release', 'calendars'"),
        ("generate --shifts 4", "from 1 to 3"),
        ("generate --due 0 --weights 1:3", "would have no effect"),
        ("hunt --bound 3.1 --groups 0:2 --general 1", "paper's model"),
        ("hunt --bound 3.1 --from print-shop", "paper's model, but this instance uses jobs of no"),
    ],
)
def test_what_cannot_be_is_refused(command, message):
    result = cli(*command.split())
    assert (result.status, result.out) == (2, "") and message in result.err


@pytest.mark.parametrize(
    "flags",
    [
        "--jobs 20000 --general 400 --times-by-processor 1",
        "--jobs 40 --general 9000 --setup matrix --setups-by-processor 1",
    ],
)
def test_a_file_too_large_is_refused_before_it_is_drawn(monkeypatch, flags):
    monkeypatch.setattr(instances, "with_processor_setups", lambda *_: pytest.fail("drawn"))
    assert "12,000,000 values" in cli("generate", *flags.split()).err


async def test_the_apps_form_offers_the_shares_at_80_by_24():
    async with using() as user:
        await user.press("N", "r", "up", *"2", "enter")
        await user.sees("Random instance", "Jobs", "Already set up: the share '2'", "Esc")
        await user.press("ctrl+u", *"100%", "enter")
        await user.sees("Makespan", "no plan yet")
        assert all(processor.last for processor in user.instance.processors)
