"""On real Dask clusters, whose workers are other processes."""

import json
import logging
import os
import pickle
import shutil
from contextlib import closing
from functools import partial
from pathlib import Path

import httpx
import pytest

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.formats import extras
from cryogauge.formats.text import warn
from cryogauge.service.forecasting import cluster, forecasts, modelling
from cryogauge.service.forecasting.cluster import Cluster
from cryogauge.service.host import Host
from cryogauge.service.hosting.dask_settings import DaskSettings
from cryogauge.service.hosting.settings import change_host_settings, read_host_settings
from tests.support.commands import typed
from tests.support.dask_jobs import die, die_once
from tests.support.freezing import log_days, river_station
from tests.support.gauged import frozen_station
from tests.support.host import at, eventually
from tests.support.lakes import measured_lake, write_folder
from tests.support.thawing import SPRING, basin_station, hours_of

__all__ = ["typed"]

distributed = pytest.importorskip("distributed", reason="pip install 'cryogauge[dask]'")

QUIETLY = {
    "host": "127.0.0.1",
    "threads_per_worker": 1,
    "dashboard_address": None,
    "scheduler_kwargs": {"dashboard_address": "127.0.0.1:0"},
    "silence_logs": logging.CRITICAL,
}


@pytest.fixture(scope="module")
def remote(tmp_path_factory):
    """The settings for a scheduler that is not the host's own, and asks for certificates."""
    security, folder = distributed.Security.temporary(), tmp_path_factory.mktemp("dask")
    (folder / "cert.pem").write_text(security.tls_client_cert)
    (folder / "key.pem").write_text(security.tls_client_key)
    files = {"ca_file": "cert.pem", "cert_file": "cert.pem", "key_file": "key.pem"}
    options = QUIETLY | {"scheduler_kwargs": QUIETLY["scheduler_kwargs"] | {"allowed_failures": 1}}
    with distributed.LocalCluster(n_workers=2, security=security, **options) as running:
        paths = {name: str(folder / file) for name, file in files.items()}
        yield {"scheduler": running.scheduler_address, **paths}


def not_in_this_process(monkeypatch):
    for module, name in ((forecasts, "issue"), (modelling, "fit_model")):
        monkeypatch.setattr(module, name, None)


def test_forecasts_on_a_local_cluster_equal_those_of_one_process(
    typed, archive, make_gauge, monkeypatch
):
    frozen_station(make_gauge, name="lake", clock_s=at(240))
    basin_station(make_gauge, name="basin", clock_s=at(hours_of(SPRING) + 1))
    log_days(river_station(make_gauge, archive, name="river", clock_s=at(48)), range(2))
    make_gauge(name="empty", clock_s=at(0))
    archive.close()
    shutil.copytree(archive.home, "twin")
    line = "forecast lake empty basin river --json"
    alone = typed(f"{line} --home twin", status=2)

    change_host_settings(archive.home, dask={"workers": 1})
    not_in_this_process(monkeypatch)
    together = typed(line, status=2)
    assert together.out == alone.out
    lake, basin, river = map(json.loads, together.out.splitlines())
    assert lake["station"] == "lake" and river["forecast"]["river"]
    assert all(part["variables"] for part in (basin["forecast"], *basin["forecast"]["others"]))
    assert "empty failed: Station empty has nothing" in together.err
    assert "1 of 4 failed" in together.err


def test_fits_at_a_scheduler_equal_those_of_one_process(typed, archive, remote, monkeypatch):
    write_folder(Path("north"), measured_lake(years=2, fit_years=2))
    write_folder(Path("young"), measured_lake(years=1, fit_years=0))
    typed("fit ice north --out north.toml")
    change_host_settings(archive.home, dask=remote)
    not_in_this_process(monkeypatch)
    printed = typed("fit ice young nowhere north --out fitted", status=2).err
    assert Path("fitted/north.toml").read_text() == Path("north.toml").read_text()
    assert "fitted_until" in Path("north.toml").read_text()
    assert "nowhere failed" in printed and "the defaults" in printed


def test_a_local_cluster_is_closed_to_the_network_and_to_other_users(tmp_path):
    import psutil

    def listening():
        own = (psutil.Process(), *psutil.Process().children(recursive=True))
        sockets = (one for process in own for one in process.net_connections())
        return {one.laddr for one in sockets if one.status == psutil.CONN_LISTEN}

    before = listening()
    with closing(Cluster(DaskSettings(workers=1), tmp_path)) as local:
        assert local(os.getpid) != os.getpid()
        opened = listening() - before
        assert {address.ip for address in opened} == {"127.0.0.1"}
        for address in opened:
            try:
                answer = httpx.get(f"http://127.0.0.1:{address.port}/health", trust_env=False)
                assert answer.status_code == 404
            except httpx.TransportError:
                pass  # Dask's own ports speak only TLS.
        assert local._client.scheduler.address.startswith("tls://")
    assert not listening() & opened


def test_a_jobs_warning_and_refusal_come_back_as_they_were(remote, tmp_path):
    with closing(Cluster(DaskSettings(**remote), tmp_path)) as compute:
        with pytest.warns(InputWarning, match="a gap"):
            compute(partial(warn, "a gap"))
        with pytest.raises(InputError, match="ZeroDivisionError"):
            compute(partial(divmod, 1, 0))
        assert compute.trouble() is None


