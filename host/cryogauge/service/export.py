"""A station's series as a file, a pandas DataFrame, rows or pages."""

from collections.abc import Collection, Iterator
from datetime import date
from itertools import chain
from pathlib import Path
from typing import TYPE_CHECKING, BinaryIO, NamedTuple

from cryogauge.archive import FILE_NAME, Archive
from cryogauge.core.errors import InputError
from cryogauge.core.flags import Sample
from cryogauge.core.periods import Every
from cryogauge.core.times import EARLIEST_S, LATEST_S, iso, parse_time
from cryogauge.formats.extras import require
from cryogauge.formats.output import write_whole
from cryogauge.formats.text import closest, quoted
from cryogauge.formats.writers import format_named, format_of
from cryogauge.formats.writers.csv import HEADER as HEADER
from cryogauge.formats.writers.extract import Extract
from cryogauge.formats.writers.losses import written
from cryogauge.service.extracts import Selection, extract_of
from cryogauge.service.stations import Station
from cryogauge.service.upkeep import catch_up

if TYPE_CHECKING:
    import pandas


class Download(NamedTuple):
    name: str
    media_type: str
    pieces: Iterator[bytes]


class UnknownChannelError(InputError):
    pass


def check_channel(archive: Archive, station: Station, channel: str) -> None:
    known = sorted({row.name for row in archive.series.channels(station.id)})
    if channel not in known:
        meant = closest(channel, known)
        cure = f"Did you mean {meant}?" if meant else f"It has: {', '.join(known) or 'none yet'}."
        raise UnknownChannelError(
            f"Station {station.name} has no channel {quoted(channel)}. {cure}"
        )


def series_page(
    archive: Archive, station: Station, channel: str, start_s: int, end_s: int, limit: int
) -> tuple[list[Sample], int | None]:
    """About `limit` samples, and where the next page starts. Those of one time stay together."""
    samples = archive.series.read(station.id, channel, start_s, end_s, limit + 1)
    if len(samples) <= limit:
        return samples, None
    next_s = max(samples[limit].time_s, samples[0].time_s + 1)
    return archive.series.read(station.id, channel, start_s, next_s), next_s


def export_file(
    archive: Archive,
    station: Station,
    out: str | Path | BinaryIO,
    format: str | None = None,
    channels: Collection[str] = (),
    start: str | date | None = None,
    end: str | date | None = None,
    *,
    checked: bool = False,
    every: Every | None = None,
    reasons: bool = False,
    sources: bool = False,
) -> None:
    """What `cryogauge export` writes. Without a `format`, a path's suffix chooses it, or else CSV.

    `start` and `end` are the station's local time unless they have an offset. `end` is left out.
    """
    chosen = format_named(format) if format else format_of(out)
    period_s = _period_s(station, start, end)
    selection = Selection(channels, *period_s, checked, every, reasons, sources)
    pieces = written(_extract(archive, station, selection), chosen)
    if isinstance(out, str | Path):
        if Path(out).resolve() == (archive.home / FILE_NAME).resolve():
            raise InputError(f"{out}: is the archive itself. Give --out another name.")
        write_whole(Path(out), pieces)
    elif chosen.binary and out.isatty():
        raise InputError(f"{chosen.title} is not text. Give --out {station.name}{chosen.suffix}.")
    else:
        out.writelines(pieces)


def export_frame(
    archive: Archive,
    station: Station,
    channels: Collection[str] = (),
    start: str | date | None = None,
    end: str | date | None = None,
    *,
    checked: bool = False,
    every: Every | None = None,
    wide: bool = False,
) -> "pandas.DataFrame":
    """The columns of the CSV with `reason` and `source`; or if `wide`, each channel and its flag.

    Times are in UTC, and `attrs` has the station and the units. Arguments are as `export_file`'s.
    """
    require("pandas", "A DataFrame")
    from cryogauge.formats.writers.frames import long_frame, wide_frame

    selection = Selection(channels, *_period_s(station, start, end), checked, every)
    return (wide_frame if wide else long_frame)(_extract(archive, station, selection))


def export_rows(
    archive: Archive,
    station: Station,
    channels: Collection[str] = (),
    start_s: int = EARLIEST_S,
    end_s: int = LATEST_S,
    *,
    reasons: bool = False,
) -> Iterator[tuple[object, ...]]:
    """The rows of the CSV, raw and derived, in order of time. Flagged values keep their numbers."""
    extract = _extract(archive, station, Selection(channels, start_s, end_s))
    return (
        (iso(time_s), station.name, one.name, value if value == value else None, one.unit, flag)
        + (reason,) * reasons
        for block in extract
        for one, time_s, value, flag, reason in zip(
            (extract.channels[place] for place in block.places),
            block.times_s.tolist(),
            block.values.tolist(),
            block.flags.tolist(),
            block.reasons,
            strict=True,
        )
    )


def download(archive: Archive, station: Station, selection: Selection, format: str) -> Download:
    """Any refusal comes now, while there is still a way to give it."""
    chosen = format_named(format)
    pieces = written(_extract(archive, station, selection), chosen)
    name = station.name + "-simulated" * station.row.simulated + chosen.suffix
    return Download(name, chosen.media_type, chain([next(pieces)], pieces))


def _extract(archive: Archive, station: Station, selection: Selection) -> Extract:
    catch_up(archive, station)
    for channel in selection.names:
        check_channel(archive, station, channel)
    return extract_of(archive, station, selection)


def _period_s(
    station: Station, start: str | date | None, end: str | date | None
) -> tuple[int, int]:
    return (
        EARLIEST_S if start is None else parse_time(str(start), station.settings.zone, "--start"),
        LATEST_S if end is None else parse_time(str(end), station.settings.zone, "--end"),
    )
