// A forecast in words and figures, always with what it rests on.

import { get } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { age, day, local } from "../lib/time.js";
import { load, rough, unit, withUnits } from "../lib/units.js";
import { sentence, words } from "../lib/words.js";
import { doubtLine, fact, soft, table } from "./basics.js";

/** One that cannot be read must not hide the station's measurements and alerts. */
export const loadForecast = (name) =>
  get(`stations/${name}/forecast`).catch((error) => {
    if (error.status === 400) return { unreadable: error.message, variables: {}, guidance: {} };
    throw error;
  });

/** The label and the unit of each that the console shows. */
export const VARIABLES = {
  ice_cm: ["Ice thickness", "cm"],
  snow_depth_cm: ["Snow depth", "cm"],
  swe_mm: ["Water equivalent", "mm"],
  runoff_mm: ["Melt and rain", "mm"],
  discharge_m3s: ["Daily flow", "m³/s"],
  highest_discharge_m3s: ["Highest daily flow", "m³/s"],
  reservoir_level_m: ["Reservoir level", "m"],
  lake_level_m: ["Lake level", "m"],
  lake_temp_c: ["Water temperature", "°C"],
  lake_mean_temp_c: ["Whole lake", "°C"],
  lake_bottom_temp_c: ["At the bed", "°C"],
};

/** One for each of the station's models. */
export const partsOf = (forecast) => (forecast?.model ? [forecast, ...forecast.others] : []);
export const iceOf = (forecast) => ((forecast?.model ?? "ice") === "ice" ? forecast : null);

/** An ensemble cannot tell rare from impossible. */
export const percent = (chance) =>
  chance < 0.01 ? "<1%" : chance > 0.99 ? ">99%" : `${Math.round(chance * 100)}%`;
export const range = ({ q05, q95 }, at, symbol, between = "–") =>
  rough(q05[at], symbol) + between + rough(q95[at], symbol);
export const dayCell = (date) =>
  el("span.nowrap", day(date, { weekday: "short", day: "numeric", month: "short" }));

/** A figure that is forecast, which has a colour of its own. */
export const ahead = (figure, shownUnit) =>
  el("span.ahead", figure, shownUnit && [" ", el("small", shownUnit)]);

export const bandFact = (label, band, at, symbol) =>
  fact(
    label,
    ahead(rough(band.q50[at], symbol), unit(symbol)),
    soft(`90% range ${range(band, at, symbol, " to ")} ${unit(symbol)}`),
  );

export function factsAhead({ variables, dates, stale }, { name, symbol }) {
  const last = dates.length - 1;
  const label = (at) => `${stale ? "Old forecast" : "Forecast"} for ${day(dates[at])}`;
  return [...new Set([Math.min(2, last), last])].map((at) =>
    bandFact(label(at), variables[name], at, symbol),
  );
}

/** The soonest first. */
export const outlook = (events) =>
  Object.entries(events)
    .filter(([, { q50 }]) => q50)
    .sort(([, one], [, other]) => one.q50.localeCompare(other.q50))
    .map(
      ([name, { q05, q50, q95 }]) =>
        `${words(name)} about ${day(q50)} (${day(q05)} to ${q95 ? day(q95) : "later"})`,
    )
    .join("; ");

export function basis(station, forecast) {
  if (!forecast) return el("p.soft", "No forecast has been issued.");
  if (forecast.unreadable) return doubtLine(`No forecast can be shown: ${forecast.unreadable}`);
  const warnings = forecast.warnings.map((text) => doubtLine(withUnits(text)));
  if (!Object.keys(forecast.variables).length) return warnings;
  const line = (label, text) => el("p.soft", el("strong", `${label}: `), withUnits(sentence(text)));
  const events = outlook(forecast.events);
  return [
    forecast.stale &&
      doubtLine(`This forecast is out of date: it was issued ${age(forecast.issued, station)}.`),
    forecast.overtaken &&
      doubtLine("This forecast was issued before the latest reading or correction was entered."),
    !forecast.trusted && doubtLine("This forecast rests on old readings, or lacks an input."),
    line("Forecast weather", forecast.weather),
    line(
      "Started from",
      `${sentence(forecast.started_from)} Issued ${local(forecast.issued, station.timezone)}`,
    ),
    events && line("Outlook", events),
    warnings,
  ];
}

export const loadNote = ({ guidance }) =>
  guidance.load_kg &&
  el("p.soft", el("strong", "Your load rule: "), sentence(guidance.load_kg.note));

export function daysTable(forecast) {
  const { ice_cm: ice, white_ice_cm: white, snow_cm: snow } = forecast.variables;
  const loads = forecast.guidance.load_kg?.values;
  const cm = unit("cm");
  const rows = forecast.dates.map((date, at) => [
    dayCell(date),
    el("strong", rough(ice.q50[at], "cm")),
    el("span.nowrap", range(ice, at, "cm")),
    ...[white, snow].filter(Boolean).map((band) => rough(band.q50[at], "cm")),
    ...(loads ? [el("span.nowrap", loads[at] === null ? "withheld" : load(loads[at]))] : []),
  ]);
  const headings = [
    "End of",
    `Ice, ${cm}`,
    "90% range",
    white && "White",
    snow && "Snow",
    loads && "Your rule",
  ];
  return table(headings.filter(Boolean), rows, "", "numbers");
}
