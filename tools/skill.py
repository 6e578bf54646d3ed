"""Prints the ice model's skill on a folder of sites, and plots measured and simulated ice.

Each site is fitted up to its `fit_until` and scored on the later readings that have ice.
"""

import argparse
import csv
import re
import sys
import warnings
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from datetime import date
from pathlib import Path

import numpy as np
from ice_baselines import NEXT_VISIT, OPEN_LOOP, baselines

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.core.site import Daily, Observation, Site
from cryogauge.forecast.hindcast import hindcast_readings
from cryogauge.formats.sites.folder import read_site
from cryogauge.models.ice.model import MODEL
from cryogauge.models.model import Array
from cryogauge.models.seasons import season_around
from cryogauge.service.forecasting import modelling

FEWEST_TO_RANK = 20
LONG_LEAD_DAYS = 10
_FOLDS = 3
_PLOTTED_YEARS = 10
_HINDCASTS = {"next": (1, False), "long": (LONG_LEAD_DAYS, False), "past": (LONG_LEAD_DAYS, True)}

Held = Callable[[date], bool]


@dataclass
class Result:
    """Series over the scored readings, and the misses of each milestone in days."""

    site: Site
    readings: list[Observation]
    series: dict[str, Array]
    misses: dict[str, list[float]]
    simulated: Daily

    @property
    def measured(self) -> Array:
        return np.array([reading.value for reading in self.readings])

    def rmse(self, name: str, *, next_visits: bool = False) -> float:
        errors = self.series[name] - self.measured
        errors = errors[~np.isnan(self.series["persistence"])] if next_visits else errors
        return float(np.sqrt(np.mean(errors**2))) if len(errors) else np.nan

    def inside(self, name: str) -> Array:
        low, high = self.series[f"{name}_q05"], self.series[f"{name}_q95"]
        return ((low <= self.measured) & (self.measured <= high)).astype(float)


def evaluate(site: Site, splits: Sequence[Held]) -> Result:
    """Fit once for each split, without the days that it holds out, and score on those."""
    start, end = site.weather.start, site.weather.end
    with_ice = [r for r in site.observed if r.variable == "ice_cm" and r.value > 0]
    with_ice = [r for r in with_ice if start <= r.date <= end]
    scored: list[Observation] = []
    series: dict[str, list[float]] = defaultdict(list)
    misses: dict[str, list[float]] = defaultdict(list)
    for held in splits:
        parameters = modelling.fit("ice", without(site, held))
        simulated = modelling.run("ice", site, parameters)
        ice_cm = simulated.columns["ice_cm"]
        for name, miss in _milestone_misses(site, ice_cm, held):
            misses[name].append(miss)
        out = np.array([held(reading.date) for reading in with_ice], bool)
        readings = [reading for reading in with_ice if held(reading.date)]
        if not readings or out.all():
            continue
        scored += readings
        series["run"] += [ice_cm[(reading.date - start).days] for reading in readings]
        for name, values in baselines(site, with_ice, ~out).items():
            series[name] += values[out].tolist()
        for name, (lead_days, past) in _HINDCASTS.items():
            for cast in hindcast_readings(
                MODEL, site, parameters, readings, lead_days, past_weather=past
            ):
                for suffix, value in (("_q05", cast.q05), ("", cast.q50), ("_q95", cast.q95)):
                    series[name + suffix].append(value)
    arrays = defaultdict(lambda: np.empty(0), {name: np.array(v) for name, v in series.items()})
    return Result(site, scored, arrays, misses, simulated)


def without(site: Site, held: Held) -> Site:
    def kept(day: date | None) -> date | None:
        return None if day is None or held(day) else day

    covers = [replace(c, ice_on=kept(c.ice_on), ice_off=kept(c.ice_off)) for c in site.cover_dates]
    return replace(site, observed=[r for r in site.observed if kept(r.date)], cover_dates=covers)


def _milestone_misses(site: Site, ice_cm: Array, held: Held) -> Iterator[tuple[str, float]]:
    """A winter that the model leaves open is a miss of NaN, which spoils every mean it enters."""
    weather = site.weather
    for milestone in MODEL.milestones(site):
        if (
            held(milestone.date)
            and weather.start <= milestone.first < milestone.last <= weather.end
        ):
            first, last = ((day - weather.start).days for day in (milestone.first, milestone.last))
            found = MODEL.milestone_days(ice_cm[first : last + 1, None].astype(np.float32))
            yield milestone.name, found[milestone.name][0] - (milestone.date - milestone.first).days


def on_test_period(site: Site) -> Result:
    return evaluate(site, [after_fit(site)])


def after_fit(site: Site) -> Held:
    return lambda day: day > (site.fit_until or date.max)


def inside_fit_period(site: Site) -> Result:
    return evaluate(*folded(site))


def folded(site: Site) -> tuple[Site, list[Held]]:
    """For cross-validation on blocks of winters, which never sees the test period."""
    site = replace(site, weather=site.weather.between(date.min, site.fit_until or date.max))
    days = [r.date for r in site.observed] + [m.date for m in MODEL.milestones(site)]
    seasons = sorted({season_around(day, site.latitude) for day in days if day <= site.weather.end})
    blocks = [block for block in np.array_split(np.array(seasons), _FOLDS) if len(block)]

    def within(first: date, last: date) -> Held:
        return lambda day: first <= day <= last

    return site, [within(block[0, 0], block[-1, 1]) for block in blocks]


def best_baselines(result: Result, published: dict[str, str]) -> tuple[float, float]:
    """Open loop and next visit. A method's published score stands in for our own fit of it."""

    def best(names: Sequence[str], next_visits: bool) -> float:
        return min(
            float(published.get(f"{name}_rmse_cm") or result.rmse(name, next_visits=next_visits))
            for name in names
        )

    return best(OPEN_LOOP, False), best(NEXT_VISIT, True)


