"""Every route, for every role and signed out. A route that is not in the table fails."""

import pytest
from fastapi.testclient import TestClient

from cryogauge.service.access.accounts import add_user, get_user
from cryogauge.service.access.tokens import add_token
from cryogauge.service.correcting.corrections import replace_station_file
from cryogauge.service.correcting.overrides import override_flag
from cryogauge.service.stations import credentials
from tests.support.host import LOOP, at, forecast_of
from tests.support.linked import station_text
from tests.support.web import PASSWORD, as_new_user, client_of

ROLES = ["anyone", "viewer", "operator", "admin"]
WIFI_PASSWORDS = ("hut-wifi-secret", "new-wifi-secret")
ROUTE_SECRET = "webhook-secret"
NAMES = {"name": "weir", "channel": "stage_m", "alert_id": 1, "override_id": 1, "token_id": 2}
NAMES |= {"user": "other", "route": "nowhere", "logger": "weir", "token": "wrong"}
NAMES |= {"import_id": 1}
BOOK = b"date,ice_cm\n2023-12-20,30\n"
NAMES |= {"time": "2024-01-01T00:00:00Z"}
VISIT = {"values": {"snow_cm": 12}, "time": NAMES["time"]}
OVERRIDE = {
    "channel": "stage_m",
    "start": "2024-01-01",
    "end": "2024-01-02",
    "flag": 3,
    "reason": "ice",
}
CALIBRATION = {"method": "current_loop", "since": "2024-01-01", "settings": {"at_20_ma": 17}}

# In an order in which each can succeed: the least role, the status that it gets, and a body.
TABLE = {
    "GET /healthz": ("anyone", 200),
    "GET /session": ("anyone", 200),
    "POST /session": ("anyone", 401, {"name": "nobody", "password": PASSWORD}),
    "POST /satellite/{logger}/{token}": ("anyone", 403, {}),
    "GET /metrics": ("viewer", 200),
    "GET /status": ("viewer", 200),
    "GET /overview": ("viewer", 200),
    "GET /stations": ("viewer", 200),
    "GET /stations/{name}": ("viewer", 200),
    "GET /stations/{name}/forecast": ("viewer", 200),
    "GET /stations/{name}/past-forecasts": ("viewer", 200),
    "GET /stations/{name}/sediment-curves": ("viewer", 200),
    "GET /stations/{name}/ground": ("viewer", 200),
    "GET /stations/{name}/loggers": ("viewer", 200),
    "GET /stations/{name}/events": ("viewer", 200),
    "GET /stations/{name}/gaps": ("viewer", 200),
    "GET /stations/{name}/rejects": ("viewer", 200),
    "GET /stations/{name}/series/{channel}": ("viewer", 200),
    "GET /stations/{name}/plot/{channel}": ("viewer", 200),
    "GET /stations/{name}/export": ("viewer", 200),
    "POST /stations/{name}/readings/preview": ("operator", 200, VISIT),
    "POST /stations/{name}/readings": ("operator", 201, VISIT),
    "GET /stations/{name}/readings": ("viewer", 200),
    "DELETE /stations/{name}/readings/{time}": ("operator", 204),
    "POST /stations/{name}/overrides": ("operator", 201, OVERRIDE),
    "DELETE /stations/{name}/overrides/{override_id}": ("operator", 200),
    "GET /stations/{name}/overrides": ("viewer", 200),
    "POST /stations/{name}/calibrations": ("admin", 204, CALIBRATION),
    "GET /stations/{name}/calibrations": ("viewer", 200),
    "POST /stations/{name}/imports/preview": ("operator", 200, BOOK),
    "POST /stations/{name}/imports": ("operator", 200, BOOK),
    "DELETE /stations/{name}/imports/{import_id}": ("operator", 200),
    "GET /stations/{name}/imports": ("viewer", 200),
    "GET /stations/{name}/changes": ("viewer", 200),
    "POST /stations/{name}/rule-replay": ("operator", 200, {}),
    "GET /alerts": ("viewer", 200),
    "GET /alerts/{alert_id}": ("viewer", 200),
    "POST /alerts/{alert_id}/acknowledge": ("operator", 200),
    "POST /alerts/{alert_id}/notes": ("operator", 201, {"text": "Rang the town."}),
    "PUT /alerts/{alert_id}/shelf": ("operator", 200, {"hours": 1}),
    "DELETE /alerts/{alert_id}/shelf": ("operator", 200),
    "GET /alerts/{alert_id}/history": ("viewer", 200),
    "GET /routes": ("viewer", 200),
    "POST /routes/{route}/test": ("operator", 404),
    "GET /users": ("admin", 200),
    "POST /users": ("admin", 201, {"name": "new", "role": "viewer", "password": PASSWORD}),
    "PATCH /users/{user}": ("admin", 200, {"role": "operator"}),
    "DELETE /users/{user}": ("admin", 204),
    "POST /tokens": ("viewer", 201, {"label": "wall display"}),
    "GET /tokens": ("viewer", 200),
    "DELETE /tokens/{token_id}": ("viewer", 204),
    "PUT /session/password": ("viewer", 400, {"password": "wrong", "new_password": PASSWORD}),
    "DELETE /session": ("viewer", 204),
}


