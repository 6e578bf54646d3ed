"""Parquet with the columns of our long table, as `export` or pandas writes it."""

import json
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.formats import own_flags
from cryogauge.formats.datafile import NO_OFFSET, Block, Column, DataFile, Head, ReadOptions
from cryogauge.formats.extras import require
from cryogauge.formats.readers.binary import checked_block
from cryogauge.formats.tables.header import MAX_COLUMNS
from cryogauge.formats.writers.parquet import METADATA_KEY, VERSION

MAX_ROWS = 200_000_000
# Unpacked. A whole group may have to be held, where a few bytes on disk can stand for gigabytes.
MAX_GROUP_BYTES = 200_000_000

_ROWS_A_BLOCK = 50_000
_NEEDED = ("time", "channel", "value")
_KEY = ("station", "channel", "unit")
_ABOUT = ("station", "latitude", "longitude", "elevation_m")

_Key = tuple[str, ...]


def recognises(head: Head) -> bool:
    return head.data.startswith(b"PAR1\x15")


def read(head: Head, options: ReadOptions) -> DataFile:
    require("pyarrow", f"{head.source}: Parquet")
    with _opened(head) as file:
        _check(file, head.source)
        about = _about(file.schema_arrow.metadata or {}, head.source)
        is_utc = file.schema_arrow.field("time").type.tz is not None
        keys: dict[_Key, int] = {}
        for batch in _batches(file, _KEY):
            _places(batch, keys, head.source)
    channels = [channel for _, channel, _ in keys]
    columns = tuple(
        Column(channel if channels.count(channel) == 1 else f"{channel} ({station} {unit})", unit)
        for station, channel, unit in keys
    )

    def blocks() -> Iterator[Block]:
        with _opened(head) as file:
            for batch in _batches(file, (*_KEY, "time", "value", "flag", "reason")):
                yield _block(batch, keys, 0 if is_utc else NO_OFFSET, head.source)

    return DataFile("Parquet", head.source, columns, blocks, is_utc, own_flags.meaning, about)


@contextmanager
def _opened(head: Head) -> Iterator[Any]:
    import pyarrow as pa
    import pyarrow.parquet as pq

    try:
        with pq.ParquetFile(head.path, pre_buffer=False, page_checksum_verification=True) as file:
            yield file
    except (pa.ArrowException, OSError, ValueError, KeyError):
        raise InputError(
            f"{head.source}: is a Parquet file that is damaged or cut short, or whose columns are "
            "not of the types that export gives them. Copy or export it again."
        ) from None


def _check(file: Any, source: str) -> None:
    import pyarrow as pa

    schema, facts = file.schema_arrow, file.metadata
    has_columns = set(_NEEDED) <= set(schema.names)
    if not (has_columns and pa.types.is_timestamp(schema.field("time").type)):
        raise InputError(
            f"{source}: Parquet needs the columns time (a timestamp), channel and value. "
            "Save any other table as CSV."
        )
    sizes = (facts.row_group(group).total_byte_size for group in range(facts.num_row_groups))
    if facts.num_rows > MAX_ROWS or max(sizes, default=0) > MAX_GROUP_BYTES:
        raise InputError(
            f"{source}: is past the limit of {MAX_ROWS:,} rows, or of {MAX_GROUP_BYTES / 1e6:g} MB "
            "in a row group. Write it in smaller parts."
        )


def _about(metadata: dict[bytes, bytes], source: str) -> dict[str, str]:
    facts = json.loads(metadata.get(METADATA_KEY, b"{}"))
    if not isinstance(facts, dict) or facts.get("format", VERSION) != VERSION:
        raise InputError(f"{source}: is from a newer cryogauge. Upgrade cryogauge.")
    about = {name: str(facts[name]) for name in _ABOUT if facts.get(name) is not None}
    return about | ({"simulated": "true"} if facts.get("simulated") else {})


def _batches(file: Any, names: tuple[str, ...]) -> Iterator[Any]:
    present = [name for name in names if name in file.schema_arrow.names]
    yield from file.iter_batches(_ROWS_A_BLOCK, columns=present, use_threads=False)


def _texts(batch: Any, name: str) -> list[str]:
    if name not in batch.schema.names:
        return [""] * len(batch)
    texts = batch[name].cast("string").fill_null("").dictionary_encode()
    spelt: list[str] = np.array(texts.dictionary.to_pylist(), object)[texts.indices].tolist()
    return spelt


def _places(batch: Any, keys: dict[_Key, int], source: str) -> list[int]:
    """Each row's place among the `keys`, to which new ones are added."""
    rows = zip(*(_texts(batch, name) for name in _KEY), strict=True)
    places = [keys.setdefault(key, len(keys)) for key in rows]
    if len(keys) > MAX_COLUMNS:
        raise InputError(f"{source}: has more than {MAX_COLUMNS:,} channels. Export fewer.")
    return places


def _block(batch: Any, keys: dict[_Key, int], offset_s: int, source: str) -> Block:
    block = Block(
        np.array(_places(batch, keys, source), np.intp),
        batch["time"].to_numpy(zero_copy_only=False).astype("datetime64[ms]"),
        np.full(len(batch), offset_s, np.int32),
        batch["value"].cast("double").to_numpy(zero_copy_only=False, writable=True),
        own_flags.qualifiers(_texts(batch, "flag"), _texts(batch, "reason")),
        np.zeros(len(batch), np.int64),
    )
    return checked_block(block[~np.isnan(block.values) | (block.qualifiers != "")], source)
