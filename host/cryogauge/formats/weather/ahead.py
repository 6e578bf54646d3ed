"""Weather ahead, in one shape whatever its source."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from datetime import UTC, datetime, timedelta, tzinfo
from typing import Annotated, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray
from pydantic import BaseModel, Field, ValidationError

from cryogauge.core.errors import InputError, RowError
from cryogauge.core.site import Daily
from cryogauge.formats.datafile import Column
from cryogauge.formats.tables.limits import WEATHER, Values, within
from cryogauge.formats.text import quoted, warn
from cryogauge.formats.weather.checks import check_weather
from cryogauge.formats.weather.days import Span, whole_days

ModelT = TypeVar("ModelT", bound=BaseModel)
Number = Annotated[float, Field(gt=-1e9, lt=1e9)]

# No forecast reaches further.
YEAR_2200_S = 7_258_118_400


@dataclass(frozen=True)
class WeatherAhead:
    """Whole days. `air_temp_c` is complete; any other column may be absent or hold NaN.

    `issued` is None where the source does not say. Show `credit` wherever the weather is used.
    """

    weather: Daily
    issued: datetime | None
    source: str
    credit: str = ""


class Series(NamedTuple):
    """As a service names it, and in its unit. A value is NaN where it gives none."""

    column: Column
    clocks: NDArray[np.datetime64]
    values: Values


class SavedSeries(NamedTuple):
    series: list[Series]
    offset_s: int
    about: dict[str, str]


def checked_days(spans: Mapping[str, Sequence[Span]], zone: tzinfo, source: str) -> Daily:
    """Each step is checked, since one marker among 24 hours would pass for a cold day."""
    for name, column in spans.items():
        try:
            within(np.array([value for _, _, value in column]), name, WEATHER[name])
        except RowError as error:
            time = datetime.fromtimestamp(column[error.row][0], UTC)
            raise InputError(f"{source}, {time:%Y-%m-%d %H:%M} UTC: {error}.") from None
    return whole_days(spans, zone)


def usable_days(weather: Daily, source: str) -> Daily:
    """The first unbroken run of days that have a temperature, checked."""
    weather = check_weather(weather, source)
    known = np.flatnonzero(~np.isnan(weather.columns.get("air_temp_c", np.empty(0))))
    if not len(known):
        raise InputError(f"{source}: has no whole day of air temperature. Get a longer forecast.")
    run = np.split(known, np.flatnonzero(np.diff(known) > 1) + 1)[0]
    first, last = (weather.start + timedelta(int(day)) for day in (run[0], run[-1]))
    if len(run) < len(known):
        warn(f"{source}: {last + timedelta(1)} has no air temperature, so the forecast ends there.")
    return weather.between(first, last)


def shaped(document: object, model: type[ModelT], source: str) -> ModelT:
    """A JSON document as `model`, or a message that names the first thing amiss."""
    try:
        return model.model_validate(document)
    except ValidationError as invalid:
        error = invalid.errors()[0]
        place = ".".join(quoted(str(part))[1:-1] for part in error["loc"]) or "the document"
        raise InputError(
            f"{source}: {place} is not as the service writes it ({error['msg']}). "
            "Save the response again, unchanged."
        ) from None
