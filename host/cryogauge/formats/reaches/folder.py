"""A folder of surveyed sections: sections.csv, upstream first, and points.csv."""

from pathlib import Path

import numpy as np

from cryogauge.core.reach import Array, Reach, Section, Survey
from cryogauge.formats.reaches import columns
from cryogauge.formats.reaches.stretch import Stretch, disorder, key_of, station_of
from cryogauge.formats.tables.limits import checked_numbers
from cryogauge.formats.tables.table import Table, read_table
from cryogauge.formats.text import warn

FILES = SECTIONS, POINTS = "sections.csv", "points.csv"

_BANKS = ("left_bank_m", "right_bank_m")
_ROUGHNESS = ("n_left", "n_channel", "n_right")
_DISTANCES = ("left_distance_m", "distance_to_next_m", "right_distance_m")
_COLUMNS = ("section", *_DISTANCES, *_BANKS, *_ROUGHNESS, *columns.OPTIONAL)


def read_folder(folder: Path, stretch: Stretch) -> Reach:
    table = read_table(folder / SECTIONS, _COLUMNS)
    names = columns.names(table)
    columns.check_two_rows(table)
    columns.warn_of_misspelt(table, _COLUMNS)
    if fault := disorder(names, list(map(station_of, names))):
        raise table.error(*fault)
    surveys = _surveys(table, names, folder / POINTS)
    _check_direction(table, names, surveys)
    span = stretch.among(names, str(folder))
    rows = names[span], along_m(_lengths_m(table)[span]), surveys[span]
    sections = [
        Section(name, along, survey, contraction, expansion, cover)
        for name, along, survey, (contraction, expansion), cover in zip(
            *rows, columns.losses(table)[span], columns.covers(table)[span], strict=True
        )
    ]
    return Reach(str(folder), tuple(reversed(sections)), listed_upstream_first=True)


def along_m(lengths_m: Array) -> list[tuple[float, float, float]]:
    """Each section's distances from the last, out of its three to the next one downstream."""
    sums_m = np.cumsum(np.vstack([np.zeros(3), lengths_m[-2::-1]]), axis=0)[::-1].round(6)
    return [(left_m, channel_m, right_m) for left_m, channel_m, right_m in sums_m.tolist()]


def _check_direction(table: Table, names: list[str], surveys: list[Survey]) -> None:
    """Sections may be numbered either way, and a pool's bed may lie below the riffle's after it."""
    first, last = station_of(names[0]), station_of(names[-1])
    if first is not None and last is not None and first > last:
        return
    beds_m = np.array([survey.bed_m for survey in surveys])
    if np.polyfit(np.arange(len(beds_m)), beds_m, 1)[0] <= 1e-9:
        return
    if first is not None and last is not None:
        raise table.error(
            0,
            f"the bed and the numbers both rise from section {names[0]} on, so the order is "
            "reversed. Start upstream",
        )
    warn(f"{table.source}: the bed ends higher than it starts. Check that it starts upstream.")


def _lengths_m(table: Table) -> Array:
    channel_m = checked_numbers(table, _DISTANCES[1], columns.LENGTH)
    if (lacking := ~(channel_m[:-1] > 0)).any():
        raise table.error(
            int(lacking.argmax()),
            f"{_DISTANCES[1]} is empty or 0. Give the distance to the next section downstream",
        )
    return np.transpose([columns.numbers(table, n, columns.LENGTH, channel_m) for n in _DISTANCES])


def _surveys(table: Table, names: list[str], path: Path) -> list[Survey]:
    grounds = _grounds(path)
    banks_m = np.transpose([columns.numbers(table, name, columns.POSITION) for name in _BANKS])
    bed_n = np.transpose([columns.numbers(table, name, columns.ROUGHNESS) for name in _ROUGHNESS])
    surveys = []
    for row, (name, (left_m, right_m)) in enumerate(zip(names, banks_m.tolist(), strict=True)):
        offset_m, elevation_m = grounds.pop(key_of(name), np.empty((2, 0)))
        if len(offset_m) < 2:
            raise table.error(row, f"section {name} has under two points in {POINTS}. Add them")
        if not offset_m[0] <= left_m < right_m <= offset_m[-1]:
            raise table.error(
                row,
                f"section {name} has its banks at {left_m:g} and {right_m:g} m. Put them in "
                f"order, within its offsets of {offset_m[0]:g} to {offset_m[-1]:g} m",
            )
        roughness = zip((float(offset_m[0]), left_m, right_m), bed_n[row].tolist(), strict=True)
        surveys.append(Survey(offset_m, elevation_m, (left_m, right_m), tuple(roughness)))
    if grounds:
        key = next(iter(grounds))
        warn(
            f"{path}: left out section {key if isinstance(key, str) else f'{key:.10g}'} "
            f"({len(grounds)} such in all), which {SECTIONS} does not list."
        )
    return surveys


def _grounds(path: Path) -> dict[float | str, Array]:
    table = read_table(path, ("section", "offset_m", "elevation_m"))
    offset_m = columns.numbers(table, "offset_m", columns.POSITION)
    points = np.array([offset_m, columns.numbers(table, "elevation_m", columns.LEVEL)])
    rows: dict[float | str, list[int]] = {}
    for row, name in enumerate(columns.names(table)):
        own = rows.setdefault(key_of(name), [])
        if own and offset_m[row] < offset_m[own[-1]]:
            raise table.error(
                row,
                f"section {name} goes back from offset {offset_m[own[-1]]:g} to "
                f"{offset_m[row]:g} m. List its points once, from left to right",
            )
        own.append(row)
    return {key: points[:, own] for key, own in rows.items()}
