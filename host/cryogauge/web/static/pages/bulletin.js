// The day's ice bulletin, on one sheet of paper.

import { layers } from "../charts/layers.js";
import { list } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { DATE, local } from "../lib/time.js";
import { NOT_A_VERDICT, doubt, joined, plural, sentence, words } from "../lib/words.js";
import { said } from "../parts/alert-card.js";
import { badge, button, doubtLine, fact } from "../parts/basics.js";
import { figure, isOld } from "../parts/channel.js";
import { basis, daysTable, iceOf, loadForecast, loadNote } from "../parts/forecast.js";
import { lakeFacts } from "../parts/lake.js";
import { meltFacts } from "../parts/melt.js";
import { riverFacts, riverNotes } from "../parts/river.js";

const CHANNELS = ["ice_cm", "air_temp_c", "stage_m", "snow_cm"];
const WITHOUT_ICE = [...CHANNELS, "snow_depth_cm", "discharge_m3s"];
const MOST_ALERTS = 4;

export async function load({ name }) {
  const [forecast, readings] = await Promise.all([
    loadForecast(name),
    list(`stations/${name}/readings`, {}, 24),
  ]);
  return { forecast, readings };
}

function measurements(station, readings, names) {
  const when = (time) => el("p.soft", local(time, station.timezone));
  const measured = names.flatMap((name) =>
    station.channels.filter((one) => one.name === name),
  ).map((one) =>
    fact(
      one.label,
      figure(one.latest, one.symbol),
      when(one.latest.time),
      isOld(station, one) && doubtLine("Old"),
      doubtLine(doubt(one.latest)),
    ),
  );
  const drilled = readings.find((one) => one.variable === "ice_cm");
  const byHand =
    drilled &&
    fact(
      `Ice by ${drilled.method === "manual" ? "hand" : words(drilled.method)}`,
      figure({ flag: 1, value: drilled.value }, "cm"),
      when(drilled.time),
    );
  return el("div.facts", measured.slice(0, 1), byHand, measured.slice(1));
}

function alerts(station, open) {
  const problems = Object.keys(station.problems);
  return el(
    "ul.notices",
    open
      .slice(0, MOST_ALERTS)
      .map((one) =>
        el(
          "li",
          badge(one.level),
          " ",
          el("strong", sentence(said(one, one.title))),
          " ",
          sentence(said(one, one.message)),
        ),
      ),
    open.length > MOST_ALERTS &&
      el(
        "li",
        `And ${plural(open.length - MOST_ALERTS, "more open alert")}, of no higher level: see the console.`,
      ),
    !open.length &&
      el("li", "No alert is open. That means only that none of this station's rules is breached."),
    problems.length > 0 &&
      el("li", doubtLine(`The host has a problem with this station's ${problems.join(", ")}.`)),
  );
}

export function render({ station, open, forecast, readings }) {
  const hasDays = forecast?.variables.ice_cm;
  const isOfIce = iceOf(forecast) === forecast;
  return [
    el(
      "div.row",
      button("Print", () => print(), "primary"),
      el("p.soft", "One page, A4 or Letter."),
    ),
    el(
      "article.card.bulletin",
      station.simulated && el("p.stamp", "Simulated data. Not for decisions."),
      el(
        "div.row.spread.masthead",
        el("div", el("p.soft", isOfIce ? "Ice bulletin" : "Bulletin"), el("h2", station.title)),
        el("p.date", local(station.now, station.timezone, { weekday: "long", ...DATE })),
      ),
      measurements(station, readings, isOfIce ? CHANNELS : WITHOUT_ICE),
      forecast?.river && el("div", riverFacts(forecast), riverNotes(forecast)),
      !isOfIce && lakeFacts(forecast),
      meltFacts(station, forecast, isOfIce),
      alerts(station, open),
      layers(station, forecast, readings, 190),
      el(
        "div.columns",
        hasDays && daysTable(forecast),
        isOfIce && el("div.sources", basis(station, forecast), hasDays && loadNote(forecast)),
      ),
      isOfIce && el("p.verdict", NOT_A_VERDICT),
      el(
        "p.soft",
        joined(
          `As of ${local(station.now, station.timezone)} (${station.timezone})`,
          `station ${station.name}`,
          "cryogauge",
        ),
      ),
    ),
  ];
}
