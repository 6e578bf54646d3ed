"""One sheet of an xlsx workbook as CSV text, so that it is read like any other table."""

import csv
import re
import tempfile
import warnings
import weakref
import zipfile
from collections.abc import Iterator
from datetime import datetime, time, timedelta
from decimal import Decimal
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import Any, BinaryIO

from cryogauge.core.errors import InputError
from cryogauge.formats.tables.header import MAX_COLUMNS, has_number
from cryogauge.formats.text import Text, check_size, listed, quoted, streamed, warn
from cryogauge.formats.xml_elements import elements_in

MAX_UNPACKED_BYTES = 2_000_000_000
MAX_PART_BYTES = 50_000_000
MAX_PACKING_RATIO = 200

_PIECE_BYTES = 65_536
_MAX_CELLS_IN_ROW = 16_384
_MAX_ROWS = 1_048_576
_SMALL_PART_BYTES = 1_000_000
_SHEET_PART = re.compile(r"xl/worksheets/[^/]+\.xml")
_UNREAD_PART = re.compile("xl/(drawings|pivot|calcChain)|customXml/")
_LIKE_THOUSANDS = re.compile(r"-?[1-9]\d{0,2}\.\d{3}")


def is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def sheet_text(
    file: Path | BinaryIO,
    source: str,
    sheet: str | None = None,
    max_unpacked_bytes: int = MAX_UNPACKED_BYTES,
) -> Text:
    """A line for each row. The text is kept in a temporary file, since a sheet is slow to read."""
    folder = tempfile.TemporaryDirectory()
    path = Path(folder.name, "sheet.csv")
    text = streamed(path, source, "utf-8")
    weakref.finalize(text, folder.cleanup)
    try:
        with file.open("rb") if isinstance(file, Path) else file as opened:
            width = _check_parts(opened, source, max_unpacked_bytes)
            _save_sheet(opened, source, sheet, width, path)
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever a damaged part causes
        raise InputError(
            f"{source}: is a damaged workbook ({quoted(str(error))}). Save it again, or as CSV."
        ) from None
    return text


def _check_parts(file: BinaryIO, source: str, max_unpacked_bytes: int) -> int:
    """Gives the number of the last column that any sheet uses."""
    with zipfile.ZipFile(file) as archive:
        parts = archive.infolist()
        if "xl/workbook.xml" not in archive.namelist():
            raise InputError(
                f"{source}: is a zip archive, but not an xlsx workbook. "
                "Unpack it, or save it as xlsx or CSV."
            )
        unpacked = sum(part.file_size for part in parts)
        # Only sheets are streamed. Every other part is held in memory.
        held = sum(
            part.file_size
            for part in parts
            if part.filename.endswith(".xml") and not _SHEET_PART.fullmatch(part.filename)
        )
        packed = sum(part.compress_size for part in parts)
        if unpacked > max(MAX_PACKING_RATIO * packed, _SMALL_PART_BYTES):
            raise InputError(
                f"{source}: unpacks to over {MAX_PACKING_RATIO} times its size, as no real "
                "workbook does. Check where it came from, and save it as CSV."
            )
        check_size(unpacked, max_unpacked_bytes, f"{source}, unpacked")
        check_size(held, MAX_PART_BYTES, f"{source}, in its shared text and styles")
        return max(
            _check_xml(archive, part, source)
            for part in parts
            if part.filename.endswith((".xml", ".rels")) and not _UNREAD_PART.match(part.filename)
        )


