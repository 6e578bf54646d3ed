"""Issues a forecast: replays the season with its readings, then runs the ensemble on ahead."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import date, timedelta

import numpy as np
from pydantic import JsonValue

from cryogauge.core.forecast import Band, Event, Forecast, Outlook
from cryogauge.core.site import Daily, Observation, Site
from cryogauge.core.units import amount
from cryogauge.forecast import track
from cryogauge.forecast.ahead import Bias, Prediction, bias_of, predicted, spans, with_eve
from cryogauge.forecast.climate import AIR, Traces, climate
from cryogauge.forecast.ensemble import MEMBERS, Ensemble, Replay
from cryogauge.forecast.parameters import Parameters
from cryogauge.forecast.precipitation import PRECIPITATION, Precipitation
from cryogauge.forecast.recorded import Recorded, mend
from cryogauge.forecast.settings import PRIVATE, VARIABLES, ForecastSettings
from cryogauge.models.model import BY_HAND, Array, Model
from cryogauge.models.seasons import season_around
from cryogauge.models.stepping import Floats

DAYS = 10
_SURPRISE_DAYS = 10
_HELD_DAYS = 3


@dataclass(frozen=True)
class Basis:
    """All that a forecast rests on. The forecast starts where the site's weather ends.

    The weather may have holes. `confirmed` is the last day on which the target was measured in
    full and beyond doubt. `doubts` are warnings that make it untrusted. The outlook reaches
    `until`, or else the season's end. With `precipitation`, no day is dry for want of a record.
    """

    site: Site
    confirmed: date | None
    prediction: Prediction | None = None
    history: Daily | None = None
    previous: Forecast | None = None
    warnings: Sequence[str] = ()
    trust_days: int = 7
    doubts: Sequence[str] = ()
    until: date | None = None
    precipitation: Precipitation | None = None
    shown_as: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Weather:
    """Each member's: as recorded, in runs of days through the forecast, and for the outlook."""

    recorded: Recorded
    near: Sequence[Traces]
    far: Traces
    prediction: Prediction | None
    bias: Bias
    record: track.TrackRecord

    @property
    def source(self) -> str:
        if len(self.near) == 1:
            return self.near[0].source
        runs = (f"{len(run.columns[AIR])} day(s) of {run.source}" for run in self.near)
        return ", then ".join(runs)

    def column(self, name: str, days: int) -> Array:
        """[day, member] from the first recorded day. NaN where no source has it."""
        runs = [
            np.broadcast_to(run.get(name, np.nan), (len(run[AIR]), MEMBERS))
            for run in (self.recorded.columns, *(one.columns for one in (*self.near, self.far)))
        ]
        # At the season's very end the outlook is short, and its last day stands for the rest.
        whole = np.vstack(runs)
        return whole[np.minimum(np.arange(days), len(whole) - 1)]


@dataclass(frozen=True)
class Members:
    """What a forecast was made of: outputs of [day, member], to the outlook's end."""

    parameters: Parameters
    basis: Basis
    weather: Weather
    outputs: Mapping[str, Array]
    decimals: int


def member_weather(basis: Basis) -> Weather | None:
    """None if nothing at all is known of the air temperature."""
    today = basis.site.weather.end
    record = track.TrackRecord.after(basis.previous).with_prediction(basis.prediction, today)
    if basis.prediction:
        basis = replace(basis, prediction=with_eve(basis.prediction, record.foretold_c))
    bias = bias_of(record.foretold_c, basis.site.weather)
    stand_ins_c = {day: air_c - bias.air_c for day, air_c in record.foretold_c.items()}
    recorded = mend(basis.site, basis.history, stand_ins_c, MEMBERS)
    if recorded is None:
        return None
    if basis.precipitation:
        columns = basis.precipitation.filled(recorded.columns, recorded.central.start)
        central = {**recorded.central.columns, PRECIPITATION: columns[PRECIPITATION].mean(axis=1)}
        recorded = Recorded(columns, Daily(recorded.central.start, central), recorded.warnings)
    *near, far = _weather_ahead(basis, replace(basis.site, weather=recorded.central), bias)
    return Weather(recorded, near, far, basis.prediction, bias, record)


