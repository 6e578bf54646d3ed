// Suspended sediment, and the curve by which it is worked out.

import { sedimentCurve } from "../charts/sediment-curve.js";
import { get } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { local } from "../lib/time.js";
import { limitAmount } from "../lib/units.js";
import { doubt, plural } from "../lib/words.js";
import { card, doubtLine, fact } from "./basics.js";
import { figure, measuredLine } from "./channel.js";

export const loadSediment = (station) =>
  station.methods.includes("sediment") ? get(`stations/${station.name}/sediment-curves`) : [];

const round = (value, digits = 3) => Number(value.toPrecision(digits));

function curveWords({ timezone }, curve) {
  const { coefficient, exponent, lowest, highest, input_symbol, samples, r2 } = curve;
  const range = [lowest, highest].map((one) => limitAmount(round(one ?? 0), input_symbol));
  return [
    coefficient &&
      `mg/L = ${round(coefficient)} × (${input_symbol})^${round(exponent)}, from ${range.join(" to ")}. Beyond that, values are suspect.`,
    r2 !== null &&
      `Fitted to ${plural(samples.length, "sample")}, with r² ${r2.toFixed(2)}. About two in three lie within a factor of ${(10 ** curve.scatter_log10).toFixed(2)} of it.`,
    samples.length > 0 && `Last sampled ${local(samples.at(-1).time, timezone)}.`,
    input_symbol === "m³/s" && "A curve from discharge misses bursts, and holds for one season.",
    "Bedload is not included.",
  ];
}

export function sedimentCards(station, curves) {
  const channelOf = (wanted) => station.channels.find(({ name }) => name === wanted);
  const now = (channel) =>
    channel &&
    fact(channel.label, figure(channel.latest, channel.symbol), doubtLine(doubt(channel.latest)));
  return curves.map((curve) => {
    const [sediment, picture] = [channelOf(curve.output), sedimentCurve(curve)];
    const load = channelOf(curve.output.replace(/_mgl$/, "_load_tday"));
    return card(
      curves.length > 1 ? `Sediment: ${curve.output}` : "Sediment",
      el(
        "div.halves",
        el(
          "div.stack",
          el("div.facts", [channelOf(curve.input), sediment, load].map(now)),
          sediment && measuredLine(station, sediment),
          doubtLine(curve.problem),
          el("div.sources", curveWords(station, curve).map((text) => text && el("p.soft", text))),
        ),
        picture &&
          el(
            "figure",
            picture,
            el("ul.row.legend.soft", el("li.key.measured", "Curve"), el("li", "● Sample")),
          ),
      ),
    );
  });
}
