// A compensation group's scenario curve: what it would lose at each price and volatility.

import { add } from "../core/decimal.js";
import { h } from "../core/dom.js";
import { formatAmount, formatSigned } from "../core/numbers.js";
import { t } from "../core/words.js";
import * as column from "../ui/columns.js";
import { exportButton } from "../ui/export.js";
import { panel } from "../ui/parts.js";
import { figuresOf } from "../ui/table.js";
import { amountAxis, plot, scale, swatch } from "./plot.js";

const totalOf = (point) => add(point.net_loss, point.spread_cost);

const shift = (pct) => `${formatSigned(pct)}%`;

function chart(points, label) {
  const prices = [...new Set(points.map((point) => point.price_pct))];
  const volatilities = [...new Set(points.map((point) => point.volatility_pct))];
  const x = scale(prices[0] * 1.05, prices.at(-1) * 1.05);
  const { y, ticks } = amountAxis(points.map((point) => Number(totalOf(point))));
  const lines = volatilities.map((volatility, place) => {
    const along = points.filter((point) => point.volatility_pct === volatility);
    return { class: `series-${place}`, d: `M${along.map((point) => `${x(point.price_pct)} ${y(totalOf(point))}`).join("L")}` };
  });
  const marks = points.map((point) =>
    h("div.dot", {
      class: point.worst && "worst",
      title: formatAmount(totalOf(point)),
      style: { left: `${x(point.price_pct)}%`, top: `${y(totalOf(point))}%` },
    }));
  const landmarks = [prices[0], prices[(prices.length - 1) / 2], prices.at(-1)];
  const xTicks = prices.map((price) => ({ at: x(price), label: shift(price), class: !landmarks.includes(price) && "minor" }));
  const legend = volatilities.map((pct, place) => h("li", swatch(`series-${place}`), t("Volatility {shift}", { shift: shift(pct) })));
  return [plot({ label, xTicks, yTicks: ticks, lines, marks }), legend.length > 1 && h("ul.legend", legend)];
}

function caption(worst) {
  const figures = { shift: shift(worst.price_pct), total: formatAmount(totalOf(worst)) };
  return h("p.caption", h("b", "◆ ", t("The worst column is at a price of {shift}, with COP {total}.", figures)));
}

/**
 * @param {{group: string, columns: any[]}} group
 * @returns {import("../core/dom.js").View}
 */
export function curvePanel({ group, columns: rows }) {
  const title = t("{group}: scenario curve", { group });
  const columns = [
    column.percent(t("Price %"), "price_pct"),
    column.percent(t("Volatility %"), "volatility_pct"),
    column.amount(t("Net loss"), "net_loss"),
    column.amount(t("Spread cost"), "spread_cost"),
    column.amount(t("Total"), totalOf),
    column.text(t("Worst"), (row) => (row.worst ? t("Worst") : "")),
  ];
  const worst = rows.find((row) => row.worst);
  const tools = exportButton("curve", columns, () => ({ rows }));
  return panel({ id: "curve", title, note: t("net loss plus spread cost, COP millions"), tools },
    chart(rows, title),
    worst && caption(worst),
    figuresOf({ id: "curve", columns, rows, rowProps: (row) => ({ class: row.worst && "marked" }) }));
}
