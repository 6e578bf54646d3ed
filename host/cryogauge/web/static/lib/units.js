// The API is metric. Numbers become US units, and come back, only here.

import { isUs } from "./preferences.js";

// Symbol: the US symbol, how many of it make one, and what is added to a temperature.
const US = {
  mm: ["in", 1 / 25.4],
  cm: ["in", 1 / 2.54],
  m: ["ft", 1 / 0.3048],
  km: ["mi", 1 / 1.609344],
  "°C": ["°F", 1.8, 32],
  kg: ["lb", 1 / 0.45359237],
  "m/s": ["mph", 1 / 0.44704],
  "m²": ["ft²", 1 / 0.3048 ** 2],
  "m³/s": ["ft³/s", 1 / 0.3048 ** 3],
  "m³": ["acre-ft", 1 / 0.3048 ** 3 / 43560],
  "t/day": ["tons/day", 1 / 0.90718474],
  kPa: ["psi", 1 / 6.894757],
};
const DECIMALS = {
  ...{ cm: 1, "°C": 1, "W/m²": 0, "%": 0, µV: 0, µS: 1, kg: 0 },
  ...{ NTU: 1, FNU: 1, "mg/L": 0, "t/day": 1 },
};

function conversion(symbol) {
  const [shown, gain, offset = 0] = (isUs() && US[symbol]) || [symbol, 1];
  return { shown, gain, offset };
}

export const unit = (symbol) => conversion(symbol).shown;
export const toShown = (value, symbol) =>
  value * conversion(symbol).gain + conversion(symbol).offset;
export const toMetric = (value, symbol) =>
  Number(((value - conversion(symbol).offset) / conversion(symbol).gain).toFixed(4));

export function fixed(value, decimals) {
  const text = value.toLocaleString("en-US", {
    minimumFractionDigits: decimals,
    maximumFractionDigits: decimals,
  });
  return /[1-9]/.test(text) ? text.replace("-", "−") : text.replace("-", "");
}

export const number = (value, symbol, decimals = DECIMALS[symbol] ?? 2) =>
  fixed(toShown(value, symbol), decimals);
export const amount = (value, symbol, decimals) =>
  `${number(value, symbol, decimals)} ${unit(symbol)}`.trim();

/** A limit as its author would write it: no decimals that it does not need. */
export const limitAmount = (value, symbol) =>
  `${Number(toShown(value, symbol).toFixed(unit(symbol) === symbol ? 6 : 2))} ${unit(symbol)}`.trim();

const threeFigures = (value) => value.toLocaleString("en-US", { maximumSignificantDigits: 3 });

/** A forecast, which does not deserve a tenth of a centimetre, or a fourth figure of a flow. */
export function rough(value, symbol) {
  if (symbol === "m³/s") return threeFigures(toShown(value, symbol));
  return number(value, symbol, ["cm", "mm"].includes(symbol) ? Number(isUs()) : undefined);
}

/** A volume's figure and its unit. */
export function volume(m3) {
  const shown = toShown(m3, "m³");
  return shown < 1e6
    ? [threeFigures(shown), unit("m³")]
    : [threeFigures(shown / 1e6), `million ${unit("m³")}`];
}

/** Always rounded down. */
export const load = (kg) => `${fixed(Math.floor(toShown(kg, "kg") / 10) * 10, 0)} ${unit("kg")}`;

/** A difference, to which no offset applies. */
export function change(value, symbol) {
  const text = fixed(value * conversion(symbol).gain, DECIMALS[symbol] ?? 2);
  return `${value > 0 && /[1-9]/.test(text) ? "+" : ""}${text} ${unit(symbol)}`.trim();
}

/** The host's sentences stay as they were sent out, with US units beside each amount. */
export function withUnits(text, { hasChanges = false } = {}) {
  if (!isUs()) return text;
  return text.replace(
    /(?<![\w.,])(-?\d+(?:\.\d+)?) (mm|cm|m|°C|kg|m\/s|m³\/s|kPa|t\/day)(?![\w/²³])/g,
    (whole, value, symbol) =>
      // In words about a rate, 5 °C may be a change or a temperature.
      hasChanges && symbol === "°C" ? whole : `${whole} (${amount(Number(value), symbol)})`,
  );
}
