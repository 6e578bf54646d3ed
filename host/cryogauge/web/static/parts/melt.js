// The forecasts of snow and of runoff.

import { el } from "../lib/dom.js";
import { DATE, day } from "../lib/time.js";
import { limitAmount, volume, withUnits } from "../lib/units.js";
import { sentence } from "../lib/words.js";
import { card, doubtLine, fact, soft } from "./basics.js";
import { ahead, basis, partsOf, percent } from "./forecast.js";
import { daysOf, fanChart, isRun, onDay, trustLine } from "./forecast-facts.js";

function meltOut({ snow_gone: gone }) {
  const when = (date) => (date ? day(date) : "later");
  return (
    gone?.q05 &&
    fact(
      "Melt-out",
      ahead(gone.q50 ? day(gone.q50) : "Not this season"),
      soft(`90% range ${when(gone.q05)} to ${when(gone.q95)}`),
    )
  );
}

function seasonVolume({ first, last, exceeded_m3 }) {
  return fact(
    `Volume, ${day(first)} to ${day(last, DATE)}`,
    ahead(...volume(exceeded_m3[50])),
    [90, 10].map((chance) =>
      soft(`${chance}% chance of more than ${volume(exceeded_m3[chance]).join(" ")}`),
    ),
  );
}

const MODELS = {
  snow: {
    title: "Snow forecast",
    columns: ["snow_depth_cm", "swe_mm", "runoff_mm"],
    facts: (part) => [
      onDay(part, "snow_depth_cm", 0),
      onDay(part, "swe_mm", 0),
      onDay(part, "swe_mm", part.dates.length - 1),
      meltOut(part.events),
    ],
    note: "Melt and rain is the water that reaches the ground in a day.",
    later: (part) => part.events.snow_gone && "Melt-out",
  },
  runoff: {
    title: "Flow forecast",
    columns: ["discharge_m3s"],
    facts: (part) => [
      part.flood_chance &&
        fact(
          `Chance of passing ${limitAmount(part.flood_m3s, "m³/s")} by ${day(part.dates.at(-1))}`,
          ahead(percent(part.flood_chance.at(-1))),
          soft(`${percent(part.flood_chance[2])} by ${day(part.dates[2])}`),
        ),
      onDay(part, "highest_discharge_m3s", part.dates.length - 1, "by"),
      part.volume && seasonVolume(part.volume),
    ],
    note: "Flows are daily means, so a peak of hours is higher. It cannot foresee an ice jam or an outburst.",
    later: (part) => part.volume && "Volume",
  },
};

const facts = (part) => el("div.facts", MODELS[part.model].facts(part), trustLine(part));

function sources(station, part) {
  const { note, later } = MODELS[part.model];
  const outlook = later(part) && withUnits(sentence(part.outlook_weather));
  return el(
    "div.sources",
    basis(station, { ...part, events: {} }),
    outlook && el("p.soft", el("strong", `${later(part)} from: `), outlook),
    soft(note),
  );
}

function meltCard(station, part) {
  const { title, columns } = MODELS[part.model];
  if (!isRun(part)) return card(title, basis(station, part));
  const flood = part.flood_m3s && { value: part.flood_m3s, label: "Flood level" };
  return card(
    title,
    facts(part),
    el("div.halves", fanChart(part, flood), daysOf(part, columns)),
    sources(station, part),
  );
}

const meltParts = (forecast) => partsOf(forecast).filter(({ model }) => model in MODELS);

export const meltCards = (station, forecast) =>
  meltParts(forecast).map((part) => meltCard(station, part));

/** For the bulletin's one page, on which the ice leaves no room for more. */
export const meltFacts = (station, forecast, isBrief) =>
  meltParts(forecast).map((part) =>
    isRun(part)
      ? el("div", facts(part), isBrief ? soft(MODELS[part.model].note) : sources(station, part))
      : doubtLine(`There is no ${part.model} forecast.`),
  );
