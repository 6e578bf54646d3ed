"""Stations as they are shown. Times are ISO 8601 UTC. Nothing here may hold a secret."""

from collections.abc import Collection, Iterable

from pydantic import BaseModel, Field

from cryogauge.alerts.rule import LEVELS, LimitRule
from cryogauge.archive import Archive
from cryogauge.core.flags import Sample
from cryogauge.core.times import iso
from cryogauge.core.units import label_of, symbol_of, unit_of
from cryogauge.service.station_file import StationFile
from cryogauge.service.stations import Station, problems

_FIRST = (
    "ice_cm",
    "stage_m",
    "discharge_m3s",
    "turbidity_ntu",
    "sediment_mgl",
    "sediment_load_tday",
    "light_depth_m",
    "frost_depth_cm",
    "thaw_depth_cm",
    "snow_cm",
    "snow_depth_cm",
    "air_temp_c",
    "water_temp_c",
    "shortwave_in_wm2",
)
_PLACES = {name: place for place, name in enumerate(_FIRST)} | {"battery_v": len(_FIRST) + 1}


def iso_or_none(time_s: int | None) -> str | None:
    return None if time_s is None else iso(time_s)


class SampleView(BaseModel):
    time: str
    value: float | None
    flag: int = Field(description="QARTOD: 1 pass, 2 unchecked, 3 suspect, 4 fail, 9 missing.")
    reason: str | None


class ChannelView(BaseModel):
    name: str
    label: str
    unit: str
    symbol: str
    signal: bool = Field(description="It is only a step on the way to another channel.")
    latest: SampleView


class LimitView(BaseModel):
    channel: str
    kind: str
    side: str
    value: float
    level: str


class RuleView(BaseModel):
    title: str
    kind: str
    level: str


class StationView(BaseModel):
    name: str
    title: str
    note: str | None
    kind: str
    latitude: float | None
    longitude: float | None
    timezone: str
    simulated: bool
    replayed: bool = Field(description="Its `now` is the replay's clock, not the wall's.")
    now: str
    last_record: str | None
    report_every_s: int
    open_alerts: int
    level: str | None = Field(description="That of its most serious open alert.")
    lost_records: int
    problems: dict[str, str] = Field(description="What the host failed to do for it.")
    channels: list[ChannelView] = Field(description="The most telling first.")
    methods: list[str] = Field(description="Those of its calibrations.")
    limits: list[LimitView]
    rules: list[RuleView]


def sample_view(sample: Sample) -> SampleView:
    return SampleView(
        time=iso(sample.time_s), value=sample.value, flag=sample.flag, reason=sample.reason
    )


def worst_level(levels: Collection[str]) -> str | None:
    return next((level for level in reversed(LEVELS) if level in levels), None)


def signals_of(settings: StationFile) -> set[str]:
    return {name for one in settings.calibrations for name in one.signals()}


def most_telling_first(names: Iterable[str], signals: Collection[str]) -> list[str]:
    return sorted(names, key=lambda name: (name in signals, _PLACES.get(name, len(_FIRST)), name))


def station_view(archive: Archive, station: Station) -> StationView:
    settings = station.outline
    levels = [alert.level for alert in archive.alerts.open(station.id)]
    signals, latest = signals_of(settings), archive.series.latest(station.id)
    return StationView(
        **settings.model_dump(
            include={"name", "note", "kind", "latitude", "longitude", "timezone"}
        ),
        title=settings.title or station.name,
        simulated=station.row.simulated,
        replayed=station.row.clock_s is not None,
        now=iso(station.now_s()),
        last_record=iso_or_none(station.row.fresh_s),
        report_every_s=settings.report_every_s,
        open_alerts=len(levels),
        level=worst_level(levels),
        lost_records=sum(gap.lost for gap in archive.journals.gaps(station.id)),
        problems=problems(archive, station),
        channels=[
            ChannelView(
                name=name,
                label=label_of(name),
                unit=unit_of(name),
                symbol=symbol_of(name),
                signal=name in signals,
                latest=sample_view(latest[name]),
            )
            for name in most_telling_first(latest, signals)
        ],
        methods=sorted({one.method for one in settings.calibrations}),
        limits=[
            LimitView(
                channel=one.channel, kind=one.kind, side=one.side, value=one.limit, level=one.level
            )
            for one in settings.rules
            if isinstance(one, LimitRule)
        ],
        rules=[RuleView(title=one.title, kind=one.kind, level=one.level) for one in settings.rules],
    )
