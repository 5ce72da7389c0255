// One decision and, for a rejection, what it would take.

import { pendingCommands } from "../actions/command.js";
import { remedyButton } from "../actions/deposits.js";
import { h } from "../core/dom.js";
import { load, when } from "../core/load.js";
import { formatNumber } from "../core/numbers.js";
import { href, path } from "../core/router.js";
import { can } from "../core/session.js";
import { formatDateTime } from "../core/time.js";
import { t, term } from "../core/words.js";
import { verdictBadge } from "../ui/decisions.js";
import { explanationPanel } from "../ui/explanation.js";
import { accountLink, facts, heading, notice, panel, whenLoaded } from "../ui/parts.js";

function termsPanel(decision) {
  const { venue, id, action, ref, symbol, expiry, quantity, price, buyer, seller, registration, detail } = decision;
  return panel({ id: "report", title: t("Report"), note: `${formatDateTime(decision.received)} Bogotá` },
    facts([
      [t("Venue"), venue],
      [t("Report id"), id],
      [t("Action"), term("action", action || "new")],
      ref && [t("Refers to"), h("a", { href: href(["tape"], { q: ref, venue }) }, ref)],
      [t("Symbol"), symbol],
      expiry && [t("Expiry"), expiry],
      [t("Quantity"), formatNumber(quantity)],
      [t("Price"), formatNumber(price)],
      [t("Buyer"), accountLink(buyer)],
      [t("Seller"), accountLink(seller)],
      registration && [t("Registration"), registration],
      detail && [t("As the venue was told"), h("span", { lang: "en" }, detail)],
    ]));
}

function awaitedDeposit(remedies) {
  const keyOf = ({ account, member, underlying }) => account ?? [member, underlying].filter(Boolean).join(" ");
  const covers = (effect) => remedies.some((remedy) => effect.key === keyOf(remedy) && effect.column in remedy.edit.row);
  const command = pendingCommands()?.find(({ effects }) => effects.some(covers));
  return command && notice("warning",
    t("A command by {name} on the same figure is already waiting for approval.", { name: command.operator }), " ",
    h("a", { href: href(["commands", command.id]) }, t("View")));
}

function nextStep({ decision, remedies }) {
  const resend = t("This report stays rejected: the venue must then report the trade again, under a new id.");
  if (decision === "accepted") return notice("good", t("It would pass now. The venue must report it again, under a new id."));
  return remedies.length > 0 && [remedyButton(remedies, resend), h("span.note", resend), awaitedDeposit(remedies)];
}

function whatIfLink({ venue, action, ref, symbol, expiry, quantity, price, buyer, seller }) {
  const trade = { venue, action: action !== "new" && action, ref, symbol, expiry, quantity, price, buyer, seller };
  return can("oversee") && h("a.button", { href: href(["what-if"], trade) }, t("Try it in what-if"));
}

function decisionView(decision) {
  const { then, now, quantity } = decision;
  const explain = (explanation, frame) => explanationPanel({ ...frame, explanation, quantity });
  return [
    heading({
      trail: [h("a", { href: href(["tape"]) }, t("Tape"))],
      title: t("Decision {number}", { number: decision.number }),
      notes: verdictBadge(decision),
      actions: whatIfLink(decision),
    }),
    termsPanel(decision),
    now && explain(now, { id: "now", title: t("Now"), note: t("if it were reported again"), next: nextStep(now) }),
    then && explain(then, { id: "then", title: t("Then"), note: t("on the book as it stood") }),
  ];
}

/**
 * @param {{id: string}} address
 * @returns {import("../core/dom.js").View}
 */
export const decisionPage = ({ id }) => whenLoaded(load(path(["decisions", id]), { again: when.polled() }), decisionView);
