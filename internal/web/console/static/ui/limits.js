// How a limit is named, ranked and drawn.

import { round, subtract } from "../core/decimal.js";
import { h } from "../core/dom.js";
import { limitKey, live } from "../core/live.js";
import { formatNumber, formatPercent } from "../core/numbers.js";
import { t, term } from "../core/words.js";
import * as column from "./columns.js";
import { badge, memberLink } from "./parts.js";

/** @typedef {import("../core/dom.js").View} View */

// A bar runs past 100%, so that an overrun shows as one.
const BAR_END_PCT = 110;

/**
 * @param {{limit: string, underlying: string}} limit
 * @returns {string} such as "LRI" or "LOLE ECOPETROL"
 */
export const limitName = ({ limit, underlying }) => (underlying ? `${limit} ${underlying}` : limit);

/**
 * Orders limits with the most used first.
 * @param {{used_pct: string}} a
 * @param {{used_pct: string}} b
 * @returns {number}
 */
export const worstFirst = (a, b) => b.used_pct - a.used_pct;

/**
 * @param {string} member
 * @returns {any[]} its limits as they stand: the LRI, the LMC, and then each LOLE, the most used first
 */
export function limitsOf(member) {
  const own = [...live.limits.values()].filter((limit) => limit.member === member);
  return [...own.filter(({ limit }) => limit !== "LOLE"), ...own.filter(({ limit }) => limit === "LOLE").sort(worstFirst)];
}

const along = (pct) => `${(Math.min(pct, BAR_END_PCT) / BAR_END_PCT) * 100}%`;

// With beforePct, the bar shows what part of it is new.
function bar(pct, level, beforePct) {
  return h("span.meter", { class: level, "aria-hidden": "true" },
    h("span.used", { style: { width: along(pct) } }),
    beforePct && h("span.before", { style: { width: along(Math.min(pct, beforePct)) } }),
    h("span.mark", { style: { left: along(live.status.warning_pct) } }),
    h("span.mark.last", { style: { left: along(live.status.critical_pct) } }));
}

function usage(pct, level) {
  return h("b.usage", { class: level }, formatPercent(pct), level !== "normal" && h("span.unseen", ` ${term("level", level)}`));
}

/**
 * A limit in one cell: its use, its bar, and the figures behind them to the whole peso or unit.
 * @param {any} limit
 * @returns {View}
 */
export function gauge({ used, size, used_pct, level, mode, underlying }) {
  const notes = [Number(used) > 0 && underlying, mode === "alert" && term("mode", mode)].filter(Boolean);
  return h("div.gauge",
    usage(used_pct, level),
    bar(used_pct, level),
    h("small",
      h("span.tag", notes.join(" · ")),
      h("span.minor", `${formatNumber(round(used, 0))} / ${formatNumber(round(size, 0))}`)));
}

/** @returns {column.Column[]} the columns of a list of limits */
export function limitColumns() {
  return [
    column.text(t("Member"), "member", { only: "file" }),
    column.text(t("Limit"), limitName, { class: "name" }),
    column.percent(t("Used %"), "used_pct", { cell: (limit) => usage(limit.used_pct, limit.level) }),
    column.widget("", (limit) => bar(limit.used_pct, limit.level), "fill minor"),
    column.amount(t("Used"), "used", { class: "minor money" }),
    column.amount(t("Size"), "size", { class: "minor money" }),
    column.amount(t("Headroom"), (limit) => subtract(limit.size, limit.used), { class: "money" }),
    column.text(t("Level"), (limit) => term("level", limit.level), { only: "file" }),
    column.text(t("Mode"), (limit) => term("mode", limit.mode), { class: "minor" }),
  ];
}

/**
 * @param {(limit: any) => string} pctOf
 * @returns {column.Column[]} the figures of a limit that comes with no level, as in a report
 */
export function useColumns(pctOf) {
  const drawn = (draw) => (limit) => draw(pctOf(limit), levelAt(pctOf(limit)));
  return [
    column.percent(t("Used %"), pctOf, { cell: drawn(usage) }),
    column.widget("", drawn(bar), "fill minor"),
    column.amount(t("Used"), "used", { class: "money" }),
    column.amount(t("Size"), "size", { class: "minor money" }),
  ];
}

/**
 * @param {string} pct of a limit
 * @returns {"normal" | "warning" | "critical"}
 */
export function levelAt(pct) {
  if (Number(pct) >= Number(live.status.critical_pct)) return "critical";
  return Number(pct) > Number(live.status.warning_pct) ? "warning" : "normal";
}

/**
 * @param {string} id
 * @param {any[]} moves
 * @returns {import("./table.js").Table} what a trade or a shock does to some limits, the worst first
 */
export function movesTable(id, moves) {
  const after = (move) => usage(move.after_pct, levelAt(move.after_pct));
  const columns = [
    column.text(t("Member"), "member", { cell: (move) => memberLink(move.member) }),
    column.text(t("Limit"), limitName, { class: "name" }),
    column.amount(t("Size"), "size", { class: "minor money" }),
    column.amount(t("Before"), "before", { class: "minor money" }),
    column.amount(t("After"), "after", { class: "minor money" }),
    column.percent(t("Before %"), "before_pct"),
    column.percent(t("After %"), "after_pct", { cell: after }),
    column.widget("", (move) => bar(move.after_pct, levelAt(move.after_pct), move.before_pct), "fill minor"),
    column.text("", (move) => (move.overrun ? t("Exceeded") : ""), {
      exportLabel: t("Exceeded"),
      class: "minor",
      cell: (move) => move.overrun && badge("critical", t("Exceeded")),
    }),
  ];
  const rows = moves.toSorted((a, b) => b.overrun - a.overrun || b.after_pct - a.after_pct);
  return { id, columns, rows, key: limitKey, rowProps: (move) => ({ class: move.overrun && "critical" }) };
}
