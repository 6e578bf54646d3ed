"""What a list of stations shows, fetched for all of them at once."""

from collections import defaultdict
from collections.abc import Collection

from sqlalchemy import bindparam, func, select

from cryogauge.archive.database import Database
from cryogauge.archive.schema import channels, forecasts, problems, samples, stations
from cryogauge.core.flags import SUSPECT, Sample

_IDS_A_QUERY = 5000

_INNER = samples.alias("inner_samples")
_OF_CHANNEL = select(_INNER.c.time_s).where(_INNER.c.channel_id == channels.c.id, _INNER.c.dated)
_LAST_S = _OF_CHANNEL.order_by(_INNER.c.time_s.desc()).limit(1).correlate(channels)
_BEFORE = samples.alias("before")
_AGO_S = samples.c.time_s - bindparam("ago")
_EARLIER = (
    select(_BEFORE.c.value)
    .where(
        _BEFORE.c.channel_id == samples.c.channel_id,
        _BEFORE.c.time_s.between(_AGO_S - bindparam("slack"), _AGO_S),
        _BEFORE.c.dated,
        _BEFORE.c.flag < SUSPECT,
    )
    .order_by(*(column.desc() for column in _BEFORE.c["time_s", "journal_id", "seq"]))
    .limit(1)
    .correlate(samples)
)
_LATEST = (
    select(
        channels.c.id, _EARLIER.scalar_subquery(), *samples.c["time_s", "value", "flag", "reason"]
    )
    .join_from(
        channels,
        samples,
        (samples.c.channel_id == channels.c.id) & (samples.c.time_s == _LAST_S.scalar_subquery()),
    )
    .where(channels.c.id.in_(bindparam("ids", expanding=True)), samples.c.dated)
    .order_by(samples.c.journal_id, samples.c.seq)
)
_CHANNELS = select(*channels.c["station_id", "id", "name", "derived"]).order_by(
    *channels.c["station_id", "name", "derived"]
)
_ISSUED_S = select(func.max(forecasts.c.issued_s)).where(forecasts.c.station_id == stations.c.id)
_ISSUED = select(stations.c.id, _ISSUED_S.scalar_subquery())


class Overview:
    def __init__(self, database: Database) -> None:
        self._db = database

    def channels(self) -> dict[int, list[tuple[int, str, bool]]]:
        """By station: each channel's id, name, and whether it is derived."""
        found = defaultdict(list)
        for station_id, channel_id, name, derived in self._db.rows(_CHANNELS):
            found[station_id].append((channel_id, name, derived))
        return found

    def latest(
        self, channel_ids: Collection[int], ago_s: int, slack_s: int
    ) -> dict[int, tuple[Sample, float | None]]:
        """By channel: its last dated sample, and an unflagged value from `ago_s` before that."""
        ids = list(channel_ids)
        return {
            channel_id: (Sample(*sample), earlier)
            for at in range(0, len(ids), _IDS_A_QUERY)
            for channel_id, earlier, *sample in self._db.rows(
                _LATEST, ids=ids[at : at + _IDS_A_QUERY], ago=ago_s, slack=slack_s
            )
        }

    def problems(self) -> dict[int, dict[str, str]]:
        found: dict[int, dict[str, str]] = defaultdict(dict)
        query = select(*problems.c["station_id", "part", "message"]).order_by(*problems.primary_key)
        for station_id, part, message in self._db.rows(query):
            found[station_id][part] = message
        return found

    def forecasts_issued_s(self) -> dict[int, int | None]:
        return dict(self._db.rows(_ISSUED))
