"""Checks the reading of number formats against what LibreOffice Calc shows. It needs `soffice`.

It writes generated formats and values to an .xlsx file, has LibreOffice convert that to .xls and
.ods, and compares each file's cells with the text that LibreOffice shows for the same file.
"""

import argparse
import csv
import re
import subprocess
import sys
from collections import Counter
from collections.abc import Callable
from datetime import datetime
from decimal import Decimal
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory
from typing import NamedTuple

from xlsxwriter import Workbook

from ils_tui.io.tables.sources.books import read_book
from ils_tui.io.tables.sources.cells import Money, cell_text

AS_SHOWN = "csv:Text - txt - csv (StarCalc):44,34,76,1,,1033,false,true,true"

NUMBERS = [0, 1, 7, 80, 130, 0.8, 2.5, 1.234, 1500, 12_000, 1_234_567.25, -3, -1500.5]
WHOLE_NUMBERS = [0, 1, 2, 45, 130, 2359, 12_345, 1_234_567]
DATES = [61, 36_526, 46_398, 46_398.25, 46_398.604166666664, 46_752.5, 73_050]
DURATIONS = [0, 1 / 1440, 0.0625, 0.5, 1, 1.5104166666666667, 2 + 1 / 6, 70.25, -0.0625, -1.5]

DIGITS = ["0", "0.0", "0.00", "#,##0", "#,##0.00", "0.###", "000", "General", r"#\ ##0", "?0.0"]
SCALINGS = ["", "", "", ",", ",,", "%"]
PREFIXES = ["", "", "", '"ca. "', r"\P", '"$"', "[$€-407]", "_(", '"h;m "']
MODIFIERS = ["", "", "", "[Blue]", "[Magenta]", "[$-409]"]
SUFFIXES = [
    *("", "", '" h"', '" min"', r"\ \h", r"\ \m\i\n", '"%"', r"\%", '" t"', '" pcs/h"', '" days"'),
    *("_)", '" s"', '"分"', r"\ [$€-407]", "_m", '"h"'),
]
SECTIONS = [
    *("{0}", "{0}", "{0}", "{0};-{0}", "{0};[Red]-{0}", r"{0};\({0}\)", '{0};-{0};"-"'),
    *("{0};-{0};;@", '{0};-{0};"none"', "[>=100]{0};{1}", "[<1]{1};[<1000]{0};{1}"),
]
EXACT_CODES = [
    *(r"00\:00", '0":"00', r"00\:00\:00", '0"h"00', r"000\-0000", '"SO-"00000', "00000"),
    *(r"00\.00\.00", r'"A"00\/00', '0":00"', '0"00"', '[=1]"Saw";[=2]"Mill";0', '"yes";;"no"'),
    *(r"0\ \h\ 00\ \m\i\n", '0"\'"', r"\#\A000", r"0\-0"),
]
OTHER_CODES = [
    *("0.00E+00", '0.00E+00" h"', "##0.0E+0", "# ?/?", '# ??/??" h"', '# ?/4" h"', "@", ".00"),
    r'_("$"* #,##0.00_);_("$"* \(#,##0.00\);_("$"* "-"??_);_(@_)',
    r'_-* #,##0\ _€_-;\-* #,##0\ _€_-;_-* "-"\ _€_-;_-@_-',
]
DATE_PATTERNS = {
    "yyyy-mm-dd": "%Y-%m-%d",
    r"dd\.mm\.yyyy": "%d.%m.%Y",
    "mm/dd/yy;@": "%m/%d/%y",
    "[$-409]dd-mmm-yyyy": "%d-%b-%Y",
    "dddd, mmmm dd": "%A, %B %d",
    'yyyy"年"mm"月"dd"日"': "%Y年%m月%d日",
    '"due "dd/mm': "due %d/%m",
    "mmm yy": "%b %y",
    "yyyy-mm-dd hh:mm": "%Y-%m-%d %H:%M",
    "YYYY-MM-DD HH:MM:SS": "%Y-%m-%d %H:%M:%S",
    "dd/mm/yyyy hh:mm AM/PM": "%d/%m/%Y %I:%M %p",
    "ddd hh:mm": "%a %H:%M",
}
DURATION_PATTERNS = {
    "[h]:mm": "{hours}:{minute:02}",
    "[hh]:mm:ss": "{hours:02}:{minute:02}:{second:02}",
    '[h]" h "mm" min"': "{hours} h {minute:02} min",
    "[mm]:ss": "{minutes:02}:{second:02}",
    "[s]": "{seconds}",
    r"[h]:mm;\-[h]:mm": "{hours}:{minute:02}",
}
CLOCK_PATTERNS = {
    "h:mm": "{hour}:{minute:02}",
    "hh:mm:ss": "{hour:02}:{minute:02}:{second:02}",
    "mm:ss": "{minute:02}:{second:02}",
    "mm:ss.0": "{minute:02}:{second:02}.0",
    r"h\hmm": "{hour}h{minute:02}",
}


class Case(NamedTuple):
    """A value in a format, and the test of whether our cell agrees with the text that is shown."""

    code: str
    value: float | str
    agrees: Callable


def number_code(rng):
    def section():
        digits = rng.choice(DIGITS)
        scaling = "" if digits == "General" else rng.choice(SCALINGS)
        if scaling == "%":
            return digits + scaling
        suffix = rng.choice(SUFFIXES)
        # LibreOffice garbles a format with two currencies when it saves an .ods file.
        prefix = "" if "€" in suffix else rng.choice(PREFIXES)
        return prefix + digits + scaling + suffix

    return rng.choice(MODIFIERS) + rng.choice(SECTIONS).format(section(), section())


