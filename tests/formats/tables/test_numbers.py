import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cryogauge.core.errors import RowError
from cryogauge.formats.tables.numbers import parse_numbers


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["12,5", "13.5", "\u22124", "+.5", "1E-2", "12 cm"], [12.5, 13.5, -4, 0.5, 0.01, 12]),
        (["1,234", "0,5"], [1.234, 0.5]),
        (["1,234", "0.5"], [1234, 0.5]),
        (["1.234", "2.345,6"], [1234, 2345.6]),
        (["1.234"], [1.234]),
        (["1\xa0234,5", "1'000"], [1234.5, 1000]),
        (["", "NA", "#N/A", "-", "0"], [np.nan] * 4 + [0]),
    ],
)
def test_spellings_of_numbers(cells, values):
    np.testing.assert_array_equal(parse_numbers(cells, "cm"), values)


def test_other_columns_settle_a_mark_that_this_one_cannot():
    assert parse_numbers(["1,234"], neighbours=["7,5"]) == [1.234]


@pytest.mark.parametrize("cell", ["1,234", "inf", "1e999", "1_0", "12 in", "<5", "1.2.3", "1 2"])
def test_a_doubtful_cell_is_refused(cell):
    with pytest.raises(RowError) as caught:
        parse_numbers(["1", cell], "cm")
    assert caught.value.row == 1


@settings(derandomize=True)
@given(st.lists(st.floats(allow_nan=False, allow_infinity=False)), st.sampled_from(".,"))
def test_any_numbers_come_back_with_either_mark(values, mark):
    values = [*values, 0.5]
    assert parse_numbers([repr(value).replace(".", mark) for value in values]).tolist() == values
