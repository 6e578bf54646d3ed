"""The melt of glacier ice, by its energy balance or by degree-days."""

from dataclasses import dataclass
from typing import Annotated

from cryogauge.core.errors import InputError
from cryogauge.core.times import HOUR_S
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.runoff import energy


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
    rain_wm2 = energy.WATER_J_KG_K * rain_mm_per_h / HOUR_S * max(air_temp_c, 0)
    melt_mm = max(net_wm2 + sensible_wm2 + latent_wm2 + rain_wm2, 0) * HOUR_S / energy.FUSION_J_KG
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
