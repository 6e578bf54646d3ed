from datetime import UTC, datetime, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cryogauge.core.errors import InputError
from cryogauge.models.lake.operation import (
    LoadHour,
    Pool,
    flood_release,
    hourly_release,
    monthly_release,
    weekly_release,
)

FOOT_M, MONTH_S = 0.3048, 30 * 86_400
quick = settings(derandomize=True, max_examples=60, deadline=None)
flows, storages = st.floats(0, 900), st.floats(0, 1e9)


def hours(loads_mw):
    start = datetime(2024, 1, 1, tzinfo=UTC)
    return [LoadHour(start + timedelta(hours=n), mw) for n, mw in enumerate(loads_mw)]


def test_from_100_percent_only_80_100_or_120_can_follow():
    rates = [weekly_release(m, 100, 250, 601, 595).next_rate_pct for m in (0, 595, 598, 601, 900)]
    assert rates == [80, 100, 100, 100, 120]
    assert weekly_release(900, 140, 250, falling_m=595).release_m3s == 350
    assert weekly_release(0, 60, 250, rising_m=595, least_m3s=170).release_m3s == 170
    for wrong in ((598, 90, 250, 601, 595), (598, 100, 250, 595, 601), (598, 100, 250, 601)):
        with pytest.raises(InputError):
            weekly_release(*wrong)


@pytest.mark.parametrize(
    ("full_ft", "surcharge_ft", "room_ft"), [(2000, 2014, 14), (2185, 2193, 8)]
)
def test_watanas_valves_open_when_full_and_its_spillway_at_the_surcharge(
    full_ft, surcharge_ft, room_ft
):
    def at(level_ft, inflow_m3s, peak_m3s):
        levels_m = (full_ft * FOOT_M, surcharge_ft * FOOT_M)
        return flood_release(level_ft * FOOT_M, inflow_m3s, peak_m3s, 300, 900, *levels_m)

    assert at(full_ft, 500, 600).room_to_spillway_m == pytest.approx(room_ft * FOOT_M)
    cases = ((full_ft - 1, 1400, 1400), (full_ft, 500, 600), (full_ft + 1, 1400, 1600))
    found = [at(*case) for case in (*cases, (surcharge_ft, 1400, 1600))]
    expected = [(300, 0), (600, 0), (900, 0), (900, 500)]
    assert [(one.release_m3s, one.spill_m3s) for one in found] == expected


def test_more_than_firm_energy_comes_only_from_above_the_curve_and_stops_at_the_demand():
    def release(storage_m3):
        return monthly_release(storage_m3, 100, 2e9, 4e9, 180, 400, least_m3s=50).release_m3s

    assert [release(m3) for m3 in (1e9, 2e9 + 150 * MONTH_S, 4e9)] == pytest.approx([180, 250, 400])
    assert monthly_release(0, 100, 2e9, 4e9, 180, 400).shortfall_m3s == 80


@quick
@given(storages, flows, storages, flows, flows)
def test_a_month_conserves_water(storage_m3, inflow_m3s, curve_m3, firm_m3s, least_m3s):
    month = monthly_release(storage_m3, inflow_m3s, curve_m3, 1e9, firm_m3s, 900, least_m3s)
    gain_m3 = MONTH_S * (inflow_m3s - month.release_m3s - month.spill_m3s)
    assert month.end_storage_m3 == pytest.approx(storage_m3 + gain_m3, abs=1e-3)
    assert 0 <= month.end_storage_m3 <= 1e9


@quick
@given(st.floats(0, 1.2e8), flows, st.floats(0, 200))
def test_a_day_conserves_water_and_never_adds_to_a_flood(storage_m3, inflow_m3s, planned_m3s):
    pool = Pool(1e7, 1e8, 1.1e8, 200)
    end_m3, release_m3s = pool.after_day(storage_m3, inflow_m3s, planned_m3s, inflow_m3s)
    assert end_m3 - storage_m3 == pytest.approx(86_400 * (inflow_m3s - release_m3s), abs=1e-3)
    assert 0 <= release_m3s <= max(planned_m3s, inflow_m3s)
    assert min(storage_m3, 1e7) - 1 <= end_m3 <= max(storage_m3, 1.1e8) + 1
    assert release_m3s <= 200 or end_m3 >= 1.1e8 - 1


@quick
@given(st.lists(st.floats(0, 999), min_size=1, max_size=30), st.floats(20, 200), st.booleans())
def test_the_hours_release_just_the_volume_within_their_limits(loads_mw, mean_m3s, is_base):
    volume_m3 = 3600 * len(loads_mw) * mean_m3s
    found = hourly_release(hours(loads_mw), volume_m3, 20 if is_base else None, 19, 201)
    releases_m3s = [one.release_m3s for one in found]
    assert 3600 * sum(releases_m3s) == pytest.approx(volume_m3)
    assert 19 <= min(releases_m3s) <= max(releases_m3s) <= 201
    assert not is_base or max(releases_m3s) - min(releases_m3s) <= 0.2001 * mean_m3s


def test_free_hours_follow_the_load_and_a_missing_hour_or_too_much_water_is_refused():
    found = hourly_release(hours([100, 300, 200]), 3600 * 60)
    assert [one.release_m3s for one in found] == pytest.approx([10, 30, 20])
    with pytest.raises(InputError, match="every hour"):
        hourly_release(hours([1, 2, 3])[::2], 1e5)
    with pytest.raises(InputError, match="outside the limits"):
        hourly_release(hours([1, 2]), 1e6, outlet_m3s=100)
