// The switches of language and theme.

import { prefer, preferences } from "../core/preferences.js";
import { t } from "../core/words.js";
import { button } from "./parts.js";

/** @returns {import("../core/dom.js").View} */
export function switches() {
  const [language, name] = preferences.language === "es" ? ["en", "English"] : ["es", "Español"];
  const flipTheme = () => prefer("theme", preferences.theme === "dark" ? "light" : "dark");
  const themeLabel = t("Switch between light and dark");
  return [
    button(language.toUpperCase(), () => prefer("language", language), { class: "quiet", lang: language, title: name, "aria-label": name }),
    button("◐", flipTheme, { class: "quiet", title: themeLabel, "aria-label": themeLabel }),
  ];
}
