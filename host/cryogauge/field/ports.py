"""Finds a board's serial port by its USB ids alone, and says why a port will not open."""

import errno
import os
import time
from contextlib import suppress
from pathlib import Path

import serial
from serial.tools import list_ports

from cryogauge.core.errors import InputError

_RETURNS_S = 20
# Vendor and product. The bridge chips also serve other devices, so a lone match is still a guess.
_BOARDS = {
    (0x2E8A, 0x0005): "Raspberry Pi Pico",
    (0x303A, 0x1001): "Espressif USB",
    (0x303A, 0x4001): "Espressif USB",
    (0x10C4, 0xEA60): "CP210x bridge",
    (0x1A86, 0x7523): "CH340 bridge",
    (0x1A86, 0x55D4): "CH9102 bridge",
}


def find_port() -> str:
    """The only port that looks like a board's. No port is opened to find out."""
    ports = sorted(list_ports.comports(), key=lambda port: port.device)
    boards = {
        port.device: _BOARDS[ids]
        for port in ports
        if (ids := (port.vid or 0, port.pid or 0)) in _BOARDS
    }
    if len(boards) == 1:
        return next(iter(boards))
    if boards:
        listed = ", ".join(f"{device} ({kind})" for device, kind in boards.items())
        raise InputError(f"Several boards are plugged in: {listed}. Choose one with --port.")
    others = ", ".join(port.device for port in ports if port.vid)
    raise InputError(
        "No board was found on USB. Plug it in with a cable that carries data, or name its port "
        f"with --port{f' (other USB ports: {others})' if others else ''}. "
        "`cryogauge logger emulate` starts a virtual board."
    )


def await_port(port: str | None) -> None:
    """A board that is its own USB device leaves while it is flashed."""
    end_s = time.monotonic() + _RETURNS_S
    while time.monotonic() < end_s:
        time.sleep(1)
        with suppress(InputError):
            found = Path(port or find_port())
            if found.exists() or not found.is_absolute():
                return


def why_closed(port: str) -> InputError:
    """mpremote keeps the cause to itself, so this tries the port once more."""
    try:
        serial.serial_for_url(port, exclusive=True).close()
        code: int | None = errno.EBUSY
    except (OSError, ValueError) as error:
        code = getattr(error, "errno", None)
        if os.name == "nt":  # pyserial gives no errno there, and a busy port is "denied"
            code = errno.EBUSY if "PermissionError" in str(error) else errno.ENOENT
    if code in (errno.EBUSY, errno.EAGAIN):
        cause = "is busy. Close the terminal, editor or other command that is using it"
    elif code in (errno.EACCES, errno.EPERM):
        cause = (
            "you have no permission to open it. On Linux, join the port's group "
            "(`sudo usermod -aG dialout $USER`) and log in again"
        )
    elif code in (errno.ENOENT, errno.ENODEV, errno.ENXIO, errno.ENOTDIR, errno.EIO):
        cause = "there is no such port. Check the cable, or leave out --port to have it found"
    else:
        cause = "is not a serial port. Give one such as /dev/ttyUSB0 or COM3"
    return InputError(f"{port}: {cause}.")
