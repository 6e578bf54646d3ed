"""Precipitation corrected for what the wind carried past the gauge (Sturges, 1986)."""

from dataclasses import dataclass
from typing import Annotated

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.core.site import Gauge
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.snow.gauge import STRONGEST_MS, catch_share

_ALL_RAIN_C = 2
_USUAL_DEFICIT_PCT = (3.177, 0.218, 6.616e-3, -5.258e-5, 1.140e-7, -6.578e-11)
_DUAL_POWER, _LARGEST_DUAL_RATIO = 1.73, 4

Amount = Annotated[float, Quantity("As the gauge caught it, over a storm or longer.", 0, 20_000)]


@dataclass(frozen=True)
class Corrected:
    true_mm: float
    catch_pct: float | None


@checked
def gauge_undercatch(
    precip_mm: Amount,
    gauge: Annotated[Gauge, Quantity("Its shield.")],
    wind_ms: Annotated[float | None, Quantity("At the gauge, in the storm.", 0, 75)] = None,
    air_temp_c: Annotated[float | None, Quantity("In the storm.", -95, 57)] = None,
    season_day: Annotated[
        float | None, Quantity("Days since 16 August, for a Wyoming shield with no wind.", 0, 365)
    ] = None,
) -> Corrected:
    """Correct a gauge's catch of snow for wind.

    By Sturges (1986) for the Wyoming shield, and otherwise by the WMO's laws for the US 8-inch
    gauge. Above 2 °C nothing is corrected.

    Example: cryogauge calc gauge-undercatch --precip-mm 12 --gauge alter --wind-ms 4
    --air-temp-c -8
    """
    if wind_ms is not None and air_temp_c is not None:
        share = 1.0
        if air_temp_c <= _ALL_RAIN_C:
            share = float(catch_share(gauge, np.array(wind_ms), np.array(air_temp_c)))
            if wind_ms > STRONGEST_MS[gauge]:
                caution(f"the law ends at {STRONGEST_MS[gauge]:g} m/s, so more may have been lost.")
    elif season_day is not None and gauge == "wyoming":
        caution("the curve by date is for monthly totals, where winter winds average over 6 m/s.")
        deficit_pct = sum(term * season_day**power for power, term in enumerate(_USUAL_DEFICIT_PCT))
        share = 1 - max(deficit_pct, 0) / 100
    else:
        raise InputError("Give wind_ms and air_temp_c, or for a Wyoming shield season_day.")
    return Corrected(precip_mm / share, 100 * share)


@checked
def dual_gauge(shielded_mm: Amount, unshielded_mm: Amount) -> Corrected:
    """True precipitation from a gauge with a rigid Alter shield, and a bare one beside it.

    Hamon's method, as Sturges (1986) tested it.

    Example: cryogauge calc dual-gauge --shielded-mm 10 --unshielded-mm 6
    """
    true_mm = shielded_mm
    if 0 < unshielded_mm <= shielded_mm <= _LARGEST_DUAL_RATIO * unshielded_mm:
        true_mm = unshielded_mm * (shielded_mm / unshielded_mm) ** _DUAL_POWER
    elif shielded_mm or unshielded_mm:
        caution("the bare gauge caught more, or under a quarter, so the shielded total is kept.")
    return Corrected(true_mm, 100 * shielded_mm / true_mm if true_mm else None)
