"""The docstrings of the public names: they are complete, and their examples run and pass."""

import doctest
import inspect
import re

import pytest

import ils_tui

FUNCTION_NAMES = [name for name in ils_tui.__all__ if inspect.isfunction(getattr(ils_tui, name))]
CLASS_NAMES = [name for name in ils_tui.__all__ if inspect.isclass(getattr(ils_tui, name))]


def own_docstring(name):
    """Returns a public name's docstring. One that a class would inherit does not count."""
    return inspect.cleandoc(getattr(ils_tui, name).__doc__ or "")


def documented_arguments(docstring):
    """Returns the names that are listed under `Args:`, in order."""
    _, _, rest = docstring.partition("\nArgs:\n")
    section, _, _ = rest.partition("\n\n")
    return re.findall(r"^    \**(\w+): ", section, re.MULTILINE)


@pytest.mark.parametrize("name", FUNCTION_NAMES + CLASS_NAMES)
def test_a_public_name_has_an_example(name):
    assert doctest.DocTestParser().get_examples(own_docstring(name))


@pytest.mark.parametrize("name", FUNCTION_NAMES + CLASS_NAMES)
def test_the_examples_of_a_public_name_and_of_its_methods_pass(name):
    # The examples get no globals, so they work as they stand when a user pastes them.
    docstrings = doctest.DocTestFinder().find(getattr(ils_tui, name), name, globs={})
    runner = doctest.DocTestRunner(verbose=False)
    report = []
    for docstring in docstrings:
        runner.run(docstring, out=report.append)
    assert runner.tries > 0
    assert runner.failures == 0, "".join(report)


@pytest.mark.parametrize("name", FUNCTION_NAMES)
def test_a_public_function_describes_its_arguments_and_its_result(name):
    signature = inspect.signature(getattr(ils_tui, name))
    docstring = own_docstring(name)
    assert documented_arguments(docstring) == list(signature.parameters)
    if signature.return_annotation != "None":
        assert "\nReturns:\n" in docstring
