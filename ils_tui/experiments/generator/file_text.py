"""The text of a random instance's file, headed by the command that makes it again."""

from __future__ import annotations

from ils_tui.experiments.generator.instances import generate_seeded
from ils_tui.experiments.generator.shape import Shape
from ils_tui.io.yaml.writer.render import instance_text
from ils_tui.util.cancellation import no_cycle_collection


def generated_text(shape: Shape, seed: int, as_json: bool = False) -> str:
    with no_cycle_collection():
        instance = generate_seeded(shape, seed)
    return instance_text(instance, f"ils-tui generate {shape.flags()} --seed {seed}", as_json)
