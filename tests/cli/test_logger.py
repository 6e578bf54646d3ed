import csv
from collections import defaultdict
from contextlib import contextmanager
from datetime import datetime
from itertools import pairwise

from cryogauge.core.times import DAY_S, wall_clock_s
from cryogauge.service.host import Host
from cryogauge.service.loggers.emulation import emulator
from cryogauge.service.stations import get_station
from tests.support.boards import needs_micropython
from tests.support.cables import WIFI, start, station_text, until
from tests.support.commands import typed

__all__ = ["typed"]


@contextmanager
def emulating(home, *options):
    with start("logger", "emulate", *options, home=home) as process:
        try:
            yield process.stdout.readline().strip()
        finally:
            process.terminate()
            process.communicate()


@needs_micropython
def test_a_blank_board_is_deployed_reports_over_tls_and_is_tested_and_downloaded(typed, tmp_path):
    (tmp_path / "lake.toml").write_text(station_text(more=WIFI))
    with Host(tmp_path / "home", mqtt_port=0) as host, emulator() as board:
        port = f"--port {board.port}"
        assert "has reached the archive over TLS" in typed(f"logger deploy lake.toml {port}").out
        assert host.archive.journals.count_samples(get_station(host.archive, "lake").id) >= 1
        assert "air_temp_c" in typed(f"logger test {port}").out
        downloaded = typed(f"logger download {port}").out
        assert downloaded.startswith("lake (simulated): stored")
        assert "already had 0" not in downloaded
        updated = typed(f"logger update lake {port}")
        assert "has reached the archive" in updated.out and "slot b" in updated.err
        assert "is waiting" in typed("logger update lake").out


@needs_micropython
def test_a_month_is_downloaded_once_though_the_first_try_is_killed(typed, tmp_path):
    home, out = tmp_path / "home", tmp_path / "month.csv"
    with emulating(home, "--days", 30) as port:
        with start("logger", "download", "--port", port, "--out", out, home=home) as first:
            until(lambda: any(path.stat().st_size for path in tmp_path.glob("*/*.cgj")))
            first.kill()
        assert not out.exists()
        assert "warning" not in typed(f"logger download --port {port} --out month.csv").err
    times_s = defaultdict(list)
    with out.open() as file:
        for row in csv.DictReader(file):
            assert row["flag"] == "2"
            times_s[row["channel"]].append(int(datetime.fromisoformat(row["time"]).timestamp()))
    assert len(times_s) == 8
    for own in times_s.values():
        assert len(own) > 30 * 96
        assert {b // 900 - a // 900 for a, b in pairwise(own)} == {1}
        assert wall_clock_s() - own[0] >= 30 * DAY_S
    assert not home.exists()


def test_a_missing_port_gets_one_message_and_status_2(typed):
    out, err = typed("logger status --port ./ttyUSB9", status=2)
    (message,) = err.splitlines()
    assert "no such port" in message and not out
