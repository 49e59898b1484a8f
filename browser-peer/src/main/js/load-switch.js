// Whether hls.js may load fragments. It has no event for that, so its methods are wrapped on the instance. Its own
// calls, as after a fatal error, go through the instance too.

/** @import { HlsInstance } from "./index.js" */

export class LoadSwitch {
  #isStopped = false;
  #isPaused = false;

  /**
   * @param {HlsInstance} hls
   * @param {AbortSignal} signal gives hls.js its own methods back
   * @param {() => void} onChange
   */
  constructor(hls, signal, onChange) {
    // The switch is set before hls.js acts, since a listener may call the opposite method meanwhile.
    wrapMethod(hls, "stopLoad", signal, () => (this.#isStopped = true), onChange);
    wrapMethod(hls, "startLoad", signal, () => (this.#isStopped = this.#isPaused = false), onChange);
    wrapMethod(hls, "pauseBuffering", signal, () => (this.#isPaused = true), onChange);
    wrapMethod(hls, "resumeBuffering", signal, () => (this.#isPaused = false), onChange);
  }

  get isOn() {
    return !this.#isStopped && !this.#isPaused;
  }

  /** When a video is attached, hls.js starts to load without a call of `startLoad`. */
  onFragment() {
    this.#isStopped = false;
  }
}

/**
 * Does nothing if this version of hls.js lacks the method.
 * @param {Record<string, any>} hls
 * @param {string} name
 * @param {AbortSignal} signal
 * @param {() => void} before
 * @param {() => void} after
 */
function wrapMethod(hls, name, signal, before, after) {
  const method = hls[name];
  if (typeof method !== "function") {
    return;
  }
  /** @param {unknown[]} values */
  const wrapper = (...values) => {
    before();
    const result = method.apply(hls, values);
    after();
    return result;
  };
  hls[name] = wrapper;
  signal.addEventListener("abort", () => {
    // If the page has wrapped the method in its turn, its wrapper stays.
    if (hls[name] === wrapper) {
      hls[name] = method;
    }
  });
}
