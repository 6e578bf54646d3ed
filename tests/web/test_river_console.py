"""A reach's forecast in real Chromium."""

from playwright.sync_api import expect

from tests.support.freezing import log_days, river_station
from tests.support.gauged import issued, visit
from tests.support.host import at


def test_the_front_the_highest_stage_and_the_chance_of_a_flood_are_shown(
    console, archive, make_gauge
):
    gauge = river_station(make_gauge, archive, simulated=True, clock_s=at(42))
    log_days(gauge, range(2))
    visit(gauge, 40, ice_front_m=4000)
    river = issued(gauge).river
    highest = river.variables["highest_stage_m"]
    arrival = river.events["front_arrival"].q50
    facts = (
        f"Ice front arrives{arrival.day} Jan",
        f"Highest stage by 12 Jan{highest.q50[9]:.2f} m",
        f"Chance of passing 2 m by 12 Jan{highest.chance_above(2)[9]:.0%}",
        "cannot foresee an ice jam",
    )
    console.open("#/stations/weir")
    card = console.locator("section.card", has_text="Freeze-up of cold")
    for fact in (*facts, "the front seen at chainage 4000 m", "This station", "Flood stage"):
        expect(card).to_contain_text(fact)
    expect(console.locator("section.card", has_text="Layers")).to_contain_text("Not to be relied")
    expect(card.locator("circle.read")).to_have_count(1)
    expect(card.locator("polygon.claim")).to_have_count(2)
    console.open("#/stations/weir/bulletin")
    for fact in facts:
        expect(console.locator(".bulletin")).to_contain_text(fact)
