"""The console in real Chromium."""

import re

import pytest
from playwright.sync_api import expect

from cryogauge.core.forecast import Guidance
from cryogauge.formats.writers import NAMES
from cryogauge.service.access.accounts import add_user, change_user
from cryogauge.service.alerting.alerts import acknowledge, add_note, alert_history
from cryogauge.service.correcting.corrections import enter_readings
from cryogauge.service.keeping.host_alerts import HostAlerts
from cryogauge.service.stations import update_station
from tests.support.host import LOOP, PROBE, at, forecast_of, probe
from tests.support.reporting import reporting
from tests.support.web import PASSWORD

MARKUP = "<img src=x onerror=alert(1)><b>bold</b>"
STATION = f"""
title = "{MARKUP}"
note = "{MARKUP}"
timezone = "America/Anchorage"
latitude = 64.5
longitude = -149
{PROBE}settling_days = 2
{LOOP}
[[alerts]]
kind = "threshold"
name = "{MARKUP}"
channel = "ice_cm"
below = 50
"""
TOO_WARM = '[[alerts]]\nkind = "threshold"\nchannel = "air_temp_c"\nabove = 0\nlevel = "critical"'
LOAD = Guidance(values=[None, *[5009] * 9], note="It is for moving loads on sound ice.")
TABS = ("", "/forecasts", "/logger", "/readings", "/imports", "/corrections", "/bulletin")
PAGES = (
    "#/",
    *(f"#/stations/weir{tab}" for tab in TABS),
    "#/alerts",
    "#/alerts/1",
    "#/host",
    "#/account",
)
COUNT_COLOUR = """(canvas, name) => {
  const hex = getComputedStyle(document.documentElement).getPropertyValue(name).trim();
  const wanted = [1, 3, 5].map((at) => parseInt(hex.slice(at, at + 2), 16));
  const { data } = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height);
  let count = 0;
  for (let at = 0; at < data.length; at += 4)
    count += data[at + 3] > 20 && wanted.every((part, n) => Math.abs(data[at + n] - part) < 6);
  return count;
}"""


@pytest.fixture
def gauge(archive, make_gauge):
    made = make_gauge(STATION, simulated=True, clock_s=at(200))
    hours = [hour for hour in range(0, 201, 2) if not 100 < hour < 130]
    made.log_all(
        (h, probe(30 + h / 20, air_temp_c=-20 + h % 5) | {"stage_ma": 6 + h / 1000}) for h in hours
    )
    forecast = forecast_of([38, 45, 52], at(200))
    archive.forecasts.add(made.id, forecast.model_copy(update={"guidance": {"load_kg": LOAD}}))
    made.judge()
    return made


def press(page, name):
    page.get_by_role("button", name=name, exact=True).click()


def fill(page, **fields):
    for name, value in fields.items():
        page.locator(f"form [name={name}]").fill(str(value))


def test_a_reading_on_the_rig_becomes_an_alert_without_a_reload_and_is_acknowledged(
    console, archive
):
    with reporting(archive.home) as rig:
        update_station(archive, f'name = "lake"\n{TOO_WARM}')

        def measure(air_temp_c):
            rig.board.set_levels(air_temp_c=air_temp_c)
            rig.board.run_for(900)
            rig.host.tick("lake", rig.board.now_s, forecast=False)

        measure(-0.5)
        console.open("#/alerts")
        alerts = console.locator("#open-alerts")
        expect(alerts).to_contain_text("No alert is open")
        console.evaluate("window.sameDocument = true")
        measure(0.5)
    expect(alerts).to_contain_text("Measured 0.5 °C")
    expect(console).to_have_title(re.compile(r"^\(1\)"))
    console.get_by_role("button", name="Acknowledge").press("Enter")
    expect(alerts).to_contain_text("Acknowledged by console")
    (alert,) = archive.alerts.page()
    assert (alert.acknowledged_by, alert.cleared_s) == ("console", None)
    assert console.evaluate("window.sameDocument")


def test_it_shows_the_ice_its_forecast_and_its_load_in_local_time_and_either_units(console, gauge):
    console.open("#weir")
    lead, main = console.locator("#lead"), console.locator("main")
    for text in ("40.0 cm", "90% range 39 to 51 cm", "Forecast weather: a made-up cold spell."):
        expect(lead).to_contain_text(text)
    for text in ("Replay clock 8 Jan 2024, 23:00", "withheld", "5,000 kg", LOAD.note):
        expect(main).to_contain_text(text)
    for name in ("--measured", "--suspect", "--hole", "--forecast", "--critical"):
        assert lead.locator("canvas").first.evaluate(COUNT_COLOUR, name) > 50, name
    press(console, "US")
    console.reload()
    for text in ("15.7 in", "−4.0 °F", "7.22 ft", "11,040 lb", "Measured 40 cm (15.7 in)"):
        expect(main).to_contain_text(text)


