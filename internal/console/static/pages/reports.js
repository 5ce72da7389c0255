// The reports of a close, one at a time.

import { open } from "../core/api.js";
import { isZero, shareOf } from "../core/decimal.js";
import { h } from "../core/dom.js";
import { load } from "../core/load.js";
import { formatNumber } from "../core/numbers.js";
import { hrefWith, path } from "../core/router.js";
import { can } from "../core/session.js";
import { t, term } from "../core/words.js";
import * as column from "../ui/columns.js";
import { download } from "../ui/export.js";
import { levelAt, limitName, useColumns } from "../ui/limits.js";
import { searchBox } from "../ui/list.js";
import { accountLink, badge, button, memberLink, panel, tabs, whenLoaded } from "../ui/parts.js";
import { table } from "../ui/table.js";
import { toast } from "../ui/toast.js";

/** @typedef {import("../core/dom.js").View} View */

const SHOWN_ROWS = 300;
const DOWNLOAD_TIMEOUT_MS = 120_000;

/** These are about all members together. */
const HOUSE_REPORTS = ["payers", "events"];

const named = (maker) => (name, options) => maker(term("column", name), name, options);
const [text, number, amount] = [column.text, column.number, column.amount].map(named);
const coded = (name, set) => text(name, { cell: (row) => term(set, row[name]) });
const account = () => text("account", { cell: (row) => accountLink(row.account) });
const member = () => text("member", { cell: (row) => memberLink(row.member) });
const minor = { class: "minor" };

const usedPct = ({ used, size }) => (Number(size) > 0 ? shareOf(used, size) : isZero(used) ? "0" : "100");

const eventView = ({ event }) => (["stale_price", "not_swept"].includes(event) ? badge("warning", term("event", event)) : term("event", event));

/** Each report's table. With `rank`, one that is shown whole has the highest first. */
const LAYOUTS = {
  payments: () => ({
    note: t("COP, netted; the house pays what is positive"),
    columns: [member(), text("payment_agent"), amount("amount"), text("due", minor), text("payment", minor)],
  }),
  payers: () => ({ note: t("COP, netted; the house pays what is positive"), columns: [text("payer"), amount("amount")] }),
  settlement: () => ({
    note: t("COP; the house pays what is positive"),
    columns: [account(), coded("concept", "concept"), amount("amount")],
  }),
  margin: () => ({
    note: t("COP, at the next open"),
    columns: [account(), amount("margin", minor), amount("collateral", minor), amount("to_post", { class: "result" })],
    rank: (row) => row.to_post,
  }),
  limits: () => ({
    note: t("COP, or for a LOLE units"),
    columns: [member(), column.text(t("Limit"), limitName, { class: "name" }), ...useColumns(usedPct)],
    rowProps: (row) => ({ class: levelAt(usedPct(row)) }),
    rank: usedPct,
  }),
  positions: () => ({
    note: t("COP; the house pays what is positive"),
    columns: [
      account(), text("symbol"), text("expiry"), number("strike"), number("quantity"), number("price"),
      amount("variation"), amount("premium"), amount("expiry_amount"), coded("ends", "yesNo"),
    ],
    cards: true,
  }),
  deliveries: () => ({
    note: t("securities against cash, outside the net"),
    columns: [account(), text("symbol"), text("underlying"), number("quantity"), number("units"), amount("cash")],
    cards: true,
  }),
  prices: () => ({ columns: [text("symbol"), text("expiry"), number("close")] }),
  events: () => ({
    columns: [
      text("event", { cell: eventView }),
      text("subject"),
      text("detail", { class: "prose fill", cell: ({ detail }) => h("span", { lang: "en" }, detail) }),
    ],
    cards: true,
  }),
};

function downloadButton(source, date, report, format) {
  async function save() {
    const response = await open(path(["reports", source, `${report}.${format}`]), { signal: AbortSignal.timeout(DOWNLOAD_TIMEOUT_MS) });
    download(`${report}-${date}${source === date ? "" : `-${source}`}.${format}`, await response.blob());
  }
  const onclick = () => save().catch((problem) => toast("critical", problem.message));
  return button(format.toUpperCase(), onclick, { class: "quiet", title: t("Download the whole report") });
}

// A column that is blank throughout is left out, and the few of a narrow report stay close together.
function columnsFor(rows, all) {
  const columns = all.filter(({ value }) => !value || rows.some((row) => value(row)));
  return all.some((one) => one.class?.includes("fill")) || columns.length > 6 ? columns : [...columns, column.widget("", () => "", "fill minor")];
}

function rowsView({ rank, columns, ...layout }, rows, searched) {
  const cut = rows.length > SHOWN_ROWS;
  const shown = cut ? rows.slice(0, SHOWN_ROWS) : rows.toSorted((a, b) => (rank ? rank(b) - rank(a) : 0));
  const warning = t("Only the first {count} rows are shown. Search for others, or download the whole report.", { count: SHOWN_ROWS });
  const empty = searched ? t("No row matches.") : t("Nothing to show.");
  return [
    cut && h("p.empty.cut", warning),
    h("div.paged", table({ ...layout, id: "report", columns: columnsFor(shown, columns), rows: shown, empty })),
  ];
}

/**
 * @param {string} source the close's date, or "preview"
 * @param {{date: string, time: string, reports: {report: string, rows: number}[]}} close
 * @param {Record<string, string>} query
 * @returns {View}
 */
export function reportsView(source, { date, time, reports }, query) {
  const names = Object.keys(LAYOUTS).filter((name) => can("oversee") || !HOUSE_REPORTS.includes(name));
  const shown = names.find((name) => name === query.report) ?? names[0];
  const size = (name) => can("oversee") && h("small", ` ${formatNumber(reports.find(({ report }) => report === name).rows)}`);
  const choice = (name) => ({ text: [term("report", name), size(name)], link: hrefWith({ report: name, q: "" }), current: name === shown });
  const file = ["reports", source, `${shown}.json`];
  const loaded = load(path(file, { q: query.q, limit: SHOWN_ROWS + 1 }), { again: time, slot: path(file) });
  const layout = LAYOUTS[shown]();
  const tools = [searchBox("q", t("Search")), ["csv", "json"].map((format) => downloadButton(source, date, shown, format))];
  return [
    tabs(t("Reports"), names.map(choice)),
    panel({ id: `report-${shown}`, title: term("report", shown), note: layout.note, tools },
      whenLoaded(loaded, (rows) => rowsView(layout, rows, query.q))),
  ];
}
