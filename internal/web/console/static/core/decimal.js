// Exact arithmetic on the API's decimal strings. No amount passes through a float.

/** @typedef {string} Decimal a number in plain notation, such as "-3137.66" */

/**
 * @param {string} text
 * @returns {boolean} whether it is a number in plain notation
 */
export const isDecimal = (text) => /^-?\d+(\.\d+)?$/.test(text);

/**
 * @param {Decimal} value
 * @returns {boolean}
 */
export const isZero = (value) => !/[1-9]/.test(value);

const placesOf = (value) => value.split(".")[1]?.length ?? 0;

const toUnits = (value, places) => BigInt(value.replace(".", "")) * 10n ** BigInt(places - placesOf(value));

function fromUnits(units, places) {
  const digits = String(units < 0n ? -units : units).padStart(places + 1, "0");
  const point = digits.length - places;
  return (units < 0n ? "-" : "") + digits.slice(0, point) + (places ? `.${digits.slice(point)}` : "");
}

/**
 * @param {Decimal} a
 * @param {Decimal} b
 * @returns {Decimal} a − b
 */
export function subtract(a, b) {
  const places = Math.max(placesOf(a), placesOf(b));
  return fromUnits(toUnits(a, places) - toUnits(b, places), places);
}

/**
 * @param {Decimal} a
 * @param {Decimal} b
 * @returns {Decimal} a + b
 */
export const add = (a, b) => subtract(a, subtract("0", b));

/**
 * Rounds half away from zero, or pads with zeros.
 * @param {Decimal} value
 * @param {number} places
 * @returns {Decimal}
 */
export function round(value, places) {
  const held = Math.max(placesOf(value), places);
  const units = toUnits(value, held);
  const step = 10n ** BigInt(held - places);
  return fromUnits((units + (units < 0n ? -step : step) / 2n) / step, places);
}

/**
 * @param {Decimal} pct
 * @param {Decimal} amount
 * @returns {Decimal} that share of the amount, to the centavo
 */
export function percentOf(pct, amount) {
  const product = toUnits(pct, placesOf(pct)) * toUnits(amount, placesOf(amount));
  return round(fromUnits(product, placesOf(pct) + placesOf(amount) + 2), 2);
}

/**
 * @param {Decimal} part
 * @param {Decimal} whole not zero
 * @returns {Decimal} the part as a percentage of the whole, to two decimals
 */
export function shareOf(part, whole) {
  const places = Math.max(placesOf(part), placesOf(whole));
  return round(fromUnits((toUnits(part, places) * 100_000n) / toUnits(whole, places), 3), 2);
}
