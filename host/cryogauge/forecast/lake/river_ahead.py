"""A river's stage on the days ahead, from its own record. It knows nothing of rain or jams."""

import numpy as np

from cryogauge.forecast.ensemble import MEMBERS, normal_draws
from cryogauge.forecast.issue import DAYS
from cryogauge.models.model import Array
from cryogauge.models.seasons import YEAR_DAYS

_SHIFT_DAYS, _FEWEST_YEARS = 15, 2
_RECENT_DAYS, _TREND_MEMORY = 14, 0.7
_LEAST_DAILY_M, _BLIND_DAILY_M = 0.02, 0.1


def river_ahead(stage_m: Array, key: int) -> tuple[Array, int]:
    """[day, member] after the last of the daily `stage_m`, and how many past years it rests on.

    Each member goes on as the river did from a like stage at this time of a past year. It keeps
    some of today's rise or fall, and wanders as much as the river lately has.
    """
    recent_m = np.diff(stage_m[-_RECENT_DAYS - 1 :])
    recent_m = recent_m[~np.isnan(recent_m)]
    past_m, shifts, years = _past_runs(stage_m)
    runs_m = np.zeros((DAYS + 2, MEMBERS))
    if years:
        # By stage alone, the many quiet days before a flood would crowd out its rise.
        ranks = np.abs([past_m[:, 1] - stage_m[-1], shifts]).argsort().argsort().sum(axis=0)
        alike = ranks.argsort()[: len(past_m) // 2 + 1]
        runs_m = past_m[np.resize(alike, MEMBERS)].T
    unusual_m = (recent_m[-1] if len(recent_m) else 0.0) - (runs_m[1] - runs_m[0])
    kept = np.random.default_rng(key).uniform(0, 1, MEMBERS) * _TREND_MEMORY
    trend_m = unusual_m * kept ** np.arange(1, DAYS + 1)[:, None]
    lately_m = np.sqrt(np.mean(recent_m**2)) if len(recent_m) else 0.0
    daily_m = max(lately_m / 2, _LEAST_DAILY_M) if years else max(lately_m, _BLIND_DAILY_M)
    steps_m = np.diff(runs_m[1:], axis=0) + trend_m + daily_m * normal_draws(DAYS, MEMBERS, key, 42)
    return stage_m[-1] + steps_m.cumsum(axis=0), years


def _past_runs(stage_m: Array) -> tuple[Array, list[int], int]:
    """[run, day], each from the eve of a day like today, and how many days off its date is."""
    runs = [
        (back, shift, run_m)
        for back in range(1, len(stage_m) // 365 + 2)
        for shift in range(-_SHIFT_DAYS, _SHIFT_DAYS + 1)
        if (eve := len(stage_m) - 2 - round(back * YEAR_DAYS) + shift) >= 0
        and not np.isnan(run_m := stage_m[eve : eve + DAYS + 2]).any()
    ]
    years = len({back for back, _, _ in runs})
    past_m, shifts = np.array([run_m for _, _, run_m in runs]), [shift for _, shift, _ in runs]
    return past_m, shifts, years if years >= _FEWEST_YEARS else 0
