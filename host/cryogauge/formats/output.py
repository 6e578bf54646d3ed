"""Writing files. The one CSV writer gives what opens in a spreadsheet as data, never a formula."""

import math
import os
import re
import shutil
from collections.abc import Iterable, Sequence
from datetime import UTC, date, datetime
from itertools import chain
from numbers import Integral, Real
from pathlib import Path
from typing import TextIO

from cryogauge.core.errors import InputError

_FORMULA = re.compile(r"[\t\r\n]|\s*[-=+@\uff1d\uff0b\uff0d\uff20]")
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?")
_NEEDS_QUOTES = re.compile('[",;\t\r\n]')


def write_csv(file: TextIO, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    """Writes row by row. None and NaN are empty, and times with a zone are given in UTC."""
    for row in chain([header], rows):
        file.write((",".join(map(csv_cell, row)) or '""') + "\n")


def csv_cell(value: object) -> str:
    if value is None:
        return ""
    if type(value) is float and math.isfinite(value):  # The usual cell, ahead of the slow checks.
        return repr(value + 0.0)
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, Integral):
        return str(value)
    if isinstance(value, Real) and not math.isinf(value):
        return "" if math.isnan(value) else str(abs(value) if value == 0 else value)
    if isinstance(value, datetime) and value.tzinfo:
        return value.astimezone(UTC).isoformat().replace("+00:00", "Z")
    if isinstance(value, date):
        return value.isoformat()
    text = never_a_formula(str(value))
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text


def never_a_formula(text: str) -> str:
    return f"'{text}" if _FORMULA.match(text) and not _NUMBER.fullmatch(text) else text


def write_whole(path: Path, pieces: Iterable[bytes]) -> None:
    """Replaces the file in one step, so that a failure or a reader never meets half of it."""
    try:
        # A device such as /dev/stdout must be written to, not replaced.
        if path.exists() and not path.is_file():
            with path.open("wb") as file:
                file.writelines(pieces)
        else:
            _replace(path.resolve(), pieces)
    except OSError as error:
        raise InputError(
            f"{path}: cannot be written ({error.strerror}). Name a file in a folder that exists "
            "and has room, and close any program that holds it open."
        ) from None


def _replace(path: Path, pieces: Iterable[bytes]) -> None:
    draft = path.with_name(f".{path.name}.{os.getpid()}")
    try:
        with draft.open("wb") as file:
            file.writelines(pieces)
            file.flush()
            os.fsync(file.fileno())
        if path.exists():
            shutil.copymode(path, draft)
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
