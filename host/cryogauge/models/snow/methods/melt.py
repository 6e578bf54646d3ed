"""How fast a ripe pack melts, and how long the water takes to pass through it."""

from dataclasses import dataclass
from typing import Annotated

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.snow.constants import FUSION_J_KG, ICE_J_KG_K
from cryogauge.models.snow.layers import GRAVITY_FLOW_PER_M_S

_ONE_SITE = "the coefficients are those of one sheltered site in Hokkaido."
_MELTING_HPA = 6.11
_MM_H_IN_M_S = 3.6e6
_IRREDUCIBLE_SATURATION = 0.07


@dataclass(frozen=True)
class Melt:
    melt_mm: float
    refreezing_mm: float
    sensible_wm2: float
    latent_wm2: float
    rain_wm2: float
    note: str = "The instruments must be 1 m above the snow, however far it has melted."


@checked
def snow_melt(
    net_radiation_wm2: Annotated[float, Quantity("Positive towards the snow.", -400, 1200)],
    air_temp_c: Annotated[float, Quantity("At 1 m.", -60, 45)],
    vapour_hpa: Annotated[float, Quantity("The vapour pressure at 1 m.", 0, 60)],
    wind_ms: Annotated[float, Quantity("At 1 m.", 0, 75)],
    rain_mm: Annotated[float, Quantity("In the period.", 0, 1900)] = 0,
    hours: Annotated[float, Quantity("The period.", 0.01, 24)] = 1,
) -> Melt:
    """The melt of snow at 0 °C, from its heat balance.

    Motoyama and others, and Ishikawa and others (1986). What refreezes must melt again first.

    Example: cryogauge calc snow-melt --net-radiation-wm2 100 --air-temp-c 5 --vapour-hpa 7
    --wind-ms 2
    """
    caution(_ONE_SITE)
    sensible_wm2 = 2.667 * air_temp_c * wind_ms
    latent_wm2 = 5.556 * (vapour_hpa - _MELTING_HPA) * wind_ms
    rain_wm2 = 70 * max(air_temp_c, 0) * rain_mm / (60 * hours)
    total_wm2 = net_radiation_wm2 + sensible_wm2 + latent_wm2 + rain_wm2
    melt_mm = total_wm2 * 3600 * hours / float(FUSION_J_KG)
    return Melt(max(0.0, melt_mm), max(0.0, -melt_mm), sensible_wm2, latent_wm2, rain_wm2)


@dataclass(frozen=True)
class Delay:
    """The wave is a change of the flux in wet snow. The front runs into drained snow."""

    delay_h: float
    front_delay_h: float
    wave_cm_per_h: float
    flow_factor: float


@checked
def melt_delay(
    melt_mm_per_h: Annotated[float, Quantity("Melt and rain at the surface.", 0.01, 200, (1, 4))],
    depth_cm: Annotated[float, Quantity("Of the ripe snow.", 0, 1500)],
    flow_factor: Annotated[
        float | None,
        Quantity(
            "In m^(2/3). By default 0.0028, as at first outflow; 0.0015 suits the last 50 cm.",
            1e-4,
            0.02,
            (1.2e-3, 4.1e-3),
        ),
    ] = None,
    permeability_mm2: Annotated[
        float | None, Quantity("With the density, in place of the factor.", 1e-5, 0.1)
    ] = None,
    density_kg_m3: Annotated[float | None, Quantity("Of the drained snow.", 100, 700)] = None,
) -> Delay:
    """How long meltwater takes to pass through ripe snow.

    Colbeck's theory, with the factors of McGurk and Kattelmann (1986). Not for cold, dry snow.

    Example: cryogauge calc melt-delay --melt-mm-per-h 2 --depth-cm 50
    """
    if permeability_mm2 and density_kg_m3 and not flow_factor:
        flow_factor = (permeability_mm2 / 1e6) ** (1 / 3) / effective_porosity(density_kg_m3)
    elif permeability_mm2 or density_kg_m3:
        raise InputError("Give either flow_factor, or both permeability_mm2 and density_kg_m3.")
    flow_factor = flow_factor or 2.8e-3
    flux_ms = melt_mm_per_h / _MM_H_IN_M_S
    wave_ms = 3 * flow_factor * (float(GRAVITY_FLOW_PER_M_S) * flux_ms**2) ** (1 / 3)
    wave_cm_per_h = 100 * 3600 * wave_ms
    delay_h = depth_cm / wave_cm_per_h
    return Delay(delay_h, 3 * delay_h, wave_cm_per_h, flow_factor)


