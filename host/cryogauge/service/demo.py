"""Seasons replayed through the real firmware, broker and archive, into the demo's stations."""

import warnings
from collections.abc import Callable, Mapping
from contextlib import ExitStack
from dataclasses import astuple, dataclass
from pathlib import Path
from tempfile import TemporaryDirectory

from cryogauge.archive import Archive
from cryogauge.core.errors import InputWarning
from cryogauge.core.site import Daily
from cryogauge.core.times import DAY_S
from cryogauge.field.image import board_files
from cryogauge.field.uplink import Identity
from cryogauge.formats.output import write_csv
from cryogauge.rig.replay import Replay
from cryogauge.rig.runtime import find_runtime
from cryogauge.rig.virtual_board import VirtualBoard
from cryogauge.rig.winters.basin import BASIN, basin_spring
from cryogauge.rig.winters.breakup import breakup_gauges
from cryogauge.rig.winters.ice_front import RIVER, ice_front
from cryogauge.rig.winters.winter import Winter
from cryogauge.service.correcting.readings import add_readings
from cryogauge.service.forecasting.forecasts import update_forecast
from cryogauge.service.home import open_archive
from cryogauge.service.host import Host
from cryogauge.service.importing.imports import import_files
from cryogauge.service.importing.sources import Source
from cryogauge.service.loggers.provision import logger_of, slot_of_file
from cryogauge.service.rivers.adding import add_reach
from cryogauge.service.stations import Station, credentials, get_station, refuse_real, start_replay
from cryowire.record import SAMPLE

STATION = "demo"

Progress = Callable[[int, int, int], None]  # steps done, steps in all, and the replay's time


@dataclass(frozen=True)
class DemoReport:
    """`sampled` is counted at the board's flash and `stored` in the archive, each on its own."""

    runtime: str
    sampled: int
    stored: int
    outages: int
    power_cuts: int
    alerts: int
    forecast_days: int

    @property
    def passed(self) -> bool:
        return 0 < self.sampled == self.stored and self.forecast_days > 0


class BreakUpReport(DemoReport):
    @property
    def passed(self) -> bool:
        return 0 < self.sampled == self.stored and self.alerts > 0


def replay_winter(
    home: Path | None, winter: Winter, progress: Progress = lambda *_: None
) -> DemoReport:
    return _replay(home, {STATION: winter}, progress)


def replay_neighbours(home: Path | None) -> list[str]:
    """The demo's other kinds of station, without their forecasts, which are slow to start."""
    winters = {BASIN: basin_spring(), RIVER: ice_front()}
    with open_archive(home, create=True) as archive:
        for name in (STATION, *winters):
            refuse_real(archive, name)
    for name, winter in winters.items():
        _replay(home, {name: winter}, lambda *_: None)
    return list(winters)


def replay_breakup(home: Path | None, progress: Progress = lambda *_: None) -> DemoReport:
    """Three gauges of a made-up river, with no forecast. The counts are of them all."""
    return BreakUpReport(*astuple(_replay(home, breakup_gauges(), progress)))


def _replay(home: Path | None, winters: Mapping[str, Winter], progress: Progress) -> DemoReport:
    start_s = now_s = min(winter.start_s for winter in winters.values())

    def set_clock(time_s: int) -> None:
        """The boards take turns, and the host goes by the time of the one that is sending."""
        nonlocal now_s
        now_s = time_s

    with (
        Host(home, mqtt_port=0, replay=tuple(winters), clock=lambda: now_s) as host,
        ExitStack() as stack,
    ):
        archive, boards, replays = host.archive, [], {}
        with archive.transaction():
            stations = [_start(host, name, winter, start_s) for name, winter in winters.items()]
        for station, winter in zip(stations, winters.values(), strict=True):
            _furnish(archive, station, winter)
            boards.append(stack.enter_context(_deploy(archive, station, start_s)))
            boards[-1].on_time = set_clock
            replays[station.name] = Replay(boards[-1], winter)
        _follow(host, replays, winters, progress)
        forecast, end_s = None, max(board.now_s for board in boards)
        for name, winter in winters.items():
            if winter.forecast_every_days:
                forecast = update_forecast(archive, get_station(archive, name), end_s)
            host.tick(name, end_s, forecast=False)
        return DemoReport(
            runtime=boards[0].runtime.name,
            sampled=sum(record.kind == SAMPLE for board in boards for record in board.saved()),
            stored=sum(archive.journals.count_samples(station.id) for station in stations),
            outages=sum(replay.outages for replay in replays.values()),
            power_cuts=sum(board.counts["power_cuts"] for board in boards),
            alerts=sum(archive.alerts.count(station.id) for station in stations),
            forecast_days=len(forecast.dates) if forecast else 0,
        )


def _start(host: Host, name: str, winter: Winter, start_s: int) -> Station:
    if winter.reach:
        with warnings.catch_warnings(action="ignore", category=InputWarning):  # of the last demo
            add_reach(host.archive, winter.reach, name, replace=True)
    return start_replay(host.archive, winter.station_file(name, host.mqtt_port), start_s)


def _furnish(archive: Archive, station: Station, winter: Winter) -> None:
    if winter.weather_ahead and station.settings.forecast.weather_file:
        _write(winter.weather_ahead, archive.home / station.settings.forecast.weather_file)
    if winter.past:
        with TemporaryDirectory() as folder:
            _write(winter.past, path := Path(folder, "simulated-past.csv"))
            import_files(archive, station, [Source(path, path.name)], who="demo")


def _deploy(archive: Archive, station: Station, start_s: int) -> VirtualBoard:
    login = credentials(archive, station)
    compiled = find_runtime().name == "micropython"
    slot = slot_of_file(
        station.settings, Identity(login.name, login.password), start_s, compiled=compiled
    )
    return VirtualBoard(board_files(slot), start_s, logger_of(station.settings).filesystem_bytes)


def _follow(
    host: Host, replays: Mapping[str, Replay], winters: Mapping[str, Winter], progress: Progress
) -> None:
    """Do what a live host and its people would do as the replay's time passes."""
    readings = {name: list(winter.field_readings) for name, winter in winters.items()}
    steps = max(map(len, replays.values()))
    for step, times_s in enumerate(zip(*replays.values(), strict=True), 1):
        now_s = max(times_s)
        for name, winter in winters.items():
            day, every = (now_s - winter.start_s) // DAY_S, winter.forecast_every_days
            host.tick(name, now_s, forecast=every is not None and day > 0 and day % every == 0)
            if readings[name] and readings[name][0].time_s <= now_s:
                add_readings(host.archive, get_station(host.archive, name), [readings[name].pop(0)])
        progress(step, steps, now_s)


def _write(weather: Daily, path: Path) -> None:
    with path.open("w", newline="") as file:
        rows = zip(
            weather.dates, *(column.tolist() for column in weather.columns.values()), strict=True
        )
        write_csv(file, ["date", *weather.columns], rows)
