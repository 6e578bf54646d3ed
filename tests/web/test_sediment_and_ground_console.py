"""Sediment and frozen ground in real Chromium, at a phone's width."""

from playwright.sync_api import expect

from tests.support.host import at
from tests.support.silty import FITTED, GROUND, LOAD, ground_c, sample, silty_river


def test_a_sample_and_a_probing_are_entered_and_shown_with_the_curve_and_the_profile(
    console, make_gauge
):
    gauge = silty_river(make_gauge, FITTED + LOAD + GROUND, simulated=True, clock_s=at(48))
    gauge.log(48, turbidity_ntu=400, discharge_m3s=40, **ground_c(6, 3, -2, -2, -1))
    sample(gauge, range(0, 21, 3))
    console.set_viewport_size({"width": 390, "height": 800})
    console.open("#/stations/weir")
    sediment = console.locator("section.card", has=console.locator("svg.rating"))
    ground = console.locator("section.card", has=console.locator("svg.ground"))
    expect(sediment).to_contain_text("too few or too scattered")
    expect(ground).to_contain_text("Frost depth≥ 100.0 cm▲ Suspect: it is below the last")
    expect(ground).to_contain_text("Thaw depth40.0 cm")
    expect(ground.locator("rect.frozen")).to_have_count(1)

    console.get_by_role("button", name="Enter a reading").click()
    console.get_by_label("Suspended sediment, mg/L").fill("800")
    console.locator("summary", has_text="Ground").click()
    console.get_by_label("Thawed down to, cm").fill("37")
    expect(console.locator(".preview")).to_contain_text("Turbidity 400.0 NTU")
    expect(console.locator(".preview")).to_contain_text("−3.0 cm from the sensor's 40.0 cm")
    console.get_by_role("button", name="Store").click()
    expect(sediment.locator("circle.read")).to_have_count(8)
    expect(sediment).to_contain_text("Sediment load2,764.8 t/day")
    expect(sediment).not_to_contain_text("Suspect:")
    expect(ground.locator("tbody")).to_contain_text("37.0")
    assert console.evaluate("document.documentElement.scrollWidth") <= 390

    console.get_by_role("button", name="US", exact=True).click()
    expect(sediment).to_contain_text("3,047.7 tons/day")
    expect(ground).to_contain_text("Thaw depth15.7 in")
