// A table of one of the API's paged lists.

import { ask } from "../core/api.js";
import { h } from "../core/dom.js";
import { load } from "../core/load.js";
import { hrefWith, path, route, setQuery } from "../core/router.js";
import { t } from "../core/words.js";
import { exportButton } from "./export.js";
import { panel, whenLoaded } from "./parts.js";
import { table } from "./table.js";

/** @typedef {import("../core/dom.js").View} View */

/**
 * @typedef {object} Source
 * @property {string[]} parts the list's route
 * @property {import("../core/router.js").Query} [query]
 * @property {string} field the one that has its rows
 */

const PAGE_ROWS = 100;
const LARGEST_PAGE_ROWS = 1000;
const MOST_ROWS = 20_000;

// The API's cursors only lead forwards.
const previousCursor = new Map();

/**
 * Fetches every page of a list, up to a bound.
 * @param {Source} source
 * @returns {Promise<{rows: any[], cut: boolean, page: any}>} with the last page as it came
 */
export async function fetchAll({ parts, query, field }) {
  const rows = [];
  let page;
  do {
    page = await ask(path(parts, { ...query, limit: LARGEST_PAGE_ROWS, cursor: page?.next }));
    rows.push(...page[field]);
  } while (page.next && rows.length < MOST_ROWS);
  return { rows, cut: Boolean(page.next), page };
}

/**
 * Loads the page of a list that the address names.
 * @param {Source} source
 * @param {{again?: unknown, hold?: boolean}} options
 * @returns {import("../core/load.js").Loaded}
 */
export function loadPage({ parts, query }, options) {
  const { cursor } = route().query;
  return load(path(parts, { ...query, limit: PAGE_ROWS, cursor }), { slot: `page of ${path(parts)}`, ...options });
}

function pager(next) {
  const { cursor } = route().query;
  const step = (text, to, onclick) => h("a.button", { key: text, href: hrefWith({ cursor: to }), onclick }, text);
  const remember = () => previousCursor.set(next, cursor);
  return (cursor || next) && h("footer.pager",
    cursor && step(t("First page"), ""),
    previousCursor.get(cursor) && step(t("Previous page"), previousCursor.get(cursor)),
    next && step(t("Next page"), next, remember));
}

/**
 * @param {Omit<import("./table.js").Table, "rows"> & {title: View, note?: View, tools?: View, source: Source}} spec
 * @param {import("../core/load.js").Loaded} loaded from loadPage
 * @returns {View}
 */
export function listPanel(spec, loaded) {
  const tools = [spec.tools, exportButton(spec.id, spec.columns, () => fetchAll(spec.source), spec.fileRows)];
  // Each page has an element of its own, and so starts scrolled to its top.
  const pageView = (page) => h("div.paged", { key: route().query.cursor ?? "" }, table({ ...spec, rows: page[spec.source.field] }));
  return panel({ ...spec, tools }, whenLoaded(loaded, (page) => [pageView(page), pager(page.next)]));
}

/**
 * A box for one parameter of the address.
 * @param {string} name
 * @param {string} label
 * @returns {View}
 */
export function searchBox(name, label) {
  const oninput = (event) => setQuery({ [name]: event.target.value });
  const value = route().query[name] ?? "";
  return h("input", { type: "search", name, placeholder: label, "aria-label": label, autocomplete: "off", value, oninput });
}

/**
 * A choice for one parameter of the address.
 * @param {string} name
 * @param {string} label what no choice means
 * @param {[string, string][]} options
 * @returns {View}
 */
export function filterBox(name, label, options) {
  const onchange = (event) => setQuery({ [name]: event.target.value });
  return h("select", { name, "aria-label": label, value: route().query[name] ?? "", onchange },
    [["", label], ...options].map(([value, text]) => h("option", { value }, text)));
}
