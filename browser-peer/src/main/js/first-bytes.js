// When to load the engine, and when to start it. The first frame needs the bandwidth and the processor more.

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
    // In a task of its own, after all that the page does when the video can play.
    const end = () => setTimeout(resolve);
    if (!media || media.readyState >= media.HAVE_FUTURE_DATA) {
      end();
    }
    media?.addEventListener("canplay", end, { once: true });
    setTimeout(resolve, FIRST_FRAME_MILLIS);
  });
}
