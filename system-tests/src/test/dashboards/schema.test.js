// The dashboards against Grafana's published schema. That comes as TypeScript, so each is given to the compiler.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import { mkdtempSync, readFileSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { after, test } from "node:test";
import { fileURLToPath } from "node:url";

const ROOT = fileURLToPath(new URL("../../../../", import.meta.url));
const FOLDER = `${ROOT}deploy/grafana/dashboards`;
const PLUGINS = "@grafana/schema/dist/esm/raw/composable";
const TYPES = `
  import type { Dashboard, FieldConfig, Panel, RowPanel } from "@grafana/schema";
  import type * as Stat from "${PLUGINS}/stat/panelcfg/x/StatPanelCfg_types.gen";
  import type * as Series from "${PLUGINS}/timeseries/panelcfg/x/TimeSeriesPanelCfg_types.gen";

  // JSON has an enum's values, and not its members.
  type Json<T> = T extends string ? \`\${T}\` : T extends object ? { [Key in keyof T]: Json<T[Key]> } : T;
  // A plugin has a default for each of its options.
  type Some<T> = T extends unknown[] ? T : T extends object ? { [Key in keyof T]?: Some<T[Key]> } : T;
  type Drawn<Type, Options, Custom> = Omit<Panel, "type" | "options" | "fieldConfig"> & {
    type: Type;
    options: Some<Options>;
    fieldConfig: Omit<NonNullable<Panel["fieldConfig"]>, "defaults"> & { defaults: Omit<FieldConfig, "custom"> & { custom?: Custom } };
  };
  type Panels = RowPanel | Drawn<"stat", Stat.Options, never> | Drawn<"timeseries", Series.Options, Series.FieldConfig>;
  type Variable = NonNullable<NonNullable<Dashboard["templating"]>["list"]>[number];
  type Checked = Json<Omit<Dashboard, "panels"> & { panels: Panels[]; templating: { list: Variable[] } }>;
`;

const scratch = mkdtempSync(`${tmpdir()}/headwater-test-`);
symlinkSync(`${ROOT}node_modules`, `${scratch}/node_modules`);
after(() => rmSync(scratch, { recursive: true }));

/** Gives the compiler's complaints about the dashboards, which are named by the keys. */
function check(dashboards) {
  const files = Object.entries(dashboards).map(([name, json]) => {
    writeFileSync(`${scratch}/${name}.mts`, `${TYPES}\nexport const dashboard: Checked = ${json};`);
    return `${name}.mts`;
  });
  const options = ["--noEmit", "--strict", "--skipLibCheck", "--module", "preserve", "--target", "es2022"];
  const { stdout, stderr, error } = spawnSync(`${ROOT}node_modules/.bin/tsc`, [...options, ...files], { cwd: scratch, encoding: "utf8" });
  assert.ifError(error);
  return stdout + stderr;
}

test("every dashboard fits", () => {
  const names = readdirSync(FOLDER);
  assert.ok(names.length >= 3);

  assert.equal(check(Object.fromEntries(names.map((name) => [name, readFileSync(`${FOLDER}/${name}`, "utf8")]))), "");
});

test("a wrong key or value at any depth does not", () => {
  const right = readFileSync(`${FOLDER}/overview.json`, "utf8");
  const words = ["schemaVersion", "gridPos", "textbox", "absolute", "colorMode", "fillOpacity", "normal", "bottom"];

  const complaints = check(Object.fromEntries(words.map((word) => [word, right.replace(`"${word}"`, `"${word}x"`)])));

  assert.deepEqual(words.filter((word) => !complaints.includes(`${word}.mts(`)), []);
});
