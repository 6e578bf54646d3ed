"""Emulated boards on a pseudo-terminal, and journals as files, for the cable commands' tests."""

import os
import subprocess
import sys
import time
from contextlib import closing, contextmanager
from pathlib import Path

from cryogauge.core.times import wall_clock_s
from cryogauge.field.cable import Cable
from cryogauge.field.image import board_files, slot_files
from cryogauge.field.uplink import Identity
from cryogauge.field.visit import Connection, visit
from cryogauge.rig.emulator import Emulator
from cryogauge.service.loggers.logger_status import newest_records
from cryowire.record import Record
from cryowire.segment import Frames, Header, file_name
from tests.support.boards import logger_settings

PROGRAMS = Path(sys.executable).parent
LAYOUT = (("air_temp_c", 2),)
JOURNAL = 0xC0FFEE
PAST_S = 1_700_000_100

STATION = """
name = "{name}"

[logger]
board = "{board}"
service_pin = 27

[[logger.sensors]]
type = "ds18b20"
pin = 18
"""
WIFI = '\n[[logger.links]]\ntype = "wifi"\nssid = "shore"\n'


def station_text(name="lake", board="esp32", more=""):
    return STATION.format(name=name, board=board) + more


def readings(first, end, **options):
    return [Record(seq, PAST_S + 900 * seq, (-seq,), **options) for seq in range(first, end)]


def segment(records, logger="lake", journal=JOURNAL, layout=LAYOUT):
    """A journal file's name and bytes."""
    header = Header(logger, journal, records[0].seq, layout).encode()
    content = header + b"".join(map(Frames(layout).encode, records))
    return file_name(journal, records[0].seq), content


def card_with(folder, *segments):
    (folder / "journal").mkdir(parents=True, exist_ok=True)
    for name, content in segments:
        (folder / "journal" / name).write_bytes(content)
    return folder


def blank(board="esp32", **options):
    return Emulator(board, logger_settings(board).filesystem_bytes, **options)


def logging(board="esp32", segments=(), logger=None, files=None, **options):
    """Logger `lake`, deployed a minute ago. It samples once a day, so only as it starts."""
    logger = logger or logger_settings(board, service_pin=27, sample_every_s=86400)
    slot = slot_files(logger, Identity("lake", "secret"), wall_clock_s() - 60)
    journal = {f"journal/{name}": content for name, content in segments}
    every_file = board_files(slot) | journal | (files or {})
    return Emulator(board, logger.filesystem_bytes, every_file, **options)


@contextmanager
def visiting(emulator):
    with visit(Connection(emulator.port)) as board:
        yield board


def records_on(emulator):
    with visiting(emulator) as board:
        return [record for _, record in newest_records(board)]


def until(condition, limit_s=60):
    end_s = time.monotonic() + limit_s
    while not (found := condition()):
        assert time.monotonic() < end_s, "it never happened"
        time.sleep(0.02)
    return found


def until_asleep(emulator):
    """An ESP32 saves its memory as the last thing before it sleeps."""
    until(lambda: emulator.kept.get("rtc_memory"))


def is_running_firmware(emulator):
    """Ctrl-C at a prompt prints only the prompt."""
    with closing(Cable(emulator.port)) as cable:
        cable._serial.write(b"\x03")
        return b"KeyboardInterrupt" in cable._transport.read_until(1, b">>> ", 20)


def mpremote(emulator, *arguments):
    command = [PROGRAMS / "mpremote", "connect", emulator.port, *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=60, check=True).stdout


def start(*arguments, home, **options):
    """The command line, in a process of its own."""
    return subprocess.Popen(
        [PROGRAMS / "cryogauge", *map(str, arguments)],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | {"CRYOGAUGE_HOME": str(home)} | options.pop("env", {}),
        **options,
    )
