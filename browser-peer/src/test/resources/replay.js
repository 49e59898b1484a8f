// Tells tabs their recorded events, and writes down their commands: replay.js ENGINE_URL SCRIPTS COMMANDS
import { createHash } from "node:crypto";
import { readFileSync, writeFileSync } from "node:fs";

const [engine, scripts, commands] = process.argv.slice(2);
const { open } = await import(engine);

const unmarked = (value) => (value.base64 === undefined ? value : Int8Array.from(Buffer.from(value.base64, "base64")));

function spelled(value) {
  if (value instanceof Int8Array) {
    return createHash("sha1").update(value).digest("hex");
  }
  return typeof value === "number" ? Math.round(value) : value;
}

function replay(script) {
  const log = [];
  const page = new Proxy({}, { get: (target, name) => (...values) => void log.push([name, ...values.map(spelled)].join(" ")) });
  const tab = open(...script.open.map(unmarked), page);
  for (const [name, ...values] of script.events) {
    tab[name](...values.map(unmarked));
  }
  return log;
}

writeFileSync(commands, JSON.stringify(JSON.parse(readFileSync(scripts, "utf8")).map(replay)));
