// The sign-in page.

import { credentials } from "../core/api.js";
import { h } from "../core/dom.js";
import { session, signIn } from "../core/session.js";
import { t } from "../core/words.js";
import { notice } from "../ui/parts.js";
import { switches } from "../ui/switches.js";

function trouble() {
  const { operator, problem } = session;
  if (operator) return t("That is a price feed's token, and a feed has no console.");
  if (problem.status !== 401) return `${problem.message} ${t("Trying to reconnect…")}`;
  return credentials.token && t("That token is not valid, or has been revoked.");
}

function submit(event) {
  event.preventDefault();
  signIn(event.target.elements.token.value.trim());
}

/** @returns {import("../core/dom.js").View} nothing until the gateway has said who this is */
export function signInPage() {
  if (!session.operator && !session.problem) return null;
  return h("main.signin",
    h("form", { onsubmit: submit },
      h("header", h("h1.brand", "riskgate"), switches()),
      h("p.note", t("Risk console")),
      h("div.field",
        h("label", { for: "token" }, t("Access token")),
        h("input", { id: "token", type: "password", required: true, autocomplete: "off", onmount: (input) => input.focus() }),
        h("small", t("It is kept in this tab only."))),
      trouble() && notice("critical", trouble()),
      h("button.primary", { type: "submit" }, t("Sign in"))));
}
