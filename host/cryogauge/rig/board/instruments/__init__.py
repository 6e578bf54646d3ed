"""A simulated twin for each driver, in a file of the same name.

A twin's `attach(names, **options)` gets its driver's channel names and arguments. It speaks
the instrument's bytes, and takes the true value of each channel from `bench.level`. A driver
with no twin finds nothing on its pins.
"""

import os

from ..bench import bench

TYPE_CHECKING = False
if TYPE_CHECKING:
    from typing import Any

_twins: "dict[str, Any]" = {}


def load_all() -> None:
    """Import them while the host's files are still in sight."""
    for file in os.listdir(__file__[: -len("__init__.py")]):
        if file.endswith(".py") and not file.startswith("_"):
            _twins[file[:-3]] = __import__(__name__ + "." + file[:-3], None, None, ["attach"])


def attach(settings: "dict[str, Any]") -> None:
    """Connect the instruments that a logger's settings name, and no others."""
    bench.unwire()
    bench.sensor_power_pin = settings["sensor_power_pin"]
    for entry in settings["sensors"]:
        names = [name for name, _ in entry["channels"]]
        if entry["type"] in _twins:
            bench.instruments[names[0]] = _twins[entry["type"]].attach(names, **entry["options"])
    if settings.get("card"):
        bench.instruments["card"] = _twins["sd_card"].attach(**settings["card"])
    for entry in settings["links"]:
        if entry["type"] in _twins:
            bench.instruments[entry["type"]] = _twins[entry["type"]].attach([], **entry["options"])
