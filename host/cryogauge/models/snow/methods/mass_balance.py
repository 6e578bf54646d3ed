"""The small terms that part gauged snowfall from the water in the pack (Kuusisto, 1986)."""

from dataclasses import dataclass
from typing import Annotated

from cryogauge.core.errors import InputError
from cryogauge.core.times import DAY_S
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.snow.constants import FUSION_J_KG

_MOST_MM = 20_000
_Days = Annotated[float, Quantity("The period.", 0, 366)]


@dataclass(frozen=True)
class SnowBalance:
    """`unexplained_mm` is what was measured less what the balance gives."""

    swe_mm: float
    unexplained_mm: float | None


@checked
def snow_mass_balance(
    snowfall_mm: Annotated[float, Quantity("As water, corrected for wind.", 0, _MOST_MM)],
    rain_mm: Annotated[float, Quantity("On the snow.", 0, _MOST_MM)] = 0,
    from_soil_mm: Annotated[float, Quantity("As vapour.", -500, 500)] = 0,
    drift_mm: Annotated[float, Quantity("Blown in, less blown off.", -_MOST_MM, _MOST_MM)] = 0,
    evaporation_mm: Annotated[
        float, Quantity("January to April in Finland: 18 in fields, 36 in forest.", -1000, 2000)
    ] = 0,
    outflow_mm: Annotated[float, Quantity("From the base, its melt included.", 0, _MOST_MM)] = 0,
    start_mm: Annotated[float, Quantity("In the pack at the start.", 0, _MOST_MM)] = 0,
    measured_mm: Annotated[float | None, Quantity("In it at the end.", 0, _MOST_MM)] = None,
) -> SnowBalance:
    """The water in a pack from a period's gains and losses, and what they leave unexplained.

    Kuusisto (1986), eq. 1. See also snow-evaporation and basal-melt.

    Example: cryogauge calc snow-mass-balance --snowfall-mm 180 --rain-mm 15
    --evaporation-mm 18 --outflow-mm 22 --measured-mm 140
    """
    gained_mm = snowfall_mm + rain_mm + from_soil_mm + drift_mm
    swe_mm = round(start_mm + gained_mm - evaporation_mm - outflow_mm, 9)
    if swe_mm < 0:
        raise InputError(f"The losses are {-swe_mm:g} mm more than there was snow. Check them.")
    return SnowBalance(swe_mm, None if measured_mm is None else measured_mm - swe_mm)


@dataclass(frozen=True)
class SnowEvaporation:
    """Condensation is negative."""

    evaporation_mm: float


@checked
def snow_evaporation(
    dew_point_c: Annotated[float, Quantity("The daytime mean.", -60, 30, (-20, 10))],
    days: _Days = 1,
) -> SnowEvaporation:
    """What melting snow loses to the air in the 12 hours of each day.

    Kuusisto (1986), eq. 3.

    Example: cryogauge calc snow-evaporation --dew-point-c -6 --days 10
    """
    caution("the line is from one field in southern Finland, and takes no account of wind.")
    return SnowEvaporation(days * (0.02 - 0.10 * dew_point_c))


@dataclass(frozen=True)
class BasalMelt:
    melt_mm: float
    note: str = "An upper limit. Nothing melts at the base while the soil is frozen."


@checked
def basal_melt(
    ground_wm2: Annotated[
        float, Quantity("From the soil: 2.8 in southern Finland, 1 in Lapland.", 0, 200, (0, 10))
    ],
    days: _Days,
    loss_wm2: Annotated[float, Quantity("Conducted up through the snow.", 0, 200)] = 0,
) -> BasalMelt:
    """The most that the ground's heat can melt at the base of a pack.

    Kuusisto (1986).

    Example: cryogauge calc basal-melt --ground-wm2 2.8 --days 30
    """
    return BasalMelt(max(ground_wm2 - loss_wm2, 0) * days * DAY_S / float(FUSION_J_KG))
