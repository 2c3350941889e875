"""The flows of a trial: beginning one, comparing it with the plan, and adding a rush order.

A *trial* is a run of edits that the user then keeps or drops as a whole.
"""

from __future__ import annotations

from collections.abc import Callable, Iterator
from typing import NamedTuple

from ils_tui.dispatch.rules import run
from ils_tui.editing.history import Edit, History
from ils_tui.editing.jobs import find_group
from ils_tui.editing.plans import plan_edit
from ils_tui.experiments.what_if import Promise, WhatIf, what_if
from ils_tui.model.instance import Instance
from ils_tui.model.plan_limits import PlanLimits, parse_moves
from ils_tui.model.saved_plan import PLAN
from ils_tui.model.schedule import Schedule
from ils_tui.planning.comparison import Comparison, compare
from ils_tui.planning.promise import check_order_size, promised_insertions, step_of
from ils_tui.report import readable
from ils_tui.report.plan_change_text import some_names
from ils_tui.report.what_if_text import measure_table, promise_sentence
from ils_tui.tui.background import BackgroundTask, ProgressStatus
from ils_tui.tui.dialogs.form import Question
from ils_tui.tui.dialogs.trial_review import DROP, KEEP, SAVE, TrialReview
from ils_tui.tui.flows.base import Flow
from ils_tui.tui.flows.save import SaveFlow, end_trial
from ils_tui.util.errors import BadValue

_MOST_PROMISES = 12
_AS_PROMISED = "Promise the later date"
_ON_TIME = "Meet the due date, at that cost"
_ORDER_NOTE = (
    "The order gets the earliest end that makes no job late, and no late job later. "
    "Moves is how many other jobs may move for it. It is a trial until you keep it."
)


class _Order(NamedTuple):
    """A new job as the user has given it."""

    name: str
    edit: Edit
    instance: Instance
    """The instance with the job."""
    max_moves: int | None


class TrialFlow(Flow):
    """The steps of a trial. `shown` stands in for the plan of a file that has none."""

    async def begin_or_review(self, shown: Schedule | None) -> None:
        if self.workspace.trial is not None:
            await self._review(shown)
            return
        self._begin(shown)
        self.host.document_edited(
            "A trial is open. Make any edits, and W compares them with the plan."
        )

    def _planned(self, shown: Schedule | None) -> Instance:
        """Return the open instance, with a plan."""
        instance = self.workspace.instance
        if instance.plan is not None:
            return instance
        if shown is None:
            raise BadValue("there is no schedule yet", "try again in a moment")
        return instance.with_plan(shown.queues, shown.sequence)

    def _begin(self, shown: Schedule | None) -> None:
        document = self.workspace.document
        assert document is not None
        planned = self._planned(shown)
        has_plan = planned is document.instance
        document.begin_trial(None if has_plan else ["set_plan", planned.plan, planned.sequence])

    async def _review(self, shown: Schedule | None) -> None:
        document = self.workspace.document
        trial = self.workspace.trial
        assert document is not None and trial is not None
        instance = self._planned(shown)

        def work(task: BackgroundTask, _: ProgressStatus) -> tuple[Comparison, Schedule]:
            comparison = compare(trial.plan, run(instance, PLAN, checkpoint=task.checkpoint))
            jobs = _jobs_to_promise(comparison)
            promised = promised_insertions(comparison.after, jobs, task.checkpoint)
            return comparison, promised

        comparison, promised = await self.run_in_background("Comparing", work)
        after = comparison.after
        schedules = {"Plan": trial.plan, "Trial": after}
        texts = [
            *_promise_texts(comparison, promised),
            *measure_table(schedules, self.workspace.objective, counts_moves=False),
        ]
        dialog = TrialReview(texts, comparison, may_place=promised is not after)
        if not await self.app.push_screen_wait(dialog):
            return
        if dialog.answer in (KEEP, DROP):
            end_trial(self.host, keeps=dialog.answer == KEEP)
        elif dialog.answer == SAVE:
            await SaveFlow(self.host).save()
        else:
            document.apply(plan_edit(promised))
            self.host.document_edited()
            await self._review(shown)

    async def add_order(self, shown: Schedule, follow: Callable[[str], None]) -> None:
        """Ask for a new job, and put it where its promise holds. `follow` gets its name."""
        workspace = self.workspace
        instance = self._planned(shown)
        questions = _order_questions(instance)

        def accept(texts: list[str]) -> _Order:
            return _read_order(dict(zip(questions, map(str.strip, texts))), instance)

        order = await self.ask("A rush order", list(questions.values()), accept, _ORDER_NOTE)
        if order is None:
            return

        def work(task: BackgroundTask, _: ProgressStatus) -> WhatIf:
            return what_if(
                instance,
                instance,
                [order.instance],
                PlanLimits(order.max_moves),
                0 if order.max_moves == 0 else workspace.time_limit,
                objective=workspace.objective.name,
                checkpoint=task.checkpoint,
            )

        schedule = await self._choose_date(await self.run_in_background("Finding a date", work))
        if schedule is None:
            return
        assert workspace.document is not None
        if workspace.trial is None:
            self._begin(shown)
        workspace.document.apply(["apply_all", [order.edit, plan_edit(schedule)]])
        follow(order.name)
        self.host.document_edited()
        await self._review(shown)

    async def _choose_date(self, result: WhatIf) -> Schedule | None:
        """Return the schedule that keeps the promise, or one that the user prefers to it."""
        [promise] = result.promises
        if promise.punctual is None:
            return result.after
        cost = compare(result.after, promise.punctual)
        names = result.after.instance.job_names
        text = f"{promise_sentence(promise, result.after)}\nIt can be on time at the others' cost."
        for title, changes in ("Would be late", cost.now_late), ("Later still", cost.later):
            if changes:
                text += f" {title}: {some_names([names[each.new.job] for each in changes])}."
        answer = await self.choose("Which date?", text, _AS_PROMISED, _ON_TIME)
        if answer is None:
            return None
        return promise.punctual if answer == _ON_TIME else result.after


