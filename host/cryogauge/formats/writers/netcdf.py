"""NetCDF-4 by the CF conventions 1.8: a single time series, as in their appendix H.2.3."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from cryogauge.core.flags import FLAG_NAMES
from cryogauge.core.times import iso
from cryogauge.core.units import label_of
from cryogauge.formats.extras import NETCDF_LOCK
from cryogauge.formats.writers.cells import one_line
from cryogauge.formats.writers.cf_names import CELL_METHODS, STANDARD_NAMES
from cryogauge.formats.writers.extract import Channel, Extract, Format
from cryogauge.formats.writers.spool import spooled
from cryogauge.formats.writers.wide import NO_SAMPLE, Table, column_names, tables

_OWN_NAMES = ("time", "time_bounds", "ends", "station", "latitude", "longitude", "altitude")
_CHUNK = 4096
_TEXT_CHUNK = 128  # Text cannot be compressed, so an unfilled chunk takes its full room.
# The library's own cache would hold megabytes of each variable.
_CACHE_BYTES = 4 * 8 * _CHUNK


def write(extract: Extract) -> Iterator[bytes]:
    column_names(_OWN_NAMES, extract.names, extract.reasons)
    return spooled(lambda path: _save(extract, path))


def _save(extract: Extract, path: Path) -> None:
    from netCDF4 import Dataset

    try:
        with NETCDF_LOCK, Dataset(path, "w") as file:
            _describe(file, extract)
            _define_time(file, extract)
            coordinates = _define_station(file, extract)
            for channel in extract.channels:
                _define_channel(file, extract, channel, coordinates)
            for table in tables(extract):
                _append(file, extract, table)
    except RuntimeError as error:  # as the library reports a full disk
        raise OSError(str(error)) from None


def _describe(file: Any, extract: Extract) -> None:
    file.Conventions = "CF-1.8"
    if extract.latitude is not None:
        file.featureType = "timeSeries"
    file.title = one_line(extract.label)
    file.source = extract.source
    file.history = f"{iso(extract.made_s)} cryogauge export"
    file.comment = extract.description


def _define_time(file: Any, extract: Extract) -> None:
    file.createDimension("time", None)
    time = _series(file, "time", "f8", standard_name="time", long_name="Time", axis="T")
    time.units, time.calendar = "seconds since 1970-01-01 00:00:00", "proleptic_gregorian"
    if extract.periods:
        file.createDimension("ends", 2)
        time.bounds = "time_bounds"
        file.createVariable("time_bounds", "f8", ("time", "ends"), "zlib", chunksizes=(_CHUNK, 2))


def _define_station(file: Any, extract: Extract) -> str:
    """Gives the names of the coordinates that it makes."""
    station = file.createVariable("station", str)
    station[...], station.long_name = np.array(extract.station, object), "Station"
    if extract.latitude is not None:
        station.cf_role = "timeseries_id"
    names = ["station"]
    for name, value, attributes in (
        ("latitude", extract.latitude, {"units": "degrees_north"}),
        ("longitude", extract.longitude, {"units": "degrees_east"}),
        ("altitude", extract.elevation_m, {"units": "m", "positive": "up", "axis": "Z"}),
    ):
        if value is not None:
            variable = file.createVariable(name, "f8")
            variable.setncatts({"standard_name": name, **attributes})
            variable[...] = value
            names.append(name)
    return " ".join(names)


def _define_channel(file: Any, extract: Extract, channel: Channel, coordinates: str) -> None:
    name, label = channel.name, label_of(channel.name)
    _series(
        file,
        name,
        "f8",
        np.nan,
        long_name=label,
        standard_name=STANDARD_NAMES.get(name),
        units=channel.unit or ("1" if name in STANDARD_NAMES else None),
        cell_methods=CELL_METHODS[channel.statistic] if extract.periods else None,
        coordinates=coordinates,
        ancillary_variables=f"{name}_flag" + f" {name}_reason" * extract.reasons,
    )
    _series(
        file,
        f"{name}_flag",
        "i1",
        NO_SAMPLE,
        long_name=f"{label}, QARTOD flag",
        standard_name="aggregate_quality_flag",
        flag_values=np.array(list(FLAG_NAMES), np.int8),
        flag_meanings=" ".join(FLAG_NAMES.values()),
    )
    if extract.reasons:
        _series(file, f"{name}_reason", str, long_name=f"{label}, reason for the flag")


def _series(file: Any, name: str, kind: object, fill: float | None = None, **facts: object) -> Any:
    compression, chunk = (None, _TEXT_CHUNK) if kind is str else ("zlib", _CHUNK)
    variable = file.createVariable(
        name, kind, ("time",), compression, complevel=1, chunksizes=(chunk,), fill_value=fill
    )
    variable.set_var_chunk_cache(_CACHE_BYTES)
    variable.setncatts({key: value for key, value in facts.items() if value is not None})
    return variable


def _append(file: Any, extract: Extract, table: Table) -> None:
    start = len(file.dimensions["time"])
    rows = slice(start, start + len(table))
    file["time"][rows] = table.times_s
    if extract.periods:
        file["time_bounds"][rows] = np.column_stack([table.times_s, extract.ends_s(table.times_s)])
    for place, name in enumerate(extract.names):
        file[name][rows], file[f"{name}_flag"][rows] = table.values[place], table.flags[place]
        if extract.reasons:
            reasons = [one_line(reason) if reason else "" for reason in table.reasons[place]]
            file[f"{name}_reason"][rows] = np.array(reasons, object)


FORMAT = Format(
    "CF-NetCDF",
    ".nc",
    "application/x-netcdf",
    write,
    needs="netCDF4",
    binary=True,
    one_per_time=True,
)
