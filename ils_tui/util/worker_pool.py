"""Worker processes for searches, which cannot stall the caller and never outlive it.

A worker exits as soon as its pipe from the parent closes. The system closes it when the parent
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
"""The nice value of a process that runs at low priority."""
DIED = "its process ended unexpectedly"
"""The failure of a worker that ended without a last message."""

_FIRST_NONSTANDARD_DESCRIPTOR = 3


class WorkerFinished(NamedTuple):
    """The last message from a worker."""

    task: str
    """The name of the task's function."""
    failure: str | None
    """Why the task did not run to its end, or None if it did."""


class ParentLink:
    """A task's end of the connection to the parent process."""

    def __init__(self, send: Callable[[Any], None]) -> None:
        self.send = send
        """Sends a message, which the parent gets from `WorkerPool.receive`."""
        self.latest: Any = None
        """The parent's most recent broadcast."""


class _Worker(NamedTuple):
    """The parent's hold on one worker."""

    process: subprocess.Popen[bytes]
    outbox: SimpleQueue[bytes | None]
    """The pickled messages that a thread has yet to write to the worker. None ends the thread."""


class WorkerPool:
    """A set of worker processes, one for each task. Leaving its `with` block kills them all.

    Threads write to and read from the pipes, so that no method waits for a busy worker.
    """

    def __init__(self, low_priority: bool = False) -> None:
        self._low_priority = low_priority
        self.running = 0
        """How many tasks were started whose `WorkerFinished` has not yet been received."""
        self._inbox: SimpleQueue[Any] = SimpleQueue()
        self._workers: list[_Worker] = []

    def __enter__(self) -> WorkerPool:
        return self

    def __exit__(self, *exception: object) -> None:
        for worker in self._workers:
            worker.process.kill()
            worker.outbox.put(None)
        for worker in self._workers:
            worker.process.wait()

    def start(self, task: Callable[..., None], *arguments: object) -> None:
        """Run the module-level function `task(link, *arguments)` in a new worker."""
        self.running += 1
        try:
            process, to_worker, from_worker = _spawn_worker()
        except OSError as error:
            self._inbox.put(WorkerFinished(task.__name__, f"it could not start: {error.strerror}"))
            return
        if self._low_priority:
            with suppress(OSError):
                os.setpriority(os.PRIO_PROCESS, process.pid, NICENESS)

        outbox: SimpleQueue[bytes | None] = SimpleQueue()
        self._workers.append(_Worker(process, outbox))
        _start_thread(_write_messages, to_worker, outbox)
        _start_thread(self._fill_inbox, from_worker, task.__name__)
        outbox.put(pickle.dumps((task, arguments)))

    def broadcast(self, message: object) -> None:
        """Make the message every worker's `ParentLink.latest`."""
        data = pickle.dumps(message)
        for worker in self._workers:
            worker.outbox.put(data)

    def receive(self, timeout: float) -> list[Any]:
        """Return every message that has arrived, waiting up to `timeout` seconds for the first."""
        messages = []
        with suppress(Empty):
            messages.append(self._inbox.get(timeout=max(timeout, 0)))
            while True:
                messages.append(self._inbox.get_nowait())
        self.running -= sum(1 for message in messages if isinstance(message, WorkerFinished))
        return messages

    def _fill_inbox(self, pipe: IO[bytes], task: str) -> None:
        """Pass on one worker's messages. The last is a `WorkerFinished`, even if it dies."""
        with pipe:
            for message in _read_messages(pipe):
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
    statements = [
        "import sys",
        "sys.path[:] = sys.argv[1:]",
        f"from {function.__module__} import {function.__name__}",
        f"{function.__name__}(*{arguments!a})",
    ]
    return subprocess.Popen(
        [sys.executable, "-c", "; ".join(statements), *paths],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.DEVNULL,
        stderr=subprocess.DEVNULL,
        pass_fds=keeping,
        env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
        start_new_session=True,  # Ctrl-C is for the parent to handle
    )


def _spawn_worker() -> tuple[subprocess.Popen[bytes], IO[bytes], IO[bytes]]:
    """Start a process that runs `serve`. Return it, the pipe to it and the pipe from it."""
    # The worker's ends of the pipes are always closed here, and the parent's only after a failure.
    with ExitStack() as close_always, ExitStack() as close_on_failure:
        worker_input, parent_output = _open_pipe()
        close_always.callback(os.close, worker_input)
        to_worker = close_on_failure.enter_context(open(parent_output, "wb"))

        parent_input, worker_output = _open_pipe()
        close_always.callback(os.close, worker_output)
        from_worker = close_on_failure.enter_context(open(parent_input, "rb"))

        worker_ends = (worker_input, worker_output)
        process = start_python(serve, *worker_ends, keeping=worker_ends)
        close_on_failure.pop_all()
    return process, to_worker, from_worker


def _open_pipe() -> list[int]:
    """Return the reading and the writing descriptor of a new pipe.

    They avoid the numbers of the standard streams, which are free if the caller has closed those.
    """
    with ExitStack() as stack:
        ends = os.pipe()
        for end in ends:
            stack.callback(os.close, end)
        return [
            fcntl.fcntl(end, fcntl.F_DUPFD_CLOEXEC, _FIRST_NONSTANDARD_DESCRIPTOR) for end in ends
        ]


def _start_thread(function: Callable[..., None], *arguments: object) -> None:
    threading.Thread(target=function, args=arguments, daemon=True).start()


def _write_messages(pipe: IO[bytes], outbox: SimpleQueue[bytes | None]) -> None:
    """Write what arrives in the outbox to the pipe, until None arrives or the pipe breaks."""
    with suppress(OSError), pipe:
        for data in iter(outbox.get, None):
            pipe.write(data)
            pipe.flush()


def _read_messages(pipe: IO[bytes]) -> Iterator[Any]:
    """Yield each message from the pipe, until it closes."""
    with suppress(Exception):  # a message cut short can raise almost anything
        while True:
            yield pickle.load(pipe)


def serve(from_parent: int, to_parent: int) -> None:
    """Run the task that the first message names, and exit. This is a worker's main function."""
    output = os.fdopen(to_parent, "wb")
    output_lock = threading.Lock()

    def send(message: object) -> None:
        with output_lock:
            pickle.dump(message, output)
            output.flush()

    incoming = _read_messages(os.fdopen(from_parent, "rb"))
    link = ParentLink(send)

    def listen_until_parent_ends() -> None:
        for message in incoming:
            link.latest = message
        os._exit(0)

    task, arguments = next(incoming)
    _start_thread(listen_until_parent_ends)
    try:
        task(link, *arguments)
        send(WorkerFinished(task.__name__, None))
    except Exception as error:
        send(WorkerFinished(task.__name__, f"{type(error).__name__}: {error}"))
    finally:
        os._exit(0)
