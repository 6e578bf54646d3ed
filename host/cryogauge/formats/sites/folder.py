"""Site folders: site.toml, weather.csv and the optional observations."""

from datetime import date
from pathlib import Path
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationInfo, field_validator, model_validator

from cryogauge.core.errors import InputError, RowError
from cryogauge.core.settings import refuse_newer
from cryogauge.core.site import ElevationBand, Exposure, Gauge, Site
from cryogauge.formats.sites.bands import MOST_AREA_KM2, read_bands
from cryogauge.formats.sites.observed import read_cover_dates, read_observed
from cryogauge.formats.sites.units import check_ice_units, check_snow_units
from cryogauge.formats.tables.cells import name_key
from cryogauge.formats.tables.dates import parse_stamps
from cryogauge.formats.tables.limits import WEATHER
from cryogauge.formats.tables.table import read_table
from cryogauge.formats.text import closest, quoted, warn
from cryogauge.formats.toml import read_toml
from cryogauge.formats.weather.checks import REQUIRED, complete_weather
from cryogauge.formats.weather.table import COLUMNS, days_and_hours

FORMAT_VERSION = 1

_WEATHER = WEATHER | {"reflected_wm2": WEATHER["shortwave_wm2"]}


class SiteSettings(BaseModel):
    """What site.toml may hold."""

    model_config = ConfigDict(extra="forbid", frozen=True, coerce_numbers_to_str=True)

    format_version: int = FORMAT_VERSION
    name: str = ""
    kind: Literal["lake", "river", "land", "snow", "basin"]
    latitude: float = Field(ge=-90, le=90)
    longitude: float = Field(ge=-180, le=360)
    elevation_m: float | None = Field(None, ge=-450, le=8850)
    mean_depth_m: float | None = Field(None, gt=0, le=1700)
    fit_until: date | None = None
    area_km2: float | None = Field(None, ge=0.001, le=MOST_AREA_KM2)
    bands: str | None = None
    temperature_height_m: float | None = Field(None, ge=0.2, le=100)
    wind_height_m: float | None = Field(None, ge=0.2, le=100)
    gauge: Gauge | None = None
    leaf_area_index: float = Field(Exposure.leaf_area_index, ge=0, le=12)
    canopy_cover: float = Field(Exposure.canopy_cover, gt=0, le=1)
    fetch_m: float | None = Field(None, ge=300, le=10_000)
    snow_variation: float = Field(Exposure.snow_variation, ge=0, le=2)

    @model_validator(mode="before")
    @classmethod
    def _without_users_own_keys(cls, given: dict[str, Any], info: ValidationInfo) -> dict[str, Any]:
        """Keeps an unknown key, to be refused, only if it may be an absent one misspelt."""
        absent = [name for name in cls.model_fields if name not in given]
        kept = {}
        for key, value in given.items():
            if key in cls.model_fields or closest(key, absent):
                kept[key] = value
            else:
                source = (info.context or {}).get("source", "site.toml")
                warn(f"{source}: left out the unknown setting {quoted(key)}.")
        return kept

    _is_not_newer = refuse_newer(FORMAT_VERSION, "format_version")

    @field_validator("kind", "gauge", mode="before")
    @classmethod
    def _in_any_case(cls, kind: object) -> object:
        return name_key(kind) if isinstance(kind, str) else kind

    @field_validator("fit_until", mode="before")
    @classmethod
    def _in_any_spelling(cls, day: object) -> date | None:
        try:
            (stamp,) = parse_stamps([str(day).strip()])
        except RowError:
            stamp = None
        if stamp is None or stamp.century_assumed:
            raise ValueError(f"{quoted(str(day))} is not a clear date. Write it as 2024-01-31")
        return stamp.day


def read_site(folder: Path) -> Site:
    """A folder's site, with checked weather that has temperature and precipitation on every day."""
    files = _files_in(folder)
    settings = read_toml(files.get("site.toml", folder / "site.toml"), SiteSettings)
    table = read_table(files.get("weather.csv", folder / "weather.csv"), (*COLUMNS, *_WEATHER))
    days, hours = days_and_hours(table, REQUIRED, known=_WEATHER)
    weather = complete_weather(days, table.source, settings.latitude)
    observed = read_observed(path) if (path := files.get("observed.csv")) else ()
    check_ice_units(observed, weather, settings.latitude, str(path))
    check_snow_units(observed, weather, settings.latitude, str(path))
    covers = (
        read_cover_dates(path, settings.latitude) if (path := files.get("ice_dates.csv")) else ()
    )
    return Site(
        name=" ".join(settings.name.split()) or folder.resolve().name,
        kind=settings.kind if settings.kind in ("lake", "river") else "land",
        latitude=settings.latitude,
        longitude=settings.longitude - 360 * (settings.longitude > 180),
        weather=weather,
        elevation_m=settings.elevation_m,
        mean_depth_m=settings.mean_depth_m,
        fit_until=settings.fit_until,
        observed=observed,
        cover_dates=covers,
        bands=_bands(folder, files, settings),
        temperature_height_m=settings.temperature_height_m,
        wind_height_m=settings.wind_height_m,
        hours=hours,
        exposure=Exposure(**settings.model_dump(include=set(vars(Exposure())))),
    )


def _bands(folder: Path, files: dict[str, Path], settings: SiteSettings) -> list[ElevationBand]:
    """A basin with an area and no table of bands is one band, at the height of its weather."""
    name = (settings.bands or "bands.csv").strip()
    if settings.bands or name in files:
        return read_bands(files.get(name.lower(), folder / name), settings.area_km2)
    if settings.area_km2:
        return [ElevationBand(settings.elevation_m or 0.0, settings.area_km2)]
    return []


def _files_in(folder: Path) -> dict[str, Path]:
    """By lower-case name, as on Windows."""
    try:
        files = {path.name.lower(): path for path in sorted(folder.iterdir())}
    except OSError as error:
        raise InputError(
            f"{folder}: cannot be opened as a site ({error.strerror}). "
            "Name a folder that holds site.toml and weather.csv."
        ) from None
    for stem in ("site.toml", "weather.csv", "observed.csv", "ice_dates.csv"):
        lookalikes = [name for name in files if name.split(".")[0] == stem.split(".")[0]]
        if lookalikes and stem not in files:
            warn(f"{files[lookalikes[0]]}: was not read. If it is meant to be, save it as {stem}.")
    return files
