"""The `[forecast]`, `[snow]` and `[runoff]` tables of a station file."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from cryogauge.core.settings import Settings
from cryogauge.core.site import Exposure, Gauge
from cryogauge.formats.sites.bands import MOST_AREA_KM2, MOST_BANDS, MOST_MISMATCH
from cryogauge.models.ice.settings import IceSettings

SWE, SNOW_DEPTH = "swe_mm", "snow_depth_cm"
DISCHARGE, HIGHEST_DISCHARGE, BASIN_SWE = "discharge_m3s", "highest_discharge_m3s", "basin_swe_mm"
# What each model's forecast holds. No two share a name, so a rule always watches the same thing.
VARIABLES = {
    "ice": ("ice_cm", "black_ice_cm", "white_ice_cm", "snow_cm", "slush_cm"),
    "snow": (SNOW_DEPTH, SWE, "runoff_mm", "cover_pct"),
    "runoff": (DISCHARGE, HIGHEST_DISCHARGE, BASIN_SWE, "glacier_melt_mm", "frozen_pct"),
}
PRIVATE = {"feed_url", "feed_key", "contact"}

Month = Annotated[int, Field(ge=1, le=12)]


class ForecastSettings(IceSettings):
    """The weather that all of a station's models share, and the ice model's own settings.

    Paths are relative to the home.
    """

    model: Literal["ice"] = "ice"
    ice: bool = True
    params: str | None = None
    weather_file: str | None = None
    weather_label: str | None = None
    feed: Literal["open-meteo", "met-norway"] | None = None
    contact: str | None = None
    feed_url: str | None = None
    feed_key: str | None = None
    history: str | None = None
    trust_days: int = Field(default=7, ge=1, le=60)

    def public(self) -> Self:
        """Without what opens the weather feed."""
        return self.model_copy(update=dict.fromkeys(PRIVATE))


class SnowSettings(Settings):
    """The snow on the ground at the station."""

    params: str | None = None
    temperature_height_m: float | None = Field(None, ge=0.2, le=100)
    wind_height_m: float | None = Field(None, ge=0.2, le=100)
    gauge: Gauge | None = None
    leaf_area_index: float = Field(Exposure.leaf_area_index, ge=0, le=12)
    canopy_cover: float = Field(Exposure.canopy_cover, gt=0, le=1)
    fetch_m: float | None = Field(None, ge=300, le=10_000)
    snow_variation: float = Field(Exposure.snow_variation, ge=0, le=2)


class BandSettings(Settings):
    elevation_m: float = Field(ge=-450, le=8850)
    area_km2: float = Field(gt=0, le=MOST_AREA_KM2)
    glacier_km2: float = Field(0, ge=0)

    @model_validator(mode="after")
    def _holds_its_glacier(self) -> Self:
        if self.glacier_km2 > self.area_km2:
            raise ValueError(
                f"glacier_km2 {self.glacier_km2:g} is more than the band's area_km2 "
                f"{self.area_km2:g}, which includes it. Correct one of them"
            )
        return self


class RunoffSettings(Settings):
    """The basin that drains to the station."""

    params: str | None = None
    area_km2: float = Field(ge=0.001, le=MOST_AREA_KM2)
    bands: tuple[BandSettings, ...] = Field(min_length=1, max_length=MOST_BANDS)
    flood_m3s: float | None = Field(None, gt=0, le=400_000)
    season_months: tuple[Month, Month] | None = None
    weather_from: str | None = Field(None, min_length=1, max_length=48)

    @property
    def bands_km2(self) -> float:
        return sum(band.area_km2 for band in self.bands)

    @model_validator(mode="after")
    def _bands_make_up_the_basin(self) -> Self:
        if abs(self.bands_km2 / self.area_km2 - 1) > MOST_MISMATCH:
            raise ValueError(
                f"the bands add up to {self.bands_km2:g} km², but area_km2 is {self.area_km2:g}. "
                "Look for a band that is missing or given twice, and give each band's own area "
                "in km², not a share or a running total"
            )
        return self
