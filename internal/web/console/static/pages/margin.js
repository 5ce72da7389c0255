// An account's margin, step by step: from each group's scenario curve up to its risk.

import { collateralButton } from "../actions/deposits.js";
import { curvePanel } from "../charts/curve.js";
import { scenariosPanel } from "../charts/scenarios.js";
import { h } from "../core/dom.js";
import { load, when } from "../core/load.js";
import { formatSigned } from "../core/numbers.js";
import { hrefWith, path } from "../core/router.js";
import { t, term } from "../core/words.js";
import * as column from "../ui/columns.js";
import { ledger } from "../ui/ledger.js";
import { accountLink, heading, tabs, whenLoaded } from "../ui/parts.js";
import { tablePanel } from "../ui/table.js";
import { ownersOf } from "./account.js";

function pricesSwitch({ scenario, binding_scenario: binding }) {
  const choice = (to, text) => ({ text, link: hrefWith({ scenario: to }), current: scenario === to });
  const choices = [
    choice(0, t("At the last prices")),
    binding !== 0 && choice(binding, t("In the binding LMC scenario, {scenario}", { scenario: formatSigned(binding) })),
    scenario !== 0 && scenario !== binding && choice(scenario, t("In scenario {scenario}", { scenario: formatSigned(scenario) })),
  ];
  return tabs(t("Prices"), choices.filter(Boolean));
}

function marginSum({ segments, margin }) {
  const lines = segments.map((segment, place) => [place ? "+" : "", term("segment", segment.segment), segment.margin]);
  const sum = ledger("margin-sum", ["COP"], [...lines, ["=", t("Margin"), margin]]);
  return tablePanel({ ...sum, title: t("Margin"), note: t("each segment is the total of its groups, or zero if less") });
}

function riskSum({ intraday_margin, unsettled, collateral, risk }) {
  const sum = ledger("risk-sum", ["COP"], [
    ["", t("Margin, with the worst RI of repos"), intraday_margin],
    ["+", t("Unsettled losses and premiums"), unsettled],
    ["−", t("Collateral"), collateral],
    ["=", t("Risk, or zero if less"), risk],
  ]);
  return tablePanel({ ...sum, title: t("Risk (LRI)") });
}

function callRiskSum({ scenario, margin, last_margin, call_loss, call_scenarios }) {
  const sum = ledger("call-sum", ["COP"], [
    ["", t("Margin in the scenario"), margin],
    ["−", t("Margin at the last prices"), last_margin],
    ["+", t("Loss on daily-settled contracts"), call_loss],
    ["=", t("Call risk, or zero if less"), call_scenarios.find((call) => call.scenario === scenario).risk],
  ]);
  return tablePanel({ ...sum, title: t("Call risk (LMC)") });
}

// The group of the position that led here may be far down a long list.
function reveal(row) {
  requestAnimationFrame(() => row.closest(".scroll").scrollTo(0, row.offsetTop - 3 * row.offsetHeight));
}

function groupsPanel(groups, shown) {
  const choose = ({ group }) =>
    h("a", { href: hrefWith({ group, symbol: "", expiry: "", strike: "" }), "aria-current": group === shown?.group && "true" }, group);
  const columns = [
    column.text(t("Group"), "group", { cell: choose }),
    column.text(t("Segment"), (group) => term("segment", group.segment), { class: "minor" }),
    column.amount(t("Delta to offset"), "delta_to_offset", { class: "minor" }),
    column.amount(t("Net loss"), "net_loss"),
    column.amount(t("Spread cost"), "spread_cost"),
    column.amount(t("Offset credit"), "credit"),
    column.amount(t("Adjustment"), "adjustment"),
    column.amount(t("Total"), "total", { class: "result" }),
  ];
  return tablePanel({
    id: "groups",
    title: t("Compensation groups"),
    note: t("total = net loss + spread cost − offset credit + adjustment"),
    columns,
    rows: groups,
    key: (group) => group.group,
    rowProps: (group) => group === shown && { class: "marked", onmount: reveal },
    empty: t("The account holds nothing."),
  });
}

