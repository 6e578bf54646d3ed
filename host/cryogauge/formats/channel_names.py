"""From a column's heading to the channel that it plainly means, or else to one named after it."""

import re
import unicodedata
from typing import NamedTuple

from cryogauge.core.units import unit_of
from cryogauge.formats.datafile import Column
from cryogauge.formats.measures import NUMBER, Measure, channel_measure, measure_of, metric
from cryowire.layout import MAX_NAME_LENGTH

# Each channel, and what else it is called. `temp`, `level` and `depth` do not say of what.
_ALSO_CALLED = {
    "ice_cm": "icethickness totalicethickness totalice",
    "black_ice_cm": "blackicethickness",
    "white_ice_cm": "whiteicethickness snowice",
    "slush_cm": "slushthickness slushdepth",
    "snow_cm": "snowonice",
    "snow_depth_cm": "",
    "new_snow_cm": "",
    "swe_mm": "snowwaterequivalent",
    "air_temp_c": "airtemperature tair airt airtc airtf temperatureair tempair",
    "air_temp_min_c": "minairtemp minairtemperature airtemperaturemin airtcmin",
    "air_temp_max_c": "maxairtemp maxairtemperature airtemperaturemax airtcmax",
    "water_temp_c": "watertemperature twater temperaturewater tempwater",
    "surface_temp_c": "surfacetemperature",
    "temp_c": "temperature",
    "precip_mm": "precipitation",
    "precip_accum_mm": "",
    "rain_mm": "rainfall",
    "snowfall_mm": "",
    "runoff_mm": "",
    "stage_m": "gageheight gaugeheight waterlevel riverlevel lakelevel",
    "level_m": "",
    "depth_m": "",
    "water_depth_m": "sensordepth",
    "discharge_m3s": "flow streamflow q",
    "gauged_discharge_m3s": "gauging measureddischarge",
    "rh_pct": "humidity relativehumidity",
    "wind_ms": "windspeed ws",
    "wind_dir_deg": "winddirection",
    "shortwave_in_wm2": "shortwave solarradiation globalradiation swin",
    "shortwave_out_wm2": "swout",
    "longwave_in_wm2": "longwave lwin",
    "longwave_out_wm2": "lwout",
    "air_pressure_hpa": "barometricpressure barometer baro bp abspresbarom baropres "
    "atmosphericpressure",
    "abs_pressure_kpa": "abspres absolutepressure",
    "battery_v": "batt battv battvolt batvolt batteryvoltage",
    "ice_cover_pct": "",
    "albedo": "",
}
# No model reads these, so a file is not refused for having one with no unit.
INCIDENTAL = {
    "turbidity_ntu": "turb",
    "sediment_mgl": "ssc suspendedsediment suspendedsedimentconcentration sedimentconcentration",
    "sediment_load_tday": "suspendedsedimentload suspendedsedimentdischarge",
    "frost_depth_cm": "frostbase frostpenetration",
    "thaw_depth_cm": "frosttable depthtofrosttable",
    "well_level_m": "groundwaterlevel",
}
_STATISTICS = {"avg", "average", "mean", "smp", "tot", "total", "daily"}
_DEVICE = re.compile(r"^Ch: *\d+ *-|\((LGR|SEN) S/N.*| : [A-Za-z ]+")
_OF_A_DIFFERENCE = re.compile("(^|_)(std|sd|stdev|days|diff|difference|delta|range|change)(_|$)")
_UNIT_AT_END = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$|,([^,]*)$")


def _stem(channel: str) -> str:
    return channel.rpartition("_")[0] if unit_of(channel) else channel


_CHANNELS = {
    key: channel
    for channel, others in (_ALSO_CALLED | INCIDENTAL).items()
    for key in (_stem(channel).replace("_", ""), *others.split())
}


class Heading(NamedTuple):
    """What a column says of itself. `unit` is empty if it gives none, and may be unknown to us."""

    words: tuple[str, ...]
    unit: str
    quantity: str | None
    is_suffixed: bool  # Its name ends in its unit, as a channel's does.

    @property
    def known_channel(self) -> str | None:
        return _known((self.quantity or "").split("_") if self.quantity else self.words)

    def channel(self, measure: Measure) -> str:
        known = self.known_channel
        if known and _suits(known, measure):
            return known
        return _named(self.quantity, metric(measure)) if self.quantity else self.own_name(measure)

    def own_name(self, measure: Measure, number: int = 1) -> str:
        is_kept = self.is_suffixed and measure == measure_of(self.unit)
        stored = measure if is_kept and unit_of(f"a_{measure.suffix}") else metric(measure)
        stem = "_".join(self.words)
        if measure.zero and _OF_A_DIFFERENCE.search(stem):
            stored = measure  # A spread of 1 F is not -17 C.
        if not stem[:1].isalpha():
            stem = f"{self.quantity or 'column'}_{stem}"
        return _named(stem, stored, number)


def heading_of(column: Column) -> Heading:
    name, unit = _DEVICE.sub("", column.name).strip(), column.unit or column.implied_unit
    if found := _UNIT_AT_END.search(name):
        text = (found[1] or found[2] or "").strip()
        # In `Temp(1)` the 1 is a number in a row of sensors.
        if text == unit != "1" or (measure_of(text) and not text.isdigit()):
            name, unit = name[: found.start()].rstrip(" ,"), unit or text
    ascii_name = unicodedata.normalize("NFKD", name.replace("%", " pct ")).encode("ascii", "ignore")
    words = tuple(re.findall("[a-z0-9]+", ascii_name.decode().lower()))
    last = measure_of(words[-1]) if len(words) > 1 and not _known(words) else None
    if last and last != NUMBER and (not unit or last == measure_of(unit)):
        return Heading(words[:-1], unit or words[-1], column.quantity, True)
    return Heading(words, unit, column.quantity, False)


def _known(words: tuple[str, ...] | list[str]) -> str | None:
    """`Rain_mm_Tot` and `Mean air temperature` are known by what is left of them."""
    core = [word for word in words if word not in _STATISTICS]
    if len(core) > 1 and core[-1] != words[-1] and measure_of(core[-1]) not in (None, NUMBER):
        core = core if "".join(core) in _CHANNELS else core[:-1]
    return _CHANNELS.get("".join(words)) or _CHANNELS.get("".join(core))


def _suits(channel: str, measure: Measure) -> bool:
    # Snowfall in anything but mm is a depth of snow, not of water.
    is_depth = channel == "snowfall_mm" and measure.suffix != "mm"
    return channel_measure(channel).kind == measure.kind and not is_depth


def _named(stem: str, measure: Measure, number: int = 1) -> str:
    """A plain number whose name happens to end like a unit must not be taken to have one."""
    end = f"_{number}" * (number > 1) + f"_{measure.suffix}" * bool(measure.suffix)
    name = stem[: MAX_NAME_LENGTH - len(end)].rstrip("_") + end
    return name if channel_measure(name) == measure else name[: MAX_NAME_LENGTH - 2] + "_n"
