// Allocations, transfers and give-ups. Each button is absent for who may not use it.

import { ask } from "../core/api.js";
import { h } from "../core/dom.js";
import { live } from "../core/live.js";
import { load } from "../core/load.js";
import { formatNumber } from "../core/numbers.js";
import { href, path } from "../core/router.js";
import { can, session } from "../core/session.js";
import { t, term } from "../core/words.js";
import { legName, legsOf, tradedName } from "../ui/legs.js";
import { button, facts, notice } from "../ui/parts.js";
import { toast } from "../ui/toast.js";
import { newID, openAction, reasonField } from "./action.js";

/** @typedef {import("../core/dom.js").View} View */

const SUGGESTED_ACCOUNTS = 20;

const moveButton = (label, open, props) => can("move") && button(label, open, { key: label, "data-move": true, ...props });

function accountField(member, from) {
  const takes = ({ account, kind }) => account !== from && (kind === "own" || kind === "client");
  const suggest = (q) => {
    const { data } = load(path(["members", member, "accounts"], { q, limit: SUGGESTED_ACCOUNTS }), { slot: `suggested of ${member}` });
    return data?.accounts.filter(takes).map(({ account }) => account);
  };
  return { name: "to", label: t("To account"), required: true, suggest, hint: t("An own or a client account of {member}", { member }) };
}

const memberField = () => ({ name: "to_member", label: t("To member"), required: true, suggest: can("oversee") && ["members", "member"] });

// Only the gateway knows how much of a position is from earlier days.
function quantityField(held, { legs }) {
  const hint = held ? t("All {quantity}, or a part", { quantity: formatNumber(held) }) : t("Blank for all that is held from earlier days");
  return { name: "quantity", label: legs ? t("Spreads") : t("Quantity"), kind: "count", required: Boolean(held), initial: held, hint };
}

function legFact(leg) {
  const terms = [term("side", leg.side), legName(leg), leg.expiry, formatNumber(leg.price)];
  return [`${t("Leg")} ${leg.leg}`, terms.filter(Boolean).join(" · ")];
}

function termsView(terms, ...more) {
  const { side, symbol, expiry, strike, price, position, legs } = terms;
  if (legs) return facts([...legsOf(terms).map(legFact), ...more]);
  return facts([
    [t("Symbol"), symbol],
    expiry && [t("Expiry"), expiry],
    strike && [t("Strike"), formatNumber(strike)],
    side && [t("Side"), term("side", side)],
    price && [t("Price"), formatNumber(price)],
    position && [t("Position"), formatNumber(position)],
    ...more,
  ]);
}

const checkedNotice = () => notice("plain", t("It is checked against the limits as a trade is, and takes effect at once if it passes."));

function announce(move) {
  const { action, status, rejection, decision, quantity, to_member: member } = move;
  const link = (parts, text) => h("a", { href: href(parts) }, text);
  const told = (text) => `${term("move", action)} · ${formatNumber(quantity)} ${tradedName(move)}: ${text}. `;
  if (status === "declined") toast("plain", t("The give-up is no longer on offer."));
  else if (status === "accepted") toast("good", [told(term("moveStatus", status)), link(["decisions", decision], t("View"))]);
  else if (rejection) toast("critical", [told(term("reason", rejection)), link(["decisions", decision], t("See why"))]);
  else toast("plain", [t("The give-up is on offer to {member}.", { member }), " ", link(["moves"], t("View"))]);
}

const verbOf = (action) => ({ allocate: t("Allocate"), transfer: t("Transfer"), give_up: t("Give up") })[action];

// The id lasts as long as the dialog, so no retry can move twice.
function openMove(action, { account: from, member, quantity: held }, terms, subject) {
  const id = newID();
  const date = live.status.business_date;
  const isGiveUp = action === "give_up";
  function outlook(values) {
    const answer = (ready, view) => ({ view: [termsView(terms, [t("From account"), from]), view], verb: verbOf(action), ready });
    // A venue may use the same id for another trade on the next day.
    if (live.status.business_date !== date) return answer(false, notice("warning", t("The day {date} is already closed.", { date })));
    if (held && values && (BigInt(values.quantity) < 1n || BigInt(values.quantity) > BigInt(held))) {
      return answer(false, notice("critical", t("The quantity must be from 1 to {quantity}.", { quantity: formatNumber(held) })));
    }
    const offer = t("The trade stays in this account, and counts there, until the other member accepts it. The offer lapses at the close.");
    const carried = !held && notice("plain", t("What was traded today is transferred from its trade's page."));
    return answer(true, isGiveUp ? notice("plain", offer) : [checkedNotice(), carried]);
  }
  openAction({
    title: `${term("move", action)} · ${from}`,
    fields: [
      isGiveUp ? memberField() : accountField(member, from),
      quantityField(held, terms),
    ],
    remark: reasonField(),
    outlook,
    send: async ({ operator, ...values }) => announce(await ask("/moves", { id, action, from, ...subject, ...values })),
  });
}

/**
 * @param {any} trade a standing trade's decision
 * @param {{account: string, member: string, kind: string, leg?: number, side: string, quantity: string}} holder
 * @returns {View} the moves that are open to that account's part of it
 */
export function holderButtons(trade, holder) {
  const { side, kind, leg } = holder;
  const terms = leg ? (trade.legs?.[leg - 1] ?? holder) : trade;
  const open = (action) => openMove(action, holder, { ...terms, side }, { venue: trade.venue, trade: trade.id, leg, side });
  return [kind === "daily" ? "allocate" : "transfer", "give_up"].map((action) => moveButton(`${verbOf(action)}…`, () => open(action)));
}

/**
 * @param {{account: string, member: string}} owner
 * @param {{symbol: string, expiry: string, strike?: string, quantity: string}} position
 * @returns {View}
 */
export function positionTransferButton({ account, member }, { symbol, expiry, strike, quantity }) {
  const series = { symbol, expiry, strike };
  const open = () => openMove("transfer", { account, member }, { ...series, position: quantity }, series);
  return moveButton(`${verbOf("transfer")}…`, open);
}

function openAnswer(move, { route, verb, fields, remark }) {
  const size = [move.legs ? t("Spreads") : t("Quantity"), formatNumber(move.quantity)];
  const parties = [size, [t("From"), move.from_member], [t("To"), move.to_member]];
  openAction({
    title: t("{verb} the give-up", { verb }),
    fields,
    outlook: () => ({ view: [termsView(move, ...parties), remark], verb, ready: true }),
    send: async ({ to }) => announce(await ask(path(["moves", move.id, route]), { to })),
  });
}

function actsFor(member) {
  const own = session.operator.member;
  return !own || own === member || Boolean(load(path(["members", own])).data?.members.some((cleared) => cleared.member === member));
}

/**
 * @param {any} move a give-up on offer
 * @returns {View} the answers that this operator may give it
 */
export function offerButtons(move) {
  const { name, unchecked } = session.operator;
  const answer = (spec, props) => moveButton(spec.verb, () => openAnswer(move, spec), props);
  const decline = (verb) => answer({ route: "decline", verb, remark: notice("plain", t("The trade stays where it is.")) });
  if (!actsFor(move.to_member) || (move.operator === name && !unchecked)) return decline(t("Withdraw"));
  const accept = { route: "accept", verb: t("Accept"), fields: [accountField(move.to_member)], remark: checkedNotice() };
  return [answer(accept, { class: "primary" }), decline(t("Decline"))];
}
