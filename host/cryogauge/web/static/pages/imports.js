// The files that have been imported, and the way to take one out again.

import { list, may, send } from "../lib/api.js";
import { el } from "../lib/dom.js";
import { local, seconds } from "../lib/time.js";
import { joined } from "../lib/words.js";
import { button, card, growing, keyed, stationLink, table } from "../parts/basics.js";
import { ask, tell } from "../parts/forms.js";
import { findings, importFile, mappingTable, outcome, period } from "../parts/import-form.js";
import { zoom } from "../parts/period.js";

const shown = growing(25);

export const load = async ({ name }) => ({
  imports: await list(`stations/${name}/imports`, {}, shown.most),
});

function undo(station, { id, file }) {
  const question = el(
    "p.typed",
    `This removes the values that ${file} added, but for those that a later import also had. To get them back, you will need the file.`,
  );
  ask(`Undo import ${id}`, question, "Undo the import", async () => {
    await send("DELETE", `stations/${station.name}/imports/${id}`);
    return `Import ${id} is undone.`;
  });
}

function draw(station, { first, last }) {
  zoom(station, [seconds(first), seconds(last) + 1]);
  location.hash = stationLink(station.name);
}

function details({ timezone }, one) {
  const about = joined(one.file_format, one.reading.zone, `SHA-256 ${one.sha256}`);
  const content = [el("p.soft.typed", about), mappingTable(one), findings(one, timezone)];
  tell(one.file, content).classList.add("wide");
}

export function render({ station, imports }) {
  const zone = station.timezone;
  const row = (one) =>
    keyed(one.id, [
      [el("strong.typed", one.file), el("p.soft", `Import ${one.id}`)],
      period(one, zone),
      outcome(one),
      [
        `${local(one.time, zone)} by ${one.who}`,
        one.undone && el("p.doubt", `Undone ${local(one.undone, zone)} by ${one.undone_by}`),
      ],
      el(
        "div.row",
        button("Details", () => details(station, one)),
        !one.undone && !one.weather_ahead && button("Draw", () => draw(station, one)),
        !one.undone && may("operator") && button("Undo", () => undo(station, one)),
      ),
    ]);
  return card(
    ["Imports", may("operator") && button("Import a file", () => importFile(station), "primary")],
    table(
      ["File", "Period", "Values", "Imported", ""],
      imports.map(row),
      "Nothing has been imported.",
      "stacked.imports",
    ),
    imports.more && shown.button(),
    el("p.soft", "Imported values are checked, drawn and fitted on. They raise and clear no alert."),
  );
}
