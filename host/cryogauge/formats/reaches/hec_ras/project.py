"""A geometry file's units, which only the project file beside it states."""

import re
from pathlib import Path

from cryogauge.core.us_units import FOOT_M
from cryogauge.formats.text import read_bytes, warn

_STATED = re.compile(rb"^(SI|English) Units", re.MULTILINE)


def unit_m(path: Path, units: str | None) -> float:
    if units:
        return FOOT_M if units == "us" else 1.0
    project = next(filter(Path.is_file, map(path.with_suffix, (".prj", ".PRJ"))), None)
    # A map projection has the same ending, and states no such thing.
    if not project or not (stated := _STATED.search(read_bytes(project))):
        warn(
            f"{path}: was read as metres, since no {path.stem}.prj beside it gives the units. "
            "Say which they are by --units si or --units us."
        )
        return 1.0
    if stated[1] == b"SI":
        return 1.0
    warn(
        f"{path}: is in feet, by {project.name}, and was converted. Stages are still given and "
        "shown in metres, and discharges in m³/s."
    )
    return FOOT_M
