"""What the loggers send again, and what people are told of it."""

import json

import pytest

from cryogauge.archive import Archive
from cryogauge.field.image import board_files
from cryogauge.rig.runtime import find_runtime
from cryogauge.rig.virtual_board import VirtualBoard
from cryogauge.service.alerting.alerts import acknowledge
from cryogauge.service.export import export_rows
from cryogauge.service.host import Host
from cryogauge.service.keeping import backup, restore
from cryogauge.service.loggers.identity import identity_of, remember_port
from cryogauge.service.loggers.provision import slot_of_file
from cryogauge.service.stations import get_station, start_replay
from tests.support.boards import DAY_S, HOUR_S, START_S, samples
from tests.support.delivery import WEIR, contact
from tests.support.host import NO_SILENCE, at
from tests.support.linked import SLOT_S, station_text

WIPE = "import os\nfor name in os.listdir('journal'): os.remove('journal/' + name)"


def test_the_firmware_sends_again_all_that_a_restored_host_lacks(tmp_path):
    def serving(home, port):
        return Host(tmp_path / home, mqtt_port=port, replay="lake", clock=lambda: board.now_s)

    def times_s(host):
        return [one.time_s for one in host.archive.series.read(station.id, "air_temp_c")]

    with serving("lost", 0) as host:
        archive, port = host.archive, host.mqtt_port
        remember_port(archive.home, port)
        station = start_replay(archive, station_text(send_every_s=6 * HOUR_S), START_S)
        compiled = find_runtime().name == "micropython"
        slot = slot_of_file(
            station.settings, identity_of(archive, station), START_S, compiled=compiled
        )
    with VirtualBoard(
        board_files(slot), START_S, station.settings.logger.filesystem_bytes
    ) as board:
        with serving("lost", port) as host:
            backup.back_up(tmp_path / "unheard", archive.home)
            board.run_for(6 * HOUR_S + 60)
            backup.back_up(tmp_path / "midway", archive.home)
            board.run_for(2 * DAY_S)
            exported = list(export_rows(host.archive, get_station(host.archive, "lake")))
        for name in ("midway", "unheard"):  # The second has never heard of the journal.
            # By the logger's own account, it has nothing left to send.
            assert json.loads(board.read("delivered.json"))["delivered"] == len(board.journal())
            restore.restore(tmp_path / name, tmp_path / f"from-{name}")
            with serving(f"from-{name}", port) as host:
                assert len(times_s(host)) == {"midway": 25, "unheard": 0}[name]
                board.run_for(6 * HOUR_S)
                assert times_s(host) == [one.time_s for one in samples(board.journal())]
                assert set(exported) < set(
                    export_rows(host.archive, get_station(host.archive, "lake"))
                )
                assert not host.archive.journals.gaps(station.id)

        # A journal that has been wiped since cannot be asked for, but the one after it is.
        board.execute(WIPE)
        board.cut_power(off_s=SLOT_S)
        with serving("lost", port):
            board.run_for(DAY_S)
        restore.restore(tmp_path / "midway", tmp_path / "lost", force=True)
        with serving("lost", port) as host:
            board.run_for(6 * HOUR_S)
            # Its first record was made with no clock, and is dated by the host.
            assert times_s(host)[26:] == [one.time_s for one in samples(board.journal())[1:]]


@pytest.fixture
def weir(make_gauge, office):
    office.set_up(contact("duty") + contact("chief", more="after_minutes = 15"))
    return make_gauge(WEIR + NO_SILENCE)


@pytest.fixture
def lose_host(weir, office, tmp_path, monkeypatch):
    """Backs up now, and restores so many hours after the start."""

    def restored_at(hours):
        monkeypatch.setattr(backup, "wall_clock_s", lambda: office.now_s)
        monkeypatch.setattr(restore, "wall_clock_s", lambda: at(hours))
        restore.restore(backup.back_up(tmp_path / "b", weir.archive.home).path, tmp_path / "new")
        weir.archive = office.archive = Archive(tmp_path / "new")
        weir.judge(hours)
        return office.heads(hours)

    yield restored_at
    weir.archive.close()


def replay(weir, stages_m):
    """Hourly, up to now. As the firmware does it: first the newest, then what the host lacks."""
    first_seq, now = weir.next_seq, (weir.now_s - at(0)) / HOUR_S
    for back in [0, *range(len(stages_m) - 1, 0, -1)]:
        weir.log(now - back, seq=first_seq + len(stages_m) - 1 - back, stage_m=stages_m[-1 - back])
        weir.judge(now)


def test_what_came_and_went_since_the_backup_is_listed_and_pages_nobody(weir, office, lose_host):
    weir.send(0, stage_m=1)
    assert lose_host(24) == {}
    replay(weir, [1, 6, 1, 7] + [1] * 20)
    assert office.heads() == {}
    (alert,) = weir.alerts()
    assert alert.late and "restored" in weir.archive.history.of(alert.id)[-1].text

    weir.now_s = at(48)  # A later backlog is news, as ever.
    replay(weir, [1, 6] + [1] * 22)
    assert office.heads(48) == {"duty": ["PAST weir"]}


def test_what_began_since_the_backup_and_still_stands_pages_once(weir, office, lose_host):
    weir.send(0, stage_m=1)
    lose_host(24)
    replay(weir, [1, 6, 1] + [6] * 21)
    assert office.heads() == {"duty": ["WARNING weir"]}


@pytest.mark.parametrize("was_sent", [True, False])
@pytest.mark.parametrize("stands", [True, False])
def test_calls_about_an_old_alert_go_on_only_if_it_still_stands(
    weir, office, lose_host, was_sent, stands
):
    weir.send(0, stage_m=6)
    office.deliver(0) if was_sent else office.dispatch(0)
    assert lose_host(24) == {}
    replay(weir, [6] * 23 + [6 if stands else 1])
    assert office.heads() == ({"duty": ["WARNING weir"]} if stands and not was_sent else {})
    assert office.heads(24.5) == ({"chief": ["WARNING (no ack) weir"]} if stands else {})


@pytest.mark.parametrize("came_back", [True, False])
def test_an_acknowledged_alert_pages_again_only_if_it_ended_and_came_back(
    weir, office, lose_host, came_back
):
    (alert,) = weir.send(0, stage_m=6)
    office.deliver(0)
    acknowledge(weir.archive, alert.id, "duty")
    office.deliver(0)
    lose_host(24)
    replay(weir, [6, 6, 1 if came_back else 6] + [6] * 21)
    assert office.heads() == ({"duty": ["AGAIN WARNING weir"]} if came_back else {})
    assert (weir.alerts()[-1].acknowledged_s is None) == came_back
    weir.archive.stations.update(weir.id, judge_from_s=at(0), changed=True)
    weir.judge()
    assert office.heads() == {}


def test_events_do_not_take_the_ids_of_those_that_were_lost(weir, lose_host):
    lost = weir.archive
    lose_host(24)
    (alert,) = weir.send(24, stage_m=6)
    assert weir.archive.history.of(alert.id)[0].id > lost.alerts.last_entry_id() + 80_000


def test_a_move_to_another_computer_drops_no_message(weir, office, lose_host):
    weir.send(0, stage_m=6)
    weir.send(0.1, stage_m=1)
    office.dispatch(0.1)
    assert lose_host(0.5) == {"duty": ["PAST weir"]}
