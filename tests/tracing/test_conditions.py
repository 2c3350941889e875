"""Conditions, against an evaluation with Fractions, and their errors."""

import operator
import re
from dataclasses import replace
from fractions import Fraction
from random import Random

import pytest

import ils_tui
from ils_tui.tracing.conditions import ConditionError, TraceCondition, variable_names_of
from ils_tui.tracing.conditions.fields import CONDITION_FIELDS
from ils_tui.util.cancellation import Cancelled
from tests.support.reference import ROOT, bundled
from tests.support.timed import loaded, random_timed_plant

ARITHMETIC = {"+": operator.add, "-": operator.sub, "*": operator.mul, "/": operator.truediv}
RELATIONS = {
    "<": operator.lt,
    "<=": operator.le,
    "==": operator.eq,
    "!=": operator.ne,
    ">=": operator.ge,
    ">": operator.gt,
}
TEXT_FIELDS = ("job", "processor", "group", "family")


def reason_of(number):
    return "a tie" if number % 3 == 0 else "the least"


def matches(text, schedule):
    condition = TraceCondition(text, schedule.instance, schedule.rule, variable_names_of(schedule))
    found = [0]
    while number := condition.search(schedule, reason_of, found[-1]):
        found.append(number)
    return found[1:]


def fields_of(schedule, number):
    """Return an assignment's fields, from the instance's own fractions."""
    instance = schedule.instance
    step = schedule.steps[number - 1]
    job = instance.jobs[step.job]
    group, position = instance.place_of(step.job)
    has_group = group < len(instance.groups)
    due = instance.due_of(step.job)
    return {
        "assignment": Fraction(number),
        "job": instance.job_name(step.job),
        "processor": instance.processors[step.processor].name,
        "group": instance.group_names[group] if has_group else None,
        "family": instance.family_of(step.job) or None,
        "time": job.time,
        "speed": instance.processors[step.processor].speed,
        "duration": instance.duration(step.job, step.processor),
        "start": step.start,
        "setup": step.setup,
        "begin": step.begin,
        "end": step.end,
        "release": instance.release_of(step.job),
        "due": due,
        "weight": Fraction(1) if job.weight is None else job.weight,
        "lateness": Fraction(0) if due is None else max(step.end - due, Fraction(0)),
        "reason": reason_of(number),
        "p": Fraction(step.processor + 1),
        "r": Fraction(group + 1) if has_group else None,
        "q": Fraction(position + 1) if has_group else None,
        "MT": step.end,
    }


class RandomConditions:
    """Makes a condition's text together with its value in each row: True, False or None."""

    def __init__(self, random, rows):
        self.random = random
        self.rows = rows
        names = [name for name in rows[0] if any(row[name] is not None for row in rows)]
        if "due" not in names:
            names.remove("lateness")
        self.texts = [name for name in names if name in TEXT_FIELDS]
        self.numbers = [name for name in names if name not in (*TEXT_FIELDS, "reason")]

    def column(self, name):
        return [row[name] for row in self.rows]

    def some_value(self, name):
        return self.random.choice([value for value in self.column(name) if value is not None])

    def number(self, depth):
        choice = self.random.randrange(5 if depth else 3)
        name = self.random.choice(self.numbers)
        if choice == 0:
            text = self.random.choice(["0.1", "2", "92/3", "-1.5", str(self.some_value(name))])
            return f"({text})", [Fraction(text)] * len(self.rows)
        if choice < 3:
            return name, self.column(name)
        left_text, left = self.number(depth - 1)
        right_text, right = self.number(depth - 1)
        sign = self.random.choice("+-*" if 0 in right else "+-*/")
        return f"({left_text} {sign} {right_text})", apply(ARITHMETIC[sign], left, right)

    def comparison(self):
        text, left = self.number(2)
        links = []
        for _ in range(self.random.choice([1, 1, 2])):
            sign = self.random.choice(list(RELATIONS))
            right_text, right = self.number(1)
            text += f" {sign} {right_text}"
            links.append(apply(RELATIONS[sign], left, right))
            left = right
        return text, join(links, decisive=False)

    def condition(self, depth):
        choice = self.random.randrange(9 if depth else 5)
        if choice == 0:
            return "'tie' in reason", ["tie" in reason for reason in self.column("reason")]
        if choice == 1:
            name = self.random.choice(self.texts)
            listed = (self.some_value(name), self.some_value(name))
            return f"{name} in {listed}", apply(listed.__contains__, self.column(name))
        if choice == 2:
            name = self.random.choice(self.numbers)
            return f"{name} is None", [value is None for value in self.column(name)]
        if choice < 5:
            return self.comparison()
        text, values = self.condition(depth - 1)
        if choice < 7:
            return f"not ({text})", apply(operator.not_, values)
        other_text, others = self.condition(depth - 1)
        word = self.random.choice(["and", "or"])
        return f"({text}) {word} ({other_text})", join([values, others], decisive=word == "or")


