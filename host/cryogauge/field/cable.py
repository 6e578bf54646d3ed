"""A board's raw REPL, through mpremote. Every wait has a limit, and every answer a checksum."""

import io
import json
import struct
import time
from binascii import crc32
from collections.abc import Callable, Iterator
from contextlib import contextmanager, redirect_stdout, suppress
from pathlib import Path
from typing import Any

from mpremote.transport import TransportError
from mpremote.transport_serial import SerialTransport

from cryogauge.core.errors import InputError
from cryogauge.field.ports import why_closed

Tell = Callable[[str], None]

REPLY_S = 10.0

_TRIES = 3
_KNOCK_S = 0.4
_AWAKE_S = 3.0  # a board that is awake has answered by then
_AFTER_RESET_S = 7.0
_BOOT_S = 1.0  # Ctrl-C before this could stop MicroPython from mounting its flash
_MARK = b"\x1e"
_FLASH_IS_FULL = "OSError(28,"
_GARBLED = (TransportError, struct.error)


class SilentBoardError(InputError):
    """No MicroPython answers."""


class BoardError(InputError):
    """The board understood, and could not do it."""

    def __init__(self, port: str, doing: str, cause: str) -> None:
        cure = "Reset the board, and try again"
        if cause.startswith(_FLASH_IS_FULL):
            cure = "Its flash is full. Remove others' files from it, or deploy with --wipe"
        super().__init__(f"{port}: the board could not {doing} ({cause}). {cure}.")
        self.cause = cause


class _Transport(SerialTransport):  # type: ignore[misc]
    def read_until(self, _: int, ending: bytes, timeout: float = 0, **options: Any) -> bytearray:
        """mpremote's own waits for ever on a device that never stops talking."""
        end_s = time.monotonic() + (options.get("timeout_overall") or timeout or REPLY_S)
        data = bytearray()
        while not data.endswith(ending) and time.monotonic() < end_s:
            data += self.serial.read(1)
        return data


def _open(port: str) -> _Transport:
    """The system may hold a port for a moment, to see what has been plugged in."""
    for pause_s in (0, 0.1, 0.3, 0.6):
        time.sleep(pause_s)
        with suppress(TransportError, ValueError):
            return _Transport(port)
    raise why_closed(port)


