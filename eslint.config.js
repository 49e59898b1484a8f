import js from "@eslint/js";
import globals from "globals";

const names = (...list) => Object.fromEntries(list.map((name) => [name, "readonly"]));

export default [
  { ignores: ["**/target/"] },
  js.configs.recommended,
  { rules: { curly: "error", eqeqeq: "error", "no-var": "error", "prefer-const": "error" } },
  { files: ["*/src/main/**/*.js"], languageOptions: { globals: globals.browser } },
  { files: ["*/src/test/**/*.js", "bench/**/*.js"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
  // What the tests' pages define, for the functions that run in them.
  { files: ["system-tests/src/test/**/*.js"], languageOptions: { globals: names("Hls", "Client", "hls", "peer", "seen", "heard", "client") } },
  {
    files: ["system-tests/src/test/**/*.test.js"],
    rules: {
      "no-restricted-properties": ["error", { property: "waitForTimeout", message: "Wait for a condition, with a helper of rig.js." }],
      "no-restricted-imports": ["error", { name: "node:timers/promises", message: "Wait for a condition, with a helper of rig.js." }],
    },
  },
];
