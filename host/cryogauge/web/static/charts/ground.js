// The ground's temperature by depth, over the layers that are frozen.

import { svg } from "../lib/dom.js";
import { toShown, unit } from "../lib/units.js";
import { drawing, isNarrow, line, scale, text, ticks, valueGrid } from "./scales.js";

/** From and to which depth the ground is frozen, by the same straight lines as the host's. */
function frozenSpans(read, freezing_c) {
  const spans = [];
  read.slice(1).forEach((lower, at) => {
    const upper = read[at];
    const [above, below] = [upper.temp_c - freezing_c, lower.temp_c - freezing_c];
    if (above >= 0 && below >= 0) return;
    const front = upper.depth_cm + ((lower.depth_cm - upper.depth_cm) * above) / (above - below);
    const [top, base] = [above < 0 ? upper.depth_cm : front, below < 0 ? lower.depth_cm : front];
    if (spans.at(-1)?.[1] === top) spans.at(-1)[1] = base;
    else spans.push([top, base]);
  });
  return spans;
}

export function groundProfile({ thermometers, freezing_c, frost, thaw }) {
  const [width, height, left, top] = [isNarrow() ? 350 : 580, 260, 46, 26];
  const read = thermometers.filter(({ temp_c }) => temp_c !== null);
  const shown = [freezing_c, ...read.map(({ temp_c }) => temp_c)].map((one) => toShown(one, "°C"));
  const margin = (Math.max(...shown) - Math.min(...shown)) * 0.1 || 1;
  const [low, high] = [Math.min(...shown) - margin, Math.max(...shown) + margin];
  const deepest = toShown(thermometers.at(-1).depth_cm, "cm") * 1.04;
  const shownX = scale(low, high, left, width);
  const shownY = scale(0, deepest, top, height - 24);
  const x = (temp_c) => shownX(toShown(temp_c, "°C"));
  const y = (depth_cm) => shownY(toShown(depth_cm, "cm"));
  const spans = frozenSpans(read, freezing_c);
  if (spans.length && spans[0][0] === read[0].depth_cm && thaw.value === 0) spans[0][0] = 0;
  const front = (label, { value, reason }, shift) =>
    value > 0 &&
    reason !== "below_chain" &&
    text(left + 4, y(value) + shift, label, "start", "strong");
  return drawing(
    "ground",
    "The ground's temperature by depth",
    width,
    height,
    text(left - 6, 12, unit("cm"), "end"),
    spans.map(([from, to]) =>
      svg("rect.frozen", { x: left, y: y(from), width: width - left, height: y(to) - y(from) }),
    ),
    valueGrid(ticks(0, deepest, 6), shownY, left, width),
    ticks(low + margin / 2, high - margin / 2, isNarrow() ? 5 : 8).map((one) =>
      text(shownX(one), height - 6, `${one} ${unit("°C")}`.replace("-", "−")),
    ),
    line("freezing", x(freezing_c), top, x(freezing_c), height - 24),
    svg("polyline.curve", {
      points: read.map(({ temp_c, depth_cm }) => `${x(temp_c)},${y(depth_cm)}`).join(" "),
    }),
    thermometers.map(({ temp_c, depth_cm, suspect }) =>
      temp_c === null
        ? text(width, y(depth_cm) + 4, "no value", "end")
        : svg(`circle.${suspect ? "doubted" : "read"}`, { cx: x(temp_c), cy: y(depth_cm), r: 3.5 }),
    ),
    front("Thaw", thaw, -4),
    front("Frost", frost, 12),
  );
}
