// A station now: its leading channel with the forecast, the ice's layers, and every other channel.

import { layers } from "../charts/layers.js";
import { list } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { refresh } from "../lib/signals.js";
import { NOT_A_VERDICT, doubt, plural } from "../lib/words.js";
import { clearedTable } from "../parts/alert-card.js";
import { button, card, doubtLine, fact } from "../parts/basics.js";
import { channelCard, chart, figure, measuredLine } from "../parts/channel.js";
import { basis, daysTable, factsAhead, iceOf, loadForecast, loadNote } from "../parts/forecast.js";
import { trustLine } from "../parts/forecast-facts.js";
import { groundCards, loadGround } from "../parts/ground.js";
import { lakeCards } from "../parts/lake.js";
import { meltCards } from "../parts/melt.js";
import { loadPlot, periodControls } from "../parts/period.js";
import { riverCard } from "../parts/river.js";
import { loadSediment, sedimentCards } from "../parts/sediment.js";

let withSignals = false;

const isMain = (station, { name, signal }) =>
  !signal || station.limits.some((limit) => limit.channel === name);

export async function load(station) {
  const channels = station.channels.filter(
    (one, place) => withSignals || !place || isMain(station, one),
  );
  const [forecast, readings, cleared] = await Promise.all([
    loadForecast(station.name),
    list(`stations/${station.name}/readings`, {}, 24),
    list("alerts", { station: station.name, state: "cleared" }, 5),
  ]);
  const [curves, ground, ...plots] = await Promise.all([
    loadSediment(station),
    loadGround(station, readings),
    ...channels.map((one) => loadPlot(station, one, forecast?.issued)),
  ]);
  return { channels, forecast, readings, cleared, plots, curves, ground };
}

function leadCard(station, channel, plot, forecast) {
  const legend = el(
    "ul.row.legend.soft",
    el("li.key.measured", "Measured"),
    el("li.key.suspect", "Suspect"),
    el("li.key.hole", "No records"),
    el("li.key.failed", "Failed"),
    plot.forecast && el("li.key.band", "Forecast: median, 50% and 90% ranges"),
    station.limits.some((limit) => limit.channel === channel.name) &&
      el("li.key.limit", "Your limits"),
  );
  const now = fact(
    channel.label,
    figure(channel.latest, channel.symbol),
    measuredLine(station, channel),
    doubtLine(doubt(channel.latest)),
  );
  const isForecast = plot.forecast && forecast?.variables[channel.name];
  return el(
    "section.card",
    { id: "lead" },
    el(
      "div.panes",
      el(
        "div",
        el("div.row.spread", now, periodControls(station, plot)),
        chart(station, channel, plot, { height: 260 }),
      ),
      isForecast &&
        el(
          "div",
          el("div.facts", factsAhead(forecast, channel)),
          chart(station, channel, plot, { height: 260, closeUp: true }),
        ),
    ),
    legend,
    isForecast && el("div.sources", basis(station, forecast)),
  );
}

function iceCard(station, forecast, readings, withBasis) {
  const picture = layers(station, forecast, readings);
  const hasDays = forecast?.variables.ice_cm;
  if (!picture) {
    const hasIce = station.channels.some(({ name }) => name === "ice_cm");
    const isDue = hasIce || forecast?.unreadable;
    return isDue && el("div.card", basis(station, forecast), el("p.soft", NOT_A_VERDICT));
  }
  return card(
    [forecast?.guidance.load_kg ? "Layers and load" : "Layers", hasDays && trustLine(forecast)],
    el("div.panes.ice", picture, hasDays && el("div", daysTable(forecast))),
    el(
      "div.sources",
      withBasis && basis(station, forecast),
      hasDays && loadNote(forecast),
      el("p.soft", NOT_A_VERDICT),
    ),
  );
}

export function render({ station, channels, forecast, readings, cleared, plots, curves, ground }) {
  const [lead, ...others] = channels;
  const ice = iceOf(forecast);
  const signals = station.channels.slice(1).filter((one) => !isMain(station, one)).length;
  const toggle = () => {
    withSignals = !withSignals;
    refresh();
  };
  return [
    lead
      ? leadCard(station, lead, plots[0], ice)
      : el("p.card.soft", "This station has sent no records yet."),
    forecast?.river && riverCard(station, forecast),
    iceCard(station, ice, readings, !ice?.variables[lead?.name]),
    lakeCards(station, forecast),
    meltCards(station, forecast),
    sedimentCards(station, curves),
    groundCards(station, ground),
    el(
      "div.channels",
      others.map((channel, place) => channelCard(station, channel, plots[place + 1])),
    ),
    el(
      "div.row",
      signals > 0 &&
        button(`${withSignals ? "Hide" : "Show"} ${plural(signals, "raw channel")}`, toggle),
      lead &&
        el("p.soft.pointer", "Drag across a chart to zoom them all. Double-click to go back."),
    ),
    cleared.length > 0 &&
      card("Recently cleared alerts", clearedTable(cleared, { withStation: false })),
  ];
}
