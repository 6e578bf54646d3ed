from pathlib import Path

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cryogauge.core.errors import InputError
from cryogauge.core.forecast import Band, Forecast

SAMPLE = Path(__file__).parents[1] / "fixtures" / "formats" / "forecast-v1.json"


def test_a_band_gives_percentiles_and_chances():
    band = Band.of([np.arange(101)])
    assert (band.q05, band.q50, band.q95) == ((5,), (50,), (95,))
    assert band.chance_below(32.5) + band.chance_above(32.5) == pytest.approx((0.325, 0.675))
    assert band.chance_above(-1) + band.chance_above(100) == (1, 0)


def test_members_with_nothing_are_neither_above_nor_below_zero():
    band = Band.of([[0] * 60 + list(range(1, 41))])
    assert band.chance_below(0) == (0,)
    assert band.chance_above(0)[0] == pytest.approx(0.4, abs=0.05)


@settings(derandomize=True, deadline=None, max_examples=50)
@given(st.lists(st.integers(0, 30), min_size=100, max_size=120), st.integers(-1, 30))
def test_a_chance_is_close_to_the_share_of_members(members, whole):
    share = np.mean(np.array(members) > whole + 0.5)
    assert Band.of([members]).chance_above(whole + 0.5)[0] == pytest.approx(share, abs=0.061)


def test_a_stored_forecast_of_the_first_format_opens_and_survives_a_round_trip():
    forecast = Forecast.from_json(SAMPLE.read_bytes())
    assert (forecast.issued_s, forecast.variables["ice_cm"].q50) == (-86400, (30.0,))
    assert forecast.guidance["load_kg"].values == (None,)
    assert Forecast.from_json(forecast.to_json()) == forecast


@pytest.mark.parametrize(
    ("text", "cure"), [('{"format_version": 2}', "Upgrade"), ("[", "damaged"), ("[]", "damaged")]
)
def test_a_newer_or_damaged_forecast_is_refused(text, cure):
    with pytest.raises(InputError, match=cure):
        Forecast.from_json(text)
