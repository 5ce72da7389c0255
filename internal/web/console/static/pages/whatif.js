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

let draft = { address: null, form: null };

/**
 * @param {"trade" | "prices"} current
 * @returns {View} the heading that the two kinds of what-if share
 */
export function whatIfHeading(current) {
  const choices = [
    { text: t("A trade"), link: href(["what-if"]), current: current === "trade" },
    { text: t("A price shock"), link: href(["what-if", "prices"]), current: current === "prices" },
  ];
  return heading({ title: t("What if"), notes: [tabs(t("What if"), choices), t("Nothing here is booked or recorded.")] });
}

function tradeFields(trade) {
  const account = (name, label) => ({ name, label, required: !trade.ref, suggest: ["accounts", "account"] });
  const venues = [["", t("Any venue")], ...live.status.venues.map(({ venue }) => [venue, venue])];
  const fields = [
    { name: "symbol", label: t("Symbol"), required: !trade.ref, suggest: ["contracts", "symbol"] },
    { name: "quantity", label: t("Quantity"), kind: "count", required: !trade.ref },
    { name: "price", label: t("Price"), kind: "number", required: !trade.ref },
    account("buyer", t("Buyer's account")),
    account("seller", t("Seller's account")),
    { name: "expiry", label: t("Expiry"), kind: "date", hint: t("Unless the contract has one") },
    { name: "strike", label: t("Strike"), kind: "number", hint: t("Of a non-standard option") },
    { name: "venue", label: t("Venue"), options: venues },
    trade.ref && { name: "action", label: t("Action"), options: termOptions("action") },
    trade.ref && { name: "ref", label: t("Refers to") },
  ];
  return fields.filter(Boolean).map((field) => ({ ...field, initial: trade[field.name] }));
}

function outcomeView(trade) {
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