function lossesPanel({ group, positions }, query) {
  const columns = [
    column.text(t("Symbol"), "symbol"),
    positions.some(({ expiry }) => expiry) && column.text(t("Expiry"), "expiry"),
    positions.some(({ strike }) => strike) && column.number(t("Strike"), "strike"),
    column.number(t("Quantity"), "quantity"),
    column.number(t("Price"), "last", { class: "minor" }),
    column.amount(t("Loss"), "loss"),
  ];
  const rowProps = (position) => ({ class: ["symbol", "expiry", "strike"].every((name) => (position[name] ?? "") === (query[name] ?? "")) && "marked" });
  const title = t("{group}: positions", { group });
  return tablePanel({ id: "losses", title, note: t("in the worst column"), columns, rows: positions, rowProps });
}

function spreadsPanel({ group, spreads }) {
  const columns = [
    column.text(t("Near expiry"), "near"),
    column.text(t("Far expiry"), "far"),
    column.amount(t("Deltas"), "count", { class: "minor" }),
    column.amount(t("Cost"), "cost"),
  ];
  const title = t("{group}: time spreads", { group });
  return tablePanel({ id: "spreads", title, columns, rows: spreads, empty: t("No expiry offsets another.") });
}

function offsetsPanel(offsets) {
  const side = (name) => [
    column.text(term("column", `group_${name}`), `group_${name}`),
    column.amount(t("Delta used"), `delta_${name}`, { class: "minor" }),
    column.amount(t("Credit"), `credit_${name}`),
  ];
  const frame = { id: "offsets", title: t("Offsets between groups"), empty: t("No group offsets another.") };
  return tablePanel({ ...frame, columns: [...side("a"), ...side("b")], rows: offsets });
}

function intradayPanel({ segment, intraday }) {
  const rows = intraday.map((margin, place) => ({ number: place + 1, margin }));
  const worst = rows.reduce((highest, row) => (Number(row.margin) > Number(highest.margin) ? row : highest));
  const columns = [
    column.text(t("Scenario"), (row) => `RI ${row.number}`),
    column.text(t("Lots"), (row) => term("intraday", row.number), { class: "prose fill" }),
    column.text(t("Worst"), (row) => (row === worst ? t("Worst") : "")),
    column.amount(t("Margin"), "margin"),
  ];
  const title = t("{segment}: intraday scenarios", { segment: term("segment", segment) });
  const rowProps = (row) => ({ class: row === worst && "marked" });
  return tablePanel({ id: `intraday-${segment}`, title, note: t("at the last prices"), columns, rows, rowProps });
}

function stepsView(steps, query) {
  const { account, groups, segments } = steps;
  const shown = groups.find(({ group }) => group === query.group) ?? groups[0];
  return [
    heading({
      trail: [...ownersOf(steps), accountLink(account)],
      title: t("Margin steps"),
      actions: [pricesSwitch(steps), collateralButton(account)],
    }),
    h("div.split", marginSum(steps), steps.scenario === 0 ? riskSum(steps) : callRiskSum(steps)),
    groupsPanel(groups, shown),
    shown && h("div.split",
      h("div.stack", curvePanel(shown), shown.segment === "derivatives" && spreadsPanel(shown)),
      lossesPanel(shown, query)),
    h("div.split", offsetsPanel(steps.offsets), scenariosPanel(steps), segments.filter(({ intraday }) => intraday).map(intradayPanel)),
  ];
}

/**
 * @param {{id: string, query: Record<string, string>}} address
 * @returns {import("../core/dom.js").View}
 */
export function marginPage({ id, query }) {
  const steps = load(path(["accounts", id, "margin"], { scenario: query.scenario }), { again: when.polled(), slot: `margin of ${id}` });
  return whenLoaded(steps, (data) => stepsView(data, query));
}
