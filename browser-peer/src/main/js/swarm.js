// Implements the Page that the Java session calls: a timer, hashing, and the parts that reach the tracker, peers and origin.
import { Mesh } from "./mesh.js";
import { OriginRequests } from "./origin.js";
import { Tickets } from "./tickets.js";
import { TitleCheck } from "./title-check.js";

/** @import { Briefing } from "./briefing.js" */
/** @import { Page, Tab, open } from "./engine.js" */
/** @import { State, Stats, TrackMap } from "./index.js" */
/** @import { Plain, Settings } from "./membership.js" */
/** @import { Requester } from "./requests.js" */

/**
 * @typedef {(event: (tab: Tab, now: number) => void) => void} Tell
 * @typedef {{ content: ArrayBuffer, bytesPerSecond: number }} Delivery
 */

/**
 * @typedef {object} Player
 * @property {() => Requester} requester makes one for each kind of request to the origin
 * @property {(revision: string) => boolean} admits hears which revision is published, and says whether that one is playing
 * @property {() => void} onChange
 */

const ENGINE_COUNTS = ["queries", "answered", "missing", "granted", "referred", "waited"];
const REPLACED = "the title has been published again since the player loaded it";

export class Swarm {
  #tab;
  #mesh;
  #origin;
  #tickets;
  #titleCheck;
  #onChange;
  #closed = false;
  #readers = 0;
  #directBytes = 0;
  /** @type {Map<number, (delivery?: Delivery) => void>} */
  #reads = new Map();
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;

