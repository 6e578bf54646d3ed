"""Prints whether a lake's temperature profile dates freeze-up better than the ice model does.

Each is fitted without the winters that it is scored on. The profile is fitted by its shelter from
the wind and an offset of the air. It is to be preferred only if, with --cross-validate, its error
is lower by more than twice the standard error of the difference.
"""

import argparse
import warnings
from collections import defaultdict
from collections.abc import Sequence
from itertools import product
from pathlib import Path

import numpy as np
from skill import Held, after_fit, folded, markdown, without

from cryogauge.core.errors import InputError, InputWarning
from cryogauge.core.site import Site
from cryogauge.formats.sites.folder import read_site
from cryogauge.models.ice.freeze_over import freeze_over
from cryogauge.models.ice.model import MODEL
from cryogauge.models.lake.column import Column, Lake
from cryogauge.models.lake.limits import USUAL_EXTINCTION_PER_M
from cryogauge.models.lake.surface import Weather, completed
from cryogauge.models.model import Array, Milestone
from cryogauge.models.seasons import longest_spell
from cryogauge.service.forecasting import modelling

ICE_MODEL, OWN_ICE, BY_RULE = "Ice model", "Profile's own ice", "Ashton's rule on its mean"
AREAS_KM2, OFFSETS_C = (0.01, 0.03, 0.1, 0.3, 1, 3, 10), (-3, -2, -1, 0, 1, 2)
# A site has only its mean depth.
_MAX_PER_MEAN_DEPTH = 2


def profile_covers(site: Site, area_km2: float, offset_c: float) -> dict[str, Array]:
    """For each day, whether there is a cover. Ashton's rule starts one, and the ice keeps it."""
    depth_m = site.mean_depth_m or 8
    lake = Lake.of(area_km2, depth_m, _MAX_PER_MEAN_DEPTH * depth_m, USUAL_EXTINCTION_PER_M)
    columns = {name: values[:, None] for name, values in site.weather.columns.items()}
    columns["air_temp_c"] = columns["air_temp_c"] + offset_c
    column, own, ruled = Column.mixed(lake, 4), [], [False]
    for day in map(
        Weather._make, completed(site.latitude, site.weather.start, columns)[0].tolist()
    ):
        column.day(day)
        own.append(column.ice_m > 0)
        begins = freeze_over(column.mean_c, day.wind_ms, day.air_c).lasting_cover
        ruled.append(begins or (ruled[-1] and (own[-1] or day.air_c < 0)) or column.ice_m > 0.1)
    return {OWN_ICE: np.array(own), BY_RULE: np.array(ruled[1:])}


def misses_days(site: Site, covered: Array, winters: Sequence[Milestone]) -> Array:
    """A winter that is left open counts as freezing on its last day."""
    misses = []
    for winter in winters:
        first, last = ((day - site.weather.start).days for day in (winter.first, winter.last))
        day = longest_spell(covered[first : last + 1, None] > 0)[0][0]
        misses.append(np.nan_to_num(day, nan=last - first) - (winter.date - winter.first).days)
    return np.abs(misses)


def compare(site: Site, splits: Sequence[Held]) -> dict[str, list[float]]:
    """Each method's error in days, in each winter that a split holds out."""
    start, end = site.weather.start, site.weather.end
    winters = [m for m in MODEL.milestones(site) if m.name == "ice_on" and start <= m.first]
    winters = [winter for winter in winters if winter.last <= end]
    tried: dict[str, list[Array]] = defaultdict(list)
    errors: dict[str, list[float]] = defaultdict(list)
    for area_km2, offset_c in product(AREAS_KM2, OFFSETS_C):
        for name, covered in profile_covers(site, area_km2, offset_c).items():
            tried[name].append(misses_days(site, covered, winters))
    for held in splits:
        out = np.array([held(winter.date) for winter in winters], bool)
        if out.all() or not out.any():
            continue
        run = modelling.run("ice", site, modelling.fit("ice", without(site, held)))
        errors[ICE_MODEL] += misses_days(site, run.columns["ice_cm"], winters)[out].tolist()
        for name, runs in tried.items():
            errors[name] += min(runs, key=lambda misses: misses[~out].mean())[out].tolist()
    return errors


def report(sites: dict[str, dict[str, list[float]]]) -> str:
    names = (ICE_MODEL, OWN_ICE, BY_RULE)
    pooled = {name: [miss for errors in sites.values() for miss in errors[name]] for name in names}
    rows = [
        " | ".join(
            [site, str(len(errors[ICE_MODEL])), *(f"{np.mean(errors[n]):.1f}" for n in names)]
        )
        for site, errors in (sites | {"All": pooled}).items()
    ]
    gaps = [np.subtract(pooled[name], pooled[ICE_MODEL]) for name in names[1:]]
    cells = (f"{gap.mean():+.1f} ± {gap.std(ddof=1) / len(gap) ** 0.5:.1f}" for gap in gaps)
    rows.append(" | ".join(["Less the ice model's, ± standard error", "", "", *cells]))
    return markdown(" | ".join(["Mean error of ice-on, days", "Winters", *names]), rows)


def main(arguments: Sequence[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, help="a folder of site folders")
    parser.add_argument("--cross-validate", action="store_true", help="inside the fit periods")
    options = parser.parse_args(arguments)
    results = {}
    for path in sorted(options.folder.glob("*/ice_dates.csv")):
        try:
            site = read_site(path.parent)
            site, splits = folded(site) if options.cross_validate else (site, [after_fit(site)])
            if site.kind == "lake" and (errors := compare(site, splits)):
                results[path.parent.name] = errors
        except InputError as error:
            parser.exit(2, f"{error}\n")
    if not results:
        parser.error(f"no folder in {options.folder} is a lake with dates of ice-on to score")
    print(report(results))


if __name__ == "__main__":
    warnings.simplefilter("ignore", InputWarning)
    main()
