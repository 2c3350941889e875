"""Which legacy encoding some bytes are likely to be in."""

from __future__ import annotations

import re
from contextlib import suppress
from itertools import islice

WESTERN = "cp1252"

_LATIN = (WESTERN, "cp1250", "cp1254", "cp1257")
_ALPHABETS = ("cp1251", "koi8_r", "cp866", "cp1253", "cp1255", "cp1256", "cp874")  # commonest first
_EVERYDAY = {
    "cp949": (b"\xb0", b"\xc9"),
    "gb18030": (b"\xb0", b"\xd8"),
    "cp932": (b"\x81", b"\x99"),
    "big5": (b"\xa1", b"\xc7"),
    "euc_jp": (b"\xa1", b"\xd0"),
}
"""Where each keeps the characters of everyday use. Nearly any bytes are valid in all of them."""
_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*[\x80-\xff][\x40-\x7e\x80-\xff]*")
_WESTERN_WORD = re.compile(
    r"(?!.*[^\0-~]{3})(?:[\0-~À-ÏÑ-Ýß-ïñ-ýÿŒœºª°’‘“”„«»–—…€£µ§®©™·¿¡\xa0]|(?<=m)[²³]|^[¼-¾±]$)+"
)


def likely_encoding(data: bytes) -> str:
    """Only the words beyond ASCII are weighed, since in a table they are few."""
    words = list(dict.fromkeys(found[0] for found in islice(_WORD.finditer(data), 2000)))[:300]
    if _looks_western(words):
        return WESTERN
    from charset_normalizer import from_bytes

    sample = b" ".join(words)
    sample = b" ".join([sample] * (1 + 200 // (len(sample) + 1)))
    scores = {}
    for order, name in enumerate((*_LATIN, *_ALPHABETS, *_EVERYDAY)):
        with suppress(UnicodeError):
            data.decode(name)
            text = sample.decode(name)
            for match in from_bytes(text.encode(), cp_isolation=["utf_8"], threshold=1):
                doubt = _oddness(text, name) + match.chaos - match.coherence / 2
                scores[name] = doubt + 0.15 * (name in _ALPHABETS[1:]), order
    return min(scores, key=scores.__getitem__, default=WESTERN)


def _looks_western(words: list[bytes]) -> bool:
    """Its accents stand among plain letters."""
    texts = [word.decode(WESTERN, "replace") for word in words]
    bare = sum(len(text) > 1 and not re.search("[A-Za-z]", text) for text in texts)
    return bare * 4 <= len(texts) and all(map(_WESTERN_WORD.fullmatch, texts))


def _oddness(text: str, encoding: str) -> float:
    """From 0 to 1."""
    words = text.split(" ")
    if encoding in _LATIN:
        odd = [not re.search("[A-Za-z]", word) or not word.isalpha() for word in words]
        return sum(odd) / len(words)
    mixed = sum(bool(re.search("[A-Za-z]", word)) for word in words) / len(words)
    if encoding not in _EVERYDAY:
        cased = [word.istitle() or word.islower() or word.isupper() for word in words]
        return mixed + (1 - sum(cased) / len(words)) * (0.3 if text.lower() == text.upper() else 1)
    first, beyond = _EVERYDAY[encoding]
    codes = [letter.encode(encoding, "replace") for letter in text if not letter.isascii()]
    is_euc = encoding not in ("cp932", "big5")
    rare = sum(not first <= code < beyond or (is_euc and code[-1] < 0xA1) for code in codes)
    return mixed / 2 + rare / max(len(codes), 1)
