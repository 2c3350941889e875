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
    pass


def atsp(stem, text):
    """TSPLIB's asymmetric TSP, as a full matrix."""
    size, weights = find(
        r"(?=.*FULL_MATRIX).*?DIMENSION\s*:\s*(\d+).*EDGE_WEIGHT_SECTION(.*?)(?:EOF|\Z)",
        text,
        "DIMENSION, FULL_MATRIX and EDGE_WEIGHT_SECTION",
    )
    cities = int(size)
    if cities < 2:
        raise MalformedFile("expected at least 2 cities")
    distances = table(weights, cities, cities, "distances")
    # The first city is the last job: starting with it, or leaving it, costs more than a tour.
    barrier = max(LEAST_BARRIER, nearest_neighbour_tour(distances) + 1)
    order = [*range(1, cities), 0]
    setups = [[*distances[0][1:], barrier]]
    setups += [[0 if a == b else distances[a][b] for b in order] for a in order[:-1]]
    setups += [[barrier] * (cities - 1) + [0]]
    return stem, one_group([1] * cities, 1) + matrix(setups)


def mtsp(stem, text, salesmen=None):
    """He and Hao's min-max multiple TSP."""
    name, stated, rows = find(
        r"\s*(\w+) +EUC_2D +(\d+)\s(.*?)(?:EOF|\Z)", text, "a first line 'NAME EUC_2D SALESMEN'"
    )
    salesmen, count = salesmen or int(stated), len(rows.split()) // 3
    cities = [row[1:] for row in numbered(table(rows, max(count, 2), 3, "cities", float))]
    depot = cities[0]

    def setup(a, b):
        # Counting the change in the way home makes every load the length of a closed tour.
        detour = dist(a, b) + dist(b, depot) - dist(a, depot)
        return max(0, round(1000 * detour) - 1)  # the job itself takes the last thousandth

    setups = [[setup(a, b) for b in cities[1:]] for a in cities]
    return f"{name.lower()}_{salesmen}", one_group([1] * (count - 1), salesmen) + matrix(setups)


def pcmax(stem, text):
    """P||Cmax: 'p p_cmax JOBS PROCESSORS', the times, and a closing 0."""
    jobs, processors, times = find(
        r"\s*p +p_cmax +(\d+) +(\d+)(\s.*)\s0\s*\Z",
        text,
        "'p p_cmax JOBS PROCESSORS', the times, and a closing 0",
    )
    name = f"pcmax_{stem.lower()}"
    if parts := re.fullmatch(r"p_cmax-(class\d+-n\d+-m\d+)-.*-seed(\d+)", stem):
        size, seed = parts.groups()
        name = f"pcmax-{size}" + ("" if LAWRINENKO_SEEDS.get(size) == seed else f"-seed{seed}")
    return name, one_group(numbers(times, int(jobs), "times"), int(processors))


def wt_sds(stem, text):
    """Cicirello's weighted tardiness with setups."""
    size, times, weights, dues, triples = find(
        r".*Problem Size:\s*(\d+).*Process Times:(.*)Weights:(.*)Duedates:(.*)Setup Times:(.*)End",
        text,
        "Problem Size, Process Times, Weights, Duedates, Setup Times and End",
    )
    count = int(size)
    columns = {"times": times, "weights": weights, "due dates": dues}
    jobs = zip(*(numbers(column, count, what) for what, column in columns.items()))
    given = {(a, b): time for a, b, time in table(triples, count * count, 3, "setups")}
    try:
        setups = [[0 if a == b else given[a, b] for b in range(count)] for a in range(-1, count)]
    except KeyError as error:
        raise MalformedFile(f"no setup for the pair {error}") from None
    return stem, ungrouped(("time", "weight", "due"), jobs, 1) + matrix(setups)


def windows(stem, text, processors=None):
    """Time windows of Carrilho, Oliveira and Hamacher."""
    count, stated, rows = find(
        r"\s*(\d+) +(\d+)\s(.*)", re.sub("#.*", "", text), "a line 'JOBS PROCESSORS'"
    )
    jobs = [
        (time, release, latest_start + time)
        for _, time, release, latest_start in numbered(table(rows, int(count), 4, "jobs"))
    ]
    return f"windows-{count}", ungrouped(("time", "release", "due"), jobs, processors or stated)


def find(pattern, text, expected):
    if match := re.match(pattern, text, re.DOTALL):
        return match.groups()
    raise MalformedFile(f"expected {expected}")


def numbers(text, count, what, kind=int):
    words = text.split()
    pattern = r"-?\d+" if kind is int else r"-?\d+\.?\d*([eE][-+]?\d\d?)?"
    for word in words:
        if not re.fullmatch(pattern, word):
            expected = "a whole number" if kind is int else "a number"
            raise MalformedFile(f"{word!r} among the {what} is not {expected}")
    if len(words) != count:
        raise MalformedFile(f"expected {count} numbers for the {what}, found {len(words)}")
    return list(map(kind, words))


def table(text, height, width, what, kind=int):
    cells = numbers(text, height * width, what, kind)
    return [cells[first : first + width] for first in range(0, len(cells), width)]


def numbered(rows):
    for number, row in enumerate(rows, 1):
        if row[0] != number:
            raise MalformedFile(f"row {number} has the number {row[0]:g}")
    return rows


def nearest_neighbour_tour(distances):
    here, length, unvisited = 0, 0, set(range(1, len(distances)))
    while unvisited:
        step, here = min((distances[here][city], city) for city in unvisited)
        length += step
        unvisited.remove(here)
    return length + distances[here][0]


def one_group(times, processors):
    if processors < 1:
        raise MalformedFile("expected at least 1 processor")
    # The group brings a processor of its own.
    return [f"general: {processors - 1}", "groups:", f"  - jobs: {times}"]


def ungrouped(keys, jobs, processors):
    fields = (", ".join(f"{key}: {value}" for key, value in zip(keys, job)) for job in jobs)
    return ["version: 2", f"general: {processors}", "jobs:", *(f"  - {{{job}}}" for job in fields)]


def matrix(rows):
    return ["setup:", "  matrix:", *(f"    - {row}" for row in rows)]


def positive(text):
    if int(text) < 1:
        raise argparse.ArgumentTypeError("must be at least 1")
    return int(text)


def make_parser():
    parser = argparse.ArgumentParser(description=__doc__)
    kinds = parser.add_subparsers(required=True, metavar="KIND")
    counts = {mtsp: "--salesmen", windows: "--processors"}
    for converter in atsp, mtsp, pcmax, wt_sds, windows:
        kind = kinds.add_parser(converter.__name__, help=converter.__doc__)
        kind.set_defaults(converter=converter)
        kind.add_argument("files", type=Path, nargs="+", metavar="FILE")
        kind.add_argument("-o", dest="folder", type=Path, required=True, metavar="FOLDER")
        if converter in counts:
            kind.add_argument(counts[converter], type=positive, help="default: the file's own")
    return parser


def main(arguments=None):
    options = vars(make_parser().parse_args(arguments))
    converter, files, folder = map(options.pop, ("converter", "files", "folder"))
    sources = {}
    for path in files:
        try:
            original = path.read_text(encoding="utf-8-sig", errors="replace")
            name, lines = converter(path.stem, original, **options)
            text, target = "\n".join(lines) + "\n", folder / f"{name}.yaml"
            if sources.setdefault(name, path) != path:
                sys.exit(f"{path}: {target} was just made from {sources[name]}")
            ils_tui.loads(text)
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
