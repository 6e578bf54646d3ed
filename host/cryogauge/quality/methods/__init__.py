"""The methods that a `[[calibrations]]` table may name. A new one is a file, and a line here."""

from typing import Annotated

from pydantic import Field

from cryogauge.quality.methods import (
    albedo,
    current_loop,
    frost_probe,
    ground_chain,
    hysteresis,
    ice_probe,
    light_depth,
    linear,
    pressure,
    pyranometer,
    pyrgeometer,
    rating,
    rotor,
    sediment,
    sediment_load,
    sediment_transfer,
    sonic,
    temperature_chain,
    winter_recharge,
)

AnyCalibration = Annotated[
    albedo.Albedo
    | current_loop.CurrentLoop
    | frost_probe.FrostProbe
    | ground_chain.GroundChain
    | hysteresis.Hysteresis
    | ice_probe.IceProbe
    | light_depth.LightDepth
    | linear.Linear
    | pressure.Pressure
    | pyranometer.Pyranometer
    | pyrgeometer.Pyrgeometer
    | rating.StageRating
    | rotor.Rotor
    | sediment.Sediment
    | sediment_load.SedimentLoad
    | sediment_transfer.SedimentTransfer
    | sonic.Sonic
    | temperature_chain.TemperatureChain
    | winter_recharge.WinterRecharge,
    Field(discriminator="method"),
]
