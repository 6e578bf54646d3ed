"""What people add to a station's record: field readings, flags and calibrations."""

from functools import partial
from typing import Literal

from fastapi import APIRouter
from pydantic import Field, StrictBool

from cryogauge.core.times import parse_time
from cryogauge.service.correcting import correction_views as views
from cryogauge.service.correcting import corrections, logbook, visits
from cryogauge.service.correcting import overrides as flags
from cryogauge.web.access import ADMIN, OPERATOR, VIEWER, Me
from cryogauge.web.api.common import Body, Id, Page, PageById, TheArchive, TheStation

router = APIRouter(prefix="/stations/{name}", tags=["Corrections"])

_LOCAL = "The station's local time, unless it has an offset."


class NewOverride(Body):
    channel: str = Field(max_length=100)
    start: str = Field(max_length=40, description=_LOCAL)
    end: str = Field(max_length=40, description=_LOCAL)
    flag: Literal[1, 3, 4] = Field(description="1 pass, 3 suspect, 4 fail.")
    reason: str = Field(max_length=2000)


class NewCalibration(Body):
    method: str = Field(max_length=100)
    since: str = Field(max_length=40, description=_LOCAL)
    settings: dict[str, StrictBool | int | float | str | list[float]] = Field(
        max_length=50, description="What changes, and `output` if the method is used twice."
    )


@router.get("/readings", openapi_extra=VIEWER)
def readings(archive: TheArchive, station: TheStation, page: Page) -> list[visits.ReadingView]:
    """Field readings, newest first, each beside what the sensor said."""
    found = page(archive.readings.of(station.id)[::-1])
    return [visits.reading_view(archive, station, one) for one in found]


@router.post("/readings/preview", openapi_extra=OPERATOR)
def preview_readings(
    archive: TheArchive, station: TheStation, visit: visits.Visit
) -> list[visits.ReadingOutcome]:
    """What a visit's readings come to, and how they differ from the sensors. Nothing is stored."""
    return visits.preview_visit(archive, station, visit)


@router.post("/readings", openapi_extra=OPERATOR, status_code=201)
def add_readings(
    archive: TheArchive, station: TheStation, visit: visits.Visit, me: Me
) -> list[visits.ReadingOutcome]:
    """Store a visit's readings, all or none."""
    return visits.store_visit(archive, station, visit, me.name)


@router.delete("/readings/{time}", openapi_extra=OPERATOR, status_code=204)
def withdraw_readings(archive: TheArchive, station: TheStation, time: str, me: Me) -> None:
    """Take back all that was entered for one time. The log of changes keeps the numbers."""
    corrections.withdraw_readings(archive, station, time, who=me.name)


@router.get("/overrides", openapi_extra=VIEWER)
def overrides(archive: TheArchive, station: TheStation, page: Page) -> list[views.OverrideView]:
    """Flags that people have set, newest first, undone ones included."""
    found = flags.list_overrides(archive, station)[::-1]
    return [views.override_view(one) for one in page(found)]


@router.post("/overrides", openapi_extra=OPERATOR, status_code=201)
def override_flag(
    archive: TheArchive, station: TheStation, new: NewOverride, me: Me
) -> views.OverrideView:
    """Set the flag of a channel's values from `start` up to `end`. Their numbers stay."""
    zone = station.settings.zone
    period_s = parse_time(new.start, zone, "Start"), parse_time(new.end, zone, "End")
    made = flags.override_flag(
        archive, station, new.channel, *period_s, new.flag, new.reason, who=me.name
    )
    return views.override_view(made)


@router.delete("/overrides/{override_id}", openapi_extra=OPERATOR)
def undo_override(
    archive: TheArchive, station: TheStation, override_id: Id, me: Me
) -> views.OverrideView:
    """Give the values their own flags back. The override stays in the list."""
    undone = flags.undo_override(archive, station, override_id, who=me.name)
    return views.override_view(undone)


@router.get("/calibrations", openapi_extra=VIEWER)
def calibrations(station: TheStation, page: Page) -> list[views.CalibrationView]:
    """Calibrations, newest first."""
    return page(views.calibration_views(station))


@router.post("/calibrations", openapi_extra=ADMIN, status_code=204)
def add_calibration(archive: TheArchive, station: TheStation, new: NewCalibration, me: Me) -> None:
    """Add a dated calibration to the station file, and recompute what follows from it."""
    since_s = parse_time(new.since, station.settings.zone, "Since")
    corrections.add_calibration(archive, station, new.method, since_s, new.settings, who=me.name)


@router.get("/changes", openapi_extra=VIEWER)
def changes(archive: TheArchive, station: TheStation, page: PageById) -> list[views.ChangeView]:
    """Who changed what, newest first."""
    found = page(partial(logbook.change_log, archive, station))
    return [views.change_view(one) for one in found]
