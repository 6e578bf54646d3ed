"""Gaugings and rating tables as people give them, and what the rating makes of them."""

from collections.abc import Mapping
from itertools import pairwise
from pathlib import Path
from typing import Annotated, NamedTuple

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError, RowError
from cryogauge.models.method import Quantity
from cryogauge.models.river.discharge.gauging import Gauging, Hole, ice_gauging
from cryogauge.models.river.discharge.rating import Stage
from cryogauge.quality.calibration import Tenure
from cryogauge.quality.discharge.visits import Visit, visits_of
from cryogauge.quality.methods.rating import StageRating
from cryogauge.service.calculating.columns import TypedRows
from cryogauge.service.stations import Station

_DECIMALS = 6
_MOST_HOLES = 500


class Notes(NamedTuple):
    """Of a gauging through the ice."""

    holes: tuple[Hole, ...]
    gauging: Gauging

    def added_to(self, values: Mapping[str, float]) -> dict[str, float]:
        found = {name: getattr(self.gauging, name) for name in ("discharge_m3s", "flow_area_m2")}
        if twice := sorted(found.keys() & values.keys()):
            raise InputError(f"The notes already give {twice[0]}. Leave one of the two out.")
        if values.get("ice_cover_pct") == 0:
            raise InputError("The notes are for holes in ice. In open water, give the discharge.")
        return {name: round(value, 4) for name, value in found.items()} | dict(values)


def parse_notes(text: str, source: str) -> Notes:
    table = TypedRows.parse(text, source, Hole)
    if len(table.rows) > _MOST_HOLES:
        raise InputError(f"{source}: a gauging has up to {_MOST_HOLES} rows. Check the file.")
    with table.naming_lines():
        return Notes(tuple(map(Hole._make, table.rows)), ice_gauging(table.rows))


def stored_notes(archive: Archive, station: Station, time_s: int) -> Notes | None:
    holes = tuple(Hole(*row) for row in archive.readings.holes(station.id, time_s))
    return Notes(holes, ice_gauging(holes)) if holes else None


class _RatingRow(NamedTuple):
    stage_m: Stage
    discharge_m3s: Annotated[float | None, Quantity("In open water.")] = None
    area_m2: Annotated[float | None, Quantity("Wetted area.")] = None
    top_width_m: Annotated[float | None, Quantity("Width of the water's surface.")] = None


def rating_settings(path: Path, are_gaugings: bool) -> dict[str, object]:
    """The rating, the section or both, whichever the table has."""
    table = TypedRows.read(path, _RatingRow)
    rows = sorted(table.rows, key=lambda row: row.stage_m)
    rated = [row for row in rows if row.discharge_m3s is not None]
    surveyed = [row for row in rows if row.area_m2 is not None]
    with table.naming_lines():
        for row in rows:
            if (row.area_m2 is None) != (row.top_width_m is None):
                raise RowError(row, "has only one of area_m2 and top_width_m. Give both")
        _check_rising(surveyed, "area_m2", "Check both")
        if not are_gaugings:
            _check_rising(rated, "discharge_m3s", "Check both; if they are gaugings, add fit=true")
    if not rated and not surveyed:
        raise InputError(f"{path}: has only stages. Add discharge_m3s, or area_m2 and top_width_m.")
    columns = {
        "stages_m": (rated, "stage_m"),
        "discharges_m3s": (rated, "discharge_m3s"),
        "section_stages_m": (surveyed, "stage_m"),
        "section_areas_m2": (surveyed, "area_m2"),
        "section_widths_m": (surveyed, "top_width_m"),
    }
    return {
        setting: [round(getattr(row, name), _DECIMALS) for row in own]
        for setting, (own, name) in columns.items()
        if own
    }


def _check_rising(rows: list[_RatingRow], name: str, cure: str) -> None:
    for low, high in pairwise(rows):
        if high.stage_m == low.stage_m:
            raise RowError(high, f"another row has the same stage. {cure}")
        if getattr(high, name) < getattr(low, name):
            raise RowError(high, f"{name} is less than at the next lower stage. {cure}")


def rating_remarks(archive: Archive, station: Station, time_s: int) -> str:
    """Where the rating in force stands with its gaugings, and what a visit then still lacks."""
    readings = archive.readings.of(station.id)
    visits = visits_of(readings)
    visit = next((one for one in visits if one.time_s == time_s), None)
    remarks = []
    if visit and visit.discharge_m3s is not None and visit.stage_m is None:
        remarks.append("With no stage, this gauging serves no rating: enter one for the same time.")
    for rating, tenure in station.settings.chain.tenures():
        if isinstance(rating, StageRating) and tenure.start_s <= time_s < tenure.end_s:
            if visit and not visit.is_open:
                winter = rating.gauge(tenure, readings).winter(time_s)
                remarks.append(_of_the_ice(rating, winter.factor, len(winter.factors)))
            elif rating.fit:
                remarks.append(_of_the_fit(rating, tenure, visits))
    return " ".join(remarks)


def _of_the_ice(rating: StageRating, factor: float | None, gaugings: int) -> str:
    if not rating.section_stages_m:
        return "The rating has no section, so the flow under ice can only follow a recession."
    if factor is None:
        return (
            "There is no ice factor yet. It takes an open-water rating, and a gauging under a "
            "whole cover with its stage and a float depth or flow area that fits the section."
        )
    if rating.ice_factor:
        return f"The ice factor stays {factor:g}, as the station file has it."
    return f"The ice factor is {factor:.3f}, from {gaugings} gauging{'s' * (gaugings > 1)}."


def _of_the_fit(rating: StageRating, tenure: Tenure, visits: list[Visit]) -> str:
    try:
        law = rating.fitted(tenure, visits)
    except InputError as error:
        return f"There is no rating yet. {error}"
    return (
        f"The rating is {law.at_1_m_m3s:.4g} h^{law.exponent:.3f}, with h the stage above "
        f"{law.zero_flow_m:.3f} m. Its {law.gaugings} gaugings, from {law.lowest_m:g} to "
        f"{law.highest_m:g} m, scatter by {law.scatter_pct:.1f}%."
    )
