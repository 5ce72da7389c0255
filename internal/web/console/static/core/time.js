// Times, always in Bogotá's zone. Dates are written 2019-01-16 in both languages, which neither can misread.

import { formatNumber } from "./numbers.js";

/** @typedef {string | number} Instant an RFC 3339 time, or milliseconds since 1970 */

// Colombia keeps UTC−5 all year.
const BOGOTA_OFFSET_MS = -5 * 3600_000;

/**
 * @param {Instant} instant
 * @returns {string} such as "2019-01-16 09:14:02"
 */
export function formatDateTime(instant) {
  return new Date(new Date(instant).getTime() + BOGOTA_OFFSET_MS).toISOString().slice(0, 19).replace("T", " ");
}

/**
 * @param {Instant} instant
 * @returns {string} such as "09:14:02", with the date before it unless that is today's
 */
export function formatTime(instant) {
  const text = formatDateTime(instant);
  return text.slice(0, 10) === formatDateTime(Date.now()).slice(0, 10) ? text.slice(11) : text;
}

/**
 * @param {number} millis
 * @returns {string} such as "12 s" or "3 min"
 */
export function formatAge(millis) {
  const seconds = Math.max(0, Math.floor(millis / 1000));
  if (seconds < 120) return `${seconds} s`;
  return seconds < 7200 ? `${Math.floor(seconds / 60)} min` : `${Math.floor(seconds / 3600)} h`;
}

/**
 * @param {number} micros
 * @returns {string} milliseconds, with no unit and more decimals the fewer they are
 */
export function formatMillis(micros) {
  return formatNumber((micros / 1000).toFixed(micros < 1000 ? 2 : micros < 100_000 ? 1 : 0));
}
