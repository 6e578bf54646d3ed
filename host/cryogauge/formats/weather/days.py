"""From values over spans of time to calendar days, never passing off part of a day as whole."""

from collections.abc import Mapping, Sequence
from datetime import datetime, time, timedelta, tzinfo

import numpy as np

from cryogauge.core.site import Daily
from cryogauge.core.times import HOUR_S
from cryogauge.formats.tables.limits import WEATHER, Values

_TOTALS = {name for name, limits in WEATHER.items() if limits.is_total}

# Start and end in UTC seconds, and the mean or the total between them.
Span = tuple[float, float, float]


def whole_days(spans: Mapping[str, Sequence[Span]], zone: tzinfo, slack_s: float = 0) -> Daily:
    """Daily means and totals from spans that are in order and do not overlap.

    A day is NaN if more than `slack_s` of it is not covered. A total that straddles midnight is
    shared by time.
    """
    filled = [column for column in spans.values() if column]
    first = datetime.fromtimestamp(min((column[0][0] for column in filled), default=0), zone)
    last = datetime.fromtimestamp(max((column[-1][1] - 1 for column in filled), default=0), zone)
    midnights = [
        datetime.combine(first.date() + timedelta(day), time(), zone).timestamp()
        for day in range((last.date() - first.date()).days + 2)
    ]
    columns = {
        name: _between(np.array(column, float), np.array(midnights), name in _TOTALS, slack_s)
        for name, column in spans.items()
        if column
    }
    return Daily(first.date(), columns)


def hours_of(spans: Mapping[str, Sequence[Span]], zone: tzinfo, days: Daily) -> Daily:
    """Columns of [day, hour] for those days, in a zone with no daylight saving."""
    midnight = datetime.combine(days.start, time(), zone).timestamp()
    edges = midnight + HOUR_S * np.arange(24 * len(days) + 1.0)
    columns = {
        name: _between(np.array(column, float), edges, name in _TOTALS, HOUR_S / 2).reshape(-1, 24)
        for name, column in spans.items()
    }
    return Daily(days.start, columns)


def _between(spans: Values, edges: Values, is_total: bool, slack_s: float) -> Values:
    """The mean or the total from each edge to the next."""
    starts, ends, values = spans.T
    known = ~np.isnan(values)
    # Pieces that each lie within one span and one period, so that no sum touches another.
    cuts = np.unique(np.concatenate([starts, ends, edges]))
    span = np.maximum(np.searchsorted(starts, cuts[:-1], side="right") - 1, 0)
    period = np.searchsorted(edges, cuts[:-1], side="right") - 1
    count = len(edges) - 1
    inside = known[span] & (cuts[:-1] >= starts[span]) & (cuts[:-1] < ends[span]) & (period < count)
    span, period, length_s = span[inside], period[inside], np.diff(cuts)[inside]
    weight = length_s / (ends - starts)[span] if is_total else length_s
    covered_s = np.bincount(period, length_s, count)
    sums = np.bincount(period, values[span] * weight, count)
    found = sums if is_total else sums / np.maximum(covered_s, 1)
    return np.where(covered_s >= np.diff(edges) - slack_s - 1e-3, found, np.nan)
