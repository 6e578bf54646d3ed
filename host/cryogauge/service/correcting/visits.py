"""Field readings as the console takes and shows them: each beside what the sensor said."""

from typing import Literal

from pydantic import BaseModel, ConfigDict, Field

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.flags import FieldReading, Sample
from cryogauge.core.times import iso
from cryogauge.core.units import label_of, symbol_of
from cryogauge.models.river.discharge.gauging import Hole
from cryogauge.quality.ice_surface import PAIR_WITHIN_S
from cryogauge.service.correcting.corrections import enter_readings
from cryogauge.service.correcting.gaugings import Notes, parse_notes, stored_notes
from cryogauge.service.correcting.hot_wire import HotWire
from cryogauge.service.correcting.readings import (
    POSSIBLE,
    check_readings,
    readings_of_visit,
    visit_time_s,
)
from cryogauge.service.correcting.samples import with_sensor_values
from cryogauge.service.stations import Station
from cryogauge.service.upkeep import catch_up
from cryogauge.service.views import SampleView, sample_view


class Visit(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    values: dict[str, float] = Field({}, description=f"Any of: {', '.join(POSSIBLE)}.")
    hot_wire: HotWire | None = Field(None, description="Gives ice_cm, and perhaps white_ice_cm.")
    gauging_notes: str | None = Field(
        None,
        description=f"Of a gauging through the ice, as CSV: {', '.join(Hole._fields)}. "
        "Gives discharge_m3s and flow_area_m2.",
    )
    method: Literal["auger", "hot_wire", "manual"] = "auger"
    time: str | None = Field(
        None, max_length=40, description="Local, unless it has an offset. Default: now."
    )
    note: str = Field("", max_length=2000)


class NotesView(BaseModel):
    holes: list[dict[str, float | None]]
    doubts: str | None


class ReadingView(BaseModel):
    time: str
    variable: str
    label: str
    symbol: str
    value: float
    method: str
    note: str
    sensor: SampleView | None = Field(description="Its usable value within 12 hours, if any.")
    difference: float | None = Field(description="The reading less the sensor's value.")
    gauging_notes: NotesView | None = Field(description="Of a discharge gauged through the ice.")


class ReadingOutcome(ReadingView):
    replaces: float | None = Field(description="An earlier entry of the same time.")


def reading_view(archive: Archive, station: Station, reading: FieldReading) -> ReadingView:
    return _view(archive, station, reading, stored_notes(archive, station, reading.time_s))


def _view(
    archive: Archive, station: Station, reading: FieldReading, notes: Notes | None
) -> ReadingView:
    sensor, shown = _sensor_beside(archive, station, reading), None
    if notes and reading.variable == "discharge_m3s":
        shown = NotesView(holes=[one._asdict() for one in notes.holes], doubts=notes.gauging.note)
    return ReadingView(
        **reading._asdict(),
        time=iso(reading.time_s),
        label=label_of(reading.variable),
        symbol=symbol_of(reading.variable),
        sensor=sample_view(sensor) if sensor else None,
        difference=round(reading.value - (sensor.value or 0), 4) if sensor else None,
        gauging_notes=shown,
    )


def preview_visit(archive: Archive, station: Station, visit: Visit) -> list[ReadingOutcome]:
    """What `store_visit` would store."""
    notes = _notes(visit)
    return _outcomes(archive, station, _readings(archive, station, visit, notes), notes)


def store_visit(archive: Archive, station: Station, visit: Visit, who: str) -> list[ReadingOutcome]:
    notes = _notes(visit)
    readings = _readings(archive, station, visit, notes)
    outcomes = _outcomes(archive, station, readings, notes)
    time = iso(readings[0].time_s)
    enter_readings(
        archive, station, _values(visit), time, _method(visit), visit.note, who=who, notes=notes
    )
    return outcomes


def _method(visit: Visit) -> str:
    return "hot_wire" if visit.hot_wire else visit.method


def _notes(visit: Visit) -> Notes | None:
    return parse_notes(visit.gauging_notes, "The gauging's notes") if visit.gauging_notes else None


def _values(visit: Visit) -> dict[str, float]:
    from_wire = visit.hot_wire.readings() if visit.hot_wire else {}
    if twice := sorted(from_wire.keys() & visit.values.keys()):
        raise InputError(f"The hot wire already gives {twice[0]}. Leave one of the two out.")
    return from_wire | visit.values


def _readings(
    archive: Archive, station: Station, visit: Visit, notes: Notes | None
) -> list[FieldReading]:
    values = notes.added_to(_values(visit)) if notes else _values(visit)
    if not values:
        raise InputError("There is no reading to store. Fill in at least one measurement.")
    time_s = visit_time_s(station, visit.time, "Time")
    values = with_sensor_values(archive, station, time_s, values)
    readings = readings_of_visit(time_s, values, _method(visit), visit.note)
    check_readings(station, readings)
    return readings


def _outcomes(
    archive: Archive, station: Station, readings: list[FieldReading], notes: Notes | None
) -> list[ReadingOutcome]:
    catch_up(archive, station)
    earlier = {one[:2]: one.value for one in archive.readings.of(station.id)}
    return [
        ReadingOutcome(**dict(_view(archive, station, one, notes)), replaces=earlier.get(one[:2]))
        for one in readings
    ]


def _sensor_beside(archive: Archive, station: Station, reading: FieldReading) -> Sample | None:
    time_s = reading.time_s
    # From a reading on, `ice_cm` is corrected by it, and would always seem to agree.
    end_s = time_s if reading.variable == "ice_cm" else time_s + PAIR_WITHIN_S
    near = archive.series.read(station.id, reading.variable, time_s - PAIR_WITHIN_S, end_s)
    usable = (one for one in near if one.dated and one.usable is not None)
    return min(usable, key=lambda one: abs(one.time_s - time_s), default=None)
