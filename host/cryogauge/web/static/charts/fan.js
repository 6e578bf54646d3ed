// A forecast by day: its median and 90% range, a level that matters, and what was seen before.

import { svg } from "../lib/dom.js";
import { LEFT, dayFrame, dayNumber } from "./day-frame.js";
import { drawing, isNarrow, line, text } from "./scales.js";

/** `level` is a value and its label. `seen` is pairs of a date and a value. */
export function fan({ label, symbol, dates, band, level, seen = [] }) {
  const [width, height, mostDates] = isNarrow() ? [350, 240, 5] : [580, 240, 8];
  const days = [...seen.map(([date]) => date), ...dates].map(dayNumber);
  const [first, last] = [Math.min(...days) - 1, Math.max(...days)];
  const values = [...band.q05, ...band.q95, ...seen.map(([, value]) => value)];
  if (level) values.push(level.value);
  const { x, y, axes } = dayFrame({ first, last, values, symbol, width, height, mostDates });
  const points = (values) => values.map((value, at) => `${x(dayNumber(dates[at]))},${y(value)}`);
  return drawing(
    "fan",
    label,
    width,
    height,
    axes,
    svg("polygon.claim", { points: [...points(band.q95), ...points(band.q05).reverse()].join(" ") }),
    svg("polyline.median", { points: points(band.q50).join(" "), fill: "none" }),
    level && [
      line("limit", LEFT, y(level.value), width, y(level.value)),
      text(LEFT + 4, y(level.value) - 5, level.label, "start", "strong"),
    ],
    seen.map(([date, value]) => svg("circle.read", { cx: x(dayNumber(date)), cy: y(value), r: 3 })),
  );
}
