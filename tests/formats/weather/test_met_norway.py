from datetime import UTC, date, datetime
from zoneinfo import ZoneInfo

import pytest
from numpy.testing import assert_allclose

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.formats.weather.met_norway import parse


@pytest.mark.parametrize(("zone", "first_c"), [(None, -16.4), (ZoneInfo("Europe/Helsinki"), -16.6)])
def test_whole_days_come_from_widening_steps_and_overlapping_blocks(met_norway_json, zone, first_c):
    ahead = parse(met_norway_json, "f", zone)
    assert ahead.issued == datetime(2024, 1, 15, 11, 30, tzinfo=UTC)
    assert ahead.weather.start == date(2024, 1, 16)
    assert_allclose(ahead.weather.columns["air_temp_c"], [first_c, first_c + 2.4, first_c + 4.8])
    assert_allclose(ahead.weather.columns["precip_mm"], [24, 24, 24])


def test_a_hole_in_the_series_is_not_bridged(met_norway_json):
    del met_norway_json["properties"]["timeseries"][33]
    with pytest.warns(InputWarning, match="2024-01-17 has no air temperature"):
        assert len(parse(met_norway_json, "f").weather) == 1


def test_another_unit_is_refused(met_norway_json):
    met_norway_json["properties"]["meta"]["units"]["air_temperature"] = "fahrenheit"
    with pytest.raises(InputError, match="fahrenheit"):
        parse(met_norway_json, "f")
