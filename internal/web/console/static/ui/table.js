// Tables, alone and in a panel with their export.

import { h } from "../core/dom.js";
import { t } from "../core/words.js";
import { exportButton } from "./export.js";
import { panel } from "./parts.js";

/** @typedef {import("../core/dom.js").View} View */

/**
 * @typedef {object} Table
 * @property {string} id
 * @property {(import("./columns.js").Column | false)[]} columns
 * @property {any[]} rows
 * @property {(row: any) => string | number} [key] names a row, so that it keeps its element when others come and go
 * @property {(row: any) => Record<string, any>} [rowProps]
 * @property {(row: any) => any[]} [fileRows] what a row becomes in a file, if that is not itself
 * @property {boolean} [ranked] the order changes by itself, so the row under the pointer or the focus keeps its place
 * @property {boolean} [cards] on a phone each row is a card
 * @property {string} [empty] what to say if there are no rows
 */

function touchedRows(id) {
  // After a tap, :hover sticks.
  const touches = matchMedia("(pointer: coarse)").matches ? ":has(:focus-visible)" : ":hover, :has(:focus-visible)";
  return [...document.querySelectorAll(`#${id}-rows > tr:is(${touches})`)];
}

/**
 * @param {string} id a table's
 * @returns {boolean} whether the pointer or the keyboard is on one of its rows
 */
export const isTouched = (id) => touchedRows(id).length > 0;

function keepTouchedInPlace({ id, rows, key }) {
  const places = new Map(touchedRows(id).map((tr) => [tr.dataset.key, tr.sectionRowIndex]));
  const order = rows.filter((row) => !places.has(String(key(row))));
  for (const [name, place] of places) order.splice(place, 0, ...rows.filter((row) => String(key(row)) === name));
  return order;
}

/**
 * @param {Table} spec
 * @returns {View}
 */
export function table(spec) {
  const { id, rows, key, rowProps, ranked, empty = t("Nothing to show.") } = spec;
  if (rows.length === 0) return h("p.empty", empty);
  const columns = spec.columns.filter((column) => column && column.only !== "file");
  const classOf = (column) => [column.numeric && "numeric", column.class];
  // On a phone some rows become cards, which repeat the labels.
  const cell = (column, row) =>
    h("td", { class: classOf(column), title: column.title?.(row), "data-label": column.value && column.label }, column.cell(row));
  const line = (row) =>
    h("tr", { key: key?.(row), "data-key": key?.(row), ...rowProps?.(row) }, columns.map((column) => cell(column, row)));
  const head = (column) =>
    h("th", { scope: "col", class: classOf(column), style: { width: column.width ? `${column.width}px` : "" } }, column.label);
  return h("div.scroll", { class: spec.cards && "cards" },
    h("table", { class: columns.some(({ width }) => width) && "fixed" },
      h("thead", h("tr", columns.map(head))),
      h("tbody", { id: `${id}-rows` }, (ranked ? keepTouchedInPlace(spec) : rows).map(line))));
}

/**
 * @param {Table & {title: View, note?: View, tools?: View, fetchRows?: () => Promise<{rows: any[]}>}} spec
 *   with fetchRows if there is more to export than is shown
 * @returns {View}
 */
export function tablePanel(spec) {
  const tools = [spec.tools, exportButton(spec.id, spec.columns, spec.fetchRows ?? (() => spec), spec.fileRows)];
  return panel({ ...spec, tools }, table(spec));
}

/**
 * @param {Table} spec
 * @returns {View} a chart's figures as a table, folded away
 */
export const figuresOf = (spec) => h("details.figures", h("summary", t("Show the figures")), table(spec));
