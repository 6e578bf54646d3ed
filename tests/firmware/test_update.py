import itertools
import json
import random

import pytest

from cryogauge.ingest.address import BrokerAddress
from cryogauge.service.loggers import updates
from cryogauge.service.loggers.provision import slot_for
from cryogauge.service.loggers.updates import cancel_update, queue_slot, queue_update, update_state
from cryowire.updates import Request
from tests.support.boards import BOARDS, DAY_S, HOUR_S, needs_micropython, samples
from tests.support.linked import CELLULAR, SLOT_S, linked
from tests.support.mqtt import mosquitto

__all__ = ["mosquitto"]

pytestmark = needs_micropython

BULK = random.Random(1).randbytes(30_000)
FILL_THE_FLASH = """
try:
    for number in range(1000):
        with open("ballast%d" % number, "wb") as file:
            file.write(bytes(4000))
except OSError:
    for spare in range(5):
        os.remove("ballast%d" % spare)
"""


def queue(pair, changes=None, **logger):
    """Queue the station's slot, with files added or, where a change is None, taken out."""
    pair.edit(**logger)
    slot = slot_for(pair.archive, pair.station, pair.board.now_s) | (changes or {})
    slot = {path: content for path, content in slot.items() if content is not None}
    queue_slot(pair.archive, pair.station, slot, pair.board.now_s)
    return slot


def app(source):
    return {"logger/app.mpy": None, "logger/app.py": source.encode()}


def boot(pair):
    return json.loads(pair.board.read("boot.json"))


def slot_on_board(pair, name):
    return {path[2:]: pair.board.read(path) for path in pair.board.files(name)}


def stage(pair):
    return update_state(pair.archive, pair.station).stage


def outcomes(pair):
    return [event["outcome"] for event in pair.events("update")]


@pytest.mark.parametrize("board", BOARDS)
def test_new_settings_arrive_take_effect_and_are_shown_as_installed(tmp_path, board):
    with linked(tmp_path, board=board) as pair:
        pair.board.run_for(60)
        pair.edit(sample_every_s=300, send_every_s=300)
        state = queue_update(pair.archive, pair.station, pair.board.now_s)
        assert stage(pair) == "waiting"
        pair.board.run_for(HOUR_S)
        assert (stage(pair), outcomes(pair)) == ("installed", ["installed"])
        assert boot(pair) == {"format": 1, "slot": "b", "serial": state.serial}
        assert [event["cause"] for event in pair.events("boot")] == ["power_on", "update"]
        times_s = [record.time_s for record in samples(pair.board.journal())]
        assert times_s[-1] - times_s[-2] == 300
        pair.board.run_for(HOUR_S)
        assert boot(pair)["slot"] == "b"
        assert len(pair.events("boot")) == 2
        assert pair.stored() == pair.sampled()


def test_only_what_has_changed_travels_and_the_spare_slot_ends_up_exact(tmp_path, monkeypatch):
    pieces = []
    answer = updates.UpdateDesk.answer
    monkeypatch.setattr(
        updates.UpdateDesk, "answer", lambda *given: pieces.append(answer(*given)) or pieces[-1]
    )
    with linked(tmp_path) as pair:
        pair.board.run_for(60)
        first = queue(pair, {"extra/bulk.bin": BULK, "empty": b""})
        pair.board.run_for(SLOT_S)
        assert slot_on_board(pair, "b") == first
        assert len(BULK) < sum(len(piece or b"") for piece in pieces) < len(BULK) + 7000
        key = json.loads(first["settings.json"])["broker"]["key"].encode()
        assert not any(key in piece or BULK[:32] in piece for piece in filter(None, pieces))
        for name in "ab":
            slot = queue(pair)
            pair.board.run_for(SLOT_S)
            assert (boot(pair)["slot"], slot_on_board(pair, name)) == (name, slot)
        assert outcomes(pair) == ["installed"] * 3


def test_a_report_takes_no_longer_for_the_chance_of_an_update(tmp_path):
    with linked(tmp_path, broker={"tls": False}) as pair:
        pair.board.run_for(60)
        before = pair.board.counts
        pair.board.run_for(SLOT_S)
        assert (pair.board.counts - before)["wifi_us"] < 3e6  # joining takes 2.5 s of that


