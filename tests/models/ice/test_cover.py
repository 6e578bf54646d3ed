import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from cryogauge.models.ice import constants as c
from cryogauge.models.ice import cover as layers
from cryogauge.models.ice.cover import Cover

AIR_M2K_W, FROST_K = 1 / 12.62, 20 + 14.92 / 12.62
UNDER_SNOW_M2K_W = AIR_M2K_W + 0.10 / 0.3

seeded = settings(derandomize=True, deadline=None, max_examples=100)
thickness = st.one_of(st.just(0.0), st.floats(0.001, 0.6))
covers = st.builds(Cover, *[thickness] * 7)


def flooded_m(cover, snow_m):
    excess = c.SNOW_KG_M3 * snow_m - layers.buoyancy_kg_m2(cover)
    return layers.flooded_snow_m(excess, snow_m, c.SNOW_KG_M3)


def test_derived_densities():
    found = (c.SNOW_KG_M3, c.SLUSH_KG_M3, c.WHITE_ICE_KG_M3)
    assert found == pytest.approx((183.2, 935.2, 872.0), abs=0.05)


@pytest.mark.parametrize(("frazil_m", "mm_per_day"), [(0, 10.75), (0.5, 21.51)])
def test_the_rate_of_growth_under_snow_doubles_in_frazil(frazil_m, mm_per_day):
    days = 0.05
    after = layers.freeze_base(
        Cover(black_m=0.3, frazil_m=frazil_m), UNDER_SNOW_M2K_W, FROST_K * days
    )
    assert 1000 * (after.black_m - 0.3) / days == pytest.approx(mm_per_day, abs=0.015)


@pytest.mark.parametrize(
    ("above_m2k_w", "frost_k_d", "black_m"),
    [
        (AIR_M2K_W, 30 * FROST_K, 0.7288),
        (UNDER_SNOW_M2K_W, 30 * FROST_K, 0.3580),
        (AIR_M2K_W, FROST_K, 0.0630),
        (0, 30 * 20, 0.8635),
        (0, 1, 0.03525),
    ],
)
def test_growth_from_nothing_is_exact_and_tends_to_stefans_law(above_m2k_w, frost_k_d, black_m):
    grown = layers.freeze_base(Cover(), above_m2k_w, frost_k_d)
    assert grown.black_m == pytest.approx(black_m, abs=6e-5)


def test_water_a_tenth_of_a_degree_warm_melts_the_worked_amount():
    after = layers.melt_from_below(Cover(black_m=0.3), 96.15 * c.KG_PER_WATT_DAY)
    assert 1000 * (0.3 - after.black_m) == pytest.approx(26.7, abs=0.05)


def test_frazil_shields_the_ice_from_the_water():
    after = layers.melt_from_below(Cover(black_m=0.3, frazil_m=0.5), 45.8)
    assert (after.black_m, after.frazil_m) == pytest.approx((0.3, 0.4))


@pytest.mark.parametrize(("porosity", "ratio"), [(0.67, 0.278), (0.8, 0.459)])
def test_flooding_begins_at_the_worked_ratio_of_snow_to_ice(porosity, ratio):
    snow_kg_m3 = (1 - porosity) * 916
    assert layers.buoyancy_kg_m2(Cover(black_m=1)) / snow_kg_m3 == pytest.approx(ratio, abs=5e-4)


def test_at_that_ratio_the_top_of_the_ice_is_awash_and_slush_jumps_by_the_capillary_rise():
    cover = Cover(black_m=1)
    assert layers.buoyancy_kg_m2(cover) == pytest.approx(84)
    assert flooded_m(cover, 0.4585) == 0
    assert flooded_m(cover, 0.45852) == pytest.approx(0.0706, abs=5e-5)


def test_slush_agrees_with_the_papers_balance_and_then_makes_white_ice():
    slush_m = flooded_m(Cover(black_m=0.3), 0.25)
    dry_m = 0.25 - slush_m
    assert slush_m == pytest.approx(0.1536, abs=5e-5)
    assert slush_m == pytest.approx((17.5 + 183.2 * dry_m - 84 * 0.3) / (1000 - 935.2), abs=1e-5)
    flooded = layers.add_slush(Cover(black_m=0.3), slush_m)
    after, frost_left = layers.freeze_slush(flooded, AIR_M2K_W + dry_m / 0.3, FROST_K)
    assert (layers.white_m(after), frost_left) == pytest.approx((0.0193, 0), abs=5e-5)


def test_frazil_buoys_the_cover_up():
    assert flooded_m(Cover(black_m=0.3, frazil_m=0.5), 0.4) == pytest.approx(0.180, abs=5e-4)


def frozen(cover, frost_k_d):
    cover, left = layers.freeze_slush(cover, UNDER_SNOW_M2K_W, frost_k_d)
    return layers.freeze_base(cover, UNDER_SNOW_M2K_W, left)


@seeded
@given(covers, st.floats(0, 500), st.floats(0, 500))
def test_two_frosts_freeze_as_much_as_their_sum(cover, first, second):
    assert frozen(frozen(cover, first), second) == pytest.approx(
        frozen(cover, first + second), abs=1e-4
    )


def ice_kg_m2(cover):
    whole = 916 * (cover.black_m + 0.5 * cover.frazil_m)
    return whole + c.WHITE_ICE_KG_M3 * layers.white_m(cover) + 183.2 * layers.slush_m(cover)


@seeded
@given(covers, st.floats(0, 1500))
def test_melting_takes_as_much_ice_as_there_was_heat(cover, melt_kg_m2):
    below = layers.melt_from_below(cover, melt_kg_m2)
    assert ice_kg_m2(below) == pytest.approx(max(ice_kg_m2(cover) - melt_kg_m2, 0), abs=0.01)
    solid = cover._replace(frazil_m=0)
    above = layers.melt_from_above(solid, melt_kg_m2)
    assert ice_kg_m2(above) == pytest.approx(max(ice_kg_m2(solid) - melt_kg_m2, 0), abs=0.01)
    assert min(*above, *below) >= 0


@seeded
@given(covers, thickness)
def test_a_new_flood_keeps_all_the_layers_under_it(cover, added_m):
    after = layers.add_slush(cover, added_m)
    assert math.isclose(layers.white_m(after), layers.white_m(cover), abs_tol=1e-6)
    assert math.isclose(layers.slush_m(after), layers.slush_m(cover) + added_m, abs_tol=1e-6)