  /**
   * @param {typeof open} openTab
   * @param {Briefing} briefing
   * @param {Settings} settings
   * @param {Player} player
   */
  constructor(openTab, briefing, settings, { requester, admits, onChange }) {
    const { title } = briefing;
    const [high, low] = crypto.getRandomValues(new Uint32Array(2));
    const seed = (high >>> 11) * 2 ** 32 + low;
    /** @param {ArrayBuffer} content */
    const tabOf = (content) => openTab(performance.now(), new Int8Array(content), seed, settings.memoryBytes, this.#page());
    const tab = tabOf(briefing.content);
    if (!admits(tab.revision())) {
      throw new Error(REPLACED);
    }
    const token = tab.isPrivate() ? `?token=${title.token}` : "";
    const servers = tab.tracker().startsWith("/") ? briefing.servers : [""];
    const trackers = servers.map((server) => (server + tab.tracker() + token).replace(/^http/i, "ws"));
    this.#tab = tab;
    this.#onChange = onChange;
    this.#origin = new OriginRequests(title, requester, this.#tell, this.#fail);
    this.#tickets = tab.isPrivate() ? new Tickets(title, tab, requester(), { onChange, onRefused: this.#fail }) : undefined;
    this.#titleCheck = new TitleCheck(briefing, {
      onGone: this.#fail,
      onNewBriefing: (content) => {
        // A briefing also changes with the server's settings, and that is no reason to leave.
        const published = tabOf(content);
        if (!admits(published.revision()) || published.isPrivate() !== tab.isPrivate()) {
          this.#fail(REPLACED);
        }
      },
    });
    this.#mesh = new Mesh(trackers, tab, settings.iceServers, this.#tickets, this.#tell, {
      onChange,
      onRefused: () => void this.#titleCheck.run(),
    });
    this.#tell((tab, now) => tab.onWakeUp(now));
  }

  get isClosed() {
    return this.#closed;
  }

  /** @returns {State} */
  get state() {
    if (this.#closed) {
      return "unavailable";
    }
    return this.#mesh.state === "sharing" ? (this.#tickets?.state ?? "sharing") : this.#mesh.state;
  }

  /** @type {Tab["carries"]} */
  carries(path, start, end) {
    return this.#tab.carries(path, start, end);
  }

  /** @param {boolean} isLoading */
  setLoading(isLoading) {
    this.#tell((tab, now) => tab.onLoading(now, isLoading));
  }

  /**
   * @param {string} path
   * @param {number} start
   * @param {number} end 0 for the end of the file
   * @param {number} bufferMillis
   * @returns {{ result: Promise<Delivery | undefined>, onBuffer(millis: number): void, end(): void }} with no delivery
   *   if plain HTTP must take over
   */
  read(path, start, end, bufferMillis) {
    const reader = ++this.#readers;
    /** @type {Promise<Delivery | undefined>} */
    const result = new Promise((resolve) => (this.#closed ? resolve(undefined) : this.#reads.set(reader, resolve)));
    this.#tell((tab, now) => tab.read(now, reader, path, start, end, bufferMillis));
    return {
      result,
      onBuffer: (millis) => this.#tell((tab, now) => tab.onBuffer(now, reader, millis)),
      end: () => {
        this.#settle(reader);
        this.#tell((tab, now) => tab.endRead(now, reader));
      },
    };
  }

  /** Below 1 while playback is held back. */
  startUpProgress() {
    return this.#closed ? 1 : this.#tab.startUpProgress();
  }

  originFlow() {
    return this.#origin.flow();
  }

  /** @param {Plain} plain */
  adopt({ path, start, content, times }) {
    this.#tell((tab, now) => {
      tab.onPlainTiming(times.start, times.first, times.end, content.byteLength);
      tab.onPlainBytes(now, path, start, new Int8Array(content));
    });
  }

  /** @returns {Stats} */
  stats() {
    const gauges = this.#tab.gauges();
    // The provider pays for a TURN server's bytes, so they count as the origin's. Those of an unfinished piece must not lower the total.
    this.#directBytes = Math.max(this.#directBytes, gauges.bytesFromPeers() - this.#mesh.bytesRelayed());
    return {
      bytesFromOrigin: gauges.bytesFromOrigin() + this.#origin.probedBytes + gauges.bytesFromPeers() - this.#directBytes,
      bytesFromPeers: this.#directBytes,
      bytesUploaded: this.#mesh.bytesSent(),
      corruptPieces: gauges.corruptPieces(),
      bytesHeld: gauges.bytesHeld(),
      mode: this.#closed ? null : gauges.isLargeNetwork() ? "large" : "small",
      estimatedPeers: this.#closed ? null : gauges.estimatedPeers(),
      peers: this.#mesh.neighbours(),
    };
  }

  /** @returns {Record<string, number>} what the engine and the links have counted, by the names in a report */
  counts() {
    const gauges = this.#tab.gauges();
    return { ...Object.fromEntries(ENGINE_COUNTS.map((key) => [key, gauges.count(key)])), ...this.#mesh.linkCounts };
  }

  /** @returns {TrackMap[]} */
  pieceMap() {
    const gauges = this.#tab.gauges();
    return Array.from({ length: gauges.trackCount() }, (_, track) => ({
      name: gauges.trackName(track),
      sources: gauges.sources(track),
    })).filter(({ sources }) => sources.some(Boolean));
  }

  close() {
    this.#closed = true;
    clearTimeout(this.#timer);
    this.#mesh.close();
    this.#origin.close();
    this.#tickets?.close();
    this.#titleCheck.close();
    [...this.#reads.keys()].forEach((reader) => this.#settle(reader));
  }

  /** @type {Tell} */
  #tell = (event) => {
    try {
      if (!this.#closed) {
        event(this.#tab, performance.now());
      }
    } catch (error) {
      this.#fail(error);
    }
  };

  /** @param {unknown} cause */
  #fail = (cause) => {
    if (!this.#closed) {
      console.warn("Headwater leaves the swarm, and plays from the origin:", cause);
      this.close();
      this.#onChange();
    }
  };

  /**
   * @param {number} reader
   * @param {Delivery} [delivery]
   */
  #settle(reader, delivery) {
    this.#reads.get(reader)?.(delivery);
    this.#reads.delete(reader);
  }

  /** @returns {Page} */
  #page() {
    return {
      announce: (want, left, track, position, reachable) =>
        this.#mesh.announce(left, track < 0 ? { want } : { want, track, position, reachable }),
      dial: (peer) => this.#mesh.dial(peer),
      send: (link, data) => this.#mesh.send(link, data),
      hangUp: (link) => this.#mesh.hangUp(link),
      fetch: (request, target) => void this.#origin.fetch(request, target),
      abort: (request) => this.#origin.abort(request),
      probe: (path, bytes) => void this.#origin.probe(path, bytes),
      hash: (check, content) =>
        void crypto.subtle
          .digest("SHA-1", content)
          .then((hash) => this.#tell((tab, now) => tab.onHashed(now, check, new Int8Array(hash))), this.#fail),
      deliver: (reader, content, bytesPerSecond) => this.#settle(reader, { content: content.buffer, bytesPerSecond }),
      giveUp: (reader) => this.#settle(reader),
      wakeAt: (millis) => {
        clearTimeout(this.#timer);
        const wake = () => this.#tell((tab, now) => tab.onWakeUp(Math.max(now, millis)));
        this.#timer = setTimeout(wake, Math.ceil(millis - performance.now()));
      },
    };
  }
}
