// The language and the theme: the browser's, until the operator chooses.

const systemDark = matchMedia("(prefers-color-scheme: dark)");

/** @type {{language: "en" | "es", theme: "light" | "dark"}} */
export const preferences = { language: "en", theme: "light" };

function chosen(name, options) {
  return options.find((option) => option === localStorage.getItem(`riskgate.${name}`));
}

function browserLanguage() {
  return navigator.languages.map((tag) => tag.slice(0, 2)).find((code) => code === "en" || code === "es") ?? "en";
}

function applyTheme() {
  preferences.theme = chosen("theme", ["light", "dark"]) ?? (systemDark.matches ? "dark" : "light");
  document.documentElement.dataset.theme = preferences.theme;
}

/** Reads the preferences and puts them into effect. */
export function applyPreferences() {
  preferences.language = chosen("language", ["en", "es"]) ?? browserLanguage();
  document.documentElement.lang = preferences.language;
  applyTheme();
}

/**
 * Remembers a choice and puts it into effect.
 * @param {"language" | "theme"} name
 * @param {string} value
 */
export function prefer(name, value) {
  localStorage.setItem(`riskgate.${name}`, value);
  if (name === "theme") applyTheme();
  else applyPreferences();
}

systemDark.addEventListener("change", applyTheme);
