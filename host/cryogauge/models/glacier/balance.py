"""A glacier's gain or loss of mass, and what that does to the flow below it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from cryogauge.core.errors import InputError
from cryogauge.core.times import DAY_S
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.tables import column

YEAR_S = 365.25 * DAY_S

GlacierArea = Annotated[float, Quantity("Of the ice.", 1e-6, 1e6)]
_MOST_M3 = 1e14


class Stake(NamedTuple):
    area_km2: Annotated[float, Quantity("For which the stake stands.", 1e-6, 1e6)]
    balance_m: Annotated[float, Quantity("The year's gain, as water.", -40, 40, (-15, 10))]


@dataclass(frozen=True)
class GlacierBalance:
    balance_m3: float
    balance_m: float
    area_km2: float
    accumulation_area_pct: float


@checked
def glacier_balance(
    stakes: Annotated[
        Sequence[Stake], Quantity("A row for each stake or band; a loss is negative.")
    ],
) -> GlacierBalance:
    """A glacier's yearly mass balance, as water, from stakes and the areas that they stand for.

    Lawson (1993), eq. 14.

    Example: cryogauge calc glacier-balance stakes.csv
    """
    areas_km2, balances_m = column(stakes, "area_km2"), column(stakes, "balance_m")
    area_km2, total_m_km2 = float(areas_km2.sum()), float(areas_km2 @ balances_m)
    gaining_pct = 100 * float(areas_km2[balances_m > 0].sum()) / area_km2
    return GlacierBalance(1e6 * total_m_km2, total_m_km2 / area_km2, area_km2, gaining_pct)


@dataclass(frozen=True)
class SteadyRunoff:
    """`from_ice_pct` is of the gauged runoff, and negative while the glacier holds water back."""

    steady_runoff_m3: float
    balance_m3: float
    from_ice_pct: float


@checked
def steady_runoff(
    runoff_m3: Annotated[float, Quantity("As gauged in the year.", 1, _MOST_M3)],
    balance_m3: Annotated[
        float | None, Quantity("The glaciers' gain, as water.", -_MOST_M3, _MOST_M3)
    ] = None,
    precip_m3: Annotated[
        float | None, Quantity("On the basin, in place of the balance.", 0, _MOST_M3)
    ] = None,
    evaporation_m3: Annotated[
        float | None, Quantity("With the precipitation.", -_MOST_M3, _MOST_M3)
    ] = None,
) -> SteadyRunoff:
    """The runoff that a basin would give if its glaciers neither grew nor shrank.

    Lawson (1993), eq. 15 and Table 1.

    Example: cryogauge calc steady-runoff --runoff-m3 249.3e6 --balance-m3 -61.7e6
    """
    if balance_m3 is None and precip_m3 is not None and evaporation_m3 is not None:
        balance_m3 = precip_m3 - runoff_m3 - evaporation_m3
        caution("stored water counts as ice here, so use several years, from winter to winter.")
    elif balance_m3 is None or precip_m3 is not None or evaporation_m3 is not None:
        raise InputError("Give either balance_m3, or both precip_m3 and evaporation_m3.")
    if runoff_m3 + balance_m3 < 0:
        raise InputError("The glaciers lost more than ran off. Check that all are in m³ a year.")
    return SteadyRunoff(runoff_m3 + balance_m3, balance_m3, -100 * balance_m3 / runoff_m3)


@dataclass(frozen=True)
class Wastage:
    """`lasting_m3s` is what the gauge would show once the glaciers had stopped shrinking."""

    yearly_m3: float
    discharge_m3s: float
    lasting_m3s: float | None
    note: str = "An order of magnitude, unless the thinning was measured over all the ice."


@checked
def glacier_wastage(
    thinning_m: Annotated[float, Quantity("The mean over the ice, as water.", -1000, 1000)],
    area_km2: GlacierArea,
    years: Annotated[float, Quantity("In which it thinned.", 1, 1000)],
    gauged_m3s: Annotated[float | None, Quantity("The river's mean then.", 0, 500_000)] = None,
) -> Wastage:
    """The flow that shrinking glaciers add, which a plan for water supply cannot count on.

    Clarke, Johnson and Harrison (1986).

    Example: cryogauge calc glacier-wastage --thinning-m 13 --area-km2 790 --years 33
    """
    yearly_m3 = thinning_m * area_km2 * 1e6 / years
    lasting_m3s = None if gauged_m3s is None else gauged_m3s - yearly_m3 / YEAR_S
    if (lasting_m3s or 0) < 0:
        raise InputError("The glaciers lost more than the river carried. Check the four numbers.")
    return Wastage(yearly_m3, yearly_m3 / YEAR_S, lasting_m3s)
