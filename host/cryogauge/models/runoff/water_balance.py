"""A basin's water balance over a melt season, or over a mean year by elevation."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, NamedTuple

from cryogauge.core.errors import InputError, RowError
from cryogauge.models.method import Quantity, caution, checked

_MOST_MM = 30_000
_BARE_GROUND_MM_A_DAY = 1.0

_Runoff = Annotated[float, Quantity("In the period, as a depth.", 0, _MOST_MM)]


@dataclass(frozen=True)
class SeasonBalance:
    storage_change_mm: float
    runoff_share: float | None
    note: str = "The change of storage is what is left over, so it holds every error."


@checked
def melt_season_balance(
    melt_mm: Annotated[float, Quantity("The basin's snow that melted.", 0, _MOST_MM)],
    rain_mm: Annotated[float, Quantity("In the period.", 0, _MOST_MM)],
    runoff_mm: _Runoff,
    snow_evaporation_mm: Annotated[float, Quantity("Condensation is negative.", -500, 2000)] = 0,
    evapotranspiration_mm: Annotated[float | None, Quantity("From bare land.", 0, 2000)] = None,
    bare_days: Annotated[
        float | None, Quantity("In its place: days since the lowest station was bare.", 0, 366)
    ] = None,
) -> SeasonBalance:
    """What a small basin stores of a season's melt and rain, and the share that runs off.

    Motoyama and others (1986), eq. 4. See basin-snow for the melt.

    Example: cryogauge calc melt-season-balance --melt-mm 1060 --rain-mm 140
    --runoff-mm 1100 --snow-evaporation-mm 10 --evapotranspiration-mm 20
    """
    if bare_days is not None:
        if evapotranspiration_mm is not None:
            raise InputError("Both evapotranspiration_mm and bare_days are given. Keep one.")
        caution("1 mm a day from bare land is what was assumed for one basin in Hokkaido.")
        evapotranspiration_mm = _BARE_GROUND_MM_A_DAY * bare_days
    supply_mm = melt_mm + rain_mm
    if runoff_mm > supply_mm:
        caution("more ran off than melted and rained. Check the basin's snow and its area.")
    stored_mm = supply_mm - runoff_mm - snow_evaporation_mm - (evapotranspiration_mm or 0)
    return SeasonBalance(round(stored_mm, 9), runoff_mm / supply_mm if supply_mm > 1e-9 else None)


@dataclass(frozen=True)
class Recharge:
    recharge_mm: float


@checked
def melt_recharge(
    swe_mm: Annotated[float, Quantity("The snow's water, with any rain on it.", 0, _MOST_MM)],
    soil_deficit_mm: Annotated[float, Quantity("What the soil lacked before the melt.", 0, 2000)],
    runoff_mm: _Runoff,
    evaporation_mm: Annotated[float, Quantity("During the melt.", -500, 2000)] = 0,
) -> Recharge:
    """The part of a spring's melt that reaches the groundwater.

    Gieck and Kane (1986), Table 1.

    Example: cryogauge calc melt-recharge --swe-mm 155 --soil-deficit-mm 10
    --runoff-mm 38 --evaporation-mm 15
    """
    recharge_mm = round(swe_mm - soil_deficit_mm - runoff_mm - evaporation_mm, 9)
    if recharge_mm < 0:
        caution("the melt does not cover the losses, so the soil did not fill, and 0 is shown.")
    return Recharge(max(recharge_mm, 0.0))


_Precip = Annotated[float | None, Quantity("A mean year's.", 1, _MOST_MM)]
_MeanRunoff = Annotated[float | None, Quantity("A mean year's.", 0, _MOST_MM)]
_Share = Annotated[float | None, Quantity("Runoff over precipitation.", 0.001, 1)]


@dataclass(frozen=True)
class YearBalance:
    precip_mm: float
    runoff_mm: float
    evaporation_mm: float
    runoff_share: float
    evaporation_share: float
    note: str = "Evaporation is what is left over, so it holds every error."


@checked
def band_balance(
    precip_mm: _Precip = None, runoff_mm: _MeanRunoff = None, runoff_share: _Share = None
) -> YearBalance:
    """A mean year's water balance at one elevation, from any two of the three numbers.

    Panfilova (1986), for permafrost with no glaciers, where nothing is stored from year to year.

    Example: cryogauge calc band-balance --runoff-mm 450 --runoff-share 0.67
    """
    return _year_balance(*_precip_and_runoff_mm(precip_mm, runoff_mm, runoff_share))


class BalanceBand(NamedTuple):
    area_km2: Annotated[float, Quantity("Its own.", 1e-6, 1e7)]
    precip_mm: _Precip = None
    runoff_mm: _MeanRunoff = None
    runoff_share: _Share = None
    elevation_m: Annotated[float | None, Quantity("Only as a label.", -500, 9000)] = None


@checked
def elevation_balance(
    bands: Annotated[
        Sequence[BalanceBand],
        Quantity("A row a band, with two of precip_mm, runoff_mm and runoff_share."),
    ],
) -> YearBalance:
    """A basin's mean yearly water balance, from that of its elevation bands.

    Panfilova (1986), for permafrost with no glaciers. See band-balance for each band's own.

    Example: cryogauge calc elevation-balance band-years.csv
    """
    area_km2 = precip_mm_km2 = runoff_mm_km2 = 0.0
    for band in bands:
        try:
            precip_mm, runoff_mm = _precip_and_runoff_mm(*band[1:4])
        except InputError as error:
            raise RowError(band, str(error)) from None
        area_km2 += band.area_km2
        precip_mm_km2 += band.area_km2 * precip_mm
        runoff_mm_km2 += band.area_km2 * runoff_mm
    return _year_balance(precip_mm_km2 / area_km2, runoff_mm_km2 / area_km2)


def _precip_and_runoff_mm(
    precip_mm: float | None, runoff_mm: float | None, share: float | None
) -> tuple[float, float]:
    if precip_mm and runoff_mm is not None:
        if runoff_mm > precip_mm:
            raise InputError("More runs off than falls. Correct the gauge's catch of snow.")
        if share and abs(runoff_mm / precip_mm - share) > 0.02:
            caution("runoff_share is not runoff_mm over precip_mm, and is not used.")
        return precip_mm, runoff_mm
    if share and precip_mm:
        return precip_mm, share * precip_mm
    if share and runoff_mm:
        return runoff_mm / share, runoff_mm
    raise InputError("Give two of precip_mm, runoff_mm and runoff_share.")


def _year_balance(precip_mm: float, runoff_mm: float) -> YearBalance:
    share = runoff_mm / precip_mm
    return YearBalance(precip_mm, runoff_mm, precip_mm - runoff_mm, share, 1 - share)
