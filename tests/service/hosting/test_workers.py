"""Several processes on one home, with a real Mosquitto and a real PostgreSQL."""

import os
import signal
import subprocess
import sys
from collections import Counter
from contextlib import ExitStack

import psutil
import pytest

from cryogauge.archive import Archive
from cryogauge.archive.engines import ServerAwayError
from cryogauge.core.errors import InputError
from cryogauge.service import home as homes
from cryogauge.service.backlogs import FEW
from cryogauge.service.host import Host
from cryogauge.service.hosting import crew, leading
from cryogauge.service.hosting.reports import read_report, read_reports
from cryogauge.service.hosting.settings import change_host_settings
from cryogauge.service.hosting.working import run_worker
from cryogauge.service.judging import Helping
from cryogauge.service.locks import SERVING
from cryogauge.service.stations import add_station, credentials, get_station
from tests.support.delivery import WEIR, contact, set_up
from tests.support.host import at, eventually
from tests.support.mosquitto import HomeMosquitto
from tests.support.mqtt import records

COMMAND = [sys.executable, "-c", "from cryogauge.cli import main; main()"]
NAMES = ("north", "south")
FLOOD = 6000
SLOW_S = 120


class Network:
    def __init__(self, stack, home, webhook, stand_in):
        self._stack, self._webhook, self._stand_in = stack, webhook, stand_in
        self.home, self.archive = home, stack.enter_context(Archive(home))
        for name in NAMES:
            add_station(self.archive, f'name = "{name}"\n{WEIR}')
        patient = f"{webhook.url}?rto={SLOW_S}"
        set_up(home, contact("duty", patient), top="format = 1\n")
        self.broker = stack.enter_context(HomeMosquitto(self.archive))

    def host(self, worker=None):
        made = Host(self.home, worker=worker, forecaster=lambda *_: None, check_every_s=0.05)
        return self._stack.enter_context(made)

    def process(self, *arguments):
        started = subprocess.Popen([*COMMAND, *arguments, "--home", self.home])
        self._stack.callback(lambda: (started.kill(), started.wait()))
        return started

    def logger(self, name):
        login = credentials(self.archive, get_station(self.archive, name))
        broker = self.broker
        return self._stand_in(broker.port, name, login.password, authority=broker.authority)

    def leaders(self):
        return [name for name, one in read_reports(self.home).items() if one.duties]

    def pages(self, count):
        """By station, once there are so many and no more is on its way."""
        archive, bodies = self.archive, lambda: self._webhook.bodies
        eventually(lambda: len(bodies()) >= count and not archive.outbox.counts(), SLOW_S)
        return Counter(body.split()[1].rstrip(":") for body in bodies())


@pytest.fixture
def network(postgres_home, webhook, stand_in):
    with ExitStack() as stack:
        yield Network(stack, postgres_home, webhook, stand_in)


def is_well(host):
    return not any(host.health().values())


def test_nothing_is_lost_or_doubled_when_the_leader_and_a_worker_are_killed(network, monkeypatch):
    (network.home / SERVING).touch()
    leader = network.process("worker", "--name", "hut")
    eventually(lambda: network.leaders() == ["hut"], SLOW_S)
    change_host_settings(network.home, ingest={"workers": 1})
    host = network.host()
    eventually(lambda: is_well(host), SLOW_S)
    assert host.waiting().keys() == {"serve", "hut", "worker-1"}
    north, south = map(network.logger, NAMES)
    sent = records(0, 12)
    for record in sent[:6]:
        assert south.send([record], timeout_s=SLOW_S).next_wanted == record.seq + 1
    north.deliver(records(0, 1, FLOOD))
    assert network.pages(1) == {"north": 1}
    assert south.inbox.empty(), "more than one process answered a message"

    leader.kill()
    os.kill(first_pid := read_report(network.home, "worker-1").pid, signal.SIGKILL)
    eventually(lambda: "ended with status -9" in (host.health()["worker-1"] or ""))
    for record in [*sent[3:], *records(12, 13, FLOOD)]:
        south.deliver([record])
    assert network.pages(2) == {"north": 1, "south": 1}
    stored = network.archive.series.read(get_station(network.archive, "south").id, "stage_m")
    assert [one.value for one in stored] == [1] * 12 + [6]

    os.utime(network.home / "processes" / "hut.json", (0, 0))
    assert "has not been heard from" in host.health()["worker hut"]
    eventually(lambda: host.health()["worker-1"] is None, SLOW_S)
    second_pid = read_report(network.home, "worker-1").pid
    assert second_pid != first_pid
    monkeypatch.setattr(crew, "HUNG_AFTER_S", 0.5)
    os.kill(second_pid, signal.SIGSTOP)
    eventually(lambda: "hung" in (host.health()["worker-1"] or ""))


