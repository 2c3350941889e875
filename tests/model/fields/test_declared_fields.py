"""A new field takes an attribute and a declaration, and then reaches every part of the program.

The recipe in docs/architecture.md is followed in a copy of the package. The checks in
declared_field_checks.py then run against that copy, for the trial fields and the real ones alike.
"""

import ast
import inspect
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import ils_tui
from ils_tui.model.fields.declarations import ALL_FIELDS, fields_with_records
from ils_tui.model.fields.kinds import NonNegativeField, TextField
from ils_tui.model.fields.versions import NEWEST_VERSION
from ils_tui.model.instance import Instance
from ils_tui.model.parts import GeneralProcessor, Group, Job, Processor
from tests.support.reference import ROOT

PACKAGE = Path(ils_tui.__file__).parent
CHECKS = Path(__file__).with_name("declared_field_checks.py")
DECLARATIONS = inspect.getmodule(fields_with_records)


def copy_of_source(definition, folder):
    return folder / Path(inspect.getsourcefile(definition)).relative_to(PACKAGE.parent)


def insert_line(path, index, line):
    lines = path.read_text(encoding="utf-8").split("\n")
    lines.insert(index, line)
    path.write_text("\n".join(lines), encoding="utf-8")


def add_attribute(folder, record_class, key):
    path = copy_of_source(record_class, folder)
    for node in ast.parse(path.read_bytes()).body:
        if isinstance(node, ast.ClassDef) and node.name == record_class.__name__:
            insert_line(path, node.end_lineno, f"    {key}: object = None")


def add_declaration(folder, table, kind, key):
    path = copy_of_source(DECLARATIONS, folder)
    declaration = (
        f"    {kind.__name__}(key={key!r}, title={key.title()!r}, version={NEWEST_VERSION + 1}, "
        f"help='On trial.', headings='{key}, {key}ish'),"
    )
    for node in ast.parse(path.read_bytes()).body:
        if isinstance(node, ast.Assign) and node.targets[0].id == table:
            insert_line(path, node.end_lineno - 1, declaration)


@pytest.mark.slow
def test_a_field_declared_by_the_recipe_reaches_every_place(tmp_path):
    shutil.copytree(PACKAGE, tmp_path / PACKAGE.name)
    add_attribute(tmp_path, Job, "patron")
    add_declaration(tmp_path, "JOB_FIELDS", TextField, "patron")
    add_attribute(tmp_path, Job, "girth")
    add_declaration(tmp_path, "JOB_FIELDS", NonNegativeField, "girth")
    for record_class in (Group, GeneralProcessor, Processor):
        add_attribute(tmp_path, record_class, "hangar")
    add_declaration(tmp_path, "_PROCESSOR_FIELDS", TextField, "hangar")
    add_attribute(tmp_path, Instance, "motto")
    add_declaration(tmp_path, "INSTANCE_FIELDS", TextField, "motto")

    # The checks get no settings from the project, so that they import the copy.
    shutil.copy(CHECKS, tmp_path)
    (tmp_path / "pytest.ini").touch()
    checks = subprocess.run(
        [sys.executable, "-m", "pytest", "-q", "--tb=short", CHECKS.name],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": f"{tmp_path}{os.pathsep}{ROOT}"},
        capture_output=True,
        encoding="utf-8",
    )
    assert checks.returncode == 0, checks.stdout + checks.stderr


def test_the_released_versions_gain_no_field():
    """An earlier release would take such a file for its own version, and then refuse the key."""
    released = {field.key for field in ALL_FIELDS if field.version <= 2}
    version_1 = "name time family setup processor speed unit alpha constant factor"
    version_2 = "only release due weight last free first calendar down start objective calendars"
    assert released == {*version_1.split(), *version_2.split()}
