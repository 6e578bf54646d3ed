// The figures, chart and table that show one part of a forecast.

import { fan } from "../charts/fan.js";
import { el } from "../lib/dom.js";
import { day } from "../lib/time.js";
import { rough, unit } from "../lib/units.js";
import { doubtLine, table } from "./basics.js";
import { VARIABLES, bandFact, dayCell, percent, range } from "./forecast.js";

export const isRun = ({ variables }) => Object.keys(variables).length > 0;

export function onDay({ variables, dates }, name, at, word = "on") {
  const [label, symbol] = VARIABLES[name];
  return bandFact(`${label} ${word} ${day(dates[at])}`, variables[name], at, symbol);
}

/** Of the first variable, which is the one that is measured. `level` is a value and its label. */
export function fanChart(part, level) {
  const [name] = Object.keys(part.variables);
  const [title, symbol] = VARIABLES[name];
  return el(
    "figure",
    el("h3", title),
    fan({
      label: `${title}: median and 90% range`,
      symbol,
      dates: part.dates,
      band: part.variables[name],
      level,
      seen: Object.entries(part.readings),
    }),
    el(
      "ul.row.legend.soft",
      el("li.key.band", "Forecast: median and 90% range"),
      el("li", "● Measured"),
    ),
  );
}

export function daysOf({ dates, variables, flood_chance }, names) {
  const cells = (at) => (name) => {
    const symbol = VARIABLES[name][1];
    return [
      el("strong", rough(variables[name].q50[at], symbol)),
      " ",
      el("span.nowrap.soft", range(variables[name], at, symbol)),
    ];
  };
  const headings = names.map((name) => `${VARIABLES[name][0]}, ${unit(VARIABLES[name][1])}`);
  return table(
    ["Day", ...headings, ...(flood_chance ? ["Flood by then"] : [])],
    dates.map((date, at) => [
      dayCell(date),
      ...names.map(cells(at)),
      ...(flood_chance ? [percent(flood_chance[at])] : []),
    ]),
    "",
    "numbers",
  );
}

export const trustLine = ({ stale, trusted }) =>
  stale ? doubtLine("Old forecast") : !trusted && doubtLine("Not to be relied on");
