"""Asks a weather service as its terms require: identified, cached, and backing off on failure.

It never sleeps. A failure sets the time of the next attempt, which a later call then makes.
"""

import hashlib
import random
import re
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from datetime import UTC, datetime, timedelta, tzinfo
from email.utils import parsedate_to_datetime
from importlib.metadata import version
from pathlib import Path
from urllib.parse import urlencode, urlsplit

from cryogauge.core.errors import InputError
from cryogauge.core.times import DAY_S, HOUR_S
from cryogauge.formats.text import quoted, warn
from cryogauge.formats.weather.ahead import WeatherAhead
from cryogauge.formats.weather.feeds import cache
from cryogauge.formats.weather.feeds.cache import Memory
from cryogauge.formats.weather.feeds.download import Answer, DownloadError, download
from cryogauge.formats.weather.services import SERVICES, Service, load_json

DEADLINE_S = 20.0

_SHORTEST_WAIT_S = 300
_LONGEST_BACK_OFF_S = 6 * HOUR_S
# MET Norway asks clients not to call in step with one another.
_SPREAD_S = 120
_CURES = {
    400: "Check the station's position",
    401: "Check the API key",
    403: "Check the contact address and the service's terms",
    404: "Check the base URL",
    429: "It has had too many requests from this address",
}


class FeedError(Exception):
    """A feed gave no current forecast. `last_good` is its latest one, however old."""

    def __init__(self, message: str, last_good: WeatherAhead | None = None) -> None:
        super().__init__(message)
        self.last_good = last_good


def fetch_forecast(
    service: str,
    latitude: float,
    longitude: float,
    *,
    cache_dir: Path,
    contact: str = "",
    elevation_m: float | None = None,
    zone: tzinfo | None = None,
    base_url: str | None = None,
    api_key: str = "",
    now: datetime | None = None,
    deadline_s: float = DEADLINE_S,
) -> WeatherAhead:
    """The service's forecast in days of `zone` (default UTC), or FeedError. Call it at any rate.

    `contact` is an e-mail or web address at which the service can reach the user. `base_url`
    replaces the service's address up to the `?`. Where the service states no issue time, the time
    of the download stands for it.
    """
    if service not in SERVICES:
        raise FeedError(f"{quoted(service)} is not a weather feed. Use {' or '.join(SERVICES)}.")
    provider = SERVICES[service]
    query = provider.query(latitude, longitude, elevation_m)
    url = _url(provider, base_url, query | ({"apikey": api_key} if api_key else {}))
    agent = _user_agent(provider, contact)
    # New settings make a new file, so correcting them is not held up by an old back-off.
    digest = hashlib.sha256(f"{url} {contact}".encode()).hexdigest()[:16]
    path = cache_dir / f"{service}-{digest}.json"
    now = now or datetime.now(UTC)
    memory = Memory()
    try:
        memory = cache.load(path)
        if not (memory.asked and 0 <= (now - memory.asked).total_seconds() < memory.wait_s):
            # Saved first, so that a crash or a second process cannot turn into a run of requests.
            memory = _attempted(memory, now)
            cache.save(path, memory)
            memory = _ask(provider, url, agent, memory, zone, deadline_s)
            cache.save(path, memory)
        if not memory.problem:
            return _forecast(provider, memory, zone)
        again = (memory.asked or now).astimezone(UTC) + timedelta(seconds=memory.wait_s)
        problem = f"{memory.problem}. The next attempt is after {again:%Y-%m-%d %H:%M} UTC."
    except InputError as error:
        problem = f"cannot be used: {error}"
    last_good = None
    with suppress(InputError):
        last_good = _forecast(provider, memory, zone)
    raise FeedError(f"{provider.NAME} {problem}", last_good)


def _url(provider: Service, base_url: str | None, query: Mapping[str, str]) -> str:
    base = base_url or provider.URL
    with suppress(ValueError):
        parts = urlsplit(base)
        is_web = parts.scheme in ("http", "https") and parts.hostname and parts.port != 0
        if is_web and re.fullmatch(r"[!-~]+", base) and not re.search("[?#@]", base):
            return f"{base}?{urlencode(query, safe=',')}"
    raise FeedError(f"{provider.NAME}'s base URL is not usable. Write it like {provider.URL}.")


