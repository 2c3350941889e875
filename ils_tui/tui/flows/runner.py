"""The runner of flows."""

from __future__ import annotations

from collections.abc import Awaitable, Callable

from ils_tui.tui.flows.base import describe_os_error
from ils_tui.tui.flows.host import FlowHost
from ils_tui.util.cancellation import Cancelled
from ils_tui.util.errors import BadValue


class FlowRunner:
    """Runs a flow in a Textual worker, and turns the flow's failure into a message."""

    def __init__(self, host: FlowHost) -> None:
        self._host = host
        self.is_running = False

    def start(self, flow: Callable[[], Awaitable[object]]) -> None:
        self.is_running = True
        self._host.app.run_worker(self._run(flow))

    async def _run(self, flow: Callable[[], Awaitable[object]]) -> None:
        host = self._host
        try:
            host.folder.reenter_working_directory()
            await flow()
        except Cancelled:
            host.show_message("Cancelled.")
        except BadValue as error:
            host.show_message(str(error), is_problem=True)
        except OSError as error:
            message = f"{describe_os_error(error)}."
            document = host.workspace.document
            if document and document.is_modified:
                message += " Your edits are still here."
            host.show_message(message, is_problem=True)
        finally:
            self.is_running = False
