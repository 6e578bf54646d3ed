import numpy as np
import pytest

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.models.ground.frost import (
    FrostSeason,
    GroundTemperature,
    fronts_of,
    frost_depth,
    thaw_split,
)

DEPTHS_CM = (10, 30, 50, 70)


def fronts(temps_c, permafrost=False):
    return fronts_of(list(zip(DEPTHS_CM, temps_c, strict=True)), permafrost, 0.1, 10)


@pytest.mark.parametrize(
    ("base_cm", "table_cm", "below_pct"), [(56.3, 35, 37.8), (36.9, 26.8, 27.4), (52, 35.9, 31)]
)
def test_swanson_and_rothwells_three_zones(base_cm, table_cm, below_pct):
    assert thaw_split(base_cm, table_cm).from_below_pct == pytest.approx(below_pct, abs=0.05)


def test_a_thaw_below_the_frost_is_refused():
    with pytest.raises(InputError, match="swapped"):
        thaw_split(35, 56.3)


@pytest.mark.parametrize(
    ("temps_c", "permafrost", "frost", "thaw"),
    [
        ((-5, -1, 1, 3), False, (40, None), (0, None)),
        ((3, -1, -1, 1), False, (60, None), (25, None)),
        ((-2, 2, -2, 2), False, (60, None), (40, None)),  # a night's crust on the spring's thaw
        ((9, 7, 6, 5), False, (0, None), None),
        ((1, 5, 6, 7), False, (5, "above_chain"), (0, None)),
        ((-9, -6, -4, -2), False, (70, "below_chain"), (0, None)),
        ((-3, -0.05, -0.05, 0.05), False, (60, "near_freezing"), (0, None)),
        ((6, 2, -2, -3), True, (0, None), (40, None)),
        ((-3, 1, 1, -3), True, (25, None), (55, None)),  # the autumn's freeze-back
        ((-9, -6, -4, -3), True, (70, "below_chain"), (0, None)),
        ((9, 6, 3, 1), True, (0, None), (70, "below_chain")),
    ],
)
def test_the_fronts_through_a_year(temps_c, permafrost, frost, thaw):
    assert fronts(temps_c, permafrost) == (frost, thaw)


def test_colder_ground_is_never_frozen_less_deep_and_a_front_stays_in_the_chain():
    for temps_c in np.random.default_rng(1).normal(0, 2, (500, 4)):
        found, colder = fronts(temps_c), fronts(temps_c - 0.5)
        assert 0 <= found.frost.depth_cm <= colder.frost.depth_cm <= DEPTHS_CM[-1]
        assert found.thaw is None or 0 <= found.thaw.depth_cm <= found.frost.depth_cm


def test_a_profile_in_any_order_says_when_the_frost_is_beyond_it():
    profile = [GroundTemperature(50, -1), GroundTemperature(10, -4)]
    with pytest.warns(InputWarning, match="at least that"):
        assert frost_depth(profile).frost_depth_cm == 50
    assert frost_depth(profile, freezing_c=-2.5).frost_depth_cm == 30


def test_a_season_is_split_once_and_a_cold_spell_not_at_all():
    season = FrostSeason()
    seen = [(8, 0), (8, 3), (0, None), (56.3, 0), (50, 20), (None, 35), (0, None), (0, None)]
    splits = [season.follow(*depths) for depths in seen]
    assert splits == [*[None] * 6, thaw_split(56.3, 35), None]
