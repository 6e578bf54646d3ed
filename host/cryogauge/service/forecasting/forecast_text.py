"""A forecast as a page of plain text."""

import math
from collections.abc import Iterator

from cryogauge.core.errors import InputError
from cryogauge.core.forecast import Forecast, Outlook, RiverForecast, Volume
from cryogauge.core.times import local
from cryogauge.core.units import label_of
from cryogauge.forecast.lake.settings import VARIABLES as LAKE_PARTS
from cryogauge.forecast.river.settings import FRONT, HIGHEST_STAGE
from cryogauge.forecast.settings import DISCHARGE, HIGHEST_DISCHARGE
from cryogauge.service.forecasting.lakes.text import lake_text
from cryogauge.service.forecasting.text_layout import (
    BAND_NOTE,
    Shown,
    event_text,
    table,
    volume_text,
    wrapped,
)
from cryogauge.service.stations import Station

_OUTLOOK_EVERY_DAYS = 14
_RIVER_EVERY_DAYS = 5
_NOTES = {
    "snow": "Runoff is the melt and rain that reach the ground in a day.",
    "runoff": "Flows are daily means, so a peak of hours is higher. The chance of a flood counts "
    "from now to each day. Ice jams and outbursts cannot be foreseen.",
}


def forecast_text(
    forecast: Forecast, station: Station, above: float | None = None, us: bool = False
) -> str:
    """`above` is a metric limit on the first variable, whose chance gets a column."""
    if above is not None and not 0 <= above < math.inf:
        raise InputError(f"--above is {above:g}. Give a number of 0 or more.")
    if above is None and forecast.model == "ice":
        above = station.settings.forecast.limit_cm
    parts = [
        *_model(forecast, station, above, us),
        *(_river(forecast.river, len(forecast.dates), us) if forecast.river else ()),
        *(text for other in forecast.others for text in _model(other, station, None, us)),
    ]
    return "\n\n".join(filter(None, parts))


def _model(forecast: Forecast, station: Station, above: float | None, us: bool) -> list[str]:
    warnings = [f"Warning: {warning}" for warning in forecast.warnings]
    if not forecast.variables:
        return [wrapped(warnings)]
    title = station.settings.title or station.name
    simulated = " (simulated)" if station.row.simulated and "simulated" not in title else ""
    heading = [
        f"{len(forecast.dates)}-day {forecast.model.replace('_', ' ')} forecast for {title}"
        f"{simulated}, issued {local(forecast.issued_s, station.settings.zone)}",
        f"Started from: {forecast.started_from}",
        f"Weather: {forecast.weather}",
        *warnings,
    ]
    if forecast.model in LAKE_PARTS:
        return [wrapped(heading), *lake_text(forecast, above, us), _scores(forecast, 2, us)]
    notes = [f"{Shown(name, us).name}: {one.note}" for name, one in forecast.guidance.items()]
    notes += filter(None, [_NOTES.get(forecast.model)])
    places = 2 if us or DISCHARGE in forecast.variables else 1
    return [
        wrapped(heading),
        table(_days(forecast, above, us)),
        wrapped([BAND_NOTE, *notes]),
        wrapped([event_text(name, event) for name, event in forecast.events.items()]),
        *([_volume(forecast.volume, us)] if forecast.volume else ()),
        *(_outlook(forecast, above, us) if DISCHARGE not in forecast.variables else ()),
        _scores(forecast, places, us),
    ]


def _scores(forecast: Forecast, places: int, us: bool) -> str:
    return wrapped(
        [
            f"Past forecasts of {shown.name}, {s.lead_days} day(s) ahead: {s.count} checked, "
            f"bias {shown.change(s.bias):+.{places}f}, RMSE {shown.change(s.rmse):.{places}f}, "
            f"{s.share_in_band:.0%} inside the band."
            for s in forecast.scores
            for shown in [Shown(s.variable, us)]
        ]
    )


def _days(forecast: Forecast, above: float | None, us: bool) -> dict[str, list[str]]:
    columns = _bands(forecast, above, us)
    for name, guidance in forecast.guidance.items():
        shown = Shown(name, us)
        columns[shown.name] = [
            "withheld" if v is None else str(math.floor(shown.value(v))) for v in guidance.values
        ]
    if flood_m3s := forecast.flood_m3s:
        highest = forecast.variables[HIGHEST_DISCHARGE]
        columns |= Shown(DISCHARGE, us).chances(highest, flood_m3s, "flood,")
    return columns


def _bands(source: Forecast | Outlook, above: float | None, us: bool) -> dict[str, list[str]]:
    columns = {"date": [str(day) for day in source.dates]}
    for name, band in source.variables.items():
        if name != HIGHEST_DISCHARGE and (name != "glacier_melt_mm" or max(band.q95)):
            columns[Shown(name, us).name] = Shown(name, us).cells(band)
    if above is not None:
        name, band = next(iter(source.variables.items()))
        columns |= Shown(name, us).chances(band, above)
    return columns


def _outlook(forecast: Forecast, above: float | None, us: bool) -> Iterator[str]:
    if forecast.outlook and len(forecast.outlook.dates) > len(forecast.dates):
        yield wrapped([f"Outlook, from {forecast.outlook.weather}:"])
        shown = slice(len(forecast.dates), None, _OUTLOOK_EVERY_DAYS)
        columns = _bands(forecast.outlook, above, us)
        yield table({name: rows[shown] for name, rows in columns.items()})


def _volume(volume: Volume, us: bool) -> str:
    return wrapped(
        [
            f"Volume from {volume.first} through {volume.last}, from {volume.weather}:",
            *(
                f"{percent}% chance of more than {volume_text(m3, us)}"
                for percent, m3 in volume.exceeded_m3.items()
            ),
        ]
    )


def _river(river: RiverForecast, daily: int, us: bool) -> Iterator[str]:
    yield wrapped(
        [
            f"{len(river.dates)}-day freeze-up forecast for chainage {river.chainage_m:.0f} m "
            f"of reach {river.reach}",
            f"Started from: {river.started_from}",
            f"Weather: {river.weather}",
            *(f"Warning: {warning}" for warning in river.warnings),
        ]
    )
    columns = {"date": [str(day) for day in river.dates]}
    for name, band in river.variables.items():
        shown = Shown(name, us)
        columns[shown.name] = shown.cells(band, 0 if name == FRONT else 2, " to ")
    if (flood_m := river.flood_stage_m) is not None:
        columns |= Shown(HIGHEST_STAGE, us).chances(river.variables[HIGHEST_STAGE], flood_m)
    later = slice(daily + _RIVER_EVERY_DAYS - 1, None, _RIVER_EVERY_DAYS)
    yield table({name: rows[:daily] + rows[later] for name, rows in columns.items()})
    yield wrapped(
        [
            "The highest stage, and the chance of a flood, count from now to each day. A front at "
            f"{river.ends_m[0]:.0f} m is no cover. Jams and floods from rain cannot be foreseen.",
            *(
                f"{label_of(name)}: already."
                if river.has_come(name)
                else event_text(name, event, f"not by {river.dates[-1]}")
                for name, event in river.events.items()
            ),
        ]
    )