def _jobs_to_promise(comparison: Comparison) -> list[int]:
    return [change.new.job for change in comparison.added[:_MOST_PROMISES]]


def _promise_texts(comparison: Comparison, promised: Schedule) -> Iterator[str]:
    after = comparison.after
    for job in _jobs_to_promise(comparison):
        end = step_of(promised, job).end
        text = promise_sentence(Promise(job, end, is_proved=False), promised)
        present_end = step_of(after, job).end
        if present_end != end:
            when = readable.moment(present_end, after.instance, end=True)
            text += f" Where it stands now, it ends at {when}."
        yield text
    if comparison.added:
        if comparison.now_late or comparison.later:
            yield "A promise takes the trial's delays, which are listed below, as given."
        yield ""


def _order_questions(instance: Instance) -> dict[str, Question]:
    """Return the questions that suit the instance, by the keys of a job's fields."""
    questions = {"name": Question("Name", example="the order's number")}
    if instance.products:
        questions["product"] = Question(
            "Product", example=f"such as {next(iter(instance.products))}"
        )
        questions["quantity"] = Question("Quantity")
        questions["time"] = Question("Time", example="if the product's rate does not give it")
    else:
        questions["time"] = Question("Time", example=instance.unit or "")
        if family := next(filter(None, map(instance.family_of, range(instance.job_count))), None):
            questions["family"] = Question("Family", example=f"such as {family}")
    if instance.groups:
        first_group = "" if instance.general else instance.group_names[0]
        questions["group"] = Question("Group", first_group, "none")
    questions["due"] = Question("Due", example="Fri, or a date" if instance.start else "")
    questions["moves"] = Question("Moves", "0", "any number")
    return questions


def _read_order(texts: dict[str, str], instance: Instance) -> _Order:
    """Return the order that the form's texts give, or raise BadValue."""
    moves = texts.pop("moves")
    group_name = texts.pop("group", "")
    group = find_group(instance, group_name) if group_name else len(instance.groups)
    if not texts["name"]:
        raise BadValue("the order has no name", "give it one")
    check_order_size([key for key, text in texts.items() if text])
    if not texts["time"] and not texts.get("quantity"):
        wanted = "a product and a quantity, or a time" if instance.products else "its time"
        raise BadValue("the order has no size", f"give {wanted}")

    time = texts.pop("time")  # this comes last, as an empty one ties the time to the quantity
    values = [(key, text) for key, text in texts.items() if text]
    job = instance.jobs_of(group).stop
    edits = [
        ["add_jobs", group, len(instance.lists[group])],
        ["set_jobs", [[job, key, text] for key, text in [*values, ("time", time)]]],
    ]
    history = History(instance)
    history.apply(["apply_all", edits], within_limits=True)
    added = history.draft.instance
    max_moves = parse_moves(moves) if moves else None
    return _Order(added.job_name(job), history.edits[0], added, max_moves)
