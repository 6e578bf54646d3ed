"""What the snow model's hourly step takes and gives."""

from collections.abc import Iterator
from itertools import count
from typing import Any, NamedTuple, get_type_hints


class Layer(NamedTuple):
    """Heat counts from ice at 0 °C: below zero it is cold, and above zero it is meltwater."""

    depth_m: float
    mass_kg_m2: float
    heat_j_m2: float


class Pack(NamedTuple):
    top: Layer
    upper: Layer
    lower: Layer
    base: Layer


class Soil(NamedTuple):
    """The heat of each layer, counted from thawed soil at 0 °C."""

    top_j_m3: float
    upper_j_m3: float
    lower_j_m3: float
    base_j_m3: float


class Surface(NamedTuple):
    skin_c: float
    snow_albedo: float
    age_h: float
    canopy_mm: float


class Arriving(NamedTuple):
    """What reaches the ground in this hour."""

    air_c: float
    snow_mm: float
    rain_mm: float


class Patches(NamedTuple):
    """The uneven snow around the site."""

    mean_mm: float  # Before the melt.
    melted_mm: float
    fresh_mm: float  # An even layer that has fallen since.
    point_mm: float  # The pack when these were last brought up to date.
    cover: float
    left_mm: float


class Place(NamedTuple):
    """What does not change. The first two are 0 or 1."""

    by_index: float
    gives_means: float
    leaf_area_index: float
    canopy_cover: float
    fetch_m: float
    unevenness: float


class Water(NamedTuple):
    """Sums since midnight, in mm. `lost` is to the air, less what has condensed."""

    snowfall: float
    rain: float
    lost: float
    runoff: float


class Energy(NamedTuple):
    """Sums since midnight, in J/m². `gained` is all that snow and soil have taken in."""

    gained: float
    sun: float
    reflected: float
    at_ground: float


class Day(NamedTuple):
    """The hours done, and the pack as this day will report it."""

    hours: float
    swe_mm: float
    depth_m: float
    thaw_c: float  # Degree-days above 0 °C.
    weighed: float  # 1 once a reading of the water equivalent has been taken in.


class Ledger(NamedTuple):
    water: Water
    energy: Energy
    day: Day


class State(NamedTuple):
    pack: Pack
    soil: Soil
    surface: Surface
    arriving: Arriving
    ledger: Ledger
    patches: Patches
    place: Place


class Parameters(NamedTuple):
    """docs/hydrologist/snow-model.md explains each."""

    air_offset_c: float
    daily_swing_c: float
    snow_below_c: float
    snow_catch: float
    fresh_density_factor: float
    viscosity_factor: float
    holding_share: float
    flow_factor: float
    fresh_albedo: float
    old_albedo: float
    cold_ageing_h: float
    melt_ageing_h: float
    conductivity_factor: float
    soil_w_m_k: float
    stray_gain_mm_day: float
    stray_swell_per_day: float
    transfer_factor: float
    longwave_offset_wm2: float
    melt_above_c: float
    melt_mm_c_day: float
    sun_melt_factor: float


class Weather(NamedTuple):
    air_c: float
    swing: float  # The daily cycle, from -1 to 1, where the air's own is not known.
    precip_mm: float
    snow_share: float  # Negative where it is not measured.
    undercatch: float  # True snowfall over the gauge's.
    sun_wm2: float
    albedo: float  # Negative where it is not measured.
    longwave_wm2: float
    humidity: float  # Over water, from 0 to 1.
    wind_ms: float  # At 10 m.
    neutral_ms: float  # The conductance of neutral air for heat.
    richardson_k: float  # The Richardson number if the air is 1 °C warmer than the surface.
    air_kg_m3: float


class Outputs(NamedTuple):
    swe_mm: float
    snow_depth_cm: float
    albedo: float
    runoff_mm: float
    liquid_mm: float
    cold_content_mm: float
    snowfall_mm: float
    rain_mm: float
    lost_mm: float
    ground_temp_c: float
    ground_light_wm2: float
    cover_pct: float
    area_swe_mm: float


def rows_of(record: type, rows: Iterator[int] | None = None) -> Any:
    """The record, with each float's row in its place. Layers share their fields' names."""
    rows = rows or count()
    kinds = get_type_hints(record).values()
    return record(*(next(rows) if kind is float else rows_of(kind, rows) for kind in kinds))
