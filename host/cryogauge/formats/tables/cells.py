"""What every kind of column shares: missing values, and the spelling of names and units."""

import re
import unicodedata

_MISSING = frozenset(
    ("", "-", "--", "---", "\u2013", "\u2014", ".", "?", "m", "na", "n/a", "n.a.", "#n/a", "<na>")
) | {"nan", "-nan", "nat", "nd", "n.d.", "null", "none", "missing", "no data", "nodata"}
# Numbers that loggers and agencies write for no value, and that few instruments could give.
MARKERS = (-888.88, -999, -999.9, -999.99, -6999, -7999, -9999, -9999.9, -99999, -32768)

_UNIT_SPELLINGS = {
    "c": "degc degreesc celsius",
    "f": "degf degreesf fahrenheit",
    "k": "kelvin",
    "mm": "mmd mmday millimetres millimeters",
    "cm": "centimetres centimeters",
    "m": "metres meters",
    "in": "inch inches",
    "ft": "feet",
    "ms": "ms1 mps",
    "kmh": "kph",
    "kn": "kt knots",
    "pct": "percent",
    "hpa": "mb mbar",
    "m3s": "m3s1 cms cumecs",
    "cfs": "ft3s",
    **dict.fromkeys(("fnu", "mgl", "gl"), ""),
    **dict.fromkeys(("km", "m2", "km2", "m3", "mph", "pa", "kpa", "wm2", "mjm2", "kg"), ""),
    **dict.fromkeys(("psi", "inhg", "mmhg", "v", "mv", "ma", "lux", "ohm", "deg", "ntu"), ""),
}
_UNIT_SIGNS = re.compile(r"[°º%µμ²³^*]|\w/\w|\w ?-[123]\b|^(10s )?deg|^volts?$", re.IGNORECASE)
_UNITS = {
    spelling: unit
    for unit, others in _UNIT_SPELLINGS.items()
    for spelling in (unit, *others.split())
}
_SIGNS_OF_LENGTH = {'"': "in", "\u201d": "in", "'": "ft"}
_BRACKETS = str.maketrans("[]", "()")


def is_missing(cell: str) -> bool:
    return cell.lower() in _MISSING


def plain(cell: str) -> str:
    """A cell with ASCII in place of full-width digits, no-break spaces and typeset minus signs."""
    if cell.isascii():
        return cell
    return re.sub("[\u2212\u2013]", "-", unicodedata.normalize("NFKC", cell))


def name_key(name: str) -> str:
    """What stays of a name however it is typed: `Air temp (°C)` and `air_temp_c` agree."""
    return re.sub(r"[\W_]", "", plain(name).casefold().replace("%", "pct"))


def unit_suffix(spelling: str) -> str | None:
    """A unit as it ends our names, so `W/m²` gives `wm2`. None if it is not a known unit."""
    return _SIGNS_OF_LENGTH.get(spelling) or _UNITS.get(name_key(spelling))


def unit_in(name: str) -> str:
    """The unit as a column's name spells it: `Ice (cm)`, `Ice [cm]`, `Temp, °C` or `Ice cm`."""
    name = name.translate(_BRACKETS)
    bare = re.sub(r"\([^()]*\)", "", name)
    last_word = bare.split()[1:][-1:]
    candidates = [
        *reversed(re.findall(r"\(([^()]*)\)", name)),
        *bare.split(",")[1:],
        *(
            word
            for word in last_word
            if word.lower() != "in" and (unit_suffix(word) or "°" in word)
        ),
    ]
    return next((text.strip() for text in candidates if is_unit(text.strip())), "")


def is_unit(text: str) -> bool:
    return bool(
        unit_suffix(text) or (len(text) <= 16 and ":" not in text and _UNIT_SIGNS.search(text))
    )
