// Stopping and restarting: the market, a venue, a contract, a member. Each button is absent for who may not act.

import { live } from "../core/live.js";
import { can } from "../core/session.js";
import { t } from "../core/words.js";
import { button } from "../ui/parts.js";
import { openCommand } from "./command.js";

/** @typedef {import("../core/dom.js").View} View */

function setButton({ label, subject, table, row, danger }) {
  const open = () => openCommand({ title: subject ? `${label} · ${subject}` : label, edits: () => [{ action: "set", table, row }] });
  return can("act") && button(label, open, { key: label, class: danger && "danger" });
}

const opposite = (flag) => (flag ? "no" : "yes");

/** @returns {View} */
export function haltButton() {
  const { halted } = live.status;
  const label = halted ? t("Resume the market") : t("Halt the market");
  return setButton({ label, table: "settings", row: { name: "halted", value: opposite(halted) }, danger: !halted });
}

/**
 * @param {string} venue
 * @param {boolean} halted
 * @returns {View}
 */
export function venueHaltButton(venue, halted) {
  const label = halted ? t("Resume") : t("Halt");
  return setButton({ label, subject: venue, table: "venues", row: { venue, halted: opposite(halted) }, danger: !halted });
}

/**
 * @param {string} symbol
 * @param {boolean} suspended
 * @returns {View}
 */
export function contractSuspendButton(symbol, suspended) {
  const label = suspended ? t("Reactivate") : t("Suspend");
  return setButton({ label, subject: symbol, table: "contracts", row: { symbol, suspended: opposite(suspended) }, danger: !suspended });
}

/**
 * @param {{member: string, status: string}} member
 * @returns {View} a button for each status that it does not have
 */
export function statusButtons({ member, status: present }) {
  const labels = { active: t("Reactivate"), reduce_only: t("Reduce only"), suspended: t("Suspend") };
  return Object.entries(labels).map(([status, label]) =>
    status !== present && setButton({ label, subject: member, table: "members", row: { member, status }, danger: status === "suspended" }));
}
