// One title's place in its swarm, from before the engine has loaded.
import { firstBytes, firstFrame } from "./first-bytes.js";

/** @import { HlsInstance, State } from "./index.js" */
/** @import { Swarm } from "./swarm.js" */
/** @import { Title } from "./title.js" */

/** @typedef {{ server?: string, memoryBytes: number, iceServers?: RTCIceServer[] }} Settings */

/**
 * Bytes that the player got past the swarm.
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
  #title;
  #briefingUrl;
  #settings;
  #onChange;
  #closed = new AbortController();
  #failed = false;

  /** @type {Plain[]} What came before the engine did. It becomes the first pieces to share. */
  #early = [];

  /**
   * @param {HlsInstance} hls
   * @param {Title} title
   * @param {Settings} settings
   * @param {() => void} onChange
   */
  constructor(hls, title, settings, onChange) {
    this.#hls = hls;
    this.#title = title;
    this.#briefingUrl = `${title.routes}/swarm/v1/titles/${title.id}`;
    this.#settings = settings;
    this.#onChange = onChange;
    this.joined = firstBytes(hls, this.#closed.signal).then(() =>
      Promise.race([this.#tryToJoin(), new Promise((resolve) => setTimeout(resolve, JOINING_MILLIS))]),
    );
  }

  /** @returns {State} */
  get state() {
    return this.swarm?.state ?? (this.#failed ? "unavailable" : "connecting");
  }

  /**
   * @param {string} address
   * @returns {string | undefined} the path in the title, if the address is one of its files'
   */
  pathOf(address) {
    const url = new URL(address, location.href);
    const file = url.origin + url.pathname;
    if (!file.startsWith(this.#title.folder)) {
      return undefined;
    }
    // As at the origin, a percent sign that starts no escape stands for itself.
    const escaped = file.slice(this.#title.folder.length).replace(/%(?![0-9a-f]{2})/gi, "%25");
    try {
      return decodeURIComponent(escaped).normalize("NFC");
    } catch {
      return undefined;
    }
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

  async #tryToJoin() {
    const { signal } = this.#closed;
    if (signal.aborted) {
      return;
    }
    try {
      const [{ Swarm }, { open }, briefing] = await Promise.all([
        import("./swarm.js"),
        import("./engine.js"),
        this.#fetchBriefing(),
      ]);
      await firstFrame(this.#hls);
      if (briefing && !signal.aborted) {
        const addresses = { ...this.#title, briefing: this.#briefingUrl };
        const swarm = new Swarm(open, briefing, addresses, this.#settings, this.#onChange);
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

  /** @returns {Promise<ArrayBuffer | undefined>} nothing if the server knows no such title */
  async #fetchBriefing() {
    const response = await fetch(this.#briefingUrl, { signal: this.#closed.signal });
    if (!response.ok && response.status !== 404) {
      throw new Error(`the request for the briefing gets status ${response.status}`);
    }
    return response.ok ? response.arrayBuffer() : undefined;
  }
}
