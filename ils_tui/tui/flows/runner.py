"""Runs one flow at a time, and turns a flow's failure into a message."""

from __future__ import annotations

from collections.abc import Awaitable, Callable
from functools import cached_property
from typing import TYPE_CHECKING

from ils_tui.core.errors import BadValue
from ils_tui.core.pacing import Cancelled
from ils_tui.tui.flows.base import Host, describe_failure
from ils_tui.tui.flows.opening import Opening

if TYPE_CHECKING:
    from ils_tui.tui.flows.creating import Creating
    from ils_tui.tui.flows.exporting import Exporting
    from ils_tui.tui.flows.mending import Mending
    from ils_tui.tui.flows.saving import Saving


class Flows:
    """Each is imported when first used, which keeps the start quick."""

    def __init__(self, host: Host) -> None:
        self._host = host
        self.is_running = False
        self.opening = Opening(host)

    @cached_property
    def saving(self) -> Saving:
        from ils_tui.tui.flows.saving import Saving

        return Saving(self._host)

    @cached_property
    def exporting(self) -> Exporting:
        from ils_tui.tui.flows.exporting import Exporting

        return Exporting(self._host)

    @cached_property
    def mending(self) -> Mending:
        from ils_tui.tui.flows.mending import Mending

        return Mending(self._host)

    @cached_property
    def creating(self) -> Creating:
        from ils_tui.tui.flows.creating import Creating

        return Creating(self._host)

    def start(self, flow: Callable[[], Awaitable[object]]) -> None:
        self.is_running = True
        self._host.app.run_worker(self._run(flow))

    async def _run(self, flow: Callable[[], Awaitable[object]]) -> None:
        host = self._host
        try:
            host.folder.rejoin()
            await flow()
        except Cancelled:
            host.say("Cancelled.")
        except BadValue as error:
            host.say(str(error), is_problem=True)
        except OSError as error:
            document = host.workspace.document
            comfort = " Your edits are still here." * bool(document and document.is_modified)
            host.say(f"{describe_failure(error)}.{comfort}", is_problem=True)
        finally:
            self.is_running = False
