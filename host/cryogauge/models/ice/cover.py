"""Flooding, freezing and melting of a layered cover, after Shen and Lal (1986).

Departures from the paper: growth is integrated exactly, so it is stable from zero thickness;
the flooding balance is solved for a whole stack, with the sign of its frazil term corrected;
and a third layer of slush joins the second, so that the stack has a fixed size.
"""

import math
from typing import NamedTuple

from cryogauge.models.compiling import HALF, ONE, ZERO, physics, single
from cryogauge.models.ice.constants import (
    BLACK_ICE_W_M_K,
    CAPILLARY_RISE_M,
    FRAZIL_POROSITY,
    ICE_KG_M3,
    KG_PER_WATT_DAY,
    SLUSH_KG_M3,
    SLUSH_WATER_SHARE,
    SNOW_KG_M3,
    WATER_KG_M3,
    WHITE_ICE_KG_M3,
    WHITE_ICE_W_M_K,
)

_UNLIMITED_M = single(100)
_FRAZIL_ICE_SHARE = ONE - FRAZIL_POROSITY


class Cover(NamedTuple):
    """The layers under the dry snow, from the top down."""

    top_white_m: float = ZERO
    top_slush_m: float = ZERO
    mid_white_m: float = ZERO
    deep_slush_m: float = ZERO
    deep_white_m: float = ZERO
    black_m: float = ZERO
    frazil_m: float = ZERO


@physics
def white_m(cover: Cover) -> float:
    return cover.top_white_m + cover.mid_white_m + cover.deep_white_m


@physics
def slush_m(cover: Cover) -> float:
    return cover.top_slush_m + cover.deep_slush_m


@physics
def solid_m(cover: Cover) -> float:
    return white_m(cover) + cover.black_m


@physics
def buoyancy_kg_m2(cover: Cover) -> float:
    """The snow load that would sink the top of the cover to the water line (eq. 2)."""
    return (
        (WATER_KG_M3 - ICE_KG_M3) * (cover.black_m + _FRAZIL_ICE_SHARE * cover.frazil_m)
        + (WATER_KG_M3 - WHITE_ICE_KG_M3) * white_m(cover)
        + (WATER_KG_M3 - SLUSH_KG_M3) * slush_m(cover)
    )


@physics
def flooded_snow_m(excess_kg_m2: float, snow_m: float, snow_kg_m3: float) -> float:
    """The depth of snow that turns to slush under a load beyond the buoyancy (eq. 3)."""
    if excess_kg_m2 <= ZERO:
        return ZERO
    relief_kg_m3 = snow_kg_m3 + (WATER_KG_M3 - SLUSH_KG_M3)
    return min(snow_m, (excess_kg_m2 + CAPILLARY_RISE_M * WATER_KG_M3) / relief_kg_m3)


@physics
def add_slush(cover: Cover, added_m: float) -> Cover:
    top_white, top_slush, mid_white, deep_slush, deep_white, black, frazil = cover
    if added_m > ZERO and top_white > ZERO:
        if top_slush > ZERO:
            deep_white += mid_white
            deep_slush += top_slush
            mid_white = ZERO
        mid_white += top_white
        top_white = top_slush = ZERO
    return Cover(top_white, top_slush + added_m, mid_white, deep_slush, deep_white, black, frazil)


@physics
def freeze_layer(
    layer_m: float, water_share: float, ice_w_m_k: float, above_m2k_w: float, frost_k_d: float
) -> tuple[float, float]:
    """How far degree-days of frost freeze down into a wet layer, and the frost left over."""
    if min(layer_m, frost_k_d) <= ZERO:
        return ZERO, frost_k_d
    latent_w_d_m3 = water_share * (ICE_KG_M3 / KG_PER_WATT_DAY)
    needed_k_d = latent_w_d_m3 * layer_m * (above_m2k_w + HALF * layer_m / ice_w_m_k)
    above_m = ice_w_m_k * above_m2k_w
    stefan_m2 = (ice_w_m_k + ice_w_m_k) / latent_w_d_m3 * frost_k_d
    frozen_m = math.sqrt(above_m * above_m + stefan_m2) - above_m
    return min(max(frozen_m, ZERO), layer_m), max(frost_k_d - needed_k_d, ZERO)


