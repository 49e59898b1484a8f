// When to load the engine. That takes bandwidth, which the first fragment needs more.

/** @import { HlsInstance } from "./index.js" */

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
