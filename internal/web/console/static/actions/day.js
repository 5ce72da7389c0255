// Closing the day, recording what is paid, and announcing a corporate event. Each button is absent for who may not use it.

import { ask } from "../core/api.js";
import { isZero } from "../core/decimal.js";
import { h } from "../core/dom.js";
import { live } from "../core/live.js";
import { load } from "../core/load.js";
import { formatAmount, formatNumber } from "../core/numbers.js";
import { can } from "../core/session.js";
import { t } from "../core/words.js";
import { closeTotals, refusalView, staleNotice } from "../ui/close.js";
import { button, notice } from "../ui/parts.js";
import { toast } from "../ui/toast.js";
import { openAction, reasonField } from "./action.js";
import { openCommand } from "./command.js";

/** @typedef {import("../core/dom.js").View} View */

function consequences({ date, next }) {
  const counts = { commands: formatNumber(live.status.pending_commands), offers: formatNumber(live.status.offered_give_ups) };
  return notice("warning",
    h("b", t("This cannot be undone.")), " ",
    t("The day {date} is settled at the last prices, and {next} opens.", { date, next }), " ",
    t("Commands waiting for approval ({commands}) and give-ups on offer ({offers}) lapse.", counts));
}

function closeOutlook(date) {
  const answer = (ready, view) => ({ view, verb: t("Close {date}", { date }), ready });
  if (live.status.business_date !== date) return answer(true, notice("plain", t("The day {date} is already closed.", { date })));
  const { data, problem } = load("/day/preview", { body: {}, slot: "close about to be made" });
  if (!data) return answer(false, problem ? refusalView(problem) : h("p.empty.loading", t("Checking…")));
  return answer(true, [closeTotals(data), staleNotice(data), consequences(data)]);
}

/**
 * @param {string} date the day meant. It is sent, so that no retry can close the next one
 * @returns {View}
 */
export function closeDayButton(date) {
  const open = () => openAction({
    title: `${t("Close the day")} · ${date}`,
    remark: reasonField(),
    confirmation: { name: "date", label: t("To confirm, type {date}", { date }), kind: "date", required: true, exactly: date },
    outlook: () => closeOutlook(date),
    async send({ reason }) {
      const { next } = await ask("/day/close", { date, reason });
      toast("good", t("The day {date} is closed, and {next} is open.", { date, next }));
    },
  });
  return can("act") && button(`${t("Close the day")}…`, open, { class: "primary" });
}

/**
 * @param {{payment: string, member: string, unpaid: string}} payment
 * @returns {View}
 */
export function paymentButton({ payment, member, unpaid }) {
  const hint = t("All {quantity}, or a part", { quantity: formatAmount(unpaid) });
  const open = () => openCommand({
    title: `${t("Record a payment")} · ${member}`,
    fields: [{ name: "paid", label: t("Amount received, COP"), kind: "amount", required: true, initial: unpaid, hint }],
    edits: ({ paid }) => [{ action: "deposit", table: "payments", row: { payment, paid } }],
  });
  return can("act") && !isZero(unpaid) && button(`${t("Record a payment")}…`, open);
}

/** @returns {View} */
export function corporateEventButton() {
  const title = t("Announce a corporate event");
  const open = () => openCommand({
    title,
    note: t("Prices and strikes are divided by the factor. Positions are multiplied as you say, and the contracts' size takes the rest."),
    fields: [
      { name: "underlying", label: t("Share"), required: true, suggest: ["groups", "underlying"] },
      { name: "date", label: t("From the open of"), kind: "date", required: true },
      { name: "factor", label: t("Each share becomes"), kind: "number", required: true, hint: t("2 for a two-for-one split") },
      { name: "position_factor", label: t("Multiply positions by"), kind: "count", required: true, initial: "1", hint: t("1 changes only the size") },
    ],
    edits: (row) => [{ action: "add", table: "events", row }],
  });
  return can("administer") && button(`${title}…`, open);
}
