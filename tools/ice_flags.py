"""How often the open-water rating would pass on a day with ice, judged from the air alone.

Each site folder gives its daily air temperature and its observed dates of ice-on and ice-off.
Of a winter with no date of ice-on, only the last 60 days of ice are counted.
"""

import argparse
import warnings
from collections import Counter
from datetime import UTC
from pathlib import Path

from cryogauge.core.flags import SUSPECT
from cryogauge.core.site import Site, winter_of
from cryogauge.core.times import to_seconds
from cryogauge.formats.sites.folder import read_site
from cryogauge.quality.calibration import State, Step, Value
from cryogauge.quality.chain import Chain
from cryogauge.quality.methods.rating import StageRating

LAST_DAYS = 60
RATING = StageRating(method="rating", stages_m=(0, 2), discharges_m3s=(0, 2))


def count_days(site: Site) -> Counter[tuple[bool, bool]]:
    """By whether there was ice, and whether the discharge was flagged."""
    covers = {one.winter: (one.ice_on, one.ice_off) for one in site.cover_dates}
    chain = Chain([RATING], UTC, position=(site.latitude, site.longitude))
    states: dict[str, dict[str, State]] = {}
    days: Counter[tuple[bool, bool]] = Counter()
    for day, air_c in zip(site.weather.dates, site.weather.columns["air_temp_c"], strict=True):
        values = {"stage_m": Value(1), "air_temp_c": Value(float(air_c))}
        made = chain.step(states, Step(to_seconds(day), True, values, (), UTC, daily=True))
        ice_on, ice_off = covers.get(winter_of(day), (None, None))
        is_flagged = made[RATING.output].flag == SUSPECT
        if ice_on and ice_off:
            days[ice_on <= day < ice_off, is_flagged] += 1
        elif ice_off and 0 < (ice_off - day).days <= LAST_DAYS:
            days[True, is_flagged] += 1
    return days


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("sites", nargs="+", type=Path, metavar="SITE")
    warnings.simplefilter("ignore")
    counts = {path.name: count_days(read_site(path)) for path in parser.parse_args().sites}
    print(f"{'site':24}{'ice days':>10}{'unflagged':>10}{'open days':>10}{'flagged':>10}")
    for name, days in {**counts, "all": sum(counts.values(), Counter())}.items():
        icy, clear = (days[has_ice, True] + days[has_ice, False] for has_ice in (True, False))
        print(f"{name:24}{icy:10}{days[True, False]:10}{clear:10}{days[False, True]:10}")


if __name__ == "__main__":
    main()