def issue(
    model: Model,
    parameters: Parameters,
    basis: Basis,
    weather: Weather,
    settings: ForecastSettings,
    issued_s: int,
) -> tuple[Forecast, Members]:
    today, recorded, far = basis.site.weather.end, weather.recorded, weather.far
    decimals = model.treatment.decimals
    site = replace(basis.site, weather=recorded.central)
    forcing = model.forcing(site, site.weather.start, recorded.columns)
    ensemble = Replay(model, site, parameters, forcing=forcing).through(today)
    present = model.expected(ensemble.quantities(), Observation(today, model.target, 0, BY_HAND))

    runs = [_advance(ensemble, site, traces) for traces in (*weather.near, far)]
    outputs = np.concatenate(runs, axis=1)
    dates = [today + timedelta(day + 1) for day in range(outputs.shape[1])]
    members = dict(zip(model.outputs, outputs.astype(np.float64), strict=True))
    # The band is for a reading by hand, anywhere nearby. Each member keeps one draw of its scatter.
    exact = members[model.target]
    factor = ensemble.scattered(exact, model.target, BY_HAND, today) / np.maximum(exact, 1e-9)
    members |= {name: members[name] * factor for name in (model.target, *model.parts)}
    members = {basis.shown_as.get(name, name): values for name, values in members.items()}
    soon = {name: values[:DAYS] for name, values in members.items()}
    readings = [r for r in site.observed if r.variable == model.target]
    confirmed = basis.confirmed is not None and (today - basis.confirmed).days < basis.trust_days
    trusted = confirmed and not basis.doubts
    record = weather.record.about(model.target).with_claims(
        _claims(ensemble, outputs, readings, today), _scored(model, readings), today
    )
    target = model.outputs.index(model.target)
    events = model.events(np.vstack([present, outputs[target]]), settings)
    shown = [name for name in (model.target, *VARIABLES[model.name]) if name in soon]
    forecast = Forecast(
        model=model.name,
        issued_s=issued_s,
        dates=tuple(dates[:DAYS]),
        variables={name: Band.of(soon[name], decimals) for name in shown},
        weather=weather.source,
        started_from=_started_from(readings, today, decimals - 1),
        trusted=trusted,
        warnings=(
            *basis.doubts,
            *basis.warnings,
            *recorded.warnings,
            *_doubts(basis, parameters, ensemble, confirmed, today),
            *(f"{caveat[0].upper()}{caveat[1:]}." for caveat in model.caveats(site, forcing)),
        ),
        outlook=_outlook(model, members[model.target], dates, far.source),
        events={n: event_of(rows, today) for n, rows in events.items() if not np.isnan(rows).all()},
        guidance=model.guidance(
            soon, weather.column(AIR, len(site.weather) + DAYS), trusted, settings
        ),
        scores=tuple(record.scores(model.target, decimals)),
        inputs=_inputs(basis.site, weather, settings, decimals)
        | {track.INPUT_NAME: record.model_dump(mode="json")},
        parameters={
            **parameters.values,
            "spread": parameters.spread,
            "noise": parameters.noise,
        },
    )
    return forecast, Members(parameters, basis, weather, members, decimals)


def withheld(
    model: str, today: date, reason: str, issued_s: int, previous: Forecast | None
) -> Forecast:
    """Stands for a model that could not be run, and hands on its track record."""
    return Forecast(
        model=model,
        issued_s=issued_s,
        dates=tuple(today + timedelta(day + 1) for day in range(DAYS)),
        variables={},
        weather="",
        started_from="",
        trusted=False,
        warnings=(f"There is no {model.replace('_', ' ')} forecast. {reason}",),
        inputs={track.INPUT_NAME: track.TrackRecord.after(previous).model_dump(mode="json")},
    )


def _weather_ahead(basis: Basis, site: Site, bias: Bias) -> Iterator[Traces]:
    """Runs of days that make up the forecast, and then one for the outlook."""
    today = site.weather.end
    last = today + timedelta(DAYS)
    season_end = max(basis.until or season_around(today, site.latitude)[1], last + timedelta(1))
    runs = spans(basis.prediction, today + timedelta(1), last)
    for first, final, covered in [*runs, (last + timedelta(1), season_end, False)]:
        if covered and basis.prediction:
            traces = predicted(basis.prediction, bias, first, final, MEMBERS)
        else:
            days = (final - first).days + 1
            traces = climate(site.weather, basis.history, site.latitude, first, days, MEMBERS)
        if basis.precipitation:
            columns = basis.precipitation.filled(traces.columns, first, traces.years)
            traces = replace(traces, columns=columns)
        yield traces


def _advance(ensemble: Ensemble, site: Site, traces: Traces) -> Floats:
    model, held = ensemble.model, {}
    for name in set(model.held_ahead) & set(site.weather.columns):
        latest = site.weather.columns[name][-_HELD_DAYS:]
        if len(known := latest[~np.isnan(latest)]):
            held[name] = known[-1:, None]
    first = ensemble.day + timedelta(1)
    return ensemble.advance(model.forcing(site, first, traces.columns | held))


