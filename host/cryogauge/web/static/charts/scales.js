// What the drawings in SVG share.

import { svg } from "../lib/dom.js";

export const isNarrow = () => innerWidth < 760;
export const scale = (low, high, from, to) => (value) =>
  from + ((value - low) / (high - low)) * (to - from);

/** The least of 1, 2 or 5 times a power of ten that is at least `size`. */
export function roundStep(size) {
  const power = 10 ** Math.floor(Math.log10(size));
  return power * [1, 2, 5, 10].find((factor) => factor * power >= size);
}

/** At most `count` round values from `low` to `high`. */
export function ticks(low, high, count) {
  const step = roundStep((high - low) / count);
  const first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, at) =>
    Number(((first + at) * step).toFixed(6)),
  );
}

export const text = (x, y, content, anchor = "middle", kind = "") =>
  svg(`text.${kind}`, { x, y, "text-anchor": anchor }, content);
export const line = (kind, x1, y1, x2, y2) => svg(`line.${kind}`, { x1, y1, x2, y2 });

/** A line across the drawing at each value, which is written at its left. */
export const valueGrid = (values, y, left, right, written = String) =>
  values.map((one) => [
    line("grid", left, y(one), right, y(one)),
    text(left - 6, y(one) + 4, written(one), "end"),
  ]);

export const drawing = (kind, label, width, height, ...content) =>
  svg(
    `svg.drawing.${kind}`,
    { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": label },
    content,
  );
