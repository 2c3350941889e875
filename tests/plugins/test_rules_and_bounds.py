"""Users' rules and bounds, in the library and the commands."""

import os
import re
import signal
import subprocess
from fractions import Fraction
from pathlib import Path
from random import Random

import pytest

import ils_tui
from tests.support.commands import COMMAND, cli, process
from tests.support.reference import instance_of, random_spec
from tests.support.timed import Timed, loaded, random_timed_plant

MINE = """from fractions import Fraction
import ils_tui

@ils_tui.rule("spt")
def shortest_first(shop):
    while shop.waiting:
        processor = shop.first_idle()
        job = min(shop.waiting_for(processor), key=lambda job: shop.duration(job, processor))
        yield processor, job, "it is the shortest left"

@ils_tui.bound("guess", rule="spt")
def guess(instance, schedule):
    return Fraction(4, 3)
"""
YIELD = 'yield processor, job, "it is the shortest left"'


def plugin(old="", new=""):
    """Write mine.py, with `old` replaced by `new`, and return the flags that use its rule."""
    assert old in MINE
    Path("mine.py").write_text(MINE.replace(old, new))
    return "--plugin", "mine.py", "--rule", "spt"


def test_the_five_steps_as_a_plugin_equal_ils():
    ils_tui.load_plugin("paper.py")
    random = Random(1)
    for _ in range(100):
        for instance in instance_of(random_spec(random)), loaded(random_timed_plant(random)):
            assert ils_tui.run(instance, "paper").steps == ils_tui.run(instance, "ils").steps


def test_the_view_tells_what_the_reference_does_and_cannot_be_changed():
    @ils_tui.rule("nosy")
    def nosy(shop):
        with pytest.raises(AttributeError):
            shop.waiting = ()
        while shop.waiting:
            job = random.choice(shop.waiting)
            assert list(shop.processors_for(job)) == reference.allowed(job)
            k = random.choice(shop.processors_for(job))
            queue = shop.queue(k)
            finish = shop.finish(k)
            assert finish == max(reference.ends(k, queue), default=0) and job in shop.waiting_for(k)
            start, setup, _, end = reference.step(k, queue[-1] if queue else None, finish, job)
            assert (shop.next_start(k), shop.setup(job, k), shop.end(job, k)) == (start, setup, end)
            assert shop.duration(job, k) == reference.duration(job, k)
            assert shop.due(job) == reference.due[job]
            yield k, job

    random = Random(2)
    for _ in range(40):
        reference = Timed(random_timed_plant(random))
        schedule = ils_tui.run(loaded(reference.spec), "nosy")
        assert schedule.measures == reference.measures(schedule.queues)


def test_the_examples_do_what_their_names_say():
    for name in "atcs.py", "shortest_setup.py":
        ils_tui.load_plugin(name)
    week = ils_tui.load("mill-week")
    atcs, sst, edd = (ils_tui.run(week, rule) for rule in ("atcs", "sst", "edd"))
    assert atcs.tardiness < edd.tardiness < sst.tardiness and sst.total_setup < edd.total_setup


def test_a_rule_is_traced_and_checked_and_its_prints_stay_out_of_the_result():
    flags = plugin(YIELD, f"print('noise'); {YIELD}")
    traced = cli("run", "short-example", "--trace", "--format", "json", *flags)
    assert "J1.1 goes to M1: it is the shortest left." in traced.json["steps"][0]["reason"]
    assert "noise" in traced.err
    guess = cli("check", "short-example", "--format", "json", *flags).json["bounds"][-1]
    assert (guess["id"], guess["value"], guess["verdict"]) == ("guess", "4/3", "violated")
    many = cli("check", "short-example", "decimal-tie", "--format", "csv", *flags)
    assert "guess verdict" in many.out and many.out.count("violated") == 1
    flags = plugin("Fraction(4, 3)", "None")
    assert "Its function gives None" in cli("check", "short-example", *flags).out


