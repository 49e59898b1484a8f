import js from "@eslint/js";
import globals from "globals";

export default [
  { ignores: ["**/target/"] },
  js.configs.recommended,
  { files: ["cli/src/test/resources/player.js"], languageOptions: { globals: { ...globals.browser, Hls: "readonly" } } },
];