def apply(function, *columns):
    return [None if None in values else function(*values) for values in zip(*columns)]


def join(columns, decisive):
    """Return Kleene's `or` of the columns if True is decisive, and else his `and`."""
    joined = []
    for values in zip(*columns):
        if decisive in values:
            joined.append(decisive)
        else:
            joined.append(None if None in values else not decisive)
    return joined


@pytest.mark.parametrize("seed", range(30))
def test_random_conditions_hold_where_fractions_say(seed):
    random = Random(seed)
    schedule = ils_tui.run(loaded(random_timed_plant(random, jobs=(4, 9))))
    numbers = range(1, len(schedule.steps) + 1)
    rows = [fields_of(schedule, number) for number in numbers]
    assert list(rows[0]) == list(CONDITION_FIELDS)

    conditions = RandomConditions(random, rows)
    for _ in range(40):
        text, values = conditions.condition(3)
        expected = [number for number, value in zip(numbers, values) if value]
        assert matches(text, schedule) == expected, text

        condition = TraceCondition(text, schedule.instance, "ils")
        for number, step in zip(numbers, schedule.steps):
            assert condition.holds(number, step, reason_of) == (number in expected)
            earlier = max((each for each in expected if each < number), default=None)
            assert condition.search(schedule, reason_of, number, backward=True) == earlier


@pytest.fixture(scope="module")
def example():
    return ils_tui.run(bundled("example-3.2"))


