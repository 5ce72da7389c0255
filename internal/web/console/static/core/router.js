// The address holds the page and its filters, as in #/tape?member=M007, so that each has a link and Back works.

import { redraw } from "./dom.js";

/** @typedef {Record<string, string | number | undefined>} Query */

/**
 * Joins a path and a query, escaping every part and leaving out empty parameters.
 * @param {(string | number)[]} parts
 * @param {Query} [query]
 * @returns {string}
 */
export function path(parts, query = {}) {
  const search = String(new URLSearchParams(Object.entries(query).filter(([, value]) => value)));
  return `/${parts.map(encodeURIComponent).join("/")}${search && `?${search}`}`;
}

/**
 * @param {(string | number)[]} parts
 * @param {Query} [query]
 * @returns {string} a link to a page of the console
 */
export const href = (parts, query) => `#${path(parts, query)}`;

/** @returns {{parts: string[], query: Record<string, string>}} where the console is */
export function route() {
  const [, where, search] = location.hash.match(/^#?\/?([^?]*)\??(.*)$/);
  return { parts: where.split("/").map(unescapePart), query: Object.fromEntries(new URLSearchParams(search)) };
}

function unescapePart(part) {
  try {
    return decodeURIComponent(part);
  } catch {
    return part;
  }
}

/**
 * @param {Query} changes
 * @returns {string} a link to this page, with some parameters changed
 */
export function hrefWith(changes) {
  const { parts, query } = route();
  return href(parts, { ...query, ...changes });
}

/**
 * Changes parameters of this page without a step in the history, and returns a list to its first page.
 * @param {Query} changes
 */
export function setQuery(changes) {
  history.replaceState(null, "", hrefWith({ ...changes, cursor: "" }));
  redraw();
}
