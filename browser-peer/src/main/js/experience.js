// What the viewer sees: when the video starts, how long it plays, and when it stalls.

/** @import { HlsInstance } from "./index.js" */

export class Experience {
  /** @type {number | undefined} Milliseconds from the wish to play to the first frame. */
  startup;

  #counts = { watched: 0, stalled: 0, stalls: 0, parts: 0, late: 0 };
  /** @type {"watched" | "stalled" | undefined} What the time that passes now counts as. */
  #doing;
  #since = performance.now();
  #wishedAt = performance.now();
  /** The segment that a stall waits for is counted with the stall. */
  #isNextCounted = false;

  /**
   * @param {HlsInstance} hls
   * @param {AbortSignal} signal ends the watching
   * @param {{ onPlaying(): void, onEnded(): void }} listener
   */
  constructor(hls, signal, listener) {
    /** @type {(event: string, data: { media: HTMLMediaElement }) => void} */
    const onMedia = (event, { media }) => this.#watch(media, signal, listener);
    const onSegment = () => {
      this.#counts.parts += this.#isNextCounted ? 0 : 1;
      this.#isNextCounted = false;
    };
    hls.on("hlsMediaAttaching", onMedia);
    hls.on("hlsFragChanged", onSegment);
    signal.addEventListener("abort", () => {
      hls.off("hlsMediaAttaching", onMedia);
      hls.off("hlsFragChanged", onSegment);
    });
    if (hls.media) {
      this.#watch(hls.media, signal, listener);
    }
  }

  /** The totals since the viewing began, under the names that a report uses. */
  counts() {
    this.#turnTo(this.#doing);
    return { ...this.#counts };
  }

  /**
   * @param {HTMLMediaElement} video
   * @param {AbortSignal} signal
   * @param {{ onPlaying(): void, onEnded(): void }} listener
   */
  #watch(video, signal, { onPlaying, onEnded }) {
    const playIfAble = () => {
      if (!video.paused && video.readyState >= video.HAVE_FUTURE_DATA) {
        this.startup ??= performance.now() - this.#wishedAt;
        this.#turnTo("watched");
        onPlaying();
      }
    };
    const rest = () => this.#turnTo(undefined);
    const handlers = {
      // With autoplay this event comes only when there is something to play, so start-up is timed from loading the source.
      play: () => video.autoplay || (this.#wishedAt = performance.now()),
      playing: playIfAble,
      seeked: playIfAble,
      waiting: () => this.#doing === "watched" && !video.seeking && this.#stall(),
      pause: rest,
      seeking: rest,
      emptied: rest,
      ended: onEnded,
    };
    Object.entries(handlers).forEach(([type, handler]) => video.addEventListener(type, handler, { signal }));
    this.#turnTo(!video.paused && video.readyState >= video.HAVE_FUTURE_DATA ? "watched" : undefined);
  }

  #stall() {
    this.#turnTo("stalled");
    this.#counts.stalls++;
    if (!this.#isNextCounted) {
      this.#counts.parts++;
      this.#counts.late++;
    }
    this.#isNextCounted = true;
  }

  /** @param {"watched" | "stalled" | undefined} next */
  #turnTo(next) {
    const now = performance.now();
    if (this.#doing) {
      this.#counts[this.#doing] += now - this.#since;
    }
    this.#doing = next;
    this.#since = now;
  }
}
