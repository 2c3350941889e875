"""A random instance as a file that says how to make it again."""

from __future__ import annotations

from dataclasses import replace
from random import Random

from ils_tui.core.pacing import no_cycle_collection
from ils_tui.files.writing.writer import instance_text
from ils_tui.generating.instances import generate
from ils_tui.generating.shape import Shape


def generated_text(shape: Shape, seed: int, as_json: bool = False) -> str:
    with no_cycle_collection():
        # Seeding by text tells -1 from 1, which Random would take for the same seed.
        instance = replace(generate(shape, Random(str(seed))), name=f"Random instance {seed}")
    return instance_text(instance, f"ils-tui generate {shape.flags()} --seed {seed}", as_json)