NEVER_REPORTS = """
import machine
def run(slot):
    while True:
        if %r == "esp32":
            machine.deepsleep(900_000)
        machine.mem32[0x4005B000] = 1 << 30
        machine.lightsleep(900_000)
        machine.WDT(timeout=8000).feed()
"""
FEEDS_FOR_EVER = """
import machine, time
def run(slot):
    watchdog = machine.WDT(timeout=8000)
    while True:
        watchdog.feed()
        time.sleep_ms(5000)
"""
FAILURES = {
    "crashes at import": lambda _: {"changes": app("1 / 0")},
    "is not Python": lambda _: {"changes": {"logger/app.mpy": b"M\x09 not bytecode"}},
    "returns": lambda _: {"changes": app("def run(slot): pass")},
    "hangs at import": lambda _: {"changes": app("import time\nwhile 1: time.sleep_ms(100)")},
    "hangs with the watchdog fed": lambda _: {"changes": app(FEEDS_FOR_EVER)},
    "sleeps and never sends": lambda board: {"changes": app(NEVER_REPORTS % board)},
    "cannot reach the host": lambda _: {"broker": {"host": "gone.example.org"}},
}


@pytest.mark.parametrize(
    ("board", "failure"),
    [("rp2", failure) for failure in FAILURES]
    + [("esp32", failure) for failure in [*FAILURES][3:]],
)
def test_a_version_that_fails_to_report_is_rolled_back_and_not_tried_again(
    tmp_path, board, failure
):
    with linked(tmp_path, board=board) as pair:
        pair.board.execute("net.names['gone.example.org'] = 'unknown'")
        pair.board.run_for(60)
        queue(pair, **FAILURES[failure](board))
        pair.board.run_for(2 * HOUR_S + SLOT_S)
        assert (stage(pair), outcomes(pair)) == ("rolled_back", ["rolled_back"])
        assert boot(pair).keys() == {"format", "slot", "serial"}
        assert boot(pair)["slot"] == "a"
        assert pair.stored() == pair.sampled() >= 5
        assert "went back" in pair.archive.stations.problems(pair.station.id)["update"]


