// Sends the session's requests to the origin, and streams the responses back to it.
import { joined } from "./bytes.js";
import { whyGone } from "./title-check.js";

/** @import { Requester } from "./requests.js" */
/** @import { Tell } from "./swarm.js" */
/** @import { Title } from "./title.js" */

/** A response is aborted after this much silence, which is longer than the origin keeps a peer in its queue. */
const SILENCE_MILLIS = 15_000;

export class OriginRequests {
  probedBytes = 0;

  #flows = 0;
  #flowingSince = 0;
  #flowed = { bytes: 0, millis: 0 };

  #title;
  #requestPiece;
  #requestFile;
  #tell;
  #onTitleGone;
  #closed = new AbortController();
  /** @type {Map<number, AbortController>} */
  #inFlight = new Map();

  /**
   * @param {Title} title
   * @param {() => Requester} requester
   * @param {Tell} tell
   * @param {(cause: string) => void} onTitleGone
   */
  constructor(title, requester, tell, onTitleGone) {
    this.#title = title;
    this.#requestPiece = requester();
    this.#requestFile = requester();
    this.#tell = tell;
    this.#onTitleGone = onTitleGone;
  }

  /**
   * @param {number} request
   * @param {string} wanted the piece's address, with "#N" if only its bytes from N on are needed
   */
  async fetch(request, wanted) {
    const [target, firstByte] = wanted.split("#");
    const headers = firstByte ? { Range: `bytes=${firstByte}-` } : undefined;
    const exchange = new AbortController();
    let heardAt = performance.now();
    const watch = setInterval(() => performance.now() - heardAt > SILENCE_MILLIS && exchange.abort(), 1_000);
    this.#inFlight.set(request, exchange);
    try {
      const response = await this.#requestPiece(this.#title.routes + target, { headers, signal: exchange.signal, cache: "no-store" });
      const [piece, wait, holders, streams] = ["Piece", "Wait", "Holders", "Streams"].map((name) => response.headers.get(`Headwater-${name}`) ?? "");
      this.#checkTitleGone(response);
      if (/^\d{1,9}$/.test(streams)) {
        this.#tell((tab, now) => tab.onOriginStreams(now, Number(streams)));
      }
      this.#tell((tab, now) => tab.onOriginHead(now, request, response.status, piece, wait, holders));
      const body = new Int8Array(await this.#receive(response, () => (heardAt = performance.now())));
      this.#tell((tab, now) => tab.onOriginBody(now, request, body));
    } catch {
      this.#tell((tab, now) => tab.onOriginFailure(now, request));
    } finally {
      clearInterval(watch);
      this.#inFlight.delete(request);
    }
  }

  /** The bytes of pieces that have come so far, and for how long in all any was coming. */
  flow() {
    const millis = this.#flowed.millis + (this.#flows > 0 ? performance.now() - this.#flowingSince : 0);
    return { bytes: this.#flowed.bytes, millis };
  }

  /** @param {number} request */
  abort(request) {
    this.#inFlight.get(request)?.abort();
  }

  /**
   * @param {string} path
   * @param {number} bytes
   */
  async probe(path, bytes) {
    const url = this.#title.folder + path.split("/").map(encodeURIComponent).join("/");
    const askedAt = performance.now();
    try {
      const headers = { Range: `bytes=0-${bytes - 1}` };
      const response = await this.#requestFile(url, { headers, cache: "no-store", signal: this.#closed.signal });
      const answeredAt = performance.now();
      const { byteLength } = await response.arrayBuffer();
      this.probedBytes += byteLength;
      this.#tell((tab, now) => tab.onPlainTiming(askedAt, answeredAt, now, byteLength));
    } catch {
      // The last measured rate stays in use.
    }
  }

  close() {
    this.#closed.abort();
    this.#inFlight.forEach((exchange) => exchange.abort());
  }

  /**
   * @param {Response} response
   * @param {() => void} onPart
   */
  async #receive(response, onPart) {
    const parts = [];
    const reader = response.body?.getReader();
    const flows = response.status === 200 || response.status === 206 ? 1 : 0;
    this.#count(flows);
    try {
      for (let part = await reader?.read(); part?.value; part = await reader?.read()) {
        this.#flowed.bytes += part.value.length;
        parts.push(part.value);
        onPart();
      }
    } finally {
      this.#count(-flows);
    }
    return joined(parts);
  }

  /** @param {number} change */
  #count(change) {
    this.#flowed = this.flow();
    this.#flowingSince = performance.now();
    this.#flows += change;
  }

  /** @param {Response} response */
  #checkTitleGone(response) {
    // A granted piece may be a redirect to a CDN, whose status says nothing about the title.
    const cause = response.redirected ? undefined : whyGone(response);
    if (cause) {
      this.#onTitleGone(cause);
    }
  }
}
