import json
from datetime import UTC, datetime, timedelta

import pytest

from cryogauge.core.errors import InputWarning
from cryogauge.formats.weather.feeds import FeedError, fetch_forecast

START = datetime(2024, 1, 15, 12, tzinfo=UTC)
# The service's clock is a day ahead of ours, which must not matter.
HEADERS = {
    "Date": "Tue, 16 Jan 2024 12:00:00 GMT",
    "Expires": "Tue, 16 Jan 2024 12:30:00 GMT",
    "Last-Modified": "Tue, 16 Jan 2024 11:30:00 GMT",
}


@pytest.fixture
def fetch(mock, tmp_path):
    def fetch(minutes=0, service="met-norway", **options):
        usual = {
            "contact": "ice@example.org",
            "base_url": mock.url,
            "cache_dir": tmp_path / "feeds",
        }
        now = START + timedelta(minutes=minutes)
        return fetch_forecast(service, 62.123456, -27.5, now=now, **usual | options)

    return fetch


@pytest.fixture
def good(met_norway_json):
    return 200, HEADERS, json.dumps(met_norway_json).encode()


def test_a_request_is_identified_and_has_four_decimals(mock, fetch, good):
    mock.answers.append(good)
    assert len(fetch(elevation_m=81.6).weather) == 3
    (request,) = mock.requests
    assert request.path == "/forecast?lat=62.1235&lon=-27.5000&altitude=82"
    assert request.headers["User-Agent"].startswith("cryogauge/")
    assert request.headers["User-Agent"].endswith(" ice@example.org")


def test_nothing_is_asked_before_expiry_and_then_only_for_changes(mock, fetch, good):
    mock.answers += [good, (304, HEADERS, b"")]
    counts = [(len(fetch(minutes).weather), len(mock.requests)) for minutes in (0, 29, 33, 60)]
    assert counts == [(3, 1), (3, 1), (3, 2), (3, 2)]
    assert mock.requests[1].headers["If-Modified-Since"] == HEADERS["Last-Modified"]


def test_a_clock_set_back_does_not_freeze_the_feed(mock, fetch, good):
    mock.answers += [good, good]
    fetch(10_000)
    fetch(0)
    assert len(mock.requests) == 2


def test_failures_back_off_until_the_service_recovers(mock, fetch, good):
    mock.answers += [(503, {}, b"")] * 3 + [good]
    counts = []
    for minutes in (0, 4, 8, 17, 21, 40):
        with pytest.raises(FeedError, match=r"status 503.*next attempt") as caught:
            fetch(minutes)
        counts.append(len(mock.requests))
    assert (counts, caught.value.last_good) == ([1, 1, 2, 2, 3, 3], None)
    assert len(fetch(44).weather) == 3


def test_retry_after_is_obeyed(mock, fetch, good):
    mock.answers += [(429, {"Retry-After": "7200"}, b""), good]
    for minutes in (0, 119):
        with pytest.raises(FeedError, match="too many requests"):
            fetch(minutes)
    assert len(fetch(121).weather) == 3


@pytest.mark.parametrize("answer", [(500, {}, b""), (200, {}, b"<html>"), (200, {}, b"{}")])
def test_a_bad_answer_never_replaces_the_last_good_one(mock, fetch, good, answer):
    mock.answers += [good, answer]
    issued = fetch().issued
    for minutes in (60, 61):
        with pytest.raises(FeedError) as caught:
            fetch(minutes)
        assert caught.value.last_good.issued == issued


def test_a_retiring_service_is_reported(mock, fetch, good):
    mock.answers.append((203, *good[1:]))
    with pytest.warns(InputWarning, match="retiring"):
        fetch()


def test_open_meteo_is_dated_by_its_download_and_its_key_is_not_stored(
    mock, fetch, open_meteo_json, tmp_path
):
    mock.answers.append((200, {}, json.dumps(open_meteo_json).encode()))
    for minutes in (0, 59):
        assert fetch(minutes, "open-meteo", contact="", api_key="k3y").issued == START
    (request,) = mock.requests
    assert "timezone=GMT" in request.path and "apikey=k3y" in request.path
    (path,) = (tmp_path / "feeds").iterdir()
    assert "k3y" not in path.read_text()


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"contact": ""}, "needs a contact"),
        ({"contact": "a@example.org\r\nX: 1"}, "needs a contact"),
        ({"base_url": "forecast"}, "base URL"),
        ({"service": "almanac"}, "open-meteo or met-norway"),
    ],
)
def test_bad_settings_send_nothing(mock, fetch, options, message):
    with pytest.raises(FeedError, match=message):
        fetch(**options)
    assert not mock.requests


def test_without_a_working_cache_nothing_is_sent(mock, fetch, saved):
    with pytest.raises(FeedError, match="cannot hold the feed's cache"):
        fetch(cache_dir=saved("a file"))
    assert not mock.requests
