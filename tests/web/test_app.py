import re
from importlib.resources import files

import pytest

from cryogauge.archive import Archive
from cryogauge.web.guard import MAX_ADDRESS_BYTES, MAX_BODY_BYTES
from tests.support.web import as_new_user, client_of


@pytest.mark.parametrize(
    ("headers", "status"),
    [
        ({"origin": "http://localhost:8420"}, 200),
        ({"host": "[::1]:9000"}, 200),
        ({"host": "example.org"}, 400),
        ({"host": "localhost.example.org:8420"}, 400),
        ({"origin": "http://example.org"}, 403),
        ({"origin": "http://localhost:3000"}, 403),
        ({"origin": "null"}, 403),
        ({"host": "192.0.2.7:8420"}, 400),
        ({"x-forwarded-for": "192.0.2.7"}, 400),
    ],
)
def test_only_its_own_name_and_pages_are_answered(web, headers, status):
    for path in ("/", "/healthz", "/api/v1/stations", "/static/console.js"):
        answer = web.get(path, headers=headers)
        assert answer.status_code == status
        assert "default-src 'self'" in answer.headers["content-security-policy"]


def test_the_api_describes_itself_without_a_page_that_calls_outside(web):
    assert {"/healthz", "/api/v1/alerts"} <= web.get("/openapi.json").json()["paths"].keys()
    assert [web.get(path).status_code for path in ("/docs", "/redoc")] == [404, 404]


def test_the_plotting_library_comes_with_its_licence(web):
    assert "MIT" in web.get("/static/uplot/LICENSE").text


def test_a_change_from_another_site_is_refused_even_without_an_origin(web):
    answer = web.post("/api/v1/alerts/1/acknowledge", headers={"sec-fetch-site": "cross-site"})
    assert answer.status_code == 403


def test_requests_past_the_stated_sizes_are_refused_whatever_length_they_claim(web):
    chunks = (b" " * 1024 for _ in range(MAX_BODY_BYTES // 1024 + 1))
    assert web.post("/api/v1/session", content=chunks).status_code == 413
    assert web.post("/api/v1/session", content=b" " * MAX_BODY_BYTES).status_code == 422
    assert web.get("/api/v1/stations?after=" + "a" * MAX_ADDRESS_BYTES).status_code == 414


def test_only_someone_who_has_signed_in_is_told_why_a_part_fails(archive):
    web = client_of(archive, health=lambda: {"ingest": "cannot reach broker.internal"})
    viewer = as_new_user(web, "guest", "viewer")
    assert (web.get("/healthz").status_code, web.get("/healthz").json()["parts"]["ingest"]) == (
        503,
        "failing",
    )
    assert "broker.internal" in viewer.get("/healthz").text


def test_no_page_calls_anything_safe_or_names_an_outside_address():
    static = files("cryogauge.web") / "static"
    own = [path for path in static.rglob("*.*") if "uplot" not in path.parts]
    text = "".join(path.read_text() for path in own).replace("http://www.w3.org/2000/svg", "")
    assert len(own) > 20 and re.findall(r"(?i)\bsafe|https?://", text) == []


def test_a_database_that_is_away_is_not_the_callers_fault(postgres, postgres_home):
    with Archive(postgres_home) as archive:
        web = client_of(archive)
        postgres.kill()
        assert web.get("/api/v1/stations").status_code == 503
