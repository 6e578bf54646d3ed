// A channel's latest value and its chart.

import "../charts/time-chart.js";
import { el } from "../lib/dom.js";
import { isDark, isUs } from "../lib/preferences.js";
import { age, isLate } from "../lib/time.js";
import { number, unit } from "../lib/units.js";
import { doubt, madeBy } from "../lib/words.js";
import { doubtLine, soft } from "./basics.js";
import { zoom } from "./period.js";

export function figure({ flag, value, reason }, symbol) {
  if (flag > 3 || value === null) return "–";
  return [
    (["saturated", "below_chain"].includes(reason) ? "≥ " : "") + number(value, symbol),
    " ",
    el("small", unit(symbol)),
  ];
}

export const isOld = (station, { latest }) => isLate(latest.time, station);

const methodLine = ({ latest }) => soft(madeBy(latest));

export function measuredLine(station, channel) {
  const when = age(channel.latest.time, station);
  return isOld(station, channel)
    ? doubtLine(`Old: measured ${when}`)
    : el("p.soft", `Measured ${when}`);
}

export function chart(station, channel, plot, options) {
  const limits = station.limits.filter((one) => one.channel === channel.name);
  const { name, label, symbol } = channel;
  const spec = {
    plot,
    name,
    label,
    symbol,
    limits,
    zone: station.timezone,
    look: [isDark(), isUs()],
    ...options,
  };
  const described = `${label} ${options.closeUp ? "forecast" : "over time"}. The arrow keys read its values.`;
  return el("time-chart", {
    spec,
    onzoom: (range) => zoom(station, range),
    tabindex: 0,
    role: "group",
    "aria-label": described,
  });
}

export function channelCard(station, channel, plot) {
  return el(
    "section.card.channel",
    { key: channel.name },
    el(
      "div.row.spread",
      el("h2", channel.label),
      el("p.figure", figure(channel.latest, channel.symbol)),
    ),
    isOld(station, channel) && measuredLine(station, channel),
    methodLine(channel),
    doubtLine(doubt(channel.latest)),
    chart(station, channel, plot, { height: 130 }),
  );
}
