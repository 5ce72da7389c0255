// Who is signed in, and what their role allows. The gateway enforces it; the console only hides what would be refused.

import { ask, credentials } from "./api.js";
import { redraw } from "./dom.js";
import { isFollower } from "./live.js";
import { loadSchema } from "./schema.js";

const RETRY_MS = 2000;

const ROLES = {
  watch: ["member", "viewer", "officer", "administrator"],
  oversee: ["viewer", "officer", "administrator"],
  move: ["member", "officer", "administrator"],
  act: ["officer", "administrator"],
  administer: ["administrator"],
};

// All that a cluster's follower allows.
const READING = ["watch", "oversee"];

/** @type {{operator?: {name: string, role: string, member?: string, unchecked: boolean}, problem?: import("./api.js").Problem}} */
export const session = {};

/**
 * @param {keyof ROLES} ability to watch one's own figures, oversee the whole market, move trades, act on risk, or administer
 * @returns {boolean}
 */
export const can = (ability) => ROLES[ability].includes(session.operator?.role) && (READING.includes(ability) || !isFollower());

/**
 * Keeps the token of a link such as /#token=SECRET, and takes it out of the address bar and the tab's history.
 * @returns {boolean} whether there was one
 */
export function takeTokenFromLink() {
  const token = new URLSearchParams(location.hash.slice(1)).get("token");
  if (token === null) return false;
  history.replaceState(null, "", "#/");
  credentials.token = token;
  return true;
}

/** Finds out whose the tab's token is, and waits for a gateway that is not up. */
export async function resume() {
  for (;;) {
    try {
      // No page is drawn until there is an operator, so every page finds the columns loaded.
      [session.operator] = await Promise.all([ask("/me"), loadSchema()]);
      return;
    } catch (problem) {
      session.problem = problem;
      if (problem.status === 401) return;
    } finally {
      redraw();
    }
    await new Promise((wake) => setTimeout(wake, RETRY_MS));
  }
}

/**
 * Starts afresh with a token, so that nothing of the last operator's stays in memory.
 * @param {string} token empty to sign out
 */
export function signIn(token) {
  credentials.token = token;
  credentials.name = "";
  location.reload();
}
