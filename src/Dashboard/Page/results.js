// Finished strokes: their list, the overlay of their flow curves, and their files.
import { Chart, COLOURS, span } from "./chart.js";
import { download, read, reasonOf, refuse } from "./link.js";
import { press } from "./press.js";
import { byId, changeWatch, fixed, forPage, make, rounded, setText, validity } from "./text.js";
import { openedView } from "./views.js";

const STYLES = [
  { colour: COLOURS.blue },
  { colour: COLOURS.orange, dash: [8, 4] },
  { colour: COLOURS.green, dash: [2, 3] },
  { colour: "#a23b78", dash: [10, 3, 2, 3] },
  { colour: COLOURS.ink, dash: [4, 4] },
  { colour: "#8a6d00", dash: [16, 5] },
];
const FILES = { "report.html": "Report", "curve.csv": "Curve", "summary.json": "Summary", "stroke.slrec": "Recording" };

const overlay = new Chart(byId("overlay"));
const listChanged = changeWatch();
const curves = new Map();
const ticked = new Set();
let results = [];
let chosen = null;
let visits = 0;

export const resultNamed = name => results.find(result => result.name === name);

const mainStep = summary => summary.steps.reduce((best, step) => step.to_strain - step.from_strain > best.to_strain - best.from_strain ? step : best, summary.steps[0]);
const listed = parts => parts.filter(([value]) => Number.isFinite(value)).map(([value, say]) => say(value)).join(", ");
const saveButton = (text, values, name) => make("button", { className: "plain", onclick: () => download(values, name) }, `↓ ${text}`);

function conditionsOf(summary) {
  const started = new Date(summary.started);
  const isToday = started.toDateString() === new Date().toDateString();
  const time = started.toLocaleString([], { timeStyle: "short", hourCycle: "h23", dateStyle: isToday ? undefined : "short" });
  const asked = listed([[summary.temperature_asked_c, value => `${value} °C`], [mainStep(summary)?.rate_asked_per_s, value => `${value}/s`]]);
  return [time, asked, summary.simulated ? "simulated" : ""].filter(Boolean).join(", ");
}

const figuresOf = summary => listed([
  [summary.peak_force_kn, value => `peak ${rounded(value)} kN`],
  [summary.peak_flow_stress_mpa, value => `true flow stress up to ${fixed(value, 1)} MPa`],
  [summary.plastic_strain, value => `strain ${fixed(value, 3)}`],
  [summary.final_length_mm, value => `now ${fixed(value, 2)} mm long`],
  [summary.temperature_reached_c, value => `at ${fixed(value, 0)} °C`],
]);

/** The ticked ones, and the one whose figures are on show. */
async function drawOverlay() {
  const wanted = () => [...new Set([...ticked, chosen])].filter(name => resultNamed(name)?.summary).slice(0, STYLES.length);
  for (const name of wanted().filter(name => !curves.has(name))) {
    try {
      curves.set(name, await read("curve", { result: name }));
    } catch (error) {
      refuse(`${name} cannot be drawn. ${reasonOf(error)}`);
    }
  }
  const lines = wanted().filter(name => curves.has(name)).map((name, at) => ({
    x: curves.get(name).strain,
    y: curves.get(name).stress_mpa,
    label: `${name.replace(/^0+/, "")}${resultNamed(name).summary.valid ? "" : " (not valid)"}`,
    width: 2,
    ...STYLES[at],
  }));
  const isEmpty = lines.every(line => line.x.length < 2);
  overlay.draw({
    lines,
    note: lines.some(line => line.x.length < 2) ? "a stroke without flow has no curve" : null,
    x: isEmpty ? [0, 1] : span(lines.map(line => line.x), { from: 0, above: 0.03 }),
    y: isEmpty ? [0, 100] : span(lines.map(line => line.y), { from: 0, above: 0.1 }),
  });
}

function choose(name) {
  chosen = name;
  const result = resultNamed(name);
  for (const button of byId("results").querySelectorAll("button")) button.ariaPressed = button.value === name;
  byId("result").hidden = !result;
  drawOverlay();
  if (!result) return;

  const { summary, problem, files } = result;
  byId("result-name").replaceChildren(`${name} `, validity(summary?.valid ?? false));
  setText("result-reasons", forPage(problem ?? [...summary.reasons, ...summary.warnings.map(warning => `⚠ ${warning}`)].join(" ")));
  setText("result-figures", summary ? figuresOf(summary) : "");
  byId("downloads").replaceChildren(...files.map(file => saveButton(FILES[file], { result: name, file }, `${name}-${file}`)));
}

function tick(name, box) {
  if (box.checked && ticked.size === STYLES.length) {
    box.checked = false;
    refuse(`Up to ${STYLES.length} curves can be told apart here. A batch's own plot has all of its curves.`);
  }
  if (box.checked) ticked.add(name);
  else ticked.delete(name);
  drawOverlay();
}

function rowOf({ name, summary }) {
  const box = make("input", { type: "checkbox", checked: ticked.has(name), disabled: !summary, ariaLabel: `Overlay ${name}`, onchange: () => tick(name, box) });
  const title = make("span", {}, name.replace(/^0+/, ""), validity(summary?.valid ?? false));
  const note = make("small", {}, summary ? conditionsOf(summary) : "cannot be read");
  return make("li", {}, make("label", {}, box), make("button", { value: name, onclick: () => choose(name) }, title, note));
}

/** Reads the newest results, or adds those before the one named. */
async function readResults(before) {
  try {
    const page = await read("results", before ? { before } : {});
    const hasNew = !before && page.results[0]?.name !== results[0]?.name;
    results = before ? [...results, ...page.results] : page.results;
    for (const name of [...ticked, ...curves.keys()].filter(name => !resultNamed(name))) [ticked, curves].forEach(kept => kept.delete(name));
    byId("results").replaceChildren(...results.map(rowOf));
    byId("older").hidden = !page.has_older;
    byId("batches").replaceChildren(...page.batch_files.map(file => saveButton(file, { file }, file)));
    setText("results-note", results.length > 0 ? "" : page.folder ? "No stroke has a result yet." : "This controller keeps no results.");
    if (hasNew || !resultNamed(chosen)) chosen = results[0]?.name;
    if (openedView() === "results") choose(chosen);
  } catch (error) {
    setText("results-note", `The results cannot be read. ${reasonOf(error)}`);
  }
}

byId("older").addEventListener("click", () => readResults(results.at(-1).name));
addEventListener("view", () => { visits += openedView() === "results" ? 1 : 0; });

/** In every view, since the headline says whether the last result is valid. */
export function followResults() {
  const { status } = press;
  if (status && listChanged(visits, status.results_dir, status.last_result, status.result_pending, !press.stale)) readResults();
}
