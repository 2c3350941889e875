"""Tests that `solve` takes NumPy's integers for its options."""

import numpy as np

import ils_tui
from tests.support.reference import bundled


def test_numpy_numbers_work_as_their_plain_values():
    mill = bundled("spinning-mill")
    plain = ils_tui.solve(mill, seed=200, iterations=300)
    numpy = ils_tui.solve(mill, seed=np.uint8(200), iterations=np.int16(300), workers=np.int8(2))
    assert numpy == plain
    assert plain.schedule.rule == "best"
