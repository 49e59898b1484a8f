// Headless Chromium whose traffic, WebRTC included, stays on loopback. The tests and the benchmarks use it.
import { execFileSync } from "node:child_process";
import { chromium } from "playwright-core";

/** A name for loopback that is not a secure context. */
export const INSECURE_HOST = "provider.test";

const FIND_CHROMIUM = `command -v "\${CHROMIUM:-chromium-headless-shell}" || command -v chromium ||
  { echo "Chromium is needed, on the PATH or in CHROMIUM" >&2; exit 1; }`;

/** `host` is the one address beside loopback that a benchmark in its own network namespace may reach. */
export function launch({ host = "127.0.0.1", args = [] } = {}) {
  return chromium.launch({
    executablePath: execFileSync("sh", ["-c", FIND_CHROMIUM], { encoding: "utf8" }).trim(),
    args: [
      "--autoplay-policy=no-user-gesture-required",
      "--allow-loopback-in-peer-connection",
      "--disable-features=WebRtcHideLocalIpsWithMdns",
      "--disable-gpu",
      "--disable-quic",
      "--no-proxy-server",
      `--host-resolver-rules=MAP ${INSECURE_HOST} 127.0.0.1, MAP * ~NOTFOUND, EXCLUDE 127.0.0.1, EXCLUDE ${host}`,
      ...args,
    ],
  });
}

/** Opens a tab for a new viewer, which shares no cache or storage with any other. */
export async function newTab(browser, options = {}) {
  // Chromium offers its loopback address only to a page that may use a device.
  const context = await browser.newContext({ permissions: ["camera"], ...options });
  await context.addInitScript(() => {
    const { prototype } = RTCPeerConnection;
    const { setRemoteDescription } = prototype;
    prototype.setRemoteDescription = function ({ type, sdp }) {
      return setRemoteDescription.call(this, { type, sdp: sdp.replace(/^a=candidate:(?!.* 127\.0\.0\.1 ).*\r\n/gm, "") });
    };
  });
  return context.newPage();
}

/**
 * A page with stock p2p-media-loader and the current hls.js, for a site that serves /node_modules. As on the watch page,
 * hls.js runs without its worker. With it, tabs that join a swarm later stop after their first segments.
 */
export function mediaLoaderPage(source, tracker, iceServers = []) {
  return `<!doctype html><video muted autoplay></video><script src="/node_modules/hls.js/dist/hls.min.js"></script>
    <script type="importmap">{"imports": {"p2p-media-loader-core": "/node_modules/p2p-media-loader-core/dist/p2p-media-loader-core.es.min.js"}}</script>
    <script type="module">
      import { HlsJsP2PEngine } from "/node_modules/p2p-media-loader-hlsjs/dist/p2p-media-loader-hlsjs.es.min.js";
      const core = { announceTrackers: ["${tracker}"], rtcConfig: { iceServers: ${JSON.stringify(iceServers)} } };
      const hls = new (HlsJsP2PEngine.injectMixin(Hls))({ enableWorker: false, p2p: { core } });
      window.bytes = { http: 0, p2p: 0 };
      hls.p2pEngine.addEventListener("onChunkDownloaded", (length, source) => (bytes[source] += length));
      hls.attachMedia(document.querySelector("video"));
      hls.loadSource("${source}");
    </script>`;
}
