// A private title's tickets: this tab's own, which it keeps fresh, and the checking of other tabs'.

/** @import { Tab } from "./engine.js" */
/** @import { Title } from "./title.js" */

const TICKET_FORM = /^v1\.(\w{1,32})\.(\d{1,12})\.([0-9a-f]{128})\.$/;
const LEAST_RENEWAL_MILLIS = 5_000;

export class Tickets {
  #url;
  #swarm;
  #onRefused;
  #closed = new AbortController();
  /** @type {Set<(ticket: string) => void>} */
  #subscribers = new Set();
  /** @type {Map<string, Promise<CryptoKey>>} */
  #keys = new Map();
  /** From this device's clock to the origin's. */
  #aheadMillis = 0;
  #own = "";
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;
  #first;

  /**
   * @param {Title} title
   * @param {Tab} tab
   * @param {(cause: string) => void} onRefused
   */
  constructor(title, tab, onRefused) {
    this.#url = `${title.routes}/swarm/v1/tickets/${title.id}?peer=${hexOf(tab.peerId())}`;
    this.#swarm = hexOf(tab.infoHash());
    this.#onRefused = onRefused;
    this.#first = this.#renew();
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
    await this.#first;
    const [, id, expiresAt, signature] = TICKET_FORM.exec(ticket) ?? [];
    const key = await this.#keys.get(id);
    const claim = new TextEncoder().encode(`headwater-ticket-v1 ${this.#swarm} ${hexOf(peer)} ${expiresAt} `);
    return key !== undefined && crypto.subtle.verify({ name: "ECDSA", hash: "SHA-256" }, key, bytesOfHex(signature), claim);
  }

  close() {
    this.#closed.abort();
    clearTimeout(this.#timer);
  }

  /** @param {string} ticket */
  millisLeftOf(ticket) {
    return 1000 * Number(ticket.split(".")[2] ?? 0) - Date.now() - this.#aheadMillis;
  }

  async #renew() {
    try {
      const response = await fetch(this.#url, { cache: "no-store", signal: this.#closed.signal });
      if (response.ok) {
        this.#take(new URLSearchParams(await response.text()));
      } else if ([401, 403, 404].includes(response.status)) {
        this.#onRefused("the origin gives no ticket for the token");
      }
    } catch {
      // The ticket in hand lasts for some more tries.
    }
    if (!this.#closed.signal.aborted) {
      this.#timer = setTimeout(() => this.#renew(), Math.max(LEAST_RENEWAL_MILLIS, this.millisLeftOf(this.#own) / 2));
    }
  }

  /** @param {URLSearchParams} grant */
  #take(grant) {
    const algorithm = { name: "ECDSA", namedCurve: "P-256" };
    const keys = grant.getAll("key").map((key) => key.split("."));
    this.#keys = new Map(keys.map(([id, key]) => [id, crypto.subtle.importKey("spki", bytesOfHex(key), algorithm, false, ["verify"])]));
    this.#aheadMillis = Number(grant.get("now")) - Date.now();
    this.#own = grant.get("ticket") ?? "";
    this.#subscribers.forEach((show) => show(this.#own));
  }
}

/** @param {string} id with one code point for each byte */
function hexOf(id) {
  return Array.from(id, (byte) => byte.charCodeAt(0).toString(16).padStart(2, "0")).join("");
}

/** @param {string} hex */
function bytesOfHex(hex) {
  return Uint8Array.from(hex.match(/../g) ?? [], (pair) => parseInt(pair, 16));
}
