// The module's face, and the viewer's say. All that a swarm needs is loaded later, so the first frame never waits for it.
import { loaderFor } from "./loader.js";
import { Membership } from "./membership.js";
import { Reports } from "./reports.js";
import { titleAt } from "./title.js";

/** @import { HlsInstance, Options, Peer, State, Stats } from "./index.js" */
/** @import { Title } from "./title.js" */

/** @typedef {EventTarget & { saveData?: boolean, type?: string }} Connection */

const DEFAULT_MEMORY_BYTES = 64 << 20;
const MAX_MEMORY_BYTES = 1 << 30;
const REJOIN_MILLIS = 30_000;
const TOTALS = /** @type {const} */ (["bytesFromOrigin", "bytesFromPeers", "bytesUploaded", "corruptPieces"]);

/** @type {typeof import("./index.js").attach} */
export function attach(hls, options = {}) {
  const { sharing = true, memoryBytes = DEFAULT_MEMORY_BYTES, server } = options;
  if (typeof hls?.on !== "function" || !hls.config) {
    throw new TypeError("attach() takes an hls.js instance, as made by new Hls()");
  }
  if (typeof sharing !== "boolean" && sharing !== "ask") {
    throw new TypeError(`sharing must be true, false or "ask", not ${JSON.stringify(sharing)}`);
  }
  if (!(memoryBytes >= 0 && memoryBytes <= MAX_MEMORY_BYTES)) {
    throw new RangeError(`memoryBytes must be from 0 to ${MAX_MEMORY_BYTES}, not ${memoryBytes}`);
  }
  const root = server === undefined ? undefined : new URL(server, location.href).href.replace(/\/+$/, "");
  return new TabPeer(hls, { ...options, sharing, memoryBytes, server: root });
}

/** @implements {Peer} */
class TabPeer extends EventTarget {
  #hls;
  #options;
  #wish;
  #ownLoader;
  #connection = /** @type {{ connection?: Connection }} */ (navigator).connection;
  #attached = new AbortController();
  #totals = { bytesFromOrigin: 0, bytesFromPeers: 0, bytesUploaded: 0, corruptPieces: 0 };
  #hidden = false;
  /** @type {Title | undefined} */
  #title;
  /** @type {Reports | undefined} */
  #reports;
  /** @type {Membership | undefined} */
  #membership;
  /** @type {ReturnType<typeof setTimeout> | undefined} Set after the swarm has failed. */
  #rejoining;
  /** @type {State} */
  #state = "unavailable";

  /**
   * @param {HlsInstance} hls
   * @param {Options & { sharing: boolean | "ask", memoryBytes: number }} options
   */
  constructor(hls, options) {
    super();
    this.#hls = hls;
    this.#options = options;
    this.#wish = options.sharing;
    const { url } = /** @type {{ url?: string }} */ (hls);
    this.#title = url ? titleAt(url, options.server) : undefined;
    this.#ownLoader = hls.config.fLoader;
    hls.config.fLoader = loaderFor(hls, {
      membership: () => this.#membership,
      onPlainBytes: (bytes) => (this.#totals.bytesFromOrigin += bytes),
    });
    hls.on("hlsManifestLoading", this.#onSource);
    hls.on("hlsDestroying", this.detach);
    const { signal } = this.#attached;
    this.#connection?.addEventListener("change", this.#update, { signal });
    // Neighbours hear at once that a tab has gone, and a page without open links can be kept for the back button.
    addEventListener("pagehide", () => this.#setHidden(true), { signal });
    addEventListener("pageshow", () => this.#setHidden(false), { signal });
    this.#update();
  }

  get state() {
    return this.#state;
  }

  /** @param {boolean} on */
  setSharing(on) {
    this.#wish = on === true;
    this.#update();
  }

  /** @returns {Stats} */
  stats() {
    const none = { bytesHeld: 0, mode: null, estimatedPeers: null, peers: [] };
    const current = this.#membership?.swarm?.stats();
    const stats = { ...none, ...current, ...this.#totals };
    TOTALS.forEach((total) => (stats[total] += current?.[total] ?? 0));
    return stats;
  }

  pieceMap() {
    return this.#membership?.swarm?.pieceMap() ?? [];
  }

  detach = () => {
    if (!this.#attached.signal.aborted) {
      this.#attached.abort();
      this.#hls.off("hlsManifestLoading", this.#onSource);
      this.#hls.off("hlsDestroying", this.detach);
      this.#hls.config.fLoader = this.#ownLoader;
      this.#update();
    }
  };

  /** @type {(event: string, data: { url: string }) => void} */
  #onSource = (event, { url }) => {
    this.#stopReporting();
    this.#leave();
    this.#title = titleAt(url, this.#options.server);
    this.#update();
  };

  /** @param {boolean} hidden */
  #setHidden(hidden) {
    this.#hidden = hidden;
    this.#update();
  }

  #update = () => {
    if (this.#hidden || this.#attached.signal.aborted) {
      this.#stopReporting();
    } else if (this.#title && this.#options.reports !== false) {
      this.#reports ??= new Reports(this.#hls, this.#title, () => ({
        stats: this.stats(),
        counts: this.#membership?.swarm?.counts() ?? {},
      }));
    }
    const hindrance = this.#hindrance();
    if (hindrance) {
      this.#leave();
    } else if (this.#title) {
      this.#membership ??= new Membership(this.#hls, this.#title, this.#options, this.#update);
    }
    if (this.#membership?.swarm?.isClosed) {
      this.#rejoining ??= setTimeout(() => {
        this.#leave();
        this.#update();
      }, REJOIN_MILLIS);
    }
    const state = hindrance ?? this.#membership?.state ?? "unavailable";
    if (state !== this.#state) {
      this.#state = state;
      this.dispatchEvent(new Event("change"));
    }
  };

  /** @returns {State | undefined} why the tab may not be a peer */
  #hindrance() {
    if (!isSecureContext || typeof RTCPeerConnection !== "function" || typeof WebSocket !== "function") {
      return "unsupported";
    }
    if (this.#connection?.saveData || this.#connection?.type === "cellular") {
      return "metered";
    }
    if (this.#wish === false || this.#hidden || this.#attached.signal.aborted) {
      return "off";
    }
    return this.#wish === "ask" ? "awaiting-consent" : undefined;
  }

  #stopReporting() {
    this.#reports?.close();
    this.#reports = undefined;
  }

  #leave() {
    const stats = this.stats();
    TOTALS.forEach((total) => (this.#totals[total] = stats[total]));
    clearTimeout(this.#rejoining);
    this.#rejoining = undefined;
    this.#membership?.close();
    this.#membership = undefined;
  }
}
