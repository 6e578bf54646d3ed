// Samples and their curve, on logarithmic scales.

import { svg } from "../lib/dom.js";
import { toShown, unit } from "../lib/units.js";
import { drawing, isNarrow, line, scale, text, valueGrid } from "./scales.js";

/** A scale that holds the values, and its round numbers. */
function axis(values, from, to) {
  const logarithms = values.map(Math.log10);
  const [low, high] = [Math.min(...logarithms) - 0.2, Math.max(...logarithms) + 0.2];
  const marks = [];
  for (let power = Math.floor(low); power < high; power++)
    for (const factor of high - low < 2.5 ? [1, 2, 5] : [1]) marks.push(Number(`${factor}e${power}`));
  const place = scale(low, high, from, to);
  return [
    (value) => place(Math.log10(value)),
    marks.filter((one) => one > 10 ** low && one < 10 ** high),
  ];
}

export function sedimentCurve(curve) {
  const { coefficient, exponent, lowest, highest, input_label, input_symbol } = curve;
  const [width, height, left] = [isNarrow() ? 350 : 580, 260, 50];
  const shown = (input, mgl) => [toShown(input, input_symbol), mgl];
  const ends = coefficient ? [lowest || highest / 100, highest] : [];
  const law = ends.map((input) => shown(input, coefficient * input ** exponent));
  const samples = curve.samples
    .filter((one) => one.input > 0 && one.sediment_mgl > 0)
    .map((one) => shown(one.input, one.sediment_mgl));
  const all = [...law, ...samples];
  if (!all.length) return null;
  const [x, xMarks] = axis(all.map(([input]) => input), left, width - 16);
  const [y, yMarks] = axis(all.map(([, mgl]) => mgl), height - 40, 22);
  const written = (value) => value.toLocaleString("en-US", { maximumSignificantDigits: 1 });
  return drawing(
    "rating",
    `Suspended sediment against ${input_label.toLowerCase()}`,
    width,
    height,
    text(left - 6, 12, "mg/L", "end"),
    valueGrid(yMarks, y, left, width - 16, written),
    xMarks.map((one) => [
      line("grid", x(one), 22, x(one), height - 40),
      text(x(one), height - 24, written(one)),
    ]),
    text((left + width) / 2, height - 6, `${input_label}, ${unit(input_symbol)}`),
    svg("polyline.curve", { points: law.map(([input, mgl]) => `${x(input)},${y(mgl)}`).join(" ") }),
    samples.map(([input, mgl]) => svg("circle.read", { cx: x(input), cy: y(mgl), r: 3.5 })),
  );
}
