// Deliveries, the stress test, the default fund and capital as they stand, and a month's fees.

import { notifyButton, transferButtons } from "../actions/delivery.js";
import { live } from "../core/live.js";
import { when } from "../core/load.js";
import { hrefWith } from "../core/router.js";
import { can } from "../core/session.js";
import { t, term } from "../core/words.js";
import { button, heading, tabs } from "../ui/parts.js";
import { reportPanel, reportsFor } from "./reports.js";

const STRESS = ["stress", "stress_accounts"];
const FEES = ["fee_totals", "fees"];
const REPORTS = ["transfers", "pairs", "baskets", "notices", ...STRESS, "fund", "contributions", "capital", ...FEES];
const MONTHS_OFFERED = 6;

/** The stress test values every account, so it runs on arrival and when asked to. */
let stressAsked = 0;

function recentMonths() {
  const [year, month] = live.status.business_date.split("-").map(Number);
  return Array.from({ length: MONTHS_OFFERED }, (_, back) => new Date(Date.UTC(year, month - 1 - back)).toISOString().slice(0, 7));
}

function feesView(report, query) {
  const months = recentMonths();
  const shown = /^\d{4}-\d\d$/.test(query.month) ? query.month : months[0];
  return [
    tabs(t("Month"), months.map((month) => ({ text: month, link: hrefWith({ month }), current: month === shown }))),
    reportPanel({ source: shown, date: shown, report, query, aside: t("of the days that have closed") }),
  ];
}

function todayView(report, query) {
  const frame = { source: "today", date: live.status.business_date, report, query };
  if (STRESS.includes(report)) {
    return reportPanel({ ...frame, again: stressAsked, tools: button(t("Test again"), () => stressAsked++, { class: "quiet" }) });
  }
  return reportPanel({ ...frame, again: when.polled(), rowActions: { baskets: notifyButton, transfers: transferButtons }[report] });
}

/**
 * @param {{query: Record<string, string>}} address
 * @returns {import("../core/dom.js").View}
 */
export function clearingPage({ query }) {
  const names = reportsFor(REPORTS).filter((name) => can("oversee") || !STRESS.includes(name));
  const shown = names.find((name) => name === query.report) ?? names[0];
  const choice = (name) => ({ text: term("report", name), link: hrefWith({ report: name, q: "" }), current: name === shown });
  return [
    heading({ title: t("Clearing"), notes: t("As things stand. Each closed day keeps its own.") }),
    tabs(t("Reports"), names.map(choice)),
    FEES.includes(shown) ? feesView(shown, query) : todayView(shown, query),
  ];
}