def _check_xml(archive: zipfile.ZipFile, part: zipfile.ZipInfo, source: str) -> int:
    """Goes through a part before openpyxl does. Gives the number of its last column in use."""
    place = f"{source}, part {quoted(part.filename)}"
    width = column = cells = 0
    has_formula = has_value = is_uncomputed = False
    with archive.open(part) as file:
        for element in elements_in(iter(lambda: file.read(_PIECE_BYTES), b""), place):
            if element.parent == "c":
                has_formula |= element.name == "f"
                has_value |= element.name == "is" or (element.name == "v" and bool(element.text))
            elif element.parent == "row":
                letters = element.attributes.get("r", "").rstrip("0123456789")
                column, cells = _column_number(letters) or column + 1, cells + 1
                width = max(width, column * has_value)
                is_text = element.attributes.get("t") == "str"
                is_uncomputed |= has_formula and not (has_value or is_text)
                has_formula = has_value = False
            elif element.name == "row":
                column = cells = 0
            if width > MAX_COLUMNS or cells > _MAX_CELLS_IN_ROW:
                raise InputError(f"{place}: has over {MAX_COLUMNS} columns. Remove some.")
    if is_uncomputed:
        warn(
            f"{source}: has formulas without results, which were taken as empty. "
            "Open it in a spreadsheet and save it again."
        )
    return width


@lru_cache(maxsize=MAX_COLUMNS)
def _column_number(letters: str) -> int:
    return sum((ord(letter) - 64) * 26**at for at, letter in enumerate(letters[::-1][:4]))


def _save_sheet(file: BinaryIO, source: str, name: str | None, width: int, path: Path) -> None:
    from openpyxl import load_workbook

    # Its warnings are of styles and extensions, which hold no data.
    warnings.filterwarnings("ignore", module="openpyxl")
    book = load_workbook(file, read_only=True, data_only=True, keep_links=False)
    with path.open("w", encoding="utf-8", errors="replace", newline="") as out:
        rows = _rows(_chosen(book, source, name, width), width)
        csv.writer(out, lineterminator="\n").writerows(rows)


def _chosen(book: Any, source: str, name: str | None, width: int) -> Any:
    sheets = book.worksheets
    if name is None:
        visible = [sheet for sheet in sheets if sheet.sheet_state == "visible"] or sheets
        scores = [_likeness(sheet, width) if len(visible) > 1 else () for sheet in visible]
        found = [sheet for sheet, one in zip(visible, scores, strict=True) if one == max(scores)]
    else:
        found = [sheet for sheet in sheets if sheet.title.casefold() == name.casefold()]
    if len(found) == 1:
        return found[0]
    titles = listed([quoted(sheet.title) for sheet in found or sheets])
    if found:
        raise InputError(
            f"{source}: has tables on the sheets {titles}. "
            "Choose one with --sheet, or save it as a file of its own."
        )
    raise InputError(f"{source}: has no sheet {quoted(name or '')}. Give --sheet one of {titles}.")


def _likeness(sheet: Any, width: int) -> tuple[bool, bool]:
    """Whether the sheet has rows of numbers, and whether its name says that they are the data."""
    rows = islice(_rows(sheet, width), 250)
    has_table = any(sum(has_number([cell]) for cell in row) > 1 for row in rows)
    return has_table, has_table and sheet.title.casefold() == "data"


def _rows(sheet: Any, width: int) -> Iterator[list[str]]:
    # Some programs state a wrong size for the sheet.
    sheet.reset_dimensions()
    for row in islice(sheet.iter_rows(max_col=max(width, 1)), _MAX_ROWS):
        cells = ["" if cell.value is None else _text(cell) for cell in row]
        yield cells if any(cells) else []


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime):
        return value.isoformat(" ").removesuffix(" 00:00:00")
    if isinstance(value, timedelta) and value == timedelta(1):
        return "24:00"
    if isinstance(value, time | timedelta | bool):
        return str(value)
    if isinstance(value, int | float):
        if "%" in re.sub(r'"[^"]*"|\\.', "", cell.number_format or ""):
            return f"{Decimal(repr(value)).scaleb(2):f}%"
        # A further digit keeps the point from being taken for a thousands separator.
        return repr(value) + "0" * bool(_LIKE_THOUSANDS.fullmatch(repr(value)))
    return re.sub(r"[\x00-\x1f]+", " ", str(value))
