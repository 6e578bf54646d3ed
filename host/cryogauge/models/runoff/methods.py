"""The runoff model's published parts, one at a time."""

from dataclasses import dataclass
from typing import Annotated, Literal

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.runoff import energy
from cryogauge.models.runoff.ground import infiltrated_mm

_SURFACE_POWER = 2.92
_HOUR_S = 3600


@dataclass(frozen=True)
class GlacierMelt:
    net_radiation_wm2: float
    sensible_wm2: float
    latent_wm2: float
    melt_mm_per_h: float
    rain_wm2: float


@checked
def glacier_melt(
    shortwave_wm2: Annotated[float, Quantity("Incoming sunshine.", 0, 1600)],
    albedo: Annotated[float, Quantity("Of the ice or snow, as a fraction.", 0, 1)],
    longwave_wm2: Annotated[float, Quantity("Incoming thermal radiation.", 30, 700)],
    air_temp_c: Annotated[float, Quantity("Over the glacier.", -40, 40, (-5, 15))],
    vapour_hpa: Annotated[float, Quantity("The air's vapour pressure.", 0, 60)],
    wind_ms: Annotated[float, Quantity("At the same height.", 0, 75)],
    pressure_hpa: Annotated[float, Quantity("At the glacier, not at sea level.", 300, 1100)],
    height_m: Annotated[float, Quantity("Of the instruments.", 0.3, 50)] = 2.0,
    roughness_m: Annotated[float, Quantity("Of the surface.", 1e-6, 0.1)] = 0.001,
    rain_mm_per_h: Annotated[float, Quantity("As warm as the air.", 0, 400)] = 0.0,
) -> GlacierMelt:
    """The melt of ice or snow that is at 0 °C, from its energy balance.

    Lawson (1993), eqs 1 to 8. The air is taken as neutral, which overstates its heat.

    Example: cryogauge calc glacier-melt --shortwave-wm2 600 --albedo 0.4 --longwave-wm2 280
    --air-temp-c 5 --vapour-hpa 7 --wind-ms 3 --pressure-hpa 700
    """
    net_wm2 = shortwave_wm2 * (1 - albedo) + float(energy.net_longwave_wm2(longwave_wm2))
    fluxes = energy.turbulent_wm2(
        air_temp_c, 100 * vapour_hpa, wind_ms, 100 * pressure_hpa, height_m, roughness_m
    )
    sensible_wm2, latent_wm2 = map(float, fluxes)
    rain_wm2 = energy.WATER_J_KG_K * rain_mm_per_h / _HOUR_S * max(air_temp_c, 0)
    melt_mm = max(net_wm2 + sensible_wm2 + latent_wm2 + rain_wm2, 0) * _HOUR_S / energy.FUSION_J_KG
    return GlacierMelt(net_wm2, sensible_wm2, latent_wm2, melt_mm, rain_wm2)


@dataclass(frozen=True)
class TurbulentHeat:
    """Towards the surface."""

    sensible_wm2: float
    latent_wm2: float


@checked
def turbulent_heat(
    lower_m: Annotated[float, Quantity("The lower instruments' height.", 0.05, 50)],
    upper_m: Annotated[float, Quantity("The upper ones'.", 0.05, 50)],
    warmer_k: Annotated[float, Quantity("The upper temperature less the lower.", -20, 20)],
    moister_hpa: Annotated[float, Quantity("The same for vapour pressure.", -20, 20)],
    faster_ms: Annotated[float, Quantity("The same for wind.", 0, 30)],
    air_temp_c: Annotated[float, Quantity("The mean of the two.", -60, 40)],
    pressure_hpa: Annotated[float, Quantity("At the glacier, not at sea level.", 300, 1100)],
) -> TurbulentHeat:
    """The heat that the air brings, from instruments at two heights, with no need of a roughness.

    Lawson (1993). The air is taken as neutral, which overstates its heat over melting ice.

    Example: cryogauge calc turbulent-heat --lower-m 0.5 --upper-m 2 --warmer-k 1
    --moister-hpa 0.2 --faster-ms 0.6 --air-temp-c 5 --pressure-hpa 700
    """
    if upper_m < 1.1 * lower_m:
        raise InputError("upper_m must be well above lower_m. Check that they are not swapped.")
    mixing = energy.mixing_kg_m2_s(air_temp_c, faster_ms, 100 * pressure_hpa, upper_m / lower_m)
    fluxes = energy.carried_wm2(mixing, warmer_k, moister_hpa / pressure_hpa)
    return TurbulentHeat(*map(float, fluxes))


