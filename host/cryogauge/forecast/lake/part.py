"""What the forecasts at a lake have in common."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import date, timedelta

import numpy as np
from pydantic import JsonValue

from cryogauge.core.errors import InputError
from cryogauge.core.forecast import Band, Forecast
from cryogauge.core.site import Daily, Observation
from cryogauge.core.units import amount
from cryogauge.forecast import track
from cryogauge.forecast.issue import DAYS, Weather
from cryogauge.models.lake.surface import COLUMNS, completed
from cryogauge.models.model import Array

FRESH_DAYS = 2
"""A level or a release that is older may have changed by any amount."""

_GAUGE = "gauge"
_SHOWN_DAYS = 30


class LackingError(InputError):
    """An input is missing or old. That is said in place of the forecast, and is no fault."""


@dataclass(frozen=True)
class Measured:
    """A channel by day, through yesterday, for which a reading of today counts.

    `is_doubted` if its very last sample is flagged.
    """

    station: str
    channel: str
    daily: Daily
    is_doubted: bool = False
    is_of_today: bool = False

    @property
    def values(self) -> Array:
        return self.daily.columns[self.channel]

    @property
    def age_days(self) -> int | None:
        known = np.flatnonzero(~np.isnan(self.values))
        return int(len(self.values) - 1 - known[-1]) if len(known) else None

    @property
    def last_day(self) -> date:
        return self.daily.end - timedelta(self.age_days or 0)

    @property
    def last(self) -> float:
        return float(self.values[-1 - (self.age_days or 0)])

    def is_within(self, days: int) -> bool:
        return self.age_days is not None and self.age_days < days

    def require(self, days: int) -> None:
        if not self.is_within(days):
            since = "" if self.age_days is None else f" since {self.last_day}"
            raise LackingError(
                f"Station {self.station} has no unflagged {self.channel}{since}. "
                "Check its gauge, or enter a reading."
            )

    def doubts(self) -> list[str]:
        said = f"The latest {self.channel} of station {self.station} is flagged, and was not used."
        return [said] * self.is_doubted

    def described(self) -> str:
        day = self.last_day + timedelta(self.is_of_today)
        return f"{amount(round(self.last, 2), self.channel)} on {day}"


def surface_weather(weather: Weather, latitude: float) -> Array:
    """[member, day, field], from the first recorded day to the forecast's last."""
    recorded = weather.recorded.central
    columns = {name: weather.column(name, len(recorded) + DAYS) for name in COLUMNS}
    return completed(latitude, recorded.start, columns)


def lake_part(
    model: str,
    issued_s: int,
    yesterday: date,
    members: Mapping[str, Array],
    measured: Measured | None,
    record: track.TrackRecord | None,
    *,
    weather: str,
    started_from: str,
    doubts: Sequence[str],
    warnings: Sequence[str],
    inputs: Mapping[str, JsonValue],
) -> Forecast:
    """From [day, member] of each variable. With a `record`, the first is scored as `measured`."""
    target, values = next(iter(members.items()))
    dates = tuple(yesterday + timedelta(day + 1) for day in range(DAYS))
    recent = zip(measured.daily.dates, measured.values.tolist(), strict=True) if measured else ()
    readings = [
        Observation(day, target, round(value, 3), _GAUGE)
        for day, value in recent
        if not np.isnan(value) and (yesterday - day).days <= _SHOWN_DAYS
    ]
    quantiles = np.percentile(values, (5, 50, 95), axis=1).T.round(3).tolist()
    claims = [track.Claim(dates[n - 1], n, _GAUGE, *quantiles[n - 1]) for n in track.SCORED_LEADS]
    claims = claims if measured and record else []
    record = (record or track.TrackRecord()).about(target).with_claims(claims, readings, yesterday)
    return Forecast(
        model=model,
        issued_s=issued_s,
        dates=dates,
        variables={name: Band.of(one, 3) for name, one in members.items()},
        weather=weather,
        started_from=started_from,
        trusted=not doubts,
        warnings=(*doubts, *warnings),
        scores=tuple(record.scores(target, 3)),
        inputs={
            **inputs,
            "readings": [[str(r.date), r.variable, r.value, r.method] for r in readings],
            track.INPUT_NAME: record.model_dump(mode="json"),
        },
    )


def unconfirmed(measured: Measured | None, trust_days: int) -> list[str]:
    if measured and measured.is_within(trust_days):
        return []
    since = f" since {measured.last_day}" if measured and measured.age_days is not None else ""
    return [f"No reading has confirmed this forecast{since}, so it clears no alert. Take one."]
