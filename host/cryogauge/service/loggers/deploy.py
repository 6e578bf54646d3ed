"""Takes a board on a cable from blank, or from older firmware, to logging for a station."""

import io
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, replace
from pathlib import Path

from cryogauge.archive import Archive
from cryogauge.core.errors import InputError
from cryogauge.core.sockets import is_own_name
from cryogauge.core.times import wall_clock_s
from cryogauge.field import flashing
from cryogauge.field.cable import BoardError, SilentBoardError
from cryogauge.field.install import Progress, check_board, install, wipe_journal
from cryogauge.field.ports import await_port, find_port
from cryogauge.field.uplink import carries_mqtt
from cryogauge.field.visit import Connection, Visit, visit
from cryogauge.formats.text import read_text, warn
from cryogauge.formats.toml import MAX_BYTES
from cryogauge.service.correcting.corrections import replace_station_file
from cryogauge.service.hosting.certificates import choose_broker_certificate
from cryogauge.service.hosting.mosquitto import MosquittoKeeper
from cryogauge.service.hosting.settings import read_host_settings
from cryogauge.service.loggers.download import FOLDER, Copy, keep_apart, store_copy, take_copy
from cryogauge.service.loggers.first_record import await_first_record
from cryogauge.service.loggers.provision import logger_of, slot_for
from cryogauge.service.loggers.told import note_told
from cryogauge.service.loggers.updates import cancel_update
from cryogauge.service.station_file import parse_station_file
from cryogauge.service.stations import Station, add_station, credentials, get_station
from cryowire.binary import WireError
from cryowire.segment import Header

_HEADERS_BYTES = 6144


@dataclass(frozen=True)
class Choices:
    """`wipe` starts a new journal; `image` is MicroPython to flash first."""

    wipe: bool = False
    image: Path | None = None
    drive: Path | None = None
    timeout_s: float = 120
    only_update: bool = False


def read_station(what: str) -> str | None:
    """The text of a station file that has a logger, or None if `what` is a station's name."""
    if not (what.lower().endswith(".toml") or Path(what).name != what or Path(what).is_file()):
        return None
    text = read_text(Path(what), MAX_BYTES)
    logger_of(parse_station_file(text, what))
    return text


def station_for(
    archive: Archive, what: str, text: str | None, *, who: str, add: bool = True
) -> Station:
    """A file is added to the home, or replaces the one of its name."""
    name = what if text is None else parse_station_file(text, what).name
    row = archive.stations.find(name) if name.isascii() else None
    if row and row.clock_s is not None:
        raise InputError(f"Station {name} is a replay, and has no board. Choose another name.")
    if text is None or (row.file == text if row else not add):
        return get_station(archive, name)
    if row:
        return replace_station_file(archive, text, what, who=who)
    return add_station(archive, text, what)


def deploy(
    archive: Archive,
    station: Station,
    connection: Connection,
    choices: Choices | None = None,
    progress: Progress = lambda *_: None,
) -> str:
    """Gives a sentence on how it ended. Until the last step, the old firmware still boots."""
    choices = choices or Choices()
    logger = logger_of(station.settings)
    slot_for(archive, station, wall_clock_s())  # compile, and fail, before the board is stopped
    if choices.image:
        _flash(archive, station, connection, choices, choices.image)
    with _rescued(archive, connection) as rescued, visit(connection) as board:
        if choices.only_update and not board.settings:
            board.require_logger()
        check_board(board, logger)
        _check_owner(archive, station, board, choices)
        keep_apart(archive, station, board.facts.simulated)
        host = logger.broker.host_for(read_host_settings(archive.home).broker.name)
        if carries_mqtt(logger.links) and is_own_name(host) and not board.facts.simulated:
            warn(
                f"a board cannot reach this computer at {host}. Run `cryogauge go-live NAME`, or "
                "give its address on the network as `host` under [logger.broker]"
            )
        deployed_s = wall_clock_s()  # the firmware heeds only a setting of its clock after this
        board.set_clock()
        if choices.wipe:
            rescued.append(_rescue(archive, board))
            wipe_journal(board)
        files = slot_for(archive, station, deployed_s)
        slot = install(board, files, progress)
        cancel_update(archive, station)
        _make_welcome(archive, station, files)
        connection.tell(f"Installed in slot {slot}, and read back")
        return await_first_record(archive, station, board, deployed_s, choices.timeout_s)


