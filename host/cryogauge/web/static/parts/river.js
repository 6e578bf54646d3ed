// The freeze-up of a station's reach: when the front will come, and how high it will lift the river.

import { fan } from "../charts/fan.js";
import { el } from "../lib/dom.js";
import { day } from "../lib/time.js";
import { limitAmount, withUnits } from "../lib/units.js";
import { card, doubtLine, fact, soft } from "./basics.js";
import { ahead, bandFact, basis, percent } from "./forecast.js";

const NOT_FORESEEN = "This forecast cannot foresee an ice jam, or a flood from rain or thaw.";

function arrival({ events, dates }) {
  const { chance, q05, q50, q95 } = events.front_arrival;
  const isPast = (date) => date && date < dates[0];
  const when = (date) => (!date ? "later" : isPast(date) ? "already" : day(date));
  if (isPast(q95)) return fact("Ice front", ahead("Has arrived"));
  return fact(
    "Ice front arrives",
    ahead(!q50 ? `After ${day(dates.at(-1))}` : isPast(q50) ? "Probably has" : day(q50)),
    q05 && soft(`90% range ${when(q05)} to ${when(q95)}`),
    soft(`${percent(chance)} by ${day(dates.at(-1))}`),
  );
}

export function riverFacts({ river, dates, stale }) {
  const [soon, last] = [dates.length - 1, river.dates.length - 1];
  return el(
    "div.facts",
    arrival(river),
    bandFact(`Highest stage by ${day(dates[soon])}`, river.variables.highest_stage_m, soon, "m"),
    river.flood_chance &&
      fact(
        `Chance of passing ${limitAmount(river.flood_stage_m, "m")} by ${day(dates[soon])}`,
        ahead(percent(river.flood_chance[soon])),
        soft(`${percent(river.flood_chance[last])} by ${day(river.dates[last])}`),
      ),
    stale && doubtLine("Old forecast"),
  );
}

export const riverNotes = ({ river }) => [
  river.warnings.map((text) => doubtLine(withUnits(text))),
  soft(NOT_FORESEEN),
];

export function riverCard(station, forecast) {
  const { river } = forecast;
  const { dates, variables, flood_stage_m } = river;
  const inKm = (values) => values.map((value) => value / 1000);
  const { q05, q50, q95 } = variables.ice_front_m;
  const chart = (title, spec) =>
    el("figure", el("h3", title), fan({ label: `${title}: median and 90% range`, dates, ...spec }));
  const own = { ...forecast, ...river, events: {}, trusted: true };
  return card(
    `Freeze-up of ${river.reach}`,
    riverFacts(forecast),
    el(
      "div.halves",
      chart("Ice front's chainage", {
        symbol: "km",
        band: { q05: inKm(q05), q50: inKm(q50), q95: inKm(q95) },
        level: { value: river.chainage_m / 1000, label: "This station" },
        seen: Object.entries(river.fronts_m).map(([date, at_m]) => [date, at_m / 1000]),
      }),
      chart("Stage at this station", {
        symbol: "m",
        band: variables.stage_m,
        level: flood_stage_m !== null && { value: flood_stage_m, label: "Flood stage" },
      }),
    ),
    el(
      "ul.row.legend.soft",
      el("li.key.band", "Forecast: median and 90% range"),
      el("li", "● Front seen"),
    ),
    el("div.sources", basis(station, own), soft(NOT_FORESEEN)),
  );
}
