// A private title's tickets: this tab's own, which it keeps fresh, and the checking of other tabs'.
//
// Tickets are judged by the origin's time, which each grant gives and the monotonic clock carries forward. On most
// systems that clock stands still while the device sleeps, and the wall clock runs on. So when the two differ, the tab
// cannot tell whether it has slept or its wall clock has been set, and it asks the origin again.
import { whyGone } from "./title-check.js";

/** @import { Tab } from "./engine.js" */
/** @import { State } from "./index.js" */
/** @import { Requester } from "./requests.js" */
/** @import { Title } from "./title.js" */

const TICKET_FORM = /^v1\.(\w{1,32})\.(\d{1,12})\.([0-9a-f]{128})\.$/;
const LEAST_RENEWAL_MILLIS = 5_000;
const GRANT_MILLIS = 10_000;
const CLOCK_CHECK_MILLIS = 1_000;
const MOST_DRIFT_MILLIS = 5_000;

export class Tickets {
  #url;
  #swarm;
  #request;
  #listener;
  /** @type {Set<(ticket: string) => void>} */
  #subscribers = new Set();
  /** @type {Map<string, Promise<CryptoKey>>} */
  #keys = new Map();
  /** The origin's clock minus the monotonic clock. */
  #aheadMillis = 0;
  /** The wall clock minus the monotonic clock, when the last ticket was granted. */
  #wallAheadMillis = wallAheadMillis();
  #own = "";
  #renewAt = 0;
  #hasFailed = false;
  #timer;
  /** @type {Promise<void> | undefined} */
  #renewal;

  /**
   * @param {Title} title
   * @param {Tab} tab
   * @param {Requester} request
   * @param {{ onChange(): void, onRefused(cause: string): void }} listener
   */
  constructor(title, tab, request, listener) {
    this.#url = `${title.routes}/swarm/v1/tickets/${title.id}?peer=${hexOf(tab.peerId())}`;
    this.#swarm = hexOf(tab.infoHash());
    this.#request = request;
    this.#listener = listener;
    this.#timer = setInterval(() => this.#renewIfDue(), CLOCK_CHECK_MILLIS);
    this.#renewIfDue();
  }

  /** @returns {State} "sharing" only while the tab has a ticket that its neighbours would take */
  get state() {
    if (this.#own && this.millisLeftOf(this.#own) > 0 && !(this.#hasFailed && this.#haveClocksParted())) {
      return "sharing";
    }
    return this.#hasFailed ? "unavailable" : "connecting";
  }

  /** @param {(ticket: string) => void} show hears of this tab's ticket, now and at each renewal */
  subscribe(show) {
    if (this.#own && !this.#subscribers.has(show)) {
      show(this.#own);
    }
    this.#subscribers.add(show);
  }

  /** @param {(ticket: string) => void} show */
  unsubscribe(show) {
    this.#subscribers.delete(show);
  }

  /**
   * @param {string} ticket
   * @param {string} peer
   */
  async isGenuine(ticket, peer) {
    if (!this.#own || this.#haveClocksParted()) {
      await this.#renewIfDue();
    }
    if (this.#haveClocksParted()) {
      return false;
    }
    const [, id, expiresAt, signature] = TICKET_FORM.exec(ticket) ?? [];
    const key = await this.#keys.get(id);
    const claim = new TextEncoder().encode(`headwater-ticket-v1 ${this.#swarm} ${hexOf(peer)} ${expiresAt} `);
    return key !== undefined && crypto.subtle.verify({ name: "ECDSA", hash: "SHA-256" }, key, bytesOfHex(signature), claim);
  }

  close() {
    clearInterval(this.#timer);
  }

  /** @param {string} ticket */
  millisLeftOf(ticket) {
    return 1000 * Number(ticket.split(".")[2] ?? 0) - performance.now() - this.#aheadMillis;
  }

  #haveClocksParted() {
    return Math.abs(wallAheadMillis() - this.#wallAheadMillis) > MOST_DRIFT_MILLIS;
  }

  /** @returns {Promise<void> | undefined} the renewal that is under way, if any */
  #renewIfDue() {
    if (performance.now() >= this.#renewAt || (this.#haveClocksParted() && !this.#hasFailed)) {
      this.#renewal ??= this.#renew().finally(() => (this.#renewal = undefined));
    }
    return this.#renewal;
  }

  async #renew() {
    try {
      const response = await this.#request(this.#url, { cache: "no-store", signal: AbortSignal.timeout(GRANT_MILLIS) });
      if (response.ok) {
        this.#take(new URLSearchParams(await response.text()));
      } else if (whyGone(response)) {
        this.#listener.onRefused("the origin gives no ticket for the token");
      }
      this.#hasFailed = !response.ok;
    } catch {
      this.#hasFailed = true;
    }
    const halfLeftMillis = this.#hasFailed ? 0 : this.millisLeftOf(this.#own) / 2;
    this.#renewAt = performance.now() + Math.max(LEAST_RENEWAL_MILLIS, halfLeftMillis);
    this.#listener.onChange();
  }

  /** @param {URLSearchParams} grant */
  #take(grant) {
    const algorithm = { name: "ECDSA", namedCurve: "P-256" };
    const keys = grant.getAll("key").map((key) => key.split("."));
    this.#keys = new Map(keys.map(([id, key]) => [id, crypto.subtle.importKey("spki", bytesOfHex(key), algorithm, false, ["verify"])]));
    this.#aheadMillis = Number(grant.get("now")) - performance.now();
    this.#wallAheadMillis = wallAheadMillis();
    this.#own = grant.get("ticket") ?? "";
    this.#subscribers.forEach((show) => show(this.#own));
  }
}

function wallAheadMillis() {
  return Date.now() - performance.now();
}

/** @param {string} id with one code point for each byte */
function hexOf(id) {
  return Array.from(id, (byte) => byte.charCodeAt(0).toString(16).padStart(2, "0")).join("");
}

/** @param {string} hex */
function bytesOfHex(hex) {
  return Uint8Array.from(hex.match(/../g) ?? [], (pair) => parseInt(pair, 16));
}
