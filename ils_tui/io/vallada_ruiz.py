"""The benchmark files of Vallada and Ruiz (2011), translated into the text of an instance file.

    JOBS PROCESSORS 1
    one more line
    for each job, a row of pairs: a processor's number from 0, and the time there
    SSD
    for each processor, its name (M0, M1, ...) and its matrix of setups, a row a job

Text is translated to text, since writing millions of setups out again would take seconds.
"""

from __future__ import annotations

import re
from collections.abc import Iterator
from itertools import islice
from pathlib import PurePath

from ils_tui.io.source import Source
from ils_tui.io.yaml.reader import ReadResult, read_instance
from ils_tui.io.yaml.tree import ProgressCallback, no_progress
from ils_tui.model.limits import MAX_FILE_BYTES, MAX_PROCESSORS, MAX_VALUES
from ils_tui.util.errors import InputError, printable, quoted
from ils_tui.util.numbers import MAX_DIGITS

_SIZES = r"\s*[0-9]+(?:[^\S\r\n]+[0-9]+){1,2}[^\S\r\n]*"
_OPENING = re.compile(rf"{_SIZES}[\r\n]\s*[0-9]+[^\S\r\n]*(?:[\r\n]\s*0(?!\S)|\s*\Z)")
_SETUPS = re.compile(r"\sSSD[^\S\r\n]*[\r\n]\s*M0(?!\S)", re.IGNORECASE)
_LINE = re.compile(r"\S[^\r\n]*")
_WORD = re.compile(r"\S+")
_TRUNCATED_REMEDY = "the file may have been cut short; fetch it again"
_HEADING = "# From a Vallada-Ruiz benchmark file. A processor's first job has no setup."


def is_vallada_ruiz(text: str) -> bool:
    """Return whether the text is in this format.

    Its opening or its setups will do, so that a damaged file gets this format's errors.
    """
    starts_with_number = re.match(r"\s*[0-9]+\s", text) is not None
    return starts_with_number and bool(_OPENING.match(text) or _SETUPS.search(text))


def read_any_format(source: Source, progress: ProgressCallback = no_progress) -> ReadResult:
    """Read an instance file or a Vallada-Ruiz file. May raise InputError."""
    if is_vallada_ruiz(source.text):
        source = Source(translate(source), source.name)
    return read_instance(source, progress)


def translate(source: Source, name: str | None = None, unit: str | None = None) -> str:
    """Return an instance file's text, by default with the file's name. May raise InputError."""
    from ils_tui.io.yaml.writer.content import TextContent
    from ils_tui.io.yaml.writer.formatter import YamlFormatter  # not needed for the first paint

    if name is None and not source.name.startswith("<"):
        name = printable(PurePath(source.name).stem).strip()
    labels = {"name": name, "unit": unit}
    settings = [
        f"{key}: {YamlFormatter().inline(TextContent(text))}"
        for key, text in labels.items()
        if text
    ]
    text = "\n".join([_HEADING, "version: 2", *settings, *_Translator(source).lines(), ""])
    if len(text.encode()) > MAX_FILE_BYTES:
        problem = f"as an instance this would pass the limit of {MAX_FILE_BYTES >> 20} MiB"
        raise source.error(0, problem, "use a smaller one")
    return text


