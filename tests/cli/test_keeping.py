"""`backup`, `restore` and `doctor`, as a user types them."""

import json
import subprocess
import time
from concurrent.futures import ThreadPoolExecutor

from typer.testing import CliRunner

from cryogauge.cli import build
from cryogauge.service.host import Host
from cryogauge.service.stations import credentials
from cryowire.record import Record
from tests.cli.test_host_commands import PROGRAM, run
from tests.support.host import NO_SILENCE, eventually

__all__ = ["run"]

START_S = int(time.time()) - 30 * 86400


def batch(seq):
    return [Record(n, START_S + 60 * n, (1000 + n % 7,)) for n in range(seq, seq + 5)]


def test_a_backup_taken_under_load_restores_to_the_same_export(run, make_gauge, stand_in):
    gauge = make_gauge(NO_SILENCE)
    password, home = credentials(gauge.archive, gauge.station).password, gauge.archive.home
    confirmed, is_over = [0], False

    def keep_sending():
        while not is_over:
            confirmed.append(logger.send(batch(confirmed[-1]), timeout_s=60).next_wanted)

    with Host(home, mqtt_port=0, forecaster=lambda *_: None) as host, ThreadPoolExecutor() as pool:
        logger = stand_in(host.mqtt_port, "weir", password)
        sending = pool.submit(keep_sending)
        try:
            before = eventually(lambda: confirmed[-1])
            subprocess.run([*PROGRAM, "backup", "home.backup"], check=True)
            after = confirmed[-1]
            eventually(lambda: confirmed[-1] > after + 5)
        finally:
            is_over = True
        sending.result()
        assert "being served" in run("restore home.backup --force", status=2)
    live = run("export weir")

    assert "is sound" in run("restore home.backup --check")
    assert "--force" in run("restore home.backup", status=2)
    run("init --home new")
    assert "Restored" in run("restore home.backup --home new")
    restored = run("export weir --home new")
    count = restored.count("\n") - 1
    # Whole batches, with none missing of those that had been confirmed.
    assert live.startswith(restored) and before <= count <= after + 5 and count % 5 == 0

    with Host(home.with_name("new"), mqtt_port=0, forecaster=lambda *_: None) as host:
        logger, end = stand_in(host.mqtt_port, "weir", password), confirmed[-1]
        seq = logger.send(batch(end - 5)).next_wanted
        assert seq == count
        while seq < end:
            seq = logger.send(batch(seq), timeout_s=60).next_wanted
    assert run("export weir --home new") == live


def test_doctor_says_what_to_do_and_fails_only_for_a_failure(run, tmp_path):
    run("init")
    assert "cryogauge backup FILE" in run("doctor")
    (tmp_path / "home/archive.db").chmod(0o644)
    done = CliRunner().invoke(build(), ["doctor", "--json"])
    answer = json.loads(done.stdout)
    assert (done.exit_code, answer["ok"]) == (1, False)
    (failure,) = [one for one in answer["checks"] if one["level"] == "failure"]
    assert failure["check"] == "permissions" and "chmod" in failure["cure"]


def test_the_list_of_alerts_tells_of_the_hosts_own(run, tmp_path, request):
    run("init")
    sample = request.config.rootpath / "tests/fixtures/formats/host-alerts-v1.json"
    (tmp_path / "home/host-alerts.json").write_bytes(sample.read_bytes())
    run("alerts list")
    assert "The disk is nearly full, since 2024-01-01" in run.err
