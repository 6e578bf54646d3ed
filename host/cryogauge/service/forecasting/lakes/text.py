"""The forecasts of a reservoir or a lake, as plain text."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from functools import partial

from cryogauge.core.forecast import Filling, Forecast, Profile, ReleasePlan
from cryogauge.forecast.lake.settings import RELEASE
from cryogauge.forecast.volume import three_figures
from cryogauge.service.forecasting.text_layout import (
    BAND_NOTE,
    Shown,
    event_text,
    percent_text,
    table,
    volume_text,
    wrapped,
)

_NOTES = {
    "reservoir": "This is advice, from daily means. The levels hold only if it is followed. The "
    "winter rules are other dams' practice, and keeping to them does not rule out a jam.",
    "lake_level": "The river is not forecast from the weather, so a flood from rain or an ice jam "
    "cannot be foreseen.",
    "lake_temperature": "The model is not fitted to this lake, and knows nothing of its inflows. "
    "It says nothing of the ice.",
}


def lake_text(forecast: Forecast, above: float | None, us: bool) -> Iterator[str]:
    plan, profile = forecast.plan, forecast.profile
    columns = {"date": [str(day) for day in forecast.dates]}
    for name, band in forecast.variables.items():
        shown = Shown(name, us)
        columns[shown.name] = shown.cells(band, 1 if profile else 2, "-" if profile else " to ")
    name, band = next(iter(forecast.variables.items()))
    if above is not None:
        columns |= Shown(name, us).chances(band, above)
    if plan:
        columns["rule"] = [day.rule + " !" * bool(day.breaks) for day in plan.days]
        columns["ice below"] = [day.ice for day in plan.days]
    yield table(columns)
    if plan:
        yield wrapped(list(_breaches(forecast.dates, plan)))
    level = Shown("level_m", us)
    yield wrapped(
        [
            BAND_NOTE,
            *(f"{mark.capitalize()}: {level.amount(m)}." for mark, m in forecast.marks_m.items()),
            *(
                event_text(n, one, f"not by {forecast.dates[-1]}")
                for n, one in forecast.events.items()
            ),
            _NOTES[forecast.model],
        ]
    )
    if plan and plan.filling:
        yield wrapped(list(_filling(plan.filling, us)))
    if profile:
        yield from _profile(profile, forecast, us)


def _breaches(dates: Sequence[date], plan: ReleasePlan) -> Iterator[str]:
    days = defaultdict(list)
    for day, planned in zip(dates, plan.days, strict=True):
        for broken in planned.breaks:
            days[broken].append(str(day))
    for broken, when in days.items():
        yield f"! The plan breaks a rule on {', '.join(when)}. {broken}"
    if not days:
        yield "The plan breaks none of the rules that were checked."


def _filling(filling: Filling, us: bool) -> Iterator[str]:
    volume = partial(volume_text, us=us)

    def flow(m3s: float) -> str:
        return f"{three_figures(Shown(RELEASE, us).value(m3s)):g} {'cfs' if us else 'm³/s'}"

    inflow = filling.inflow
    yield (
        f"Rule curve from {inflow.first} through {inflow.last}, for the {volume(filling.space_m3)} "
        "of space that there is today. On a day with less inflow, that is passed on."
    )
    for chance, m3s in filling.releases_m3s.items():
        inflow_m3 = inflow.exceeded_m3[chance]
        yield f"{chance}% chance of more than {volume(inflow_m3)}: release up to {flow(m3s)}"
    yield (
        f"Chosen, within the dam's limits: {flow(filling.chosen_m3s)}. "
        f"Chance of filling: {percent_text(filling.chance)}."
    )


def _profile(profile: Profile, forecast: Forecast, us: bool) -> Iterator[str]:
    depth, water = Shown("depth_m", us), Shown(next(iter(forecast.variables)), us)
    yield f"{water.name} is at a depth of {depth.amount(profile.shown_depth_m)}. The whole profile:"
    yield table(
        {
            depth.name: [f"{depth.value(depth_m):.1f}" for depth_m in profile.depths_m],
            "now": water.cells(profile.now, 1),
            str(forecast.dates[-1]): water.cells(profile.last, 1),
        }
    )
