// The day's cycle: today's close, what is owed from earlier ones, and the closed days.

import { closeDayButton } from "../actions/day.js";
import { h } from "../core/dom.js";
import { live } from "../core/live.js";
import { load, when } from "../core/load.js";
import { formatNumber } from "../core/numbers.js";
import { href, path } from "../core/router.js";
import { can } from "../core/session.js";
import { formatDateTime, formatTime } from "../core/time.js";
import { t } from "../core/words.js";
import { closeTotals, refusalView, staleNotice } from "../ui/close.js";
import * as column from "../ui/columns.js";
import { listPanel, loadPage } from "../ui/list.js";
import { badge, button, facts, heading, panel, whenLoaded } from "../ui/parts.js";
import { paymentsPanel } from "../ui/payments.js";
import { reportsView } from "./reports.js";

/** @typedef {import("../core/dom.js").View} View */

/** A preview reprices every account, so it runs on arrival and when asked to, and is not kept fresh. */
let previewsAsked = 0;

function todayPanel() {
  const { business_date: date, accepted, pending_commands: commands, offered_give_ups: offers } = live.status;
  const count = (number, page) => h("b", h("a", { href: href([page]) }, formatNumber(number)));
  return panel({ id: "today", title: t("Today's close"), note: t("what still waits lapses with it") },
    h("div.lead",
      facts([
        [t("Business date"), h("b", date)],
        [t("Accepted today"), count(accepted, "tape")],
        [t("Commands to approve"), count(commands, "commands")],
        [t("Give-ups on offer"), count(offers, "moves")],
      ]),
      h("a.button.primary", { href: href(["day", date]) }, t("Preview the close"))));
}

function closesPanel() {
  const source = { parts: ["reports"], field: "closes" };
  const ofTheHouse = [
    column.text(t("Closed by"), "operator"),
    column.text(t("Reason"), "reason", { class: "prose" }),
    column.amount(t("The house collects"), "collects"),
    column.amount(t("The house pays"), "pays"),
    column.amount(t("Margin to post"), "to_post"),
    column.number(t("Stale prices"), "stale_prices"),
  ];
  const columns = [
    column.text(t("Business date"), "date", { cell: ({ date }) => h("a", { href: href(["day", date]) }, date) }),
    column.text(t("Due on"), "next"),
    column.time(t("Closed at"), "time", { cell: ({ time }) => formatDateTime(time) }),
    ...(can("oversee") ? ofTheHouse : []),
  ];
  const frame = { id: "closes", title: t("Closed days"), note: t("a date leads to its reports"), empty: t("No day has been closed yet.") };
  return listPanel({ ...frame, source, columns, key: ({ date }) => date, cards: true }, loadPage(source, {}));
}

/** @returns {View} */
export const dayPage = () => [heading({ title: t("Day") }), can("oversee") && todayPanel(), paymentsPanel(), closesPanel()];

function closeHeading(date, notes, actions) {
  return heading({ trail: [h("a", { href: href(["day"]) }, t("Day"))], title: date, notes, actions });
}

// The gateway keeps the reports of the latest preview only, whoever asked for it, and the totals must be theirs.
function latestPreview(own) {
  const { data } = load("/reports/preview", { again: when.polled() });
  return data && Date.parse(data.time) > Date.parse(own.time) ? data : own;
}

function previewView(date, query) {
  const { data, problem } = load("/day/preview", { body: {}, again: previewsAsked });
  const preview = !problem && data && latestPreview(data);
  const note = preview && t("COP, as of {time}; nothing has changed", { time: formatTime(preview.time) });
  const tools = button(t("Preview again"), () => previewsAsked++, { class: "quiet" });
  return [
    closeHeading(date, badge("plain", t("Preview")), preview && closeDayButton(date)),
    panel({ id: "close", title: t("If the day closed now"), note, tools },
      problem && refusalView(problem),
      preview ? [closeTotals(preview), staleNotice(preview)] : !problem && h("p.empty.loading", t("Checking…"))),
    preview && reportsView("preview", preview, query),
  ];
}

function closedView(close, query) {
  const { date, operator, time, reason } = close;
  const signature = [[t("Closed at"), formatDateTime(time)], operator && [t("Closed by"), operator], reason && [t("Reason"), reason]];
  return [
    closeHeading(date, badge("good", t("Closed"))),
    panel({ id: "close", title: t("Totals"), note: t("COP, Bogotá time") }, closeTotals(close, ...signature), staleNotice(close)),
    reportsView(date, close, query),
  ];
}

/**
 * One day's close. The address names the date, so a preview becomes the closed day, and never the next day's preview.
 * @param {{id: string, query: Record<string, string>}} address
 * @returns {View}
 */
export function closePage({ id: date, query }) {
  if (date === live.status.business_date && can("oversee")) return previewView(date, query);
  return whenLoaded(load(path(["reports", date])), (close) => closedView(close, query));
}