def test_a_hunt_finds_and_shrinks_a_counterexample():
    result = cli("hunt", "--bound", "guess", "--iterations", 150, "-o", "worst.json", *plugin())
    assert result.status == 0
    found = ils_tui.load("worst.json")
    optimum = ils_tui.solve(found).makespan
    assert found.job_count <= 4 and ils_tui.run(found, "spt").makespan > Fraction(4, 3) * optimum


def test_a_rule_from_a_notebook_is_hunted_for_its_largest_ratio():
    @ils_tui.rule("all-on-one")
    def all_on_one(shop):
        yield from ((0, job) for job in shop.waiting)

    shape = {"groups": 1, "general": 2, "speeds": 1, "setup": "none", "jobs": (2, 5)}
    found = ils_tui.hunt(rule="all-on-one", iterations=400, **shape)
    assert (found.ratio, found.bound, found.violated) == (3, None, False)
    assert found.instance.job_count == 3


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (
            YIELD,
            "yield processor, job, 1 / job",
            r"mine.py:9:1: .*ZeroDivisionError at assignment 1, on the job 'J1.1'",
        ),
        (
            YIELD,
            "yield processor, 0",
            "mine.py:9:1: at assignment 2, .* puts the job 'J1.1' on 'M2', but it is already",
        ),
        (YIELD, "yield 1, job", "mine.py:9:1: .* 'J1.1' on 'M2', which may not run it"),
        (YIELD, "yield processor, -1", "mine.py:9:1: .* the job -1, and there is none"),
        (YIELD, "yield job", "mine.py:9:1: .* yields 0; write 'yield processor, job'"),
        (
            YIELD,
            "yield processor, job; return",
            "mine.py:9:1: .* without placing the job 'J1.2' and 11 more",
        ),
        (YIELD, "return", "mine.py:4:1: .* it yields nothing"),
        (YIELD, "yield exit()", "mine.py:9:1: .* raised SystemExit"),
        ("(job, processor))", "(job, 2))", "mine.py:8:1: .* 'M3' may not run 'J1.1'"),
        ("Fraction(4, 3)", "'much'", "mine.py:11:1: the bound 'guess' returns 'much'"),
        ("Fraction(4, 3)", "{}[1]", "mine.py:13:1: the bound 'guess' raised KeyError"),
        ("while shop.waiting:", "while", r"mine.py:6:\d+: SyntaxError"),
        ('rule("spt")', 'rule("lpt")', "mine.py:4:1: .* built-in rule"),
        ('bound("guess", rule="spt")', 'rule("spt")', "mine.py:11:1: .* line 4 has a rule 'spt'"),
        ('rule("spt")', "rule", "mine.py:4:1: .* has no name"),
        ('rule="spt"', 'rule="stp"', "mine.py:11:1: .* unknown rule, 'stp'; did you mean 'spt'"),
    ],
)
def test_a_fault_names_the_file_the_line_and_the_job(old, new, message):
    result = cli("check", "short-example", *plugin(old, new))
    assert (result.status, result.out) == (2, "") and re.match(message, result.err), result.err


def test_a_hunt_and_a_study_give_the_instance_on_which_a_rule_fails():
    flags = plugin(YIELD, f"1 / (len(shop.waiting) - 4)\n        {YIELD}")
    hunted = cli("hunt", "--iterations", 200, *flags)
    text, _, error = hunted.err.partition("mine.py:9")
    assert hunted.status == 2 and "ZeroDivision" in error and ils_tui.loads(text).job_count >= 4
    studied = cli("study", "--runs", 2, *flags)
    assert studied.status == 2
    assert re.match("mine.py:9.* ils-tui generate .* --seed [12]\n", studied.err)


def test_a_study_keeps_its_rows_when_a_bound_fails():
    flags = plugin("Fraction(4, 3)", "1 / (instance.job_count - 5) ** 2")
    result = cli("study", "--vary", "jobs=4,5", "--workers", 1, "-o", "a.csv", *flags)
    assert result.status == 2 and "mine.py:13:1" in result.err
    assert "cut short at 1 of 100 runs" in result.out
    assert len(Path("a.csv").read_text().splitlines()) == 2


