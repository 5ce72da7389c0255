// Data for views. A view says what it needs each time it is drawn, and gets the latest that has arrived.
// What no view asks for any more is forgotten, so no page has anything to start or stop.

import { ask } from "./api.js";
import { redraw } from "./dom.js";
import { live } from "./live.js";

const MIN_INTERVAL_MS = 400;
const RETRY_MS = 2000;
const POLL_MS = 2000;

/**
 * @typedef {object} Loaded
 * @property {any} [data] the latest answer, which a later failure leaves in place
 * @property {import("./api.js").Problem} [problem]
 * @property {boolean} current whether data answers this very request, and not the slot's last one
 */

const slots = new Map();

/** Ways to say when to load again: each gives a value, and a change in it is the signal. */
export const when = {
  revised: () => `${live.stream} ${live.status.revision}`,
  traded: () => `${live.stream} ${live.decisions[0]?.number}`,
  every: (millis) => `${live.stream} ${Math.floor(Date.now() / millis)}`,
  polled: () => `${when.revised()} ${when.every(POLL_MS)}`,
};

/**
 * @param {string} path below /api/v1
 * @param {object} [options]
 * @param {unknown} [options.again] load again whenever this changes
 * @param {boolean} [options.hold] leave the answer as it is for now
 * @param {object} [options.body] makes it a POST, which must change nothing
 * @param {string} [options.slot] requests in one slot replace each other, and the old answer stays until the new one is in
 * @returns {Loaded}
 */
export function load(path, { again, hold = false, body, slot: name = path } = {}) {
  // Nothing outlives its business day, not even an answer that is held.
  const day = live.status.business_date;
  if (slots.get(name)?.day !== day) slots.set(name, { day });
  const slot = slots.get(name);
  const request = JSON.stringify([path, body]);
  const current = slot.answered === request;
  Object.assign(slot, { used: true, held: hold && current });
  const due = slot.asked !== request || (!slot.held && (slot.again !== again || slot.retry));
  if (due && !slot.busy) refresh(slot, { path, body, request, again });
  return { data: slot.data, problem: slot.failed === request ? slot.problem : undefined, current };
}

async function refresh(slot, { path, body, request, again }) {
  Object.assign(slot, { busy: true, retry: false, asked: request, again });
  try {
    const data = await ask(path, body);
    if (slot.held) slot.retry = true;
    else Object.assign(slot, { data, answered: request, failed: null });
  } catch (problem) {
    Object.assign(slot, { problem, failed: request, retry: mayPass(problem) });
  }
  redraw();
  setTimeout(release, slot.retry ? RETRY_MS : MIN_INTERVAL_MS, slot);
}

const mayPass = ({ status }) => status === 0 || status === 429 || status >= 500;

function release(slot) {
  slot.busy = false;
  redraw();
}

/** Forgets what no view has asked for since the last call. */
export function dropUnused() {
  for (const [name, slot] of slots) {
    if (!slot.used) slots.delete(name);
    slot.used = false;
  }
}
