"""The host's figures for Prometheus. None has a station's name, so their number does not grow."""

from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass

from prometheus_client import generate_latest
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, Metric

from cryogauge.alerts import history
from cryogauge.alerts.rule import LEVELS
from cryogauge.archive import Archive
from cryogauge.archive.tallies import Ages, Tallies
from cryogauge.service.alerting.routes import route_states
from cryogauge.service.hosting.parts import Waiting

CONTENT_TYPE = "text/plain; version=0.0.4; charset=utf-8"


@dataclass
class _Collected:
    metrics: Iterable[Metric]

    def collect(self) -> Iterable[Metric]:
        return self.metrics


def as_text(*metrics: Metric) -> bytes:
    return generate_latest(_Collected(metrics))


def of_parts(troubles: Mapping[str, str | None]) -> Metric:
    working = {name: trouble is None for name, trouble in troubles.items()}
    return _gauges("part_up", "1 if that part of the host works, as in /healthz.", "part", working)


def of_ingest(waiting: Mapping[str, Waiting]) -> Iterator[Metric]:
    yield _gauges(
        "ingest_lag_seconds",
        "How long the oldest message has waited in that process to be stored.",
        "process",
        {name: one.oldest_s for name, one in waiting.items()},
    )
    yield _gauges(
        "ingest_waiting_messages",
        "Messages that wait in that process to be stored.",
        "process",
        {name: one.messages for name, one in waiting.items()},
    )


def of_archive(archive: Archive, now_s: int) -> Iterator[Metric]:
    """These are the same whichever process did the work, and outlast a restart."""
    tallies = Tallies(archive.database)
    stations, (lost_gaps, lost_records) = tallies.stations(), tallies.losses()
    yield _gauge("stations", "Live stations.", stations.total)
    yield _gauge("stations_in_backlog", "Those whose logger has more to send.", stations.in_backlog)
    yield _gauge("stations_unjudged", "Those with news still to be judged.", stations.unjudged)
    yield _ages("data_age_seconds", "The age of a station's last sample.", tallies.data_ages(now_s))
    yield _gauges(
        "gaps",
        "Journals with holes that are awaited, and gaps that are lost for good.",
        "state",
        {"awaited": tallies.journals_with_holes(), "lost": lost_gaps},
    )
    yield _gauge("lost_records", "The records in the gaps that are lost.", lost_records)
    yield _ages(
        "forecast_age_seconds",
        "The age of a station's last forecast.",
        tallies.forecast_ages(now_s),
    )
    levels = dict.fromkeys(LEVELS, 0) | tallies.open_alerts()
    yield _gauges("open_alerts", "Alerts that have not cleared.", "level", levels)
    yield CounterMetricFamily(
        "cryogauge_failed_deliveries",
        "Messages about alerts that failed at their first try, or were given up.",
        tallies.entries(history.FAILED),
    )
    routing = route_states(archive)
    routes = [*routing.routes, *([routing.heartbeat] if routing.heartbeat else [])]
    failing = {one.name: one.failure is not None for one in routes}
    yield _gauges("route_failing", "1 if the last try by that route failed.", "route", failing)
    waiting = {one.name: one.waiting for one in routing.routes}
    yield _gauges("route_waiting_messages", "Messages that have not left.", "route", waiting)


def _gauge(name: str, meaning: str, value: float) -> Metric:
    return GaugeMetricFamily(f"cryogauge_{name}", meaning, value)


def _gauges(name: str, meaning: str, label: str, values: Mapping[str, float | None]) -> Metric:
    family = GaugeMetricFamily(f"cryogauge_{name}", meaning, labels=[label])
    for key, value in values.items():
        if value is not None:
            family.add_metric([key], value)
    return family


def _ages(name: str, meaning: str, ages: Ages) -> Metric:
    return _gauges(name, meaning, "of", {"newest": ages.least_s, "oldest": ages.most_s})
