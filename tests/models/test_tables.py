import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cryogauge import calc
from cryogauge.core.errors import RowError
from cryogauge.models.tables import Columns, in_order, packed

ROWS = st.lists(
    st.builds(
        calc.SurveyPoint, st.sampled_from([1.0, 2.0, 3.5, 7.0, 9.0]), st.none() | st.floats(0, 9)
    )
)


def columns(rows):
    names = calc.SurveyPoint._fields
    return Columns(
        calc.SurveyPoint, {name: packed([getattr(r, name) for r in rows]) for name in names}
    )


@settings(derandomize=True, max_examples=50, deadline=None)
@given(ROWS)
def test_columns_behave_as_the_list_of_their_rows(rows):
    kept = columns(rows)
    assert list(kept) == rows == [kept[place] for place in range(-len(rows), 0)]
    assert list(kept[1::2]) == rows[1::2] and list(reversed(kept)) == rows[::-1]
    for given_rows in (rows, kept):
        if len({row.swe_mm for row in rows}) < len(rows):
            with pytest.raises(RowError, match="same swe_mm"):
                in_order(given_rows, "swe_mm")
        else:
            assert list(in_order(given_rows, "swe_mm")) == sorted(rows)
