"""Runs the command line, in this process or in one of its own."""

import io
import json
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from typing import NamedTuple

from ils_tui.cli.main import main

COMMAND = [sys.executable, "-m", "ils_tui"]


class Result(NamedTuple):
    """A command's exit status, and what it wrote to standard output and standard error."""

    status: int
    out: str
    err: str

    @property
    def json(self):
        assert self.status == 0, self.err
        return json.loads(self.out)


def cli(*arguments):
    """Runs a command in this process."""
    out = io.TextIOWrapper(io.BytesIO(), encoding="utf-8")
    err = io.StringIO()
    with redirect_stdout(out), redirect_stderr(err):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as error:
            status = error.code
    out.flush()
    return Result(status, out.buffer.getvalue().decode(), err.getvalue())


def process(*arguments, **options):
    """Runs a command in a process of its own. The options go to `subprocess.run`."""
    command = [*COMMAND, *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=120, **options)
    return Result(done.returncode, done.stdout, done.stderr)
