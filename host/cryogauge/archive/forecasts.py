"""Every forecast that was issued. None is ever replaced, so that each can be scored."""

from functools import lru_cache

from sqlalchemy import bindparam, func, select

from cryogauge.archive.database import Database
from cryogauge.archive.schema import forecasts
from cryogauge.core.forecast import Forecast
from cryogauge.core.times import EARLIEST_S, LATEST_S

_OWN = forecasts.c.station_id == bindparam("station")
_NEWEST_FIRST = (forecasts.c.issued_s.desc(), forecasts.c.id.desc())
_LATEST = select(forecasts.c.body).where(_OWN).order_by(*_NEWEST_FIRST).limit(1)

# Alert rules read the latest forecast far more often than it changes.
_parsed = lru_cache(maxsize=16)(Forecast.from_json)


class Forecasts:
    def __init__(self, database: Database) -> None:
        self._db = database

    def add(self, station_id: int, forecast: Forecast) -> None:
        body = forecast.to_json()
        with self._db.transaction([station_id]):
            self._db.add(forecasts, station_id=station_id, issued_s=forecast.issued_s, body=body)

    def latest(self, station_id: int) -> Forecast | None:
        body = self._db.value(_LATEST, station=station_id)
        return None if body is None else _parsed(body)

    def last_issued_s(self, station_id: int) -> int | None:
        query = select(func.max(forecasts.c.issued_s)).where(_OWN)
        return self._db.value(query, station=station_id)  # type: ignore[no-any-return]

    def between(
        self, station_id: int, start_s: int = EARLIEST_S, end_s: int = LATEST_S
    ) -> list[Forecast]:
        """Those issued from `start_s` up to `end_s`, oldest first."""
        query = (
            select(forecasts.c.body)
            .where(_OWN, forecasts.c.issued_s >= start_s, forecasts.c.issued_s < end_s)
            .order_by(forecasts.c.issued_s, forecasts.c.id)
        )
        return [Forecast.from_json(body) for (body,) in self._db.rows(query, station=station_id)]
