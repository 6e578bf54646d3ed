// The axes of a drawing with days across and a value up.

import { DAY_S, day, iso, seconds } from "../lib/time.js";
import { toShown, unit } from "../lib/units.js";
import { scale, text, ticks, valueGrid } from "./scales.js";

export const LEFT = 46;
export const dayNumber = (date) => seconds(date) / DAY_S;

/** It holds the metric `values`. `x` takes a day's number, and `y` a metric value. */
export function dayFrame({ first, last, values, symbol, width, height, mostDates }) {
  const shown = values.map((value) => toShown(value, symbol));
  const [least, most] = [Math.min(...shown), Math.max(...shown)];
  const margin = (most - least) * 0.08 || 0.5;
  const [low, high] = [least < 0 ? least - margin : Math.max(least - margin, 0), most + margin];
  const x = scale(first, last, LEFT, width - 20);
  const shownY = scale(low, high, height - 26, 22);
  const axes = [
    text(LEFT - 6, 12, unit(symbol), "end"),
    valueGrid(ticks(low, high, 6), shownY, LEFT, width),
    ticks(first, last, Math.min(last - first, mostDates)).map((one) =>
      text(x(one), height - 8, day(iso(one * DAY_S))),
    ),
  ];
  return { x, y: (value) => shownY(toShown(value, symbol)), axes };
}
