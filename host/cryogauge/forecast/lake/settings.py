"""The `[reservoir]`, `[lake_level]` and `[lake_temperature]` tables of a station file."""

from collections.abc import Mapping
from datetime import date
from itertools import pairwise
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from cryogauge.core.settings import Channel, Settings
from cryogauge.models.lake.limits import MOST_DEPTH_RATIO, OUTLET_EXPONENT, USUAL_EXTINCTION_PER_M

RESERVOIR_LEVEL, RELEASE = "reservoir_level_m", "planned_release_m3s"
LAKE_LEVEL = "lake_level_m"
LAKE_TEMP, MEAN_TEMP, BOTTOM_TEMP = "lake_temp_c", "lake_mean_temp_c", "lake_bottom_temp_c"
# By the name of the table, which is also that of its part of the forecast.
VARIABLES = {
    "reservoir": (RESERVOIR_LEVEL, RELEASE),
    "lake_level": (LAKE_LEVEL,),
    "lake_temperature": (LAKE_TEMP, MEAN_TEMP, BOTTOM_TEMP),
}


def _in(suffix: str) -> AfterValidator:
    def check(channel: str) -> str:
        if not channel.endswith(suffix):
            raise ValueError(f"{channel} is in another unit. Name a channel that ends in {suffix}")
        return channel

    return AfterValidator(check)


def _require(station: Mapping[str, Any], *names: str) -> None:
    for name in names:
        if station[name] is None:
            raise ValueError(f"it needs the station's {name}. Add that at the top of the file")


Level = Annotated[float, Field(ge=-500, le=9000)]
Flow = Annotated[float, Field(ge=0, le=400_000)]
Depth = Annotated[float, Field(ge=0, le=2000)]
Area = Annotated[float, Field(ge=1e-4, le=1e5)]
Other = Annotated[str | None, Field(min_length=1, max_length=48)]
LevelChannel = Annotated[Channel, _in("_m")]


class StoragePoint(Settings):
    level_m: Level
    volume_m3: float = Field(ge=0, le=1e13)


class GuidePeriod(Settings):
    """The curves of 80 to 140% rise, and those of 60 to 120% fall. It holds until the next."""

    month: int = Field(ge=1, le=12)
    day: int = Field(1, ge=1, le=31)
    expected_m3s: float = Field(gt=0, le=400_000)
    rising_m: tuple[Level, ...] = Field(min_length=4, max_length=4)
    falling_m: tuple[Level, ...] = Field(min_length=4, max_length=4)

    @model_validator(mode="after")
    def _is_a_guide(self) -> Self:
        date(2000, self.month, self.day)
        if any(list(curves) != sorted(curves) for curves in (self.rising_m, self.falling_m)):
            raise ValueError("a higher rate has a lower curve. List them from the lowest rate up")
        if any(fall > rise for fall, rise in zip(self.falling_m, self.rising_m, strict=True)):
            raise ValueError("falling_m is above rising_m, so the rate would never hold. Swap them")
        return self


class ReservoirSettings(Settings):
    """Levels are on the datum of the `level` channel."""

    level: LevelChannel = "stage_m"
    release: Annotated[Channel, _in("_m3s")] = "release_m3s"
    inflow_from: Other = None
    ice_from: Other = None
    storage: tuple[StoragePoint, ...] = Field(min_length=2, max_length=1000)
    full_m: Level
    surcharge_m: Level | None = None
    outlet_m3s: float = Field(gt=0, le=400_000)
    least_m3s: Flow = 0
    damaging_m3s: Flow | None = None
    fill_chance_pct: float = Field(50, ge=10, le=90)
    guide: tuple[GuidePeriod, ...] = Field((), max_length=53)
    steady_pct: float = Field(10, ge=0, le=100)
    fishery: Literal["cold", "warm"] | None = None

    @property
    def spillway_m(self) -> float:
        return self.full_m if self.surcharge_m is None else self.surcharge_m

    @model_validator(mode="after")
    def _is_one_reservoir(self) -> Self:
        for low, high in pairwise(self.storage):
            if high.level_m <= low.level_m or high.volume_m3 <= low.volume_m3:
                raise ValueError(
                    f"storage does not rise at {high.level_m:g} m. List it from the lowest level "
                    "up, with the whole volume below each level"
                )
        lowest_m, highest_m = self.storage[0].level_m, self.storage[-1].level_m
        if not lowest_m < self.full_m <= self.spillway_m <= highest_m:
            raise ValueError(
                f"full_m, and surcharge_m above it, must be among the levels of storage, "
                f"{lowest_m:g} to {highest_m:g} m. Give them all on the gauge's datum"
            )
        if self.least_m3s > self.outlet_m3s:
            raise ValueError("least_m3s is more than outlet_m3s can pass. Correct one of them")
        if len({(period.month, period.day) for period in self.guide}) < len(self.guide):
            raise ValueError("two periods of the guide begin on the same day. Keep one")
        return self

    def check_suits(self, station: Mapping[str, Any]) -> None:
        if self.inflow_from in (None, station["name"]) and not station["runoff"]:
            raise ValueError(
                "it needs a forecast of inflow. Add a [runoff] table, or name a station that has "
                "one in inflow_from"
            )


class LakeLevelSettings(Settings):
    """Levels are on the datum of the `level` channel. So is the river, with `river_offset_m`."""

    level: LevelChannel = "stage_m"
    river_from: Other = None
    river_level: LevelChannel = "stage_m"
    river_offset_m: float = Field(0, ge=-9000, le=9000)
    weather_from: Other = None
    area_km2: Area
    bed_m: Level
    sill_m: Level
    control_m: Level
    outlet_m3s: Flow
    outlet_exponent: float = Field(OUTLET_EXPONENT, ge=1.1, le=4)

    @model_validator(mode="after")
    def _is_perched(self) -> Self:
        if not self.bed_m <= self.sill_m < self.control_m:
            raise ValueError("bed_m, sill_m and control_m must rise in that order. Use one datum")
        return self

    def check_suits(self, station: Mapping[str, Any]) -> None:
        _require(station, "latitude")
        if self.river_from in (None, station["name"]) and self.river_level == self.level:
            raise ValueError(
                "it needs the river's stage. Name its station in river_from, or its channel here "
                "in river_level"
            )


class LakeTemperatureSettings(Settings):
    """`sensors` has the depth of each channel."""

    area_km2: Area
    max_depth_m: float = Field(ge=0.2, le=2000)
    extinction_per_m: float = Field(USUAL_EXTINCTION_PER_M, ge=0.02, le=50)
    sensors: dict[Annotated[Channel, _in("_c")], Depth] = Field({}, max_length=64)
    depth_m: Depth | None = None
    weather_from: Other = None

    @property
    def shown_depth_m(self) -> float:
        return min(self.sensors.values(), default=0.0) if self.depth_m is None else self.depth_m

    @model_validator(mode="after")
    def _is_in_the_water(self) -> Self:
        if max([self.shown_depth_m, *self.sensors.values()]) > self.max_depth_m:
            raise ValueError("a depth is below max_depth_m. Give metres below the surface")
        if len(set(self.sensors.values())) < len(self.sensors):
            raise ValueError("two sensors are at the same depth. Keep one")
        return self

    def check_suits(self, station: Mapping[str, Any]) -> None:
        _require(station, "latitude", "mean_depth_m")
        if not 1 <= self.max_depth_m / station["mean_depth_m"] <= MOST_DEPTH_RATIO:
            raise ValueError(
                f"max_depth_m must be 1 to {MOST_DEPTH_RATIO} times mean_depth_m. Correct one"
            )
