// Requests to the gateway, with this tab's credentials.

import { missingPriceLine, problemLine } from "./problem.js";
import { t } from "./words.js";

const TIMEOUT_MS = 15_000;

/** A refusal by the gateway or, with a status of 0, the lack of any answer. */
export class Problem extends Error {
  constructor(status, message) {
    super(message);
    this.status = status;
  }
}

/** Kept in sessionStorage, so that two tabs can be two officers. */
export const credentials = {
  get token() {
    return sessionStorage.getItem("riskgate.token") ?? "";
  },
  set token(token) {
    sessionStorage.setItem("riskgate.token", token);
  },
  /** Who acts, when the gateway asks for no token. */
  get name() {
    return sessionStorage.getItem("riskgate.name") ?? "";
  },
  set name(name) {
    sessionStorage.setItem("riskgate.name", name);
  },
};

function headers(body) {
  const { token, name } = credentials;
  return {
    // Escaping leaves a real token as it is, and makes a mispasted one a 401 rather than an illegal header.
    ...(token && { Authorization: `Bearer ${encodeURI(token)}` }),
    ...(name && { "Riskgate-Operator": encodeURIComponent(name) }),
    ...(body && { "Content-Type": body instanceof Blob ? "text/csv" : "application/json" }),
  };
}

/** The gateway is not told the name of a file that is a request's whole body, so its problems get that name here. */
async function problemOf(response, fileName) {
  const answer = await response.json().catch(() => ({}));
  const { detail, title, errors = [], problems = [], missing_prices: missing = [], unlisted } = answer;
  const lines = [
    ...problems.map((problem) => problemLine({ ...problem, file: problem.file && (fileName ?? problem.file) })),
    ...missing.map(missingPriceLine),
  ];
  if (unlisted) lines.push(t("and {count} more", { count: unlisted }));
  if (lines.length === 0) lines.push([fileName, detail ?? title ?? `HTTP ${response.status}`].filter(Boolean).join(": "));
  lines.push(...errors.map(({ location, message }) => (location ? `${location}: ${message}` : message)));
  return new Problem(response.status, lines.join("\n"));
}

function unanswered() {
  throw new Problem(0, t("The gateway does not answer."));
}

/**
 * Makes a request: a POST if it has a body, which is sent as JSON unless it is a file.
 * @param {string} path below /api/v1
 * @param {{body?: object, signal: AbortSignal}} options
 * @returns {Promise<Response>}
 * @throws {Problem}
 */
export async function open(path, { body, signal }) {
  const init = { method: body ? "POST" : "GET", headers: headers(body), body: body instanceof Blob ? body : JSON.stringify(body), cache: "no-store", signal };
  const response = await fetch(`/api/v1${path}`, init).catch(unanswered);
  if (!response.ok) throw await problemOf(response, body instanceof File ? body.name : undefined);
  return response;
}

/**
 * Makes a request and reads its JSON answer.
 * @param {string} path below /api/v1
 * @param {object} [body]
 * @returns {Promise<any>}
 * @throws {Problem}
 */
export async function ask(path, body) {
  const response = await open(path, { body, signal: AbortSignal.timeout(TIMEOUT_MS) });
  return response.json().catch(unanswered);
}
