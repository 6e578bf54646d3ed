// Frost and thaw in the ground, from a chain of thermometers and from probing.

import { groundProfile } from "../charts/ground.js";
import { get } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { local } from "../lib/time.js";
import { amount, number, unit } from "../lib/units.js";
import { doubt } from "../lib/words.js";
import { card, doubtLine, fact, table } from "./basics.js";
import { figure, measuredLine } from "./channel.js";

const isProbing = ({ variable }) => /^(frost|thaw)_depth_cm$/.test(variable);

export const loadGround = (station, readings) =>
  (station.methods.includes("ground_chain") || readings.some(isProbing)) &&
  get(`stations/${station.name}/ground`);

const depth = (label, sample) => fact(label, figure(sample, "cm"), doubtLine(doubt(sample)));

function chainFacts(station, { frost, thaw, from_below, permafrost }) {
  return el(
    "div.stack",
    el(
      "div.facts",
      depth("Frost depth", frost),
      frost.value === 0 && thaw.value === 0
        ? fact("Thaw depth", "–", el("p.soft", "No frozen ground"))
        : depth("Thaw depth", thaw),
      from_below &&
        fact(
          "Last frost's thaw from below",
          figure(from_below, "%"),
          el("p.soft", `Gone ${local(from_below.time, station.timezone)}`),
          doubtLine(doubt(from_below)),
        ),
    ),
    measuredLine(station, { latest: frost }),
    el(
      "p.soft",
      permafrost
        ? "Frost depth is how far this winter's frost has come down, and thaw depth the top of the permafrost."
        : "The ground is frozen from the thaw depth down to the frost depth.",
      " Both are where the temperature passes freezing, at this one spot.",
    ),
  );
}

function probingsTable({ timezone }, probings) {
  const cm = (value) => (value === null ? "–" : number(value, "cm"));
  const row = ({ time, frost_cm, thaw_cm, from_below_pct }) => [
    local(time, timezone),
    cm(thaw_cm),
    frost_cm === 0
      ? `Gone${from_below_pct === null ? "" : `, ${amount(from_below_pct, "%")} from below`}`
      : cm(frost_cm),
  ];
  const headings = ["Probed", `Thaw, ${unit("cm")}`, `Frost, ${unit("cm")}`];
  return probings.length > 0 && table(headings, probings.map(row), "", "numbers");
}

export function groundCards(station, ground) {
  if (!ground) return [];
  const [chains, probed] = [Object.entries(ground.chains), probingsTable(station, ground.probings)];
  if (!chains.length) return probed && card("Frozen ground", probed);
  return chains.map(([channel, chain], place) =>
    card(
      chains.length > 1 ? `Frozen ground: ${channel}` : "Frozen ground",
      el(
        "div.halves",
        el("div.stack", chainFacts(station, chain), !place && probed),
        el(
          "figure",
          groundProfile(chain),
          el(
            "ul.row.legend.soft",
            el("li.key.frost", "Frozen"),
            el("li", "● Thermometer"),
            chain.thermometers.some((one) => one.suspect && one.temp_c !== null) &&
              el("li", "○ Suspect"),
          ),
        ),
      ),
    ),
  );
}
