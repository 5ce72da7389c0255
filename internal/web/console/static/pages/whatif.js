// What a trade would get, without booking it. The address holds the trade, so that a trial has a link.

import { remedyButton } from "../actions/deposits.js";
import { h } from "../core/dom.js";
import { live } from "../core/live.js";
import { load, when } from "../core/load.js";
import { href } from "../core/router.js";
import { t, termOptions } from "../core/words.js";
import { explanationPanel } from "../ui/explanation.js";
import { Form } from "../ui/form.js";
import { heading, panel, tabs, whenLoaded } from "../ui/parts.js";

/** @typedef {import("../core/dom.js").View} View */
/** @typedef {import("../ui/form.js").Field} Field */

let draft = { address: null, form: null };

/**
 * @param {"trade" | "spread" | "prices"} current
 * @returns {View} the heading that the kinds of what-if share
 */
export function whatIfHeading(current) {
  const choices = [
    { text: t("A trade"), link: href(["what-if"]), current: current === "trade" },
    { text: t("A spread"), link: href(["what-if", "spread"]), current: current === "spread" },
    { text: t("A price shock"), link: href(["what-if", "prices"]), current: current === "prices" },
  ];
  return heading({ title: t("What if"), notes: [tabs(t("What if"), choices), t("Nothing here is booked or recorded.")] });
}

/**
 * @param {boolean} required
 * @returns {Field[]}
 */
export const termFields = (required) => [
  { name: "symbol", label: t("Symbol"), required, suggest: ["contracts", "symbol"] },
  { name: "quantity", label: t("Quantity"), kind: "count", required },
  { name: "price", label: t("Price"), kind: "number", required },
];

/**
 * @param {boolean} required
 * @returns {Field[]}
 */
export const partyFields = (required) => [
  { name: "buyer", label: t("Buyer's account"), required, suggest: ["accounts", "account"] },
  { name: "seller", label: t("Seller's account"), required, suggest: ["accounts", "account"] },
];

/** @returns {Field[]} those that a contract which is not listed needs */
export const seriesFields = () => [
  { name: "expiry", label: t("Expiry"), kind: "date", hint: t("Unless the contract has one") },
  { name: "strike", label: t("Strike"), kind: "number", hint: t("Of a non-standard option") },
];

/**
 * @param {{ref?: string}} trade
 * @returns {Field[]} its venue and, if it refers to another, what it does to that
 */
export function reportFields({ ref }) {
  const venues = [["", t("Any venue")], ...live.status.venues.map(({ venue }) => [venue, venue])];
  return [
    { name: "venue", label: t("Venue"), options: venues },
    ref && { name: "action", label: t("Action"), options: termOptions("action") },
    ref && { name: "ref", label: t("Refers to") },
  ].filter(Boolean);
}

function tradeFields(trade) {
  const fields = [...termFields(!trade.ref), ...partyFields(!trade.ref), ...seriesFields(), ...reportFields(trade)];
  return fields.map((field) => ({ ...field, initial: trade[field.name] }));
}

/**
 * @param {any} trade as the API takes it
 * @returns {View}
 */
export function outcomeView(trade) {
  return whenLoaded(load("/what-if", { body: trade, again: when.polled(), slot: location.hash }), (explanation) =>
    explanationPanel({
      id: "outcome",
      title: t("Outcome"),
      note: t("on the book as it stands"),
      explanation,
      quantity: trade.quantity,
      next: explanation.remedies.length > 0 && remedyButton(explanation.remedies),
    }));
}

/**
 * @param {{query: Record<string, string>}} address
 * @returns {View}
 */
export function whatIfPage({ query: trade }) {
  if (draft.address !== location.hash) draft = { address: location.hash, form: new Form("trade") };
  const fields = tradeFields(trade);
  const onsubmit = (event) => {
    event.preventDefault();
    const values = draft.form.submit(fields);
    if (values) location.hash = href(["what-if"], values);
  };
  return [
    whatIfHeading("trade"),
    panel({ id: "trade", title: t("Trade") },
      h("form.inline", { onsubmit }, draft.form.view(fields), h("button.primary", { type: "submit" }, t("Try it")))),
    (trade.symbol || trade.ref) && outcomeView(trade),
  ];
}
