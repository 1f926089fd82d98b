// The top of the page: the state, what it means and what to do next, and the large figures.
import { press } from "./press.js";
import { resultNamed } from "./results.js";
import { byId, capital, describe, fileName, fixed, forPage, measureOf, sentence, setText, words } from "./text.js";

const ENDINGS = { finished: "Stroke complete.", stopped: "Stroke stopped.", tripped: "The stroke tripped." };

function whenStale({ reason, ageS }, status) {
  const last = status
    ? `Last seen ${status.state}, ${fixed(ageS, 0)} s ago. The press may still be moving.`
    : "The page carries on by itself once it can.";
  return { title: status ? "Stale data" : "No data", cause: "", advice: `${sentence(reason)} ${last}` };
}

function nextThingToDo(status, design) {
  if (status.under_load && status.specimen_used) return "The specimen is under load: press Unload.";
  if (status.position_mm[0] + status.position_mm[1] > (design?.gap_mm ?? Infinity)) {
    return "To make room for a new specimen, jog back under Set up.";
  }
  if (status.change === "not_taken" && design?.is_metal) return "The figures in force are not the last that were given: see Specimen.";
  if (status.specimen_used && design?.is_metal) return "Put in the next specimen, and load it under Specimen.";
  return "Press Start, then confirm.";
}

function outcome(status) {
  if (status.result_pending) return { text: "Its result is being worked out." };
  if (!status.results_dir) return { text: "No results are kept." };
  if (!status.stroke_result) return { text: "It has no result; the controller's log says why.", isBad: true };
  const summary = resultNamed(fileName(status.stroke_result))?.summary;
  if (!summary) return { text: "" };
  return summary.valid ? { text: "The result is valid." } : { text: "The result is not valid; Results says why.", isBad: true };
}

function whenReady(status, design) {
  const next = nextThingToDo(status, design);
  if (status.needs_reference) {
    return { tone: "doubt", cause: "The position is lost.", advice: "Jog back to a place that you know, then set the reference under Set up." };
  }
  if (status.change === "checking") return { cause: "Checking…", advice: "The change is being certified. A start must wait for the verdict." };
  if (status.change) {
    return { tone: "doubt", cause: "Change not taken.", advice: "The values from before are still in force. Specimen and Engineer say why." };
  }
  if (!status.last_stroke) return { cause: "", advice: next };

  const { text, isBad } = design?.is_metal ? outcome(status) : { text: "" };
  const tone = status.last_stroke !== "finished" ? "" : isBad ? "doubt" : "done";
  return { tone, cause: ENDINGS[status.last_stroke], advice: `${text} ${next}` };
}

function whenMoving(status, design) {
  const kind = status.state === "running" && design?.steps[status.step];
  if (!kind) return { cause: "", advice: "" };
  return { cause: `Step ${status.step + 1} of ${design.steps.length}: ${words(kind)}.`, advice: sentence(describe(design.figures, measureOf(status))) };
}

function whenLive({ status, advice }, design) {
  if (status.fault) {
    const still = status.obstacle && status.obstacle !== status.fault ? ` Now also: ${words(status.obstacle)}.` : "";
    const isSaid = /reset|restart/i.test(advice);
    return { cause: `${capital(words(status.fault))}.`, advice: `${advice}${isSaid ? "" : " When that is put right, press Reset."}${still}` };
  }
  if (status.obstacle) return { tone: "doubt", cause: `Not ready: ${words(status.obstacle)}.`, advice };

  const message = status.state === "ready" ? whenReady(status, design) : whenMoving(status, press.designInForce);
  const warning = status.warnings.length > 0 ? ` ⚠ Warning: ${status.warnings.map(words).join(", ")}. ${advice}` : "";
  return { ...message, advice: message.advice + warning };
}

function showProgress(status, share) {
  const isDone = status.last_stroke === "finished";
  const percent = share === null ? null : Math.min(99, Math.floor(100 * share));
  const seconds = status.run_time_s === null ? null : `${fixed(status.run_time_s, status.run_time_s < 100 ? 1 : 0)} s`;
  setText("progress", isDone ? "100 %" : percent !== null ? `${percent} %` : seconds ?? "–");
  setText("step", isDone ? "✓ complete" : status.last_stroke ?? (percent !== null ? seconds : seconds ? "until stopped" : "not started"));
  byId("bar").value = isDone ? 1 : share ?? 0;
}

function showTemperature(status, design) {
  const asked = design?.figures.temperature_c;
  const isMeasured = status.temperature_c !== null;
  setText("temperature", fixed(status.temperature_c, 0));
  setText("heating", isMeasured && status.furnace_c !== null ? `°C, set ${fixed(status.furnace_c, 0)}`
    : asked !== undefined ? `${asked} °C asked`
    : isMeasured ? "°C" : "not measured");
}

function showFigures({ status, progress }, design) {
  const forceKn = status.force_kn ?? status.stress_mpa[design?.driven === "right" ? 1 : 0] * design?.area_mm2 / 1000;
  const [left, right] = status.position_mm;
  setText("stress-name", `${capital(measureOf(status))} stress`);
  setText("stress", fixed(status.recipe_stress_mpa, 1));
  byId("aim").hidden = status.recipe_target_mpa === null;
  setText("target", fixed(status.recipe_target_mpa, 1));
  setText("force", fixed(forceKn, Math.abs(forceKn) < 100 ? 2 : Math.abs(forceKn) < 1000 ? 1 : 0));
  setText("strain", design?.steps.length === 0 ? "–" : fixed(status.strain, 3));
  setText("position", fixed(left + right, Math.abs(left + right) < 100 ? 2 : 1));
  setText("rams", design?.driven === "both" ? "mm, both" : "mm");
  showTemperature(status, design);
  showProgress(status, progress);
}

function showTags({ status, read_only }) {
  byId("read-only").hidden = !read_only;
  byId("simulated").hidden = !status.simulated;
  byId("uncertified").hidden = status.certified;
  byId("specimen").hidden = !status.specimen_id;
  setText("specimen", `${status.specimen_id}, ${status.specimen_used ? "used" : "new"}`);
}

export function showHeadline() {
  const { stale, state, status, design } = press;
  const message = stale ? whenStale(stale, status) : { title: status.state, ...whenLive(state, design) };
  Object.assign(document.body.dataset, { state: stale ? "stale" : status.state, tone: message.tone ?? "" });
  setText("state", message.title);
  setText("cause", message.cause);
  setText("advice", forPage(message.advice).trim());
  document.title = `${message.title} · stressloop`;
  if (!status) return;
  showTags(state);
  showFigures(state, design);
}