def file_of(wifi_password):
    links = [{"type": "wifi", "ssid": "hut", "password": wifi_password}]
    rule = '[[alerts]]\nkind = "threshold"\nchannel = "stage_m"\nabove = 5\n'
    return station_text("weir", links=links, sensors=[{"type": "current_loop"}]) + LOOP + rule


@pytest.fixture(autouse=True)
def secrets(archive, make_gauge):
    """A home with something behind every route. Gives what no answer may hold."""
    gauge = make_gauge(file_of(WIFI_PASSWORDS[0]).partition("\n")[2], clock_s=at(0))
    gauge.send(0, stage_ma=12)
    replace_station_file(archive, file_of(WIFI_PASSWORDS[1]), who="admin")
    override_flag(archive, gauge.station, "stage_m", at(0), at(1), 3, "ice", who="admin")
    archive.forecasts.add(gauge.id, forecast_of([40], at(0)))
    add_user(archive, "other", "viewer", PASSWORD)
    (archive.home / "delivery.toml").touch(0o600)
    (archive.home / "delivery.toml").write_text(
        f'format = 1\nroutes = [{{ name = "hook", url = "json://127.0.0.1/{ROUTE_SECRET}" }}]'
    )
    logger_password = credentials(archive, gauge.station).password
    return [*WIFI_PASSWORDS, ROUTE_SECRET, PASSWORD, "$argon2", logger_password]


def call(web, route):
    method, path = route.split()
    root = "" if path in ("/healthz", "/metrics") else "/api/v1"
    body = (*TABLE[route], None)[2]
    sent = {"content" if isinstance(body, bytes) else "json": body}
    return web.request(method, root + path.format(**NAMES), **sent)


def expected(role):
    refusal = 401 if role == "anyone" else 403
    return {
        route: status if ROLES.index(role) >= ROLES.index(least) else refusal
        for route, (least, status, *_) in TABLE.items()
    }


def test_the_table_has_every_route_with_the_role_that_the_api_documents(web):
    documented = {
        f"{method.upper()} {path.removeprefix('/api/v1')}": operation["x-role"]
        for path, operations in web.get("/openapi.json").json()["paths"].items()
        for method, operation in operations.items()
    }
    assert documented == {route: row[0] for route, row in TABLE.items()}


def test_a_route_that_names_no_role_is_for_admins_even_if_it_is_undescribed(archive):
    web = client_of(archive)
    web.app.get("/forgotten", include_in_schema=False)(lambda: "here")
    clients = [web, as_new_user(web, "duty", "operator"), as_new_user(web, "chief", "admin")]
    assert [one.get("/forgotten").status_code for one in clients] == [401, 403, 200]


def test_every_list_is_paged(web):
    for path, operations in web.get("/openapi.json").json()["paths"].items():
        answer = operations.get("get", {}).get("responses", {}).get("200", {})
        if answer.get("content", {}).get("application/json", {}).get("schema", {}).get("items"):
            assert "limit" in [one["name"] for one in operations["get"]["parameters"]], path


@pytest.mark.parametrize("role", ROLES)
def test_each_route_answers_only_its_roles_and_gives_away_no_secret(web, role, secrets, caplog):
    caplog.set_level("DEBUG", "cryogauge")
    client = web if role == "anyone" else as_new_user(web, "someone", role)
    answers = {route: call(client, route) for route in TABLE}
    assert {route: one.status_code for route, one in answers.items()} == expected(role)
    said = caplog.text + "".join(one.text for one in answers.values())
    assert [secret for secret in secrets if secret in said] == []


@pytest.mark.parametrize("role", ROLES[1:])
def test_an_admins_token_does_only_what_its_own_role_may_and_makes_no_token(web, archive, role):
    add_user(archive, "chief", "admin", PASSWORD)
    secret = add_token(archive, get_user(archive, "chief"), "script", role)[1]
    add_token(archive, get_user(archive, "chief"), "to be revoked")
    script = TestClient(
        web.app, base_url=web.base_url, headers={"Authorization": f"Bearer {secret}"}
    )
    statuses = {route: call(script, route).status_code for route in TABLE}
    assert statuses == expected(role) | {"POST /tokens": 400}


def test_a_session_changes_nothing_without_its_csrf_token(web):
    chief = as_new_user(web, "chief", "admin")
    chief.headers["X-CSRF-Token"] = as_new_user(web, "second", "admin").headers["X-CSRF-Token"]
    changes = [one for one, row in TABLE.items() if row[0] != "anyone" and "GET" not in one]
    assert {call(chief, route).status_code for route in changes} == {403}


def test_the_pages_files_are_for_anyone(web):
    paths = ("/", "/static/console.js", "/openapi.json")
    assert [web.get(path).status_code for path in paths] == [200] * 3
