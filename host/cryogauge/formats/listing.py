"""A file of measurements as it is written, value by value: what `read` shows."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cryogauge.formats.datafile import NO_OFFSET, Block, DataFile
from cryogauge.formats.output import csv_cell
from cryogauge.formats.read_options import read_options
from cryogauge.formats.readers import open_file
from cryogauge.formats.text import quoted, warn
from cryogauge.formats.zones import offset_text


class FileValue(NamedTuple):
    """In the file's own names and units. `time` has an offset if the file or `zone` gave one."""

    time: datetime
    column: str
    value: float
    unit: str
    qualifier: str


class Listing:
    """Iterating gives each `FileValue`. The file is read anew each time, a little at a time."""

    def __init__(self, file: DataFile) -> None:
        self._file = file

    def __iter__(self) -> Iterator[FileValue]:
        for block in self._blocks():
            times = map(datetime.fromisoformat, _times(block))
            columns = (self._file.columns[place] for place in block.columns)
            for time, column, value, qualifier in zip(
                times, columns, block.values.tolist(), block.qualifiers, strict=True
            ):
                yield FileValue(time, column.name, value, column.unit, qualifier)

    def csv(self) -> Iterator[str]:
        """Piece by piece. Nothing is given before the first rows have been read without fault."""
        names = np.array([f",{csv_cell(one.name)}," for one in self._file.columns], object)
        units = np.array([f",{csv_cell(one.unit)}," for one in self._file.columns], object)
        ends = units + "\n"
        header = ",".join(FileValue._fields) + "\n"
        for block in self._blocks():
            cells = np.empty((len(block), 4), object)
            cells[:, 0], cells[:, 1] = _times(block), names[block.columns]
            cells[:, 2], cells[:, 3] = _numbers(block), ends[block.columns]
            if any(qualifiers := block.qualifiers.tolist()):
                spelt = {text: f"{csv_cell(text)}\n" for text in set(qualifiers)}
                tails = np.array([spelt[text] for text in qualifiers], object)
                cells[:, 3] = units[block.columns] + tails
            yield header + "".join(cells.ravel().tolist())
            header = ""
        yield header

    def _blocks(self) -> Iterator[Block]:
        """Only the numbers. What is left out is reported at the end."""
        is_empty = True
        reasons: Counter[str] = Counter()
        for block in self._file.blocks():
            is_empty, is_number = False, ~np.isnan(block.values)
            reasons.update(block.qualifiers[~is_number].tolist())
            yield block if is_number.all() else block[is_number]
        if is_empty:
            warn(f"{self._file.source}: holds no values.")
        if reasons:
            counts = ", ".join(f"{quoted(text)} {count}" for text, count in reasons.most_common(5))
            warn(f"{self._file.source}: not shown are qualifiers without a number: {counts}.")


def read_file(
    path: str | Path,
    *,
    zone: str | None = None,
    date_order: str | None = None,
    decimal: str | None = None,
    sheet: str | None = None,
    time_column: str | None = None,
    missing: Iterable[str] = (),
    encoding: str | None = None,
) -> Listing:
    """The numbers in any supported file. Each keyword is the flag of `cryogauge read`."""
    options = read_options(zone, date_order, decimal, sheet, time_column, missing, encoding)
    return Listing(open_file(Path(path), replace(options, as_written=True)))


def _numbers(block: Block) -> NDArray[np.object_]:
    values, places = np.unique(block.values + 0.0, return_inverse=True)
    return np.array(list(map(repr, values.tolist())), object)[places]


def _times(block: Block) -> NDArray[np.object_]:
    """The values of one row share their text."""
    is_new = np.ones(len(block), bool)
    is_new[1:] = (block.clocks[1:] != block.clocks[:-1]) | (np.diff(block.offsets_s) != 0)
    clocks, offsets_s = block.clocks[is_new], block.offsets_s[is_new]
    texts = np.datetime_as_string(clocks, "s").astype(object)
    has_fraction = clocks.astype(np.int64) % 1000 != 0
    texts[has_fraction] = np.datetime_as_string(clocks[has_fraction], "ms")
    for offset_s in set(offsets_s.tolist()) - {NO_OFFSET}:
        texts[offsets_s == offset_s] += offset_text(offset_s)
    return np.repeat(texts, np.diff(np.flatnonzero(is_new), append=len(block)))
