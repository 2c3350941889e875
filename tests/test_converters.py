"""Each converter on a made-up file, against brute force on the original problem."""

import json
from itertools import pairwise, permutations, product
from math import dist
from random import Random

import pytest

import ils_tui
from benchmarks.convert import main
from benchmarks.quality import known_values

CITIES = [(0, 0), (7, 1), (-3, 5.5), (14, 2), (2, -9), (6, 6)]
ATSP_HEAD = "NAME: x\nDIMENSION : {}\nEDGE_WEIGHT_FORMAT: FULL_MATRIX \nEDGE_WEIGHT_SECTION\n"
WT_SDS = (
    "Problem Size: {}\nBegin Problem Specification\nProcess Times:\n{}\nWeights:\n{}\n"
    "Duedates:\n{}\nSetup Times:\n{}\nEnd Problem Specification\n"
)


@pytest.fixture
def convert(tmp_path):
    def converted(kind, text, *options, name="tiny.txt"):
        (tmp_path / name).write_text(text)
        main([kind, str(tmp_path / name), "-o", str(tmp_path / "out"), *options])
        [path] = (tmp_path / "out").iterdir()
        return path

    return converted


def optimum(path):
    solution = ils_tui.solve(ils_tui.load(path), 5)
    assert solution.proved
    return solution.upper


def lines(rows):
    return "\n".join(" ".join(map(str, row)) for row in rows)


def least_over_plans(jobs, processors, cost, combine):
    """Returns the least value of any schedule. `combine` joins the costs of its queues."""
    values = []
    for assignment in product(range(processors), repeat=len(jobs)):
        costs = []
        for processor in range(processors):
            queue = [job for job, at in zip(jobs, assignment) if at == processor]
            costs.append(min(cost(order) for order in permutations(queue)))
        values.append(combine(costs))
    return min(values)


@pytest.mark.parametrize("longest", [50, 10**7])
def test_atsp_gives_the_shortest_tour_plus_the_cities(convert, longest):
    random = Random(1)
    rows = [[9999 if a == b else random.randint(0, longest) for b in range(6)] for a in range(6)]
    path = convert("atsp", ATSP_HEAD.format(6) + lines(rows) + "\nEOF\n", name="six.atsp")

    def tour(order):
        return sum(rows[a][b] for a, b in pairwise([0, *order, 0]))

    assert path.name == "six.yaml"
    assert optimum(path) == min(map(tour, permutations(range(1, 6)))) + 6


@pytest.mark.parametrize(("options", "salesmen"), [([], 2), (["--salesmen", "3"], 3)])
def test_mtsp_gives_the_longest_tour_in_thousandths(convert, options, salesmen):
    rows = lines((number, *city) for number, city in enumerate(CITIES, 1))
    path = convert("mtsp", f"Six EUC_2D 2\n\n{rows}\nEOF\n", *options)

    def tour(order):
        return sum(dist(a, b) for a, b in pairwise([CITIES[0], *order, CITIES[0]]))

    assert path.name == f"six_{salesmen}.yaml"
    assert abs(optimum(path) - 1000 * least_over_plans(CITIES[1:], salesmen, tour, max)) <= 5


@pytest.mark.parametrize(
    ("original", "name"),
    [
        ("NU_1_0005_02_0", "pcmax_nu_1_0005_02_0"),
        ("p_cmax-class3-n20-m8-minsize50-maxsize100-seed3394", "pcmax-class3-n20-m8"),
        ("p_cmax-class3-n20-m8-minsize50-maxsize100-seed1", "pcmax-class3-n20-m8-seed1"),
    ],
)
def test_pcmax_gives_the_best_partition(convert, original, name):
    path = convert("pcmax", "p p_cmax 5 2\n31 30 22 21 20 0", name=f"{original}.txt")
    assert path.stem == name
    assert optimum(path) == least_over_plans([31, 30, 22, 21, 20], 2, sum, max)


def test_wt_sds_gives_the_least_weighted_tardiness(convert):
    random = Random(2)
    times = [5, 9, 4, 7]
    weights = [3, 0, 2, 5]
    dues = [8, 4, 15, 12]
    setups = {(a, b): random.randint(0, 9) for a in range(-1, 4) for b in range(4) if a != b}
    columns = ["\n".join(map(str, column)) for column in (times, weights, dues)]
    triples = lines((*pair, time) for pair, time in setups.items())

    def tardiness(order):
        end = total = 0
        for a, b in pairwise([-1, *order]):
            end += setups[a, b] + times[b]
            total += weights[b] * max(0, end - dues[b])
        return total

    path = convert("wt_sds", WT_SDS.format(4, *columns, triples))
    assert optimum(path) == min(map(tardiness, permutations(range(4)))) > 0


@pytest.mark.parametrize(("options", "processors"), [([], 2), (["--processors", "1"], 1)])
def test_windows_reads_the_deadline_as_the_latest_start(convert, options, processors):
    jobs = [(1, 9, 1, 3), (2, 6, 2, 4), (3, 4, 3, 5), (4, 5, 20, 21)]
    path = convert("windows", f"# n m\n 4 2\n# job ptime rdate deadline\n{lines(jobs)}\n", *options)

    def delay(order):
        end = total = 0
        for _, time, release, latest_start in order:
            total += max(0, max(end, release) - latest_start)
            end = max(end, release) + time
        return total

    assert path.name == "windows-4.yaml"
    assert optimum(path) == least_over_plans(jobs, processors, delay, sum) > 0


@pytest.mark.parametrize(
    ("kind", "text", "message"),
    [
        *[(kind, "", "expected") for kind in ("atsp", "mtsp", "pcmax", "wt_sds", "windows")],
        ("atsp", ATSP_HEAD.format(2) + "0 1 2", "expected 4 numbers for the distances, found 3"),
        ("mtsp", "x EUC_2D 2\n1 0 0\n2 nan 1", "'nan' among the cities is not a number"),
        ("mtsp", "x EUC_2D 2\n1 0 0\n3 1 1", "row 2 has the number 3"),
        ("pcmax", "p p_cmax 2 2\n4 10", "a closing 0"),
        ("pcmax", "p p_cmax 2 0\n4 1 0", "at least 1 processor"),
        ("pcmax", "p p_cmax 2 2\n4 -1 0", "not valid"),
        ("wt_sds", WT_SDS.format(1, 1, 1, 1, "0 0 1"), r"no setup for the pair \(-1, 0\)"),
        ("windows", "1 1\n1 2.5 0 9", "'2.5' among the jobs is not a whole number"),
    ],
)
def test_a_malformed_file_is_named_and_nothing_is_written(convert, tmp_path, kind, text, message):
    with pytest.raises(SystemExit, match=f"tiny.txt: .*{message}"):
        convert(kind, text)
    assert not (tmp_path / "out").exists()


def test_our_known_values_come_before_those_beside_the_instances(tmp_path):
    answers = {"br17.yaml": {"optimum": 1}, "set/mine.yaml": {"best_known": 7}}
    (tmp_path / "answers.json").write_text(json.dumps(answers))
    known = known_values(tmp_path)
    assert (known["br17"], known["mine"]) == ((39 + 17, True), (7, False))
