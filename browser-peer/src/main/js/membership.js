// Joins one title's swarm: loads the engine and the briefing, and meanwhile keeps what plain HTTP brings.
import { fetchBriefing } from "./briefing.js";
import { firstBytes, firstFrame } from "./first-bytes.js";
import { requester } from "./requests.js";

/** @import { HlsInstance, State } from "./index.js" */
/** @import { Source } from "./source.js" */
/** @import { Swarm } from "./swarm.js" */

/** @typedef {{ server?: string, memoryBytes: number, iceServers?: RTCIceServer[] }} Settings */

/**
 * Bytes that the player fetched by plain HTTP.
 * @typedef {{ path: string, start: number, content: ArrayBuffer, times: { start: number, first: number, end: number } }} Plain
 */

const MAX_EARLY_BYTES = 16 << 20;
const JOINING_MILLIS = 5_000;
const RETRY_MILLIS = 15_000;

export class Membership {
  /** @type {Swarm | undefined} */
  swarm;
  /** Settles when the first try to join has ended, either way, or is no longer worth waiting for. */
  joined;
  /** How long the playlists and the first bytes took to come; 0 until they have. */
  firstBytesMillis = 0;

  #began = performance.now();
  #hls;
  #source;
  #settings;
  #onChange;
  #closed = new AbortController();
  #hurry = () => {};
  #failed = false;
  #isLoading = true;

  /** @type {Plain[]} What was fetched before the engine had loaded. It becomes the first pieces to share. */
  #early = [];

  /**
   * @param {HlsInstance} hls
   * @param {Source} source
   * @param {Settings} settings
   * @param {() => void} onChange
   */
  constructor(hls, source, settings, onChange) {
    this.#hls = hls;
    this.#source = source;
    this.#settings = settings;
    this.#onChange = onChange;
    const hurried = new Promise((resolve) => (this.#hurry = () => resolve(undefined)));
    if (source.isOriginShort) {
      this.joinNow();
    }
    this.joined = Promise.race([hurried, firstBytes(hls, this.#closed.signal)]).then(() =>
      Promise.race([this.#tryToJoin(), new Promise((resolve) => setTimeout(resolve, JOINING_MILLIS))]),
    );
  }

  /** @returns {State} */
  get state() {
    if (!this.#carriesWhatPlays()) {
      return "unavailable";
    }
    return this.swarm?.state ?? (this.#failed ? "unavailable" : "connecting");
  }

  /** @param {boolean} isLoading whether hls.js may load fragments */
  setLoading(isLoading) {
    if (isLoading !== this.#isLoading) {
      this.#isLoading = isLoading;
      this.swarm?.setLoading(isLoading);
    }
  }

  /** Whether a fragment must wait for the swarm even if the player has no buffer. */
  get holdsFirstFragment() {
    return this.#source.isOriginShort && this.firstBytesMillis === 0 && !this.#hls.media?.buffered.length;
  }

  /** Joins without waiting for a first fragment by plain HTTP. */
  joinNow() {
    this.#hurry();
  }

  /** @param {Plain} plain */
  offer(plain) {
    this.firstBytesMillis ||= performance.now() - this.#began;
    const earlyBytes = this.#early.reduce((sum, { content }) => sum + content.byteLength, plain.content.byteLength);
    if (this.swarm) {
      this.swarm.adopt(plain);
    } else if (earlyBytes <= MAX_EARLY_BYTES) {
      this.#early.push(plain);
    }
  }

  close() {
    this.#closed.abort();
    this.swarm?.close();
  }

  /** Whether the swarm could bring the player's latest fragment, as far as that is known yet. */
  #carriesWhatPlays() {
    const latest = this.#source.latestFragment;
    return !latest || (latest.path !== undefined && this.swarm?.carries(latest.path, latest.start, latest.end) !== false);
  }

  async #tryToJoin() {
    const { signal } = this.#closed;
    if (signal.aborted) {
      return;
    }
    try {
      if (!this.#carriesWhatPlays()) {
        throw new Error(`the player's fragments are not at an address of the title '${this.#source.title.id}'`);
      }
      const [{ Swarm }, { open }, briefing] = await Promise.all([
        orImportAgain(import("./swarm.js"), "swarm.js"),
        orImportAgain(import("./engine.js"), "engine.js"),
        fetchBriefing(this.#source.candidates, requester(this.#hls), signal),
      ]);
      if (!this.holdsFirstFragment) {
        await firstFrame(this.#hls);
      }
      if (briefing && !signal.aborted) {
        this.#source.title = briefing.title;
        const swarm = new Swarm(open, briefing, this.#settings, {
          requester: () => requester(this.#hls),
          admits: (revision) => this.#source.revision.admits(revision),
          onChange: this.#onChange,
        });
        if (!this.#isLoading) {
          swarm.setLoading(false);
        }
        this.#early.splice(0).forEach((plain) => swarm.adopt(plain));
        this.swarm = swarm;
      }
    } catch (error) {
      if (!signal.aborted && !this.#failed) {
        console.warn("Headwater cannot join the swarm, and plays from the origin:", error);
      }
      setTimeout(() => this.#tryToJoin(), RETRY_MILLIS);
    }
    this.#failed = !this.swarm;
    this.#onChange();
  }
}

let repeatedImports = 0;

/**
 * Browsers from before 2026 remember a failed import for as long as the page lives, so another try needs another address.
 * @template T
 * @param {Promise<T>} imported by a literal name, which a bundler can follow
 * @param {string} script
 * @returns {Promise<T>}
 */
function orImportAgain(imported, script) {
  return imported.catch(() => {
    const address = ["./", script, "?attempt=", ++repeatedImports].join("");
    return import(/* webpackIgnore: true */ /* @vite-ignore */ address);
  });
}