def test_a_level_below_its_datum_is_drawn_and_an_outlook_is_in_order_of_time(console):
    console.open()
    heights = console.evaluate("""async () => {
      const { verification } = await import("./static/charts/verification.js");
      const one = (day, q50) => ({ day, q05: q50 - 1, q50, q95: q50 + 1, read: q50 });
      const drawn = verification([one("2024-01-01", -3), one("2024-01-02", 2)], "m");
      return [...drawn.querySelectorAll("circle")].map((dot) => Number(dot.getAttribute("cy")));
    }""")
    assert 0 < heights[1] < heights[0] < 280
    outlook = console.evaluate("""async () => {
      const { outlook } = await import("./static/parts/forecast.js");
      const on = (q50) => ({ q05: q50, q50, q95: null });
      return outlook({ ice_off: on("2024-04-12"), closing: on(null), opening: on("2023-12-20") });
    }""")
    assert re.findall(r"(\w+) about", outlook) == ["opening", "off"]


def test_dragging_zooms_every_chart_and_the_keys_read_values(console, gauge):
    console.open("#weir")
    lead, stage = console.locator("time-chart").first, console.locator(".channel time-chart").first
    lead.press("Home")
    expect(lead).to_contain_text("31 Dec 2023, 15:00: 30.0 cm (suspect: settling)")
    box = lead.locator(".u-over").bounding_box()
    console.mouse.move(box["x"] + box["width"] * 0.33, box["y"] + 50)
    console.mouse.down()
    console.mouse.move(box["x"] + box["width"] * 0.4, box["y"] + 50, steps=3)
    console.mouse.up()
    expect(console.get_by_role("button", name="Season")).to_have_attribute("aria-pressed", "false")
    stage.press("Home")
    expect(stage).to_contain_text("7 Jan 2024")


def test_every_page_fits_a_dark_phone_labels_simulated_data_and_keeps_text_as_text(
    console, archive, gauge
):
    add_note(archive, acknowledge(archive, 1, MARKUP).id, MARKUP, MARKUP)
    enter_readings(archive, gauge.station, {"snow_cm": 5}, note=MARKUP, who=MARKUP)
    console.set_viewport_size({"width": 360, "height": 740})
    console.emulate_media(color_scheme="dark")
    main = console.locator("main")
    for where in PAGES:
        console.open(where)
        expect(main.locator(".page")).to_have_js_property("key", where)
        text = main.inner_text()
        assert "cannot be shown" not in text and "Not found" not in text
        assert (MARKUP in text and "Simulated" in text) == (where not in PAGES[-2:]), where
        assert not re.search("undefined|NaN|null|safe", text), where
        assert main.locator("img, b").count() == 0
        assert console.evaluate("document.documentElement.scrollWidth") <= 360, where
    expect(console.locator("html")).to_have_css("background-color", "rgb(13, 20, 28)")


def test_a_hot_wire_read_in_inches_shows_its_difference_and_is_stored_metric(
    console, archive, gauge
):
    console.open("#/stations/weir/readings")
    press(console, "US")
    press(console, "Enter a reading")
    console.get_by_label("Ice measured by").select_option("hot_wire")
    fill(console, wire_cm=118, drawn_cm=100)
    expect(console.locator(".preview")).to_contain_text(
        "18.0 in: +2.3 in from the sensor's 15.7 in"
    )
    press(console, "Store")
    expect(console.locator("main table")).to_contain_text("+2.3 in")
    assert [one[1:4] for one in archive.readings.of(gauge.id)] == [("ice_cm", 45.72, "hot_wire")]


def test_a_flag_is_overridden_and_a_calibration_added_and_a_refusal_keeps_the_form(console, gauge):
    console.open("#/stations/weir/corrections")
    press(console, "Override a flag")
    fill(console, reason="meltwater", start="2024-01-09T00:00")
    press(console, "Override")
    expect(console.locator(".refusal")).to_contain_text("ends before it starts")
    fill(console, start="2024-01-08T00:00")
    press(console, "Override")
    expect(console.get_by_role("button", name="Undo")).to_be_visible()
    press(console, "Add a calibration")
    console.locator("[name=which]").select_option(label="stage_m (current loop)")
    fill(console, at_20_ma=32)
    press(console, "Add")
    expect(console.locator("main")).to_contain_text("Calibrated stage_m")
    assert gauge.reasons("ice_cm")[-1] == "override: meltwater"
    assert gauge.values("stage_m")[-2:] == pytest.approx([2.198, 4.4])


