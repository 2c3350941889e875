"""The roles that an imported column can have, and what is derived from their records."""

import pytest

from ils_tui.io.tables.options import column_keys, unit_keys
from ils_tui.io.tables.roles import JOBS, PROCESSORS, TEXT, Role, roles_of
from ils_tui.io.tables.structure.headings import HeadingMatcher, read_heading
from tests.support.tables import imported


def test_the_flags_list_their_roles_in_a_fixed_order():
    assert " ".join(column_keys(JOBS)) == (
        "name time group family setup only release due weight processor speed "
        "remaining done quantity rate times ordered percent status cavities efficiency "
        "product running tool"
    )
    assert (
        " ".join(column_keys(PROCESSORS)) == "name speed rate families shifts last free efficiency"
    )
    assert " ".join(unit_keys()) == "time times setup release due rate free changeovers"


@pytest.mark.parametrize(
    ("heading", "key"),
    [
        ("Kunde", "customer"),
        ("Customer code", "customer"),
        ("Customer (min)", None),
        ("Due", "due"),
    ],
)
def test_a_record_is_enough_to_match_its_headings(heading, key):
    customer = Role(
        key="customer",
        table=JOBS,
        value=TEXT,
        headings="customer, kunde",
        fillers=frozenset(["code"]),
    )
    role = HeadingMatcher([*roles_of(JOBS), customer]).role_of(read_heading(heading))
    assert (role and role.key) == key


def test_times_on_a_processor_are_not_taken_for_the_quantity():
    table = "Job,Saw (min),Lathe (m),m/min\na,2,3,10\nb,4,5,10\n"
    instance, _ = imported(table, "--column", "times=2,3")
    assert [job.durations for job in instance.jobs] == [{0: 2, 1: 3}, {0: 4, 1: 5}]
