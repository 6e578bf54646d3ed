// Past forecasts of one lead time: each one's range, and the reading that followed.

import { svg } from "../lib/dom.js";
import { dayFrame, dayNumber } from "./day-frame.js";
import { drawing, isNarrow, line } from "./scales.js";

export const isInside = ({ q05, q95, read }) => q05 <= read && read <= q95;

export function verification(past, symbol) {
  const [width, height, mostDates] = isNarrow() ? [350, 280, 5] : [1200, 280, 14];
  const days = past.map((one) => dayNumber(one.day));
  const [first, last] = [Math.min(...days) - 1, Math.max(...days) + 1];
  const values = past.flatMap(({ q05, q95, read }) => [q05, q95, read]);
  const { x, y, axes } = dayFrame({ first, last, values, symbol, width, height, mostDates });
  const bar = Math.min((x(1) - x(0)) * 0.7, 14);
  const mark = (one, at) => {
    const middle = x(days[at]);
    return [
      svg("rect.claim", {
        x: middle - bar / 2,
        y: y(one.q95),
        width: bar,
        height: Math.max(y(one.q05) - y(one.q95), 1),
      }),
      line("median", middle - bar / 2, y(one.q50), middle + bar / 2, y(one.q50)),
      isInside(one)
        ? svg("circle.read", { cx: middle, cy: y(one.read), r: isNarrow() ? 2 : 3 })
        : svg("path.missed", { d: `M${middle - 4} ${y(one.read) - 4}l8 8m0 -8l-8 8` }),
    ];
  };
  return drawing(
    "verification",
    "Past forecasts and the readings that followed. The table below gives the same figures.",
    width,
    height,
    axes,
    past.map(mark),
  );
}
