"""Loads a kernel's object code into memory, with llvmlite."""

from __future__ import annotations

import ctypes
from importlib import import_module
from typing import Any

ENTRY = "anneal"
NO_OP = "no_op"
"""A function beside the entry that only returns. Calling it shows that the code can be run."""


class LoadedCode:
    """An object file in executable memory. Where that cannot be had, the process may crash."""

    def __init__(self, code: bytes) -> None:
        binding = llvm()
        self._engine = binding.create_mcjit_compiler(binding.parse_assembly(""), target_machine())
        self._engine.add_object_file(binding.ObjectFileRef.from_data(code))
        self._engine.finalize_object()
        no_op = ctypes.CFUNCTYPE(None)(self.address(NO_OP))
        no_op()

    def address(self, function: str) -> int:
        address: int = self._engine.get_function_address(function)
        if not address:
            raise RuntimeError(f"the compiled code has no function {function}")
        return address


def llvm() -> Any:
    binding: Any = import_module("llvmlite.binding")
    binding.initialize_native_target()
    binding.initialize_native_asmprinter()
    return binding


def target_machine() -> Any:
    """Return a target for any CPU of this architecture, since machines may share a home folder."""
    return llvm().Target.from_default_triple().create_target_machine(opt=3, jit=True)
