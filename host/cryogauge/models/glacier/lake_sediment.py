"""The suspended sediment that a glacier-fed lake holds back (Coffin and Ashton, 1986)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from cryogauge.core.times import DAY_S
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.tables import column

_Flow = Annotated[float, Quantity("The period's mean.", 0, 500_000)]
_Concentration = Annotated[float, Quantity("Suspended, weighted by the flow.", 0, 1e6)]


class SedimentPeriod(NamedTuple):
    days: Annotated[float, Quantity("The period's length.", 1e-5, 366)]
    inflow_m3s: _Flow
    inflow_mg_l: _Concentration
    outflow_m3s: _Flow
    outflow_mg_l: _Concentration


@dataclass(frozen=True)
class SedimentBudget:
    in_t: float
    out_t: float
    trapped_t: float
    trapped_pct: float | None
    days: float
    note: str = "Bed load is left out."


@checked
def lake_sediment(
    periods: Annotated[Sequence[SedimentPeriod], Quantity("A row for each day or month.")],
) -> SedimentBudget:
    """The suspended sediment that enters and leaves a lake, and the share that is trapped.

    Coffin and Ashton (1986).

    Example: cryogauge calc lake-sediment lake-months.csv
    """
    days = column(periods, "days")
    in_t, out_t = (
        DAY_S / 1e6 * float(days * column(periods, f"{way}_m3s") @ column(periods, f"{way}_mg_l"))
        for way in ("inflow", "outflow")
    )
    if days.sum() < 360:
        caution(
            "this is under a year. At Eklutna Lake, two months brought nine tenths of the load."
        )
    trapped_pct = 100 * (in_t - out_t) / in_t if in_t > 1e-100 else None
    return SedimentBudget(in_t, out_t, in_t - out_t, trapped_pct, float(days.sum()))


@dataclass(frozen=True)
class TrapEfficiency:
    trapped_pct: float
    note: str = "The median of reservoirs that are kept full. Very fine silt is trapped less."


@checked
def trap_efficiency(
    residence_years: Annotated[
        float, Quantity("The lake's volume over its yearly inflow.", 0, 10_000, (0.002, 10))
    ],
) -> TrapEfficiency:
    """The share of its sediment that a lake traps, from how long water stays in it.

    A usual fit to the median curve of Brune (1953), which Coffin and Ashton (1986) compare with.

    Example: cryogauge calc trap-efficiency --residence-years 2
    """
    return TrapEfficiency(100 * residence_years / (0.012 + 1.02 * residence_years))
