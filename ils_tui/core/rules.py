"""The scheduling rules, each a lazy generator of one step per assignment."""

from __future__ import annotations

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from itertools import chain
from typing import NamedTuple

from ils_tui.core.errors import BadValue, quoted
from ils_tui.core.instance import Instance
from ils_tui.core.offers import Order, offers
from ils_tui.core.pacing import Checkpoint
from ils_tui.core.plans import PLAN, fit_of
from ils_tui.core.scaled import Scaled
from ils_tui.core.shop import Shop
from ils_tui.core.step import Step
from ils_tui.core.user_code import load_installed

Steps = Generator[Step, None, None]


def list_schedule(instance: Instance, order: Order) -> Steps:
    """The paper's five steps. With the order `by_index`, this is the improved LS algorithm."""
    # Step 1. Every processor's finish time is 0, and every job is waiting.
    shop = Shop(instance.scaled)
    yield from shop.place_first()  # the paper has no such jobs
    offered_to, assigned, append_to = offers(shop, order), shop.assigned, shop.appenders()
    # Step 2. Of the processors that have not retired, take the one that is free first.
    for processor in shop.first_idle():
        # Step 3. It takes the first job in the order that it may run. Without one, it retires.
        for job in offered_to[processor]:
            if not assigned[job]:
                # Step 4. Append the job, and add setup + time / speed to the finish time.
                yield append_to[processor](job)
                break
        else:
            shop.retire(processor)
    # Step 5. All have retired. The makespan is the latest finish time, which Schedule reads off.


def by_index(scaled: Scaled, lists: Sequence[range]) -> Iterable[int]:
    """J1.1, J2.1, J1.2, J2.2, ...: the first one left has the least next index."""

    def rounds(lists: Sequence[range]) -> Iterator[Iterable[int]]:
        while lists := [jobs for jobs in lists if jobs]:
            shortest = min(map(len, lists))
            yield chain.from_iterable(zip(*lists)) if lists[1:] else lists[0]
            lists = [jobs[shortest:] for jobs in lists]

    return chain.from_iterable(rounds(lists))


def file_order(scaled: Scaled, lists: Sequence[range]) -> Iterable[int]:
    return chain.from_iterable(lists)


def longest_first(scaled: Scaled, lists: Sequence[range]) -> Iterable[int]:
    jobs = file_order(scaled, lists)
    return sorted(jobs, key=scaled.times.__getitem__, reverse=True)  # reverse keeps it stable


def earliest_due(scaled: Scaled, lists: Sequence[range]) -> Iterable[int]:
    jobs, dues = file_order(scaled, lists), scaled.timing.dues
    return sorted(jobs, key=lambda job: (dues[job] is None, dues[job] or 0)) if dues else jobs


def soonest_schedule(instance: Instance, order: Order) -> Steps:
    shop = Shop(instance.scaled)
    yield from shop.place_first()
    yield from _where_soonest(shop, order)


def plan_schedule(instance: Instance, order: Order) -> Steps:
    """The saved plan in the order of the clock, and then the jobs that it lacks."""
    shop, fit = Shop(instance.scaled), fit_of(instance)
    yield from shop.place_first()
    planned, append_to = list(map(iter, fit.queues)), shop.appenders()
    for processor in shop.first_idle():
        if (job := next(planned[processor], None)) is None:
            shop.retire(processor)
        else:
            yield append_to[processor](job)
    if fit.missing:
        yield from _where_soonest(shop, order)


def _where_soonest(shop: Shop, order: Order) -> Steps:
    """Each job left goes in turn to the processor where it ends soonest."""
    for job in order(shop.scaled, shop.scaled.lists):
        if not shop.assigned[job]:
            yield shop.append(job, shop.ends_soonest(job))


Explained = Callable[[Instance, Checkpoint], Iterator[tuple[Step, str]]]


class Rule(NamedTuple):
    title: str
    order: Order
    schedule: Callable[[Instance, Order], Steps]
    explained: Explained | None = None
    """Of a plug-in's rule: each step with the reason that it gives."""
    summary: str = ""

    @property
    def is_list_rule(self) -> bool:
        return self.schedule is list_schedule


RULES = {
    "ils": Rule("Improved LS", by_index, list_schedule),
    "ls": Rule("Graham's LS", file_order, list_schedule),
    "lpt": Rule("Longest first", longest_first, list_schedule),
    "ect": Rule("Earliest completion", longest_first, soonest_schedule),
    "edd": Rule("Earliest due date", earliest_due, soonest_schedule),
    PLAN: Rule("The saved plan", earliest_due, plan_schedule),
}
BUILT_IN = tuple(RULES)


def rule_named(name: str) -> Rule:
    failures = load_installed() if name not in RULES else ()
    if name not in RULES:
        raise unknown_rule(str(name), "".join(f" ({failure})" for failure in failures))
    return RULES[name]


def unknown_rule(name: str, note: str = "") -> BadValue:
    remedy = f"use one of {', '.join(RULES)}, or load the plug-in that has it"
    return BadValue(f"there is no rule {quoted(name)}", remedy + note)


def rules_for(instance: Instance) -> list[str]:
    """The built-in ones worth comparing. Without due dates, `edd` has no order of its own."""
    is_useful = {"edd": instance.has_due_dates, PLAN: instance.plan is not None}
    return [rule for rule in BUILT_IN if is_useful.get(rule, True)]


def steps(instance: Instance, rule: str = "ils") -> Steps:
    """Schedule `instance` by `rule`, such as `ils`, `lpt`, `edd` or `plan`, a step at a time."""
    chosen = rule_named(rule)
    instance.scale()
    return chosen.schedule(instance, chosen.order)


def follow_queues(scaled: Scaled, queues: Sequence[Sequence[int]]) -> Steps:
    """The steps of given queues, processor by processor."""
    shop = Shop(scaled)
    for processor, queue in enumerate(queues):
        for job in queue:
            yield shop.append(job, processor)