def _started_from(readings: Sequence[Observation], today: date, decimals: int) -> str:
    if not readings:
        return "the weather alone, with no usable reading this season"
    last = max(reversed(readings), key=lambda reading: reading.date)
    age = f", {days} days before" if (days := (today - last.date).days) > 1 else ""
    value = amount(round(last.value, decimals), last.variable)
    return f"a reading of {value} ({last.method.replace('_', ' ')}) on {last.date}{age}"


def _doubts(
    basis: Basis, parameters: Parameters, ensemble: Ensemble, confirmed: bool, today: date
) -> Iterator[str]:
    if not confirmed:
        since = f"since {basis.confirmed}" if basis.confirmed else "this season"
        yield f"No reading has confirmed this forecast {since}, so it clears no alert. Take one."
    for reading in ensemble.surprises[-1:]:
        if (today - reading.date).days < _SURPRISE_DAYS:
            yield (
                f"The reading of {amount(round(reading.value, 1), reading.variable)} on "
                f"{reading.date} was far from what the model expected. The forecast follows it: "
                "check it."
            )
    if parameters.fitted_until is None:
        yield "The model has not been fitted to this place, so it uses defaults and a wider band."


def _scored(model: Model, readings: Sequence[Observation]) -> list[Observation]:
    return [r if r.method in model.gauges else replace(r, method=BY_HAND) for r in readings]


def _claims(
    ensemble: Ensemble, outputs: Floats, readings: Sequence[Observation], today: date
) -> Iterator[track.Claim]:
    """Methods see different things, so each of those in use is foretold for itself."""
    model = ensemble.model
    decimals = model.treatment.decimals - 1
    for method in {BY_HAND} | {reading.method for reading in _scored(model, readings[-1:])}:
        for lead in track.SCORED_LEADS:
            day = today + timedelta(lead)
            exact = model.seen(outputs[:, [lead - 1]], [Observation(day, model.target, 0, method)])
            values = ensemble.scattered(exact[0], model.target, method, today)
            q05, q50, q95 = np.percentile(values, (5, 50, 95)).round(decimals).tolist()
            yield track.Claim(day, lead, method, q05, q50, q95)


def _outlook(model: Model, values: Array, dates: Sequence[date], source: str) -> Outlook:
    """Ends on the first day after which no member has anything left."""
    days = max(len(np.trim_zeros(values.max(axis=1), "b")) + 1, DAYS)
    band = Band.of(values[:days], model.treatment.decimals)
    return Outlook(dates=tuple(dates[:days]), variables={model.target: band}, weather=source)


def event_of(rows: Array, today: date) -> Event:
    ranked = np.sort(rows)  # NaN, for never, sorts last.
    picked = (ranked[int(share * len(ranked))] for share in (0.05, 0.5, 0.95))
    q05, q50, q95 = (None if np.isnan(row) else today + timedelta(int(row)) for row in picked)
    return Event(chance=round(np.mean(~np.isnan(rows)), 2), q05=q05, q50=q50, q95=q95)


def _inputs(
    site: Site, weather: Weather, settings: ForecastSettings, decimals: int
) -> dict[str, JsonValue]:
    prediction = weather.prediction
    ahead = prediction and prediction.weather.between(
        site.weather.end, site.weather.end + timedelta(DAYS)
    )
    return {
        "site": {"kind": site.kind, "latitude": site.latitude, "mean_depth_m": site.mean_depth_m},
        "settings": settings.model_dump(mode="json", exclude=PRIVATE),
        "members": MEMBERS,
        "weather": _table(site.weather),
        "readings": [
            [str(r.date), r.variable, round(r.value, decimals), r.method] for r in site.observed
        ],
        "weather_ahead": _table(ahead) if ahead else None,
        "weather_ahead_is_stale": bool(prediction and prediction.stale),
        "air_bias_c": round(weather.bias.air_c, 2),
    }


def _table(weather: Daily) -> JsonValue:
    columns: dict[str, JsonValue] = {
        name: listed(values, 2) for name, values in weather.columns.items()
    }
    return {"start": str(weather.start)} | columns


def listed(values: Array, decimals: int) -> list[JsonValue]:
    """For a forecast's inputs, which are JSON and so have no NaN."""
    return [None if np.isnan(value) else value for value in values.round(decimals).tolist()]
