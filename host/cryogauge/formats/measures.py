"""Units as files spell them, and the way from one to another."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from cryogauge.core.units import unit_of
from cryogauge.core.us_units import FOOT_M, SHORT_TON_T
from cryogauge.formats.tables.cells import plain

# Enough for any instrument, and few enough that 32 F comes out as 0 C.
_DECIMALS = 9


class Measure(NamedTuple):
    """A number in this unit, times `scale`, plus `zero`, is in the base unit of its `kind`."""

    suffix: str
    kind: str
    scale: float = 1.0
    zero: float = 0.0

    def converted(self, values: NDArray[np.float64], to: "Measure") -> NDArray[np.float64]:
        if (self.scale, self.zero) == (to.scale, to.zero):
            return values
        with np.errstate(over="ignore"):
            return np.round((values * self.scale + self.zero - to.zero) / to.scale, _DECIMALS) + 0.0


NUMBER = Measure("", "plain number")

_SPELLINGS = {
    NUMBER: "1 none fraction ratio count counts unitless dimensionless",
    Measure("pct", NUMBER.kind, 0.01): "% percent percentage %rh",
    Measure("c", "temperature"): "degc degreec degreesc celsius degreecelsius degreescelsius oc",
    Measure("f", "temperature", 5 / 9, -160 / 9): "degf degreef degreesf fahrenheit "
    "degreesfahrenheit",
    Measure("k", "temperature", 1, -273.15): "degk kelvin",
    Measure("m", "length"): "meter meters metre metres mh2o",
    Measure("cm", "length", 0.01): "centimeters centimetres cmh2o",
    # A kilogram of water on a square metre is a millimetre deep.
    Measure("mm", "length", 0.001): "millimeters millimetres kg/m2 kgm-2",
    Measure("ft", "length", FOOT_M): "feet foot fth2o",
    Measure("in", "length", 0.0254): "inch inches",
    Measure("m3s", "discharge"): "m3/s m3/sec m3s-1 cms cumecs cubicmeterspersecond "
    "cubicmetrespersecond",
    Measure("cfs", "discharge", FOOT_M**3): "ft3s ft3/s ft3/sec cubicfeetpersecond",
    Measure("lps", "discharge", 0.001): "l/s",
    Measure("ms", "speed"): "m/s m/sec ms-1 mps meters/second metres/second meterspersecond",
    Measure("kmh", "speed", 1 / 3.6): "km/h km/hr kph",
    Measure("mph", "speed", 0.44704): "mp/h mi/h miles/hour milesperhour",
    Measure("kn", "speed", 1852 / 3600): "kt kts knots",
    Measure("fps", "speed", FOOT_M): "ft/s ft/sec feetpersecond",
    Measure("pa", "pressure"): "",
    Measure("hpa", "pressure", 100): "mb mbar millibar millibars",
    Measure("kpa", "pressure", 1000): "",
    Measure("bar", "pressure", 100_000): "",
    Measure("psi", "pressure", 6894.757): "psia",
    Measure("inhg", "pressure", 3386.389): "",
    Measure("mmhg", "pressure", 133.3224): "",
    Measure("v", "voltage"): "volt volts vdc",
    Measure("mv", "voltage", 1e-3): "millivolt millivolts",
    Measure("uv", "voltage", 1e-6): "microvolts",
    Measure("uscm", "conductivity"): "us/cm microsiemenspercentimeter "
    "microsiemenspercentimeterat25degreescelsius",
    Measure("mscm", "conductivity", 1000): "ms/cm ds/m",
    Measure("wm2", "flux of energy"): "w/m2 wm-2 watts/m2 watts/meter2",
    # The two are measured with different light, and no factor turns one into the other.
    Measure("ntu", "turbidity in NTU"): "nephelometricturbidityunits",
    Measure("fnu", "turbidity in FNU"): "formazinnephelometricunits",
    Measure("mgl", "concentration"): "mg/l mgl-1 g/m3 gm-3 milligramsperliter milligramsperlitre",
    Measure("gl", "concentration", 1000): "g/l gl-1 gramsperliter gramsperlitre",
    Measure("tday", "load"): "t/d t/day td-1 tonnes/day tonnesperday",
    Measure("kgs", "load", 86.4): "kg/s kgs-1",
    Measure("tonsday", "load", SHORT_TON_T): "tons/day tonsperday shorttonsperday",
    Measure("deg", "angle"): "° degree degrees",
    Measure("10sdeg", "angle", 10): "",
    Measure("hz", "frequency"): "",
    Measure("kg", "mass"): "",
    Measure("lux", "illuminance"): "lx",
    Measure("ma", "current"): "",
    Measure("ohm", "resistance"): "ohms ω",
    Measure("s", "time"): "sec seconds",
    Measure("us", "conductance"): "microsiemens",
    Measure("millisiemens", "conductance", 1000): "",
}
_MEASURES = {
    spelling: measure
    for measure, others in _SPELLINGS.items()
    for spelling in (measure.suffix, *others.split())
    if spelling
}
_STORED_AS = {
    "f": "c",
    "k": "c",
    "ft": "m",
    "in": "cm",
    "cfs": "m3s",
    "lps": "m3s",
    "mscm": "uscm",
    "millisiemens": "us",
    "gl": "mgl",
    **dict.fromkeys(("kgs", "tonsday"), "tday"),
    **dict.fromkeys(("kmh", "mph", "kn", "fps"), "ms"),
    **dict.fromkeys(("bar", "inhg", "mmhg"), "hpa"),
    "psi": "kpa",
    "10sdeg": "deg",
}


def measure_of(spelling: str) -> Measure | None:
    if spelling.strip() == "mS":  # Only its capital tells it from the suffix of a speed.
        return _MEASURES["millisiemens"]
    key = re.sub(r"[\s_^*.·]", "", plain(spelling).casefold()).replace("\u03bc", "u")
    return _MEASURES.get(key) or _MEASURES.get(re.sub("^°(?=[cfk]$)", "", key))


def channel_measure(channel: str) -> Measure:
    """The unit that a channel's name ends in."""
    return (unit_of(channel) and _MEASURES.get(channel.rpartition("_")[2])) or NUMBER


def metric(measure: Measure) -> Measure:
    return _MEASURES[_STORED_AS[measure.suffix]] if measure.suffix in _STORED_AS else measure
