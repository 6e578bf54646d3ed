// A reservoir's plan of releases, a flood-fed lake's level, and a lake's temperature.

import { profile } from "../charts/profile.js";
import { el } from "../lib/dom.js";
import { day } from "../lib/time.js";
import { limitAmount, rough, unit, volume, withUnits } from "../lib/units.js";
import { capital } from "../lib/words.js";
import { card, doubtLine, fact, soft, table } from "./basics.js";
import { ahead, basis, dayCell, partsOf, percent } from "./forecast.js";
import { daysOf, fanChart, isRun, onDay, trustLine } from "./forecast-facts.js";

const FLOW = "m³/s";
const NEAR_M = 2;

const flow = (m3s) => `${rough(m3s, FLOW)} ${unit(FLOW)}`;
const onLastDay = (part, name) => onDay(part, name, part.dates.length - 1);

/** A mark that is far away would flatten the chart. */
function marked({ marks_m, variables }) {
  const [[name, value]] = Object.entries(marks_m);
  const [{ q05, q95 }] = Object.values(variables);
  const isNear = Math.min(...q05) - NEAR_M < value && value < Math.max(...q95) + NEAR_M;
  return isNear && { value, label: capital(name) };
}

function planFacts(part) {
  if (!part.plan) return fact("Release", ahead("No plan"), soft("It waits for a new forecast."));
  const { days, filling } = part.plan;
  return [
    fact(
      `Advised release on ${day(part.dates[0])}`,
      ahead(rough(days[0].release_m3s, FLOW), unit(FLOW)),
      soft(capital(days[0].rule)),
    ),
    onLastDay(part, "reservoir_level_m"),
    filling &&
      fact(
        `Chance of filling to ${limitAmount(part.marks_m.full, "m")} by ${day(filling.inflow.last)}`,
        ahead(percent(filling.chance)),
        soft(`Releasing up to ${flow(filling.chosen_m3s)} from ${day(filling.inflow.first)}`),
      ),
  ];
}

/** Each rule once, with the days on which it is broken. */
function breaches({ plan, dates }) {
  const broken = new Set(plan.days.flatMap((one) => one.breaks));
  const when = (rule) => dates.filter((_, at) => plan.days[at].breaks.includes(rule));
  const days = (rule) => when(rule).map((date) => day(date));
  if (!broken.size) return soft("The plan breaks none of the rules that were checked.");
  return [...broken].map((rule) =>
    doubtLine(`The plan breaks a rule on ${days(rule).join(", ")}. ${withUnits(rule)}`),
  );
}

const planTable = ({ plan, dates }) =>
  table(
    ["Day", `Release, ${unit(FLOW)}`, "By", "Ice below"],
    plan.days.map(({ release_m3s, rule, ice, breaks }, at) => [
      dayCell(dates[at]),
      el(
        "strong.nowrap",
        breaks.length > 0 && el("span", { role: "img", "aria-label": "Breaks a rule" }, "▲ "),
        rough(release_m3s, FLOW),
      ),
      capital(rule),
      capital(ice.replace("-cover", " cover")),
    ]),
    "",
    "numbers",
  );

const ruleCurve = ({ inflow, space_m3, releases_m3s }) =>
  el(
    "div",
    el("h3", `To fill today's ${volume(space_m3).join(" ")} of space`),
    table(
      ["Chance", `Inflow from ${day(inflow.first)}, over`, "Release up to"],
      [90, 50, 10].map((chance) => [
        `${chance}%`,
        volume(inflow.exceeded_m3[chance]).join(" "),
        flow(releases_m3s[chance]),
      ]),
      "",
      "numbers",
    ),
  );

function flooding({ events, dates, marks_m }) {
  const { chance, q50 } = events.river_over_sill;
  return fact(
    `River over the ${limitAmount(marks_m.sill, "m")} sill by ${day(dates.at(-1))}`,
    ahead(percent(chance)),
    q50 && soft(`Most likely from ${day(q50)}`),
  );
}

const PARTS = {
  reservoir: {
    title: "Release plan",
    facts: planFacts,
    notices: (part) => part.plan && breaches(part),
    panes: (part) =>
      part.plan && [
        fanChart(part, marked(part)),
        el("div", planTable(part)),
        part.plan.filling && ruleCurve(part.plan.filling),
      ],
    note: "This is advice, from daily means. The levels hold only if it is followed. The winter rules are other dams' practice, and keeping to them does not rule out a jam.",
  },
  lake_level: {
    title: "Lake level",
    facts: (part) => [
      onDay(part, "lake_level_m", 2),
      onLastDay(part, "lake_level_m"),
      flooding(part),
    ],
    panes: (part) => [fanChart(part, marked(part)), daysOf(part, ["lake_level_m"])],
    note: "The river is not forecast from the weather, so this cannot foresee a flood from rain or an ice jam.",
  },
  lake_temperature: {
    title: "Lake temperature",
    facts: (part) => Object.keys(part.variables).map((name) => onLastDay(part, name)),
    notices: (part) =>
      soft(`Water temperature is at a depth of ${limitAmount(part.profile.shown_depth_m, "m")}.`),
    panes: (part) => [
      fanChart(part),
      el(
        "figure",
        el("h3", "By depth"),
        profile(part.profile),
        el(
          "ul.row.legend.soft",
          el("li.key.band", `Start of ${day(part.dates[0])}`),
          el("li", `┄ End of ${day(part.dates.at(-1))}`),
          el("li", "● Measured"),
        ),
      ),
    ],
    note: "The model is not fitted to this lake, and knows nothing of its inflows. It says nothing of the ice.",
  },
};

const summary = (part) => [
  el("div.facts", PARTS[part.model].facts(part), trustLine(part)),
  PARTS[part.model].notices?.(part),
];

const lakeParts = (forecast) => partsOf(forecast).filter(({ model }) => model in PARTS);

export const lakeCards = (station, forecast) =>
  lakeParts(forecast).map((part) => {
    const { title, panes, note } = PARTS[part.model];
    if (!isRun(part)) return card(title, basis(station, part));
    return card(
      title,
      summary(part),
      el("div.halves", panes(part)),
      el("div.sources", basis(station, { ...part, events: {} }), soft(note)),
    );
  });

/** For the bulletin of a station with no ice, which would leave no room. */
export const lakeFacts = (forecast) =>
  lakeParts(forecast).map((part) =>
    el(
      "div",
      isRun(part) && [summary(part), soft(PARTS[part.model].note)],
      part.warnings.map((text) => doubtLine(withUnits(text))),
    ),
  );
