// Answers to what is waiting for an officer: commands to approve or decline, and alerts to acknowledge.

import { ask } from "../core/api.js";
import { load, when } from "../core/load.js";
import { path } from "../core/router.js";
import { can, session } from "../core/session.js";
import { formatTime } from "../core/time.js";
import { t } from "../core/words.js";
import { effectsTable } from "../ui/effects.js";
import { button, facts, whenLoaded } from "../ui/parts.js";
import { openAction } from "./action.js";
import { announce } from "./command.js";

/** @typedef {import("../core/dom.js").View} View */

const commentField = () => ({ name: "comment", label: t("Comment (optional)") });

function commandView(command) {
  return [
    facts([[t("Sent by"), command.operator], [t("Time"), formatTime(command.received)], [t("Reason"), command.reason]]),
    effectsTable(command),
  ];
}

function review(id, answer, verb) {
  openAction({
    title: t("{verb} the command", { verb }),
    remark: commentField(),
    outlook() {
      // A list has only a command's first effects.
      const loaded = load(path(["commands", id]), { again: when.revised() });
      return { view: whenLoaded(loaded, commandView), verb, ready: loaded.current };
    },
    send: async ({ comment }) => announce(await ask(path(["commands", id, answer]), { comment })),
  });
}

/**
 * @param {{id: string, status: string, operator: string}} command
 * @returns {View} the answers that this operator may give it
 */
export function reviewButtons({ id, status, operator }) {
  if (status !== "pending" || !can("act")) return null;
  const answer = (route, verb, props) => button(verb, () => review(id, route, verb), props);
  if (operator === session.operator.name) return answer("decline", t("Withdraw"));
  return [answer("approve", t("Approve"), { class: "primary" }), answer("decline", t("Decline"))];
}

/**
 * @param {number} number the alert's
 * @param {() => View} describe
 * @returns {View}
 */
export function acknowledgeButton(number, describe) {
  const verb = t("Acknowledge");
  return can("act") && button(verb, () => openAction({
    title: t("Acknowledge alert {number}", { number }),
    remark: commentField(),
    outlook: () => ({ view: describe(), verb, ready: true }),
    send: ({ comment }) => ask(path(["alerts", number, "acknowledge"]), { comment }),
  }));
}
