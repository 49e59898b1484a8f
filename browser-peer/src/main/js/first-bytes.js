// When to load the engine, and when to start it. It is loaded once the first fragment has come, and started after the
// first frame, because on a busy device an earlier start delays that frame by a second. The price is the second segment,
// which tabs that start together all take from the origin.

/** @import { HlsInstance } from "./index.js" */

const FIRST_FRAME_MILLIS = 1_500;

/**
 * Waits until the player has a fragment. A network error ends the wait too: an origin that has no room for a plain
 * viewer still has a swarm.
 * @param {HlsInstance} hls
 * @param {AbortSignal} signal ends the wait
 */
export function firstBytes(hls, signal) {
  return new Promise((resolve) => {
    const end = () => {
      hls.off("hlsFragLoaded", end);
      hls.off("hlsError", onError);
      resolve(undefined);
    };
    /** @type {(event: string, error: { type: string }) => unknown} */
    const onError = (event, { type }) => type === "networkError" && end();
    hls.on("hlsFragLoaded", end);
    hls.on("hlsError", onError);
    signal.addEventListener("abort", end);
    if (hls.media?.buffered.length) {
      end();
    }
  });
}

/**
 * Waits until the video can play, or a moment at most.
 * @param {HlsInstance} hls
 */
export function firstFrame({ media }) {
  return new Promise((resolve) => {
    // The timeout lets the page's own listeners for "canplay" run first.
    const end = () => setTimeout(resolve);
    if (!media || media.readyState >= media.HAVE_FUTURE_DATA) {
      end();
    }
    media?.addEventListener("canplay", end, { once: true });
    setTimeout(resolve, FIRST_FRAME_MILLIS);
  });
}
