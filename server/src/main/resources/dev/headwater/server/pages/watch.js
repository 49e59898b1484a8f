// The watch page: starts the player that suits the title and the browser.
import { attach } from "../browser/v1/headwater.js";
import { addKeyboardShortcuts, addTrackMenus, showPage, start } from "./controls.js";
import { rememberedSharing, showOriginOnly, showSharing } from "./panel.js";
import { element } from "./text.js";

/** @import HlsPlayer from "hls.js" */

/** Without this limit, hls.js keeps everything that has played in memory. */
const BACK_BUFFER_SECONDS = 90;
/** A video that is not ready by then really is stuck, as happens when its first frame lies well after time 0. */
const MAX_HOLD_MILLIS = 2_000;

const video = /** @type {HTMLVideoElement} */ (document.querySelector("video"));
const { source = "", format, sharing } = document.body.dataset;
const url = new URL(source, location.href).href;
const { Hls, videojs } = /** @type {{ Hls?: typeof HlsPlayer, videojs?: Function }} */ (globalThis);

if (format === "hls" && Hls?.isSupported()) {
  playHls(Hls);
} else if (format === "dash" && videojs) {
  // Only the DASH engine of Video.js is used. The controls remain the browser's own.
  const player = videojs(video, { children: ["mediaLoader"], controls: false, autoplay: true });
  player.src({ src: url, type: "application/dash+xml" });
  player.on("error", () => showError(player.error()?.message));
  showOriginOnly("This title is not HLS, so it plays from the origin.");
} else {
  video.src = url;
  showOriginOnly(
    format === "hls"
      ? "This browser plays HLS by itself, so it plays from the origin."
      : "This title is not HLS, so it plays from the origin.",
  );
}
addKeyboardShortcuts(video);
video.addEventListener("error", () => showError(video.error?.message));
video.addEventListener("playing", () => (element("fault").hidden = true));
start(video);

/** @param {typeof HlsPlayer} Hls */
function playHls(Hls) {
  // No worker is used, because the main thread has little else to do, and starting one would delay the first frame.
  const hls = new Hls({ backBufferLength: BACK_BUFFER_SECONDS, enableWorker: false });
  const peer = attach(hls, { sharing: rememberedSharing() ?? (sharing === "ask" ? "ask" : sharing === "on") });
  let recovered = false;
  hls.on(Hls.Events.ERROR, (event, error) => {
    if (error.fatal && error.type === Hls.ErrorTypes.MEDIA_ERROR && hls.levels.length > 0 && !recovered) {
      recovered = true;
      hls.recoverMediaError();
      video.play().catch(() => {});
    } else if (error.fatal) {
      showError(error.error?.message ?? error.details);
    }
  });
  hls.loadSource(url);
  hls.attachMedia(video);
  loadOnceAttached(hls, Hls.Events);
  holdUntilReady(hls, Hls.Events);
  addTrackMenus(hls, Hls.Events);
  showSharing(peer);
  peer.addEventListener("wait", () => showWait(peer.wait));
}

/** @param {{ progress: number } | null} wait */
function showWait(wait) {
  element("wait").hidden = !wait;
  if (wait) {
    /** @type {HTMLProgressElement} */ (element("wait-progress")).value = wait.progress;
    showPage();
  }
}

/**
 * Starts loading as soon as the video is attached. If the playlist arrives before that, hls.js would wait for a 100 ms
 * timer to load the first fragment. Its `startFragPrefetch` option does not help: with it, version 1.4.12 can miss the
 * attachment, and then never loads a second fragment.
 * @param {HlsPlayer} hls
 * @param {typeof HlsPlayer.Events} events
 */
function loadOnceAttached(hls, events) {
  hls.once(events.MEDIA_ATTACHED, () => hls.levels.some((level) => level.details) && hls.startLoad());
}

/**
 * Keeps the playback rate at 0 until the video can play. If a video has not moved 100 ms after its first bytes, hls.js
 * assumes that it is stuck and seeks, which restarts the decoder. It does not do that to a video whose rate is 0.
 * @param {HlsPlayer} hls
 * @param {typeof HlsPlayer.Events} events
 */
function holdUntilReady(hls, events) {
  const release = () => (video.playbackRate ||= 1);
  video.addEventListener("loadstart", () => (video.playbackRate = 0), { once: true });
  video.addEventListener("canplay", release);
  hls.once(events.FRAG_BUFFERED, () => setTimeout(release, MAX_HOLD_MILLIS));
}

/** @param {string | undefined} cause */
function showError(cause) {
  element("fault").textContent = `This title cannot be played here${cause ? `: ${cause}` : "."}`;
  element("fault").hidden = false;
  showPage();
}
