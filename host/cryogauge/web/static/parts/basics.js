// Small pieces that every page uses. A level always has its shape and its name beside its colour.

import { el } from "../lib/dom.js";
import { refresh } from "../lib/signals.js";

export const MARKS = { critical: "■", warning: "▲", advisory: "◆" };
const RANKS = { critical: 3, warning: 2, advisory: 1 };

const isWaiting = (alert) => !alert.acknowledged && !alert.shelved_until;
export const worstFirst = (one, other) =>
  RANKS[other.level] - RANKS[one.level] || isWaiting(other) - isWaiting(one);

export const badge = (level, text = level) =>
  el(`span.badge.${level}`, el("span", { "aria-hidden": "true" }, `${MARKS[level]} `), text);
export const simulated = (thing) => thing.simulated && el("span.badge.simulated", "Simulated");
export const stationLink = (name, tab = "") => `#/stations/${name}${tab && `/${tab}`}`;
export const button = (label, onclick, kind = "", more = {}) =>
  el(`button.${kind}`, { type: "button", onclick, ...more }, label);

export const soft = (text) => text && el("p.soft", text);
export const doubtLine = (text) => text && el("p.doubt", `▲ ${text}`);

/** The `most` that a long list shows, and a button that makes it more. */
export function growing(most) {
  const shown = { most, button: (label = "Show earlier ones") => button(label, grow) };
  function grow() {
    shown.most *= 4;
    refresh();
  }
  return shown;
}

/** Buttons of which one is pressed. `options` maps each label to its value. */
export const choice = (label, options, chosen, choose) =>
  el(
    "div.choice",
    { role: "group", "aria-label": label },
    Object.entries(options).map(([text, value]) =>
      button(text, () => choose(value), "", { "aria-pressed": String(value === chosen) }),
    ),
  );

/** `heading` is a title, or a title and the controls beside it. */
export function card(heading, ...content) {
  const [title, ...controls] = [heading].flat();
  return el(
    "section.card",
    { key: title },
    el("div.row.spread", el("h2", title), el("div.row", controls)),
    content,
  );
}

/** At phone width each row becomes a block, whose cells carry their headings. */
export function table(headings, rows, empty = "None.", kind = "stacked") {
  if (!rows.length) return el("p.soft", empty);
  const line = (cells) =>
    el(
      "tr",
      { key: cells.key },
      cells.map((cell, at) => el("td", { "data-label": headings[at] }, el("div", cell))),
    );
  const head = el(
    "thead",
    el(
      "tr",
      headings.map((text) => el("th", { scope: "col" }, text)),
    ),
  );
  return el(`table.${kind}`, head, el("tbody", rows.map(line)));
}

/** A row with buttons needs a key, so that a click never lands on the row that took its place. */
export const keyed = (key, cells) => Object.assign(cells, { key: String(key) });

export const fact = (label, value, ...more) =>
  el("div.fact", el("h3", label), el("p.figure", value), more);
