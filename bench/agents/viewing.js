// Measures a viewing in a page that has one video.

/** Runs in a tab. Start-up is from the navigation to "playing", and a stall from each "waiting" to the next. */
export function watch(longestSeconds) {
  window.viewing = new Promise((resolve) => {
    let startUp, waitingSince;
    let stalled = 0;
    const now = () => performance.now() / 1000;
    addEventListener("waiting", () => (waitingSince = startUp && now()), true);
    addEventListener("playing", () => {
      startUp ??= now();
      stalled += waitingSince ? now() - waitingSince : 0;
      waitingSince = undefined;
    }, true);
    addEventListener("ended", () => resolve({ startUp, stalled }), true);
    const giveUp = () => resolve({ startUp: startUp ?? now(), stalled: stalled + now() - (waitingSince ?? now()), unfinished: true });
    setTimeout(giveUp, 1000 * longestSeconds);
  });
}