@pytest.mark.parametrize(
    ("text", "column", "words"),
    [
        ("  ", 3, "is empty"),
        (" end = 3", 6, "write =="),
        ("end => 3", 5, "is no comparison"),
        ("end > 3 && p == 1", 9, "write and"),
        ("end > 3 # and p == 1", 9, "'#'"),
        ("end >", 6, "ends too soon"),
        ("(end > 3", 1, "never closed"),
        ("end > 3 p", 9, "'p' is not understood"),
        ("job == 'J1.1", 8, "never ends"),
        ("processor == M1", 14, "in quotes, as in 'M1'"),
        ("job == J1.1", 8, "put a name in quotes"),
        ("processor == 'm1'", 14, "did you mean 'M1'"),
        ("processor in ('M1', 'M9')", 21, "no processor 'M9'"),
        ("processor in 'M1, M2'", 14, "no processor 'M1, M2'"),
        ("'J9.9' != job", 1, "no job 'J9.9'"),
        ("processor == 1", 1, "processor == 'M1'"),
        ("processor == 'M1' or 'M2'", 22, "not a comparison"),
        ("'processor' == 'M1'", 1, "both sides"),
        ("job < 'J1.2'", 1, "no order"),
        ("time > '3'", 8, "is text"),
        ("3 in reason", 1, "not text"),
        ("'é' in reason and setpu > 1", 19, "did you mean 'setup'"),
        ("reason in 'tie'", 11, "as in 'tie' in reason"),
        ("step == 3", 1, "did you mean 'assignment'"),
        ("setup", 1, "not a comparison"),
        ("end > 1,5", 1, "comma"),
        ("end > 2027-11-12", 7, "looks like a date"),
        ("end > '2027-11-12'", 7, "no 'start'"),
        ("due > 3", 1, "no value"),
        ("end / 0 > 1", 7, "divides by zero"),
        ("end / (q - 2) > 99", 8, "divides by zero at assignment"),
        ("end > 1e999", 7, "too large"),
        ("end > True", 7, "write a number"),
        ("end is 3", 8, "only with None"),
        ("end > 9**9**9", 7, "not a value"),
        ("print('x') == 1", 1, "not a value"),
        ("job.upper == 'A'", 1, "not a value"),
        ("end > \0", 7, "not text"),
        ("end > 1 or " * 500, 2001, "longer"),
        ("(" * 900 + "p" + ")" * 900, 1, "deeper"),
        ("-" * 1900 + "p > 1", 1, "deeper"),
        ("p+" * 900 + "p > 1", 1, "deeper"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_bad_condition_gets_its_place_its_cause_and_the_fields(example, text, column, words):
    with pytest.raises(ConditionError) as raised:
        matches(text, example)
    assert words in raised.value.message
    assert raised.value.column == column
    assert "The fields are assignment, job, processor" in str(raised.value)
    assert "lateness" not in str(raised.value)


def test_any_text_is_a_condition_or_gets_an_error(example):
    random = Random(1)
    words = "end job reason 'M1' 0 1.5 ( ) [ ] , < == in not and is None - / * : é \\ f'' . \n"
    sound = 0
    for _ in range(4000):
        text = " ".join(random.choices(words.split(" "), k=random.randint(1, 5)))
        try:
            matches(text, example)
            sound += 1
        except ConditionError as error:
            assert 1 <= error.column <= len(text) + 1
    assert sound


def test_the_reason_is_worked_out_once_and_only_if_it_decides(example):
    asked = []

    def recording(number):
        asked.append(number)
        return ""

    text = "('a' in reason or 'b' in reason) and assignment in (4, 7)"
    assert TraceCondition(text, example.instance, "ils").search(example, recording) is None
    assert asked == [4, 7]


def test_a_search_stops_at_a_checkpoint():
    schedule = ils_tui.run(ils_tui.from_dict({"general": 2, "jobs": [1] * 600}))

    def cancel(number):
        raise Cancelled

    with pytest.raises(Cancelled):
        TraceCondition("end < 0", schedule.instance, "ils").search(
            schedule, reason_of, checkpoint=cancel
        )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("end == '2027-01-11'", [1, 2]),
        ("end > '2027-01-11'", [3]),
        ("start >= '12 Jan 2027'", [3]),
        ("'2027-01-11 12:00' < end", [2, 3]),
        ("end + 1 == '2027-01-12'", [2, 3]),
        ("due == '2027-01-11'", [2]),
        ("not due == '2027-01-11'", []),
        ("release < '2027-01-11'", [1]),
    ],
)
def test_a_moment_compares_with_a_date(text, expected):
    instance = ils_tui.loads(
        "{start: 2027-01-11 06:00, unit: h, general: 1,"
        " jobs: [{time: 6, release: 2027-01-09}, {time: 12, due: 2027-01-11}, 5]}"
    )
    assert matches(text, ils_tui.run(instance)) == expected


@pytest.fixture
def with_variables():
    schedule = ils_tui.run(ils_tui.loads("{general: 1, jobs: [1, 2, 3, 4]}"))
    variables = (
        {"p": "10", "best so far": "1/2", "end": "x"},
        {"p": "0.5", "best so far": "1/2"},
        {},
        {"p": "n/a"},
    )
    return replace(schedule, rule="mine", variables=variables)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("p != 'n/a' and p > 9", [1]),
        ("p == variables['best so far']", [2]),
        ("'/' in p", [4]),
        ("p is None", [3]),
        ("variables['end'] == 'x' or end == 3", [1, 2]),
    ],
)
def test_a_plugins_variables_are_numbers_or_text(with_variables, text, expected):
    assert matches(text, with_variables) == expected


def test_a_variable_that_is_no_number_or_never_comes_is_an_error(with_variables):
    with pytest.raises(ConditionError, match="'n/a' at assignment 4, not a number"):
        matches("p > 99", with_variables)
    before_the_run = TraceCondition("slack > 1", with_variables.instance, "mine")
    with pytest.raises(ConditionError, match=r"no field 'slack'.*variables\['best so far'\]"):
        before_the_run.for_run(with_variables)


def test_the_manual_has_the_declared_fields_and_examples_that_match(example):
    page = (ROOT / "docs" / "conditions.md").read_text()
    rows = re.findall(r"^\| `(\w+)` \| (.*) \|$", page, re.M)
    assert rows == [(field.name, field.help) for field in CONDITION_FIELDS.values()]

    first_table, _, _ = page.partition("## The fields")
    cells = re.findall(r"\| (`.*`) \|$", first_table, re.M)
    texts = re.findall(r"`(.*?)`", " ".join(cells))
    assert texts
    for text in texts:
        assert matches(text, example), text


def test_a_variable_may_be_true_false_or_none(example):
    values = [{"flag": "True"}, {"flag": "False"}, {"flag": "None"}] * 7
    schedule = replace(ils_tui.run(example.instance), rule="mine", variables=tuple(values))
    for text, first in ("flag == True", 1), ("flag == False", 2), ("flag is None", 3):
        assert matches(text, schedule) == list(range(first, 22, 3))
