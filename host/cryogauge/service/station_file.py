"""The station file: one TOML text that says all there is to say about a station."""

import re
from collections.abc import Collection
from functools import cached_property, lru_cache
from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo, available_timezones

from pydantic import AfterValidator, Field, ValidationInfo, field_validator, model_validator

from cryogauge.alerts.rule import Rule
from cryogauge.alerts.rules import AnyRule
from cryogauge.alerts.rules.battery import Battery
from cryogauge.alerts.rules.silence import Silence
from cryogauge.alerts.watch import Watch
from cryogauge.core.errors import InputError
from cryogauge.core.settings import Settings, refuse_newer
from cryogauge.core.times import HOUR_S
from cryogauge.field.settings import LoggerSettings
from cryogauge.forecast.lake.settings import VARIABLES as LAKE_VARIABLES
from cryogauge.forecast.lake.settings import (
    LakeLevelSettings,
    LakeTemperatureSettings,
    ReservoirSettings,
)
from cryogauge.forecast.river.settings import ReachSettings
from cryogauge.forecast.settings import ForecastSettings, RunoffSettings, SnowSettings
from cryogauge.formats.text import closest, quoted
from cryogauge.formats.toml import parse_toml
from cryogauge.formats.toml_values import as_toml
from cryogauge.quality.chain import Chain
from cryogauge.quality.checks import AnyCheck, distinct
from cryogauge.quality.methods import AnyCalibration
from cryogauge.quality.methods.sonic import UNCORRECTED, Sonic
from cryogauge.service.loggers.local_alarms import alarm_formulas

FORMAT = 1


def check_name(name: str) -> str:
    """Names go into MQTT topics, addresses and file names as they are."""
    if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_.-]{0,47}", name):
        raise ValueError(
            f"{quoted(name)} cannot be a name. Use up to 48 letters, digits, hyphens, dots and "
            "underscores, such as tanana-bridge; a title may be any text"
        )
    return name


def _known_zone(name: str) -> str:
    try:
        ZoneInfo(name)
    except (KeyError, ValueError, OSError):
        meant = closest(name, sorted(available_timezones()))
        cure = f"The nearest is {meant}" if meant else "Use a name such as America/Anchorage"
        raise ValueError(f"{quoted(name)} is not a known time zone. {cure}") from None
    return name


