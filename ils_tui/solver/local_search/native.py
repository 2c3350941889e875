"""The caller of a compiled kernel, which takes the same objects as the kernel's Python source."""

from __future__ import annotations

import ctypes
import threading
from dataclasses import fields
from functools import cache
from operator import attrgetter, is_
from typing import Any

import numpy as np

from ils_tui.solver.local_search.loader import ENTRY, LoadedCode

# The machine type of a kernel's field, by its annotation.
NUMBERS = {"int": "int64", "float": "float64"}
ARRAYS = {"Ints": "int64", "ShortInts": "int32", "Floats": "float64"}


class NativeKernel:
    """A compiled kernel, called through ctypes. It releases the GIL, so threads use every core."""

    def __init__(self, code: bytes) -> None:
        self._code = LoadedCode(code)  # the machine code lives as long as this does
        prototype = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_void_p, ctypes.c_int64)
        self._function = prototype(self._code.address(ENTRY))
        self._of_thread = threading.local()

    def __call__(self, problem: Any, state: Any, iterations: int) -> None:
        c_problem = self._c_record("problem", problem)
        c_state = self._c_record("state", state)
        c_state.copy_numbers_in()
        self._function(ctypes.byref(c_problem.struct), ctypes.byref(c_state.struct), iterations)
        c_state.copy_numbers_out()

    def _c_record(self, role: str, record: Any) -> _CRecord:
        """Return the record's C form. Making one takes a while, so each thread keeps its last."""
        c_record: _CRecord | None = getattr(self._of_thread, role, None)
        if c_record is None or not c_record.mirrors(record):
            c_record = _CRecord(record)
            setattr(self._of_thread, role, c_record)
        return c_record


class _CRecord:
    """A kernel's dataclass as a C struct, with copies of its numbers and pointers to its arrays."""

    def __init__(self, record: Any) -> None:
        self._record = record
        self._number_names = [field.name for field in fields(record) if field.type in NUMBERS]
        array_names = [field.name for field in fields(record) if field.type in ARRAYS]
        self._arrays_of = attrgetter(*array_names)
        self._arrays = self._arrays_of(record)

        values = []
        for field in fields(record):
            value = getattr(record, field.name)
            if field.type in ARRAYS:
                array = np.asarray(value)
                if array.dtype != ARRAYS[str(field.type)] or not array.flags.c_contiguous:
                    raise TypeError(f"the kernel cannot read {field.name}")
                value = array.ctypes.data
            values.append(value)
        self.struct = _struct_type(record.__class__)(*values)

    def mirrors(self, record: Any) -> bool:
        """Return whether this was made from the record, which still holds the same arrays."""
        return record is self._record and all(map(is_, self._arrays, self._arrays_of(record)))

    def copy_numbers_in(self) -> None:
        for name in self._number_names:
            setattr(self.struct, name, getattr(self._record, name))

    def copy_numbers_out(self) -> None:
        for name in self._number_names:
            setattr(self._record, name, getattr(self.struct, name))


@cache
def _struct_type(record_type: type) -> Any:
    """Return a ctypes structure in which every field takes 64 bits: a number, or an address."""
    members = []
    for field in fields(record_type):
        c_type = ctypes.c_double if field.type == "float" else ctypes.c_int64
        members.append((field.name, c_type))
    return type(record_type.__name__, (ctypes.Structure,), {"_fields_": members})
