// The words for a refusal's causes. The place is in the operator's language, and the cause in the gateway's English.

import { t, termOrCode } from "./words.js";

/**
 * @typedef {object} TableProblem something wrong in a file that was sent, or in an edit
 * @property {string} [file]
 * @property {string} [table]
 * @property {number} [row]
 * @property {string} [key]
 * @property {string} [column]
 * @property {string} cause
 * @property {string} [remedy]
 * @property {number} [other_row]
 * @property {string} [option]
 */

function placeInFile({ file, row, column }) {
  return [file, row && t("row {row}", { row }), column && t("column {column}", { column })].filter(Boolean).join(", ");
}

// A dialog shows no rows, so an edit is placed by the names that its fields have.
function placeInTable({ table, key, column }) {
  const names = table === "settings" ? [termOrCode("column", key ?? column)] : [key, termOrCode("column", column)];
  return [termOrCode("table", table), ...names].filter(Boolean).join(" · ");
}

/**
 * @param {TableProblem} problem
 * @returns {string}
 */
export function problemLine(problem) {
  const { file, cause, remedy, other_row: otherRow, option } = problem;
  let line = `${file ? placeInFile(problem) : placeInTable(problem)}: ${cause}`;
  if (otherRow) line += file ? ` in row ${otherRow}` : " in an earlier row";
  if (remedy) line += `; ${remedy}`;
  if (option) line += `. ${t("Choose the file's numbers and dates in the list beside the button, and send it again.")}`;
  return line;
}

/**
 * @param {{symbol: string, stale?: boolean, fixing?: string}} price
 * @returns {string} what a close lacks
 */
export function missingPriceLine({ symbol, stale, fixing }) {
  if (fixing) return t("It needs the fixing of {symbol} on {date}.", { symbol, date: fixing });
  return stale ? t("It needs today's last price of {symbol}.", { symbol }) : t("It needs a price of {symbol}.", { symbol });
}
