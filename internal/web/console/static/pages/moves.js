// Allocations, transfers and give-ups: those that wait for the other member, and all that were asked for.

import { offerButtons } from "../actions/moves.js";
import { h } from "../core/dom.js";
import { live } from "../core/live.js";
import { load, when } from "../core/load.js";
import { formatNumber } from "../core/numbers.js";
import { href } from "../core/router.js";
import { can } from "../core/session.js";
import { formatTime } from "../core/time.js";
import { t, term } from "../core/words.js";
import * as column from "../ui/columns.js";
import { priceView } from "../ui/decisions.js";
import { rowPerLeg, tradedName, tradedTitle } from "../ui/legs.js";
import { fetchAll, listPanel, loadPage } from "../ui/list.js";
import { accountLink, badge, heading, memberLink, whenLoaded } from "../ui/parts.js";
import { tablePanel } from "../ui/table.js";

/** @typedef {import("../core/dom.js").View} View */

const SHOWN_OFFERS = 100;
const TONES = { accepted: "good", rejected: "critical", offered: "warning", declined: "plain", lapsed: "plain" };
const file = { only: "file" };

// The tape is today's, and its numbers start again each day.
const isToday = ({ date }) => date === live.status.business_date;

const partyView = (account, member) => accountLink(account) || (can("oversee") ? memberLink(member) : member);

function tradeView(move) {
  const { trade, venue } = move;
  if (!trade) return h("span.tag", t("Position"));
  return isToday(move) && move.from ? h("a", { href: href(["tape"], { q: trade, venue }) }, trade) : trade;
}

function statusView(move) {
  const { status, rejection, decision, detail } = move;
  const state = badge(TONES[status], term("moveStatus", status));
  const link = (view) => (decision && isToday(move) ? h("a", { href: href(["decisions", decision]), title: detail }, view) : view);
  return rejection ? [state, h("span.aside", link(term("reason", rejection)))] : status === "accepted" ? link(state) : state;
}

function moveColumns(history) {
  const ofHistory = !history && file;
  return [
    column.text("Id", "id", file),
    column.text(t("Action"), (move) => term("move", move.action), ofHistory),
    column.text(t("Symbol"), "symbol", { cell: tradedName, title: tradedTitle }),
    column.text(t("Expiry"), "expiry", history && file),
    column.number(t("Strike"), "strike", file),
    column.text(t("Side"), (move) => term("side", move.side)),
    column.number(t("Quantity"), "quantity"),
    column.number(t("Price"), "price", { cell: priceView }),
    column.text(t("From"), (move) => move.from || move.from_member, { cell: (move) => partyView(move.from, move.from_member) }),
    column.text(t("To"), (move) => move.to || move.to_member, { cell: (move) => partyView(move.to, move.to_member) }),
    column.text(t("Venue"), "venue", file),
    column.text(t("Trade"), "trade", { cell: tradeView }),
    column.text(t("Status"), (move) => term("moveStatus", move.status), { cell: statusView }),
    column.text(t("Cause"), "rejection", file),
    column.text(t("Business date"), "date", ofHistory),
    column.time(t("Time"), "received"),
    column.text(t("Sent by"), "operator", { class: "prose", cell: (move) => h("div.signed", move.operator, h("small", move.reason)) }),
    column.text(t("Reason"), "reason", file),
    column.text(t("Answered by"), "reviewer", ofHistory || { cell: answerView }),
    column.text(t("Leg"), "leg", file),
  ];
}

const answerView = ({ reviewer, reviewed }) => reviewer && h("div.signed", reviewer, h("small", formatTime(reviewed)));

function offersPanel() {
  return whenLoaded(load(`/moves?offered=true&limit=${SHOWN_OFFERS}`, { again: when.revised() }), ({ moves, next }) =>
    tablePanel({
      id: "offers",
      title: t("Give-ups on offer"),
      note: next ? t("the latest {count}", { count: formatNumber(moves.length) }) : t("each lapses at the close unless it is accepted"),
      columns: [...moveColumns(false), can("move") && column.widget("", offerButtons, "controls pinned")],
      rows: moves,
      fetchRows: () => fetchAll({ parts: ["moves"], query: { offered: true }, field: "moves" }),
      fileRows: rowPerLeg,
      key: (move) => move.id,
      ranked: true,
      cards: true,
      empty: t("No give-up is on offer."),
    }));
}

function historyPanel() {
  const source = { parts: ["moves"], field: "moves" };
  const frame = { id: "moves", title: t("History"), note: t("Bogotá time"), empty: t("Nothing has been moved yet.") };
  const rows = { columns: moveColumns(true), fileRows: rowPerLeg, key: (move) => move.id, cards: true };
  return listPanel({ ...frame, ...rows, source }, loadPage(source, { again: when.revised() }));
}

/** @returns {View} */
export function movesPage() {
  const notes = can("move") && t("A move starts from a trade's page, or from an account's position.");
  return [heading({ title: t("Moves"), notes }), offersPanel(), historyPanel()];
}
