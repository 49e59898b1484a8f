// The links to other tabs, and the tracker through which they are opened. The engine says which to open and to keep.
import { Link } from "./link.js";
import { Signalling } from "./signalling.js";

/** @import { Tab } from "./engine.js" */
/** @import { Neighbour, State } from "./index.js" */
/** @import { Tickets } from "./tickets.js" */
/** @import { Tell } from "./swarm.js" */

/** Offers beyond this many that are still opening go unanswered, so that a flood of them costs little. */
const MAX_OPENING = 32;
/** Links that open in parallel all open late. A newcomer needs one link soon more than many, so its first dials are staggered. */
const PACED_DIALS = 3;
const DIAL_GAP_MILLIS = 1_200;

export class Mesh {
  /** @type {State} */
  #trackerState = "connecting";
  #onChange;
  #signalling;
  #tell;
  #ownIceServers;
  #tickets;
  /** @type {RTCIceServer[]} */
  #trackersIceServers = [];
  /** @type {Map<number, Link>} */
  #links = new Map();
  #numbered = 0;
  #dials = 0;
  /** @type {number | undefined} */
  #firstDialAt;
  #closed = false;
  #bytesSentOnClosedLinks = 0;
  #bytesRelayed = 0;
  /** @type {Record<string, number>} The links tried and made, by their names in a report. A page cannot tell its kind of NAT. */
  linkCounts = {};

  /**
   * @param {string[]} trackerUrls
   * @param {Tab} tab
   * @param {RTCIceServer[] | undefined} iceServers
   * @param {Tickets | undefined} tickets those of a private title
   * @param {Tell} tell
   * @param {{ onChange(): void, onRefused(): void }} listener
   */
  constructor(trackerUrls, tab, iceServers, tickets, tell, listener) {
    this.#tickets = tickets;
    this.#tell = tell;
    this.#onChange = listener.onChange;
    this.#ownIceServers = iceServers;
    this.#signalling = new Signalling(trackerUrls, tab.infoHash(), tab.peerId(), {
      onReply: ({ interval, complete, incomplete, peers, near, ice }) => {
        this.#trackerState = "sharing";
        this.#trackersIceServers = ice;
        tell((tab, now) => tab.onTrackerReply(now, interval, complete, incomplete, peers.join(""), near.join("")));
        listener.onChange();
      },
      onFailure: (refused) => {
        this.#trackerState = "unavailable";
        tell((tab, now) => tab.onTrackerFailure(now));
        if (refused) {
          listener.onRefused();
        }
        listener.onChange();
      },
      onOffer: (peer, offerId, sdp) => {
        const opening = [...this.#links.values()].filter((link) => !link.isGreeted);
        // Two links with one peer are allowed, because this tab may be dialling it at the same moment.
        if (opening.length < MAX_OPENING && opening.filter((link) => link.peer === peer).length < 2) {
          this.#open(peer, { offerId, sdp });
        }
      },
      onAnswer: (peer, offerId, sdp) => {
        const link = this.#links.get(Number(offerId));
        if (link?.peer === peer && !link.isOpen) {
          link.onAnswer(sdp);
        }
      },
      onUndelivered: (offerId) => this.#links.get(Number(offerId))?.fail(),
    });
  }

  /** @returns {State} */
  get state() {
    // Links that are open need no tracker.
    return this.neighbours().length > 0 ? "sharing" : this.#trackerState;
  }

  /** @type {Signalling["announce"]} */
  announce(left, wishes) {
    this.#signalling.announce(left, wishes);
  }

  /** @param {string} peer */
  dial(peer) {
    const now = performance.now();
    this.#firstDialAt ??= now;
    const turn = this.#firstDialAt + Math.min(this.#dials++, PACED_DIALS) * DIAL_GAP_MILLIS;
    setTimeout(() => this.#closed || this.#open(peer, undefined), turn - now);
  }

  /**
   * @param {number} number
   * @param {Int8Array<ArrayBuffer>} data
   */
  send(number, data) {
    this.#links.get(number)?.send(data);
  }

  /** @param {number} number */
  hangUp(number) {
    const link = this.#links.get(number);
    link?.close();
    this.#bytesSentOnClosedLinks += link?.bytesSent ?? 0;
    this.#links.delete(number);
    // The engine may be the caller, and must not be called back before it returns.
    queueMicrotask(this.#onChange);
  }

  /** @returns {Neighbour[]} */
  neighbours() {
    return [...this.#links.values()]
      .filter((link) => link.isGreeted)
      .map(({ peer, bytesReceived, bytesSent }) => ({ id: peer, bytesReceived, bytesSent }));
  }

  bytesSent() {
    return [...this.#links.values()].reduce((sum, link) => sum + link.bytesSent, this.#bytesSentOnClosedLinks);
  }

  /** The bytes that have come through a TURN server. */
  bytesRelayed() {
    return this.#bytesRelayed;
  }

  close() {
    this.#closed = true;
    this.#signalling.close();
    [...this.#links.keys()].forEach((number) => this.hangUp(number));
  }

  /** @param {string} name */
  #count(name) {
    this.linkCounts[name] = (this.linkCounts[name] ?? 0) + 1;
  }

  /**
   * @param {string} peer
   * @param {{ offerId: string, sdp: string } | undefined} offer the peer's, unless this tab dials
   */
  async #open(peer, offer) {
    const number = ++this.#numbered;
    const onClose = () => {
      const wasOpen = this.#links.get(number)?.isOpen;
      this.hangUp(number);
      if (wasOpen) {
        this.#tell((tab, now) => tab.onLinkClosed(now, number));
        return;
      }
      this.#count("tried.unknown.webrtc");
      if (!offer) {
        this.#tell((tab, now) => tab.onDialFailure(now, peer));
      }
    };
    try {
      /** @type {Link} */
      const link = new Link(peer, this.#ownIceServers ?? this.#trackersIceServers, this.#tickets, {
        onOpen: () => this.#tell((tab, now) => tab.onLinkOpened(now, number, peer, !offer)),
        onPathKnown: () => ["tried", "made"].forEach((what) => this.#count(`${what}.unknown.${link.isRelayed ? "turn" : "webrtc"}`)),
        onData: (data) => {
          this.#bytesRelayed += link.isRelayed ? data.byteLength : 0;
          this.#tell((tab, now) => tab.onLinkData(now, number, new Int8Array(data)));
        },
        onDrained: () => this.#tell((tab, now) => tab.onDrained(now, number)),
        onClose,
      });
      this.#links.set(number, link);
      // Stock clients take an offer's id to have 20 bytes.
      const sent = offer
        ? this.#signalling.relay("answer", peer, offer.offerId, await link.answer(offer.sdp))
        : this.#signalling.relay("offer", peer, String(number).padStart(20, "0"), await link.offer());
      if (!sent) {
        link.fail();
      }
    } catch {
      queueMicrotask(this.#links.get(number)?.fail ?? onClose);
    }
  }
}
