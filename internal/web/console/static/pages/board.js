// The overview's board: every clearing member's three limits, the worst member first.

import { h } from "../core/dom.js";
import { live } from "../core/live.js";
import { load, when } from "../core/load.js";
import { formatNumber } from "../core/numbers.js";
import { setQuery } from "../core/router.js";
import { can } from "../core/session.js";
import { t, term } from "../core/words.js";
import * as column from "../ui/columns.js";
import { exportButton } from "../ui/export.js";
import { gauge, limitColumns, worstFirst } from "../ui/limits.js";
import { iconButton, memberLink, panel, statusBadge } from "../ui/parts.js";
import { table } from "../ui/table.js";

/** @typedef {{member: string, limits: any[]}} Standing a member's limits, the most used first */

/** @returns {Standing[]} */
export function standings() {
  const byMember = Map.groupBy(live.limits.values(), (limit) => limit.member);
  const rows = [...byMember].map(([member, limits]) => ({ member, limits: limits.sort(worstFirst) }));
  return rows.sort((a, b) => worstFirst(a.limits[0], b.limits[0]));
}

function restrictions() {
  const members = can("oversee") ? load("/market/members?limit=1000", { again: when.revised() }).data?.rows : [];
  return new Map(members?.filter(({ status }) => status !== "active").map(({ member, status }) => [member, statusBadge(status)]));
}

function gaugeColumn(name) {
  const cell = ({ limits }) => {
    const worst = limits.find(({ limit }) => limit === name);
    return worst ? gauge(worst) : "—";
  };
  return column.widget([h("b", name), h("span.minor", ` ${term("limit", name)}`)], cell, "limit");
}

function chartButton(member, charted) {
  return iconButton("∿", t("Chart {member}", { member }), () => setQuery({ member }), { "aria-pressed": String(member === charted) });
}

/**
 * @param {Standing[]} rows
 * @param {string} charted the member whose history is shown
 * @returns {import("../core/dom.js").View}
 */
export function boardPanel(rows, charted) {
  const restricted = restrictions();
  const columns = [
    column.widget(t("Member"), ({ member }) => [memberLink(member), restricted.get(member)], "member"),
    ...["LRI", "LMC", "LOLE"].map(gaugeColumn),
    column.widget("", ({ member }) => chartButton(member, charted), "controls minor"),
  ];
  const rowProps = ({ member, limits }) => ({
    class: limits[0].level,
    onclick: (event) => event.target.closest("a") || setQuery({ member }),
  });
  const marks = { warning: formatNumber(live.status.warning_pct), critical: formatNumber(live.status.critical_pct) };
  const note = t("used / size, in COP or for the worst LOLE in units · ▲ above {warning}% · ■ from {critical}%", marks);
  const tools = exportButton("limits", limitColumns(), () => ({ rows: rows.flatMap(({ limits }) => limits) }));
  return panel({ id: "board", title: t("Limits"), note, tools },
    table({ id: "board", columns, rows, key: ({ member }) => member, rowProps, ranked: true }));
}
