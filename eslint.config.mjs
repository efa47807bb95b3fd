import { readFileSync } from "node:fs";

import js from "@eslint/js";

// The older scripts, which share their names as globals. One leaves the list when it is rewritten.
const { exclude } = JSON.parse(readFileSync(new URL("tsconfig.json", import.meta.url), "utf8"));

export default [
  { ignores: [".venv*", "build", ...exclude] },
  {
    files: ["abrp_geo/**/*.js"],
    languageOptions: { sourceType: "script" },
    rules: {
      ...js.configs.recommended.rules,
      strict: ["error", "function"],
      "no-implicit-globals": ["error", { lexicalBindings: true }],
      eqeqeq: "error",
      "prefer-const": "error",
      // tsc checks this, against the browser's names and those in `types`.
      "no-undef": "off",
    },
  },
];
