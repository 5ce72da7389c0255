// What a close comes to, or why it is refused.

import { h } from "../core/dom.js";
import { formatAmount, formatNumber } from "../core/numbers.js";
import { href } from "../core/router.js";
import { t } from "../core/words.js";
import { facts, notice } from "./parts.js";

/** @typedef {import("../core/dom.js").View} View */

/**
 * @param {any} close
 * @param {...([string, View] | false)} more
 * @returns {View} a member, which is not told the totals, gets only the date and the rest
 */
export function closeTotals({ collects, pays, to_post: toPost, next }, ...more) {
  const total = (label, amount) => amount && [label, h("b", formatAmount(amount))];
  return facts([
    total(t("The house collects"), collects),
    total(t("The house pays"), pays),
    total(t("Margin to post"), toPost),
    [t("Due on"), h("b", next)],
    ...more,
  ]);
}

/**
 * @param {{date: string, stale_prices: number}} close
 * @returns {View}
 */
export function staleNotice({ date, stale_prices: count }) {
  return count > 0 && notice("warning",
    t("Prices not sent that day, and so left at their previous close: {count}.", { count: formatNumber(count) }), " ",
    h("a", { href: href(["day", date], { report: "events", q: "stale_price" }) }, t("View")));
}

/**
 * @param {import("../core/api.js").Problem} problem
 * @returns {View} with a line for each price that is missing
 */
export function refusalView({ status, message }) {
  if (status !== 422) return notice("critical", message);
  return notice("critical",
    h("b", t("The close is refused.")), " ",
    h("a", { href: href(["market", "prices"]) }, t("Go to the prices")),
    h("span.causes", message));
}
