"""An amount of money is no heading, no unit and no rate, whether a text or a format shows it."""

from fractions import Fraction as F

import pytest

from tests.support.tables import imported, refusal, times, workbook

CURRENCIES = ['"$"#,##0.00', "[$$-409]#,##0.00", r"#,##0.00\ [$€-407]", '"CHF "0.00', '0" kr"', 7]
PER_HOUR = '"$"#,##0.00"/h"'
HOURS = [["Order", "Hours"], ["A", 6], ["B", 4]]


def names(instance):
    return [processor.name for processor in instance.processors]


@pytest.mark.parametrize("heading", ["Cost", "Rate", "Remark"])
@pytest.mark.parametrize(
    "cell",
    ["80 EUR/h", "$80/h", "€ 80/h", "EUR 80/hour", "Cost: 80 $/h", "ca. 80/h", "80 pcs/h"],
)
def test_an_amount_per_hour_removes_no_machine(heading, cell):
    machines = f"Machine,{heading}\nSaw,{cell}\nMill,{cell}\n"
    instance, _ = imported("Job,Hours\nA,6\n", processors=machines)
    assert names(instance) == ["Saw", "Mill"]


@pytest.mark.parametrize("lines", [["L1"], ["L1", "L2"]])
def test_a_format_of_a_cost_per_hour_removes_no_machine(lines):
    rows = [[line, (80, PER_HOUR)] for line in lines]
    instance, _ = imported(workbook(Orders=HOURS, Lines=[["Line", "Rate"], *rows]))
    assert names(instance) == lines


@pytest.mark.parametrize("code", [*CURRENCIES, PER_HOUR])
def test_a_price_is_neither_a_job_s_rate_nor_a_machine_s(code):
    priced = workbook(Orders=[["Order", "Qty", "Rate"], ["A", 1000, (2.5, code)]])
    assert "no column of job times" in refusal(priced, "--unit", "h")
    costed = workbook(
        Orders=[["Order", "Qty"], ["A", 9]], Lines=[["Line", "Rate"], ["L", (8, code)]]
    )
    assert "no column of job times" in refusal(costed, "--unit", "h")


@pytest.mark.parametrize("code", [*CURRENCIES, '"$"0"/day"'])
def test_a_weight_may_be_in_a_currency(code):
    rows = [["Job", "Hours", "Due", "Penalty"], ["A", 1, 2, (1250.5, code)]]
    instance, _ = imported(workbook(S=rows))
    assert instance.jobs[0].weight == F(2501, 2)


def test_info_keeps_the_currency():
    rows = [["Job", "Hours", "Price"], ["A", 1, (2.5, '"$"0.00')], ["B", 1, (-4, r"0\ [$€-407]")]]
    instance, _ = imported(workbook(S=rows))
    assert [job.info["Price"] for job in instance.jobs] == ["$2.50", "-4 €"]


def test_a_flag_takes_a_time_that_is_shown_as_money_by_mistake():
    book = workbook(S=[["Job", "Hours"], ["A", (2.5, '"$"0.00')]])
    assert "--column time=" in refusal(book)
    instance, _ = imported(book, "--column", "time=Hours")
    assert times(instance) == [F(5, 2)]
