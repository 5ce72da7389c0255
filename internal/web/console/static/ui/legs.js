// How the legs of a spread appear, in a decision or in a move.

import { formatNumber } from "../core/numbers.js";
import { t, term } from "../core/words.js";
import * as column from "./columns.js";

// A non-standard option is told from another by its strike.
const seriesName = ({ symbol, strike }) => (strike ? `${symbol} @ ${formatNumber(strike)}` : symbol);

const countOf = (text) => BigInt(/^(\d+)(\.0*)?$/.exec(text)?.[1] ?? 0);

// A rejected spread's quantities may be any text, and then have no ratio.
const ratioOf = (quantity, spreads) => (countOf(spreads) > 0n ? countOf(quantity) / countOf(spreads) : 1n);

/**
 * @param {any} row a decision, or a move, which has a side and whose quantity is its number of spreads
 * @returns {any[]} each leg with its number, its quantity in one spread, its own buyer and seller, and the side that
 *   the row's buyer takes or that moves
 */
export function legsOf({ legs = [], side = "buy", quantity, spreads = quantity, buyer, seller }) {
  return legs.map((leg, index) => ({
    ...leg,
    leg: index + 1,
    ratio: ratioOf(leg.quantity, spreads),
    side: leg.side === side ? "buy" : "sell",
    ...(leg.side === "buy" ? { buyer, seller } : { buyer: seller, seller: buyer }),
  }));
}

/**
 * @param {any} leg from legsOf
 * @returns {string} what one spread has of it, as in "2×TRMM19F"
 */
export const legName = (leg) => (leg.ratio > 1n ? `${formatNumber(String(leg.ratio))}×` : "") + seriesName(leg);

const sign = ({ side }) => (side === "buy" ? "+" : "−");

/**
 * @param {any} row a decision or a move
 * @returns {string} what it is in, which for a spread is each leg with its sign
 */
export const tradedName = (row) => (row.legs ? legsOf(row).map((leg) => sign(leg) + legName(leg)).join(" ") : seriesName(row));

/**
 * @param {any} row a decision or a move
 * @returns {string} tradedName with each leg's quantity and price, on a line each
 */
export function tradedTitle(row) {
  const line = (leg) => `${sign(leg)}${formatNumber(leg.quantity)} ${seriesName(leg)} ${leg.expiry} · ${formatNumber(leg.price)}`;
  return row.legs ? legsOf(row).map(line).join("\n") : seriesName(row);
}

/**
 * @param {any} row a decision or a move
 * @returns {any[]} the row itself or, for a spread, a copy for each leg with that leg's terms, as a file has them
 */
export const rowPerLeg = (row) => (row.legs ? legsOf(row).map((leg) => ({ ...row, ...leg, side: row.side && leg.side })) : [row]);

/**
 * @param {any[]} legs from legsOf
 * @returns {(import("./columns.js").Column | false)[]} the columns of their terms
 */
export function legColumns(legs) {
  return [
    column.text(t("Leg"), "leg"),
    column.text(t("Side"), (leg) => term("side", leg.side)),
    column.text(t("Symbol"), "symbol"),
    legs.some((leg) => leg.expiry) && column.text(t("Expiry"), "expiry"),
    legs.some((leg) => leg.strike) && column.number(t("Strike"), "strike"),
    column.number(t("Quantity"), "quantity"),
    column.number(t("Price"), "price"),
  ];
}
