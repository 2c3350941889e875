"""The styles of an .ods file's cells. A number style is turned into the code of a format."""

from __future__ import annotations

from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"
_NUMBER = "{urn:oasis:names:tc:opendocument:xmlns:datastyle:1.0}"
_MOST_PLACES = 100
_CODES = {
    "text-content": "@",
    "scientific-number": "0E+0",
    "fraction": "?/?",
    "boolean": '[=0]"FALSE";"TRUE"',
    "year": "yyyy",
    "quarter": "mmm",
    "month": "mmm",
    "week-of-year": "ddd",
    "day-of-week": "ddd",
    "day": "d",
    "hours": "h",
    "minutes": "mm",
    "seconds": "ss",
    "am-pm": "AM/PM",
}
"""For each part of a number style that has no details that matter, a code that means the same."""


class OdsStyles:
    """Looks up a cell's style by its name. A style inherits what it does not set."""

    def __init__(self, archive: ZipFile, content: bytes) -> None:
        documents = [_without_body(content)]
        if "styles.xml" in archive.namelist():
            documents.insert(0, archive.read("styles.xml"))
        self._styles: dict[tuple[str, str], Element] = {}
        """By family and name. Number styles have no family, and are given `number`."""
        for document in documents:
            for style in fromstring(document).iterfind("*/*"):
                family = "number" if style.tag.startswith(_NUMBER) else style.get(f"{_STYLE}family")
                self._styles[family or "", style.get(f"{_STYLE}name", "")] = style

    def is_struck(self, name: str) -> bool:
        return self._inherited("table-cell", name, "text-line-through-style") not in ("", "none")

    def is_hidden_sheet(self, name: str) -> bool:
        return self._inherited("table", name, "display") == "false"

    def format_code(self, name: str) -> str:
        """Return the code of the cell style's number format."""
        style = self._styles.get(("number", self._inherited("table-cell", name, "data-style-name")))
        if style is None:
            return "General"
        sections = []
        for choice in style.iterfind(f"{_STYLE}map"):
            chosen = self._styles.get(("number", choice.get(f"{_STYLE}apply-style-name", "")))
            condition = choice.get(f"{_STYLE}condition", "").replace(" ", "").replace("!=", "<>")
            if chosen is not None:
                sections.append(f"[{condition.removeprefix('value()')}]{_section_code(chosen)}")
        return ";".join([*sections, _section_code(style)])

    def _inherited(self, family: str, name: str, attribute: str) -> str:
        """Return the attribute of the style or its properties, or else that of an ancestor."""
        seen = set()
        while (family, name) in self._styles and name not in seen:
            seen.add(name)
            style = self._styles[family, name]
            for element in style.iter():
                for key, value in element.items():
                    if key.endswith(f"}}{attribute}"):
                        return value
            name = style.get(f"{_STYLE}parent-style-name", "")
        return ""


def _without_body(content: bytes) -> bytes:
    """Return the document without its cells, which are too many to be parsed into a tree."""
    start = content.find(b"<office:body")
    _, _, end = content.rpartition(b"</office:body>")
    return content[:start] + end


def _section_code(style: Element) -> str:
    is_percentage = style.tag == f"{_NUMBER}percentage-style"
    is_elapsed = style.get(f"{_NUMBER}truncate-on-overflow") == "false"
    code = ""
    for part in style:
        kind = part.tag.removeprefix(_NUMBER)
        text = part.text or ""
        if kind == "number":
            code += _digits_code(part)
        elif kind == "text":
            code += "%".join(map(_quoted, text.split("%"))) if is_percentage else _quoted(text)
        elif kind == "currency-symbol":
            code += f"[${text}]"
        elif kind in ("hours", "minutes", "seconds") and is_elapsed:
            code += f"[{_CODES[kind]}]"
            is_elapsed = False
        else:
            code += _CODES.get(kind, "")
    return code


def _digits_code(number: Element) -> str:
    """Return the code for a `number:number`, such as `#,##0.0,` or `00":"00`."""
    zeros = int(number.get(f"{_NUMBER}min-integer-digits", 0))
    is_grouped = number.get(f"{_NUMBER}grouping") == "true"
    decimals = number.get(f"{_NUMBER}decimal-places")
    factor = float(number.get(f"{_NUMBER}display-factor", 1))
    texts: dict[int, str] = {}
    """By how many places of the whole part follow."""
    for embedded in number.iterfind(f"{_NUMBER}embedded-text"):
        position = int(embedded.get(f"{_NUMBER}position", 0))
        texts[position] = texts.get(position, "") + _quoted(embedded.text or "")
    if decimals is None and zeros <= 1 and factor == 1 and not texts and not is_grouped:
        return "General"

    count = max(zeros, max(texts, default=0) + 1, 4 if is_grouped else 1)
    code = ""
    for position in reversed(range(min(count, _MOST_PLACES))):
        code += "0" if position < zeros else "#"
        if is_grouped and position == 3:
            code += ","
        code += texts.get(position, "")
    if decimals not in (None, "0"):
        code += "." + "0" * min(int(decimals or 0), _MOST_PLACES)
    return code + "," * (len(f"{factor:.0f}") // 3)


def _quoted(text: str) -> str:
    return '"' + text.replace('"', '"\\""') + '"'
