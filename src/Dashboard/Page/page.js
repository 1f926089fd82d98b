// Polls the dashboard and fills in the page. Everything from the controller is set as text, never as markup.

import { addDesign, addSamples, designOf, drawCharts, forgetRun, hasRun, newestSample } from "./history.js";

const POLL_MS = 150;
const STALE_MS = 1500;
const CONFIRM_MS = 4000;
const ANSWER_MS = 10000;

const byId = id => document.getElementById(id);
const words = name => name.replaceAll("_", " ");
const fixed = (value, digits) => Number.isFinite(value) ? value.toFixed(digits).replace(/^-(?=[0.]*$)/, "") : "–";
const figures = value => Number.isFinite(value) ? String(Number(value.toPrecision(3))) : "–";

let state = null;
let heardAt = -Infinity;
let silence = "The dashboard does not answer.";
let confirmUntil = 0;
let answerUntil = 0;

function setText(id, text) {
  if (byId(id).textContent !== text) byId(id).textContent = text;
}

function setRow(id, texts) {
  byId(id).querySelectorAll("td").forEach((cell, at) => { cell.textContent = texts[at]; });
}

function setList(id, texts) {
  byId(id).replaceChildren(...texts.map(text => Object.assign(document.createElement("li"), { textContent: text })));
}

/** Judged by the page's own clock too, so that a dead dashboard or network cannot leave old figures looking live. */
function staleness() {
  const silentMs = performance.now() - heardAt;
  const reason = silentMs > STALE_MS ? silence : state.stale;
  return reason && { reason, ageS: state?.status ? state.age_s + silentMs / 1000 : null };
}

function showState() {
  const stale = staleness();
  const status = state?.status;
  document.body.dataset.state = stale ? "stale" : status.state;
  if (stale) {
    setText("state", status ? "Stale data" : "No data");
    setText("cause", stale.reason.replace(/\.?\s*$/, "."));
    setText("advice", status ? `Last seen ${status.state}, ${fixed(stale.ageS, 0)} s ago. The press may still be moving.` : "");
  } else {
    setText("state", status.state);
    const warned = status.warnings?.length ? `Warning: ${status.warnings.map(words).join(", ")}.` : "";
    setText("cause", status.fault ? `First fault: ${words(status.fault)}.` : status.obstacle ? `Not ready: ${words(status.obstacle)}.` : warned);
    setText("advice", state.advice ?? "");
  }
  document.title = `${byId("state").textContent} · stressloop`;
  showButtons(stale ? null : status.state);
}

function showButtons(liveState) {
  const readOnly = state?.read_only ?? false;
  byId("start").disabled = readOnly || liveState !== "ready";
  byId("reset").disabled = readOnly || liveState !== "tripped";
  byId("stop").disabled = readOnly;
  if (byId("start").disabled) confirmUntil = 0;
  const confirming = performance.now() < confirmUntil;
  byId("start").classList.toggle("armed", confirming);
  setText("start", confirming ? "Confirm start" : "Start");
  setText("notice", readOnly ? "This page is read-only." : "This page is not an emergency stop.");
  if (performance.now() > answerUntil) setText("answer", "");
}

function showFigures(status, design) {
  const stress = status.stress_mpa.map(reading => reading * status.measure_per_reading);
  const micros = times => [times.p50, times.p999, times.max].map(time => fixed(time, time < 10 ? 1 : 0));
  setText("config", status.config_path.split(/[\\/]/).at(-1));
  byId("simulated").hidden = !status.simulated;
  byId("uncertified").hidden = status.certified;
  setText("stress", fixed((stress[0] + stress[1]) / 2, 1));
  setText("target", status.target_mpa === null ? "–" : fixed(status.target_mpa * status.measure_per_reading, 1));
  setRow("stresses", stress.map(value => fixed(value, 2)));
  setRow("velocities", status.velocity_mm_s.map(value => fixed(value, 3)));
  setRow("positions", status.position_mm.map(value => fixed(value, 3)));
  const scheduled = design?.integral_gain_mm_s2_per_mpa === null;
  setRow("gains", status.gain_mm_s_per_mpa.map(gain => scheduled && status.state !== "running" ? "–" : figures(gain)));
  setText("integral", scheduled ? "scheduled" : figures(design?.integral_gain_mm_s2_per_mpa));
  setText("cycles", `${status.cycles.toLocaleString("en")} cycles of ${status.period_us} µs, ${status.overruns} missed`);
  setRow("latency", micros(status.latency_us));
  setRow("compute", micros(status.compute_us));
}

