import csv
import io
import json
import re
import signal
import subprocess
import sys
import time
from pathlib import Path

import httpx
import pytest

from cryogauge import InputError, add_station, list_alerts, list_stations, open_archive
from cryogauge.rig import runtime, virtual_board
from cryogauge.rig.winters.basin import BASIN
from cryogauge.rig.winters.ice_front import RIVER
from cryogauge.rig.winters.measured import measured_winter
from cryogauge.service import demo
from tests.support.river import breakup_between
from tests.support.sites import write_site

COMMAND = str(Path(sys.executable).with_name("cryogauge"))
READINGS = {"1964-12-20": 0, "1964-12-28": 12, "1964-12-29": 30, "1965-01-04": 161}


def cryogauge(*arguments, home):
    return subprocess.run([COMMAND, *arguments, "--home", home], capture_output=True, text=True)


@pytest.fixture
def site(tmp_path):
    return write_site(tmp_path / "lake", READINGS, ice_on="1964-12-20")


def test_a_measured_winter_arrives_whole_and_leaves_other_stations_alone(tmp_path, site):
    home = tmp_path / "home"
    cryogauge("init", home=home)
    assert cryogauge("station", "add", "mine", home=home).returncode == 0
    for _ in range(2):
        done = cryogauge("demo", "--check", "--site", site, "--winter", "1965", home=home)
        assert done.returncode == 0, done.stderr
    assert "idealised" in done.stderr
    report = json.loads(done.stdout.splitlines()[-1])
    assert report["runtime"] == runtime.find_runtime().name
    assert report["stored"] == report["sampled"] >= 16 * 8
    assert (report["outages"], report["power_cuts"], report["forecast_days"]) == (4, 5, 10)
    assert "mine" in cryogauge("station", "list", home=home).stdout

    rows = csv.DictReader(io.StringIO(cryogauge("export", "demo", home=home).stdout))
    ice = [row for row in rows if row["channel"] == "ice_cm"]
    assert len(ice) == report["stored"]
    for day, measured_cm in READINGS.items():
        found_cm = [float(row["value"]) for row in ice if row["time"].startswith(day)]
        assert len(found_cm) in (8, 9)  # one more after a power cut
        assert found_cm == pytest.approx([measured_cm] * len(found_cm), abs=1)


def test_the_default_demo_serves_a_network_with_alerts_that_make_sense(tmp_path):
    arguments = [COMMAND, "demo", "--port", "0", "--home", tmp_path]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, text=True) as running:
        try:
            url = re.search(r"http://127\.0\.0\.1:\d+/", running.stdout.readline()).group()
            with httpx.Client(base_url=url + "api/v1/", timeout=60, trust_env=False) as api:
                stations = api.get("stations").json()
                alerts = api.get("alerts", params={"station": "demo"}).json()
                deadline = time.monotonic() + 300
                while len(waiting := api.get("alerts", params={"state": "open"}).json()) < 3:
                    assert time.monotonic() < deadline, waiting
                    time.sleep(0.5)
                river, basin = (api.get(f"stations/{n}/forecast").json() for n in (RIVER, BASIN))
        finally:
            running.send_signal(signal.SIGINT)
    assert running.returncode == 0
    assert {one["name"]: one["simulated"] for one in stations} == dict.fromkeys(
        ("demo", RIVER, BASIN), True
    )
    assert sorted(alert["station"] for alert in waiting) == ["demo", BASIN, RIVER]
    assert river["river"]
    assert [one["model"] for one in (basin, *basin["others"])] == [
        "snow",
        "runoff",
    ]
    raised = {alert["title"]: alert for alert in alerts}
    assert raised["River near the top of its bank"]["raised"].startswith("1982-11-08")
    assert [alert["title"] for alert in alerts if not alert["cleared"]] == [
        "Ice under the limit for trucks"
    ]
    assert {"rate", "silence", "forecast", "sensor_fault"} <= {alert["kind"] for alert in alerts}


def test_without_micropython_it_runs_on_cpython_and_says_so(tmp_path, site, monkeypatch):
    for module in (demo, virtual_board):
        monkeypatch.setattr(module, "find_runtime", lambda: runtime.CPYTHON)
    report = demo.replay_winter(tmp_path / "home", measured_winter(site, 1965))
    assert (report.runtime, report.power_cuts, report.passed) == ("cpython", 5, True)


@pytest.mark.parametrize("name", ["demo", RIVER])
def test_a_real_station_with_a_name_of_the_demo_is_never_overwritten(tmp_path, name):
    with open_archive(tmp_path, create=True) as archive:
        add_station(archive, f'name = "{name}"')
        done = cryogauge("demo", "--check", home=tmp_path)
        assert (done.returncode, "real station" in done.stderr) == (2, True)
        assert [one.name for one in list_stations(archive)] == [name]


def test_the_break_up_is_told_in_order_at_simulated_stations_of_its_own(tmp_path, monkeypatch):
    monkeypatch.setattr(demo, "breakup_gauges", lambda: breakup_between(103, 131))
    report = demo.replay_breakup(tmp_path)
    assert report.passed and report.power_cuts == 15
    with open_archive(tmp_path) as archive:
        stations = {one.name: one.row.simulated for one in list_stations(archive)}
        alerts = sorted(list_alerts(archive, "demo-town"), key=lambda one: (one.raised_s, one.id))
    assert stations == {"demo-upper": True, "demo-town": True, "demo-lower": True}
    assert [one.title for one in alerts if one.kind == "breakup"] == [
        "Ice breaking up",
        "Ice run stalled",
        "Ice jam released",
    ]
    assert [(one.level, bool(one.cleared_s)) for one in alerts if one.kind == "jam"] == [
        ("advisory", False),
        ("warning", True),
        ("critical", True),
    ]


def test_the_break_up_writes_nothing_if_a_real_station_has_one_of_its_names(tmp_path):
    with open_archive(tmp_path, create=True) as archive:
        add_station(archive, 'name = "demo-town"')
        with pytest.raises(InputError, match="real station"):
            demo.replay_breakup(tmp_path)
        assert [one.name for one in list_stations(archive)] == ["demo-town"]


def test_a_site_needs_its_winter(tmp_path, site):
    done = cryogauge("demo", "--site", site, home=tmp_path)
    assert (done.returncode, done.stderr.count("\n")) == (2, 1)
