// The risk of a margin call in each of the LMC's 22 scenarios.

import { h } from "../core/dom.js";
import { formatAmount, formatSigned } from "../core/numbers.js";
import { t } from "../core/words.js";
import * as column from "../ui/columns.js";
import { exportButton } from "../ui/export.js";
import { panel } from "../ui/parts.js";
import { figuresOf } from "../ui/table.js";
import { amountAxis, plot, scale } from "./plot.js";

const LABELLED = [-11, -8, -5, -2, 2, 5, 8, 11];

const x = scale(-11.6, 11.6);

function chart(scenarios, binding, label) {
  const { y, ticks } = amountAxis(scenarios.map(({ risk }) => Number(risk)));
  const marks = scenarios.map(({ scenario, risk }) =>
    h("div.column", {
      class: scenario === binding && "binding",
      title: `${formatSigned(scenario)}: ${formatAmount(risk)}`,
      style: { left: `${x(scenario)}%`, top: `${y(risk)}%` },
    }));
  return plot({ label, xTicks: LABELLED.map((scenario) => ({ at: x(scenario), label: formatSigned(scenario) })), yTicks: ticks, marks });
}

/**
 * @param {{call_scenarios: {scenario: number, risk: string}[], binding_scenario: number}} owner a member or an account's margin
 * @returns {import("../core/dom.js").View}
 */
export function scenariosPanel({ call_scenarios: rows, binding_scenario: binding }) {
  const title = t("LMC scenarios");
  const columns = [
    column.number(t("Scenario"), "scenario", { cell: (row) => formatSigned(row.scenario) }),
    column.amount(t("Call risk"), "risk"),
    column.text(t("Binds"), (row) => (row.scenario === binding ? t("Binds") : "")),
  ];
  const bound = rows.find((row) => row.scenario === binding);
  const summary = bound
    ? t("Scenario {scenario} binds, with COP {risk}.", { scenario: formatSigned(binding), risk: formatAmount(bound.risk) })
    : t("No scenario uses any of the LMC.");
  return panel({ id: "scenarios", title, note: t("COP millions"), tools: exportButton("scenarios", columns, () => ({ rows })) },
    chart(rows, binding, title),
    h("p.caption", h("b", bound && "▼ ", summary), " ", t("Scenario k moves every price by k/11 of its call fluctuation.")),
    figuresOf({ id: "scenarios", columns, rows, rowProps: (row) => ({ class: row === bound && "marked" }) }));
}