def test_the_bulletin_is_one_page_even_on_a_bad_day(console, archive, gauge):
    rule = '[[alerts]]\nkind = "threshold"\nchannel = "ice_cm"\nname = "{}"\nbelow = {}\n'
    rules = "".join(rule.format("Too thin " * 11, 60 + n) for n in range(6))
    update_station(archive, f'name = "weir"\n{STATION}{rules}')
    doubts = {"warnings": ("The reading was far from what the model expected. " * 3,) * 5}
    archive.forecasts.add(gauge.id, archive.forecasts.latest(gauge.id).model_copy(update=doubts))
    gauge.judge()
    console.open("#/stations/weir/bulletin")
    for text in ("Simulated data", "3 more open alerts", LOAD.note):
        expect(console.locator(".bulletin")).to_contain_text(text)
    for paper in ("A4", "Letter"):
        assert len(re.findall(rb"/Type /Page\b", console.pdf(format=paper))) == 1


def test_a_download_covers_the_stations_own_days(console, gauge):
    console.open("#/stations/weir/readings")
    press(console, "Download data")
    fill(console, first="2024-01-02", last="2024-01-02")
    with console.expect_download() as download:
        press(console, "Download")
    times = [line[:13] for line in download.value.path().read_text().splitlines()[1:]]
    assert download.value.suggested_filename == "weir-simulated.csv"
    assert (times[0], times[-1]) == ("2024-01-02T10", "2024-01-03T08")


def test_a_download_takes_a_format_and_daily_values_and_shows_a_refusal(console, gauge):
    gauge.log(201, ice_cm_flag=1)
    console.open("#/stations/weir/readings")
    press(console, "Download data")
    offered = console.locator("form [name=format] option").evaluate_all("o => o.map(x => x.value)")
    assert offered == list(NAMES)
    for name, value in {"format": "toa5", "every": "day", "checked": "true"}.items():
        console.locator(f"form [name={name}]").select_option(value)
    press(console, "Download")
    expect(console.get_by_role("alert").filter(has_text="ice_cm_flag has the name")).to_be_visible()
    console.locator("form [name=channel]").select_option("stage_m")
    with console.expect_download() as download:
        press(console, "Download")
    lines = download.value.path().read_text().splitlines()
    assert download.value.suggested_filename == "weir-simulated.dat"
    assert lines[0].endswith('"Daily_UTC"')
    assert lines[4] == '"2024-01-01 09:00:00",0,"NAN",3,"incomplete"'


def test_a_link_leads_through_signing_in_to_its_alert_and_being_signed_out_is_said(
    console, archive, gauge
):
    add_user(archive, "duty", "operator", PASSWORD)
    console.open("#/alerts/1")
    fill(console, name="duty", password=PASSWORD)
    press(console, "Sign in")
    press(console, "Add note")
    fill(console, text="Rang the town.")
    acknowledge(archive, 1, "relief")
    expect(console.locator("main")).to_contain_text("Acknowledged by relief")
    console.locator("dialog .primary").click()
    press(console, "Shelve")
    console.locator("dialog .primary").click()
    expect(console.locator("main")).to_contain_text("Shelved by duty until 9 Jan 2024, 03:00")
    assert ("note", "duty", "Rang the town.") in [one[3:] for one in alert_history(archive, 1)]
    change_user(archive, "duty", password="anchor ice lifts stones")
    expect(console.locator("main")).to_contain_text("signed out, so no alerts will appear")


def test_it_says_loudly_when_a_part_or_a_route_fails_or_the_host_is_lost(console, archive):
    console.health["ingest"] = "its thread has stopped"
    (archive.home / "delivery.toml").touch(0o600)
    routes = 'format = 1\nroutes = [{ name = "hook", url = "json://127.0.0.1/unused" }]'
    (archive.home / "delivery.toml").write_text(routes)
    archive.outbox.note_attempt("hook", at(0), "connection refused")
    console.open()
    trouble = console.locator("#trouble")
    expect(console.locator("h1")).to_have_text("No stations yet")
    expect(trouble).to_contain_text("ingest: its thread has stopped")
    expect(trouble).to_contain_text("Route hook is failing: connection refused")
    own = HostAlerts(archive.home)
    own.add("disk", "It has <b>9 MB</b> free.", at(0))
    own.save()
    console.open("#/alerts")
    console.reload()
    expect(trouble).to_contain_text("The disk is nearly full. It has <b>9 MB</b> free.")
    expect(console.locator("main")).to_contain_text(re.compile("1 open alert.*About the host"))
    console.stop_host()
    expect(trouble).to_contain_text("Contact with the host is lost")
    expect(console).to_have_title(re.compile("^NO CONTACT"))
