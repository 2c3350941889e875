"""A pickler for users' code, which also keeps what cloudpickle would lose."""

from __future__ import annotations

import marshal
from collections.abc import Callable
from functools import cached_property, lru_cache, singledispatch
from io import BytesIO
from types import CodeType, FunctionType
from typing import Any

import cloudpickle

_LRU_CACHE_TYPE = type(lru_cache(len))
_SINGLEDISPATCH_CODE = singledispatch(len).__code__  # type: ignore[attr-defined]


def pickle_by_value(value: object) -> bytes:
    """Pickle `value` together with the code that another process could not import."""
    file = BytesIO()
    _PluginPickler(file).dump(value)
    return file.getvalue()


class _PluginPickler(cloudpickle.CloudPickler):  # type: ignore[misc]
    """A cloudpickle pickler that keeps the file names of code, and functools' decorators."""

    def reducer_override(self, value: Any) -> Any:
        if isinstance(value, CodeType):
            # This keeps the name of the file, by which the line of an error is found.
            return marshal.loads, (marshal.dumps(value),)
        if type(value) is _LRU_CACHE_TYPE:
            # It would be pickled by its name, which the other process lacks.
            return _rebuild_lru_cache, (value.__wrapped__, value.cache_parameters())
        if type(value) is cached_property:
            # Before Python 3.12, it holds a lock.
            return cached_property, (value.func,), {"attrname": value.attrname}
        if type(value) is FunctionType and value.__code__ is _SINGLEDISPATCH_CODE:
            # It has a weak cache, so it is built anew around a placeholder. Its implementations go
            # as state, which is set afterwards, since they may call the function itself.
            implementations = dict(vars(value)["registry"])
            return singledispatch, (len,), implementations, None, None, _register_implementations
        return super().reducer_override(value)


def _rebuild_lru_cache(function: Callable[..., Any], parameters: dict[str, Any]) -> Any:
    return lru_cache(**parameters)(function)


def _register_implementations(
    dispatcher: Any, implementations: dict[type, Callable[..., Any]]
) -> None:
    for argument_type, function in implementations.items():
        dispatcher.register(argument_type, function)
