from prometheus_client.parser import text_string_to_metric_families

from cryogauge.alerts.delivery.courier import Courier
from cryogauge.archive import Archive
from cryogauge.service.hosting.parts import Waiting
from cryogauge.web import metrics
from cryowire.record import GAP, Record
from tests.support.delivery import WEIR, office
from tests.support.engines import archive_on_each_engine
from tests.support.host import at, forecast_of
from tests.support.web import as_new_user, client_of

__all__ = ["archive_on_each_engine", "office"]


def scrape(web):
    answer = web.get("/metrics")
    assert answer.headers["content-type"].startswith("text/plain; version=0.0.4")
    return {
        " ".join([sample.name.removeprefix("cryogauge_"), *sample.labels.values()]): sample.value
        for family in text_string_to_metric_families(answer.text)
        for sample in family.samples
    }


def test_lag_gaps_forecast_age_and_failed_deliveries_are_shown(
    archive, make_gauge, office, monkeypatch
):
    weir, lake = make_gauge(WEIR), make_gauge(name="lake")
    lake.log(0, stage_m=1)
    lake.store((), [Record(1, 0, (4, 0), kind=GAP)])
    lake.log(1, seq=9, stage_m=1)
    weir.send(2, stage_m=6)
    for gauge, hours in ((lake, -9), (lake, 0), (weir, 1)):
        archive.forecasts.add(gauge.id, forecast_of([20], at(hours)))
    office.dispatch(2)
    Courier(archive, "duty", lambda *_: 1 / 0, lambda: at(2)).carry_one()
    monkeypatch.setattr(metrics, "wall_clock_s", lambda: at(3))
    waiting = {"serve": Waiting(0, 0), "worker-1": Waiting(40, 2.5)}
    web = client_of(archive, health=lambda: {"worker-2": "it ended"}, waiting=lambda: waiting)
    assert scrape(web) == {
        "part_up archive": 1,
        "part_up worker-2": 0,
        "ingest_lag_seconds serve": 0,
        "ingest_lag_seconds worker-1": 2.5,
        "ingest_waiting_messages serve": 0,
        "ingest_waiting_messages worker-1": 40,
        "stations": 2,
        "stations_in_backlog": 1,
        "stations_unjudged": 1,
        "data_age_seconds newest": 3600,
        "data_age_seconds oldest": 7200,
        "gaps awaited": 1,
        "gaps lost": 1,
        "lost_records": 4,
        "forecast_age_seconds newest": 7200,
        "forecast_age_seconds oldest": 10800,
        "open_alerts advisory": 0,
        "open_alerts warning": 1,
        "open_alerts critical": 0,
        "failed_deliveries_total": 1,
        "route_failing duty": 1,
        "route_waiting_messages duty": 1,
    }


def test_with_the_database_down_it_says_only_which_parts_work(postgres, postgres_home):
    with Archive(postgres_home) as archive:
        web = client_of(archive, health=lambda: {"broker": None})
        viewer = as_new_user(web, "prometheus", "viewer")
        assert scrape(viewer)["gaps lost"] == 0 and web.get("/metrics").status_code == 401
        postgres.kill()
        assert scrape(viewer) == scrape(web) == {"part_up archive": 0, "part_up broker": 1}
