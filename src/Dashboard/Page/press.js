// What is known of the press. The poll fills it in, and every part of the page reads it.
import { get, reasonOf, setClock, SILENCE } from "./link.js";

export const POLL_MS = 120;
const STALE_MS = 1500;

let heardAt = -Infinity;
let silence = SILENCE;
let strokeVersion = null;

export const press = {
  /** The last answer, however old. */
  state: null,
  design: null,
  stroke: null,

  get status() { return this.state?.status; },

  /** Judged by the page's own clock too, so that a dead dashboard or network cannot leave old figures looking live. */
  get stale() {
    const silentMs = performance.now() - heardAt;
    const reason = silentMs > STALE_MS ? silence : this.state.stale;
    return reason ? { reason, ageS: this.status ? this.state.age_s + silentMs / 1000 : null } : null;
  },

  /** The design, unless it is still that of the specimen or the gains before. */
  get designInForce() { return this.design?.basis === this.state?.basis ? this.design : null; },

  get isMoving() { return ["running", "jogging", "stopping"].includes(this.status?.state); },

  get takesCommands() { return !this.stale && !this.state.read_only; },

  /** Whether a command may be given that needs one of these states. */
  allows(...states) { return this.takesCommands && states.includes(this.status.state); },
};

async function refresh() {
  const askedAt = performance.now();
  const state = await get("state", {}, STALE_MS);
  setClock(state.clock_ms);
  if (state.design_basis && state.design_basis !== press.design?.basis) press.design = await get("design", {}, STALE_MS);
  if (state.stroke_version !== strokeVersion) [press.stroke, strokeVersion] = [await get("stroke", {}, STALE_MS), state.stroke_version];
  [press.state, heardAt, silence] = [state, askedAt, SILENCE];
}

export async function follow(show) {
  try {
    await refresh();
  } catch (error) {
    // Whatever failed, the figures were not renewed.
    [heardAt, silence] = [Math.min(heardAt, performance.now() - STALE_MS), reasonOf(error)];
  }
  setTimeout(follow, POLL_MS, show);
  show();
}
