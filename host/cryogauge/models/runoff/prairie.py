"""Frozen prairie soil: how wet it is, and when it sheds (Gray, Granger and Landine, 1986)."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Literal, NamedTuple

from cryogauge.core.errors import InputError
from cryogauge.models.method import Quantity, caution, checked
from cryogauge.models.runoff.frozen_soil import season_infiltration

_LINES = {"fallow": (-5.05, 1.05), "stubble": (0.294, 0.957)}
_INDEX_DAYS = 6


@dataclass(frozen=True)
class Premelt:
    saturation: float
    moisture_pct: float
    note: str = "A thaw in midwinter voids this, and may leave a lens of ice."


@checked
def premelt_saturation(
    autumn_pct: Annotated[float, Quantity("Water in the top 30 cm, by volume.", 0, 100)],
    land: Annotated[Literal["fallow", "stubble"], Quantity("As it lay through the winter.")],
    porosity: Annotated[float, Quantity("Of that soil.", 0.1, 0.95)],
) -> Premelt:
    """The saturation that season-infiltration takes, from the soil's moisture in autumn.

    Gray, Granger and Landine (1986).

    Example: cryogauge calc premelt-saturation --autumn-pct 25 --land stubble --porosity 0.5
    """
    if autumn_pct > 100 * porosity:
        raise InputError("autumn_pct is more than the pores hold. Check it and the porosity.")
    caution("the lines are those of the Canadian prairie.")
    offset_pct, slope = _LINES[land]
    moisture_pct = min(max(offset_pct + slope * autumn_pct, 0.0), 100 * porosity)
    return Premelt(moisture_pct / 100 / porosity, moisture_pct)


class MeltDay(NamedTuple):
    melt_mm: Annotated[float, Quantity("That leaves the snow.", 0, 1000)]
    day: Annotated[str, Quantity("A label.")] = ""


@dataclass(frozen=True, slots=True)
class DayInfiltration:
    day: str
    infiltration_mm: float
    runoff_mm: float


@checked
def daily_infiltration(
    days: Annotated[Sequence[MeltDay], Quantity("A row for each day of the melt, in order.")],
    swe_mm: Annotated[float, Quantity("The snow's water before melt.", 0, 5000)],
    saturation: Annotated[float, Quantity("Water and ice in the pores of the top 30 cm.", 0, 1)],
) -> list[DayInfiltration]:
    """Share out season-infiltration over the days of the melt.

    Gray, Granger and Landine (1986): nothing runs off until a day's melt passes a sixth of it.

    Example: cryogauge calc daily-infiltration melt-days.csv --swe-mm 100 --saturation 0.5
    """
    room_mm = season_infiltration(swe_mm, saturation).infiltration_mm
    index_mm, left_mm, found = room_mm / _INDEX_DAYS, swe_mm, []
    for melt_mm, day in days:
        share = room_mm / left_mm if melt_mm > index_mm and left_mm > room_mm else 1
        intake_mm = min(share * melt_mm, room_mm)
        room_mm, left_mm = room_mm - intake_mm, left_mm - melt_mm
        found.append(DayInfiltration(day, intake_mm, melt_mm - intake_mm))
    if left_mm < -0.01 * swe_mm:
        caution("the days melt more than swe_mm, and the rest is taken to run off.")
    return found
