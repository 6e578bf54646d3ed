import socket
from pathlib import Path

import pytest

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.field import flashing
from cryogauge.field.cable import Cable, SilentBoardError
from cryogauge.field.visit import Connection, Visit
from cryogauge.service.home import claim
from cryogauge.service.loggers import deploy as service
from cryogauge.service.loggers.deploy import Choices, deploy
from cryogauge.service.stations import add_station, get_station
from tests.support.boards import needs_micropython
from tests.support.cables import (
    WIFI,
    blank,
    is_running_firmware,
    logging,
    readings,
    records_on,
    segment,
    station_text,
    visiting,
)

pytestmark = needs_micropython

OLD = readings(0, 5)
ESP32_IMAGE = b"\xe9".ljust(0x7000, b"\xff") + b"\xaa\x50" + bytes(100)
UF2_IMAGE = b"UF2\nWQ]\x9e".ljust(512, b"\0")


def deploying(archive, emulator, text=None, **choices):
    station = add_station(archive, text or station_text())
    choices = Choices(**{"timeout_s": 0} | choices)
    return deploy(archive, station, Connection(emulator.port), choices)


def test_an_update_keeps_the_journal_and_without_serve_is_checked_on_the_board(archive):
    with logging(segments=[segment(OLD)]) as emulator:
        with pytest.warns(InputWarning, match="`cryogauge serve` is not running"):
            said = deploying(archive, emulator, station_text(more=WIFI), timeout_s=60)
        assert "is on the board" in said
        assert is_running_firmware(emulator)
        assert records_on(emulator)[:5] == OLD
        with visiting(emulator) as board:
            assert (board.boot["slot"], len(board.settings["links"])) == ("b", 1)
    assert get_station(archive, "lake").row.simulated


def test_a_link_that_fails_is_quoted(archive):
    with socket.socket() as closed, blank("rp2") as emulator, claim(archive.home):
        closed.bind(("127.0.0.1", 0))
        broker = f"\n[logger.broker]\nport = {closed.getsockname()[1]}\n"
        with pytest.raises(InputError, match=r"link wifi failed.*reach `serve` at 127\.0\.0\.1"):
            deploying(
                archive, emulator, station_text(board="rp2", more=WIFI + broker), timeout_s=60
            )


def test_a_service_pin_left_held_is_pointed_out(archive):
    with blank(service_pin_held=True) as emulator:  # noqa: SIM117
        with pytest.raises(InputError, match="service pin is held"):
            deploying(archive, emulator, timeout_s=60)


def test_another_loggers_journal_needs_a_choice_and_is_then_stored_as_its_own(archive):
    with logging(segments=[segment(OLD)]) as emulator:
        with pytest.raises(InputError, match=r"journal of logger lake.*deploy river --wipe"):
            deploying(archive, emulator, station_text("river"))
        assert is_running_firmware(emulator)
        assert records_on(emulator)[:5] == OLD
        river = get_station(archive, "river")
        with pytest.warns(InputWarning, match="did not know logger lake"):
            deploy(archive, river, Connection(emulator.port), Choices(wipe=True, timeout_s=0))
        assert OLD[0] not in records_on(emulator)
    assert archive.journals.count_samples(get_station(archive, "lake").id) >= 5
    assert archive.journals.count_samples(river.id) == 0


def test_a_copy_that_fails_leaves_the_old_firmware_running(archive, monkeypatch):
    write = Visit.write

    def until_the_last_step(board, path, content):
        write(board, path, content)
        if path == "main.py.new":
            raise InputError("the cable was pulled")

    monkeypatch.setattr(Visit, "write", until_the_last_step)
    with logging() as emulator:
        with pytest.raises(InputError, match="pulled"):
            deploying(archive, emulator)
        assert is_running_firmware(emulator)
        with visiting(emulator) as board:
            assert (board.boot["slot"], board.has_logger) == ("a", True)


def test_a_blank_board_cannot_be_updated(archive):
    with blank() as emulator, pytest.raises(InputError, match="logger deploy"):
        deploying(archive, emulator, only_update=True)


# No emulator has a bootloader: a stand-in takes esptool's place, and a folder the drive's.


@pytest.fixture
def esptool(monkeypatch, tmp_path):
    calls = []

    def stand_in(port, *arguments):
        calls.append(arguments[:-1])
        if arguments[0] == "read-flash":
            Path(arguments[-1]).write_bytes(b"\x01\0\0\0\xf0\x0f\xff\xf7littlefs")

    monkeypatch.setattr(flashing, "_esptool", stand_in)
    monkeypatch.setattr(service, "await_port", lambda _: None)
    (tmp_path / "image.bin").write_bytes(ESP32_IMAGE)
    return calls


def test_the_journal_is_rescued_before_flashing_and_nothing_is_erased(archive, esptool, tmp_path):
    with logging(segments=[segment(OLD)]) as emulator:
        deploying(archive, emulator, image=tmp_path / "image.bin")
    assert esptool == [("write-flash", "0x1000")]
    assert archive.journals.count_samples(get_station(archive, "lake").id) >= 5


def test_a_silent_board_with_files_is_not_flashed(archive, esptool, tmp_path, monkeypatch):
    def silence(*_):
        raise SilentBoardError

    monkeypatch.setattr(Cable, "interrupt", silence)
    with blank() as emulator, pytest.raises(InputError, match=r"perhaps a journal.*--wipe"):
        deploying(archive, emulator, image=tmp_path / "image.bin")
    assert [call[0] for call in esptool] == ["read-flash"]


def test_a_uf2_is_copied_to_a_bootloader_only_when_its_journal_may_go(archive, esptool, tmp_path):
    (tmp_path / "INFO_UF2.TXT").write_text("UF2 Bootloader v3.0\nBoard-ID: RPI-RP2\n")
    (image := tmp_path / "image.uf2").write_bytes(UF2_IMAGE)
    with blank("rp2") as emulator:
        with pytest.raises(InputError, match="If it is new, add --wipe"):
            deploying(archive, emulator, station_text(board="rp2"), image=image, drive=tmp_path)
        assert not (tmp_path / "micropython.uf2").exists()
        choices = Choices(wipe=True, image=image, drive=tmp_path, timeout_s=0)
        deploy(archive, get_station(archive, "lake"), Connection(emulator.port), choices)
    assert (tmp_path / "micropython.uf2").read_bytes() == UF2_IMAGE