class Cable:
    def __init__(self, port: str) -> None:
        self.port = port
        self.was_reset = False
        self.printed: list[str] = []  # by the firmware, during the last call
        self._interrupted = False
        self._transport = _open(port)
        self._serial = self._transport.serial
        self._serial.timeout, self._serial.write_timeout = _KNOCK_S, REPLY_S

    def close(self) -> None:
        self.release()
        try:
            self._transport.close()
        except OSError:
            self._serial.close()

    def interrupt(self, tell: Tell, wait_s: float = 0) -> None:
        """Stop the firmware. A sleeping ESP32 is deaf: after `wait_s` it is reset instead."""
        self._interrupted = True
        with self._talking():
            if not self._knock(_AWAKE_S):
                if wait_s:
                    tell(f"Waiting up to {wait_s:g} s for the board to wake")
                if not self._knock(wait_s):
                    self._wake_by_reset(tell)
            self._send_agent()

    def restart_interpreter(self) -> None:
        with self._talking():
            self._transport.enter_raw_repl(soft_reset=True)
            self._send_agent()

    def call(self, name: str, *arguments: object, timeout_s: float = REPLY_S) -> Any:
        """Run one of the agent's `do_` functions."""
        request = json.dumps([name, arguments]).encode()
        with self._talking():
            for _ in range(_TRIES):
                with suppress(*_GARBLED):
                    output, traceback = self._run(
                        f"answer({request!r},{crc32(request)})", timeout_s
                    )
                    printed, _, reply = output.rstrip().rpartition(_MARK)
                    if reply[:8] == b"%08x" % crc32(reply[8:]) and not traceback:
                        break
                if not self._knock(_AWAKE_S):
                    raise TransportError("it is silent")
            else:
                raise TransportError("its answers are garbled")
        self.printed = printed.decode(errors="replace").splitlines()
        error, result = json.loads(reply[8:])
        if error:
            paths = [each for each in arguments[:1] if isinstance(each, str)]
            raise BoardError(self.port, " ".join([name.replace("_", " "), *paths]), error)
        return result

    def release(self) -> None:
        """Set the firmware going again. A soft reset, unlike a hard one, keeps every clock."""
        if not self._interrupted:
            return
        self._interrupted = False
        with suppress(InputError), self._talking():
            if self._knock(_AWAKE_S):
                with suppress(InputError):
                    self.call("detach")
                self._transport.exit_raw_repl()
                self._transport.read_until(1, b">>> ", _AWAKE_S)
                self._serial.write(b"\x04")
                self._transport.read_until(1, b"soft reboot\r\n", _AWAKE_S)

    def start_bootloader(self) -> None:
        with self._talking():
            self._transport.exec_raw_no_follow("import machine; machine.bootloader()")
        self._interrupted = False

    def listen(self) -> str:
        """A line that the running firmware prints, or nothing after a moment."""
        with self._talking():
            return str(self._serial.read_until(b"\n", 1000).decode(errors="replace").strip())

    def pulse_reset(self) -> None:
        """Most ESP32 boards wire RTS to their reset pin. Other ports ignore this, or refuse it."""
        with suppress(OSError):
            self._serial.dtr, self._serial.rts = False, True
            time.sleep(0.1)
            self._serial.rts = False
            time.sleep(_BOOT_S)
            self._serial.dtr, self._serial.rts = True, True

    def _wake_by_reset(self, tell: Tell) -> None:
        tell("No answer yet, so resetting the board")
        self.was_reset = True
        self.pulse_reset()
        if not self._knock(_AFTER_RESET_S):
            self._interrupted = False
            raise SilentBoardError(
                f"{self.port}: no MicroPython answers. If the board is new, flash it with "
                "`cryogauge logger deploy STATION --image FILE`. If it is a sleeping logger, "
                "hold its service pin low, press reset, and try again."
            )

    def _knock(self, seconds: float) -> bool:
        """Try for the raw REPL, and leave nothing unread but its prompt."""
        end_s = time.monotonic() + seconds
        while time.monotonic() < end_s:
            with suppress(TransportError):
                self._transport.enter_raw_repl(soft_reset=False, timeout_overall=_KNOCK_S)
                # Answers to earlier knocks may still be on their way.
                token = b"%d" % time.monotonic_ns()
                self._serial.write(b"print(%s)\x04" % token)
                ending = token + b"\r\n\x04\x04"
                if self._transport.read_until(1, ending, 2 * _KNOCK_S + 1).endswith(ending):
                    return True
        return False

    def _send_agent(self) -> None:
        source = Path(__file__).with_name("agent.py").read_text("utf-8")
        for _ in range(_TRIES):
            with suppress(*_GARBLED):
                if not (traceback := self._run(source, REPLY_S)[1]):
                    return
                if b"ImportError" in traceback:
                    raise SilentBoardError(
                        f"{self.port}: its MicroPython is too old or too small. Flash a recent "
                        "one with `cryogauge logger deploy STATION --image FILE`."
                    )
            self._knock(_AWAKE_S)
        raise TransportError("it takes no code")

    def _run(self, code: str, timeout_s: float) -> tuple[bytes, bytes]:
        self._serial.timeout = _AWAKE_S  # mpremote reads its handshakes in one go
        try:
            self._transport.exec_raw_no_follow(code)
        finally:
            self._serial.timeout = _KNOCK_S
        output, traceback = self._transport.follow(timeout_s)
        return bytes(output), bytes(traceback)

    @contextmanager
    def _talking(self) -> Iterator[None]:
        try:
            with redirect_stdout(io.StringIO()):  # mpremote prints what it did not expect
                yield
        except (OSError, *_GARBLED) as error:
            cause = "the port has gone" if isinstance(error, OSError) else str(error)
            raise InputError(
                f"{self.port}: lost touch with the board ({cause}). Check the cable and the "
                "board's power, and run the command again."
            ) from None