def _make_welcome(archive: Archive, station: Station, files: dict[str, bytes]) -> None:
    """`serve` would see to it too, but the board is about to call."""
    note_told(archive.home, credentials(archive, station).name, files)
    choose_broker_certificate(archive, wall_clock_s())
    try:
        MosquittoKeeper(archive).refresh()
    except InputError as error:
        warn(str(error).removesuffix("."))


@contextmanager
def _rescued(archive: Archive, connection: Connection) -> Iterator[list[Copy]]:
    """Stores the copies once the board is free again, even if all else has failed."""
    copies: list[Copy] = []
    try:
        yield copies
    finally:
        for copy in copies:
            try:
                for downloaded in store_copy(archive, copy):
                    connection.tell(f"Old journal of {downloaded}")
            except InputError as error:
                warn(f"the old journal is kept in {archive.home / FOLDER}, but not stored: {error}")


def _rescue(archive: Archive, board: Visit) -> Copy:
    if board.segments():
        board.tell("Downloading the journal first")
    return take_copy(board, archive.home / FOLDER, lambda *_: None)


def _check_owner(archive: Archive, station: Station, board: Visit, choices: Choices) -> None:
    """New firmware carries on the journal that it finds, and sends it as its own."""
    paths = list(board.segments())
    if choices.wipe or not (paths or choices.only_update):
        return
    owner = next(filter(None, (_writer(board, path) for path in reversed(paths))), None)
    owner = owner or board.settings.get("name")
    if owner != credentials(archive, station).name:
        whose = f"logger {owner}" if owner else "an unknown logger"
        raise InputError(
            f"{board.port}: holds the journal of {whose}, whose records must not pass for "
            f"{station.name}'s. To download it and start a new one, run "
            f"`cryogauge logger deploy {station.name} --wipe`."
        )


def _writer(board: Visit, path: str) -> str | None:
    with suppress(BoardError, WireError):
        if header := Header.read(io.BytesIO(board.read_file(path, _HEADERS_BYTES))):
            return header.logger
    return None


def _flash(
    archive: Archive, station: Station, connection: Connection, choices: Choices, image: Path
) -> None:
    kind = logger_of(station.settings).board
    flashing.check_image(image, kind)
    if kind == "rp2" and flashing.bootloader_drives(choices.drive):
        if not choices.wipe:
            raise InputError(
                "A board in its bootloader cannot be asked for its journal, which flashing may "
                "destroy. If it is new, add --wipe. Otherwise plug it in without BOOTSEL."
            )
    else:
        port = connection.port or find_port()
        _prepare(archive, station, replace(connection, port=port), choices)
    connection.tell(f"Flashing {image.name}")
    if kind == "rp2":
        flashing.flash_rp2(image, choices.drive)
    else:
        flashing.flash_esp32(port, image, erase=choices.wipe)
    await_port(connection.port)


def _prepare(archive: Archive, station: Station, connection: Connection, choices: Choices) -> None:
    """Rescue the journal, or make sure that there is none to lose."""
    kind = logger_of(station.settings).board
    try:
        with _rescued(archive, connection) as rescued, visit(connection) as board:
            if board.facts.platform != kind:
                check_board(board, logger_of(station.settings))
            _check_owner(archive, station, board, choices)
            rescued.append(_rescue(archive, board))
            if kind == "rp2":
                board.cable.start_bootloader()
    except SilentBoardError:
        if kind == "rp2":
            raise InputError(
                f"{connection.port}: no MicroPython answers. Plug the board in with its BOOTSEL "
                "button held, and run this again."
            ) from None
        if not choices.wipe and flashing.esp32_has_files(str(connection.port)):
            raise InputError(
                f"{connection.port}: its flash holds files, perhaps a journal, and no MicroPython "
                "answers to hand them over. Hold its service pin low, press reset, and try again; "
                "or add --wipe to erase them."
            ) from None
