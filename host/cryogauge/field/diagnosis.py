"""The likeliest cause of a sensor's fault, as something that a technician can check on site."""

from cryowire import faults

_CONVERTER = "Its ADS1115 does not answer: check its power, both I2C wires and its ADDR pin."

_BY_FAULT = {
    faults.NO_REPLY: "Nothing answers: check its power, its wires and its address.",
    faults.BAD_CHECKSUM: "Its replies are damaged: look for a long or wet cable, or a poor ground.",
    faults.BAD_REPLY: "The reply is not this instrument's: check its type, address and speed.",
    faults.TIMEOUT: "It began but never finished: check its supply, and give it more warm_up_ms.",
    faults.OUT_OF_RANGE: "The signal is outside what it can give: look for a loose or wrong wire.",
    faults.OPEN_CIRCUIT: "No current flows: look for a loose plug or a cut cable.",
    faults.SHORT_CIRCUIT: "Two wires touch: look for a crushed cable or water in a plug.",
    faults.POWER_ON_VALUE: "It restarted while measuring: its supply is weak or loose.",
    faults.NO_ECHO: "It hears no echo: clear rime from its face, and aim it straight down.",
    faults.ABORTED: "It gave up measuring: another sensor on its bus may have interrupted it.",
    faults.SENSOR_ERROR: "It reports a fault of its own: see its manual.",
    faults.DRIVER_ERROR: "Its driver failed: check its settings in the station file.",
    faults.NOT_READY: "It has nothing to give yet: test again, or give it more warm_up_ms.",
}

_BY_SENSOR = {
    ("current_loop", faults.NO_REPLY): _CONVERTER,
    ("current_loop", faults.OPEN_CIRCUIT): "The loop is open: check its supply and both wires.",
    ("current_loop", faults.SHORT_CIRCUIT): "Too much current: the loop's two wires touch.",
    ("ds18b20", faults.NO_REPLY): (
        "No thermometer answers: check its three wires, the 4.7 kΩ pull-up and its rom."
    ),
    ("ds18b20", faults.SHORT_CIRCUIT): "The data wire is shorted to ground.",
    ("ice_probe", faults.NO_REPLY): _CONVERTER,
    ("ice_probe", faults.OPEN_CIRCUIT): (
        "These electrodes do not conduct: they are dry or frozen in, or their wire is cut."
    ),
    ("ice_probe", faults.SHORT_CIRCUIT): "These electrodes, or their wires, touch.",
    **{
        (kind, faults.NO_REPLY): _CONVERTER
        for kind in ("analog", "net_radiometer", "pyranometer", "pyrgeometer")
    },
    ("pyranometer", faults.OPEN_CIRCUIT): "The thermopile is not connected: check both wires.",
    **{
        (kind, faults.NO_REPLY): (
            "Nothing answers on the SDI-12 bus: check its 12 V supply, its address and `invert`. "
            "An old sensor needs crc = false."
        )
        for kind in ("cs451", "hydros21", "sdi12", "sn500", "snowvue", "sr50a")
    },
    ("modbus", faults.NO_REPLY): (
        "Nothing answers: check address, baud and parity, or swap A and B."
    ),
    ("modbus", faults.SENSOR_ERROR): (
        "It has no value there: check the channel's address and table."
    ),
    ("maxbotix", faults.BAD_REPLY): "Its frames cannot be read: try the other setting of `invert`.",
    ("battery", faults.OPEN_CIRCUIT): "No voltage reaches the pin: check the battery and divider.",
    ("rain_gauge", faults.SHORT_CIRCUIT): "Its switch stays closed: free the bucket of ice.",
}

SHARED_SUPPLY = (
    "Every sensor has failed, so look first at what they share: the switched supply, its fuse, "
    "and ground."
)


def likely_cause(sensor_type: str, fault: str) -> str:
    general = _BY_FAULT.get(fault, "The cause is not known: check its power and its wires.")
    return _BY_SENSOR.get((sensor_type, fault), general)
