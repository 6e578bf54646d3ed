"""A channel's name ends in its unit: `ice_cm`, `air_temp_c`."""

from functools import lru_cache

# Suffix: the unit as exports spell it, and as people read it.
_UNITS = {
    "c": ("degC", "°C"),
    "cm": ("cm", "cm"),
    "deg": ("degree", "°"),
    "f": ("degF", "°F"),
    "fnu": ("FNU", "FNU"),
    "ft": ("ft", "ft"),
    "hpa": ("hPa", "hPa"),
    "hz": ("Hz", "Hz"),
    "in": ("in", "in"),
    "k": ("K", "K"),
    "kg": ("kg", "kg"),
    "kpa": ("kPa", "kPa"),
    "lux": ("lx", "lx"),
    "m": ("m", "m"),
    "m2": ("m2", "m²"),
    "m3s": ("m3/s", "m³/s"),
    "ma": ("mA", "mA"),
    "mgl": ("mg/L", "mg/L"),
    "mm": ("mm", "mm"),
    "ms": ("m/s", "m/s"),
    "mv": ("mV", "mV"),
    "ntu": ("NTU", "NTU"),
    "ohm": ("ohm", "Ω"),
    "pa": ("Pa", "Pa"),
    "pct": ("%", "%"),
    "psi": ("psi", "psi"),
    "s": ("s", "s"),
    "tday": ("t/d", "t/day"),
    "us": ("uS", "µS"),
    "uscm": ("uS/cm", "µS/cm"),
    "uv": ("uV", "µV"),
    "v": ("V", "V"),
    "wm2": ("W/m2", "W/m²"),
}
_LABELS = {
    "ice_cm": "Ice thickness",
    "ice_base_cm": "Ice base depth",
    "swe_mm": "Snow water equivalent",
    "basin_swe_mm": "Basin's snow water equivalent",
    "sediment_mgl": "Suspended sediment",
    "sediment_filled_mgl": "Sediment, gaps filled",
    "sample_discharge_m3s": "Discharge at the sample",
    "precip_mm": "Precipitation",
    "rh_pct": "Relative humidity",
}


@lru_cache(maxsize=1024)
def _split(channel: str) -> tuple[str, tuple[str, str]]:
    stem, _, suffix = channel.rpartition("_")
    return (stem, _UNITS[suffix]) if stem and suffix in _UNITS else (channel, ("", ""))


def unit_of(channel: str) -> str:
    """In plain ASCII. Empty for a ratio, a count or a suffix that is not known."""
    return _split(channel)[1][0]


def symbol_of(channel: str) -> str:
    return _split(channel)[1][1]


@lru_cache(maxsize=1024)
def label_of(channel: str) -> str:
    words = ["temperature" if word == "temp" else word for word in _split(channel)[0].split("_")]
    return _LABELS.get(channel) or " ".join(words).capitalize()


def amount(value: float, channel: str) -> str:
    """A value with its unit, for a sentence."""
    decimals = 2 if unit_of(channel) == "cm" else 3
    return f"{round(value, decimals) + 0.0:.10g} {symbol_of(channel)}".rstrip()
