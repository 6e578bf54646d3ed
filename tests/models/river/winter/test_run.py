from dataclasses import replace
from datetime import timedelta

import numpy as np
import pytest
from pytest import approx

from cryogauge.core.errors import InputError
from cryogauge.core.reach import Rectangle
from cryogauge.models.river.winter import (
    Bridge,
    Coefficients,
    Member,
    River,
    run_members,
    run_winter,
)
from tests.support.reaches import reach_of
from tests.support.winters import AT_OUTLET, START, any_winter, below_rapids, days, straight

# Air in which the ice neither grows nor melts, with no snow, and open water that exchanges little.
STILL = {"air_temp_c": 14.92 / 12.62, "wind_ms": 0, "snowfall_mm": 0}
INERT = Coefficients(heat_wm2_k=1)


def run(river, forcing, bridge=AT_OUTLET, *rest, **named):
    return run_winter(river, Member(forcing, bridge, *rest, **named))


@pytest.mark.parametrize("step_m", [50, 250, 1000])
@pytest.mark.parametrize("bridge_m", [0, 3000])
def test_a_shoved_cover_is_the_worked_example_at_any_spacing(step_m, bridge_m):
    river = straight(step_m=step_m)
    forcing = days(3, ice_inflow_m3s=5, **STILL)
    winter = run(river, forcing, Bridge(bridge_m, START), INERT)
    under = river.nearest(bridge_m + 6000)
    assert winter.thickness_m[-1, under] == approx(1.711, abs=0.01)
    assert winter.stage_m[-1, under] - river.bed_m[under] == approx(0.5877 + 1.917, abs=0.02)
    assert winter.stage_m[0, -1] - river.bed_m[-1] == approx(0.5877, abs=0.005)
    # 5 m³/s makes 2,880 m a day of a cover that is 2 m thick.
    assert np.diff(winter.front_m) == approx(2880 * 2 / 1.711, rel=0.01)
    reached = (river.chainage_m >= bridge_m) & (river.chainage_m <= winter.front_m[-1])
    assert [bool(day) for day in winter.freeze_up] == reached.tolist()
    assert ((winter.max_thickness_m > 0) == reached).all()


def test_open_water_makes_frazil_from_where_it_reaches_freezing():
    river, bare = straight(), Coefficients(border_m_day=0)
    winter = run(river, days(1, air_temp_c=-15, water_temp_c=2), None, bare)
    assert winter.water_temp_c[0, river.nearest(15_000)] == approx(1.161, abs=1e-3)
    frazil_m3 = 86_400 * 0.7810 * 1.5 * 150 * (20_000 - 12_371) / 1e6
    assert (winter.ledger.frazil_m3, winter.ledger.passed_m3) == approx((frazil_m3,) * 2, rel=1e-3)
    assert np.isnan(winter.front_m).all()


def test_slush_seen_on_the_water_is_the_inflow_unless_that_is_given():
    speed_ms = 85 / 150 / 0.5877
    seen = run(straight(), days(1, ice_conc_pct=50), None).ledger.inflow_m3
    assert seen == approx(86_400 * 0.5 * speed_ms * 150 * 0.15 * 0.4, rel=1e-3)
    given = run(straight(), days(1, ice_conc_pct=50, ice_inflow_m3s=1), None).ledger.inflow_m3
    assert given == 86_400


def test_border_ice_grows_in_frost_raises_the_stage_and_melts_in_warm_water():
    air_c, water_c = np.repeat([-20, 2, -20], [30, 1, 3]), np.repeat([0, 5], [31, 3])
    forcing = days(34, discharge_m3s=20, air_temp_c=air_c, water_temp_c=water_c)
    winter = run(straight(2000), forcing, None)
    border_m, stage_m = winter.border_m[:, 4], winter.stage_m[:, 4]
    assert border_m[0] == approx(0.1 * winter.velocity_ms[0, 4] ** -2.8, rel=0.02)
    assert (np.diff(border_m[:30]) > 0).all() and border_m[30] == border_m[29]
    assert stage_m[29] > stage_m[0] + 0.005
    assert border_m[-1] == 0


def test_rapids_hold_the_front_until_a_hanging_dam_drowns_them():
    river = below_rapids(fall_m=8)
    winter = run(river, days(60, discharge_m3s=40, air_temp_c=-3, ice_inflow_m3s=0.05))
    held = np.flatnonzero((winter.front_m >= 10_000) & (winter.front_m < 10_500))
    assert len(held) > 3 and winter.front_m[-1] == 20_000
    foot = river.nearest(10_000)
    assert winter.stage_m[held[-1], foot] > winter.stage_m[held[0], foot] + 3
    assert winter.max_thickness_m[foot] > 3 > 1 > winter.max_thickness_m[river.nearest(3000)]
    assert winter.velocity_ms[held[-1], foot - 2] == approx(0.9, abs=0.1)


def test_ice_passes_beneath_a_cover_where_the_water_is_too_fast_to_drop_it():
    forcing = days(5, discharge_m3s=200, ice_inflow_m3s=1, **STILL)
    winter = run(
        straight(slope=0.0005, width_m=30), forcing, AT_OUTLET, INERT._replace(critical_froude=0.06)
    )
    assert winter.velocity_ms.min() > 0.9
    assert (winter.front_m == 0).all()
    assert winter.ledger.passed_m3 == approx(5 * 86_400, rel=0.01)


