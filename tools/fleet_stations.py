"""Simulated stations for the load tools: the examples' files, with made-up winter values."""

import math
import random
import secrets
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cache
from importlib.resources import files

from cryogauge.archive import Archive
from cryogauge.core.times import DAY_S, wall_clock_s
from cryogauge.service.station_file import StationFile, parse_station_file
from cryowire.binary import CRC_BYTES, put_uint, seal
from cryowire.messages import BATCH, Batch, begin
from cryowire.record import Record

EXAMPLES = ("river-gauge", "ice-road", "snow-station")
JOURNAL_ID = 1

_BATCH_BYTES = 2048 - 12  # The firmware's, less what the numbers at a message's head may add.
_ROOM = 50_000
# Stations share their values, and so the work of encoding them. Neighbours do not.
_VARIANTS = 7
_FLOOD_MA = 12.4  # 5.25 m at the river gauge, whose critical limit is 5 m.

# The mean, the daily swing and the noise of each channel.
_WINTER = {
    "stage_ma": (11.8, 0.02, 0.004),
    "air_temp_c": (-12, 4, 0.1),
    "water_temp_c": (2.5, 0.1, 0.02),
    "rain_tips": (0, 0, 0),
    "logger_temp_c": (-9, 3, 0.1),
    "battery_v": (12.9, 0.1, 0.01),
    "ice_probe_us": (900, 1, 0.5),
    "ice_reference_us": (100, 0.1, 0.1),
    "shortwave_in_uv": (60, 30, 3),
    "shortwave_out_uv": (40, 20, 2),
    "longwave_in_uv": (-500, 100, 10),
    "longwave_out_uv": (-50, 20, 5),
    "radiometer_temp_c": (-11, 4, 0.1),
    "snow_distance_at_0c_m": (2.3, 0.01, 0.003),
    "snow_echo_quality": (180, 5, 3),
    "rh_pct": (75, 10, 1),
    "ground_temp_c": (-1, 0.1, 0.02),
    "snow_20cm_temp_c": (-4, 0.5, 0.05),
    "snow_50cm_temp_c": (-7, 1, 0.05),
    "light_lux": (3, 2, 0.1),
    "wind_hz": (5, 2, 0.5),
}


@cache
def _text(example: str) -> str:
    return files("cryogauge").joinpath(f"examples/{example}.toml").read_text()


@dataclass(frozen=True)
class Journal:
    """What a logger has sampled in the `span_s` up to `end_s`. A flood is in the last sample."""

    example: str
    variant: int
    span_s: int
    end_s: int
    ends_in_flood: bool = False

    @property
    def settings(self) -> StationFile:
        return parse_station_file(_text(self.example), self.example)

    @property
    def layout(self) -> tuple[tuple[str, int], ...]:
        assert self.settings.logger
        return self.settings.logger.layout

    @property
    def derived(self) -> list[str]:
        """Those that every record has. There is no albedo in the dark."""
        return [name for name in self.settings.chain.outputs if name != "albedo"]

    @property
    def records(self) -> list[Record]:
        return _records(self)


@cache
def _records(journal: Journal) -> list[Record]:
    assert journal.settings.logger
    every_s, noise = journal.settings.logger.sample_every_s, random.Random(journal.variant)
    count, layout, records = max(journal.span_s // every_s, 1), journal.layout, []
    for seq in range(count):
        time_s = journal.end_s - (count - 1 - seq) * every_s
        wave, values = math.sin(2 * math.pi * time_s / DAY_S), []
        for name, decimals in layout:
            mean, swing, spread = _WINTER.get(name, (1, 0.1, 0.01))
            if journal.ends_in_flood and name == "stage_ma" and seq == count - 1:
                mean = _FLOOD_MA
            values.append(round(noise.gauss(mean + swing * wave, spread) * 10**decimals))
        records.append(Record(seq, time_s, tuple(values)))
    return records


@cache
def _body(journal: Journal, seq: int) -> bytes:
    """A batch without its head, which here is seven bytes, and without its checksum."""
    return Batch(0, journal.layout, journal.records[seq:]).encode(_BATCH_BYTES)[7:-CRC_BYTES]


@cache
def _batches(journal: Journal) -> int:
    seq = count = 0
    while seq < len(journal.records):
        message = seal(begin(BATCH) + bytes(4) + _body(journal, seq))
        seq, count = seq + len(list(Batch.decode(message).records)), count + 1
    return count


@dataclass
class SimulatedStation:
    """A station, and its logger of the same name."""

    id: int
    name: str
    password: str
    journal: Journal
    delivered: int = 0
    first_published: float | None = None  # By `time.perf_counter`.

    @property
    def end(self) -> int:
        return len(self.journal.records)

    @property
    def values(self) -> int:
        """Raw and derived."""
        return self.end * (len(self.journal.layout) + len(self.journal.derived))

    def encode_ahead(self) -> int:
        """So that encoding is not timed. Gives the number of batches in its backlog."""
        return _batches(self.journal)

    def batch(self, seq: int, token: int) -> bytes:
        out = begin(BATCH)
        for number in (JOURNAL_ID, token, self.end, _ROOM):
            put_uint(out, number)
        return seal(out + _body(self.journal, seq))


def make_stations(
    archive: Archive,
    count: int,
    backlog_s: int,
    *,
    prefix: str = "sim",
    examples: Sequence[str] = EXAMPLES,
    flooded: bool = False,
    has_rules: bool = True,
) -> list[SimulatedStation]:
    """The examples take turns. The newest sample of a `flooded` one raises a critical alert."""
    now_s, made = wall_clock_s(), []
    examples = EXAMPLES[:1] if flooded else examples
    with archive.transaction():
        for number in range(count):
            name, example = f"{prefix}{number:05}", examples[number % len(examples)]
            text = _text(example).replace(f'name = "{example}"', f'name = "{name}"', 1)
            text = text if has_rules else text.partition("[[alerts]]")[0]
            station_id = archive.stations.add(name, text, now_s, simulated=True)
            archive.stations.add_logger(station_id, name, password := secrets.token_hex(16))
            journal = Journal(example, number % _VARIANTS, backlog_s, now_s, flooded)
            made.append(SimulatedStation(station_id, name, password, journal))
    return made


def still_to_derive(archive: Archive) -> int:
    """How many stations the host has not yet caught up with."""
    return sum(row.derive_from_s is not None for row in archive.stations.waiting())


def discrepancies(archive: Archive, stations: Iterable[SimulatedStation]) -> list[str]:
    """Empty if each value sent is stored exactly once, and each derived one too."""
    found = []
    for station in stations:
        journal = station.journal
        times_s = [record.time_s for record in journal.records]
        if (count := archive.journals.count_samples(station.id)) != station.end:
            found.append(f"{station.name}: {count} records of {station.end}")
        for place, (name, decimals) in enumerate(journal.layout):
            sent = [(one.time_s, int(one.values[place]) / 10**decimals) for one in journal.records]
            if [sample[:2] for sample in archive.series.read(station.id, name)] != sent:
                found.append(f"{station.name}: {name} is not as it was sent")
        for name in journal.derived:
            if [sample.time_s for sample in archive.series.read(station.id, name)] != times_s:
                found.append(f"{station.name}: {name} is not derived once for each record")
    return found
