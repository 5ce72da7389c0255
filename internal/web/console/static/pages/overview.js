// Who is near a limit, and what has just happened.

import { haltButton } from "../actions/halts.js";
import { historyPanel } from "../charts/history.js";
import { h } from "../core/dom.js";
import { live } from "../core/live.js";
import { load, when } from "../core/load.js";
import { formatNumber } from "../core/numbers.js";
import { href, setQuery } from "../core/router.js";
import { can, session } from "../core/session.js";
import { t } from "../core/words.js";
import { alertsTable } from "../ui/alerts.js";
import { decisionsTable } from "../ui/decisions.js";
import { fetchAll } from "../ui/list.js";
import { button, heading, whenLoaded } from "../ui/parts.js";
import { isTouched, tablePanel } from "../ui/table.js";
import { boardPanel, standings } from "./board.js";
import { memberPage } from "./member.js";

const SHOWN_DECISIONS = 15;
const SHOWN_ALERTS = 20;

let shown = { day: null, decisions: [] };

function latestDecisions(earlier) {
  const oldest = live.decisions.at(-1)?.number ?? Infinity;
  return [...live.decisions, ...earlier.filter(({ number }) => number < oldest)].slice(0, SHOWN_DECISIONS);
}

function decisionsPanel() {
  const held = isTouched("latest");
  return whenLoaded(load(`/decisions?limit=${SHOWN_DECISIONS}`, { again: live.stream }), ({ decisions }) => {
    const day = live.status.business_date;
    if (!held || shown.day !== day) shown = { day, decisions: latestDecisions(decisions) };
    return tablePanel({
      ...decisionsTable(true),
      id: "latest",
      title: h("a", { href: href(["tape"]) }, t("Latest decisions")),
      note: held && t("Held while you point at it"),
      rows: shown.decisions,
      empty: t("No trade has been reported yet."),
    });
  });
}

function alertsPanel() {
  return whenLoaded(load(`/alerts?open=true&limit=${SHOWN_ALERTS}`, { again: when.revised() }), ({ alerts, next }) =>
    tablePanel({
      ...alertsTable(true),
      id: "open-alerts",
      title: h("a", { href: href(["alerts"]) }, t("Open alerts")),
      note: next && t("the latest {shown} of {count}", { shown: alerts.length, count: formatNumber(live.status.open_alerts) }),
      rows: alerts,
      fetchRows: () => fetchAll({ parts: ["alerts"], query: { open: true }, field: "alerts" }),
      ranked: true,
      empty: t("No alert is open."),
    }));
}

function tally() {
  const { accepted, rejected } = live.status;
  return t("{accepted} accepted and {rejected} rejected today", { accepted: formatNumber(accepted), rejected: formatNumber(rejected) });
}

/**
 * @param {{query: Record<string, string>}} address
 * @returns {import("../core/dom.js").View}
 */
export function overviewPage({ query }) {
  const rows = standings();
  // A non-clearing member has no limits to show.
  if (rows.length === 0 && session.operator.member) return memberPage({ id: session.operator.member, query });
  const chosen = rows.find(({ member }) => member === query.member);
  const charted = (chosen ?? rows[0])?.member;
  const follow = chosen && button(t("Follow the worst"), () => setQuery({ member: "" }), { class: "quiet" });
  return [
    heading({ title: t("Overview"), notes: can("oversee") && h("span.minor", tally()), actions: !live.status.halted && haltButton() }),
    h("div.split.overview",
      h("div.stack", boardPanel(rows, charted), charted && historyPanel(charted, follow)),
      h("div.stack", alertsPanel(), decisionsPanel())),
  ];
}