def report(results: dict[str, Result], published: dict[str, dict[str, str]]) -> str:
    sites, leads, ratios = [], [], []
    ranked = {name: r for name, r in results.items() if len(r.readings) >= FEWEST_TO_RANK}
    for name, r in results.items():
        open_loop, next_visit = best_baselines(r, published.get(name, {}))
        run, cast = r.rmse("run"), r.rmse("next", next_visits=True)
        ratios += [(run / open_loop, cast / next_visit)] * (name in ranked)
        days = [_mean(np.abs(r.misses.get(which, []))) for which in ("ice_on", "ice_off")]
        sites.append(
            f"{name} | {len(r.readings)} | {run:.1f} / {open_loop:.1f} = {run / open_loop:.2f} | "
            f"{cast:.1f} / {next_visit:.1f} = {cast / next_visit:.2f} | "
            f"{_mean(r.inside('next')):.0%} | {days[0]:.1f} | {days[1]:.1f}"
        )
        cells = (f"{r.rmse(cast):.1f} ({_mean(r.inside(cast)):.0%})" for cast in ("long", "past"))
        leads.append(" | ".join([name, *cells]))

    def summary(column: int) -> str:
        values = [pair[column] for pair in ratios if not np.isnan(pair[column])]
        return f"mean {_mean(values):.3f}, worst {max(values, default=np.nan):.2f}"

    inside = [value for r in ranked.values() for value in r.inside("next")]
    lakes = [r for r in results.values() if r.site.kind == "lake"]
    misses = [abs(miss) for r in lakes for found in r.misses.values() for miss in found]
    target = "mean 0.95 or less, none above 1.10"
    overall = [
        f"`run`: RMSE ÷ the best open-loop baseline | {target} | {summary(0)}",
        f"`hindcast`: RMSE ÷ the best next-visit baseline | {target} | {summary(1)}",
        f"Readings inside the 5–95% band | 85–95% | {_mean(inside):.1%} of {len(inside)}",
        f"Lakes' ice-on and ice-off, mean error | 5 days or less | "
        f"{_mean(misses):.1f} days over {len(misses)} dates",
    ]
    by_site = (
        "Site | Readings | `run` / baseline, cm | `hindcast` / baseline, cm | In band | "
        "Ice-on, days | Ice-off, days"
    )
    by_lead = (
        f"RMSE in cm (in band), {LONG_LEAD_DAYS} days ahead | Weather that followed | "
        "Past winters' weather"
    )
    tables = [("Measure | Target | Measured", overall), (by_site, sites), (by_lead, leads)]
    note = f"Sites with under {FEWEST_TO_RANK} readings count towards the dates alone."
    return "\n\n".join([*(markdown(*table) for table in tables), note])


def _mean(values: Sequence[float] | Array) -> float:
    return float(np.mean(values)) if len(values) else np.nan


def markdown(header: str, rows: list[str]) -> str:
    rule = " | ".join(["---"] * (header.count("|") + 1))
    table = "\n".join(f"| {row} |" for row in (header, rule, *rows))
    return re.sub(r"\bnan\b%?( / nan = nan)?", "–", table)


def plot(result: Result, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(14, 7), layout="constrained")
    axes = figure.subplot_mosaic([["years"] * 2, ["run", "next"]])
    last = max((reading.date for reading in result.readings), default=result.simulated.end)
    shown = result.simulated.between(date(last.year - _PLOTTED_YEARS, 8, 1), date(last.year, 7, 31))
    dates = np.array([reading.date for reading in result.readings], "datetime64[D]")
    days = np.array(shown.dates, "datetime64[D]")
    axes["years"].plot(days, shown.columns["ice_cm"], label="simulated from weather alone")
    axes["years"].plot(dates, result.measured, "k.", label="measured")
    axes["years"].set(title=result.site.name, ylabel="ice, cm", xlim=(days[0], days[-1]))
    axes["years"].legend(loc="upper left")
    for name, title in (("run", "simulated"), ("next", "hindcast")):
        axes[name].plot(result.measured, result.series[name], ".", alpha=0.5)
        axes[name].axline((0, 0), slope=1, color="k", linewidth=0.7)
        axes[name].set(xlabel="measured, cm", ylabel=f"{title}, cm")
    figure.savefig(path, dpi=100)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a folder of site folders, or one site")
    parser.add_argument("--plots", type=Path, default=Path("build/skill"), help="(%(default)s)")
    parser.add_argument("--cross-validate", action="store_true", help="inside the fit periods")
    options = parser.parse_args(arguments)
    found = [*options.folder.glob("site.toml"), *sorted(options.folder.glob("*/site.toml"))]
    if not found:
        parser.error(f"{options.folder} holds no site.toml, and nor do its folders")
    options.plots.mkdir(parents=True, exist_ok=True)
    results, published = {}, {}
    for folder in (path.parent.resolve() for path in found):
        print(f"Fitting {folder.name}", file=sys.stderr)
        try:
            site = read_site(folder)
            result = inside_fit_period(site) if options.cross_validate else on_test_period(site)
        except InputError as error:
            parser.exit(2, f"{error}\n")
        results[folder.name] = result
        plot(result, options.plots / f"{folder.name}.png")
    if (scores := options.folder / "baselines.csv").exists() and not options.cross_validate:
        lines = scores.read_text(encoding="utf-8-sig").splitlines()
        published = {row["site"]: row for row in csv.DictReader(lines)}
    print(report(results, published))
    print(f"Plots are in {options.plots}", file=sys.stderr)


if __name__ == "__main__":
    warnings.formatwarning = lambda message, *_, **__: f"warning: {message}\n"
    warnings.simplefilter("once", InputWarning)
    main()
