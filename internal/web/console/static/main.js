// Starts the console. Every page is a function of the state, and is drawn anew whenever that may have changed.

import { onRedraw, redraw, render } from "./core/dom.js";
import { connect } from "./core/live.js";
import { dropUnused } from "./core/load.js";
import { applyPreferences } from "./core/preferences.js";
import { can, resume, takeTokenFromLink } from "./core/session.js";
import { currentPage } from "./pages/index.js";
import { signInPage } from "./pages/signin.js";
import { closeDialog } from "./ui/dialog.js";
import { onShortcut } from "./ui/keys.js";
import { shell, tabTitle } from "./ui/shell.js";

function draw() {
  if (!can("watch")) {
    render(document.getElementById("console"), signInPage());
    return;
  }
  const page = currentPage();
  document.title = tabTitle(page);
  // Pages load what they draw, so a hidden tab that draws nothing asks for nothing.
  if (document.hidden) return;
  render(document.getElementById("console"), shell(page));
  dropUnused();
}

addEventListener("hashchange", () => (takeTokenFromLink() ? location.reload() : redraw()));
addEventListener("hashchange", closeDialog);
addEventListener("keydown", onShortcut);
takeTokenFromLink();
applyPreferences();
onRedraw(draw);
await resume();
if (can("watch")) connect();
