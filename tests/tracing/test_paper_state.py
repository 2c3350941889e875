"""The paper's variables after each of its five steps, against the steps carried out literally."""

from copy import deepcopy
from fractions import Fraction
from random import Random

import ils_tui
from ils_tui.dispatch.timeline import Timeline
from ils_tui.report.why.paper_steps import explain_paper_step
from ils_tui.tracing.paper_state import PaperPosition, PaperState
from tests.support.reference import Model, instance_of, random_spec


def literal_states(model):
    """Carries out Section 2 of the paper, and yields each step's number and the variables."""
    n = model.n
    processors = range(1, model.N + 1)
    Q1 = set(range(1, n + 1))
    Q2 = set(range(n + 1, model.N + 1))
    i = dict.fromkeys(Q1, 1)
    ML = {k: [] for k in processors}
    MT = {k: Fraction(0) for k in processors}
    p = r = q = None

    def after(step):
        return step, deepcopy((Q1, Q2, i, p, r, q, ML, MT))

    yield after(1)
    while True:
        Q1 = {h for h in Q1 if i[h] <= len(model.groups[h - 1])}
        if not Q1:
            yield after(2)
            yield after(5)
            return
        p = min(k for k in Q1 | Q2 if MT[k] == min(MT[other] for other in Q1 | Q2))
        yield after(2)

        r = p if p <= n else min(h for h in Q1 if i[h] == min(i[other] for other in Q1))
        q = i[r]
        i[r] += 1
        yield after(3)

        job_before = ML[p][-1] if ML[p] else None
        ML[p].append((r, q))
        MT[p] += model.w(job_before, (r, q)) + model.t((r, q)) / model.speed[p]
        yield after(4)


def variables_of(state, model):
    processors = range(1, state.N + 1)
    i = {r: state.i(r) for r in range(1, state.n + 1)}
    ML = {k: [model.jobs[job] for job in state.ML(k, most=99)] for k in processors}
    MT = {k: state.MT(k) for k in processors}
    return set(state.Q1), set(state.Q2), i, state.p, state.r, state.q, ML, MT


def test_every_variable_after_every_step_is_the_papers():
    random = Random(20)
    for _ in range(150):
        spec = random_spec(random, jobs=(0, 9))
        model = Model(spec)
        timeline = Timeline(ils_tui.run(instance_of(spec)))

        position = PaperPosition.after(0)
        visited = []
        for step, variables in literal_states(model):
            assert position.step == step
            assert variables_of(PaperState(timeline, position), model) == variables
            assert explain_paper_step(timeline, position)[0].label == f"Step {step}"
            visited.append(position)
            position = position.next(len(timeline))

        assert position == visited[-1]
        assert [each.previous() for each in visited] == [visited[0], *visited[:-1]]
