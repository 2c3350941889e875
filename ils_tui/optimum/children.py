"""Searches in child processes, which cannot stall the caller and never outlive it.

A child exits as soon as its standard input closes. The system closes it when the parent ends in
any way, SIGKILL included. `multiprocessing` gives no such promise, and would also re-import the
caller's script.
"""

from __future__ import annotations

import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import suppress
from queue import Empty, SimpleQueue
from typing import IO, Any, NamedTuple

_NICENESS = 15
_BOOTSTRAP = (
    "import sys; sys.path[:] = sys.argv[1:]; from ils_tui.optimum.children import serve; serve()"
)


class Finished(NamedTuple):
    """The last message from a child. `failure` says why, if it did not end by itself."""

    task: str
    failure: str | None


class Link:
    """A task's end of the connection."""

    def __init__(self, send: Callable[[Any], None]) -> None:
        self.send = send
        self.latest: Any = None
        """The parent's most recent broadcast."""


def available_cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


class Children:
    def __init__(self, low_priority: bool = False) -> None:
        self._low_priority = low_priority
        self.running = 0
        self._inbox: SimpleQueue[Any] = SimpleQueue()
        self._children: list[tuple[subprocess.Popen[bytes], SimpleQueue[bytes | None]]] = []

    def __enter__(self) -> Children:
        return self

    def __exit__(self, *exception: object) -> None:
        for process, outbox in self._children:
            process.kill()
            outbox.put(None)
        for process, _ in self._children:
            process.wait()

    def start(self, task: Callable[..., None], *arguments: object) -> None:
        """Run the module-level function `task(link, *arguments)`."""
        self.running += 1
        try:
            process = subprocess.Popen(
                [sys.executable, "-c", _BOOTSTRAP, *map(os.path.abspath, sys.path)],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
                start_new_session=True,  # Ctrl-C is for the parent to handle
            )
        except OSError as error:
            self._inbox.put(Finished(task.__name__, f"it could not start: {error.strerror}"))
            return
        if self._low_priority:
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, process.pid, _NICENESS)
        outbox: SimpleQueue[bytes | None] = SimpleQueue()
        self._children.append((process, outbox))
        threading.Thread(target=_feed, args=(process.stdin, outbox), daemon=True).start()
        threading.Thread(target=self._collect, args=(process, task.__name__), daemon=True).start()
        outbox.put(pickle.dumps((task, arguments)))

    def broadcast(self, message: object) -> None:
        data = pickle.dumps(message)
        for _, outbox in self._children:
            outbox.put(data)

    def receive(self, timeout: float) -> list[Any]:
        """Everything that has arrived, waiting up to `timeout` for the first message."""
        messages = []
        with suppress(Empty):
            messages.append(self._inbox.get(timeout=max(timeout, 0)))
            while True:
                messages.append(self._inbox.get_nowait())
        self.running -= sum(isinstance(message, Finished) for message in messages)
        return messages

    def _collect(self, process: subprocess.Popen[bytes], task: str) -> None:
        assert process.stdout is not None
        with process.stdout:
            for message in _messages(process.stdout):
                self._inbox.put(message)
                if isinstance(message, Finished):
                    return
        self._inbox.put(Finished(task, "its process ended unexpectedly"))


def _feed(pipe: IO[bytes], outbox: SimpleQueue[bytes | None]) -> None:
    with suppress(OSError), pipe:
        for data in iter(outbox.get, None):
            pipe.write(data)
            pipe.flush()


def _messages(pipe: IO[bytes]) -> Iterator[Any]:
    with suppress(EOFError, OSError, pickle.UnpicklingError):
        while True:
            yield pickle.load(pipe)


def serve() -> None:
    """The child's main function."""
    output, sending = os.fdopen(os.dup(1), "wb"), threading.Lock()
    os.dup2(2, 1)  # whatever a library prints must not reach the pipe

    def send(message: object) -> None:
        with sending:
            pickle.dump(message, output)
            output.flush()

    incoming, link = _messages(sys.stdin.buffer), Link(send)

    def listen() -> None:
        for message in incoming:
            link.latest = message
        os._exit(0)

    task, arguments = next(incoming)
    threading.Thread(target=listen, daemon=True).start()
    try:
        task(link, *arguments)
        send(Finished(task.__name__, None))
    except Exception as error:
        send(Finished(task.__name__, f"{type(error).__name__}: {error}"))
    finally:
        os._exit(0)
