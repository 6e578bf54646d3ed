"""NetCDF-4 by the CF conventions: the variables of one place that run along time."""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from cryogauge.core.errors import InputError
from cryogauge.formats import own_flags
from cryogauge.formats.datafile import Block, Column, DataFile, Head, ReadOptions, column_block
from cryogauge.formats.extras import NETCDF_LOCK, require
from cryogauge.formats.readers.binary import checked_block
from cryogauge.formats.tables.header import MAX_COLUMNS
from cryogauge.formats.text import quoted, warn

MAX_CELLS = 200_000_000
# A whole chunk is unpacked to read any of it.
MAX_CHUNK_CELLS = 20_000_000

_SIGNATURE = b"\x89HDF\r\n\x1a\n"
_CLASSIC = (b"CDF\x01", b"CDF\x02", b"CDF\x05")
_ROWS_A_BLOCK = 1 << 15
_ABOUT = {"latitude": "latitude", "longitude": "longitude", "elevation_m": "altitude"}


class _Series(NamedTuple):
    """The names of a variable, and of those that hold its QARTOD flags and their reasons."""

    values: str
    flags: str | None
    reasons: str | None


def recognises(head: Head) -> bool:
    return head.data.startswith((_SIGNATURE, *_CLASSIC))


def read(head: Head, options: ReadOptions) -> DataFile:
    # The library reads zeros past the end of a classic file that was cut short.
    if head.data.startswith(_CLASSIC):
        raise InputError(
            f"{head.source}: is classic NetCDF, and only NetCDF-4 is read. "
            "Convert it with: nccopy -k nc4 OLD NEW"
        )
    require("netCDF4", f"{head.source}: NetCDF")
    with _opened(head) as file, NETCDF_LOCK:
        time = _time_variable(file, head.source, options.time_column)
        time_name, length = time.name, len(time)
        origin, step_ms = _calendar(time, head.source)
        found = _series(file, time, head.source)
        columns = tuple(Column(name, _text(file.variables[name], "units")) for name, *_ in found)
        about = _about(file)

    def blocks() -> Iterator[Block]:
        with _opened(head) as file:
            for start in range(0, length, _ROWS_A_BLOCK):
                rows = slice(start, start + _ROWS_A_BLOCK)
                since_ms = _numbers(file, time_name, rows) * step_ms
                since_ms[~(np.abs(since_ms) < 1e16)] = np.nan
                clocks = origin + since_ms.round().astype("timedelta64[ms]")
                for place, one in enumerate(found):
                    values = _numbers(file, one.values, rows)
                    block = column_block(place, clocks, 0, values, _qualifiers(file, one, rows))
                    yield checked_block(block, head.source)

    return DataFile("CF-NetCDF", head.source, columns, blocks, True, own_flags.meaning, about)


@contextmanager
def _opened(head: Head) -> Iterator[Any]:
    """The lock is not held in between, since whoever takes the blocks may be slow."""
    from netCDF4 import Dataset

    try:
        with NETCDF_LOCK:
            file = Dataset(head.path.resolve())
        try:
            yield file
        finally:
            with NETCDF_LOCK:
                file.close()
    except (OSError, RuntimeError, ValueError, AttributeError, IndexError, TypeError):
        raise InputError(
            f"{head.source}: is a NetCDF or HDF5 file that is damaged or cut short. "
            "Copy or export it again."
        ) from None


def _time_variable(file: Any, source: str, name: str | None) -> Any:
    times = [
        one
        for one in file.variables.values()
        if one.ndim == 1 and " since " in _text(one, "units") and name in (None, one.name)
    ]
    times = [one for one in times if one.dimensions == (one.name,)] or times
    if len(times) > 1:
        names = ", ".join(quoted(one.name) for one in times[:5])
        raise InputError(f"{source}: has several times ({names}). Choose with --time-column.")
    if not times:
        raise InputError(
            f"{source}: has no variable {f'{quoted(name)} ' if name else ''}of times, with units "
            "such as 'seconds since 1970-01-01'. Check that it is a CF time series."
        )
    return times[0]


