// ESLint's recommended rules, for the console's scripts. .ci/run copies this file to where it installs ESLint.

import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    languageOptions: { globals: globals.browser },
    // To name a field beside a rest pattern is how a script leaves it out.
    rules: { "no-unused-vars": ["error", { ignoreRestSiblings: true }] },
  },
];