@pytest.mark.parametrize("board", BOARDS)
def test_a_good_version_outlasts_a_short_outage_and_a_power_cut_on_trial(tmp_path, board):
    with linked(tmp_path, board=board) as pair:
        pair.board.execute("net.names['new.example.org'] = 'unknown'")
        pair.board.run_for(60)
        queue(pair, broker={"host": "new.example.org"})
        pair.board.run_for(2 * SLOT_S)
        assert stage(pair) == "on_trial"
        pair.board.execute("net.names.clear(); net.fault = (0, 'reset')")
        pair.board.cut_power()
        pair.board.run_for(SLOT_S // 2)
        pair.board.execute("net.fault = None")
        pair.board.run_for(2 * HOUR_S)
        assert outcomes(pair) == ["installed"]


def test_a_download_resumes_across_link_faults(tmp_path):
    with linked(tmp_path, send_every_s=SLOT_S) as pair:
        pair.board.run_for(60)
        slot = queue(pair, {"bulk.bin": BULK})
        pair.board.execute("net.fault = (30, 'reset')")
        progress = []
        while stage(pair) != "installed" and len(progress) < 20:
            pair.board.run_for(SLOT_S)
            progress.append(update_state(pair.archive, pair.station).done_bytes)
        assert 3 < len(progress) < 20
        assert progress == sorted(set(progress))
        assert slot_on_board(pair, "b") == slot
        assert pair.stored() == pair.sampled()


def test_an_update_can_take_the_place_of_one_that_is_half_fetched(tmp_path):
    with linked(tmp_path) as pair:
        queue(pair, {"bulk.bin": BULK, "old/other.bin": BULK[::-1]})
        pair.board.execute("net.fault = (26, 'reset')")
        pair.board.run_for(60)
        assert pair.board.read("b/bulk.bin.part")
        slot = queue(pair, {"bulk.bin": BULK[::-1]})
        pair.board.execute("net.fault = None")
        pair.board.run_for(SLOT_S)
        assert (stage(pair), slot_on_board(pair, "b")) == ("installed", slot)


def test_a_download_resumes_across_power_cuts(tmp_path):
    chance = random.Random(2)
    with linked(tmp_path, board="esp32", sample_every_s=60, send_every_s=60) as pair:
        pair.board.run_for(30)
        slot = queue(pair, {"bulk.bin": BULK[:9000]})
        for _ in range(100):
            pair.board.cut_power(70, after_flash_operations=chance.randrange(320))
            pair.board.run_for(60)
            if boot(pair)["slot"] == "b":
                break
        pair.board.execute("flash.cut_after = None")
        pair.board.run_for(180)
        assert pair.board.counts["flash_cuts"] > 5
        assert pair.board.counts["failed_boots"] == 0
        assert (stage(pair), slot_on_board(pair, "b")) == ("installed", slot)
        assert pair.stored() == len(samples(pair.board.saved()))


def test_a_power_cut_in_any_write_of_the_switch_and_the_trial_is_survived(tmp_path):
    with linked(tmp_path, broker={"tls": False}) as pair:
        for _ in "ab":  # after which only the settings differ between the slots
            queue(pair)
            pair.board.run_for(SLOT_S - 1)
        for operations in itertools.count():
            slot = queue(pair)
            pair.board.cut_power(5, after_flash_operations=operations)
            pair.board.run_for(SLOT_S)
            was_cut = pair.board.execute("result, flash.cut_after = flash.cut_after, None") is None
            if stage(pair) != "installed":
                pair.board.run_for(2 * SLOT_S)
            assert stage(pair) == "installed"
            assert pair.board.read(boot(pair)["slot"] + "/settings.json") == slot["settings.json"]
            if not was_cut:
                break
        assert operations > 15
        assert pair.board.counts["failed_boots"] == 0


def test_a_piece_that_is_not_what_the_manifest_names_is_never_switched_to(tmp_path, monkeypatch):
    answer = Request.answer
    monkeypatch.setattr(
        Request, "answer", lambda self, key, data: answer(self, key, data.replace(b"900", b"600"))
    )
    with linked(tmp_path) as pair:
        pair.board.run_for(60)
        slot = queue(pair)
        pair.board.run_for(HOUR_S)
        assert (stage(pair), boot(pair)["slot"]) == ("downloading", "a")
        monkeypatch.undo()
        pair.board.run_for(SLOT_S)
        assert (stage(pair), slot_on_board(pair, "b")) == ("installed", slot)


def test_an_offer_signed_with_the_brokers_password_is_refused_once(tmp_path, monkeypatch):
    monkeypatch.setattr(updates, "key_of", lambda _, logger, __: logger.password.encode())
    with linked(tmp_path) as pair:
        pair.board.run_for(60)
        queue(pair)
        pair.board.run_for(HOUR_S)
        assert (stage(pair), outcomes(pair)) == ("refused", ["refused"])
        assert boot(pair) == {"format": 1, "slot": "a"}
        assert "b" not in pair.board.execute("result = os.listdir()")


def test_an_old_update_cannot_be_replayed(tmp_path, monkeypatch):
    with linked(tmp_path) as pair:
        pair.board.run_for(60)
        queue(pair, send_every_s=2 * SLOT_S)
        path = pair.archive.home / "updates" / "lake.update"
        old = path.read_bytes()
        pair.board.run_for(HOUR_S)
        queue(pair)
        pair.board.run_for(HOUR_S)
        latest = boot(pair)
        monkeypatch.setattr(updates, "_outcomes", lambda *_: {})
        path.write_bytes(old)
        pair.board.run_for(HOUR_S)
        assert outcomes(pair) == ["installed", "installed", "refused"]
        assert boot(pair) == latest


def test_an_update_from_before_the_last_cable_deployment_is_refused(tmp_path):
    with linked(tmp_path) as pair:
        queue_update(pair.archive, pair.station, pair.board.now_s - 1)
        pair.board.run_for(60)
        assert stage(pair) == "refused"
        queue_update(pair.archive, pair.station, pair.board.now_s)
        pair.board.run_for(SLOT_S)
        assert stage(pair) == "installed"
        assert pair.archive.stations.problems(pair.station.id) == {}


def test_a_cancelled_update_is_not_offered(tmp_path):
    with linked(tmp_path) as pair:
        queue(pair)
        cancel_update(pair.archive, pair.station)
        pair.board.run_for(SLOT_S)
        assert (update_state(pair.archive, pair.station), outcomes(pair)) == (None, [])


def test_an_update_comes_over_cellular_too(tmp_path):
    with linked(tmp_path, links=[CELLULAR]) as pair:
        queue(pair, {"bulk.bin": BULK})
        pair.board.run_for(600)
        assert stage(pair) == "installed"
        assert not pair.board.execute("result = bench.instruments['cellular'].is_on")


def test_an_update_comes_through_mosquitto_too(tmp_path, mosquitto):
    outside = BrokerAddress("127.0.0.1", mosquitto.port)
    with linked(tmp_path / "home", outside=outside, broker={"tls": False}) as pair:
        queue(pair)
        pair.board.run_for(60)
        assert stage(pair) == "installed"


def test_delivered_records_make_way_for_an_update_and_one_that_cannot_fit_is_refused(tmp_path):
    with linked(tmp_path, sample_every_s=30, send_every_s=DAY_S) as pair:
        queue(pair)
        pair.board.run_for(DAY_S - 60)
        oldest, _ = pair.board.files("journal")
        pair.board.execute(FILL_THE_FLASH)
        queue(pair, {"bulk.bin": BULK[:16_000]}, send_every_s=300)
        pair.board.run_for(120)
        assert stage(pair) == "installed"
        assert oldest not in pair.board.files("journal")
        queue(pair, {"bulk.bin": BULK * 3})
        pair.board.run_for(600)
        assert (stage(pair), boot(pair)["slot"], pair.board.files("b")) == ("refused", "a", [])
        assert pair.stored() > 2890
        assert "crash" not in [event["cause"] for event in pair.events("boot")]
