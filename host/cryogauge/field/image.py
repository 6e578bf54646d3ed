"""The files that go on a board: the firmware that a station needs, and its settings."""

import ast
import json
import os
import subprocess
import tempfile
import threading
from collections.abc import Iterator, Mapping
from functools import cache
from importlib.metadata import version
from pathlib import Path, PurePosixPath
from typing import Any

import cryowire
from cryogauge.core.errors import InputError
from cryogauge.core.firmware import firmware_folder
from cryogauge.core.settings import Formula
from cryogauge.core.times import DAY_S
from cryogauge.field.settings import LoggerSettings
from cryogauge.field.uplink import Identity, uplink_settings

SETTINGS_FORMAT = 1
BLOCK_BYTES = 4096

_FOLDER_BLOCKS = 2
_SPARE_BLOCKS = 14  # the top folders, main.py, and room for littlefs to copy a block
_SEGMENT_BYTES = 32 * 1024  # the journal makes room by dropping one of these
_FRAME_BYTES = 13  # a record's length, number, time and checksum
_SUMMARY_BYTES = 36
_SMALL = ("_c", "_v", "_pct", "_quality", "_tips")  # these take two bytes, and others three
_LEAST_JOURNAL_BYTES = 96 * 1024
_PARSING = threading.Lock()  # Python 3.11 fails now and then if two threads parse at once.


def board_files(slot: Mapping[str, bytes], slot_name: str = "a") -> dict[str, bytes]:
    """Everything that a blank board needs, in the order in which it is safe to write."""
    return {
        **{f"{slot_name}/{path}": content for path, content in slot.items()},
        "boot.json": json.dumps({"format": 1, "slot": slot_name}).encode(),
        "main.py": (firmware_folder() / "main.py").read_bytes(),
    }


def slot_files(
    logger: LoggerSettings,
    identity: Identity,
    now_s: int,
    *,
    formulas: Mapping[str, Formula] | None = None,
    utc_offset_s: int = 0,
    compiled: bool = True,
) -> dict[str, bytes]:
    """One copy of the firmware with its settings. A board has room for two.

    `formulas` says how to work out the calibrated channels that local alarms watch.
    """
    files = {
        str(path.with_suffix(".mpy") if compiled else path): (
            _bytecode(source, str(path)) if compiled else source.read_bytes()
        )
        for path, source in _modules(logger).items()
    }
    settings = _settings(logger, identity, now_s) | {
        "alarms": [alarm.entry(formulas or {}) for alarm in logger.alarms],
        "utc_offset_s": utc_offset_s,
    }
    return files | {"settings.json": json.dumps(settings, separators=(",", ":")).encode()}


def journal_bytes(logger: LoggerSettings) -> int:
    """What two copies of the firmware leave for records."""
    sizes = {path: len(_bytecode(source, str(path))) for path, source in _modules(logger).items()}
    sizes[PurePosixPath("settings.json")] = len(json.dumps(logger.sensor_entries())) + BLOCK_BYTES
    blocks = sum(-(-size // BLOCK_BYTES) for size in sizes.values() if size > 128)
    blocks += _FOLDER_BLOCKS * len({path.parent for path in sizes})
    left = logger.filesystem_bytes - (2 * blocks + _SPARE_BLOCKS) * BLOCK_BYTES
    if left < _LEAST_JOURNAL_BYTES:
        raise InputError(
            f"two copies of this station's firmware leave {max(left, 0) // 1024} KB of the "
            f"{logger.facts.title}'s flash for records. Use a board with more flash, and give its "
            "size as filesystem_kb."
        )
    return left


def journal_days(logger: LoggerSettings) -> float:
    """About how long the board can keep records that no link has taken."""
    small = [name for name, decimals in logger.layout if decimals <= 2 and name.endswith(_SMALL)]
    record_bytes = _FRAME_BYTES + 3 * len(logger.layout) - len(small)
    day_bytes = record_bytes * DAY_S / logger.sample_every_s
    day_bytes += _SUMMARY_BYTES * len(logger.daily_summary)
    return (journal_bytes(logger) - _SEGMENT_BYTES) / day_bytes


def _settings(logger: LoggerSettings, identity: Identity, now_s: int) -> dict[str, Any]:
    return {
        "format": SETTINGS_FORMAT,
        "release": version("cryogauge"),
        "name": identity.name,
        "deployed_s": now_s,
        "board": logger.board,
        "journal_bytes": journal_bytes(logger),
        "sample_every_s": logger.sample_every_s,
        "alarm_sample_every_s": logger.alarm_sample_every_s or logger.sample_every_s,
        "send_every_s": logger.send_every_s,
        "battery_limits_mv": [round(limit_v * 1000) for limit_v in logger.battery.limits_v],
        "i2c_pins": logger.i2c_pins or logger.facts.i2c_pins,
        "sensor_power_pin": logger.sensor_power_pin,
        "service_pin": logger.service_pin,
        "relay_pins": logger.relay_pins,
        "card": logger.card and logger.card.model_dump(),
        "summaries": logger.daily_summary,
        "sensors": logger.sensor_entries(),
        "links": [{"type": link.type, "options": link.options} for link in logger.links],
        **uplink_settings(logger.broker, identity),
    }


def _modules(logger: LoggerSettings) -> dict[PurePosixPath, Path]:
    """The source of each module that the station can come to import, by its path in a slot."""
    wanted = ["logger.app", f"logger.boards.{logger.board}"]
    wanted += [f"logger.{part.package}.{part.type}" for part in (*logger.sensors, *logger.links)]
    optional = {"alarms": logger.alarms, "card": logger.card, "summary": logger.daily_summary}
    unused = [["logger", module] for module, setting in optional.items() if not setting]
    roots = {"logger": firmware_folder(), "cryowire": Path(cryowire.__file__).parents[1]}
    found: dict[PurePosixPath, Path] = {}
    while wanted:
        words = wanted.pop().split(".")
        if words[0] not in roots or words[:2] in unused:
            continue
        module = PurePosixPath(*words)
        for path in (module.with_suffix(".py"), module / "__init__.py"):
            source = roots[words[0]] / path
            if path not in found and source.is_file():
                found[path] = source
                wanted += [".".join(words[:-1]), *_imports(source, path.parent.parts)]
    return dict(sorted(found.items()))


@cache
def _imports(source: Path, package: tuple[str, ...]) -> list[str]:
    def names(node: ast.AST) -> Iterator[str]:
        if isinstance(node, ast.ImportFrom):
            base = package[: len(package) - node.level + 1] if node.level else ()
            module = ".".join(filter(None, [*base, node.module]))
            yield module
            yield from (f"{module}.{alias.name}" for alias in node.names)
        elif not (isinstance(node, ast.If) and ast.unparse(node.test) == "TYPE_CHECKING"):
            for child in ast.iter_child_nodes(node):
                yield from names(child)

    with _PARSING:
        return list(names(ast.parse(source.read_bytes())))


@cache
def _bytecode(source: Path, name: str) -> bytes:
    import mpy_cross

    with tempfile.TemporaryDirectory() as folder:
        output = Path(folder, "module.mpy")
        command = [os.fspath(mpy_cross.mpy_cross), "-s", name, "-o", output, source]
        subprocess.run(command, check=True)
        return output.read_bytes()
