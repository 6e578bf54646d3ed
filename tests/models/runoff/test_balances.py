import math
from dataclasses import astuple

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from cryogauge import InputError, InputWarning, calc
from tests.support.tables import example_rows, table

pytestmark = pytest.mark.filterwarnings("ignore::cryogauge.core.errors.InputWarning")


def in_mm(row, *names):
    return [10 * (row[f"{name}_cm"] or 0) for name in names]


def test_six_melt_periods_in_hokkaido_close():
    terms = "melt", "rain", "runoff", "snow_evaporation", "evapotranspiration"
    rows = table("runoff_hokkaido_water_balance")
    found = [calc.melt_season_balance(*in_mm(row, *terms)) for row in rows]
    assert [one.storage_change_mm for one in found] == approx(
        [10 * r["storage_change_cm"] for r in rows]
    )
    assert [one.runoff_share for one in found[:3]] == approx([0.917, 0.932, 0.757], abs=5e-4)
    assert calc.melt_season_balance(1060, 140, 1100, 10, bare_days=20) == found[0]


@pytest.mark.parametrize(
    ("basin", "totals_mm"), [("ester", (250, 129, 19)), ("happy", (242, 69, 24.1))]
)
def test_a_year_of_the_bucket_on_ester_dome(basin, totals_mm):
    rows = [row for row in table("soilbucket_ester_dome_1983") if row["basin"] == basin]
    months = [calc.BucketMonth(*in_mm(r, "precip", "pet"), None, 10 * r["runoff_cm"]) for r in rows]
    found = np.array(
        [astuple(one)[1:] for one in calc.soil_bucket(months, 10 * rows[0]["soil_start_cm"])]
    )
    printed = [in_mm(row, "aet", "soil_end", "surplus", "groundwater_change") for row in rows]
    assert found == approx(np.array(printed), abs=1.001)
    assert found.sum(axis=0)[[0, 2, 3]] == approx(totals_mm, abs=0.05)


@settings(derandomize=True, max_examples=30, deadline=None)
@given(st.lists(st.tuples(*[st.floats(0, 400)] * 3), min_size=1), st.floats(0, 300))
def test_the_bucket_conserves_water(terms, capacity_mm):
    months = [calc.BucketMonth(rain, pet, None, runoff) for rain, pet, runoff in terms]
    found = calc.soil_bucket(months, 0, capacity_mm)
    kept_mm = found[-1].soil_mm + sum(one.evaporation_mm + one.groundwater_mm for one in found)
    assert kept_mm == approx(sum(rain - runoff for rain, _, runoff in terms), abs=1e-6)
    assert all(0 <= one.soil_mm <= capacity_mm for one in found)


def test_a_pan_and_a_basin_above_its_gauges():
    months = [calc.BucketMonth(100, 0, is_snow=True), calc.BucketMonth(100, pan_mm=100)]
    snow, rain = calc.soil_bucket(months, above_station_m=100)
    assert (snow.surplus_mm, rain.evaporation_mm, rain.surplus_mm) == approx((114, 67.55, 43.45))
    assert rain.groundwater_mm is None
    with pytest.raises(InputError, match="either pet_mm or pan_mm"):
        calc.soil_bucket([calc.BucketMonth(10)])


def test_eight_melt_periods_on_ester_dome_close():
    for row in table("soilbucket_ester_dome_snowmelt"):
        found = calc.melt_recharge(*in_mm(row, "swe", "soil_deficit", "runoff", "evaporation"))
        assert found.recharge_mm == approx(10 * row["recharge_cm"])


def test_the_bands_of_the_upper_kolyma():
    rows = table("elevbalance_kolyma_iiid")
    found = [calc.band_balance(row["precip_mm"], row["runoff_mm"]) for row in rows]
    misses_mm = [
        one.evaporation_mm - r["evaporation_mm"] for one, r in zip(found, rows, strict=True)
    ]
    assert misses_mm == [0, 0, 0, 0, 0, -5, 0]
    assert found[-1].runoff_share == approx(0.787, abs=5e-4)
    assert calc.band_balance(433, 233).runoff_share == approx(0.538, abs=5e-4)
    basin = calc.elevation_balance(example_rows("band-years", calc.BalanceBand))
    assert astuple(basin)[:3] == approx((620, 352, 268))
    with pytest.raises(InputError, match="More runs off"):
        calc.band_balance(200, 300)


def test_a_thousand_square_kilometres_of_yukons_interior():
    peaks = [calc.yukon_peak_flow(1000, "interior", 0, years) for years in (None, 50, 100)]
    assert [one.peak_m3s for one in peaks] == approx([92.6, 171.7, 187.6], abs=0.05)
    with pytest.warns(InputWarning, match="Yukon's own"):
        assert calc.yukon_peak_flow(1000, "interior").peak_m3s == approx(88.9, abs=0.05)
    with pytest.raises(InputError, match="Use 2, 5, 10, 50, or give storage_pct"):
        calc.yukon_peak_flow(1000, "interior", return_years=100)


def test_every_law_is_the_papers():
    for years, region, a, b, c, *_ in map(dict.values, table("runoff_yukon_peak_coefficients")):
        found = calc.yukon_peak_flow(
            500, region.replace("_", "-"), 40, None if years == "mean" else years
        )
        assert math.log(found.peak_m3s) == approx(a + b * math.log(500) + 40 * c)


def test_a_gauges_own_peaks_are_lognormal():
    peaks = [calc.AnnualPeak(100 * math.exp(0.5 * sign)) for sign in (-1, 1) * 3]
    found = {one.return_years: one.peak_m3s for one in calc.gauged_peak_flow(peaks)}
    spread = 0.5 * math.sqrt(6 / 5)  # that of a sample
    assert (found[2], found[100]) == approx((100, 100 * math.exp(spread * 2.32635)), rel=1e-5)
    highest = calc.gauged_peak_flow(peaks, ranked=True)[0]
    assert (highest.return_years, highest.observed_m3s) == (6.5 / 0.76, peaks[1].peak_m3s)
    with pytest.raises(InputError, match="6 years"):
        calc.gauged_peak_flow(peaks[1:])
