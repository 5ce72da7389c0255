// What a move in prices would do to every limit.

import { ask } from "../core/api.js";
import { isZero } from "../core/decimal.js";
import { h } from "../core/dom.js";
import { gatewayTime } from "../core/live.js";
import { load } from "../core/load.js";
import { formatSigned } from "../core/numbers.js";
import { formatTime } from "../core/time.js";
import { t } from "../core/words.js";
import { Form } from "../ui/form.js";
import { movesTable } from "../ui/limits.js";
import { button, notice, panel } from "../ui/parts.js";
import { tablePanel } from "../ui/table.js";
import { whatIfHeading } from "./whatif.js";

let formsMade = 0;

const newMove = () => new Form(`move-${++formsMade}`);

/** A shock reprices every account, so it runs only when asked to and is not kept fresh. */
const trial = { forms: [newMove()], running: false, outcome: null, problem: null };

function moveFields() {
  const groups = load("/market/groups?limit=1000").data?.rows.map(({ group }) => [group, group]) ?? [];
  const rest = trial.forms.length > 1 ? t("Every other group") : t("Every group");
  return [
    { name: "price_pct", label: t("Price move %"), kind: "number", hint: t("Such as {example}", { example: formatSigned("-2.5") }) },
    { name: "volatility_pct", label: t("Volatility move %"), kind: "number", hint: t("Relative: 10 takes 20% to 22%") },
    { name: "group", label: t("Group"), options: [["", rest], ...groups] },
  ];
}

async function run(event) {
  event.preventDefault();
  const entered = trial.forms.map((form) => form.submit(moveFields()));
  if (entered.includes(null) || trial.running) return;
  const moves = entered.map((move) => ({ ...move, price_pct: move.price_pct || "0", volatility_pct: move.volatility_pct || "0" }));
  Object.assign(trial, { running: true, outcome: null, problem: null });
  try {
    trial.outcome = { ...(await ask("/what-if/prices", { moves })), moves, time: gatewayTime() };
  } catch (problem) {
    trial.problem = problem;
  }
  trial.running = false;
}

function moveView(form) {
  const remove = () => trial.forms.splice(trial.forms.indexOf(form), 1);
  return h("div.move", { key: form.id },
    form.view(moveFields()),
    trial.forms.length > 1 && button(t("Remove"), remove, { class: "quiet" }));
}

function outcomePanel({ limits, moves, time }) {
  const told = ({ group, price_pct, volatility_pct }) =>
    `${group} ${formatSigned(price_pct)}%${isZero(volatility_pct) ? "" : `, σ ${formatSigned(volatility_pct)}%`}`;
  const inUse = limits.filter(({ before, after }) => !isZero(before) || !isZero(after));
  const note = [...moves.map(told), t("as of {time}, without unused limits", { time: formatTime(time) })].join(" · ");
  return tablePanel({ ...movesTable("shock", inUse), title: t("Outcome"), note });
}

/** @returns {import("../core/dom.js").View} */
export function shockPage() {
  return [
    whatIfHeading("prices"),
    panel({ id: "moves", title: t("Price moves") },
      h("form.moves", { onsubmit: run },
        trial.forms.map(moveView),
        h("div.actions", { key: "actions" },
          h("button.primary", { type: "submit", "aria-disabled": String(trial.running) }, t("Try it")),
          button(t("Add a group"), () => trial.forms.push(newMove()))))),
    trial.problem && notice("critical", trial.problem.message),
    trial.outcome && outcomePanel(trial.outcome),
  ];
}
