"""Pickles users' code by value, with what cloudpickle would lose."""

from __future__ import annotations

import marshal
from collections.abc import Callable
from functools import lru_cache
from io import BytesIO
from types import CodeType
from typing import Any

import cloudpickle

_MEMOISED = type(lru_cache(len))


def packed(thing: object) -> bytes:
    _Pickler(file := BytesIO()).dump(thing)
    return file.getvalue()


class _Pickler(cloudpickle.CloudPickler):  # type: ignore[misc]
    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, CodeType):  # an error's line is found by the name of its file
            return marshal.loads, (marshal.dumps(thing),)
        if type(thing) is _MEMOISED:  # it would go by its name, which the other process lacks
            return _memoised, (thing.__wrapped__, thing.cache_parameters())
        return super().reducer_override(thing)


def _memoised(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)
