"""Pickles users' code by value, with what cloudpickle would lose."""

from __future__ import annotations

import marshal
from collections.abc import Callable
from functools import cached_property, lru_cache, singledispatch
from io import BytesIO
from types import CodeType, FunctionType
from typing import Any

import cloudpickle

_MEMOISED = type(lru_cache(len))
_DISPATCHING = singledispatch(len).__code__  # type: ignore[attr-defined]


def packed(thing: object) -> bytes:
    _Pickler(file := BytesIO()).dump(thing)
    return file.getvalue()


class _Pickler(cloudpickle.CloudPickler):  # type: ignore[misc]
    def reducer_override(self, thing: Any) -> Any:
        if isinstance(thing, CodeType):  # an error's line is found by the name of its file
            return marshal.loads, (marshal.dumps(thing),)
        if type(thing) is _MEMOISED:  # it would go by its name, which the other process lacks
            return _memoised, (thing.__wrapped__, thing.cache_parameters())
        if type(thing) is cached_property:  # before Python 3.12, it holds a lock
            return cached_property, (thing.func,), {"attrname": thing.attrname}
        if type(thing) is FunctionType and thing.__code__ is _DISPATCHING:  # it has a weak cache
            kinds = dict(vars(thing)["registry"])
            # As state, since the functions may call the one that dispatches to them.
            return singledispatch, (len,), kinds, None, None, _register
        return super().reducer_override(thing)


def _memoised(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)


def _register(dispatching: Any, kinds: dict[type, Callable[..., Any]]) -> None:
    for kind, function in kinds.items():
        dispatching.register(kind, function)
