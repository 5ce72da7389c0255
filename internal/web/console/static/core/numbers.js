// Numbers as each language writes them: 1,234,567.89 in English and 1.234.567,89 in Spanish.

import { isDecimal, round } from "./decimal.js";
import { preferences } from "./preferences.js";

/** @typedef {import("./decimal.js").Decimal} Decimal */

const NOTATIONS = {
  en: { thousands: ",", point: ".", wellFormed: /^[-+]?(\d+|[1-9]\d{0,2}(,\d{3})+)(\.\d+)?$/ },
  es: { thousands: ".", point: ",", wellFormed: /^[-+]?(\d+|[1-9]\d{0,2}(\.\d{3})+)(,\d+)?$/ },
};

/**
 * Writes a number with all its digits. What is no number, as a venue may send, is left as it is.
 * @param {Decimal | number} value
 * @returns {string}
 */
export function formatNumber(value) {
  const text = String(value ?? "");
  if (!isDecimal(text)) return text;
  const { thousands, point } = NOTATIONS[preferences.language];
  const [whole, fraction] = text.split(".");
  return whole.replace(/\B(?=(\d{3})+$)/g, thousands) + (fraction ? point + fraction : "");
}

/**
 * @param {Decimal} value
 * @returns {string} pesos, to the centavo
 */
export const formatAmount = (value) => formatNumber(isDecimal(value) ? round(value, 2) : value);

/**
 * @param {Decimal} value
 * @returns {string} a percentage, to two decimals
 */
export const formatPercent = (value) => `${formatAmount(value)}%`;

/**
 * @param {Decimal | number} value
 * @returns {string} the number, with a plus if it is above zero
 */
export const formatSigned = (value) => (Number(value) > 0 ? "+" : "") + formatNumber(value);

/**
 * Reads a typed number. It never guesses: in Spanish 3140.5 is refused, as is 3140,5 in English.
 * @param {string} typed
 * @returns {Decimal | null} null unless it is well formed in the console's language
 */
export function parseNumber(typed) {
  const { thousands, point, wellFormed } = NOTATIONS[preferences.language];
  const text = typed.trim();
  return wellFormed.test(text) ? text.replaceAll(thousands, "").replace(point, ".").replace("+", "") : null;
}
