// The next specimen: typed in or picked from a list, and the verdict on it.
import { command, read, reasonOf } from "./link.js";
import { press } from "./press.js";
import { byId, changeWatch, describe, forPage, make, measureOf, setText, validity } from "./text.js";

const form = byId("entry");
const [choicesChanged, batchChanged, spentChanged] = [changeWatch(), changeWatch(), changeWatch()];
let rows = [];
let picked = -1;
let visits = 0;

function whyNotNow({ status, design }) {
  if (!design.is_metal) return "This config has a linear material, which is not formed specimen after specimen.";
  if (press.isMoving) return "The next can be loaded once the rams are at rest.";
  return status.under_load && status.specimen_used ? "Unload it before the next." : null;
}

function verdictOn(status, design) {
  if (status.change === "checking" || !design) return ["", "Checking…", "The gains are being certified for it."];

  const facts = `${status.specimen_id ?? "No id"}, ${describe(design.figures, measureOf(status))}.`;
  if (status.change) {
    const isOfEdit = ["refused", "needs_restart"].includes(status.last_edit?.verdict);
    return ["bad", "✗ Not taken.", `${isOfEdit ? status.last_edit.reason : "An earlier change was refused."} In force: ${facts}`];
  }
  if (!status.certified) return ["bad", "✗ Not certified.", facts];
  const hindrance = whyNotNow({ status, design }) ?? "";
  return status.specimen_used ? ["", "Used.", `${facts} ${hindrance}`] : ["good", "✓ Certified.", `${facts} ${hindrance}`];
}

/** After A-07 comes A-08. */
const following = id => id.replace(/\d+(?=\D*$)/, digits => String(BigInt(digits) + 1n).padStart(digits.length, "0"));

function showForm(status, design) {
  for (const input of form.querySelectorAll("input")) {
    input.placeholder = design.defaults[input.name] ?? "";
    const label = input.closest("[data-if-used]");
    if (label) label.hidden = !(input.name in design.defaults || input.value || form.elements.file.value);
  }
  setText("target-name", `Target (MPa, ${status.true_stress ? "true" : "engin."})`);
  const id = form.elements.id;
  if (spentChanged(status.specimen_id, status.specimen_spent) && status.specimen_spent && id.value === status.specimen_id) id.value = following(id.value);
}

function pick(at) {
  picked = at;
  byId("rows").querySelectorAll("button").forEach((button, each) => { button.ariaPressed = each === at; });
  byId("rows").children[at]?.scrollIntoView({ block: "nearest" });
  setText("next", rows[at] ? `Load ${rows[at].id}` : "Load next");
}

function showRows(note) {
  setText("list-note", note);
  byId("rows").replaceChildren(...rows.map((row, at) => make("li", {}, make(
    "button",
    { onclick: () => pick(at) },
    make("span", {}, row.id, validity(row.valid)),
    make("small", {}, describe(row.figures, measureOf(press.status)))))));
  pick(rows.findIndex(row => row.valid === null));
}

async function readList() {
  const name = byId("lists").value;
  rows = [];
  showRows("Reading…");
  try {
    const found = await read("list", { name });
    if (name !== byId("lists").value) return;
    rows = found;
    showRows(rows.some(row => row.valid === null) ? "" : "Every specimen of this list has a result.");
  } catch (error) {
    showRows(forPage(reasonOf(error)));
  }
}

function offer(select, options, wanted) {
  select.replaceChildren(...options.map(([value, text]) => make("option", { value, selected: value === wanted }, text)));
}

async function readChoices(batch) {
  try {
    const { folder, lists, files } = await read("lists");
    const ofBatch = lists.find(name => name.replace(/\.\w+$/, "") === batch);
    offer(form.elements.file, [["", "as in the config"], ...files.map(name => [name, name])], form.elements.file.value);
    offer(byId("lists"), lists.map(name => [name, name]), batchChanged(batch) && ofBatch || byId("lists").value);
    byId("file-field").hidden = files.length === 0;
    byId("lists").hidden = lists.length === 0;
    if (lists.length > 0) return await readList();
    rows = [];
    showRows(`There is no batch list (.csv or .xlsx) in ${folder}.`);
  } catch (error) {
    setText("list-note", forPage(reasonOf(error)));
  }
}

form.addEventListener("submit", event => {
  event.preventDefault();
  command("The specimen", "specimen", Object.fromEntries([...new FormData(form)].filter(([, value]) => value.trim())));
});
byId("next").addEventListener("click", () => command("The specimen", "next", { list: byId("lists").value, row: picked + 1, id: rows[picked].id }));
byId("lists").addEventListener("change", readList);
addEventListener("view", () => visits++);

export function showSpecimen() {
  const { status, design } = press;
  if (!status || !design) return;
  const [kind, word, text] = verdictOn(status, press.designInForce);
  byId("specimen-verdict").dataset.verdict = kind;
  setText("verdict-word", word);
  setText("verdict-text", forPage(text));
  showForm(status, design);

  const mayLoad = press.takesCommands && status.change !== "checking" && !whyNotNow(press);
  byId("load").disabled = !mayLoad;
  byId("next").disabled = !mayLoad || !rows[picked];
  form.hidden = byId("batch").hidden = !design.is_metal;
  if (choicesChanged(visits, status.last_result, !press.stale) && design.is_metal) readChoices(design.batch);
}
