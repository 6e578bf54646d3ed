"""A release plan, a lake's level and its temperature in real Chromium."""

from playwright.sync_api import expect

from tests.support.gauged import issued, visit
from tests.support.host import at
from tests.support.impounded import NOW, PROFILE, dam_station, lake_record, take_lake

POND = """[lake_level]
river_level = "river_m"
river_offset_m = 106
area_km2 = 1
bed_m = 100
sill_m = 110.2
control_m = 111
outlet_m3s = 1
"""


def test_a_plan_its_broken_rule_a_level_and_a_profile_are_shown(console, make_gauge):
    gauge = dam_station(make_gauge, POND + PROFILE, simulated=True, clock_s=at(NOW + 2))
    take_lake(gauge, lake_record(), ["stage_m", "air_temp_c", "precip_mm"])
    gauge.log(NOW + 2, stage_m=110, release_m3s=9)
    visit(gauge, NOW, ice_cover_pct=40)
    plan = issued(gauge, NOW + 2).others[0].plan

    def card(title):
        return console.locator("section.card", has=console.locator("h2", has_text=title))

    console.set_viewport_size({"width": 375, "height": 800})
    console.open("#/stations/weir")
    facts = (
        f"Advised release on 12 Apr{plan.days[0].release_m3s:g} m³/s",
        "The plan breaks a rule on 12 Apr. Winter rule: A change from 9 to",
        "This is advice",
    )
    for fact in (*facts, "To fill today's 30 million m³ of space", "Freeze-up"):
        expect(card("Release plan")).to_contain_text(fact)
    expect(card("Lake level")).to_contain_text("River over the 110.2 m sill by 21 Apr")
    expect(card("Lake temperature").locator("figure").last.locator("circle")).to_have_count(2)
    assert console.evaluate("document.documentElement.scrollWidth") <= 375
    console.open("#/stations/weir/bulletin")
    for fact in facts:
        expect(console.locator(".bulletin")).to_contain_text(fact)

    console.get_by_role("button", name="US").click()
    console.open("#/stations/weir")
    expect(card("Release plan")).to_contain_text("24,300 acre-ft of space")
    expect(card("Lake temperature")).to_contain_text("at a depth of 3.28 ft")
    gauge.archive.stations.update(gauge.id, clock_s=at(NOW + 72))
    console.reload()
    expect(card("Release plan")).to_contain_text("No plan")
    expect(card("Release plan")).not_to_contain_text("Advised")