@physics
def freeze_slush(cover: Cover, above_m2k_w: float, frost_k_d: float) -> tuple[Cover, float]:
    """White ice grows into the uppermost slush (eq. 20). Also gives the frost left over.

    `above_m2k_w` is the resistance of the dry snow and of the air above it.
    """
    top_white, top_slush, mid_white, deep_slush, deep_white, black, frazil = cover
    above = above_m2k_w + top_white / WHITE_ICE_W_M_K
    top, frost = freeze_layer(top_slush, SLUSH_WATER_SHARE, WHITE_ICE_W_M_K, above, frost_k_d)
    above += (top + mid_white) / WHITE_ICE_W_M_K
    deep, frost = freeze_layer(deep_slush, SLUSH_WATER_SHARE, WHITE_ICE_W_M_K, above, frost)
    top_white, top_slush = top_white + top, top_slush - top
    mid_white, deep_slush = mid_white + deep, deep_slush - deep
    return Cover(top_white, top_slush, mid_white, deep_slush, deep_white, black, frazil), frost


@physics
def freeze_base(cover: Cover, above_m2k_w: float, frost_k_d: float) -> Cover:
    """Black ice grows through any frazil (eqs. 13 and 15), then into clear water (eq. 7)."""
    above = above_m2k_w + white_m(cover) / WHITE_ICE_W_M_K + cover.black_m / BLACK_ICE_W_M_K
    pores, frost = freeze_layer(cover.frazil_m, FRAZIL_POROSITY, BLACK_ICE_W_M_K, above, frost_k_d)
    above += pores / BLACK_ICE_W_M_K
    clear, _ = freeze_layer(_UNLIMITED_M, ONE, BLACK_ICE_W_M_K, above, frost)
    return with_base(cover, cover.black_m + pores + clear, cover.frazil_m - pores)


@physics
def with_base(cover: Cover, black_m: float, frazil_m: float) -> Cover:
    top_white, top_slush, mid_white, deep_slush, deep_white, _, _ = cover
    return Cover(top_white, top_slush, mid_white, deep_slush, deep_white, black_m, frazil_m)


@physics
def melt_layer(layer_m: float, ice_kg_m3: float, melt_kg_m2: float) -> tuple[float, float]:
    """What is left of a layer, and of the melt."""
    left_m = max(layer_m - melt_kg_m2 / ice_kg_m3, ZERO)
    return left_m, max(melt_kg_m2 - layer_m * ice_kg_m3, ZERO)


@physics
def melt_from_above(cover: Cover, melt_kg_m2: float) -> Cover:
    """Eq. 16. The meltwater drains away."""
    top_white, melt = melt_layer(cover.top_white_m, WHITE_ICE_KG_M3, melt_kg_m2)
    top_slush, melt = melt_layer(cover.top_slush_m, SNOW_KG_M3, melt)
    mid_white, melt = melt_layer(cover.mid_white_m, WHITE_ICE_KG_M3, melt)
    deep_slush, melt = melt_layer(cover.deep_slush_m, SNOW_KG_M3, melt)
    deep_white, melt = melt_layer(cover.deep_white_m, WHITE_ICE_KG_M3, melt)
    black, melt = melt_layer(cover.black_m, ICE_KG_M3, melt)
    return Cover(top_white, top_slush, mid_white, deep_slush, deep_white, black, cover.frazil_m)


@physics
def melt_from_below(cover: Cover, melt_kg_m2: float) -> Cover:
    """Frazil goes first (eq. 14), then ice (eq. 11)."""
    frazil, melt = melt_layer(cover.frazil_m, _FRAZIL_ICE_SHARE * ICE_KG_M3, melt_kg_m2)
    black, melt = melt_layer(cover.black_m, ICE_KG_M3, melt)
    deep_white, melt = melt_layer(cover.deep_white_m, WHITE_ICE_KG_M3, melt)
    deep_slush, melt = melt_layer(cover.deep_slush_m, SNOW_KG_M3, melt)
    mid_white, melt = melt_layer(cover.mid_white_m, WHITE_ICE_KG_M3, melt)
    top_slush, melt = melt_layer(cover.top_slush_m, SNOW_KG_M3, melt)
    top_white, melt = melt_layer(cover.top_white_m, WHITE_ICE_KG_M3, melt)
    return Cover(top_white, top_slush, mid_white, deep_slush, deep_white, black, frazil)
