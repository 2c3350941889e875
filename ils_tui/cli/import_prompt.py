"""The prompt at which the command `import` asks its questions."""

from __future__ import annotations

import sys
from collections.abc import Callable
from typing import TypeVar

from ils_tui.cli.console import print_notice, print_notices, show_elapsed_time
from ils_tui.io.tables.importer import ImportResult
from ils_tui.io.tables.questions import ImportFlag, ImportQuestion, Reading
from ils_tui.io.tables.settings import Settings, with_flags
from ils_tui.util.errors import BadValue

Outcome = TypeVar("Outcome", bound=ImportResult)


def has_terminal() -> bool:
    """Return whether somebody can see a question and answer it."""
    return all(stream and stream.isatty() for stream in (sys.stdin, sys.stderr))


def import_with_prompt(
    attempt: Callable[[Settings], Outcome], settings: Settings, may_ask: bool
) -> Outcome:
    """Import again after each answer, until no question is left. Other errors are returned.

    What an instance's memory did is printed at once, since it may explain a question or an error.
    """
    answers: list[ImportFlag] = []
    shown: list[str] = []
    while True:
        with show_elapsed_time("Importing"):
            outcome = attempt(with_flags(settings, answers))
        print_notices(notice for notice in outcome.memory_notices if notice not in shown)
        shown += outcome.memory_notices
        if not (may_ask and isinstance(outcome.error, ImportQuestion)):
            break
        reading = _ask(outcome.error)
        if reading is None:
            _print_flags(answers)
            raise BadValue("the question has no answer", "nothing was written")
        answers += reading.flags
    _print_flags(answers)
    return outcome


def _print_flags(answers: list[ImportFlag]) -> None:
    if answers:
        print_notice(f"These flags give the same answers: {' '.join(map(str, answers))}")


def _ask(question: ImportQuestion) -> Reading | None:
    """Return the reading that the user chooses, or None if they give up."""
    by_number = {str(number): each for number, each in enumerate(question.readings, 1)}
    print_notice(question.without_readings)
    for number, reading in by_number.items():
        print_notice(f"  {number}. {reading.sentence} ({reading.command_line})")
    numbers = "1" if len(by_number) == 1 else f"1 to {len(by_number)}"
    while True:
        print(f"Type {numbers}, or q to give up: ", end="", file=sys.stderr, flush=True)
        line = sys.stdin.buffer.readline().decode(errors="replace")
        if not line:  # Ctrl-D leaves the cursor on the prompt's line
            print_notice("")
            return None
        answer = line.strip().casefold().removesuffix(".")
        if answer in ("q", "quit"):
            return None
        if answer in by_number:
            return by_number[answer]
