"""Turn the files of public benchmark sets into instance files; see docs/benchmark-data.md."""

import argparse
import re
import sys
from math import dist
from pathlib import Path

import ils_tui

LEAST_BARRIER = 100_000

# Ten files share each class and size, so only the one in our tables may drop its seed.
LAWRINENKO_SEEDS = {
    "class1-n200-m100": "6948",
    "class2-n90-m40": "1381",
    "class3-n20-m8": "3394",
    "class5-n20-m10": "6012",
    "class5-n44-m16": "4747",
    "class6-n88-m32": "14854",
    "class7-n126-m42": "22399",
}


class MalformedFile(ValueError):
    """A file that does not have the form of its benchmark set."""


# Each converter takes a file's stem and text, and returns the instance's name and lines.
# Its own name is a subcommand, and its docstring is that subcommand's help.


def atsp(stem, text):
    """TSPLIB's asymmetric TSP, as a full matrix."""
    size, weights = match_groups(
        r"(?=.*FULL_MATRIX).*?DIMENSION\s*:\s*(\d+).*EDGE_WEIGHT_SECTION(.*?)(?:EOF|\Z)",
        text,
        "DIMENSION, FULL_MATRIX and EDGE_WEIGHT_SECTION",
    )
    cities = int(size)
    if cities < 2:
        raise MalformedFile("expected at least 2 cities")
    distances = parse_table(weights, cities, cities, "distances")
    # The first city is the last job: starting with it, or leaving it, costs more than a tour.
    barrier = max(LEAST_BARRIER, nearest_neighbour_length(distances) + 1)
    other_cities = range(1, cities)
    setups = [[*distances[0][1:], barrier]]
    for origin in other_cities:
        row = [0 if city == origin else distances[origin][city] for city in [*other_cities, 0]]
        setups.append(row)
    setups.append([barrier] * len(other_cities) + [0])
    return stem, one_group_lines([1] * cities, 1) + matrix_lines(setups)


def mtsp(stem, text, salesmen=None):
    """He and Hao's min-max multiple TSP."""
    name, stated, rows = match_groups(
        r"\s*(\w+) +EUC_2D +(\d+)\s(.*?)(?:EOF|\Z)", text, "a first line 'NAME EUC_2D SALESMEN'"
    )
    salesmen = salesmen or int(stated)
    count = len(rows.split()) // 3
    table = parse_table(rows, max(count, 2), 3, "cities", float)
    check_numbering(table)
    cities = [(x, y) for _, x, y in table]
    depot = cities[0]

    def setup(a, b):
        # Counting the change in the way home makes every load the length of a closed tour.
        detour = dist(a, b) + dist(b, depot) - dist(a, depot)
        return max(0, round(1000 * detour) - 1)  # the job itself takes the last thousandth

    setups = [[setup(a, b) for b in cities[1:]] for a in cities]
    lines = one_group_lines([1] * (count - 1), salesmen) + matrix_lines(setups)
    return f"{name.lower()}_{salesmen}", lines


def pcmax(stem, text):
    """P||Cmax: 'p p_cmax JOBS PROCESSORS', the times, and a closing 0."""
    jobs, processors, times = match_groups(
        r"\s*p +p_cmax +(\d+) +(\d+)(\s.*)\s0\s*\Z",
        text,
        "'p p_cmax JOBS PROCESSORS', the times, and a closing 0",
    )
    name = f"pcmax_{stem.lower()}"
    if parts := re.fullmatch(r"p_cmax-(class\d+-n\d+-m\d+)-.*-seed(\d+)", stem):
        size, seed = parts.groups()
        name = f"pcmax-{size}"
        if LAWRINENKO_SEEDS.get(size) != seed:
            name += f"-seed{seed}"
    return name, one_group_lines(parse_numbers(times, int(jobs), "times"), int(processors))


def wt_sds(stem, text):
    """Cicirello's weighted tardiness with setups."""
    size, times, weights, dues, triples = match_groups(
        r".*Problem Size:\s*(\d+).*Process Times:(.*)Weights:(.*)Duedates:(.*)Setup Times:(.*)End",
        text,
        "Problem Size, Process Times, Weights, Duedates, Setup Times and End",
    )
    count = int(size)
    jobs = zip(
        parse_numbers(times, count, "times"),
        parse_numbers(weights, count, "weights"),
        parse_numbers(dues, count, "due dates"),
    )
    table = parse_table(triples, count * count, 3, "setups")
    given = {(before, job): time for before, job, time in table}
    setups = []
    try:
        for before in range(-1, count):  # -1 is the start
            setups.append([0 if job == before else given[before, job] for job in range(count)])
    except KeyError as error:
        raise MalformedFile(f"no setup for the pair {error}") from None
    return stem, ungrouped_lines(("time", "weight", "due"), jobs, 1) + matrix_lines(setups)


