"""The methods that a `[[calibrations]]` table may name. A new one is a file, and a line here."""

from typing import TYPE_CHECKING

from cryogauge.core.settings import any_of, kinds_in
from cryogauge.quality.calibration import Calibration

KINDS: tuple[type[Calibration], ...] = kinds_in(
    __name__,
    "albedo:Albedo",
    "current_loop:CurrentLoop",
    "frost_probe:FrostProbe",
    "ground_chain:GroundChain",
    "hysteresis:Hysteresis",
    "ice_probe:IceProbe",
    "light_depth:LightDepth",
    "linear:Linear",
    "pressure:Pressure",
    "pyranometer:Pyranometer",
    "pyrgeometer:Pyrgeometer",
    "rating:StageRating",
    "rotor:Rotor",
    "sediment:Sediment",
    "sediment_load:SedimentLoad",
    "sediment_transfer:SedimentTransfer",
    "sonic:Sonic",
    "temperature_chain:TemperatureChain",
    "winter_recharge:WinterRecharge",
)

if TYPE_CHECKING:
    AnyCalibration = Calibration
else:
    AnyCalibration = any_of(KINDS, "method")
