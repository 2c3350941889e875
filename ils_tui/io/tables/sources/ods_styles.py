"""The styles of an .ods file's cells."""

from __future__ import annotations

from xml.etree.ElementTree import Element, fromstring
from zipfile import ZipFile

_STYLE = "{urn:oasis:names:tc:opendocument:xmlns:style:1.0}"


class OdsStyles:
    """Looks up a cell's style by its name. A style inherits what it does not set."""

    def __init__(self, archive: ZipFile, content: bytes) -> None:
        documents = [_without_body(content)]
        if "styles.xml" in archive.namelist():
            documents.insert(0, archive.read("styles.xml"))
        self._cell_styles: dict[str, Element] = {}
        for document in documents:
            for style in fromstring(document).iterfind("*/*"):
                if style.get(f"{_STYLE}family") == "table-cell":
                    self._cell_styles[style.get(f"{_STYLE}name", "")] = style

    def is_struck(self, name: str) -> bool:
        return self._inherited(name, "text-line-through-style") not in (None, "none")

    def _inherited(self, name: str, attribute: str) -> str | None:
        """Return the attribute of the style or its properties, or else that of an ancestor."""
        seen = set()
        while name in self._cell_styles and name not in seen:
            seen.add(name)
            style = self._cell_styles[name]
            for element in style.iter():
                if value := element.get(_STYLE + attribute):
                    return value
            name = style.get(f"{_STYLE}parent-style-name", "")
        return None


def _without_body(content: bytes) -> bytes:
    """Return the document without its cells, which are too many to be parsed into a tree."""
    start = content.find(b"<office:body")
    _, _, end = content.rpartition(b"</office:body>")
    return content[:start] + end