def _calendar(time: Any, source: str) -> tuple[np.datetime64, float]:
    """The time that 0 stands for, which CF has in UTC, and the milliseconds in a unit."""
    from netCDF4 import num2date

    units, calendar = _text(time, "units"), _text(time, "calendar") or "standard"
    try:
        first, second = np.asarray(num2date([0, 1], units, calendar, False, True))
    except (ValueError, OverflowError):
        raise InputError(
            f"{source}: times in {quoted(units)} of the calendar {quoted(calendar)} are not real "
            "dates. Convert them to the standard calendar, counted from a year after 1582."
        ) from None
    return np.datetime64(first, "ms"), (second - first).total_seconds() * 1000


def _series(file: Any, time: Any, source: str) -> list[_Series]:
    along = {
        name: one
        for name, one in file.variables.items()
        if time.dimensions[0] in one.dimensions and name not in (time.name, _text(time, "bounds"))
    }
    single = {name: one for name, one in along.items() if one.size == time.size}
    numeric = [name for name, one in single.items() if np.dtype(one.dtype).kind in "iuf"]
    found = []
    for name in numeric:
        beside = [
            one for one in _text(single[name], "ancillary_variables").split() if one in single
        ]
        flags = (one for one in beside if _is_qartod(single[one]))
        reasons = (one for one in beside if single[one].dtype is str)
        found.append(_Series(name, next(flags, None), next(reasons, None)))
    all_flags = {one.flags for one in found}
    found = [one for one in found if one.values not in all_flags]
    if not found:
        raise InputError(
            f"{source}: has no variable that runs along time alone. Cut a grid or a set of "
            "stations down to one place first."
        )
    if others := [name for name in along if name not in single]:
        warn(f"{source}: {quoted(', '.join(others))} has more dimensions than time: left out.")
    _check_size([time, *single.values()], len(found), source)
    return found


def _is_qartod(variable: Any) -> bool:
    """As IOOS names them. Any other flags are read as a series of their own."""
    return _text(variable, "standard_name") == "aggregate_quality_flag"


def _check_size(variables: list[Any], columns: int, source: str) -> None:
    if (
        columns > MAX_COLUMNS
        or columns * len(variables[0]) > MAX_CELLS
        or max(map(_chunk_cells, variables)) > MAX_CHUNK_CELLS
    ):
        raise InputError(
            f"{source}: is past the limit of {MAX_COLUMNS:,} variables, {MAX_CELLS:,} values, or "
            f"{MAX_CHUNK_CELLS:,} in a chunk. Write it in smaller parts."
        )


def _chunk_cells(variable: Any) -> int:
    sizes = variable.chunking()
    return math.prod(sizes) if isinstance(sizes, list) else 1


def _about(file: Any) -> dict[str, str]:
    about = {}
    for one in file.variables.values():
        if one.dtype is str and not one.ndim and one.name == "station":
            about["station"] = str(one[...])
        for ours, standard_name in _ABOUT.items():
            if one.size == 1 and _text(one, "standard_name") == standard_name:
                about[ours] = str(np.ravel(one[...])[0])
    return about | ({"simulated": "true"} if _text(file, "source").endswith(", simulated") else {})


def _cells(file: Any, name: str, rows: slice) -> Any:
    with NETCDF_LOCK:
        variable = file.variables[name]
        if not rows.start:
            # The library's own cache would hold megabytes of each variable.
            variable.set_var_chunk_cache(2 * 16 * _chunk_cells(variable))
        return variable[tuple(rows if size > 1 else slice(None) for size in variable.shape)].ravel()


def _numbers(file: Any, name: str, rows: slice) -> NDArray[np.float64]:
    cells = _cells(file, name, rows)
    numbers = np.ma.getdata(cells)
    # By way of its digits, a single-precision 0.1 does not become 0.10000000149.
    numbers = (numbers.astype(str) if numbers.dtype == np.float32 else numbers).astype(np.float64)
    return np.where(np.ma.getmaskarray(cells), np.nan, numbers)


def _qualifiers(file: Any, series: _Series, rows: slice) -> NDArray[np.object_] | None:
    if not series.flags:
        return None
    reasons = _cells(file, series.reasons, rows).tolist() if series.reasons else None
    return own_flags.qualifiers(_cells(file, series.flags, rows).tolist(), reasons)


def _text(owner: Any, attribute: str) -> str:
    return str(owner.getncattr(attribute)) if attribute in owner.ncattrs() else ""