@dataclass(frozen=True)
class SlopeDelay:
    delay_h: float


@checked
def slope_delay(
    length_m: Annotated[float, Quantity("Down the slope.", 0, 20_000)],
    slope: Annotated[float, Quantity("Fall over length.", 0.001, 1, (0.001, 0.3))],
    porosity: Annotated[float, Quantity("Of the saturated layer.", 0.05, 0.95)],
    permeability_mm2: Annotated[float, Quantity("Of the saturated layer.", 1e-5, 0.1)],
) -> SlopeDelay:
    """How long meltwater takes along the saturated base of a pack, on ice or sealed ground.

    Colbeck's theory, in Lawson (1993). Channels, once they form, are much faster.

    Example: cryogauge calc slope-delay --length-m 100 --slope 0.1 --porosity 0.5
    --permeability-mm2 0.003
    """
    speed_ms = float(GRAVITY_FLOW_PER_M_S) * permeability_mm2 / 1e6 * slope / porosity
    return SlopeDelay(length_m / speed_ms / 3600)


def effective_porosity(density_kg_m3: float) -> float:
    porosity = (917 - density_kg_m3) / (917 - 1000 * _IRREDUCIBLE_SATURATION)
    return porosity * (1 - _IRREDUCIBLE_SATURATION)


@dataclass(frozen=True)
class MeltDepth:
    melt_mm: float


@checked
def daily_melt(
    air_temp_c: Annotated[float | None, Quantity("The day's mean.", -60, 45)] = None,
    max_air_temp_c: Annotated[float | None, Quantity("Or its highest.", -60, 50)] = None,
) -> MeltDepth:
    """A day's melt of ripe snow from air temperature alone, in the main melt season.

    Ishikawa and others (1986). For single hours, temperature alone failed.

    Example: cryogauge calc daily-melt --air-temp-c 2
    """
    if air_temp_c is not None and max_air_temp_c is None:
        melt_mm = 4.1 * (air_temp_c + 3)
    elif max_air_temp_c is not None and air_temp_c is None:
        melt_mm = 3 * max_air_temp_c - 4.1
    else:
        raise InputError("Give either air_temp_c or max_air_temp_c.")
    caution(_ONE_SITE)
    return MeltDepth(max(melt_mm, 0.0))


@checked
def stake_melt(
    lowering_cm: Annotated[float, Quantity("Of the surface, at a stake.", 0, 1500)],
    density_kg_m3: Annotated[float, Quantity("Of the wet snow at the top.", 100, 917)],
    water_share: Annotated[float, Quantity("Of its weight, what is liquid.", 0, 0.5)] = 0.12,
) -> MeltDepth:
    """The melt that a fall of ripe snow's surface stands for.

    Ishikawa and others (1986), who measured 450 kg/m³ and shares of 0.09 to 0.15.

    Example: cryogauge calc stake-melt --lowering-cm 5 --density-kg-m3 450
    """
    return MeltDepth((1 - water_share) * density_kg_m3 * lowering_cm / 100)


@dataclass(frozen=True)
class ColdContent:
    refreezing_mm: float


@checked
def cold_content(
    depth_cm: Annotated[float, Quantity("Of the layer.", 0, 10_000)],
    density_kg_m3: Annotated[float, Quantity("Of the layer.", 30, 917)],
    snow_temp_c: Annotated[float, Quantity("Its mean.", -70, 0)],
) -> ColdContent:
    """The melt or rain that must freeze in a layer of cold snow before it is at 0 °C.

    Lawson (1993), eq. 12, with its sign corrected.

    Example: cryogauge calc cold-content --depth-cm 100 --density-kg-m3 300 --snow-temp-c -5
    """
    cold_j_m2 = float(ICE_J_KG_K) * density_kg_m3 * depth_cm / 100 * abs(snow_temp_c)
    return ColdContent(cold_j_m2 / float(FUSION_J_KG))