def windows(stem, text, processors=None):
    """Time windows of Carrilho, Oliveira and Hamacher."""
    count, stated, rows = match_groups(
        r"\s*(\d+) +(\d+)\s(.*)", re.sub("#.*", "", text), "a line 'JOBS PROCESSORS'"
    )
    table = parse_table(rows, int(count), 4, "jobs")
    check_numbering(table)
    jobs = [(time, release, latest_start + time) for _, time, release, latest_start in table]
    lines = ungrouped_lines(("time", "release", "due"), jobs, processors or stated)
    return f"windows-{count}", lines


def match_groups(pattern, text, expected):
    """Returns the pattern's groups, or raises MalformedFile to say what was expected."""
    if match := re.match(pattern, text, re.DOTALL):
        return match.groups()
    raise MalformedFile(f"expected {expected}")


def parse_numbers(text, count, what, kind=int):
    """Returns exactly `count` numbers. Messages call them `what`."""
    words = text.split()
    pattern = r"-?\d+" if kind is int else r"-?\d+\.?\d*([eE][-+]?\d\d?)?"
    for word in words:
        if not re.fullmatch(pattern, word):
            expected = "a whole number" if kind is int else "a number"
            raise MalformedFile(f"{word!r} among the {what} is not {expected}")
    if len(words) != count:
        raise MalformedFile(f"expected {count} numbers for the {what}, found {len(words)}")
    return list(map(kind, words))


def parse_table(text, height, width, what, kind=int):
    cells = parse_numbers(text, height * width, what, kind)
    return [cells[first : first + width] for first in range(0, len(cells), width)]


def check_numbering(rows):
    """Raises MalformedFile unless the rows begin with 1, 2, 3 and so on."""
    for number, (stated, *_) in enumerate(rows, 1):
        if stated != number:
            raise MalformedFile(f"row {number} has the number {stated:g}")


def nearest_neighbour_length(distances):
    """Returns the length of the tour that always goes on to the nearest unvisited city."""
    here = 0
    length = 0
    unvisited = set(range(1, len(distances)))
    while unvisited:
        step, here = min((distances[here][city], city) for city in unvisited)
        length += step
        unvisited.remove(here)
    return length + distances[here][0]


def one_group_lines(times, processors):
    if processors < 1:
        raise MalformedFile("expected at least 1 processor")
    # The group brings a processor of its own.
    return [f"general: {processors - 1}", "groups:", f"  - jobs: {times}"]


def ungrouped_lines(keys, jobs, processors):
    lines = ["version: 2", f"general: {processors}", "jobs:"]
    for job in jobs:
        fields = ", ".join(f"{key}: {value}" for key, value in zip(keys, job))
        lines.append(f"  - {{{fields}}}")
    return lines


def matrix_lines(rows):
    return ["setup:", "  matrix:", *(f"    - {row}" for row in rows)]


def positive_integer(text):
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def make_parser():
    parser = argparse.ArgumentParser(description=__doc__)
    kinds = parser.add_subparsers(required=True, metavar="KIND")
    count_flags = {mtsp: "--salesmen", windows: "--processors"}
    for converter in atsp, mtsp, pcmax, wt_sds, windows:
        kind = kinds.add_parser(converter.__name__, help=converter.__doc__)
        kind.set_defaults(converter=converter)
        kind.add_argument("files", type=Path, nargs="+", metavar="FILE")
        kind.add_argument("-o", dest="folder", type=Path, required=True, metavar="FOLDER")
        if converter in count_flags:
            kind.add_argument(
                count_flags[converter], type=positive_integer, help="default: the file's own"
            )
    return parser


def main(arguments=None):
    options = vars(make_parser().parse_args(arguments))
    converter = options.pop("converter")
    files = options.pop("files")
    folder = options.pop("folder")

    sources = {}
    for path in files:
        try:
            original = path.read_text(encoding="utf-8-sig", errors="replace")
            name, lines = converter(path.stem, original, **options)
            text = "\n".join(lines) + "\n"
            target = folder / f"{name}.yaml"
            if sources.setdefault(name, path) != path:
                sys.exit(f"{path}: {target} was just made from {sources[name]}")
            ils_tui.loads(text)  # only to check it
            folder.mkdir(parents=True, exist_ok=True)
            target.write_text(text)
        except MalformedFile as error:
            sys.exit(f"{path}: {error}")
        except ils_tui.InputError as error:
            sys.exit(f"{path}: the converted instance is not valid: {error}")
        except OSError as error:
            sys.exit(f"{error.filename or path}: {error.strerror}")
        print(target)


if __name__ == "__main__":
    main()