@pytest.mark.parametrize(
    "helper",
    [
        "@functools.cache\ndef depth(n): return n and 1 + depth(n - 1)\n",
        "class Box:\n @functools.cached_property\n def n(self): return 1\n"
        "def depth(n): return Box().n + n\n",
        "@functools.singledispatch\ndef depth(n): return 1 / 0\n"
        "@depth.register(int)\ndef _(n): return n and 1 + depth(n - 1)\n",
    ],
)
def test_a_memoised_helper_travels_with_its_rule(helper):
    flags = plugin('"it is the shortest left"', f"depth(job)\nimport functools\n{helper}")
    assert cli("study", "--runs", 2, *flags).status == 0


def test_a_rule_that_ends_its_process_is_blamed():
    result = cli("study", "--runs", 2, *plugin(YIELD, "yield __import__('os')._exit(1)"))
    assert result.status == 2 and re.match(r"mine.py:\d+:1: a process ended", result.err)


def test_no_output_goes_over_a_plugin():
    result = cli("run", "short-example", *plugin(), "-o", "mine.py")
    assert result.status == 2 and Path("mine.py").read_text() == MINE


@pytest.mark.parametrize(("value", "verdict"), [(4 / 3 - 1 / 6, "holds"), (1.16666666, "violated")])
def test_rounding_alone_does_not_refute_a_bound(value, verdict):
    ils_tui.bound("floating")(lambda *_: value)
    tight = ils_tui.from_dict({"general": 2, "jobs": [3, 3, 2, 2, 2]})
    assert ils_tui.check(tight, "lpt").bound("floating").verdict == verdict


STUCK = f"open('stuck', 'w').close()\n        while True: pass\n        {YIELD}"


@pytest.mark.slow
@pytest.mark.parametrize(
    "command",
    [["run", "short-example"], ["check", "example-3.2", "print-shop"], ["hunt"], ["study"]],
)
def test_ctrl_c_names_the_line_of_a_rule_that_never_returns(command):
    arguments = [*COMMAND, *command, *plugin(YIELD, STUCK)]
    with subprocess.Popen(arguments, stderr=subprocess.PIPE, text=True) as run:
        while not Path("stuck").exists():
            with pytest.raises(subprocess.TimeoutExpired):
                run.wait(0.1)
        with pytest.raises(subprocess.TimeoutExpired):
            run.wait(2)
        run.send_signal(signal.SIGINT)
        assert run.wait() == 130 and re.search("mine.py:10: .* was interrupted", run.stderr.read())


@pytest.mark.slow
def test_a_hunt_gives_up_on_a_rule_that_never_returns(monkeypatch):
    monkeypatch.setattr("ils_tui.experiments.hunt.runner._STUCK_SECONDS", 2)
    result = cli("hunt", *plugin(YIELD, STUCK))
    assert result.status == 2 and "mine.py:10:1: the plug-in has not returned" in result.err


@pytest.mark.slow
def test_an_installed_package_needs_no_flag_and_a_broken_one_stops_nothing(tmp_path):
    plugin()
    (tmp_path / "broken.py").write_text("1 / 0")
    info = tmp_path / "mine-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text("Name: mine\nVersion: 1\n")
    (info / "entry_points.txt").write_text("[ils_tui.plugins]\nbad = broken\nmine = mine\n")
    paths = os.pathsep.join([str(tmp_path), os.environ.get("PYTHONPATH", "")])
    environment = {**os.environ, "PYTHONPATH": paths}
    assert "Shortest first" in process("run", "short-example", "--rule", "spt", env=environment).out
    studied = process("study", "--rule", "spt", "--runs", 2, env=environment)
    assert "guess" in studied.out and "broken.py:1:1: the installed plug-in 'bad'" in studied.err
