"""The text of a geometry file: `key=value` lines, some with rows of fixed columns below them."""

import math
from dataclasses import dataclass, field

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.core.reach import Array
from cryogauge.formats.tables.limits import Limits
from cryogauge.formats.text import quoted

NODE, RIVER = "Type RM Length L Ch R", "River Reach"
JUNCTION, ROUGHNESS_CHANGE = "Junct Name", "Roughness Change"
OFF_RIVER = {
    "Storage Area": "storage or 2D area",
    "Connection": "connection",
    "Pump Station": "pump station",
}

_COLUMN = 8
_HEADINGS = {NODE, RIVER, JUNCTION, ROUGHNESS_CHANGE, *OFF_RIVER}
# What follows the last river. Older versions lack some of these, and newer ones add to them.
_TRAILERS = ("LCMann", "Chan Stop Cuts", "Use User Specified", "GIS ", "BC Line", "BreakLine")


@dataclass
class Entry:
    source: str
    line: int
    key: str
    value: str
    rows: list[str] = field(default_factory=list)

    @property
    def fields(self) -> list[str]:
        return [cell.strip() for cell in self.value.split(",")]

    def error(self, problem: str, below: int = 0) -> InputError:
        return InputError(f"{self.source}, line {self.line + below}: {problem}.")

    def text(self, place: int) -> str:
        return "".join(self.fields[place : place + 1])

    def number(self, place: int, default: float = math.nan) -> float:
        return self._number(self.text(place), 0) if self.text(place) else default

    def table(self, columns: int, count_at: int = 0) -> Array:
        """The rows below, as many as the entry counts. Blank cells are NaN."""
        count, cells = self.number(count_at, 0), []
        for below, row in enumerate(self.rows, 1):
            own = [row[at : at + _COLUMN].strip() for at in range(0, len(row.rstrip()), _COLUMN)]
            cells += [self._number(cell, below) if cell else math.nan for cell in own]
            cells += [math.nan] * (-len(own) % columns)
        # Editors trim blank cells from the ends of lines, and a block may be wholly blank.
        if columns == 3 and len(cells) < 3 * count <= len(cells) + 6 and self.key != "#Mann":
            cells += [math.nan] * (3 * int(count) - len(cells))
        if len(cells) != columns * count:
            raise self.error(
                f"{self.key} counts {count:g} entries, but {len(cells) // columns} follow. "
                "If the file was cut short or edited, save it again from HEC-RAS"
            )
        return np.array(cells).reshape(-1, columns)

    def checked(self, values: Array | list[float], what: str, limits: Limits) -> Array:
        for value in values:
            if math.isnan(value):
                raise self.error(f"{what} is blank. Fill it in")
            if not limits.low <= value <= limits.high:
                raise self.error(
                    f"{what} is {value:g}, outside the possible {limits.low:g} to "
                    f"{limits.high:g} {limits.unit}. Correct it, or check the file's units"
                )
        return np.asarray(values)

    def _number(self, cell: str, below: int) -> float:
        try:
            value = float(cell)
        except ValueError:
            value = math.nan
        if not math.isfinite(value):
            raise self.error(
                f"{self.key} has {quoted(cell)} where a number belongs. If the file was edited, "
                f"keep its columns {_COLUMN} characters wide, or save it again from HEC-RAS",
                below,
            )
        # HEC-RAS writes the largest 32-bit float for "not set".
        return value if abs(value) < 1e38 else math.nan


@dataclass
class Group:
    """A heading, such as a cross section's, and the entries that belong to it."""

    head: Entry
    entries: list[Entry] = field(default_factory=list)

    def get(self, key: str) -> Entry | None:
        return next((entry for entry in self.entries if entry.key == key), None)


def groups_of(text: str, source: str) -> list[Group]:
    groups = [Group(Entry(source, 0, "", ""))]
    entry, describing = groups[0].head, False
    for number, line in enumerate(text.split("\n"), 1):
        if describing or line.startswith("BEGIN "):
            describing = not line.startswith("END ")
        elif line[:1].isalpha() or line.startswith("#"):
            key, _, value = line.partition("=")
            entry = Entry(source, number, key.strip(), value)
            if entry.key in _HEADINGS or entry.key.startswith(_TRAILERS):
                groups.append(Group(entry))
            else:
                groups[-1].entries.append(entry)
        else:
            entry.rows.append(line)
    return groups
