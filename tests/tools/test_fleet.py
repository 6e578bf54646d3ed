from importlib import import_module
from pathlib import Path

from cryogauge.archive import Archive
from cryogauge.core.times import DAY_S
from cryogauge.service.host import Host
from tests.support.host import eventually


def test_a_fleet_drains_and_its_check_finds_a_value_lost_or_doubled(tmp_path, monkeypatch):
    monkeypatch.syspath_prepend(Path(__file__).parents[2] / "tools")
    fleet, made = import_module("fleet"), import_module("fleet_stations")
    with Archive(tmp_path, create=True) as archive:
        stations = made.make_stations(archive, 5, 2 * DAY_S)
        (flooded,) = made.make_stations(archive, 1, 2 * DAY_S, prefix="flood", flooded=True)
        stations.append(flooded)
        with Host(tmp_path, mqtt_port=0, forecaster=lambda *_: None) as host:
            fleet.Fleet(host.mqtt_port).drain(stations, limit_s=120)
            eventually(lambda: not archive.stations.waiting(), timeout_s=120)
        assert made.discrepancies(archive, stations) == []
        critical = [one.station for one in archive.alerts.page() if one.level == "critical"]
        assert critical == [flooded.name]

        last_s = flooded.journal.end_s
        archive.series.forget_derived(flooded.id, last_s, last_s + 1, dated=True)
        (battery,) = archive.series.ids(flooded.id, ["battery_v"])
        archive.series.add([(battery, last_s, 99, 0, 12.9, 1, None, 1)])
        wrong = [one.split()[1] for one in made.discrepancies(archive, stations)]
        assert wrong == ["battery_v", "stage_m", "rain_mm"]
