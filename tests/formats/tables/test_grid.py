import random

import numpy as np
import pytest

from cryogauge.formats.readers.clocks import Clocks, when_in
from cryogauge.formats.tables.grid import Cells, Grid


@pytest.mark.parametrize("mark", ".,")
def test_plain_numbers_are_bit_for_bit_those_of_float(mark):
    chance = random.Random(1)
    cells = []
    for _ in range(5000):
        digits = "".join(chance.choices("0123456789", k=chance.randint(1, 15)))
        point = chance.randint(0, len(digits))
        cells.append(
            chance.choice(["", "-"]) + digits[:point] + chance.choice(["", "."]) + digits[point:]
        )
    page = "".join(f'x;"{cell}";{cell}\n' for cell in cells).replace(".", mark)
    expected = np.array([[float(cell)] * 2 for cell in cells])
    assert Grid.of(page, ";", 3).numbers(mark)[0][:, 1:].tobytes() == expected.tobytes()


def test_anything_else_is_left_for_the_careful_reader():
    others = ["-", ".", "1.2.3", "1-2", "--1", "1e3", " 1", "1:", "/1", "1" * 16, "0." + "1" * 255]
    values, rows = Cells(Grid.of("\n".join([*others, "", "NAN", "7\n"]), ",", 1), 0).numbers(".")
    assert rows.tolist() == list(range(len(others)))
    assert np.isnan(values[:-1]).all()


@pytest.mark.parametrize("page", ["1,2,3\n4\n", '"1,2"\n', '"1""",2\n', '",2\n', "1,é\n", "1,2"])
def test_a_page_that_needs_a_csv_parser_is_no_grid(page):
    assert Grid.of(page, ",", 2) is None


@pytest.mark.parametrize("unit", ["D", "m", "s", "ms"])
def test_iso_times_are_those_of_numpy(unit):
    elapsed_ms = np.random.default_rng(1).integers(-(10**13), 10**13, 2000)
    times = elapsed_ms.astype("datetime64[ms]").astype(f"datetime64[{unit}]")
    cells = [f"{time}{'' if unit == 'D' else '-03:30'}" for time in times]
    clocks, offsets_s = Clocks(when_in("t", 0), lambda: iter(()), "f", None).of(cells, range(2000))
    assert (clocks == times).all()
    assert unit == "D" or set(offsets_s.tolist()) == {-12_600}