def test_warm_water_melts_the_front_back_with_the_heat_that_it_brings():
    river = straight(40_000)
    frozen = run(river, days(1, observed_front_m=40_000, **STILL))
    later = days(30, START + timedelta(1), discharge_m3s=100, water_temp_c=1, **STILL)
    winter = run(river, later, None, INERT, frozen.end)
    assert winter.ledger.melted_m3 - frozen.ledger.melted_m3 == approx(30 * 117_700, rel=0.02)
    assert (np.diff(winter.front_m) <= 0).all() and 10_000 < winter.front_m[-1] < 20_000
    assert winter.freeze_up == frozen.freeze_up


def test_snow_slows_the_solid_ice_and_a_thaw_takes_the_cover():
    def solid_m(snow_mm):
        forcing = days(40, air_temp_c=-20, snowfall_mm=snow_mm, ice_inflow_m3s=2)
        return run(straight(2000), forcing).solid_m[-1, 4]

    assert 0.3 < solid_m(1) < 0.8 * solid_m(0)
    spring = run(straight(2000), days(60, air_temp_c=np.repeat([-15, 12], [10, 50])))
    assert spring.front_m[9] > 0 and np.isnan(spring.front_m[-1])
    assert spring.ledger.stored_m3 == 0


def test_weather_is_interpolated_between_stations():
    river, bare = straight(), Coefficients(border_m_day=0)
    stations = {0.0: days(3, START - timedelta(1), air_temp_c=-30)}
    mixed = run(river, days(1, air_temp_c=-10), None, bare, stations=stations)
    assert mixed.end.nodes["air_c"] == approx(np.linspace(-30, -10, 81))
    even = run(river, days(1, air_temp_c=-20), None, bare)
    assert mixed.ledger.frazil_m3 == approx(even.ledger.frazil_m3, rel=0.01)


@pytest.mark.parametrize("seen_m", [1100, 18_300])
def test_the_front_goes_on_from_where_it_was_seen(seen_m):
    river, plain = straight(), days(4, ice_inflow_m3s=3)
    free = run(river, plain)
    assert 1100 < free.front_m[2] < 18_300
    seen = days(4, ice_inflow_m3s=3, observed_front_m=[np.nan, np.nan, seen_m, np.nan])
    winter = run(river, seen)
    assert winter.front_m[2] == approx(seen_m) and winter.front_m[3] > seen_m + 500
    assert (winter.ledger.placed_m3 > free.ledger.placed_m3) == (seen_m > free.front_m[2])
    above = river.chainage_m > winter.front_m[3] + 2000
    assert not any(np.array(winter.freeze_up)[above])
    assert (winter.max_stage_m - river.bed_m)[above] == approx(0.59, abs=0.02)


def test_the_ledger_closes_in_any_winter():
    largest = np.zeros(8)
    for seed in range(300):
        river, member = any_winter(seed)
        winter = run_winter(river, member)
        ledger = winter.ledger
        assert abs(sum(ledger[:4]) - sum(ledger[4:])) <= 1e-12 * sum(map(abs, ledger)), seed
        assert min(ledger._replace(placed_m3=0)) >= 0, seed
        assert (winter.stage_m > river.bed_m).all() and (winter.water_temp_c >= 0).all(), seed
        assert (winter.thickness_m >= winter.solid_m).all() and winter.solid_m.min() >= 0, seed
        largest = np.maximum(largest, ledger)
    assert largest.min() > 1e5


def test_a_run_resumes_exactly_and_members_leave_their_start_alone():
    for seed in range(20):
        river, member = any_winter(seed)
        whole, forcing = run_winter(river, member), member.forcing
        cut = forcing.dates[len(forcing) // 2]
        first = run_winter(river, replace(member, forcing=forcing.between(START, cut)))
        rest = forcing.between(cut + timedelta(1), forcing.end)
        later = [replace(member, forcing=rest, start=first.end)] * 3
        for second in run_members(river, later, watched=[1], threads=2):
            assert (np.append(first.stage_m[:, 1], second.stage_m) == whole.stage_m[:, 1]).all()
            assert (second.ledger, second.freeze_up) == (whole.ledger, whole.freeze_up)


def test_a_solver_that_fails_says_where_and_gives_no_numbers():
    slot = River(reach_of([Rectangle(n, 0.2 if n == 3 else 150, 0.03) for n in range(6)], 250))
    flood = Member(days(3, discharge_m3s=[1, 30_000, 1]), AT_OUTLET)
    with pytest.raises(InputError, match="did not converge at chainage 750 m on 2020-11-02"):
        run_winter(slot, flood)
    failed, sound = run_members(slot, [flood, Member(days(3, discharge_m3s=1), None)])
    assert failed.failure and np.isnan([*failed.stage_m[1:], failed.max_stage_m]).all()
    assert sound.failure is None


@pytest.mark.parametrize(
    ("slope", "columns", "message"),
    [
        (0.001, {"discharge_m3s": [5, 0]}, "2020-11-02, discharge_m3s"),
        (0.001, {"air_temp_c": [1, np.nan]}, "2020-11-02, air_temp_c"),
        (0.001, {"downstream_stage_m": [1, -1]}, "2020-11-02, downstream_stage_m"),
        (0, {}, "the bed does not fall"),
    ],
)
def test_impossible_forcing_never_reaches_the_kernel(slope, columns, message):
    with pytest.raises(InputError, match=message):
        run(straight(slope=slope), days(2, **columns))
