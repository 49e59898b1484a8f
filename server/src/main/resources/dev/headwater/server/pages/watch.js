// The watch page: starts the player that suits the title and the browser.
import { attach } from "../browser/v1/headwater.js";
import { element, offerChoices, takeKeys } from "./controls.js";
import { rememberedSharing, showPlain, showSharing } from "./panel.js";

/** @import HlsPlayer from "hls.js" */

/** hls.js would otherwise keep all that has played. */
const BACK_BUFFER_SECONDS = 90;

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
  player.ready(() => (video.controls = true));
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
// A browser that allows no sound before a click leaves the video paused, with its play button.
video.play().catch(() => {});

/** @param {typeof HlsPlayer} Hls */
function playHls(Hls) {
  const hls = new Hls({ backBufferLength: BACK_BUFFER_SECONDS });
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
  offerChoices(hls, Hls.Events);
  showSharing(peer);
}

/** @param {string | undefined} cause */
function showFault(cause) {
  element("fault").textContent = `This title cannot be played here${cause ? `: ${cause}` : "."}`;
  element("fault").hidden = false;
}
