// One decision: where a standing trade is, or what it would take for a rejected one to pass.

import { pendingCommands } from "../actions/command.js";
import { remedyButton } from "../actions/deposits.js";
import { holderButtons } from "../actions/moves.js";
import { h } from "../core/dom.js";
import { load, when } from "../core/load.js";
import { formatNumber } from "../core/numbers.js";
import { href, path } from "../core/router.js";
import { can } from "../core/session.js";
import { formatDateTime } from "../core/time.js";
import { t, term } from "../core/words.js";
import * as column from "../ui/columns.js";
import { endsOf, isMove, verdictBadge } from "../ui/decisions.js";
import { explanationPanel } from "../ui/explanation.js";
import { legColumns, legsOf } from "../ui/legs.js";
import { accountLink, facts, heading, memberLink, notice, panel, whenLoaded } from "../ui/parts.js";
import { tablePanel } from "../ui/table.js";
import { spreadTrialLink } from "./spread.js";

function partiesOf(decision) {
  if (!isMove(decision)) return [[t("Buyer"), accountLink(decision.buyer)], [t("Seller"), accountLink(decision.seller)]];
  const [from, to] = endsOf(decision).map((party) => accountLink(decision[party]));
  return [[t("Side"), term("side", decision.side)], [t("From account"), from], [t("To account"), to]];
}

function termsOf({ symbol, expiry, strike, quantity, price, spreads }) {
  if (spreads) return [symbol && [t("Label"), symbol], [t("Spreads"), formatNumber(spreads)]];
  return [
    [t("Symbol"), symbol],
    expiry && [t("Expiry"), expiry],
    strike && [t("Strike"), formatNumber(strike)],
    [t("Quantity"), formatNumber(quantity)],
    [t("Price"), formatNumber(price)],
  ];
}

function termsPanel(decision) {
  const { venue, id, action, ref, symbol, legs, registration, detail } = decision;
  const moved = isMove(decision);
  const withheld = !can("oversee") && action === "replace" && !symbol && !legs;
  return panel({ id: "report", title: moved ? term("move", action) : t("Report"), note: `${formatDateTime(decision.received)} Bogotá` },
    facts([
      venue && [t("Venue"), venue],
      [moved ? "Id" : t("Report id"), id],
      !moved && [t("Action"), term("action", action || "new")],
      ref && [t("Refers to"), h("a", { href: href(["tape"], { q: ref, venue }) }, ref)],
      ...termsOf(decision),
      ...partiesOf(decision),
      registration && [t("Registration"), registration],
      detail && [moved ? t("Detail") : t("As the venue was told"), h("span", { lang: "en" }, detail)],
    ]),
    withheld && notice("plain", t("This correction took the trade out of your accounts, so its new terms are not shown.")));
}

function legsPanel(decision) {
  const rows = legsOf(decision);
  const party = (label, side) => !isMove(decision) && column.text(label, side, { cell: (leg) => accountLink(leg[side]) });
  const columns = [...legColumns(rows), party(t("Buyer"), "buyer"), party(t("Seller"), "seller")];
  const note = t("decided together, on their net effect");
  return tablePanel({ id: "legs", title: t("Legs"), note, columns, rows, key: ({ leg }) => leg, cards: true });
}

function holdersPanel(decision, rows, frame) {
  const ofLegs = rows.some(({ leg }) => leg);
  const columns = [
    ofLegs && column.text(t("Leg"), "leg"),
    ofLegs && column.text(t("Symbol"), "symbol"),
    column.text(t("Account"), "account", { cell: (holder) => accountLink(holder.account) }),
    column.text(t("Side"), (holder) => term("side", holder.side)),
    column.text(t("Kind"), (holder) => term("accountKind", holder.kind)),
    column.text(t("Member"), "member", { class: "minor", cell: (holder) => memberLink(holder.member) }),
    column.number(decision.legs && !ofLegs ? t("Spreads") : t("Quantity"), "quantity"),
    can("move") && column.widget("", (holder) => holderButtons(decision, holder)),
  ];
  const key = ({ leg, side, account }) => [leg, side, account].filter(Boolean).join(" ");
  return tablePanel({ ...frame, columns, rows, key, cards: true });
}

function holderPanels(decision) {
  const { legs, holders, spread_holders: wholes } = decision;
  const title = legs ? t("Who holds each leg") : t("Who holds it");
  const wholesFrame = { id: "wholes", title: t("Who holds whole spreads"), note: t("a move from here takes every leg") };
  return [
    wholes && holdersPanel(decision, wholes, wholesFrame),
    holdersPanel(decision, holders, { id: "holders", title, note: t("after its allocations, transfers and give-ups") }),
  ];
}

function awaitedDeposit(remedies) {
  const keyOf = ({ account, member, underlying }) => account ?? [member, underlying].filter(Boolean).join(" ");
  const covers = (effect) => remedies.some((remedy) => effect.key === keyOf(remedy) && effect.column in remedy.edit.row);
  const command = pendingCommands()?.find(({ effects }) => effects.some(covers));
  return command && notice("warning",
    t("A command by {name} on the same figure is already waiting for approval.", { name: command.operator }), " ",
    h("a", { href: href(["commands", command.id]) }, t("View")));
}

function nextStep({ decision, remedies }, moved) {
  const [resend, passes] = moved
    ? [t("This attempt stays rejected: the move must then be made again."), t("It would pass now. The move must be made again.")]
    : [
      t("This report stays rejected: the venue must then report the trade again, under a new id."),
      t("It would pass now. The venue must report it again, under a new id."),
    ];
  if (decision === "accepted") return notice("good", passes);
  return remedies.length > 0 && [remedyButton(remedies, resend), h("span.note", resend), awaitedDeposit(remedies)];
}

function whatIfLink(decision) {
  const { venue, action, ref, symbol, expiry, strike, quantity, price, buyer, seller, legs } = decision;
  const report = { venue, action: action !== "new" && action, ref, buyer, seller };
  const link = legs ? spreadTrialLink(decision, report) : href(["what-if"], { ...report, symbol, expiry, strike, quantity, price });
  return can("oversee") && h("a.button", { href: link }, t("Try it in what-if"));
}

function decisionView(decision) {
  const { then, now, quantity, holders } = decision;
  const moved = isMove(decision);
  const explain = (explanation, frame) => explanationPanel({ ...frame, explanation, quantity });
  return [
    heading({
      trail: [h("a", { href: href(["tape"]) }, t("Tape"))],
      title: t("Decision {number}", { number: decision.number }),
      notes: verdictBadge(decision),
      actions: moved ? h("a.button", { href: href(["moves"]) }, t("All moves")) : whatIfLink(decision),
    }),
    termsPanel(decision),
    decision.legs && legsPanel(decision),
    holders && holderPanels(decision),
    now && explain(now, { id: "now", title: t("Now"), note: t("if it were sent again"), next: nextStep(now, moved) }),
    then && explain(then, { id: "then", title: t("Then"), note: t("on the book as it stood") }),
  ];
}

/**
 * @param {{id: string}} address
 * @returns {import("../core/dom.js").View}
 */
export const decisionPage = ({ id }) => whenLoaded(load(path(["decisions", id]), { again: when.polled() }), decisionView);
