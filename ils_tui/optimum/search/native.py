"""Runs the compiled kernel, on the same objects as its Python source takes."""

from __future__ import annotations

import ctypes
import threading
from dataclasses import fields
from functools import cache
from operator import attrgetter, is_
from typing import Any

import numpy as np

from ils_tui.optimum.search.loader import ENTRY, LoadedCode

NUMBERS = {"int": "int64", "float": "float64"}
ARRAYS = {"Ints": "int64", "ShortInts": "int32", "Floats": "float64"}


@cache
def _structure(record: type) -> Any:
    """Every field takes 64 bits: a number, or an array's address."""
    kinds = [
        (f.name, ctypes.c_double if f.type == "float" else ctypes.c_int64) for f in fields(record)
    ]
    return type(record.__name__, (ctypes.Structure,), {"_fields_": kinds})


class NativeKernel:
    """It runs without the interpreter's lock, so threads use every core."""

    def __init__(self, code: bytes) -> None:
        self._code = LoadedCode(code)  # the machine code lives as long as this does
        prototype = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int64)
        self._function = prototype(self._code.address(ENTRY))
        self._of_thread = threading.local()

    def __call__(self, problem: Any, state: Any, iterations: int) -> None:
        kept = vars(self._of_thread)
        # Packing takes as long as a short round, so each thread keeps its last.
        for role, record in ("problem", problem), ("state", state):
            if role not in kept or not kept[role].holds(record):
                kept[role] = _Packed(record)
        packed = kept["state"]
        for name in packed.numbers:
            setattr(packed.structure, name, getattr(state, name))
        self._function(*(ctypes.byref(kept[r].structure) for r in ("problem", "state")), iterations)
        for name in packed.numbers:
            setattr(state, name, getattr(packed.structure, name))


class _Packed:
    def __init__(self, record: Any) -> None:
        self._record = record
        self.numbers = [field.name for field in fields(record) if field.type in NUMBERS]
        self._arrays = attrgetter(*(f.name for f in fields(record) if f.type in ARRAYS))
        self._held = self._arrays(record)
        values = []
        for field in fields(record):
            value = getattr(record, field.name)
            if field.type in ARRAYS:
                array = np.asarray(value)
                if array.dtype != ARRAYS[str(field.type)] or not array.flags.c_contiguous:
                    raise TypeError(f"the kernel cannot read {field.name}")
                value = array.ctypes.data
            values.append(value)
        self.structure = _structure(record.__class__)(*values)

    def holds(self, record: Any) -> bool:
        return record is self._record and all(map(is_, self._held, self._arrays(record)))
