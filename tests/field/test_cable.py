import threading
from contextlib import closing, contextmanager

import pytest

from cryogauge.core.errors import InputError
from cryogauge.field import cable as module
from cryogauge.field.cable import BoardError, Cable, SilentBoardError
from cryogauge.rig.terminal import Terminal
from tests.support.boards import needs_micropython
from tests.support.cables import blank


@contextmanager
def connected():
    with blank() as board, closing(Cable(board.port)) as cable:
        cable.interrupt(print)
        yield board, cable


def test_a_missing_port_and_a_plain_file_are_told_apart(tmp_path):
    with pytest.raises(InputError, match="no such port"):
        Cable(str(tmp_path / "ttyUSB9"))
    (tmp_path / "notes").write_text("mine")
    with pytest.raises(InputError, match="not a serial port"):
        Cable(str(tmp_path / "notes"))
    assert (tmp_path / "notes").read_text() == "mine"


def test_a_port_that_another_program_holds_is_busy():
    with closing(Terminal()) as terminal, closing(Cable(terminal.port)):  # noqa: SIM117
        with pytest.raises(InputError, match="is busy"):
            Cable(terminal.port)


@pytest.mark.parametrize("says", [b"", b"$GPGGA,123519,4807.038,N\r\n"], ids=["silent", "chatty"])
def test_a_device_without_micropython_is_given_up_on(monkeypatch, capsys, says):
    monkeypatch.setattr(module, "_AWAKE_S", 0.1)
    monkeypatch.setattr(module, "_AFTER_RESET_S", 0.1)
    done = threading.Event()
    with closing(Terminal()) as terminal, closing(Cable(terminal.port)) as cable:

        def talk():
            while not done.wait(0.005):
                terminal.write(says)

        talker = threading.Thread(target=talk)
        talker.start()
        try:
            with pytest.raises(SilentBoardError, match=r"no MicroPython answers.*--image"):
                cable.interrupt(lambda _: None)
        finally:
            done.set()
            talker.join()
    assert capsys.readouterr().out == ""


@needs_micropython
def test_bytes_damaged_in_either_direction_are_sent_again():
    with connected() as (_, cable):
        read, write = cable._serial.read, cable._serial.write
        damage = {b"Q": b"R", b"secret": b"secrex"}

        def damaged(data, part):
            return data.replace(part, damage.pop(part)) if part in data and part in damage else data

        cable._serial.read = lambda size=1: damaged(read(size), b"Q")
        cable._serial.write = lambda data: write(damaged(data, b"secret"))
        cable.call("write", "secret", 0, "QUJD")
        assert cable.call("read", "secret", 0, 10).strip() == "QUJD"
        assert not damage


@needs_micropython
def test_what_the_board_cannot_do_is_named_with_its_cure():
    with connected() as (_, cable):
        with pytest.raises(BoardError, match="could not read nothing"):
            cable.call("read", "nothing", 0, 10)
        with pytest.raises(BoardError, match=r"sensor_28.*Reset the board"):
            cable.call("sensor_28")
        cable.call("write", "large", 0, "QUJD")
        with pytest.raises(BoardError, match="flash is full"):
            cable.call("write", "large", 1 << 22, "QUJD", timeout_s=120)


@needs_micropython
def test_a_reset_or_a_pulled_cable_ends_in_one_message(monkeypatch):
    with connected() as (board, cable):
        monkeypatch.setattr(module, "REPLY_S", 0.5)
        board.reset()
        with pytest.raises(InputError, match="lost touch"):
            cable.call("facts")
        board.__exit__()
        with pytest.raises(InputError, match="the port has gone"):
            cable.call("facts")
