"""The compiler of a kernel: it uses Numba to make an object file that runs without Numba.

Importing Numba and loading its own cache takes half a second and 100 MB in every search. Loading
an object file takes a tenth of that. This is the only module that imports Numba.

It goes by names in the kernels: the entry's parameters `problem` and `state`, the functions in
`_INLINED`, the fields' annotations, and the ending `Problem` of a class whose fields never change.
"""

from __future__ import annotations

import os
from collections.abc import Iterable
from dataclasses import fields
from importlib import import_module
from inspect import getmembers, isfunction
from pkgutil import iter_modules
from typing import Any, get_type_hints

from ils_tui.solver.local_search.loader import ENTRY, NO_OP, llvm, target_machine
from ils_tui.solver.local_search.native import ARRAYS, NUMBERS

_FIELD_BYTES = 8

# The functions of the hottest loops, which are always inlined.
_INLINED = (
    "setup_time",
    "duration",
    "eligible_count",
    "eligible_processor",
    "eligible_duration",
    "_try_block",
    "_score_position",
    "_after_open_time",
    "next_start",
    "place",
)


def object_code(entry: Any, packages: Iterable[str]) -> bytes:
    """Return the object code of the function `entry`, which may call those in the packages.

    It needs a process of its own, because Numba reads its settings once, when it is imported.
    """
    for name in [name for name in os.environ if name.startswith("NUMBA_")]:
        del os.environ[name]  # they are meant for the user's own code
    os.environ.update(NUMBA_CPU_NAME="generic", NUMBA_OPT="0")  # it is optimised below
    numba: Any = import_module("numba")

    for package in packages:
        _register_functions(package)
    pointer_to = _register_struct_type(numba)
    records = get_type_hints(entry)
    signature = numba.void(
        pointer_to(records["problem"]), pointer_to(records["state"]), numba.int64
    )
    compiled = numba.cfunc(signature, error_model="numpy")(entry)
    return _standalone_object(compiled.inspect_llvm(), compiled.native_name)


def _register_functions(package: str) -> None:
    """Let compiled code call every function of the package."""
    register = import_module("numba.extending").register_jitable
    for module in iter_modules(import_module(package).__path__, f"{package}."):
        for name, function in getmembers(import_module(module.name), isfunction):
            if function.__module__ == module.name:
                options = {"no_cfunc_wrapper": True, "forceinline": name in _INLINED}
                register(error_model="numpy", **options)(function)


def _standalone_object(assembly: str, entry: str) -> bytes:
    """Return the LLVM assembly as object code that needs no other function than `log`.

    Optimised as a whole, the code is seen to raise nothing, and sheds its calls to Numba's runtime.
    """
    binding = llvm()
    machine = target_machine()
    module = binding.parse_assembly(f"{assembly}\ndefine void @{NO_OP}() {{ ret void }}")
    for function in module.functions:
        if function.name == entry:
            function.name = ENTRY
        elif not function.is_declaration and function.name != NO_OP:
            function.linkage = "internal"

    passes = binding.create_pass_builder(machine, binding.create_pipeline_tuning_options(3))
    for _ in range(2):  # the first round only finds out that nothing is raised
        passes.getModulePassManager().run(module, passes)

    needed = {f.name for f in module.functions if f.is_declaration and "llvm." not in f.name}
    if needed - {"log"}:
        raise RuntimeError(f"the kernel would call {', '.join(sorted(needed))}")
    return bytes(machine.emit_object(module))


def _register_struct_type(numba: Any) -> Any:
    """Return a new Numba type, for a pointer to a kernel's dataclass as `native` lays it out.

    Numba's own records cannot hold pointers, and its tuples are copied at every call.
    """
    extending = numba.extending
    ir = import_module("llvmlite.ir")
    field_types = {name: getattr(numba, dtype) for name, dtype in NUMBERS.items()}
    field_types |= {
        name: numba.types.CPointer(getattr(numba, dtype)) for name, dtype in ARRAYS.items()
    }

    class Structure(numba.types.Type):  # type: ignore[misc]
        """The type of a pointer to one dataclass."""

        def __init__(self, record: type) -> None:
            super().__init__(record.__name__)
            self.members = {field.name: field_types[str(field.type)] for field in fields(record)}

    class Members(import_module("numba.core.typing.templates").AttributeTemplate):  # type: ignore[misc]
        """What tells Numba the type of each of its fields."""

        key = Structure

        def generic_resolve(self, structure: Structure, name: str) -> Any:
            return structure.members.get(name)

    def address(context: Any, builder: Any, structure: Structure, base: Any, name: str) -> Any:
        offset = ir.Constant(ir.IntType(64), _FIELD_BYTES * list(structure.members).index(name))
        kind = context.get_value_type(structure.members[name])
        return builder.bitcast(builder.gep(base, [offset]), kind.as_pointer())

    def load(context: Any, builder: Any, structure: Structure, base: Any, name: str) -> Any:
        value = builder.load(address(context, builder, structure, base, name))
        is_array = isinstance(structure.members[name], numba.types.CPointer)
        if structure.name.endswith("Problem") or is_array:  # it cannot change during a call
            value.set_metadata("invariant.load", builder.module.add_metadata([]))
        return value

    def store(context: Any, builder: Any, signature: Any, values: Any, name: str) -> None:
        structure, given = signature.args
        value = context.cast(builder, values[1], given, structure.members[name])
        builder.store(value, address(context, builder, structure, values[0], name))

    extending.register_model(Structure)(extending.models.OpaqueModel)
    extending.infer_getattr(Members)
    extending.lower_getattr_generic(Structure)(load)
    extending.lower_setattr_generic(Structure)(store)
    return Structure