def _user_agent(provider: Service, contact: str) -> str:
    contact = contact.strip()
    is_address = re.fullmatch("[ -~]{1,200}", contact) and re.search(r"\w\.\w", contact)
    if (contact or provider.NEEDS_CONTACT) and not is_address:
        raise FeedError(
            f"{provider.NAME} needs a contact at which it can reach you. "
            "Set one to your e-mail or web address, in ASCII."
        )
    return f"cryogauge/{version('cryogauge')} {contact}".strip()


def _ask(
    provider: Service, url: str, agent: str, memory: Memory, zone: tzinfo | None, deadline_s: float
) -> Memory:
    """`memory` already counts this attempt as failed."""
    headers = {"User-Agent": agent, "Accept": "application/json"}
    if memory.last_modified:
        headers["If-Modified-Since"] = memory.last_modified
    try:
        answer = download(url, headers, deadline_s)
    except DownloadError as error:
        return memory.model_copy(update={"problem": str(error)})
    now = memory.asked or datetime.now(UTC)
    if answer.status not in (200, 203, 304):
        cure = f". {_CURES[answer.status]}" if answer.status in _CURES else ""
        # A request that was refused will be refused again, unlike one that met an outage.
        least_s = HOUR_S if answer.status < 500 else 0
        wait_s = max(memory.wait_s, least_s, _seconds_until(answer, "Retry-After", now) or 0)
        problem = f"answered with status {answer.status}{cure}"
        return memory.model_copy(update={"problem": problem, "wait_s": wait_s})
    if answer.status == 203:
        warn(f"{provider.NAME} is retiring this version of its service. Upgrade cryogauge.")
    fresh = memory
    if answer.status != 304:
        stamp = answer.headers.get("Last-Modified", "")
        fresh = Memory(
            body=answer.body.decode("utf-8-sig", "replace"),
            received=now,
            last_modified=stamp if re.fullmatch("[ -~]{1,60}", stamp) else "",
            asked=now,
        )
    try:
        _forecast(provider, fresh, zone)
    except InputError as error:
        problem = f"sent no usable forecast: {str(error).rpartition('. ')[0]}"
        return memory.model_copy(update={"problem": problem, "last_modified": ""})
    expires_s = _seconds_until(answer, "Expires", now)
    wait_s = max(HOUR_S if expires_s is None else expires_s, _SHORTEST_WAIT_S) + _spread_s()
    return fresh.model_copy(update={"problem": "", "failures": 0, "wait_s": wait_s})


def _attempted(memory: Memory, now: datetime) -> Memory:
    wait_s = min(_SHORTEST_WAIT_S * 2 ** min(memory.failures, 10), _LONGEST_BACK_OFF_S)
    changes = {"asked": now, "wait_s": wait_s + _spread_s(), "failures": memory.failures + 1}
    return memory.model_copy(update={**changes, "problem": "has not answered yet"})


def _spread_s() -> float:
    return random.uniform(0, _SPREAD_S)


def _seconds_until(answer: Answer, header: str, now: datetime) -> float | None:
    """By the service's own clock where it gives one, and a day at most."""
    text = answer.headers.get(header, "").strip()
    if re.fullmatch("[0-9]{1,9}", text):
        return min(int(text), DAY_S)
    then, sent = _http_date(text), _http_date(answer.headers.get("Date", ""))
    return min((then - (sent or now)).total_seconds(), DAY_S) if then else None


def _http_date(text: str) -> datetime | None:
    try:
        time = parsedate_to_datetime(text)
    except (ValueError, OverflowError):
        return None
    return time.replace(tzinfo=time.tzinfo or UTC)


def _forecast(provider: Service, memory: Memory, zone: tzinfo | None) -> WeatherAhead:
    source = f"{provider.NAME}'s answer"
    ahead = provider.parse(load_json(memory.body, source), source, zone or UTC)
    return replace(ahead, issued=ahead.issued or memory.received)
