"""The reaches that a home keeps, and where stations are on them."""

from pathlib import Path

from cryogauge.core.errors import InputError
from cryogauge.core.private_files import load_json
from cryogauge.core.reach import Reach
from cryogauge.forecast.river.settings import ReachSettings
from cryogauge.formats.reaches.stored import from_fields
from cryogauge.formats.reaches.stretch import place_of
from cryogauge.formats.text import closest, quoted

FOLDER = "reaches"


def reach_path(home: Path, name: str) -> Path:
    return home / FOLDER / f"{name}.json"


def stored_reach(home: Path, name: str) -> Reach:
    known = sorted(path.stem for path in (home / FOLDER).glob("*.json"))
    cure = f"Store it again with `cryogauge river add REACH --name {name}`."
    if name in known and (
        reach := load_json(reach_path(home, name), lambda fields: from_fields(fields, name), cure)
    ):
        return reach
    meant = closest(name, known)
    cure = f"Did you mean {meant}?" if meant else "Store it first, with `cryogauge river add`."
    raise InputError(f"There is no reach {quoted(name)} in this home. {cure}")


def chainage_on(reach: Reach, settings: ReachSettings) -> float:
    """A station's place, which like its bridge must be on the reach."""
    at_m = settings.chainage_m
    if at_m is None:
        names = [section.name for section in reversed(reach.sections)]
        at_m = reach.chainage_m[::-1][
            place_of(str(settings.section), names, f"Reach {reach.source}")
        ]
    low_m, high_m = reach.chainage_m[[0, -1]]
    if not low_m <= at_m <= high_m:
        raise InputError(
            f"chainage_m is {at_m:g}, but reach {reach.source} runs from {low_m:g} to "
            f"{high_m:g} m. Give a place on it."
        )
    if settings.bridge_at_m is not None and not low_m <= settings.bridge_at_m <= at_m:
        raise InputError(
            f"bridge_at_m is {settings.bridge_at_m:g}, from where no front would reach the "
            f"station. Give a chainage from {low_m:g} to {at_m:g} m."
        )
    return float(at_m)
