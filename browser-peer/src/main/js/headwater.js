// The module's entry point, and the viewer's consent to sharing. The code for the swarm is loaded later, so that the first
// frame never waits for it.
import { LoadSwitch } from "./load-switch.js";
import { loaderFor } from "./loader.js";
import { Membership } from "./membership.js";
import { Reports } from "./reports.js";
import { Source } from "./source.js";
import { titleAt } from "./title.js";

/** @import { HlsInstance, Options, Peer, State, Stats } from "./index.js" */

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
  #sharing;
  #pageLoader;
  #loadSwitch;
  #connection = /** @type {{ connection?: Connection }} */ (navigator).connection;
  #attached = new AbortController();
  #totals = { bytesFromOrigin: 0, bytesFromPeers: 0, bytesUploaded: 0, corruptPieces: 0 };
  #hidden = false;
  /** @type {Source | undefined} */
  #source;
  /** @type {Reports | undefined} */
  #reports;
  /** @type {Membership | undefined} */
  #membership;
  /** @type {ReturnType<typeof setTimeout> | undefined} Set after the swarm has failed. */
  #rejoining;
  /** @type {State} */
  #state = "unavailable";
  /** @type {Peer["wait"]} */
  #wait = null;

  /**
   * @param {HlsInstance} hls
   * @param {Options & { sharing: boolean | "ask", memoryBytes: number }} options
   */
  constructor(hls, options) {
    super();
    this.#hls = hls;
    this.#options = options;
    this.#sharing = options.sharing;
    const { url } = /** @type {{ url?: string }} */ (hls);
    this.#source = url ? Source.at(hls, url, options.server) : undefined;
    this.#loadSwitch = new LoadSwitch(hls, this.#attached.signal, this.#update);
    this.#pageLoader = hls.config.fLoader;
    hls.config.fLoader = loaderFor(hls, {
      onFragment: (context) => {
        const source = this.#source;
        const path = source?.onFragment(context);
        this.#loadSwitch.onFragment();
        this.#update();
        return { path, membership: this.#membership, revision: source?.revision };
      },
      onProgress: this.#setWait,
      onPlainBytes: (bytes) => (this.#totals.bytesFromOrigin += bytes),
    });
    hls.on("hlsManifestLoading", this.#onSource);
    hls.on("hlsManifestLoaded", this.#onPlaylist);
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

  get wait() {
    return this.#wait;
  }

  /** @param {boolean} on */
  setSharing(on) {
    this.#sharing = on === true;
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
      this.#hls.off("hlsManifestLoaded", this.#onPlaylist);
      this.#hls.off("hlsDestroying", this.detach);
      this.#hls.config.fLoader = this.#pageLoader;
      this.#update();
    }
  };

  /** @type {(event: string, data: { url: string }) => void} */
  #onSource = (event, { url }) => {
    this.#stopReporting();
    this.#leave();
    this.#source = Source.at(this.#hls, url, this.#options.server);
    this.#update();
  };

  /** @type {(event: string, data: { url: string, networkDetails: unknown }) => void} */
  #onPlaylist = (event, { url, networkDetails }) => {
    // A redirect may lead to a title from an address that names another, or none.
    const landed = titleAt(url);
    if (landed && landed.id !== this.#source?.title.id) {
      this.#onSource(event, { url });
    }
    this.#source?.onPlaylist(url, networkDetails);
    if (this.#source?.isOriginShort) {
      this.#membership?.joinNow();
    }
  };

  /** @param {number} progress 1 if playback is not being held back */
  #setWait = (progress) => {
    if (progress !== (this.#wait?.progress ?? 1)) {
      this.#wait = progress < 1 ? { progress } : null;
      this.dispatchEvent(new Event("wait"));
    }
  };

  /** @param {boolean} hidden */
  #setHidden(hidden) {
    this.#hidden = hidden;
    this.#update();
  }

  #update = () => {
    if (this.#hidden || this.#attached.signal.aborted) {
      this.#stopReporting();
    } else if (this.#source && this.#options.reports !== false) {
      this.#reports ??= new Reports(this.#hls, this.#source, () => ({
        stats: this.stats(),
        counts: this.#membership?.swarm?.counts() ?? {},
      }));
    }
    const reason = this.#reasonNotToShare();
    if (reason) {
      this.#leave();
    } else if (this.#source) {
      this.#membership ??= new Membership(this.#hls, this.#source, this.#options, this.#update);
      this.#membership.setLoading(this.#loadSwitch.isOn);
    }
    if (this.#membership?.swarm?.isClosed) {
      this.#rejoining ??= setTimeout(() => {
        this.#leave();
        this.#update();
      }, REJOIN_MILLIS);
    }
    const state = reason ?? this.#membership?.state ?? "unavailable";
    if (state !== this.#state) {
      this.#state = state;
      this.dispatchEvent(new Event("change"));
    }
  };

  /** @returns {State | undefined} why the tab may not be a peer */
  #reasonNotToShare() {
    if (!isSecureContext || typeof RTCPeerConnection !== "function" || typeof WebSocket !== "function") {
      return "unsupported";
    }
    if (this.#connection?.saveData || this.#connection?.type === "cellular") {
      return "metered";
    }
    if (this.#sharing === false || this.#hidden || this.#attached.signal.aborted) {
      return "off";
    }
    if (this.#sharing === "ask") {
      return "awaiting-consent";
    }
    return this.#source?.revision.isReplaced ? "unavailable" : undefined;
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
    this.#setWait(1);
  }
}
