// Deposits and releases. Each button is absent for who may not act.

import { memberAmounts } from "../core/schema.js";
import { can } from "../core/session.js";
import { t, term, termOptions } from "../core/words.js";
import { button } from "../ui/parts.js";
import { openCommand } from "./command.js";

/** @typedef {import("../core/dom.js").View} View */

function movementButton(label, { subject, table, fields, row }) {
  const open = () => openCommand({
    title: `${label} · ${subject}`,
    fields: [...fields, { name: "action", label: t("Movement"), options: termOptions("movement"), initial: "deposit" }],
    edits: (values) => [{ action: values.action, table, row: row(values) }],
  });
  return can("act") && button(`${label}…`, open);
}

const amountField = () => ({ name: "amount", label: t("Amount, COP"), kind: "amount", required: true });

/**
 * @param {string} account
 * @returns {View}
 */
export function collateralButton(account) {
  const row = ({ amount }) => ({ account, collateral: amount });
  return movementButton(t("Deposit or release"), { subject: account, table: "accounts", fields: [amountField()], row });
}

/**
 * @param {{account: string, security?: string}} key without a security, the dialog asks for one
 * @returns {View}
 */
export function securitiesButton({ account, security }) {
  const fields = [
    !security && { name: "security", label: term("column", "security"), required: true, suggest: ["securities", "security"] },
    { name: "units", label: term("column", "units"), kind: "count", required: true, hint: t("Shares, or pesos of face value") },
  ].filter(Boolean);
  const row = (values) => ({ account, security: security ?? values.security, units: values.units });
  const label = security ? t("Deposit or release") : t("Deposit securities");
  return movementButton(label, { subject: [account, security].join(" "), table: "collateral", fields, row });
}

/**
 * @param {string} member a clearing member
 * @returns {View} for any of the amounts that size its LRI and LMC
 */
export function memberAmountButton(member) {
  const options = memberAmounts().map((name) => [name, term("column", name)]);
  const fields = [amountField(), { name: "column", label: t("Item"), options, initial: "extra_lri" }];
  const row = ({ column, amount }) => ({ member, [column]: amount });
  return movementButton(t("Deposit or release"), { subject: member, table: "members", fields, row });
}

/**
 * @param {{member: string, underlying: string}} key
 * @returns {View}
 */
export function goleButton({ member, underlying }) {
  const fields = [{ name: "units", label: term("column", "units"), kind: "count", required: true }];
  const row = ({ units }) => ({ member, underlying, units });
  return movementButton("GOLE", { subject: `${member} ${underlying}`, table: "gole", fields, row });
}

function remedyField({ kind, member, account, underlying, amount }, place) {
  const target = {
    collateral: account,
    extra_lmc: `${member} (${term("column", "extra_lmc")})`,
    gole: `${member} (GOLE ${underlying})`,
  }[kind];
  const label = t("To deposit in {target}", { target });
  const hint = t("Just enough at this moment's prices");
  return { name: `remedy-${place}`, label, kind: kind === "gole" ? "count" : "amount", initial: amount, required: true, hint };
}

/**
 * @param {any[]} remedies
 * @param {string} [note]
 * @returns {View} posts them all in one command, in which the officer may round them up
 */
export function remedyButton(remedies, note) {
  const title = t("Post this collateral");
  const edits = (values) => remedies.map(({ kind, edit }, place) =>
    ({ ...edit, row: { ...edit.row, [kind === "gole" ? "units" : kind]: values[`remedy-${place}`] } }));
  return can("act") && button(title, () => openCommand({ title, note, fields: remedies.map(remedyField), edits }), { class: "primary" });
}
