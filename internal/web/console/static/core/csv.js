// CSV as Excel expects it in each language: commas and a decimal point, or semicolons and a decimal comma.

import { isDecimal } from "./decimal.js";
import { preferences } from "./preferences.js";

// Without it Excel does not take the file for UTF-8.
const BYTE_ORDER_MARK = "\uFEFF";

/** @typedef {{text: string, numeric?: boolean}} Cell */

function writeCell({ text, numeric }, spanish) {
  if (numeric && isDecimal(text)) return spanish ? text.replace(".", ",") : text;
  // A spreadsheet runs what starts like a formula, quoted or not.
  const inert = /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(text) ? `'${text}` : text;
  return /[",;\t\r\n]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
}

/**
 * @param {Cell[][]} rows
 * @returns {string}
 */
export function writeCSV(rows) {
  const spanish = preferences.language === "es";
  const lines = rows.map((row) => row.map((cell) => writeCell(cell, spanish)).join(spanish ? ";" : ","));
  return `${BYTE_ORDER_MARK}${lines.join("\r\n")}\r\n`;
}
