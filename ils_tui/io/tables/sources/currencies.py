"""The signs and the abbreviations of currencies."""

from __future__ import annotations

import re
from unicodedata import category

_ABBREVIATION = re.compile(
    r"(?<![^\W\d])(?:euros?|eur|usd|gbp|chf|cad|aud|nzd|jpy|cny|rmb|inr|sek|nok|dkk|pln|czk|huf|mxn"
    r"|brl|zar|s?fr\.|kr|zł|kč|rs|руб|元|円|원)(?![^\W\d])",
    re.IGNORECASE,
)


def names_currency(text: str) -> bool:
    """Return whether the text has a sign such as `$`, or a word such as `CHF`."""
    return any(category(letter) == "Sc" for letter in text) or bool(_ABBREVIATION.search(text))
