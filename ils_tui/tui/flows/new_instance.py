"""The flow that makes a new instance, blank or random."""

from __future__ import annotations

import re
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from ils_tui.experiments.generator.file_text import generated_text
from ils_tui.experiments.generator.shape import SETUP_FORMS, NumberRange, Shape, parse_share
from ils_tui.io.document import Document
from ils_tui.tui.dialogs.form import Question
from ils_tui.tui.flows.base import Flow
from ils_tui.tui.flows.save import SaveFlow
from ils_tui.util.errors import BadValue, quoted


class _FormParameter(NamedTuple):
    """How the form asks for one parameter of the generator."""

    label: str
    parse: Callable[[str], object]
    example: str = ""
    """A parameter with an example may be left empty."""
    value: str = ""
    """The text that the form starts with."""


def _range_parameter(label: str, default: object) -> _FormParameter:
    return _FormParameter(label, NumberRange.parse, value=str(default))


def _share_parameter(label: str, whole: str) -> _FormParameter:
    return _FormParameter(label, parse_share, f"none; or a share of the {whole}, such as 30%")


def _parse_seed(text: str) -> int:
    if not re.fullmatch(r"-?\d{1,18}", text):
        raise BadValue(f"{quoted(text)} is not a whole number", "type one such as 7")
    return int(text)


# Apart from the seed, the keys are the generator's field names.
_BASIC_PARAMETERS = {
    "jobs": _range_parameter("Jobs", Shape.jobs),
    "groups": _range_parameter("Groups", Shape.groups),
    "general": _range_parameter("General processors", Shape.general),
    "times": _range_parameter("Times", Shape.times),
    "speeds": _range_parameter("Speeds", Shape.speeds),
    "alpha": _range_parameter("Alpha", Shape.alpha),
    "setup": _FormParameter("Setup", str, value=Shape.setup),
    "seed": _FormParameter("Seed", _parse_seed, value="0"),
}
_SHARE_PARAMETERS = {
    "ungrouped": _share_parameter("In no group", "jobs"),
    "only": _share_parameter("Only on some", "jobs"),
    "times_by_processor": _share_parameter("Times by processor", "jobs"),
    "setups_by_processor": _share_parameter("Setups by processor", "processors"),
    "last": _share_parameter("Already set up", "processors"),
}
_TIME_PARAMETERS = {
    "shifts": _FormParameter("Shifts a day", NumberRange.parse, "always open; or 1 to 3"),
    "due": _share_parameter("With a due date", "jobs"),
    "tightness": _FormParameter("Tightness", parse_share, "30%; more makes the due dates earlier"),
    "spread": _FormParameter("Spread", parse_share, "50%; more sets them further apart"),
    "weights": _FormParameter("Weights", NumberRange.parse, "1; or a range, such as 1:3"),
    "releases": _share_parameter("With a release", "jobs"),
    "downtime": _share_parameter("With downtime", "processors"),
}
_PLANT_VALUES = {"jobs": "30", "times": "4:20", "shifts": "2", "due": "100%"}
_PLANT_PARAMETERS = {
    name: parameter._replace(value=_PLANT_VALUES.get(name, parameter.value))
    for name, parameter in (_BASIC_PARAMETERS | _TIME_PARAMETERS).items()
}
_FORMS = {  # one form with every parameter would not fit in 24 rows
    "Random jobs": _BASIC_PARAMETERS | _SHARE_PARAMETERS,
    "Plant with random shifts and due dates": _PLANT_PARAMETERS,
}


class NewInstanceFlow(Flow):
    """Opens blank tables or a random instance, which has no file yet."""

    async def run(self) -> None:
        answer = await self.choose("New instance", "Start from:", "Blank tables", *_FORMS)
        if answer in _FORMS:
            await self._generate(_FORMS[answer])
        elif answer and await SaveFlow(self.host).confirm_discard():
            await self.load_document("New instance", lambda _: Document.new())
            await self.host.show_edit_view()

    async def _generate(self, parameters: dict[str, _FormParameter]) -> None:
        questions = [Question(each.label, each.value, each.example) for each in parameters.values()]
        note = f"A range is LOW:HIGH. Setup is one of {', '.join(SETUP_FORMS)}."
        answer = await self.ask(
            "Random instance", questions, partial(_parse_form, parameters), note
        )
        if answer and await SaveFlow(self.host).confirm_discard():
            shape, seed = answer
            await self.load_document(
                "Generating",
                lambda progress: Document.unsaved(generated_text(shape, seed), progress),
            )


def _parse_form(parameters: dict[str, _FormParameter], texts: list[str]) -> tuple[Shape, int]:
    """Return what to generate, and the seed."""
    values: dict[str, Any] = {}
    for (name, parameter), text in zip(parameters.items(), map(str.strip, texts)):
        try:
            if text or not parameter.example:
                values[name] = parameter.parse(text)
        except BadValue as error:
            raise BadValue(f"{parameter.label}: {error.problem}", error.remedy) from None
    seed = values.pop("seed")
    return Shape().changed(**values), seed
