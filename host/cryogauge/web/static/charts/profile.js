// A lake's temperature against depth: now, with its range and its readings, and on the last day.

import { svg } from "../lib/dom.js";
import { toShown, unit } from "../lib/units.js";
import { drawing, isNarrow, scale, text, ticks, valueGrid } from "./scales.js";

export function profile({ depths_m, now, last, measured_c }) {
  const [width, height, left, top] = [isNarrow() ? 350 : 580, 240, 46, 22];
  const [warmth, depth] = [(c) => toShown(c, "°C"), (m) => toShown(m, "m")];
  const values = [...now.q05, ...now.q95, ...last.q50, ...measured_c.map(([, c]) => c)].map(warmth);
  const [low, high] = [Math.min(...values) - 0.3, Math.max(...values) + 0.3];
  const deepest = depth(Math.max(...depths_m, ...measured_c.map(([m]) => m)));
  const x = scale(low, high, left, width - 30);
  const y = scale(0, deepest, top, height - 26);
  const points = (temps) => temps.map((c, at) => `${x(warmth(c))},${y(depth(depths_m[at]))}`);
  return drawing(
    "fan",
    "Water temperature against depth: median and 90% range",
    width,
    height,
    text(left - 6, 10, unit("m"), "end"),
    text(width, height - 8, unit("°C"), "end"),
    valueGrid(ticks(0, deepest, 6), y, left, width),
    ticks(low, high, isNarrow() ? 6 : 9).map((one) => text(x(one), height - 8, String(one))),
    svg("polygon.claim", { points: [...points(now.q95), ...points(now.q05).reverse()].join(" ") }),
    svg("polyline.median", { points: points(now.q50).join(" "), fill: "none" }),
    svg("polyline.median", {
      points: points(last.q50).join(" "),
      fill: "none",
      "stroke-dasharray": "2 5",
    }),
    measured_c.map(([m, c]) => svg("circle.read", { cx: x(warmth(c)), cy: y(depth(m)), r: 3 })),
  );
}
