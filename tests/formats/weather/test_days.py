from datetime import UTC, datetime, timedelta, timezone
from itertools import accumulate, pairwise
from zoneinfo import ZoneInfo

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cryogauge.core.times import DAY_S, HOUR_S
from cryogauge.formats.weather.days import whole_days


def test_the_day_on_which_clocks_change_is_whole_with_23_hours():
    start_s = datetime(2024, 3, 29, 23, tzinfo=UTC).timestamp()
    spans = [(start_s + hour * HOUR_S, start_s + (hour + 1) * HOUR_S, 1) for hour in range(50)]
    days = whole_days({"precip_mm": spans, "air_temp_c": spans}, ZoneInfo("Europe/Oslo"))
    np.testing.assert_allclose(days.columns["precip_mm"], [24, 23, np.nan])
    np.testing.assert_allclose(days.columns["air_temp_c"], [1, 1, np.nan])


@settings(derandomize=True)
@given(st.lists(st.tuples(st.integers(1, 30), st.floats(0, 50)), min_size=1), st.integers(-12, 12))
def test_precipitation_is_conserved_in_any_zone(steps, offset_h):
    edges = accumulate((hours * HOUR_S for hours, _ in steps), initial=9 * DAY_S)
    spans = [(*span, mm) for span, (_, mm) in zip(pairwise(edges), steps, strict=True)]
    days = whole_days({"precip_mm": spans}, timezone(timedelta(hours=offset_h)), slack_s=DAY_S)
    assert days.columns["precip_mm"].sum() == pytest.approx(sum(mm for _, mm in steps))
