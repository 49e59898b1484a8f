// The watch page: starts the player that suits the title and the browser.
import { attach } from "../browser/v1/headwater.js";
import { offerChoices, showPage, start, takeKeys } from "./controls.js";
import { rememberedSharing, showPlain, showSharing } from "./panel.js";
import { element } from "./text.js";

/** @import HlsPlayer from "hls.js" */

/** hls.js would otherwise keep all that has played. */
const BACK_BUFFER_SECONDS = 90;
/** By then the video really is stuck, as it is when its first frame lies well after 0. */
const LONGEST_HOLD_MILLIS = 2_000;

const video = /** @type {HTMLVideoElement} */ (document.querySelector("video"));
const { source = "", format, sharing } = document.body.dataset;
const url = new URL(source, location.href).href;
const { Hls, videojs } = /** @type {{ Hls?: typeof HlsPlayer, videojs?: Function }} */ (globalThis);

if (format === "hls" && Hls?.isSupported()) {
  playHls(Hls);
} else if (format === "dash" && videojs) {
  // Only its DASH engine is wanted; the controls stay the browser's.
  const player = videojs(video, { children: ["mediaLoader"], controls: false, autoplay: true });
  player.src({ src: url, type: "application/dash+xml" });
  player.on("error", () => showFault(player.error()?.message));
  showPlain("This title is not HLS, so it plays from the origin.");
} else {
  video.src = url;
  showPlain(
    format === "hls"
      ? "This browser plays HLS by itself, so it plays from the origin."
      : "This title is not HLS, so it plays from the origin.",
  );
}
takeKeys(video);
video.addEventListener("error", () => showFault(video.error?.message));
video.addEventListener("playing", () => (element("fault").hidden = true));
start(video);

/** @param {typeof HlsPlayer} Hls */
function playHls(Hls) {
  // The page has little else to do, and a worker would have to start before the first frame could.
  const hls = new Hls({ backBufferLength: BACK_BUFFER_SECONDS, enableWorker: false });
  const peer = attach(hls, { sharing: rememberedSharing() ?? (sharing === "ask" ? "ask" : sharing === "on") });
  let recovered = false;
  hls.on(Hls.Events.ERROR, (event, error) => {
    if (error.fatal && error.type === Hls.ErrorTypes.MEDIA_ERROR && hls.levels.length > 0 && !recovered) {
      recovered = true;
      hls.recoverMediaError();
      video.play().catch(() => {});
    } else if (error.fatal) {
      showFault(error.error?.message ?? error.details);
    }
  });
  hls.loadSource(url);
  hls.attachMedia(video);
  loadOnceAttached(hls, Hls.Events);
  holdUntilReady(hls, Hls.Events);
  offerChoices(hls, Hls.Events);
  showSharing(peer);
}

/**
 * If the playlist comes before the video is attached, hls.js leaves the first fragment to a timer of 100 ms. Its own
 * `startFragPrefetch` is no way out: with that, 1.4.12 can miss the attaching, and then never loads a second fragment.
 * @param {HlsPlayer} hls
 * @param {typeof HlsPlayer.Events} events
 */
function loadOnceAttached(hls, events) {
  hls.once(events.MEDIA_ATTACHED, () => hls.levels.some((level) => level.details) && hls.startLoad());
}

/**
 * hls.js takes a video that has not moved 100 ms after its first bytes for stuck, and seeks, which starts the decoder
 * all over again. It leaves one alone whose rate is 0.
 * @param {HlsPlayer} hls
 * @param {typeof HlsPlayer.Events} events
 */
function holdUntilReady(hls, events) {
  const release = () => (video.playbackRate ||= 1);
  video.addEventListener("loadstart", () => (video.playbackRate = 0), { once: true });
  video.addEventListener("canplay", release);
  hls.once(events.FRAG_BUFFERED, () => setTimeout(release, LONGEST_HOLD_MILLIS));
}

/** @param {string | undefined} cause */
function showFault(cause) {
  element("fault").textContent = `This title cannot be played here${cause ? `: ${cause}` : "."}`;
  element("fault").hidden = false;
  showPage();
}
