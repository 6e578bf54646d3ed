"""Forecasts as they are shown, and past ones beside what happened."""

from collections.abc import Mapping
from datetime import date, timedelta

from pydantic import BaseModel, Field, TypeAdapter

from cryogauge.alerts.rules.forecast import STALE_AFTER_S
from cryogauge.archive import Archive
from cryogauge.core.forecast import (
    Band,
    Event,
    Forecast,
    Guidance,
    Profile,
    ReleasePlan,
    RiverForecast,
    Score,
    Volume,
)
from cryogauge.core.times import iso
from cryogauge.forecast.river.settings import HIGHEST_STAGE
from cryogauge.forecast.settings import HIGHEST_DISCHARGE
from cryogauge.forecast.track import TrackRecord
from cryogauge.service.forecasting.overtaking import is_overtaken
from cryogauge.service.stations import Station

_READINGS = TypeAdapter(list[tuple[date, str, float, str]])


class QuantilesView(BaseModel):
    q05: tuple[float, ...]
    q50: tuple[float, ...]
    q95: tuple[float, ...]


class RiverView(BaseModel):
    """The freeze-up of the station's reach. It foresees no jam, and no flood from rain."""

    reach: str
    chainage_m: float
    ends_m: tuple[float, float] = Field(description="Of the front's way. The first is no cover.")
    flood_stage_m: float | None
    dates: tuple[date, ...]
    variables: dict[str, QuantilesView]
    flood_chance: tuple[float, ...] | None = Field(description="From now to each day, 0 to 1.")
    events: dict[str, Event] = Field(description="A day before `dates` means that it has come.")
    fronts_m: dict[date, float] = Field(description="Where the front has been seen.")
    weather: str
    started_from: str
    trusted: bool
    warnings: tuple[str, ...]


class ProfileView(BaseModel):
    """A lake's temperature at each of `depths_m`, as the forecast starts and as it ends."""

    shown_depth_m: float = Field(description="The depth of `lake_temp_c`.")
    depths_m: tuple[float, ...]
    now: QuantilesView
    last: QuantilesView
    measured_c: tuple[tuple[float, float], ...] = Field(description="Depths, and their readings.")


class ModelView(BaseModel):
    """One model's forecast. If it could not be run it has no variables, and a warning."""

    model: str
    issued: str
    dates: tuple[date, ...] = Field(
        description="Local days. Flow and melt are for the whole day, and the rest for its end."
    )
    variables: dict[str, QuantilesView]
    weather: str
    started_from: str
    trusted: bool
    stale: bool = Field(description="It is over two days old.")
    overtaken: bool = Field(description="A reading or a correction has been entered since.")
    warnings: tuple[str, ...]
    events: dict[str, Event]
    guidance: dict[str, Guidance] = Field(description="Always show a figure with its `note`.")
    scores: tuple[Score, ...]
    outlook_weather: str | None = Field(description="What the events and the volume rest on.")
    readings: dict[date, float] = Field(description="The last month's, of the first variable.")
    flood_m3s: float | None
    flood_chance: tuple[float, ...] | None = Field(description="From now to each day, 0 to 1.")
    volume: Volume | None
    plan: ReleasePlan | None = Field(description="Advice. None from a `stale` or `overtaken` one.")
    profile: ProfileView | None
    marks_m: dict[str, float] = Field(description="The level that is `full`, or a lake's `sill`.")


class ForecastView(ModelView):
    """The first of the station's models, in the order ice, snow, runoff, lake, holds the others."""

    river: RiverView | None
    others: list[ModelView]


class PastForecast(BaseModel):
    """What was forecast for a day, `lead_days` before it, and what `method` then read."""

    variable: str
    day: date
    lead_days: int
    method: str
    q05: float
    q50: float
    q95: float
    read: float


def forecast_view(archive: Archive, station: Station) -> ForecastView | None:
    forecast = archive.forecasts.latest(station.id)
    if forecast is None:
        return None
    stale = station.now_s() - forecast.issued_s > STALE_AFTER_S
    overtaken = is_overtaken(archive, station, forecast)
    first, *others = (_model_view(part, stale, overtaken) for part in forecast.parts)
    river = _river_view(forecast.river) if forecast.river else None
    return ForecastView(**dict(first), river=river, others=others)


def _model_view(forecast: Forecast, stale: bool, overtaken: bool) -> ModelView:
    copied = set(ModelView.model_fields) - {"variables", "guidance", "plan", "profile"}
    flood_m3s, highest = forecast.flood_m3s, forecast.variables.get(HIGHEST_DISCHARGE)
    return ModelView(
        **forecast.model_dump(include=copied),
        issued=iso(forecast.issued_s),
        stale=stale,
        overtaken=overtaken,
        variables=_quantiles(forecast.variables),
        outlook_weather=forecast.outlook.weather if forecast.outlook else None,
        readings=_recent_readings(forecast),
        flood_chance=highest.chance_above(flood_m3s) if highest and flood_m3s else None,
        plan=None if stale or overtaken else forecast.plan,
        profile=_profile_view(forecast.profile) if forecast.profile else None,
        guidance={
            name: _withheld(one) if stale or overtaken else one
            for name, one in forecast.guidance.items()
        },
    )


def _recent_readings(forecast: Forecast) -> dict[date, float]:
    rows = _READINGS.validate_python(forecast.inputs.get("readings", []))
    target, since = next(iter(forecast.variables), None), forecast.dates[0] - timedelta(30)
    return {day: value for day, name, value, _ in rows if name == target and day >= since}


def _quantiles(bands: Mapping[str, Band]) -> dict[str, QuantilesView]:
    return {name: QuantilesView(q05=b.q05, q50=b.q50, q95=b.q95) for name, b in bands.items()}


def _profile_view(profile: Profile) -> ProfileView:
    return ProfileView(**dict(profile) | _quantiles({"now": profile.now, "last": profile.last}))


def _river_view(river: RiverForecast) -> RiverView:
    flood_m, highest = river.flood_stage_m, river.variables[HIGHEST_STAGE]
    return RiverView(
        **river.model_dump(include=set(RiverView.model_fields) - {"variables"}),
        variables=_quantiles(river.variables),
        flood_chance=None if flood_m is None else highest.chance_above(flood_m),
    )


def _withheld(guidance: Guidance) -> Guidance:
    note = f"{guidance.note} No figure is given from a forecast that is out of date."
    return Guidance(values=(None,) * len(guidance.values), note=note)


def past_forecasts(archive: Archive, station: Station) -> list[PastForecast]:
    """Those that the latest forecast's scores rest on, oldest first."""
    forecast = archive.forecasts.latest(station.id)
    past = [
        PastForecast(variable=record.variable, **claim._asdict())
        for record in map(TrackRecord.after, forecast.parts if forecast else ())
        for claim in record.claims
        if claim.read is not None
    ]
    return sorted(past, key=lambda one: (one.day, one.lead_days, one.method))