def words_in(text):
    return re.sub(r"E[-+]\d+|e[-+]\d+|[^%$€\w]|\d", "", text)


def number_in(text):
    """Return the size of the text's number, and the step to which it may have been rounded."""
    text = text.replace("ca.", "")
    if fraction := re.search(r"(?:(\d+) +)?(\d+)/(\d+)", text):
        whole, numerator, denominator = map(Decimal, fraction.groups("0"))
        return whole + numerator / denominator, 1 / denominator
    digits = re.search(r"\d*\.?\d+(?:e[-+]\d+)?", re.sub("[, ]", "", text), re.IGNORECASE)
    number = Decimal(digits[0] if digits else 0)
    return number, Decimal(1).scaleb(number.as_tuple().exponent)


def number_agrees(case, cell, shown):
    """Words and currency are the same, and the number rounds to the one shown and lost no digit."""
    text = cell.text if isinstance(cell, Money) else cell_text(cell)
    ours, _ = number_in(text)
    theirs, step = number_in(shown)
    if case.value == 0 and not re.search(r"\w", shown):
        return ours == 0  # shown as a dash or as nothing
    if not re.search(r"\d", text):
        return text == shown
    if isinstance(cell, Money) and Decimal(cell_text(abs(cell))) != ours:
        return False
    stored = Decimal(str(abs(case.value)))
    return (
        words_in(text) == words_in(shown)
        and abs(ours - theirs) <= step / 2
        and ours.normalize().as_tuple().digits == stored.normalize().as_tuple().digits
        and text.startswith("-") == (case.value < 0)
    )


def text_agrees(case, cell, shown):
    return cell_text(cell) == shown


def date_agrees(case, cell, shown):
    pattern = DATE_PATTERNS[case.code]
    has_time = "%M" in pattern or case.value % 1 != 0
    return datetime.fromisoformat(cell).strftime(pattern) == shown and (":" in cell) == has_time


def duration_agrees(case, cell, shown):
    hours, minute, second = map(int, cell.removeprefix("-").split(":"))
    minutes = hours * 60 + minute
    seconds = minutes * 60 + second
    pattern = (DURATION_PATTERNS | CLOCK_PATTERNS)[case.code]
    text = pattern.format(
        hours=hours, hour=hours % 24, minutes=minutes, minute=minute, seconds=seconds, second=second
    )
    sign = "-" if cell.startswith("-") else ""
    return sign + text == shown and seconds == round(abs(case.value) * 86_400)


def generate_cases(rng, count):
    codes = sorted({number_code(rng) for _ in range(count)})
    groups = [
        ([*codes, *OTHER_CODES], NUMBERS, number_agrees),
        (EXACT_CODES, WHOLE_NUMBERS, text_agrees),
        (['@" min"', '"Line "@', "0;0;0;@", "0.0"], ["30", "Saw"], text_agrees),
        (DATE_PATTERNS, DATES, date_agrees),
        (DURATION_PATTERNS, DURATIONS, duration_agrees),
        # LibreOffice shows a negative time of day as one of the day before, and Excel as an error.
        (CLOCK_PATTERNS, [value for value in DURATIONS if value >= 0], duration_agrees),
    ]
    for group_codes, values, agrees in groups:
        for code in group_codes:
            for value in values:
                yield Case(code, value, agrees)


def write_cases(path, cases):
    with Workbook(path) as book:
        sheet = book.add_worksheet()
        sheet.set_column(1, 1, 60)
        codes = dict.fromkeys(case.code for case in cases)
        formats = {code: book.add_format({"num_format": code}) for code in codes}
        for row, case in enumerate(cases):
            sheet.write(row, 0, row)
            sheet.write(row, 1, case.value, formats[case.code])


def convert(path, target):
    """Have LibreOffice save the file as another type, and return the new path."""
    profile = f"-env:UserInstallation={(path.parent / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", target, "--outdir", path.parent]
    subprocess.run([*command, path], check=True, capture_output=True)
    extension, _, _ = target.partition(":")
    return path.with_suffix(f".{extension}")


def disagreements(path, cases):
    """Return a line for each case whose cell does not agree with what LibreOffice shows."""
    with convert(path, AS_SHOWN).open(encoding="utf-8", newline="") as file:
        texts = [shown.strip() for _, shown in csv.reader(file)]
    (sheet,) = read_book(path).sheets
    _, cells = sheet.grid.columns
    lines = []
    for case, cell, shown in zip(cases, cells, texts, strict=True):
        try:
            agrees = case.agrees(case, cell, shown)
        except (ValueError, TypeError, AttributeError):  # a cell of quite another kind
            agrees = False
        if not agrees:
            lines.append(f"{case.code}  {case.value}: shown as {shown!r}, read as {cell!r}")
    return lines


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--formats", type=int, default=400, help="how many to generate")
    parser.add_argument("--seed", type=int, default=1)
    arguments = parser.parse_args()
    cases = list(generate_cases(Random(arguments.seed), arguments.formats))
    counts = Counter()
    with TemporaryDirectory() as folder:
        first = Path(folder, "formats.xlsx")
        write_cases(first, cases)
        for path in first, convert(first, "xls"), convert(first, "ods"):
            for line in disagreements(path, cases):
                print(f"{path.suffix}  {line}")
                counts[path.suffix] += 1
    print(f"{len({case.code for case in cases})} formats, {len(cases):,} cells in each file")
    for suffix in ".xlsx", ".xls", ".ods":
        print(f"{suffix}: {counts[suffix]} disagree")
    sys.exit(bool(counts))


if __name__ == "__main__":
    main()
