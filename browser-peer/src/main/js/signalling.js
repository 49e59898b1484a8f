// The WebSocket to the tracker, in WebTorrent's signalling. Each byte of an id is one code point.

/**
 * @typedef {{ interval: number, complete: number, incomplete: number, peers: string[], near: string[], ice: RTCIceServer[] }} Reply
 * @typedef {object} Listener
 * @property {(reply: Reply) => void} onReply
 * @property {(refused: boolean) => void} onFailure the tracker no longer lists this peer, or never did
 * @property {(peer: string, offerId: string, sdp: string) => void} onOffer
 * @property {(peer: string, offerId: string, sdp: string) => void} onAnswer
 * @property {(offerId: string) => void} onUndelivered
 */

const REPLY_MILLIS = 10_000;

export class Signalling {
  #urls;
  #heading;
  #listener;
  /** A secret that only the tracker is told. It lets a new connection take over from one that has died unnoticed. */
  #key = crypto.randomUUID();
  /** @type {WebSocket | undefined} */
  #socket;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;

  /**
   * @param {string[]} urls the addresses that may lead to the tracker, which are tried in turn
   * @param {string} infoHash
   * @param {string} peerId
   * @param {Listener} listener
   */
  constructor(urls, infoHash, peerId, listener) {
    this.#urls = urls;
    this.#heading = { action: "announce", info_hash: infoHash, peer_id: peerId };
    this.#listener = listener;
  }

  /**
   * Connects first if necessary. The listener hears a reply or a failure, but never before this returns.
   * @param {number} left
   * @param {object} wishes
   */
  announce(left, wishes) {
    const extension = { ...wishes, key: this.#key };
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.#fail(false), REPLY_MILLIS);
    if (this.#socket?.readyState === WebSocket.OPEN) {
      this.#send({ left, hw_v1: extension });
      return;
    }
    try {
      this.#drop();
      const socket = new WebSocket(this.#urls[0]);
      socket.onopen = () => this.#send({ event: "started", left, hw_v1: extension });
      socket.onmessage = ({ data }) => this.#receive(data);
      socket.onclose = () => this.#fail(false);
      this.#socket = socket;
    } catch {
      // An HTTPS page may not open a ws: address.
      queueMicrotask(() => this.#fail(false));
    }
  }

  /**
   * @param {"offer" | "answer"} type
   * @param {string} peer
   * @param {string} offerId
   * @param {string} sdp
   * @returns {boolean} whether it was sent
   */
  relay(type, peer, offerId, sdp) {
    return this.#send({ to_peer_id: peer, offer_id: offerId, [type]: { type, sdp } });
  }

  close() {
    clearTimeout(this.#timer);
    this.#drop();
  }

  /** @param {object} fields */
  #send(fields) {
    const isOpen = this.#socket?.readyState === WebSocket.OPEN;
    if (isOpen) {
      this.#socket?.send(JSON.stringify({ ...this.#heading, ...fields }));
    }
    return isOpen;
  }

  /** @param {string} text */
  #receive(text) {
    let message;
    try {
      message = JSON.parse(text) ?? {};
    } catch {
      this.#fail(false);
      return;
    }
    if (message["failure reason"]) {
      this.#fail(true);
    } else if (message.offer) {
      this.#listener.onOffer(message.peer_id, message.offer_id, message.offer.sdp);
    } else if (message.answer) {
      this.#listener.onAnswer(message.peer_id, message.offer_id, message.answer.sdp);
    } else if (message.hw_v1?.undelivered) {
      this.#listener.onUndelivered(message.hw_v1.undelivered);
    } else if (message.interval > 0) {
      clearTimeout(this.#timer);
      this.#listener.onReply({ peers: [], near: [], ice: [], ...message, ...message.hw_v1 });
    }
  }

  /** @param {boolean} refused */
  #fail(refused) {
    if (!refused) {
      this.#urls = [...this.#urls.slice(1), this.#urls[0]];
    }
    this.close();
    this.#listener.onFailure(refused);
  }

  #drop() {
    if (this.#socket) {
      this.#socket.onopen = this.#socket.onmessage = this.#socket.onclose = null;
      this.#socket.close();
      this.#socket = undefined;
    }
  }
}
