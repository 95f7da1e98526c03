import js from "@eslint/js";
import globals from "globals";

export default [
  js.configs.recommended,
  {
    files: ["assets/**/*.js"],
    languageOptions: {
      // Dash serves them as plain scripts, which share the one global `sandpile`.
      sourceType: "script",
      globals: { ...globals.browser, sandpile: "readonly", dash_clientside: "readonly", Plotly: "readonly" },
    },
    rules: {
      eqeqeq: "error",
      "no-implicit-globals": ["error", { lexicalBindings: true }],
      "no-var": "error",
      "prefer-const": "error",
    },
  },
];
