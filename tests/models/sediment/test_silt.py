from statistics import mean

import pytest

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.models.sediment.silt import light_depth, silt_settling

# Koenings and others (1986), table 1: area in km², volume in hm³ and light depth in m.
STAINED = [(2.8, 67, 4.5), (3.2, 198, 5), (2.1, 26, 4), (4.2, 197, 7.5), (1, 30, 9.5)]
CLEAR = [
    (1.8, 19, 9.5), (6.8, 138, 15), (4.6, 122, 13), (39, 1920, 20),
    (1.8, 38, 16), (3.6, 122, 20), (1.1, 23, 18), (1.8, 29, 9.5),
    (79, 4489, 25),
]  # fmt: skip


@pytest.mark.parametrize(("turbidity_ntu", "depth_m"), [(5, 5.87), (10, 3.72)])
def test_the_papers_limits_of_a_glacial_lake(turbidity_ntu, depth_m):
    found = light_depth(turbidity_ntu)
    assert found.light_depth_m == pytest.approx(depth_m, abs=0.005)
    assert found.extinction * depth_m == pytest.approx(4.605, abs=0.01)


@pytest.mark.filterwarnings("ignore::cryogauge.InputWarning")
@pytest.mark.parametrize(("lakes", "mean_pct"), [(STAINED, 21), (CLEAR, 64)])
def test_area_times_depth_gives_the_papers_mean_lit_shares(lakes, mean_pct):
    shares_pct = [
        light_depth((10**1.23 / depth_m) ** (1 / 0.66), km2 * 1e6, hm3 * 1e6).lit_pct
        for km2, hm3, depth_m in lakes
    ]
    assert mean(shares_pct) == pytest.approx(mean_pct, abs=1)


def test_clear_water_is_warned_of_and_no_more_is_lit_than_there_is():
    with pytest.warns(InputWarning, match="made for 5 to 60"):
        assert light_depth(1, area_m2=1e6, volume_m3=2e6).lit_pct == 100
    with pytest.raises(InputError, match="turbidity_ntu is 0"):
        light_depth(0)


@pytest.mark.parametrize(("diameter_um", "settling_ms"), [(1.6, 1.5e-6), (8.5, 4.0e-5)])
def test_stokes_law_gives_wei_and_hamblins_rates(diameter_um, settling_ms):
    assert silt_settling(diameter_um).settling_ms == pytest.approx(settling_ms, rel=0.06)


def test_sand_is_beyond_stokes_law():
    with pytest.warns(InputWarning, match="too coarse"):
        silt_settling(300)
