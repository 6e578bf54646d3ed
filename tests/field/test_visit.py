import pytest

from cryogauge.core.errors import InputError
from cryogauge.core.times import wall_clock_s
from cryogauge.field import cable
from cryogauge.field.cable import Cable
from cryogauge.field.visit import Connection, Visit, visit
from tests.support.boards import BOARDS, happenings, logger_settings, needs_micropython, samples
from tests.support.cables import (
    blank,
    is_running_firmware,
    logging,
    mpremote,
    records_on,
    until,
    until_asleep,
    visiting,
)

pytestmark = needs_micropython

BENCH = "import sys; bench = sys.modules['board.bench'].bench; "


@pytest.mark.parametrize("kind", BOARDS)
def test_a_visit_that_fails_leaves_the_board_logging_with_its_clock(kind):
    with logging(kind) as emulator:
        with pytest.raises(ZeroDivisionError), visiting(emulator):
            raise ZeroDivisionError
        assert is_running_firmware(emulator)
        with visiting(emulator) as board:
            assert board.clock_error_s is not None
            assert not board.clock_was_set


@pytest.mark.parametrize("kind", BOARDS)
def test_with_the_service_pin_held_neither_watchdog_nor_sleep_starts(kind):
    with logging(kind, service_pin_held=True) as emulator:
        assert not is_running_firmware(emulator)
        counts = mpremote(emulator, "resume", "exec", BENCH + "print(sorted(bench.counts))")
        assert "boots" in counts
        assert "watchdog" not in counts
        assert "sleeps" not in counts
        assert not records_on(emulator)


def test_records_made_without_a_clock_are_dated_by_the_visit():
    with logging() as emulator:
        emulator.reset("power_on")
        until_asleep(emulator)
        taken_s = wall_clock_s()
        records = records_on(emulator)
    (sample,) = samples(records)
    (step,) = happenings(records, "clock_set")
    assert not sample.synced
    assert step["first_seq"] <= sample.seq
    assert taken_s - 30 < sample.time_s + step["step_s"] <= taken_s + 1
    assert step["step_s"] > 50


def test_an_esp32_that_is_deaf_in_its_sleep_is_reset_and_given_back_its_clock(monkeypatch):
    monkeypatch.setattr(cable, "_AWAKE_S", 1.5)
    with logging(deaf_asleep=True) as emulator:
        monkeypatch.setattr(Cable, "pulse_reset", lambda _: emulator.reset("power_on"))
        until_asleep(emulator)
        with visiting(emulator) as board:
            assert board.cable.was_reset
            assert board.clock_error_s is None
        with visiting(emulator) as board:
            assert board.clock_error_s is not None
            assert abs(board.clock_error_s) < 30


def test_a_sleeping_esp32_that_is_waited_for_keeps_its_clock(monkeypatch):
    monkeypatch.setattr(cable, "_AWAKE_S", 1.5)
    logger = logger_settings("esp32").model_copy(update={"sample_every_s": 5})
    with logging(logger=logger, deaf_asleep=True) as emulator:
        until_asleep(emulator)
        with visit(Connection(emulator.port, wait_s=60)) as board:
            assert emulator.boots["deep_sleep"]
            assert not board.cable.was_reset
            assert board.clock_error_s is not None


def test_a_board_whose_client_is_killed_goes_back_to_logging_by_itself():
    with logging("rp2") as emulator:
        killed = Cable(emulator.port)
        killed.interrupt(print)
        Visit(killed, print)
        # Only if the visit left it running, and only to spare the test its 8 s.
        killed._run("if _board._watchdog: __import__('machine').WDT(timeout=500)", 10)
        killed._serial.close()
        until(lambda: emulator.boots["watchdog"])
        assert is_running_firmware(emulator)


def test_a_flash_that_ctrl_c_kept_from_mounting_is_mounted():
    with logging() as emulator:
        mpremote(emulator, "exec", "import vfs; vfs.umount('/')")
        with visiting(emulator) as board:
            assert board.has_logger


def test_broken_firmware_is_named_and_its_files_can_still_be_read():
    with logging(files={"a/logger/journal.mpy": b"rot"}) as emulator, visiting(emulator) as board:
        assert board.settings["name"] == "lake"
        with pytest.raises(InputError, match=r"firmware cannot start \(.*mpy"):
            board.require_logger()


def test_a_file_that_does_not_read_back_is_refused(monkeypatch):
    with blank() as emulator, visiting(emulator) as board:
        call = board.cable.call

        def worn_out(name, *arguments):
            return call(name, *arguments[:2], "AAAA") if name == "write" else call(name, *arguments)

        monkeypatch.setattr(board.cable, "call", worn_out)
        with pytest.raises(InputError, match="does not read back"):
            board.write("x", b"abc")
