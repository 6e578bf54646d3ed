import math
from datetime import date, timedelta

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.models.lake.column import MOLECULAR_M2_S, Column, Lake, density_kg_m3
from cryogauge.models.lake.surface import Weather
from cryogauge.models.lake.temperature import LakeDay, lake_profile, lake_temperature

pytestmark = pytest.mark.filterwarnings("ignore::cryogauge.core.errors.InputWarning")

LAKE = Lake.of(2, 8, 20, 0.5)
SHAPE = (61, 2, 8, 20)


def year(days=365, **more):
    return [
        LakeDay(date(2023, 5, 10) + timedelta(n), 3 + 14 * math.cos((n - 70) / 58.1), **more)
        for n in range(days)
    ]


def test_the_cap_on_mixing_and_the_two_equally_stable_lakes_are_harlemans():
    assert round(Column.mixed(LAKE, 4).diffusivity_m2_s(1e-4) / MOLECULAR_M2_S) == 714
    assert density_kg_m3(26) - density_kg_m3(28) == pytest.approx(0.55, abs=0.005)
    assert density_kg_m3(4) - density_kg_m3(13) == pytest.approx(0.59, abs=0.01)


def test_deep_mixing_is_wind_power_over_the_energy_of_the_stratification():
    box = Column(Lake.of(1, 8, 8, 0.5), [20.0] * 8 + [4.0] * 8)
    stability_j_m2 = 9.81 * (density_kg_m3(4) - density_kg_m3(20)) * 8**2 / 8
    expected = MOLECULAR_M2_S + 0.02 * 1e-4 * 8**2 / stability_j_m2
    assert box.diffusivity_m2_s(1e-4) == pytest.approx(expected)


def test_under_ice_a_ripple_fades_as_the_diffusion_equation_says():
    lake = Lake.of(1, 8, 8, 0.5)
    column = Column(lake, [2 - math.cos(math.pi * z / 8) for z in lake.depths_m])
    for _ in range(100):
        column._light_and_diffuse(0, 1e-6)
    faded = math.exp(-1e-6 * (math.pi / 8) ** 2 * 100 * 86_400)
    expected = [2 - faded * math.cos(math.pi * z / 8) for z in lake.depths_m]
    assert column.temps_c == pytest.approx(expected, abs=0.005)


def test_overturn_goes_by_density_and_not_by_temperature():
    winter = Column(LAKE, [n / 4 for n in range(16)])
    winter.overturn()
    assert winter.temps_c == [n / 4 for n in range(16)]
    spring = Column(LAKE, [3.9] + [2.0] * 15)
    spring.overturn()
    assert len(set(spring.temps_c)) == 1


DAY = st.builds(
    Weather, *(st.floats(*e) for e in ((-45, 35), (0, 380), (120, 420), (0, 25), (5, 100)))
)


@settings(derandomize=True, max_examples=80, deadline=None)
@given(
    st.lists(st.tuples(DAY, st.floats(0, 300), st.floats(0, 25)), min_size=1, max_size=15),
    st.floats(0.2, 200),
    st.floats(1, 8),
    st.floats(0, 25),
    st.integers(0, 15),
)
def test_heat_is_conserved_and_the_water_stays_liquid_and_stable(
    days, depth_m, ratio, start_c, outlet
):
    column = Column.mixed(Lake.of(2, depth_m, ratio * depth_m, 0.5), start_c)
    expected_j_m2 = column.heat_j_m2
    assert sum(column.lake.volumes_m) == pytest.approx(depth_m)
    for weather, flow_m3s, inflow_c in days:
        outflow_c = column.flow_through(flow_m3s, inflow_c, outlet)
        carried_wm2 = 4.19e6 * flow_m3s * (inflow_c - outflow_c) / 2e6
        expected_j_m2 += 86_400 * (carried_wm2 + column.day(weather))
        densities = list(map(density_kg_m3, column.temps_c))
        assert densities == sorted(densities) and column.ice_m >= 0
        assert 0 <= min(column.temps_c) <= max(column.temps_c) < 70
    assert column.heat_j_m2 == pytest.approx(expected_j_m2, rel=1e-9, abs=1)


def test_a_northern_lake_layers_in_summer_turns_over_and_freezes_with_its_warmth_below():
    days = {one.date: one for one in lake_temperature(year(), *SHAPE)}
    july, winter = days[date(2023, 7, 25)], days[date(2024, 2, 1)]
    assert 16 < july.surface_temp_c < 24 and 4 < july.bottom_temp_c < 9
    autumn = days[date(2023, 10, 25)]
    assert autumn.surface_temp_c == pytest.approx(autumn.bottom_temp_c)
    assert winter.ice_covered and winter.surface_temp_c == 0 < winter.bottom_temp_c < 4
    layers = lake_profile(year(77), *SHAPE)
    mean_c = sum(one.water_temp_c * one.volume_pct / 100 for one in layers)
    assert mean_c == pytest.approx(july.mean_temp_c)


def test_a_deep_outlet_draws_the_warm_water_down():
    river = year(77, inflow_m3s=3, inflow_temp_c=16)
    top, deep = (lake_temperature(river, *SHAPE, outlet_depth_m=m)[-1] for m in (0, 19))
    assert deep.bottom_temp_c > top.bottom_temp_c + 4
    assert deep.outlet_temp_c == deep.bottom_temp_c < top.outlet_temp_c


def test_what_is_guessed_is_said_and_what_is_impossible_is_refused():
    with pytest.warns(InputWarning) as said:
        lake_temperature(year(3, wind_ms=2), *SHAPE)
    assert "not fitted" in str(said[0].message) and "longwave_wm2, rh" in str(said[1].message)
    for days, shape, problem in (
        (year(3)[::2], SHAPE, "missing"),
        (year(3, inflow_m3s=1), SHAPE, "inflow_temp_c"),
        (year(3), (61, 2, 8, 7), "times mean_depth_m"),
    ):
        with pytest.raises(InputError, match=problem):
            lake_temperature(days, *shape)
