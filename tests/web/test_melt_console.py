"""The forecasts of snow and runoff in real Chromium."""

from datetime import date

from playwright.sync_api import expect

from tests.support.gauged import issued
from tests.support.host import at
from tests.support.thawing import (
    FITTED,
    FLOOD_M3S,
    SPRING,
    STATION,
    basin_station,
    hours_of,
    write_weather,
)

OVERHANG_IN_A_WIDE_FONT = """() => {
  const buttons = [...document.querySelectorAll(".card .choice button")];
  for (const one of buttons) one.style.letterSpacing = "12px";
  const right = (node) => node.getBoundingClientRect().right;
  return Math.max(...buttons.map((one) => right(one) - right(one.closest(".card"))));
}"""


def test_snow_flow_flood_chance_and_volume_are_shown_and_scored(console, make_gauge):
    now, text = hours_of(SPRING), STATION.replace("[runoff]", '[runoff]\nparams = "fit.toml"')
    gauge = basin_station(make_gauge, text, date.min, simulated=True, clock_s=at(now))
    (gauge.archive.home / "fit.toml").write_text(FITTED)
    issued(gauge, now - 24)
    write_weather(gauge, 5, 10)
    snow, runoff = issued(gauge, now).parts
    swe_mm, m3 = snow.variables["swe_mm"].q50[0], runoff.volume.exceeded_m3

    console.open("#/stations/weir")
    card = console.locator("section.card", has_text="Snow forecast")
    for fact in (f"Water equivalent on 12 Apr{swe_mm:.0f} mm", "Melt-out", "the file ahead.csv"):
        expect(card).to_contain_text(fact)
    card = console.locator("section.card", has_text="Flow forecast")
    facts = (
        f"Chance of passing {FLOOD_M3S} m³/s by 21 Apr",
        f"90% chance of more than {m3[90] / 1e6:g} million m³",
        "Flows are daily means",
    )
    for fact in (*facts, "Flood level", "2 past years"):
        expect(card).to_contain_text(fact)
    expect(card.locator("tbody tr")).to_have_count(10)
    console.open("#/stations/weir/bulletin")
    for fact in facts:
        expect(console.locator(".bulletin")).to_contain_text(fact)

    console.open("#/stations/weir/forecasts")
    expect(console.locator("main")).to_contain_text("Snow depth: forecast and outcome")
    console.get_by_role("button", name="Daily flow").click()
    expect(console.locator("main")).to_contain_text("1 day ahead, in m³/s")
    console.set_viewport_size({"width": 360, "height": 740})
    assert console.evaluate(OVERHANG_IN_A_WIDE_FONT) <= 0
    console.get_by_role("button", name="US", exact=True).click()
    expect(console.locator("main")).to_contain_text("1 day ahead, in ft³/s")
    console.open("#/stations/weir")
    expect(card).to_contain_text(f"{float(f'{m3[50] / 1233.48:.3g}'):,.0f} acre-ft")
    expect(card).to_contain_text("Chance of passing 1589.16 ft³/s")
