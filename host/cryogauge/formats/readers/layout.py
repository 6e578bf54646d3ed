"""From a table to a file of measurements. A format says only which column holds what."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import lru_cache
from itertools import compress

import numpy as np
from numpy.typing import NDArray

from cryogauge.core.errors import InputError, RowError
from cryogauge.core.flags import SUSPECT
from cryogauge.formats.datafile import NO_OFFSET, Block, Column, DataFile, Meaning, ReadOptions
from cryogauge.formats.readers.amounts import Amounts
from cryogauge.formats.readers.clocks import Clocks, When
from cryogauge.formats.tables.cells import MARKERS, is_missing, unit_suffix
from cryogauge.formats.tables.dates import reading_of
from cryogauge.formats.tables.rows import Batch
from cryogauge.formats.text import quoted, warner

MAX_SERIES = 10_000

Key = tuple[str, ...]

_SAMPLE_ROWS = 200


@dataclass(frozen=True)
class Field:
    """A column of numbers at `place`, and the places of the columns that qualify it."""

    place: int
    column: Column
    qualifiers: Sequence[int] = ()


def _joined(cells: Key) -> str:
    return " ".join(filter(None, cells))


@dataclass(frozen=True)
class Layout:
    """`keys` are the columns whose cells tell series apart, such as a station, by name and place.

    `series` describes a field's values in the rows with one key. Names that then repeat get the key
    added. `spell` makes one qualifier of a value's qualifying cells. With `keep_words`, a word in
    place of a number, such as `Ice`, is the last of those, and otherwise it is an error.
    """

    format: str
    source: str
    batches: Callable[[], Iterator[Batch]]
    when: When
    fields: Sequence[Field]
    keys: Sequence[tuple[str, int]] = ()
    series: Callable[[Column, Key], Column] = lambda column, key: column
    spell: Callable[[Key], str] = _joined
    meaning: Callable[[str], Meaning] = lambda qualifier: Meaning()
    keep_words: bool = False
    missing: Sequence[str] = ()
    ungrouped: bool = False
    about: Mapping[str, str] = field(default_factory=dict)


def read_layout(layout: Layout, options: ReadOptions) -> DataFile:
    reader = _Reader(layout, options)
    about = {name: text for name, text in layout.about.items() if text}
    return DataFile(
        layout.format,
        layout.source,
        reader.columns,
        reader.blocks,
        reader.states_zone,
        layout.meaning,
        about,
    )


def first_batch(batches: Callable[[], Iterator[Batch]], width: int) -> Batch:
    return next(batches(), Batch([], [()] * width))


def about_station(first: Batch, keys: Sequence[tuple[str, int]]) -> dict[str, str]:
    return {"station": first.columns[keys[0][1]][0]} if keys and first.lines else {}


def distinct(columns: Sequence[Column]) -> tuple[Column, ...]:
    """A name that comes again gets a number: `Temp (2)`."""
    counts: dict[str, int] = {}
    named: dict[str, Column] = {}
    for column in columns:
        name = column.name
        while name in named:
            counts[column.name] = counts.get(column.name, 1) + 1
            name = f"{column.name} ({counts[column.name]})"
        named[name] = replace(column, name=name)
    return tuple(named.values())


class _Reader:
    def __init__(self, layout: Layout, options: ReadOptions) -> None:
        self._layout = layout
        self._zone_is_given = options.zone is not None
        self._warn = warner()
        self._spell = lru_cache(4096)(layout.spell)
        self._clocks = Clocks(layout.when, layout.batches, layout.source, options.date_order)
        self._amounts = Amounts(
            {one.place: unit_suffix(one.column.unit) for one in layout.fields},
            layout.batches,
            [*layout.missing, *options.missing],
            options.decimal,
            layout.ungrouped,
        )
        first = next(layout.batches(), None)
        cells = layout.when.cells(first)[:_SAMPLE_ROWS] if first else ()
        readings = [one for cell in cells if (one := reading_of(cell, months=True))]
        self.states_zone = layout.when.offset_s is not None or any(one.zone for one in readings)
        daily = not self.states_zone and all(one.clock is None for one in readings)
        self._keys = self._find_keys()
        columns = [replace(column, daily=column.daily or daily) for column in self._named_columns()]
        self.columns = distinct(columns)

    def blocks(self) -> Iterator[Block]:
        markers: set[float] = set()
        undated: list[int] = []
        for batch in self._layout.batches():
            block = self._block(batch, undated)
            if len(block):
                self._warn_of_markers(block, markers)
                yield block
        if undated:
            self._warn(
                f"{self._layout.source}, line {undated[0]}: left out, since it has neither a date "
                "nor a value."
            )

    def _find_keys(self) -> dict[Key, int]:
        """Each key that comes with a value, and the place of its first column."""
        layout = self._layout
        if not layout.keys:
            return {(): 0}
        keys: dict[Key, None] = {}
        for batch in layout.batches():
            cells = [batch.columns[one.place] for one in layout.fields]
            cells += [batch.columns[place] for one in layout.fields for place in one.qualifiers]
            is_used = map(any, zip(*cells, strict=True))
            keys |= dict.fromkeys(compress(self._keys_in(batch), is_used))
            if len(keys) * len(layout.fields) > MAX_SERIES:
                raise InputError(
                    f"{layout.source}: holds over {MAX_SERIES} series. Split it by station."
                )
        return {key: number * len(layout.fields) for number, key in enumerate(keys)}

    def _keys_in(self, batch: Batch) -> Iterator[Key]:
        return zip(*(batch.columns[place] for _, place in self._layout.keys), strict=True)

    def _named_columns(self) -> list[Column]:
        layout = self._layout
        series = [(layout.series(f.column, key), key) for key in self._keys for f in layout.fields]
        namesakes: dict[str, list[Key]] = {}
        for column, key in series:
            namesakes.setdefault(column.name, []).append(key)
        differing = {
            name: [len(set(cells)) > 1 for cells in zip(*keys, strict=True)]
            for name, keys in namesakes.items()
        }
        columns = []
        for column, key in series:
            labels = (
                f"{name} {cell}".strip() for (name, _), cell in zip(layout.keys, key, strict=True)
            )
            label = ", ".join(compress(labels, differing[column.name]))
            columns.append(replace(column, name=f"{column.name} ({label})") if label else column)
        return columns

    def _block(self, batch: Batch, undated: list[int]) -> Block:
        layout = self._layout
        values = np.empty((len(batch.lines), len(layout.fields)))
        qualified: dict[int, list[str]] = {}
        explained = np.zeros(values.shape, bool)
        for at, one in enumerate(layout.fields):
            try:
                values[:, at], words = self._amounts.of(batch, one.place, layout.keep_words)
            except RowError as error:
                raise self._error(one.column.name, error) from None
            if one.qualifiers or words:
                qualified[at], explained[:, at] = self._qualifiers(batch, one, words)
        kept = ~np.isnan(values) | explained
        counts = np.count_nonzero(kept, axis=1)
        clocks, offsets_s = self._times(batch, counts > 0, undated)
        places = np.flatnonzero(kept)
        rows = np.repeat(np.arange(len(values)), counts)
        columns = places - rows * len(layout.fields)
        qualifiers = np.empty(len(rows), object)
        qualifiers.fill("")
        if qualified:
            blank = [""] * len(values)
            table = [qualified.get(at, blank) for at in range(len(layout.fields))]
            qualifiers = np.array(table, object).T[kept]
        if layout.keys:
            firsts = [self._keys.get(key, 0) for key in self._keys_in(batch)]
            columns = columns + np.array(firsts, np.intp)[rows]
        lines = _line_numbers(batch.lines)
        return Block(
            columns, clocks[rows], offsets_s[rows], values.take(places), qualifiers, lines[rows]
        )

    def _qualifiers(
        self, batch: Batch, one: Field, words: Mapping[int, str]
    ) -> tuple[list[str], list[bool]]:
        """Each row's qualifier, and whether it would explain the lack of a number."""
        in_place = [""] * len(batch.lines)
        for row, word in words.items():
            in_place[row] = word
        cells = zip(*(batch.columns[place] for place in one.qualifiers), in_place, strict=True)
        texts = list(map(self._spell, cells))
        explains = {text: self._layout.meaning(text).flag >= SUSPECT for text in set(texts)}
        return texts, [
            bool(word) or explains[text] for text, word in zip(texts, in_place, strict=True)
        ]

    def _times(
        self, batch: Batch, is_used: NDArray[np.bool_], undated: list[int]
    ) -> tuple[NDArray[np.datetime64], NDArray[np.int32]]:
        """A row without values needs no time."""
        when = self._layout.when
        cells, lines = when.cells(batch), batch.lines
        if not is_used.all():
            for row in np.flatnonzero(~is_used).tolist():
                cell = cells[row]
                if not (undated or is_missing(cell) or reading_of(cell, months=True)):
                    undated.append(lines[row])
            cells, lines = list(compress(cells, is_used)), list(compress(lines, is_used))
        clocks = np.zeros(len(is_used), "datetime64[ms]")
        offsets_s = np.zeros(len(is_used), np.int32)
        try:
            clocks[is_used], offsets_s[is_used] = self._clocks.of(cells, lines)
            odd = ((offsets_s == NO_OFFSET) == self.states_zone) & is_used
            if odd.any() and not self._zone_is_given:
                raise RowError(
                    batch.lines[odd.argmax()],
                    "states a UTC offset on some times only. Give --zone for the others",
                )
        except RowError as error:
            raise self._error(when.name, error) from None
        return clocks, offsets_s

    def _warn_of_markers(self, block: Block, seen: set[float]) -> None:
        low = block[np.flatnonzero(block.values <= max(MARKERS))]
        for marker in set(low.values.tolist()).intersection(MARKERS) - seen:
            seen.add(marker)
            self._warn(
                f"{self._layout.source}, line {low.lines[low.values == marker][0]}: {marker:g} was "
                f"read as a number. If it marks a missing value, give --missing={marker:g}."
            )

    def _error(self, name: str, error: RowError) -> InputError:
        return InputError(f"{self._layout.source}, line {error.row}: {quoted(name)[1:-1]} {error}.")


def _line_numbers(lines: Sequence[int]) -> NDArray[np.int64]:
    return np.arange(lines.start, lines.stop) if isinstance(lines, range) else np.array(lines)
