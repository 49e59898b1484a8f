// The module as the server serves it and as npm packs it.
import assert from "node:assert/strict";
import { execFileSync, spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, readdirSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { get } from "node:http";
import { tmpdir } from "node:os";
import { after, test } from "node:test";
import { brotliDecompressSync, gunzipSync } from "node:zlib";
import { build } from "esbuild";
import { ORIGIN, open, publish, until } from "./rig.js";
import { ROOT, serve } from "./site.js";

const project = mkdtempSync(`${tmpdir()}/headwater-test-`);
const installed = `${project}/node_modules/headwater-peer`;
after(() => rmSync(project, { recursive: true }));

const run = (command, ...words) => execFileSync(command, words, { cwd: project, encoding: "utf8" }).trim();
const archive = run("npm", "pack", "--offline", "--silent", `${ROOT}browser-peer/target/classes/dev/headwater/browser/npm`);
mkdirSync(installed, { recursive: true });
run("tar", "-xf", archive, "-C", installed, "--strip-components=1");
symlinkSync(`${ROOT}node_modules/hls.js`, `${project}/node_modules/hls.js`);

function fetchRaw(name, headers) {
  return new Promise((resolve) =>
    get(`${ORIGIN}/browser/v1/${name}`, { headers }, async (response) =>
      resolve({ status: response.statusCode, headers: response.headers, body: Buffer.concat(await response.toArray()) })));
}

test("the server sends the package's own scripts, in at most 120 KB gzipped", async (context) => {
  let bytes = 0;
  for (const name of readdirSync(installed).filter((name) => name.endsWith(".js"))) {
    const { headers, body } = await fetchRaw(name, { "Accept-Encoding": "deflate, gzip" });
    assert.deepEqual(gunzipSync(body), readFileSync(`${installed}/${name}`));
    assert.equal((await fetchRaw(name, { "Accept-Encoding": "gzip", "If-None-Match": headers.etag })).status, 304);
    bytes += body.length;
  }

  context.diagnostic(`${bytes} bytes`);
  assert.ok(bytes > 20_000 && bytes <= 120_000, `${bytes} bytes`);
  assert.deepEqual((await fetchRaw("swarm.js", { "Accept-Encoding": "gzip;q=0" })).body, readFileSync(`${installed}/swarm.js`));
  assert.deepEqual(brotliDecompressSync((await fetchRaw("engine.js", { "Accept-Encoding": "gzip, br" })).body), readFileSync(`${installed}/engine.js`));
  assert.equal((await fetchRaw("package.json")).status, 404);
});

const program = (url, sharing) => `import Hls from "hls.js";
  import { attach, type State } from "headwater-peer";
  const hls = new Hls();
  const peer = attach(hls, { sharing: ${sharing} });
  peer.addEventListener("change", () => (document.title = peer.state satisfies State));
  hls.loadSource("${url}");
  hls.attachMedia(document.querySelector("video")!);`;

test("its declarations fit hls.js's, and refuse a wrong option", () => {
  writeFileSync(`${project}/right.mts`, program("", '"ask"'));
  writeFileSync(`${project}/wrong.mts`, program("", '"maybe"'));
  const options = ["--noEmit", "--strict", "--skipLibCheck", "--module", "preserve", "--target", "es2022"];

  const { stdout } = spawnSync(`${ROOT}node_modules/.bin/tsc`, [...options, "right.mts", "wrong.mts"], { cwd: project, encoding: "utf8" });

  assert.match(stdout, /^wrong\.mts.*"maybe".*\n$/);
});

test("a bundler makes a working page of it", async () => {
  writeFileSync(`${project}/page.ts`, program((await publish("SHOW")).url, "true"));
  const { outputFiles } = await build({ entryPoints: [`${project}/page.ts`], bundle: true, minify: true, write: false });

  const tab = await open(serve(`<video muted autoplay></video><script src="${serve(outputFiles[0].text, "js")}"></script>`));
  await until(tab, () => document.title === "sharing" && document.querySelector("video").currentTime > 0);

  assert.equal(await tab.evaluate(() => seen.sockets), 1);
});