def test_workers_end_with_a_serve_that_is_killed(network):
    change_host_settings(network.home, ingest={"workers": 1})
    serve = network.process("serve", "--port", "0")
    worker = psutil.Process(eventually(lambda: read_report(network.home, "worker-1"), SLOW_S).pid)
    serve.kill()
    eventually(lambda: not read_report(network.home, "worker-1"), SLOW_S)
    eventually(lambda: has_ended(worker), SLOW_S)


def has_ended(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


def test_a_page_on_its_way_when_the_lead_passes_is_not_sent_again(
    network, postgres, webhook, monkeypatch
):
    monkeypatch.setattr(leading, "LAPSE_S", 1000)  # Whoever gives up the lead does so for good.
    first = network.host("first")
    eventually(lambda: network.leaders() == ["first"])
    second = network.host("second")
    webhook.open.clear()
    network.logger("north").deliver(records(0, 1, FLOOD))
    eventually(lambda: webhook.asked)
    first.parts["lease"].duties.judging.stop()
    eventually(lambda: network.leaders() == ["second"])
    network.logger("south").deliver(records(0, 1, FLOOD))
    eventually(lambda: network.archive.outbox.counts() == {"duty": 2})

    postgres.kill()
    eventually(lambda: second.health()["leader"])
    webhook.open.set()
    eventually(lambda: webhook.posts)
    postgres.start()
    assert network.pages(2) == {"north": 1, "south": 1}


def test_a_host_waits_for_servers_that_are_down_at_its_start_or_later(
    network, postgres, monkeypatch
):
    def start_it_late(*arguments, **options):
        try:
            return plain_open(*arguments, **options)
        except ServerAwayError:
            postgres.start()
            raise

    plain_open = homes.open_archive
    monkeypatch.setattr(homes, "open_archive", start_it_late)
    postgres.kill()
    network.broker.kill()
    host = network.host()
    assert "cannot be reached" in host.health()["broker"]
    for seq in range(2):
        network.broker.start()
        eventually(lambda: is_well(host))
        assert network.logger("north").deliver(records(seq, seq + 1)).next_wanted == seq + 1
        network.broker.kill()
        eventually(lambda: host.health()["broker"])


def test_two_workers_cannot_have_one_name(network):
    network.host("hut")
    with pytest.raises(InputError, match="a worker named hut is running"):
        network.host("hut")


def test_workers_are_refused_on_a_home_that_cannot_have_any(archive):
    change_host_settings(archive.home, ingest={"workers": 2})
    with pytest.raises(InputError, match=r"host.toml: workers need .*move-archive.*mosquitto"):
        Host(archive.home, mqtt_port=0).__enter__()


@pytest.mark.parametrize(
    ("name", "why"),
    [("../up", "cannot name"), ("", "cannot name"), ("worker-1", "keeps"), ("hut", "never run")],
)
def test_a_worker_needs_a_name_of_its_own_and_the_very_same_home(tmp_path, name, why):
    with pytest.raises(InputError, match=why):
        run_worker(tmp_path, name, print)
    assert not any(tmp_path.iterdir())


def test_a_free_worker_derives_and_judges_backlogs_but_calls_no_logger_silent(archive, make_gauge):
    gauges = [make_gauge(WEIR, name=f"weir{number}") for number in range(FEW + 1)]
    for gauge in gauges:
        gauge.log_all((hours, {"stage_m": 6}) for hours in range(10))
    helping = Helping(archive, lambda: at(48), 30, lambda: is_free)
    for is_free in (False, True):
        helping.do_round()
        assert len(archive.stations.waiting()) == (0 if is_free else len(gauges))
    assert [one.kind for gauge in gauges for one in gauge.alerts()] == ["threshold"] * len(gauges)
