"""Every station in one line, the worst first."""

from collections import defaultdict
from collections.abc import Mapping, Sequence

from pydantic import BaseModel, Field

from cryogauge.alerts.rule import LEVELS
from cryogauge.alerts.rules.silence import MISSED_REPORTS
from cryogauge.archive import Archive
from cryogauge.archive.alerts import Alert
from cryogauge.core.flags import SUSPECT, Sample
from cryogauge.core.times import DAY_S, HOUR_S, iso
from cryogauge.core.units import label_of, symbol_of
from cryogauge.service.stations import Station, list_stations, problems_from
from cryogauge.service.views import iso_or_none, most_telling_first, signals_of

BATTERY = "battery_v"
_RANKS: dict[str | None, int] = {level: 2 * place + 1 for place, level in enumerate(LEVELS)}
# A station that the host cannot judge may hide anything, so it comes before a mere advisory.
_PROBLEM_RANK = 2


class Figure(BaseModel):
    channel: str
    label: str
    symbol: str
    time: str
    value: float | None
    flag: int
    reason: str | None
    change_24h: float | None = Field(description="Null unless both ends are unflagged.")


class Summary(BaseModel):
    name: str
    title: str
    latitude: float | None
    longitude: float | None
    simulated: bool
    replayed: bool
    now: str
    last_record: str | None
    late: bool = Field(description="It has missed three reports, or has never made one.")
    level: str | None = Field(description="That of its most serious open alert.")
    worst_alert: str | None = Field(description="That alert's title.")
    open_alerts: int
    unacknowledged: int
    problems: list[str] = Field(description="The parts of the host's work that failed for it.")
    lead: Figure | None = Field(description="Its most telling channel.")
    battery: Figure | None


def overview(archive: Archive) -> list[Summary]:
    stations, channels = list_stations(archive), archive.overview.channels()
    problems, issued_s = archive.overview.problems(), archive.overview.forecasts_issued_s()
    alerts = defaultdict(list)
    for alert in archive.alerts.page(is_open=True):
        alerts[alert.station_id].append(alert)
    leads = {one.id: _lead(one, channels[one.id]) for one in stations}
    shown = {
        channel_id: (station_id, name)
        for station_id, lead in leads.items()
        for channel_id, name, _ in channels[station_id]
        if name in (lead, BATTERY)
    }
    figures = _figures(shown, archive.overview.latest(shown, DAY_S, 6 * HOUR_S))
    summaries = []
    for one in stations:
        recorded = [name for _, name, derived in channels[one.id] if not derived]
        failed = problems_from(one, problems[one.id], recorded, issued_s.get(one.id))
        lead, battery = figures.get((one.id, leads[one.id])), figures.get((one.id, BATTERY))
        summaries.append(_summary(one, alerts[one.id], list(failed), lead, battery))
    return sorted(summaries, key=_badness, reverse=True)


def _lead(station: Station, channels: Sequence[tuple[int, str, bool]]) -> str:
    names = most_telling_first([name for _, name, _ in channels], signals_of(station.outline))
    return names[0] if names else ""


def _figures(
    shown: Mapping[int, tuple[int, str]], latest: Mapping[int, tuple[Sample, float | None]]
) -> dict[tuple[int, str], Figure]:
    figures = {}
    # Where a name is both raw and derived, the newer one is written last.
    for channel_id, (sample, earlier) in sorted(latest.items(), key=lambda one: one[1][0].time_s):
        name, value = shown[channel_id][1], sample.value
        has_trend = sample.trusted and value is not None and earlier is not None
        figures[shown[channel_id]] = Figure(
            channel=name,
            label=label_of(name),
            symbol=symbol_of(name),
            time=iso(sample.time_s),
            value=value,
            flag=sample.flag,
            reason=sample.reason,
            change_24h=round((value or 0) - (earlier or 0), 6) if has_trend else None,
        )
    return figures


def _summary(
    station: Station,
    alerts: Sequence[Alert],
    problems: list[str],
    lead: Figure | None,
    battery: Figure | None,
) -> Summary:
    settings, now_s, fresh_s = station.outline, station.now_s(), station.row.fresh_s
    worst = max(alerts, key=lambda one: (_RANKS[one.level], not one.acknowledged_s), default=None)
    return Summary(
        name=station.name,
        title=settings.title or station.name,
        latitude=settings.latitude,
        longitude=settings.longitude,
        simulated=station.row.simulated,
        replayed=station.row.clock_s is not None,
        now=iso(now_s),
        last_record=iso_or_none(fresh_s),
        late=fresh_s is None or now_s - fresh_s > MISSED_REPORTS * settings.report_every_s,
        level=worst.level if worst else None,
        worst_alert=worst.title if worst else None,
        open_alerts=len(alerts),
        unacknowledged=sum(one.acknowledged_s is None for one in alerts),
        problems=problems,
        lead=lead,
        battery=battery,
    )


def _badness(one: Summary) -> tuple[int, bool, bool, bool]:
    rank = max(_RANKS.get(one.level, 0), _PROBLEM_RANK * bool(one.problems))
    return rank, one.unacknowledged > 0, one.late, bool(one.lead and one.lead.flag >= SUSPECT)
