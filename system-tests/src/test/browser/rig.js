// What the browser tests share. BrowserIT starts the origin, makes the media, and names both in the environment.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { after, afterEach } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { launch, newTab } from "./chromium.js";
import { serve } from "./site.js";

export const { ORIGIN } = process.env;
export const WEBJAR_HLS = `${ORIGIN}/assets/hls.js`;
export const CURRENT_HLS = "/node_modules/hls.js/dist/hls.min.js";
export const HLS_VERSIONS = [["the WebJar's hls.js", WEBJAR_HLS], ["the current hls.js", CURRENT_HLS]];

const ADMIN = { Authorization: `Bearer ${process.env.TOKEN}` };
const browser = await launch();

const thrown = [];
afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  assert.deepEqual(thrown.splice(0), [], "no page may throw, nor the module warn");
});
after(() => browser.close());

let titles = 0;

/** Publishes one of BrowserIT's folders under a new id, so that it has a swarm to itself. */
export function publish(media, query = "") {
  return publishAs(`${media.toLowerCase()}-${process.pid}-${++titles}`, process.env[media], query);
}

export async function publishAs(id, folder, query = "") {
  const response = await fetch(`${ORIGIN}/api/v1/titles/${id}${query}`, {
    method: "PUT",
    headers: { ...ADMIN, "Content-Type": "application/x-tar" },
    body: execFileSync("tar", ["-c", "-C", folder, "."], { maxBuffer: 1 << 30 }),
  });
  const title = await response.json();
  assert.equal(response.status, 201, JSON.stringify(title));
  return { ...title, url: `${ORIGIN}/titles/${id}/${encodeURIComponent(title.entry)}`, watch: `${ORIGIN}/watch/${id}` };
}

export async function remove({ id }) {
  assert.equal((await fetch(`${ORIGIN}/api/v1/titles/${id}`, { method: "DELETE", headers: ADMIN })).status, 204);
}

/** A private title, with a new token in its addresses. */
export async function withToken(title, seconds = 3600) {
  const response = await fetch(`${ORIGIN}/api/v1/titles/${title.id}/tokens?ttlSeconds=${seconds}`, { method: "POST", headers: ADMIN });
  return movedTo(`${ORIGIN}/t/${(await response.json()).token}`, title);
}

/** The title, with another start to its addresses than the origin's. */
export function movedTo(root, title) {
  return { ...title, url: title.url.replace(ORIGIN, root), watch: title.watch.replace(ORIGIN, root) };
}

/** Opens a viewer's tab. `prepare` gets it before it loads. */
export async function open(url, { prepare, mayWarn = false, ...options } = {}) {
  const tab = await newTab(browser, options);
  tab.on("pageerror", (error) => thrown.push(error.stack));
  tab.on("console", (message) => !mayWarn && message.text().startsWith("Headwater") && thrown.push(message.text()));
  await tab.addInitScript(observe);
  await prepare?.(tab);
  await tab.goto(url);
  return tab;
}

/** A provider's own page, with the module's lines in it. `setups` is the source of any functions for hls.js's config. */
export function play(title, { hlsJs = WEBJAR_HLS, config = {}, setups = "", attach = {}, root = ORIGIN, host, ...options } = {}) {
  const url = serve(`<!doctype html><video muted autoplay></video><script src="${hlsJs}"></script><script type="module">
    import { attach } from "${root}/browser/v1/headwater.js";
    window.hls = new Hls({ ...${JSON.stringify(config)}, ${setups} });
    window.peer = attach(hls, ${JSON.stringify(attach)});
    peer.addEventListener("change", () => seen.states.push(peer.state));
    hls.on(Hls.Events.FRAG_BUFFERED, (event, { frag }) => frag.type === "main" && seen.levels.push(frag.level));
    hls.on(Hls.Events.ERROR, (event, error) => error.type === "mediaError" && !error.fatal || seen.errors.push(error.details));
    hls.loadSource("${title.url}");
    hls.attachMedia(document.querySelector("video"));
  </script>`);
  return open(host ? url.replace("127.0.0.1", host) : url, options);
}

/** For a test's `prepare`: the module's waits before it joins again, and between its checks of the title, take a second. */
export function shortenLongWaits(tab) {
  return tab.addInitScript(() => {
    const shortened = (wait) => (task, millis, ...more) => wait(task, [8_000, 15_000, 30_000].includes(millis) ? 1_000 : millis, ...more);
    window.setTimeout = shortened(setTimeout);
    window.setInterval = shortened(setInterval);
  });
}

export function until(tab, condition, argument) {
  return tab.waitForFunction(condition, argument, { timeout: 40_000, polling: 50 });
}

/** Runs a check in Node until it stops throwing, and gives its result. After 40 s the check's own error fails the test. */
export async function eventually(check) {
  const deadline = performance.now() + 40_000;
  for (;;) {
    try {
      return await check();
    } catch (failure) {
      if (performance.now() > deadline) {
        throw failure;
      }
      await sleep(100);
    }
  }
}

/** Runs a check again and again for that long, and fails as soon as it throws. */
export async function throughout(millis, check) {
  const end = performance.now() + millis;
  await check();
  while (performance.now() < end) {
    await sleep(100);
    await check();
  }
}

/** Only for a test whose subject is the passing of time, such as the length of a stall. */
export function letTimePass(millis) {
  return sleep(millis);
}

export function played(tab, seconds) {
  return until(tab, (least) => document.querySelector("video").currentTime >= least, seconds);
}

export function buffered(tab, seconds) {
  return until(tab, (least) => {
    const ranges = document.querySelector("video").buffered;
    return ranges.length > 0 && ranges.end(ranges.length - 1) >= least;
  }, seconds);
}

export function stats(tab) {
  return tab.evaluate(() => peer.stats());
}

export async function assertSmooth(tab) {
  assert.deepEqual(await tab.evaluate(() => ({ stalls: seen.stalls, errors: seen.errors })), { stalls: [], errors: [] });
}

/** Runs in each page. It counts what the tests ask about. */
function observe() {
  window.seen = { stalls: [], errors: [], levels: [], states: [], connections: [], sockets: 0 };
  let playing = false;
  addEventListener("playing", () => (playing = true), true);
  addEventListener("seeking", () => (playing = false), true);
  addEventListener("waiting", ({ target: { seeking, currentTime, buffered } }) => {
    if (playing && !seeking) {
      seen.stalls.push(`at ${currentTime} s, with ${buffered.length && buffered.end(buffered.length - 1)} s loaded`);
    }
  }, true);
  window.WebSocket = class extends WebSocket {
    constructor(url) {
      super(url);
      seen.sockets++;
    }
  };
  window.RTCPeerConnection = class extends RTCPeerConnection {
    constructor(configuration) {
      super(configuration);
      seen.connections.push(configuration);
    }
  };
}
