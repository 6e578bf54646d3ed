"""A table of wide rectangular sections, by chainage."""

from pathlib import Path

from cryogauge.core.reach import Reach, Rectangle, Section
from cryogauge.formats.reaches import columns
from cryogauge.formats.reaches.stretch import Stretch, disorder
from cryogauge.formats.tables.limits import Limits
from cryogauge.formats.tables.table import read_table
from cryogauge.formats.text import warn

_SHAPE = {
    "bed_elev_m": columns.LEVEL,
    "width_m": Limits(0.1, 100_000, "m"),
    "bed_manning_n": Limits(0.001, 1, columns.ROUGHNESS.unit),
}
_COLUMNS = ("section", "chainage_m", *_SHAPE, *columns.OPTIONAL)


def read_rectangles(path: Path, stretch: Stretch) -> Reach:
    """Rows may run either way. A section without a name is called by its chainage."""
    table = read_table(path, _COLUMNS)
    chainages_m = columns.numbers(table, "chainage_m", columns.POSITION).tolist()
    shapes = [columns.numbers(table, name, limits).tolist() for name, limits in _SHAPE.items()]
    columns.check_two_rows(table)
    columns.warn_of_misspelt(table, _COLUMNS)
    names = columns.names(table) if "section" in table else [f"{at:.10g}" for at in chainages_m]
    if fault := disorder(names, chainages_m):
        raise table.error(*fault)
    rows = names, chainages_m, map(Rectangle, *shapes), columns.losses(table), columns.covers(table)
    sections = [
        Section(name, (at_m, at_m, at_m), shape, contraction, expansion, cover)
        for name, at_m, shape, (contraction, expansion), cover in zip(*rows, strict=True)
    ]
    sections.sort(key=lambda section: -section.chainage_m)
    if sections[0].shape.bed_m < sections[-1].shape.bed_m:
        warn(f"{path}: the bed falls as chainage_m grows. Check that chainage rises upstream.")
    sections = sections[stretch.among([section.name for section in sections], str(path))]
    return Reach(str(path), tuple(reversed(sections)), chainages_m[0] > chainages_m[-1])
