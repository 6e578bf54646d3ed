"""From clock times to UTC offsets, through the changes of daylight saving."""

import re
from collections.abc import Iterator
from dataclasses import replace
from datetime import UTC, datetime, timedelta, timezone, tzinfo
from itertools import pairwise
from zoneinfo import ZoneInfo

import numpy as np
from numpy.typing import NDArray

from cryogauge.core.errors import InputError
from cryogauge.formats.datafile import NO_OFFSET, Block, DataFile
from cryogauge.formats.tables.cells import plain
from cryogauge.formats.text import quoted, warner

NO_ZONE = (
    "does not say which zone its times are in. Give --zone, as UTC or UTC-7 for a clock that stays "
    "on one offset, or as America/Edmonton for one that follows daylight saving."
)

_OFFSET = re.compile(r"(?:utc|gmt)? *([-+]) *(\d\d?)(?::?([0-5]\d))?", re.IGNORECASE)
_ABBREVIATIONS = {
    -10: "HST",
    -9: "AKST HDT",
    -8: "PST AKDT",
    -7: "MST PDT",
    -6: "MDT",
    -5: "EST CDT",
    -4: "EDT",
    -3.5: "NST",
    -3: "ADT",
    -2.5: "NDT",
    0: "UTC GMT Z WET",
    1: "CET",
    2: "CEST EET",
    3: "EEST",
    9: "JST",
    10: "AEST",
    11: "AEDT",
    12: "NZST",
    13: "NZDT",
}
_HOURS = {name: hours for hours, names in _ABBREVIATIONS.items() for name in names.split()}
# Elsewhere some of these mean China, Arabia or Singapore. Those with H are French.
_HOURS_IN_AMERICA = {
    "CST": -6,
    "AST": -4,
    "SST": -11,
    "GST": 10,
    "CHST": 10,
    "YST": -7,
    "HNP": -8,
    "HNR": -7,
    "HNC": -6,
    "HNE": -5,
    "HNA": -4,
    "HNT": -3.5,
}
_DAY = np.timedelta64(1, "D")
_MAX_REPEATED_VALUES = 1_000_000


def stated_offset_s(text: str, *, american: bool = False) -> int | None:
    """The offset in `UTC`, `GMT-04:00`, `+0530` or `MST`. `CST` needs an `american` source."""
    text = plain(text).strip()
    hours = _HOURS.get(text.upper(), _HOURS_IN_AMERICA.get(text.upper()) if american else None)
    if hours is not None:
        return round(hours * 3600)
    if (found := _OFFSET.fullmatch(text)) and int(found[2]) <= 14:
        return int(f"{found[1]}1") * (int(found[2]) * 3600 + int(found[3] or 0) * 60)
    return None


def offset_text(offset_s: int) -> str:
    return timezone(timedelta(seconds=offset_s)).tzname(None).removeprefix("UTC") or "+00:00"


def offset_in(name: str, *, american: bool = False) -> int | None:
    """The offset in a column's name, such as `Date Time, GMT-04:00` or `time_utc`."""
    pattern = r"(?:UTC|GMT) *[-+] *\d[\d:]*|[A-Z]+"
    words = re.findall(pattern, plain(name).upper())
    offsets = {stated_offset_s(word, american=american) for word in words if len(word) > 1}
    # `EST/EDT` is a clock that changes.
    is_one = len(offsets - {None}) == 1 and not re.search("[SD]T ?/ ?[A-Z]+[SD]T", name)
    return (offsets - {None}).pop() if is_one else None


def parse_zone(text: str) -> tzinfo:
    if (offset_s := stated_offset_s(text)) is not None:
        return timezone(timedelta(seconds=offset_s)) if offset_s else UTC
    try:
        return ZoneInfo(text.strip())
    except (KeyError, ValueError, OSError):
        raise InputError(
            f"--zone: {quoted(text)} is not a zone. Give a name such as America/Edmonton for a "
            "clock that follows daylight saving, or an offset such as UTC-7 for one that does not."
        ) from None


def in_zone(file: DataFile, zone: tzinfo) -> DataFile:
    """The file, with the zone's offset on every time that states none."""
    clock = _Clock(file, zone)
    return replace(file, blocks=clock.blocks)