class _Translator:
    """A reader of a benchmark file's lines, which yields the lines of an instance file.

    The argument `what` of its methods names the expected part, for error messages.
    """

    def __init__(self, source: Source) -> None:
        self._source = source
        self._lines = _LINE.finditer(source.text)
        self._line_start = 0
        """The index in the text of the line that was read last."""
        self._checked_words: set[str] = set()
        """The words that are known to be whole numbers."""

    def lines(self) -> Iterator[str]:
        jobs, processors = self._read_sizes()
        names = [f"M{k}" for k in range(processors)]
        yield f"general: [{', '.join(names)}]"
        yield "jobs:"
        for job in range(1, jobs + 1):
            yield f"  - {{time: {{{self._read_times(job, processors)}}}}}"

        self._expect("SSD", f"the times of {jobs} jobs")
        yield "setup:\n  processors:"
        after = "'SSD'"
        for k in range(processors):
            self._expect(f"M{k}", after)
            yield f"    M{k}:\n      matrix:\n        - [{', '.join('0' * jobs)}]"
            for row in range(1, jobs + 1):
                setups = self._read_row(f"row {row} of the setups on M{k}", jobs)
                yield f"        - [{', '.join(setups)}]"
            after = f"the {jobs} rows of M{k}"

        if extra := next(self._lines, None):
            remedy = "remove it, or mend the counts in the first line"
            raise self._source.error(extra.start(), f"there is more text after {after}", remedy)

    def _read_sizes(self) -> tuple[int, int]:
        """Read the first two lines, and return the numbers of jobs and of processors."""
        words = self._read_words("the numbers of jobs and processors")
        self._check_numbers(words)
        if len(words) not in (2, 3) or int(words[0]) == 0 or int(words[1]) == 0:
            problem = "the first line must give the numbers of jobs and processors"
            raise self._error_at_word(0, problem, "write one such as '50 10 1'")
        jobs, processors = map(int, words[:2])
        # In the translation: a matrix with its rows and keys, and a mapping for each job.
        values = processors * ((jobs + 1) ** 2 + 2 * jobs + 5) + 3 * jobs + 20
        if processors > MAX_PROCESSORS or values > MAX_VALUES:
            problem = f"this is beyond the limit of {MAX_PROCESSORS:,} processors"
            raise self._error_at_word(
                0, f"{problem} or {MAX_VALUES:,} values", "use a smaller instance"
            )
        if len(self._read_words("the second line")) > 1:
            problem = "the second line should hold one value, before the jobs' times"
            raise self._error_at_word(0, problem, f"insert a line with {processors}")
        return jobs, processors

    def _read_times(self, job: int, processors: int) -> str:
        """Read a job's row, and return its times as the inside of a YAML mapping."""
        words = self._read_row(f"the row of times for job {job}", 2 * processors)
        times: dict[int, str] = {}
        for position in range(0, len(words), 2):
            number = int(words[position])
            time = words[position + 1]
            if number >= processors or number in times:
                fault = "is named twice" if number in times else "does not exist"
                remedy = f"give a time for each of 0 to {processors - 1}"
                raise self._error_at_word(position, f"processor {number} {fault}", remedy)
            if not int(time):
                raise self._error_at_word(
                    position + 1, "the time is zero", "write a positive number"
                )
            times[number] = time
        return ", ".join(f"M{number}: {time}" for number, time in times.items())

    def _read_row(self, what: str, count: int) -> list[str]:
        """Read a line of exactly `count` whole numbers."""
        words = self._read_words(what)
        if re.fullmatch(r"SSD|M\d+", words[0], re.IGNORECASE):
            remedy = "add it, or mend the counts in the first line"
            raise self._error_at_word(0, f"{what} is missing before {quoted(words[0])}", remedy)
        self._check_numbers(words)
        if len(words) != count:
            is_last = next(self._lines, None) is None
            remedy = _TRUNCATED_REMEDY if is_last else "mend it, or the counts in the first line"
            raise self._error_at_word(0, f"{what} has {len(words)} numbers, not {count}", remedy)
        return words

    def _check_numbers(self, words: list[str]) -> None:
        if self._checked_words.issuperset(words):
            return
        for position, word in enumerate(words):
            if not (word.isascii() and word.isdigit() and len(word) <= MAX_DIGITS):
                remedy = f"write one of at most {MAX_DIGITS} digits, without a sign"
                raise self._error_at_word(position, f"{quoted(word)} is not a whole number", remedy)
        self._checked_words.update(words)

    def _expect(self, word: str, after: str) -> None:
        """Read a line that must hold only `word`. `after` names what came before it."""
        found = " ".join(self._read_words(quoted(word)))
        if found.upper() != word:
            problem = f"{quoted(word)} should follow {after}, but this is {quoted(found)}"
            raise self._error_at_word(0, problem, "mend it, or the counts in the first line")

    def _read_words(self, what: str) -> list[str]:
        line = next(self._lines, None)
        if line is None:
            end = len(self._source.text.rstrip())
            raise self._source.error(end, f"the file ends before {what}", _TRUNCATED_REMEDY)
        self._line_start = line.start()
        return line[0].split()

    def _error_at_word(self, word_number: int, problem: str, remedy: str) -> InputError:
        """Return an error that points at this word of the line that was read last."""
        words = _WORD.finditer(self._source.text, self._line_start)
        word = next(islice(words, word_number, None))
        return self._source.error(word.start(), problem, remedy)
