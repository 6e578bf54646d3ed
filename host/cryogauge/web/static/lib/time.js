// Times for people: in a station's own zone, or with no zone given in the browser's.

export const DAY_S = 86400;
export const DAY = { day: "numeric", month: "short" };
export const DATE = { ...DAY, year: "numeric" };
export const HOUR = { hour: "2-digit", minute: "2-digit", hourCycle: "h23" };
const FULL = { ...DATE, ...HOUR };

export const seconds = (iso) => Date.parse(iso) / 1000;
export const iso = (time_s) => new Date(Math.round(time_s) * 1000).toISOString();

const formats = new Map();

function format(locale, timeZone, parts) {
  const key = JSON.stringify([locale, timeZone, parts]);
  if (!formats.has(key)) formats.set(key, new Intl.DateTimeFormat(locale, { ...parts, timeZone }));
  return formats.get(key);
}

/** `time` is ISO text or Unix seconds. */
export const local = (time, zone, parts = FULL) =>
  format("en-GB", zone, parts).format(typeof time === "string" ? Date.parse(time) : time * 1000);

/** A calendar day, which belongs to no time zone. */
export const day = (date, parts = DAY) => local(date, "UTC", parts);

/** As a datetime-local input holds it. */
export const typed = (time_s, zone) =>
  format("sv-SE", zone, { dateStyle: "short", timeStyle: "short" })
    .format(time_s * 1000)
    .replace(" ", "T");

/** When a calendar day starts in a zone. */
export function midnight(date, zone) {
  const asUtc = seconds(date);
  const offset = (time_s) => seconds(`${typed(time_s, zone)}Z`) - time_s;
  return asUtc - offset(asUtc - offset(asUtc));
}

export function span(length_s) {
  const minutes = length_s / 60;
  if (minutes < 120) return `${Math.floor(minutes)} min`;
  return minutes < 2880 ? `${Math.floor(minutes / 60)} h` : `${Math.floor(minutes / 1440)} days`;
}

/** Whether a station has missed three reports since then. */
export const isLate = (time, { now, report_every_s }) =>
  seconds(now) - seconds(time) > 3 * report_every_s;

/** By the clock of whatever has a `now`: a replayed station's has stopped. */
export function age(time, { now }) {
  const length_s = seconds(now) - seconds(time);
  return length_s < 60 ? "just now" : `${span(length_s)} ago`;
}
