// The switches of language and theme.

import { prefer, preferences } from "../core/preferences.js";
import { t } from "../core/words.js";
import { iconButton } from "./parts.js";

/** @returns {import("../core/dom.js").View} */
export function switches() {
  const [language, name] = preferences.language === "es" ? ["en", "English"] : ["es", "Español"];
  const flipTheme = () => prefer("theme", preferences.theme === "dark" ? "light" : "dark");
  return [
    iconButton(language.toUpperCase(), name, () => prefer("language", language), { lang: language }),
    iconButton("◐", t("Switch between light and dark"), flipTheme),
  ];
}
