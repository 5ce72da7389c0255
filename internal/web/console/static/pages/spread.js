// What a spread would get, without booking it. The address holds it, with each leg's number after the names of its fields.

import { h } from "../core/dom.js";
import { href } from "../core/router.js";
import { t, termOptions } from "../core/words.js";
import { Form } from "../ui/form.js";
import { button, panel } from "../ui/parts.js";
import { outcomeView, partyFields, reportFields, seriesFields, termFields, whatIfHeading } from "./whatif.js";

/** @typedef {import("../core/dom.js").View} View */

const FEWEST_LEGS = 2;
const MOST_LEGS = 12;
const LEG_FIELDS = ["side", "symbol", "quantity", "price", "expiry", "strike"];

let draft = { address: null, form: null, legs: 0 };

const legNumbers = (count) => Array.from({ length: count }, (_, index) => index + 1);

/**
 * @param {{legs: any[]}} spread
 * @param {import("../core/router.js").Query} parties the rest of the address
 * @returns {string} a link to its trial
 */
export function spreadTrialLink({ legs }, parties) {
  const cells = legs.flatMap((leg, index) => LEG_FIELDS.map((name) => [name + (index + 1), leg[name]]));
  return href(["what-if", "spread"], { ...parties, ...Object.fromEntries(cells) });
}

function spreadIn(query) {
  const { venue, action, ref, buyer, seller } = query;
  const legOf = (number) => Object.fromEntries(LEG_FIELDS.map((name) => [name, query[name + number] ?? ""]));
  const count = Object.keys(query).filter((name) => /^side\d+$/.test(name)).length;
  return { venue, action, ref, buyer, seller, legs: legNumbers(count).map(legOf) };
}

function legFields(number, leg = { side: number % 2 === 1 ? "buy" : "sell" }) {
  const side = { name: "side", label: t("In leg {number}, the buyer's side", { number }), options: termOptions("side") };
  const fields = [side, ...termFields(true), ...seriesFields()];
  return fields.map((field) => ({ ...field, name: field.name + number, initial: leg[field.name] }));
}

/**
 * @param {{query: Record<string, string>}} address
 * @returns {View}
 */
export function spreadPage({ query }) {
  const spread = spreadIn(query);
  if (draft.address !== location.hash) {
    draft = { address: location.hash, form: new Form("spread"), legs: Math.max(FEWEST_LEGS, spread.legs.length) };
  }
  const parties = [...partyFields(true), ...reportFields(spread)].map((field) => ({ ...field, initial: spread[field.name] }));
  const rows = [parties, ...legNumbers(draft.legs).map((number) => legFields(number, spread.legs[number - 1]))];
  const onsubmit = (event) => {
    event.preventDefault();
    const values = draft.form.submit(rows.flat());
    if (values) location.hash = href(["what-if", "spread"], values);
  };
  return [
    whatIfHeading("spread"),
    panel({ id: "spread", title: t("Spread") },
      h("form.moves", { onsubmit },
        rows.map((fields, index) => h("div.leg", { key: index }, draft.form.view(fields))),
        h("div.actions", { key: "actions" },
          h("button.primary", { type: "submit" }, t("Try it")),
          draft.legs < MOST_LEGS && button(t("Add a leg"), () => draft.legs++, { key: "add" }),
          draft.legs > FEWEST_LEGS && button(t("Remove the last leg"), () => draft.legs--, { key: "remove" })))),
    spread.legs.length > 0 && outcomeView(spread),
  ];
}
