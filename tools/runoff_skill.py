"""The runoff model's rows of `melt_skill.py`, and plots of each basin's flow.

Each basin is fitted up to its `fit_until` and scored on the later days that have a discharge.
"""

import csv
import sys
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path

import numpy as np

from cryogauge.core.errors import InputError
from cryogauge.core.site import Site
from cryogauge.formats.sites.folder import read_site
from cryogauge.models.glacier.regression import regression_hindcast
from cryogauge.models.model import Array
from cryogauge.models.skill import efficiency
from cryogauge.service.forecasting import modelling

Row = tuple[str, str, str, str]
"""Case, target, peer or baseline, and what was measured."""

LEADS_DAYS = (1, 3, 7)
_NSE_TARGET, _ERROR_TARGET, _BAND_TARGET = 0.92, 0.7, (0.85, 0.95)
_PLOTTED_DAYS = 1461


@dataclass(frozen=True)
class Result:
    """Series over all the days of the weather. `casts` has q05, q50 and q95 for each lead."""

    site: Site
    fit_days: int
    measured: Array
    simulated: Array
    casts: dict[int, Array]

    @property
    def tested(self) -> Array:
        return np.where(np.arange(len(self.measured)) < self.fit_days, np.nan, self.measured)


def nse(measured: Array, calculated: Array) -> float:
    found = efficiency(measured, calculated)
    return np.nan if found is None else found


def evaluate(site: Site) -> Result:
    start, days = site.weather.start, len(site.weather)
    measured = np.full(days, np.nan)
    for reading in site.observed:
        if reading.variable == "discharge_m3s" and start <= reading.date <= site.weather.end:
            measured[(reading.date - start).days] = reading.value
    fit_days = len(site.weather.between(start, site.fit_until or date.max))
    if np.isnan(measured[fit_days:]).all() or np.isnan(measured[:fit_days]).all():
        raise InputError(f"{site.name}: needs discharge both before and after its fit_until.")
    parameters = modelling.fit("runoff", site)
    casts = {lead: np.full((3, days), np.nan) for lead in LEADS_DAYS}
    for lead, table in casts.items():
        for cast in modelling.hindcast("runoff", site, parameters, lead):
            table[:, (cast.date - start).days] = cast.q05, cast.q50, cast.q95
    simulated = modelling.run("runoff", site, parameters).columns["discharge_m3s"]
    return Result(site, fit_days, measured, simulated, casts)


def climatology(result: Result) -> Array:
    """The mean of each calendar day in the fit period, after its first year."""
    dates = result.site.weather.dates
    keys = np.array([100 * day.month + min(day.day, 28 if day.month == 2 else 31) for day in dates])
    known = ~np.isnan(result.measured)
    known[: min(365, result.fit_days // 3)] = known[result.fit_days :] = False
    counts = np.bincount(keys[known], minlength=keys.max() + 1)
    sums = np.bincount(keys[known], result.measured[known], len(counts))
    return np.asarray(np.where(counts, sums / np.maximum(counts, 1), np.nan)[keys])


def against_persistence(result: Result, forecast: Array, lead_days: int) -> float:
    """The ratio of squared errors, on the days that have both forecasts."""
    earlier = np.append(np.full(lead_days, np.nan), result.measured[:-lead_days])
    errors = np.array([forecast, earlier]) - result.tested
    own, persistence = (errors[:, ~np.isnan(errors).any(axis=0)] ** 2).sum(axis=1)
    return float(own / persistence)


def _verdict(met: bool) -> str:
    return "" if met else " (not met)"


def _rows(name: str, result: Result, peers: Sequence[dict[str, str]]) -> list[Row]:
    score, weather = nse(result.tested, result.simulated), result.site.weather.columns
    others = [f"{peer['model']} {peer['nse_test']}" for peer in peers if peer["basin"] == name]
    others.append(f"climatology {nse(result.tested, climatology(result)):.3f}")
    measured = f"{score:.3f}{_verdict(score >= _NSE_TARGET)}"
    found = [(f"{name}, simulated", f"NSE {_NSE_TARGET}", "; ".join(others), measured)]
    for lead, (q05, q50, q95) in result.casts.items():
        ratio, read = against_persistence(result, q50, lead), result.tested
        inside = np.mean(((q05 <= read) & (read <= q95))[~np.isnan(read)])
        met = ratio <= _ERROR_TARGET and _BAND_TARGET[0] <= inside <= _BAND_TARGET[1]
        regressed = regression_hindcast(
            "lang",
            result.measured,
            weather["air_temp_c"],
            weather["precip_mm"],
            result.fit_days,
            lead,
        )
        found.append(
            (
                f"{name}, {lead} day{'s' * (lead > 1)} ahead",
                f"squared error {_ERROR_TARGET} of persistence's; 85–95% in the band",
                f"Lang's regression {against_persistence(result, regressed, lead):.2f}",
                f"{ratio:.2f}; {inside:.1%}{_verdict(met)}",
            )
        )
    return found


def plot(result: Result, path: Path) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(14, 8), layout="constrained")
    above, below = figure.subplots(2)
    days = np.array(result.site.weather.dates, "datetime64[D]")
    end = np.flatnonzero(~np.isnan(result.tested))[-1] + 1
    years, year = (slice(max(end - n, result.fit_days), end) for n in (_PLOTTED_DAYS, 365))
    above.plot(days[years], result.simulated[years], label="simulated from weather alone")
    q05, q50, q95 = result.casts[LEADS_DAYS[-1]][:, year]
    below.fill_between(days[year], q05, q95, alpha=0.3, label="5–95%")
    below.plot(days[year], q50, label=f"{LEADS_DAYS[-1]} days ahead")
    for axes, span in ((above, years), (below, year)):
        axes.plot(days[span], result.measured[span], "k", linewidth=0.7, label="measured")
        axes.set(ylabel="discharge, m³/s", ylim=(0, None))
        axes.legend(loc="upper left")
    above.set(title=result.site.name)
    figure.savefig(path, dpi=100)


def rows(folder: Path, plots: Path) -> list[Row]:
    found = [*folder.glob("site.toml"), *sorted(folder.glob("*/site.toml"))]
    if not found:
        raise InputError(f"{folder} holds no site.toml, and nor do its folders.")
    peers = []
    if (scores := folder / "peers.csv").exists():
        peers = list(csv.DictReader(scores.read_text(encoding="utf-8-sig").splitlines()))
    plots.mkdir(parents=True, exist_ok=True)
    table = []
    for basin in (path.parent.resolve() for path in found):
        print(f"Fitting {basin.name}", file=sys.stderr)
        result = evaluate(read_site(basin))
        plot(result, plots / f"{basin.name}.png")
        table += _rows(basin.name, result, peers)
    return table
