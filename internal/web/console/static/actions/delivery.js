// Notifying deliverables, confirming transfers and declaring a failure. Each button is absent for who may not use it.

import { ask } from "../core/api.js";
import { isZero } from "../core/decimal.js";
import { load } from "../core/load.js";
import { formatNumber } from "../core/numbers.js";
import { path } from "../core/router.js";
import { can } from "../core/session.js";
import { t, term } from "../core/words.js";
import { button, notice } from "../ui/parts.js";
import { toast } from "../ui/toast.js";
import { newID, openAction } from "./action.js";
import { openCommand } from "./command.js";

/** @typedef {import("../core/dom.js").View} View */
/** @typedef {{due: string, party: string, asset: string, direction: "in" | "out", amount: string, ready: string}} Transfer */

const CASH = "COP";
const DEPOSITORIES = ["", "DCV", "DECEVAL"].map((name) => [name, name]);

function openNotice(symbol, securities) {
  const id = newID();
  const chosen = (values) => securities
    .map((security, place) => ({ security, quantity: values[`quantity-${place}`], depository: values.depository || undefined }))
    .filter(({ quantity }) => quantity && !isZero(quantity));
  openAction({
    title: `${t("Notify")} · ${symbol}`,
    note: t("In the first window this replaces the account's earlier notice. In the other two it adds to it."),
    fields: [
      { name: "account", label: t("Seller's account"), required: true, suggest: can("oversee") ? ["accounts", "account"] : undefined },
      { name: "depository", label: term("column", "depository"), options: DEPOSITORIES, hint: t("Blank for the usual one") },
      ...securities.map((security, place) => ({ name: `quantity-${place}`, label: security, kind: "count", hint: t("Contracts") })),
    ],
    outlook: (values) => ({
      view: notice("plain", t("What is not notified delivers {security}.", { security: securities[0] })),
      verb: t("Notify"),
      ready: Boolean(values) && chosen(values).length > 0,
    }),
    async send(values) {
      await ask("/notices", { id, account: values.account, symbol, deliverables: chosen(values) });
      toast("good", t("The notice is recorded."));
    },
  });
}

/**
 * @param {{symbol: string, security: string}} row one of the report of baskets
 * @returns {View} on a basket's first row
 */
export function notifyButton({ symbol, security }) {
  const rows = load(path(["reports", "today", "baskets.json"]), { slot: "whole baskets" }).data ?? [];
  const securities = rows.filter((row) => row.symbol === symbol).map((row) => row.security);
  return can("move") && securities[0] === security && button(`${t("Notify")}…`, () => openNotice(symbol, securities));
}

function confirmButton({ due, party, asset, direction, ready }) {
  const column = direction === "in" ? "received" : "sent";
  const hint = t("All {quantity}, or a part", { quantity: formatNumber(ready) });
  return button(`${t("Confirm")}…`, () => openCommand({
    title: `${t("Confirm")} · ${party} · ${asset}`,
    fields: [{ name: column, label: term("column", column), kind: asset === CASH ? "amount" : "count", required: true, initial: ready, hint }],
    edits: (values) => [{ action: "deposit", table: "confirmations", row: { due, party, asset, ...values } }],
  }));
}

function failButton({ due, party, asset }) {
  return button(`${t("Declare a failure")}…`, () => openCommand({
    title: `${t("Declare a failure")} · ${party} · ${asset}`,
    note: t("The next close settles the rest by differences, with its penalties."),
    fields: [{
      name: "failed_price", label: term("column", "failed_price"), kind: "number", required: true, hint: t("For a bond, per 100 and with its accrued coupon"),
    }],
    edits: (values) => [{ action: "set", table: "confirmations", row: { due, party, asset, ...values } }],
  }), { class: "quiet" });
}

/**
 * @param {Transfer} transfer
 * @returns {View}
 */
export function transferButtons(transfer) {
  return can("act") && [transfer.direction === "in" && transfer.asset !== CASH && failButton(transfer), !isZero(transfer.ready) && confirmButton(transfer)];
}
