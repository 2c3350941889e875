"""Searches in child processes, which cannot stall the caller and never outlive it.

A child exits as soon as its pipe from the parent closes. The system closes it when the parent
ends in any way, SIGKILL included. `multiprocessing` gives no such promise, and would also re-import
the caller's script. The pipes are not the standard streams, which Python's start-up may use.
"""

from __future__ import annotations

import fcntl
import os
import pickle
import subprocess
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from contextlib import ExitStack, suppress
from queue import Empty, SimpleQueue
from typing import IO, Any, NamedTuple

NICENESS = 15
DIED = "its process ended unexpectedly"


class WorkerFinished(NamedTuple):
    """The last message from a child. `failure` says why, if it did not end by itself."""

    task: str
    failure: str | None


class ParentLink:
    """A task's end of the connection."""

    def __init__(self, send: Callable[[Any], None]) -> None:
        self.send = send
        self.latest: Any = None
        """The parent's most recent broadcast."""


class WorkerPool:
    def __init__(self, low_priority: bool = False) -> None:
        self._low_priority = low_priority
        self.running = 0
        self._inbox: SimpleQueue[Any] = SimpleQueue()
        self._children: list[tuple[subprocess.Popen[bytes], SimpleQueue[bytes | None]]] = []

    def __enter__(self) -> WorkerPool:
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
            process, to_child, from_child = _spawn()
        except OSError as error:
            self._inbox.put(WorkerFinished(task.__name__, f"it could not start: {error.strerror}"))
            return
        if self._low_priority:
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, process.pid, NICENESS)
        outbox: SimpleQueue[bytes | None] = SimpleQueue()
        self._children.append((process, outbox))
        threading.Thread(target=_feed, args=(to_child, outbox), daemon=True).start()
        threading.Thread(
            target=self._collect, args=(from_child, task.__name__), daemon=True
        ).start()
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
        self.running -= sum(isinstance(message, WorkerFinished) for message in messages)
        return messages

    def _collect(self, pipe: IO[bytes], task: str) -> None:
        with pipe:
            for message in _messages(pipe):
                self._inbox.put(message)
                if isinstance(message, WorkerFinished):
                    return
        self._inbox.put(WorkerFinished(task, DIED))


def start_python(
    function: Callable[..., None], *arguments: object, keeping: Sequence[int] = ()
) -> subprocess.Popen[bytes]:
    """Call `function` in a new Python that imports as this one does and has no terminal.

    The arguments must be literals. `keeping` lists the file descriptors that it inherits.
    """
    paths = []
    for path in sys.path:
        with suppress(OSError, TypeError):  # the working folder may be gone
            paths.append(os.path.abspath(path))
    name = function.__name__
    script = f"import sys; sys.path[:] = sys.argv[1:]; from {function.__module__} import {name}; "
    return subprocess.Popen(
        [sys.executable, "-c", f"{script}{name}(*{arguments!a})", *paths],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        pass_fds=keeping,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        start_new_session=True,  # Ctrl-C is for the parent to handle
    )


def _spawn() -> tuple[subprocess.Popen[bytes], IO[bytes], IO[bytes]]:
    """A serving child, the pipe to it and the pipe from it."""
    with ExitStack() as theirs, ExitStack() as ours:
        their_input, our_output = _pipe()
        theirs.callback(os.close, their_input)
        to_child = ours.enter_context(open(our_output, "wb"))
        our_input, their_output = _pipe()
        theirs.callback(os.close, their_output)
        from_child = ours.enter_context(open(our_input, "rb"))
        ends = their_input, their_output
        process = start_python(serve, *ends, keeping=ends)
        ours.pop_all()
    return process, to_child, from_child


def _pipe() -> list[int]:
    """Above the standard streams' numbers, which are free if the caller has closed those."""
    with ExitStack() as stack:
        ends = os.pipe()
        for end in ends:
            stack.callback(os.close, end)
        return [fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, 3) for end in ends]


def _feed(pipe: IO[bytes], outbox: SimpleQueue[bytes | None]) -> None:
    with suppress(OSError), pipe:
        for data in iter(outbox.get, None):
            pipe.write(data)
            pipe.flush()


def _messages(pipe: IO[bytes]) -> Iterator[Any]:
    with suppress(Exception):  # a message cut short can raise almost anything
        while True:
            yield pickle.load(pipe)


def serve(from_parent: int, to_parent: int) -> None:
    """The child's main function."""
    output, sending = os.fdopen(to_parent, "wb"), threading.Lock()

    def send(message: object) -> None:
        with sending:
            pickle.dump(message, output)
            output.flush()

    incoming, link = _messages(os.fdopen(from_parent, "rb")), ParentLink(send)

    def listen() -> None:
        for message in incoming:
            link.latest = message
        os._exit(0)

    task, arguments = next(incoming)
    threading.Thread(target=listen, daemon=True).start()
    try:
        task(link, *arguments)
        send(WorkerFinished(task.__name__, None))
    except Exception as error:
        send(WorkerFinished(task.__name__, f"{type(error).__name__}: {error}"))
    finally:
        os._exit(0)
