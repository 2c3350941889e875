"""Guesses the legacy encoding of text that is not UTF-8."""

from __future__ import annotations

import re
from contextlib import suppress
from itertools import islice

WESTERN = "cp1252"

_LATIN = (WESTERN, "cp1250", "cp1254", "cp1257")
_ALPHABETS = ("cp1251", "koi8_r", "cp866", "cp1253", "cp1255", "cp1256", "cp874")  # commonest first
_EAST_ASIAN = {
    "cp949": (b"\xb0", b"\xc9"),
    "gb18030": (b"\xb0", b"\xd8"),
    "cp932": (b"\x81", b"\x99"),
    "big5": (b"\xa1", b"\xc7"),
    "euc_jp": (b"\xa1", b"\xd0"),
}
"""For East Asian encodings, the range of first bytes of the characters in everyday use.

Nearly any bytes are valid in all of these encodings, so validity alone cannot tell them apart.
"""
_RARE_ALPHABET_PENALTY = 0.15
_LATIN_LETTER = re.compile("[A-Za-z]")
_NON_ASCII_WORD = re.compile(rb"(?<![A-Za-z])[A-Za-z]*[\x80-\xff][\x40-\x7e\x80-\xff]*")
_WESTERN_WORD = re.compile(
    r"(?!.*[^\0-~]{3})(?:[\0-~À-ÏÑ-Ýß-ïñ-ýÿŒœºª°’‘“”„«»–—…€£µ§®©™·¿¡\xa0]|(?<=m)[²³]|^[¼-¾±]$)+"
)


def likely_encoding(data: bytes) -> str:
    """Return the likeliest legacy encoding.

    Only the words beyond ASCII are weighed, since in a table they are few.
    """
    matches = islice(_NON_ASCII_WORD.finditer(data), 2000)
    words = list(dict.fromkeys(match[0] for match in matches))[:300]
    if _looks_western(words):
        return WESTERN
    from charset_normalizer import from_bytes

    sample = b" ".join(words)
    repeats = 1 + 200 // (len(sample) + 1)  # a short sample is repeated to about 200 bytes
    sample = b" ".join([sample] * repeats)

    penalties = {}
    for encoding in (*_LATIN, *_ALPHABETS, *_EAST_ASIAN):
        with suppress(UnicodeError):
            data.decode(encoding)
            text = sample.decode(encoding)
            for match in from_bytes(text.encode(), cp_isolation=["utf_8"], threshold=1):
                penalty = _implausibility(text, encoding) + match.chaos - match.coherence / 2
                if encoding in _ALPHABETS[1:]:
                    penalty += _RARE_ALPHABET_PENALTY
                penalties[encoding] = penalty
    # A tie goes to the encoding that was tried first.
    return min(penalties, key=lambda encoding: penalties[encoding], default=WESTERN)


def _looks_western(words: list[bytes]) -> bool:
    """Whether, in Windows-1252, the words have usual accents that stand among plain letters."""
    texts = [word.decode(WESTERN, "replace") for word in words]
    only_accents = [text for text in texts if len(text) > 1 and not _LATIN_LETTER.search(text)]
    if len(only_accents) * 4 > len(texts):
        return False
    return all(_WESTERN_WORD.fullmatch(text) for text in texts)


def _implausibility(text: str, encoding: str) -> float:
    """Return how unlike real words the decoded text is, from 0 to about 1."""
    words = text.split(" ")
    if encoding in _LATIN:
        odd = [word for word in words if not _LATIN_LETTER.search(word) or not word.isalpha()]
        return len(odd) / len(words)

    mixed_words = [word for word in words if _LATIN_LETTER.search(word)]
    mixed_share = len(mixed_words) / len(words)
    if encoding in _EAST_ASIAN:
        return mixed_share / 2 + _rare_character_share(text, encoding)

    well_cased = [word for word in words if word.istitle() or word.islower() or word.isupper()]
    has_no_case = text.lower() == text.upper()
    case_weight = 0.3 if has_no_case else 1
    return mixed_share + (1 - len(well_cased) / len(words)) * case_weight


def _rare_character_share(text: str, encoding: str) -> float:
    """Return the share of the East Asian characters that are not in everyday use."""
    first, beyond = _EAST_ASIAN[encoding]
    is_euc = encoding not in ("cp932", "big5")
    codes = [letter.encode(encoding, "replace") for letter in text if not letter.isascii()]
    rare = [code for code in codes if not first <= code < beyond or (is_euc and code[-1] < 0xA1)]
    return len(rare) / max(len(codes), 1)
