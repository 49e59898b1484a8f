// What the browser tests share. BrowserIT starts the origin, makes the media, and names both in the environment.
import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { readFile } from "node:fs/promises";
import { createServer } from "node:http";
import { after, afterEach } from "node:test";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const { ORIGIN } = process.env;
export const ROOT = fileURLToPath(new URL("../../../../", import.meta.url));
export const WEBJAR_HLS = `${ORIGIN}/assets/hls.js`;
export const CURRENT_HLS = "/node_modules/hls.js/dist/hls.min.js";

/** A name for loopback that is not a secure context. */
export const INSECURE_HOST = "provider.test";

const browser = await chromium.launch({
  executablePath: execFileSync("sh", ["-c", 'command -v "$CHROMIUM"'], { encoding: "utf8" }).trim(),
  args: [
    "--autoplay-policy=no-user-gesture-required",
    "--allow-loopback-in-peer-connection",
    "--disable-features=WebRtcHideLocalIpsWithMdns",
    "--disable-gpu",
    "--disable-quic",
    "--no-proxy-server",
    `--host-resolver-rules=MAP ${INSECURE_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1`,
  ],
});

const pages = new Map();
const site = createServer(async (request, response) => {
  const path = new URL(request.url, "http://site").pathname;
  const body = pages.get(path) ?? (await readFile(ROOT + path).catch(() => ""));
  response.writeHead(body ? 200 : 404, { "Content-Type": /\.m?js$/.test(path) ? "text/javascript" : "text/html" }).end(body);
});
await new Promise((resolve) => site.listen(0, "127.0.0.1", resolve));

const thrown = [];
afterEach(async () => {
  await Promise.all(browser.contexts().map((context) => context.close()));
  assert.deepEqual(thrown.splice(0), [], "no page may throw, nor the module warn");
});
after(async () => {
  await browser.close();
  site.close();
});

let titles = 0;

/** Publishes one of BrowserIT's folders under a new id, so that it has a swarm to itself. */
export async function publish(media) {
  const id = `${media.toLowerCase()}-${process.pid}-${++titles}`;
  const response = await fetch(`${ORIGIN}/api/v1/titles/${id}`, {
    method: "PUT",
    headers: { Authorization: `Bearer ${process.env.TOKEN}`, "Content-Type": "application/x-tar" },
    body: execFileSync("tar", ["-c", "-C", process.env[media], "."], { maxBuffer: 1 << 30 }),
  });
  const title = await response.json();
  assert.equal(response.status, 201, JSON.stringify(title));
  return { ...title, url: `${ORIGIN}/titles/${id}/${encodeURIComponent(title.entry)}`, watch: `${ORIGIN}/watch/${id}` };
}

/** Puts a file on the provider's site, which is another origin than Headwater's, and gives its address. */
export function serve(body, extension = "html") {
  const path = `/page-${pages.size}.${extension}`;
  pages.set(path, body);
  return `http://127.0.0.1:${site.address().port}${path}`;
}

/** Opens a viewer's tab. `prepare` gets it before it loads. */
export async function open(url, { prepare, mayWarn = false, ...options } = {}) {
  // Chromium offers its loopback address only to a page that may use a device.
  const context = await browser.newContext({ permissions: ["camera"], ...options });
  const tab = await context.newPage();
  tab.on("pageerror", (error) => thrown.push(error.stack));
  tab.on("console", (message) => !mayWarn && message.text().startsWith("Headwater") && thrown.push(message.text()));
  await tab.addInitScript(observe);
  await prepare?.(tab);
  await tab.goto(url);
  return tab;
}

/** A provider's own page, with the module's lines in it. */
export function play(title, { hlsJs = WEBJAR_HLS, config = {}, attach = {}, rate = 1, host, ...options } = {}) {
  const url = serve(`<!doctype html><video muted autoplay></video><script src="${hlsJs}"></script><script type="module">
    import { attach } from "${ORIGIN}/browser/v1/headwater.js";
    window.hls = new Hls(${JSON.stringify(config)});
    window.peer = attach(hls, ${JSON.stringify(attach)});
    hls.on(Hls.Events.FRAG_BUFFERED, (event, { frag }) => frag.type === "main" && seen.levels.push(frag.level));
    hls.on(Hls.Events.ERROR, (event, error) => error.type === "mediaError" && !error.fatal || seen.errors.push(error.details));
    hls.loadSource("${title.url}");
    hls.attachMedia(document.querySelector("video"));
    hls.media.defaultPlaybackRate = hls.media.playbackRate = ${rate};
  </script>`);
  return open(host ? url.replace("127.0.0.1", host) : url, options);
}

export function until(tab, condition, argument) {
  return tab.waitForFunction(condition, argument, { timeout: 40_000, polling: 50 });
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
  assert.deepEqual(await tab.evaluate(() => [seen.stalls, seen.errors]), [0, []], "stalls and errors");
}

/** Runs in each page. It counts what the tests ask about, and keeps WebRTC to loopback. */
function observe() {
  window.seen = { stalls: 0, errors: [], levels: [], connections: [], sockets: 0 };
  let playing = false;
  addEventListener("playing", () => (playing = true), true);
  addEventListener("seeking", () => (playing = false), true);
  addEventListener("waiting", ({ target }) => (seen.stalls += playing && !target.seeking ? 1 : 0), true);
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

    setRemoteDescription({ type, sdp }) {
      return super.setRemoteDescription({ type, sdp: sdp.replace(/^a=candidate:(?!.* 127\.0\.0\.1 ).*\r\n/gm, "") });
    }
  };
}
