// The kinds of column that a table can have. One definition serves the screen and the CSV file.

import { formatAmount, formatNumber, formatPercent } from "../core/numbers.js";
import { formatDateTime, formatTime } from "../core/time.js";

/**
 * @typedef {object} Column
 * @property {string} label
 * @property {(row: any) => string} value as it is exported
 * @property {(row: any) => import("../core/dom.js").View} cell as it is shown
 * @property {(row: any) => string} [title] for a cell that may be cut short
 * @property {boolean} [numeric]
 * @property {string} [exportLabel]
 * @property {number} [width] in pixels, which keeps a live table's columns from shifting as its rows change
 * @property {string} [class] `minor` is left out on a phone, `prose` wraps, and `fill` takes the spare width
 * @property {"screen" | "file"} [only]
 */

/** @typedef {(label: string, field: string | ((row: any) => any), options?: Partial<Column>) => Column} Maker */

const picker = (field) => (typeof field === "string" ? (row) => row[field] ?? "" : (row) => field(row) ?? "");

function maker(format, numeric) {
  return (label, field, options) => {
    const value = (row) => String(picker(field)(row));
    return { label, value, numeric, cell: (row) => value(row) && format(value(row)), ...options };
  };
}

/** @type {Maker} */
export const text = maker(String, false);

/** @type {Maker} */
export const number = maker(formatNumber, true);

/** @type {Maker} */
export const amount = maker(formatAmount, true);

/** @type {Maker} */
export const percent = maker(formatPercent, true);

/** @type {Maker} */
export function time(label, field, options) {
  const written = (format) => (row) => picker(field)(row) && format(picker(field)(row));
  return { label, exportLabel: `${label} (Bogotá)`, value: written(formatDateTime), cell: written(formatTime), ...options };
}

/**
 * A column of controls or pictures, which a file has no use for.
 * @param {string} label
 * @param {Column["cell"]} cell
 * @param {string} [className]
 * @returns {Column}
 */
export const widget = (label, cell, className = "controls") => ({ label, cell, class: className, only: "screen" });