function showRun(status, design) {
  const running = status.state === "running";
  setText("run", running ? "this run" : newestSample() > 0 ? "last run" : "no run yet");
  setText("band", design ? design.note ?? `predicted, ${design.prediction.band}` : "predicting…");
  setList("steps", (design?.steps ?? []).map(words));
  if (running) byId("steps").children[status.step]?.setAttribute("aria-current", "step");
  drawCharts(design);
}

function showEdit(edit) {
  byId("verdict").hidden = !edit;
  byId("verdict").classList.toggle("warning", ["refused", "needs_restart"].includes(edit?.verdict));
  setText("verdict", words(edit?.verdict ?? ""));
  setText("edited", edit ? new Date(edit.time).toLocaleTimeString([], { hourCycle: "h23" }) : "");
  setText("reason", edit?.reason ?? "None since the controller started.");
  setList("changes", (edit?.changes ?? []).map(change => `${change.key}: ${change.old ?? "absent"} → ${change.new ?? "absent"}`));
}

async function get(path) {
  const response = await fetch(path, { signal: AbortSignal.timeout(STALE_MS) });
  if (!response.ok) throw new RangeError(response.status === 401 ? "The token has changed; load the page again." : await response.text());
  return response.json();
}

async function refresh() {
  const askedAt = performance.now();
  [state, heardAt] = [await get(`api/state?after=${hasRun() ? newestSample() : 0}`), askedAt];
  silence = "The dashboard does not answer.";
  addSamples(state);
  showState();
  if (state.design_basis && !designOf(state.design_basis)) addDesign(await get("api/design"));
  if (!state.status) return;
  const design = designOf(state.design_basis);
  showFigures(state.status, design);
  showRun(state.status, design);
  showEdit(state.status.last_edit);
  showSpecimen(state.status);
}

function showSpecimen(status) {
  byId("specimen").hidden = !status.specimen_id;
  setText("specimen", `specimen ${status.specimen_id}, ${status.specimen_used ? "used" : "new"}`);
  byId("temperature").hidden = status.temperature_c == null;
  const heating = status.furnace_c == null ? "heating off" : `furnace set to ${status.furnace_c.toFixed(0)} °C`;
  setText("temperature", `${status.temperature_c?.toFixed(0)} °C, ${heating}`);
  byId("change").hidden = !status.change;
  setText("change", status.change === "checking" ? "a change is being checked" : "the last change was not taken");
}

async function poll() {
  try {
    await refresh();
  } catch (error) {
    // Whatever failed, the figures were not renewed.
    heardAt = Math.min(heardAt, performance.now() - STALE_MS);
    if (error instanceof RangeError) silence = error.message;
    forgetRun();
  }
  setTimeout(poll, POLL_MS);
}

async function send(command) {
  let problem = "";
  try {
    const response = await fetch(`api/${command}`, { method: "POST", headers: { "X-Stressloop-Command": "1" }, signal: AbortSignal.timeout(ANSWER_MS) });
    // A listener that is closing answers with an empty 200, so only the word counts.
    const answer = (await response.text()).trim();
    if (answer !== "Done.") problem = answer || "The dashboard does not answer.";
  } catch {
    problem = "The dashboard does not answer.";
  }
  answerUntil = performance.now() + ANSWER_MS;
  setText("answer", problem && `The ${command} was not confirmed. ${problem}`);
}

// A sleeve on a touch screen must not start a press: it takes a second press, and a double tap does not count as one.
byId("start").addEventListener("click", () => {
  const leftMs = confirmUntil - performance.now();
  if (leftMs <= 0) {
    confirmUntil = performance.now() + CONFIRM_MS;
  } else if (leftMs < CONFIRM_MS - 400) {
    confirmUntil = 0;
    send("start");
  }
  showState();
});
byId("stop").addEventListener("click", () => {
  confirmUntil = 0;
  send("stop");
});
byId("reset").addEventListener("click", () => send("reset"));

setInterval(showState, POLL_MS);
poll();