@dataclass(frozen=True)
class Ablation:
    melt_mm: float
    lowering_m: float


@checked
def glacier_degree_day(
    degree_days: Annotated[float, Quantity("The sum of daily means above 0 °C.", 0, 10_000)],
    factor: Annotated[
        float, Quantity("Melt in mm for each degree-day.", 0, 40, (5, 12))
    ] = energy.ICE_MM_K_D,
) -> Ablation:
    """The melt of bare ice, as water, from air temperature.

    Braithwaite and Olesen (1986), in West Greenland, where years differed by about 10%.

    Example: cryogauge calc glacier-degree-day --degree-days 600
    """
    if factor == energy.ICE_MM_K_D:
        caution("the factor 7.6 is that of one glacier in West Greenland.")
    melt_mm = factor * degree_days
    return Ablation(melt_mm, melt_mm / 900)


@dataclass(frozen=True)
class Infiltration:
    infiltration_mm: float
    runoff_mm: float


@checked
def frozen_infiltration(
    water_mm: Annotated[float, Quantity("The melt and rain that reach the ground.", 0, 5000)],
    hours: Annotated[float, Quantity("For which water stands on it.", 0, 5000)],
    saturation: Annotated[float, Quantity("Water and ice in the pores before melt.", 0, 1)],
    soil_temp_c: Annotated[float, Quantity("Before melt.", -40, -0.01, (-15, -1))],
    coefficient: Annotated[
        float, Quantity("2.05 for fine prairie soil, 1 to 1.3 for sandy forest soil.", 0, 10)
    ] = 2.05,
    surface_saturation: Annotated[float, Quantity("During melt.", 0, 1)] = 1.0,
) -> Infiltration:
    """What frozen soil takes in over a given time.

    Zhao and Gray's regression. It does not hold for cracked soil, or under a layer of ice.

    Example: cryogauge calc frozen-infiltration --water-mm 60 --hours 24 --saturation 0.5
    --soil-temp-c -4
    """
    wetted = coefficient * surface_saturation**_SURFACE_POWER
    intake_mm = min(float(infiltrated_mm(wetted, saturation, -soil_temp_c, hours)), water_mm)
    return Infiltration(round(intake_mm, 6), round(water_mm - intake_mm, 6))


@checked
def season_infiltration(
    swe_mm: Annotated[float, Quantity("The snow's water before melt.", 0, 5000, (0, 200))],
    saturation: Annotated[float, Quantity("Water and ice in the pores of the top 30 cm.", 0, 1)],
    soil: Annotated[
        Literal["limited", "restricted", "unlimited"],
        Quantity("Restricted has an ice lens near the top; unlimited is cracked, or dry sand."),
    ] = "limited",
) -> Infiltration:
    """How a whole spring's melt divides on frozen prairie soil.

    Gray, Granger and Landine (1986), with the factor of 5 that their data need and the print lacks.

    Example: cryogauge calc season-infiltration --swe-mm 100 --saturation 0.5
    """
    limited_mm = min(5 * (1 - saturation) * swe_mm**0.584, swe_mm)
    intake_mm = {"limited": limited_mm, "restricted": 0.0, "unlimited": swe_mm}[soil]
    return Infiltration(intake_mm, swe_mm - intake_mm)


@dataclass(frozen=True)
class GroundThaw:
    degree_days: float


@checked
def ground_thaw(
    swe_mm: Annotated[float, Quantity("The snow's water before melt.", 1, 5000, (40, 250))],
    september_precip_mm: Annotated[float, Quantity("Of the autumn before.", 0, 2000)],
    freezing_degree_days: Annotated[
        float, Quantity("Of the winter, as a positive number.", 0, 10_000, (2000, 4500))
    ],
) -> GroundThaw:
    """The degree-days from the start of melt until the ground behaves as thawed.

    Sand and Kane (1986): five coefficients, fitted to six years of the Chena River in Alaska.

    Example: cryogauge calc ground-thaw --swe-mm 100 --september-precip-mm 30
    --freezing-degree-days 3000
    """
    caution("the coefficients are those of the Chena River in Alaska.")
    degree_days = -88.2 + 0.125 * swe_mm + 0.139 * september_precip_mm
    degree_days += freezing_degree_days * (0.053 + 1.319 / swe_mm)
    if degree_days < 0:
        caution("the regression gives less than zero for so mild a winter, which is shown as 0.")
    return GroundThaw(max(degree_days, 0.0))