class _Clock:
    def __init__(self, file: DataFile, zone: tzinfo) -> None:
        self._file = file
        self._zone = zone
        self._daily = np.array([column.daily for column in file.columns], bool)
        self._warn = warner()

    def blocks(self) -> Iterator[Block]:
        """Times that happen twice are held back, until it is known what follows them."""
        held: list[tuple[Block, NDArray[np.int32]]] = []
        before: np.datetime64 | None = None
        for block in filter(len, self._file.blocks()):
            block, later_s = self._dated(block)
            twice = block.offsets_s != later_s
            edges = [0, *(np.flatnonzero(np.diff(twice)) + 1), len(block)]
            for start, end in pairwise(edges):
                part = block[start:end]
                if twice[start]:
                    held.append((part, later_s[start:end]))
                    if sum(len(one) for one, _ in held) > _MAX_REPEATED_VALUES:
                        raise self._unclear(part, 0)
                    continue
                if held:
                    yield self._repeated(held, before, part.clocks[0])
                held, before = [], part.clocks[-1]
                yield part
        if held:
            yield self._repeated(held, before, None)

    def _dated(self, block: Block) -> tuple[Block, NDArray[np.int32]]:
        """With the offset of each time's first occurrence, and beside it that of its second."""
        unknown = block.offsets_s == NO_OFFSET
        first_s, later_s = block.offsets_s.copy(), block.offsets_s.copy()
        first_s[unknown], later_s[unknown] = _offsets_s(block.clocks[unknown], self._zone).T
        # A calendar day is a day even where the clocks change at midnight.
        later_s = np.where(self._daily[block.columns], first_s, later_s)
        for row in np.flatnonzero(first_s < later_s)[:1]:
            raise InputError(
                f"{self._place(block, row)} never happened in {self._zone}, where the clocks went "
                "forward. If this clock ignores daylight saving, give its offset: "
                f"--zone UTC{offset_text(int(first_s[row]))}."
            )
        return replace(block, offsets_s=first_s), later_s

    def _repeated(
        self,
        held: list[tuple[Block, NDArray[np.int32]]],
        before: np.datetime64 | None,
        after: np.datetime64 | None,
    ) -> Block:
        """The order of the rows tells the two hours apart: between them the clock steps back."""
        block = Block.joined([part for part, _ in held])
        later_s = np.concatenate([offsets_s for _, offsets_s in held])
        clocks = block.clocks
        newest_first = bool(
            before > clocks[0] if before is not None else after is not None and after < clocks[0]
        )
        steps = np.diff(clocks.astype(np.int64)) * (-1 if newest_first else 1)
        turns = np.flatnonzero(steps < 0) + 1
        if not len(turns) and not steps.any():
            # With one row an hour, a column comes again at the same time.
            _, firsts = np.unique(block.columns, return_index=True)
            turns = np.setdiff1d(np.arange(len(block)), firsts)[:1]
        if len(turns) > 1:
            raise self._unclear(block, int(turns[1]))
        if not len(turns):
            self._warn(
                f"{self._place(block, 0)} happened twice in {self._zone}, and was taken as the "
                "first. If this clock ignores daylight saving, give --zone as an offset."
            )
            return block
        is_later = (np.arange(len(block)) >= turns[0]) != newest_first
        return replace(block, offsets_s=np.where(is_later, later_s, block.offsets_s))

    def _unclear(self, block: Block, row: int) -> InputError:
        return InputError(
            f"{self._place(block, row)} happened twice in {self._zone}, and the order of the rows "
            "does not tell which is meant. Write offsets on the times, or give --zone as an offset."
        )

    def _place(self, block: Block, row: int) -> str:
        line = f", line {block.lines[row]}" if block.lines[row] else ""
        return f"{self._file.source}{line}: {block.clocks[row].item():%Y-%m-%d %H:%M}"


def _offsets_s(clocks: NDArray[np.datetime64], zone: tzinfo) -> NDArray[np.int32]:
    """For each time, the offsets before and after any change of the clocks that it falls in."""
    days, places = np.unique(clocks.astype("datetime64[D]"), return_inverse=True)
    starts_s, ends_s = _each_offset_s(days, zone), _each_offset_s(days + _DAY, zone)
    offsets_s = starts_s[places]
    changing = (starts_s[:, 0] != ends_s[:, 1])[places]
    times, places = np.unique(clocks[changing], return_inverse=True)
    offsets_s[changing] = _each_offset_s(times, zone)[places]
    return offsets_s


def _each_offset_s(clocks: NDArray[np.datetime64], zone: tzinfo) -> NDArray[np.int32]:
    times: list[datetime] = clocks.astype("datetime64[ms]").tolist()
    offsets = [zone.utcoffset(time.replace(fold=fold)) for time in times for fold in (0, 1)]
    seconds = [(offset or timedelta()).total_seconds() for offset in offsets]
    return np.array(seconds, np.int32).reshape(-1, 2)
