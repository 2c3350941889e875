"""A search for each objective that suits the open instance, within one time limit."""

from __future__ import annotations

from time import monotonic

from ils_tui.model.measures import MEASURES, TOTAL_SETUP
from ils_tui.model.objectives import Objective
from ils_tui.solver.portfolio import has_engine
from ils_tui.tui.search import BackgroundSearch
from ils_tui.tui.workspace import Workspace
from ils_tui.util.cancellation import DEFAULT_TIME_LIMIT

_LEAST_TURN_SECONDS = 1.0  # a shorter turn would all go on starting the workers


class ObjectiveComparison:
    """Runs the workspace's searches for several objectives in turn. Call `advance` regularly.

    Each search gets an equal share of the time that is left, so one that ends early passes its
    time on. A turn is never too short to be of use, even if that takes more than the time limit.
    The workspace offers every schedule to every search, so none is beaten by another's or a rule's.
    """

    def __init__(self, workspace: Workspace) -> None:
        self._workspace = workspace
        for objective in _suitable_objectives(workspace):
            workspace.search_for(objective)
        self.searches = sorted(workspace.searches_by_objective.values(), key=_place_in_table)
        self._waiting: list[BackgroundSearch] = []
        self._spare_seconds = 0.0
        """The time that no search has been given yet. It is negative if they were given more."""
        self._last_turn_seconds: dict[BackgroundSearch, float] = {}
        self._turn_ends = 0.0
        self.search_more()

    @property
    def running(self) -> BackgroundSearch | None:
        return next((search for search in self.searches if search.is_running), None)

    @property
    def seconds_left(self) -> float:
        least_needed = sum(map(self._least_turn_seconds, self._waiting))
        running = self.running
        return max(self._spare_seconds, least_needed) + (running.seconds_left if running else 0.0)

    @property
    def is_busy(self) -> bool:
        return bool(self._waiting or self.running)

    @property
    def _time_limit(self) -> float:
        return self._workspace.time_limit or DEFAULT_TIME_LIMIT

    def search_more(self) -> None:
        """Share out the time limit once more. The objective in force has had some, so is last."""
        self._spare_seconds = max(0.0, self._spare_seconds) + self._time_limit
        in_force = self._workspace.objective_search
        self._waiting = sorted(self.searches, key=lambda search: search is in_force)
        self.advance()

    def add(self, objective: Objective) -> BackgroundSearch:
        """Return the search for any objective, which has the next turn."""
        search = self._workspace.search_for(objective)
        if search not in self.searches:
            self.searches.append(search)
        if search in self._waiting:
            self._waiting.remove(search)
        else:
            self._spare_seconds += self._time_limit / len(self.searches)
        self._waiting.insert(0, search)
        self.advance()
        return search

    def advance(self) -> None:
        """Start the next search, unless one is running."""
        self._workspace.prepare_comparison()  # a short turn may not get to every rule
        if self.running:
            return
        self._spare_seconds += max(0.0, self._turn_ends - monotonic())
        self._turn_ends = 0.0
        self._waiting = [search for search in self._waiting if not search.is_finished]
        if not self._waiting and self._spare_seconds >= _LEAST_TURN_SECONDS:
            self._waiting = list(filter(self._has_gap_to_close, self.searches))
        if not self._waiting:
            self._spare_seconds = 0.0
            return

        share = self._spare_seconds / len(self._waiting)
        search = self._waiting.pop(0)
        seconds = max(share, self._least_turn_seconds(search))
        self._last_turn_seconds[search] = seconds
        self._spare_seconds -= seconds
        self._turn_ends = monotonic() + seconds
        self._workspace.run_search(search, seconds)

    def _least_turn_seconds(self, search: BackgroundSearch) -> float:
        """Return how long a turn must be. It doubles for as long as the search has little time."""
        if search.solution is None or not search.solution.had_little_time:
            return _LEAST_TURN_SECONDS
        doubled = 2 * self._last_turn_seconds.get(search, _LEAST_TURN_SECONDS)
        return min(doubled, max(self._time_limit, DEFAULT_TIME_LIMIT))

    def _has_gap_to_close(self, search: BackgroundSearch) -> bool:
        is_proved = search.solution is not None and search.solution.proved
        return not is_proved and has_engine(self._workspace.instance, search.objective)


def _suitable_objectives(workspace: Workspace) -> list[Objective]:
    """Return an objective for each measure, but for those that are 0 in every schedule."""
    measures = list(MEASURES)
    if not workspace.instance.has_due_dates:
        measures = [measure for measure in measures if not measure.needs_due_dates]
    if not any(schedule.total_setup for schedule in workspace.known_schedules()):
        measures.remove(TOTAL_SETUP)
    return [Objective.of(measure) for measure in measures]


def _place_in_table(search: BackgroundSearch) -> tuple[bool, int]:
    objective = search.objective
    return len(objective.given) > 1, MEASURES.index(objective.primary)