class StationFile(Settings):
    format: int = Field(FORMAT, ge=1)
    name: Annotated[str, AfterValidator(check_name)]
    title: str | None = Field(None, max_length=100)
    note: str | None = Field(None, max_length=2000)
    kind: Literal["lake", "river", "land"] = "river"
    latitude: float | None = Field(None, ge=-90, le=90)
    longitude: float | None = Field(None, ge=-180, le=180)
    elevation_m: float | None = Field(None, ge=-500, le=9000)
    mean_depth_m: float | None = Field(None, gt=0, le=2000)
    timezone: Annotated[str, AfterValidator(_known_zone)] = "UTC"
    logger: LoggerSettings | None = None
    forecast: ForecastSettings = ForecastSettings()
    reach: ReachSettings | None = None
    snow: SnowSettings | None = None
    runoff: RunoffSettings | None = None
    reservoir: ReservoirSettings | None = None
    lake_level: LakeLevelSettings | None = None
    lake_temperature: LakeTemperatureSettings | None = None
    calibrations: tuple[AnyCalibration, ...] = Field((), max_length=1000)
    checks: Annotated[tuple[AnyCheck, ...], AfterValidator(distinct)] = Field((), max_length=1000)
    alerts: tuple[AnyRule, ...] = Field((), max_length=200)

    _is_not_newer = refuse_newer(FORMAT)

    @field_validator("calibrations")
    @classmethod
    def _can_be_chained(cls, calibrations: Any, info: ValidationInfo) -> Any:
        Chain(calibrations, ZoneInfo(info.data.get("timezone", "UTC")))
        return calibrations

    @field_validator("alerts")
    @classmethod
    def _are_distinct(cls, rules: tuple[Rule, ...]) -> tuple[Rule, ...]:
        keys = [rule.key for rule in rules]
        for place, rule in enumerate(rules):
            if rule.key in keys[:place]:
                first = keys.index(rule.key) + 1
                raise ValueError(f"rules {first} and {place + 1} are the same rule. Keep one")
        return rules

    @model_validator(mode="after")
    def _has_a_whole_position(self) -> "StationFile":
        if (self.latitude is None) != (self.longitude is None):
            raise ValueError("it has half a position. Give both latitude and longitude")
        return self

    @model_validator(mode="after")
    def _only_a_river_has_a_reach(self) -> "StationFile":
        if self.reach and self.kind != "river":
            raise ValueError('it is on a reach, but not on a river. Set kind = "river"')
        if self.reach and not self.forecast.ice:
            raise ValueError("it is on a reach, whose forecast is of ice. Remove ice = false")
        return self

    @field_validator("snow", "runoff")
    @classmethod
    def _has_a_place(cls, table: Any, info: ValidationInfo) -> Any:
        """A setting that was refused is absent here, and has a message of its own."""
        borrows = getattr(table, "weather_from", None) not in (None, info.data.get("name"))
        for name in ("latitude",) if borrows else ("latitude", "elevation_m"):
            if info.data.get(name, 0) is None:
                raise ValueError(f"it needs the station's {name}. Add that at the top of the file")
        return table

    @field_validator(*LAKE_VARIABLES)
    @classmethod
    def _suits_the_station(cls, table: Any, info: ValidationInfo) -> Any:
        if table and {"name", "latitude", "mean_depth_m", "runoff"} <= info.data.keys():
            table.check_suits(info.data)
        return table

    @model_validator(mode="after")
    def _ranges_are_corrected_once(self) -> "StationFile":
        logger = self.logger
        sensors = logger.sensor_entries() if logger else []
        corrected = [name for s in sensors if s["type"] == "maxbotix" for name, _ in s["channels"]]
        taken_raw = [alarm.channel for alarm in logger.alarms] if logger else []
        for one in self.calibrations:
            if not isinstance(one, Sonic):
                taken_raw += one.inputs()
            elif one.input in corrected and not one.sensor_corrects_temperature:
                raise ValueError(
                    f"the MaxBotix has already corrected {one.input} for temperature. "
                    "Set sensor_corrects_temperature = true"
                )
        for channel in taken_raw:
            if UNCORRECTED in channel:
                raise ValueError(
                    f"{channel} is not yet corrected for temperature. "
                    "Give it a sonic calibration, and use that one's output"
                )
        return self

    @model_validator(mode="after")
    def _local_alarms_can_be_worked_out(self) -> "StationFile":
        if self.logger:
            by_date = sorted(self.calibrations, key=lambda one: one.since_s(self.zone))
            alarm_formulas(self.logger, by_date)
        return self

    @property
    def models(self) -> list[str]:
        """Those that it is forecast with."""
        ice = self.forecast.ice and self.kind != "land"
        wanted = {"ice": ice, "snow": self.snow, "runoff": self.runoff}
        return [name for name, table in wanted.items() if table]

    @property
    def lake_parts(self) -> list[str]:
        """The tables that add a part to its forecast, with no model to fit."""
        return [name for name in LAKE_VARIABLES if getattr(self, name)]

    @property
    def lake_sources(self) -> dict[tuple[str, str], str]:
        """The other stations that those tables name, by table and setting."""
        return {
            (table, setting): name
            for table in self.lake_parts
            for setting, name in getattr(self, table)
            if setting.endswith("_from") and name not in (None, self.name)
        }

    @cached_property
    def zone(self) -> ZoneInfo:
        return ZoneInfo(self.timezone)

    @cached_property
    def chain(self) -> Chain:
        north, east = self.latitude, self.longitude
        position = None if north is None or east is None else (north, east)
        return Chain(self.calibrations, self.zone, self.checks, position)

    @cached_property
    def rules(self) -> list[Rule]:
        """Those in force. Silence is an alarm unless the file says so, or gives no link."""
        rules: list[Rule] = list(self.alerts)
        visited_only = self.logger and self.logger.sensors and not self.logger.links
        if not visited_only and not any(isinstance(rule, Silence) for rule in rules):
            rules.append(Silence(kind="silence"))
        return [step for rule in rules if rule.enabled for step in self.completed(rule).steps()]

    def completed(self, rule: Rule) -> Rule:
        """A battery is low, unless its rule says otherwise, where the logger cuts back."""
        if isinstance(rule, Battery) and rule.below is None and self.logger:
            return rule.model_copy(update={"below": self.logger.battery.send_daily_below_v})
        return rule

    @cached_property
    def watch(self) -> Watch:
        sample_every_s = (self.logger or LoggerSettings()).sample_every_s
        return Watch(self.rules, self.zone, self.report_every_s, sample_every_s, self.latitude)

    @property
    def report_every_s(self) -> int:
        return max(self.logger.send_every_s, self.logger.sample_every_s) if self.logger else HOUR_S

    def unmet(self, recorded: Collection[str]) -> str | None:
        """What waits for a channel that nothing gives. A misspelt rule would just stay quiet."""
        known = {*recorded, *self.chain.outputs}
        needs: list[tuple[str, str | None]]
        needs = [(f"the {c.method} calibration", n) for c in self.calibrations for n in c.inputs()]
        needs += [
            (f"the rule {quoted(r.title)}", n) for r in self.rules for n in r.channels().values()
        ]
        needs += [(f"the {c.kind} check", c.channel) for c in self.checks if c.enabled]
        for what, channel in needs:
            if channel and channel not in known:
                meant = closest(channel, known)
                cure = (
                    f"Did you mean {meant}?" if meant else "Add a sensor or a calibration for it."
                )
                return f"{what} needs the channel {channel}, which nothing gives. {cure}"
        return None


@lru_cache(maxsize=32768)  # Must hold a whole network, at about 30 kB a station.
def parse_station_file(text: str, source: str) -> StationFile:
    return parse_toml(text, StationFile, source)


_STARTER = """
# A calibration turns raw channels into measurements. Take its numbers from your own instrument.
#
# [[calibrations]]
# method = "ice_probe"
# length_cm = 150
# reference_length_cm = 10
#
# [[calibrations]]
# method = "current_loop"
# at_4_ma = 0
# at_20_ma = 10
#
# [[alerts]]
# kind = "threshold"
# channel = "ice_cm"
# below = 30
#
# [[alerts]]
# kind = "battery"
#
# [[alerts]]
# kind = "storage"

[[alerts]]
kind = "sensor_fault"

[[alerts]]
kind = "lost_records"
"""


def starter_file(name: str, **fields: str | float | None) -> str:
    """A file to begin from. It has no calibrations, since a guessed one gives wrong numbers."""
    given = {"format": FORMAT, "name": name, **fields}
    lines = [f"{key} = {as_toml(value)}\n" for key, value in given.items() if value is not None]
    text = "".join(lines) + _STARTER
    try:
        parse_station_file(text, "")
    except InputError as error:
        # The user gave options, and has never seen these lines.
        raise InputError(re.sub(r"^(, line \d+)?: ", "", str(error))) from None
    return text
