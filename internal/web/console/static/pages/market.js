// The market's tables as they stand, each with what can be done to its rows.

import { corporateEventButton, paymentButton } from "../actions/day.js";
import { collateralButton, goleButton, memberAmountButton, securitiesButton } from "../actions/deposits.js";
import { contractSuspendButton, haltButton, venueHaltButton } from "../actions/halts.js";
import { hedgeButton } from "../actions/hedge.js";
import { addButton, editButton } from "../actions/rows.js";
import { uploadButton } from "../actions/upload.js";
import { subtract } from "../core/decimal.js";
import { live } from "../core/live.js";
import { when } from "../core/load.js";
import { href } from "../core/router.js";
import { formatCell, isNumeric } from "../core/schema.js";
import { can } from "../core/session.js";
import { t, term, termOptions } from "../core/words.js";
import * as column from "../ui/columns.js";
import { listPanel, loadPage, searchBox } from "../ui/list.js";
import { accountLink, badge, heading, memberLink, statusBadge, tabs } from "../ui/parts.js";
import { tablePanel } from "../ui/table.js";
import { venueState } from "../ui/vitals.js";

const ROW_ACTIONS = {
  accounts: (row) => collateralButton(row.account),
  collateral: securitiesButton,
  contracts: (row) => contractSuspendButton(row.symbol, row.suspended === "yes"),
  gole: goleButton,
  members: (row) => row.kind !== "non_clearing" && memberAmountButton(row.member),
  payments: (row) => paymentButton({ ...row, unpaid: subtract(row.amount, row.paid || "0") }),
  venues: (row) => venueHaltButton(row.venue, row.halted === "yes"),
};

const flag = (value) => (value === "yes" ? badge("warning", term("yesNo", value)) : term("yesNo", value));

const CELLS = { account: accountLink, member: memberLink, clearing_member: memberLink, status: statusBadge, suspended: flag, halted: flag };

// A file has the columns' own names and codes, so that prices can be exported, changed and uploaded.
function marketColumn(table, name) {
  const cell = (row) => (CELLS[name] ? CELLS[name](row[name]) : formatCell(table, name, row));
  return column.text(term("column", name), name, { exportLabel: name, numeric: isNumeric(table, name) || name === "value", cell });
}

function sessionColumns() {
  const sessionOf = (row) => live.status.venues.find(({ venue }) => venue === row.venue) ?? {};
  const stateOf = (row) => venueState(sessionOf(row));
  return [
    column.text(t("FIX session"), (row) => stateOf(row).text, { cell: (row) => badge(stateOf(row).tone, stateOf(row).text) }),
    column.time(t("Since"), (row) => sessionOf(row).since),
    column.time(t("Last report"), (row) => sessionOf(row).last_report),
  ];
}

function refusedLogonsPanel() {
  return tablePanel({
    id: "refused-logons",
    title: t("Refused Logons"),
    note: t("the latest of each venue and cause; the caller is not told why"),
    empty: t("None since the gateway started."),
    rows: live.status.refused_logons ?? [],
    key: (row) => `${row.venue} ${row.cause}`,
    cards: true,
    columns: [
      column.time(t("Time"), "at"),
      column.text(t("Venue"), "venue"),
      column.text(t("Cause"), (row) => term("refusal", row.cause)),
      column.text(t("Detail"), "detail"),
      column.text(t("Address"), "peer"),
      column.number(t("Attempts"), (row) => String(row.count)),
    ],
  });
}

function columnsOf(table, shape) {
  const blank = (name) => shape.rows.every((row) => !row[name]);
  return [
    ...shape.columns.map((name) => ({ ...marketColumn(table, name), only: blank(name) ? "file" : undefined })),
    table === "prices" && column.time(term("column", "updated"), "updated", { exportLabel: "updated" }),
    ...(table === "venues" ? sessionColumns() : []),
    can("act") && column.widget("", (row) => [ROW_ACTIONS[table]?.(row), editButton(table, shape, row)], "controls pinned"),
  ];
}

/**
 * @param {{id?: string, query: Record<string, string>}} address
 * @returns {import("../core/dom.js").View}
 */
export function marketPage({ id, query }) {
  const tables = termOptions("table");
  const [table, title] = tables.find(([name]) => name === id) ?? tables[0];
  const source = { parts: ["market", table], query: { q: query.q }, field: "rows" };
  const loaded = loadPage(source, { again: when.revised() });
  const shape = loaded.data;
  const choices = tables.map(([name, text]) => ({ text, link: href(["market", name]), current: name === table }));
  const add = table === "events" ? corporateEventButton() : shape && addButton(table, shape);
  return [
    heading({ title: t("Market"), actions: !live.status.halted && haltButton() }),
    tabs(t("Market"), choices),
    listPanel({
      id: `market-${table}`,
      title,
      tools: [searchBox("q", t("Search")), table === "prices" && uploadButton(), table === "offsets" && hedgeButton(), add],
      note: table === "events" && t("splits and the like, which an administrator announces"),
      source,
      cards: true,
      columns: shape ? columnsOf(table, shape) : [],
      key: (row) => shape.key.map((name) => row[name]).join("\n"),
    }, loaded),
    table === "venues" && refusedLogonsPanel(),
  ];
}
