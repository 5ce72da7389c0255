// Why a trade passes or not, and what would let it.

import { isZero } from "../core/decimal.js";
import { h } from "../core/dom.js";
import { formatAmount, formatNumber } from "../core/numbers.js";
import { t, term } from "../core/words.js";
import { verdictBadge } from "./decisions.js";
import { exportButton } from "./export.js";
import { movesTable } from "./limits.js";
import { accountLink, badge, memberLink, panel } from "./parts.js";
import { table } from "./table.js";

/** @typedef {import("../core/dom.js").View} View */

function remedyView({ kind, member, account, underlying, amount }) {
  const [figure, unit] = kind === "gole" ? [formatNumber(amount), t("units")] : [formatAmount(amount), "COP"];
  const place = {
    collateral: [t("as collateral in account"), " ", accountLink(account)],
    extra_lmc: [term("column", "extra_lmc"), " · ", memberLink(member)],
    gole: [`GOLE ${underlying} · `, memberLink(member)],
  }[kind];
  return h("dd.remedy", h("b", figure), " ", unit, h("small", place));
}

function largestView(largest, quantity, spreads) {
  const asked = spreads
    ? t("of {quantity} spreads asked for", { quantity: formatNumber(spreads) })
    : t("of {quantity} asked for", { quantity: formatNumber(quantity) });
  return h("dd.largest", h("b", formatNumber(largest)), h("small", isZero(largest) ? t("No quantity passes") : asked));
}

function waysOut({ largest_quantity: largest, spreads, remedies }, quantity) {
  return (largest || remedies.length > 0) && h("dl.answers",
    largest && h("div", h("dt", t("Largest quantity that passes")), largestView(largest, quantity, spreads)),
    remedies.length > 0 && h("div", h("dt", t("Collateral that lets it all pass")), remedies.map(remedyView)));
}

/**
 * @param {{id: string, title: string, note?: string, explanation: any, quantity: string, next?: View}} parts
 *   of which `next` is what can be done about it
 * @returns {View}
 */
export function explanationPanel({ explanation, quantity, next, ...frame }) {
  const moves = movesTable(frame.id, explanation.limits);
  const ruling = explanation.decision === "accepted" ? badge("good", t("It would pass")) : verdictBadge(explanation);
  const measured = moves.rows.length > 0;
  return panel({ ...frame, tools: measured && exportButton(frame.id, moves.columns, () => moves) },
    h("div.explanation",
      h("p.ruling", ruling, h("span", { lang: "en" }, explanation.detail)),
      waysOut(explanation, quantity),
      next && h("div.next", next)),
    measured && table(moves));
}
