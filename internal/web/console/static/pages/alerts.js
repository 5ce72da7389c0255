// The alerts.

import { live } from "../core/live.js";
import { when } from "../core/load.js";
import { formatNumber } from "../core/numbers.js";
import { href } from "../core/router.js";
import { t } from "../core/words.js";
import { alertsTable } from "../ui/alerts.js";
import { listPanel, loadPage } from "../ui/list.js";
import { badge, heading, tabs } from "../ui/parts.js";

/**
 * @param {{query: Record<string, string>}} address
 * @returns {import("../core/dom.js").View}
 */
export function alertsPage({ query }) {
  const all = query.show === "all";
  const source = { parts: ["alerts"], query: { open: !all }, field: "alerts" };
  const { webhook_backlog: count } = live.status;
  const backlog = count > 0 && badge("warning", t("Waiting for the webhook: {count}", { count: formatNumber(count) }));
  const choices = [
    { text: t("Not acknowledged"), link: href(["alerts"]), current: !all },
    { text: t("All"), link: href(["alerts"], { show: "all" }), current: all },
  ];
  return [
    heading({ title: t("Alerts"), notes: [tabs(t("Alerts"), choices), backlog] }),
    listPanel({
      ...alertsTable(false),
      id: "alerts",
      title: all ? t("Every alert") : t("Open alerts"),
      note: t("Bogotá time"),
      source,
      ranked: true,
      empty: all ? t("There has been no alert.") : t("No alert is open."),
    }, loadPage(source, { again: when.revised() })),
  ];
}
