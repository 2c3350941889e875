"""Textual's private parts are used in one file only, and are still there."""

import ast
import inspect
import re
from importlib import import_module
from pathlib import Path

from textual.app import App
from textual.drivers.linux_driver import LinuxDriver
from textual.message_pump import MessagePump

import ils_tui
from ils_tui.tui import textual_private as private

PACKAGE = Path(ils_tui.__file__).parent
BASES = {private.OwnInputDriver: LinuxDriver, private.AppWithInternals: App}


def self_attributes(source):
    return set(re.findall(r"\bself\.(\w+)", source))


def names_in(base):
    """With those that its constructors set."""
    constructors = [vars(c)["__init__"] for c in base.__mro__ if "__init__" in vars(c)]
    sources = [inspect.getsource(f) for f in constructors if inspect.isfunction(f)]
    return {*dir(base), *self_attributes("".join(sources))}


def is_private(name):
    return name.startswith("_") and not name.endswith("__") and name != "_"


def test_what_we_override_is_still_called_and_what_we_read_is_still_set():
    for ours, base in BASES.items():
        overridden = set(filter(is_private, vars(ours))) - set(vars(type("Empty", (base,), {})))
        assert overridden and overridden <= self_attributes(inspect.getsource(base))
        assert self_attributes(inspect.getsource(ours)) - set(vars(ours)) <= names_in(base)


def test_the_tables_and_the_parser_mean_what_they_did():
    assert private.character_key_name("?") == "question_mark"
    assert private.functional_key_name(1, "A") == "up"
    meanings = [private.legacy_meaning(f"\x1b{tail}") for tail in ("[Z", "Ok", "[E", "[99~")]
    assert meanings == [["shift+tab"], "+", [], None]
    [click] = private.ReportParser().parse("\x1b[<0;3;4M")
    assert (type(click).__name__, click.x, click.y) == ("MouseDown", 2, 3)


def private_uses(path):
    source = path.read_text()
    if "textual" not in source:
        return
    name = ".".join(path.relative_to(PACKAGE.parent).with_suffix("").parts)
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.ImportFrom) and node.module.startswith("textual"):
            parts = [*node.module.split("."), *(alias.name for alias in node.names)]
            yield from (part for part in parts if is_private(part) or part == "drivers")
        elif isinstance(node, ast.Attribute) and is_private(node.attr):
            if ast.unparse(node.value) != "self" and node.attr not in ("_replace", "_exit"):
                yield node.attr
        elif isinstance(node, ast.ClassDef):
            ours = vars(import_module(name)).get(node.name)
            if ours is None:  # the class is not at the top level
                continue
            for base in ours.__mro__:
                if issubclass(base, MessagePump) and base.__module__.startswith("textual"):
                    defined = {item.name for item in node.body if hasattr(item, "name")}
                    used = defined | self_attributes(ast.unparse(node))
                    yield from filter(is_private, used & names_in(base))
                    break


def test_no_other_file_uses_them():
    uses = {path: set(private_uses(path)) for path in PACKAGE.rglob("*.py")}
    assert {"_xterm_parser", "_handle_exception", "_driver"} <= uses.pop(Path(private.__file__))
    assert {path: names for path, names in uses.items() if names} == {}