def test_a_lost_workers_run_is_done_again_but_not_for_ever(remote, tmp_path, caplog, monkeypatch):
    monkeypatch.setattr(cluster, "CHECK_EVERY_S", 0.1)
    with closing(Cluster(DaskSettings(**remote), tmp_path)) as compute:
        assert compute(partial(die_once, tmp_path / "died")) != os.getpid()
        eventually(lambda: not compute.trouble() and "Dask lost its worker" in caplog.text)
        eventually(lambda: len(compute._client.nthreads()) == 2, timeout_s=120)
        compute._next_check_s = float("inf")  # For a moment both workers may be starting.
        with pytest.raises(InputError, match="Each Dask worker that took this run died"):
            compute(die)
        assert compute(os.getpid) != os.getpid()
        eventually(lambda: len(compute._client.nthreads()) == 2, timeout_s=120)


def test_a_worker_with_other_code_is_not_trusted(remote, tmp_path, monkeypatch):
    with closing(Cluster(DaskSettings(**remote), tmp_path)) as compute:
        eventually(lambda: not compute.trouble(), timeout_s=120)
        monkeypatch.setattr(cluster, "code_digest", partial(str, "an older release"))
        assert compute(os.getpid) == os.getpid()
        assert "another cryogauge" in compute.trouble()


def test_a_lost_scheduler_is_shown_and_replaced_by_the_host_until_it_is_back(tmp_path, monkeypatch):
    for name, seconds in (
        ("ANSWER_WITHIN_S", 1),
        ("CHECK_EVERY_S", 0.05),
        ("RECONNECT_AFTER_S", 0),
    ):
        monkeypatch.setattr(cluster, name, seconds)
    threads = QUIETLY | {"n_workers": 1, "processes": False, "protocol": "tcp"}
    with distributed.LocalCluster(**threads) as first:
        address = first.scheduler_address
        compute = Cluster(DaskSettings(scheduler=address), tmp_path)
        eventually(lambda: not compute.trouble())
    with closing(compute):
        assert compute(partial(abs, -2)) == 2
        assert "Models run in one process" in eventually(compute.trouble)
        with distributed.LocalCluster(scheduler_port=int(address.rpartition(":")[2]), **threads):
            eventually(lambda: not compute.trouble())


def test_a_host_whose_cluster_has_no_workers_says_so_and_forecasts(archive, make_gauge):
    lakes = [frozen_station(make_gauge, name=name, days=3) for name in ("north", "south")]
    with distributed.LocalCluster(n_workers=0, **QUIETLY) as idle:
        change_host_settings(archive.home, dask={"scheduler": idle.scheduler_address})
        with Host(archive.home, mqtt_port=0, clock=lambda: at(72), check_every_s=0.05) as host:
            assert "has no workers" in eventually(lambda: host.health()["forecasts"], 120)
            eventually(lambda: all(archive.forecasts.latest(one.id) for one in lakes), 120)


def test_no_secret_is_sent_to_a_worker(archive, make_gauge):
    feed = 'feed_key = "key-of-the-feed"\ncontact = "duty@example.org"'
    lake, sent = frozen_station(make_gauge, feed, days=3, clock_s=at(72)), []

    def spy(job):
        sent.append(pickle.dumps(job))
        return job()

    forecasts.current_forecast(archive, lake.name, spy)
    password = archive.stations.logger(lake.name).password
    assert len(sent) == 1
    for secret in ("key-of-the-feed", "duty@", password, str(archive.home)):
        assert secret.encode() not in sent[0]


@pytest.mark.parametrize(
    ("table", "cure"),
    [
        ('scheduler = "tcp://192.0.2.1:8786"', "must be tls"),
        ('scheduler = "tls://192.0.2.1:8786"', "needs ca_file"),
        ('scheduler = "tcp://me:hunter2@127.0.0.1:8786"', "not an address"),
        ('scheduler = "127.0.0.1"', "not an address"),
        ('scheduler = "tcp://127.0.0.1:8786"\nworkers = 2', "scheduler or workers"),
        ('key_file = "dask.key"', "for a tls scheduler"),
    ],
)
def test_unsafe_or_unclear_settings_are_refused(tmp_path, table, cure):
    (tmp_path / "host.toml").touch(0o600)
    (tmp_path / "host.toml").write_text(f"format = 1\n[dask]\n{table}\n")
    with pytest.raises(InputError, match=cure) as refused:
        read_host_settings(tmp_path)
    assert "hunter2" not in str(refused.value)


def test_without_the_extra_the_message_names_it(typed, archive, monkeypatch):
    change_host_settings(archive.home, dask={})
    monkeypatch.setattr(extras, "is_installed", lambda _: False)
    assert "cryogauge[dask]" in typed("forecast north south", status=2).err


def test_all_takes_the_live_stations_of_the_model_and_a_wrong_choice_is_refused(typed, make_gauge):
    make_gauge('kind = "land"', name="hill")
    make_gauge(name="replay", clock_s=at(0))
    assert "No live station forecasts ice" in typed("fit ice --all --out fitted", status=2).err
    make_gauge(name="weir")
    assert "1 of 1 failed" in typed("forecast --all", status=2).err
    assert "or --all" in typed("forecast", status=2).err
    assert "separately" in typed("fit ice a/lake b/lake --out fitted", status=2).err
