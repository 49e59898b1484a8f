// One WebRTC connection, with one reliable, ordered data channel that is used as a stream of bytes.

/** @import { Tickets } from "./tickets.js" */

/** @typedef {{ onOpen(): void, onPathKnown(): void, onData(data: ArrayBuffer): void, onDrained(): void, onClose(): void }} Listener */

/** An offer is sent with all of its ICE candidates, and a STUN server that is down would delay it by half a minute. */
const GATHERING_MILLIS = 2_000;
/** ICE candidates of one type come all at once. Once the best type has come, the rest are for TCP, on which no browser listens. */
const SAME_TYPE_MILLIS = 20;
const OPENING_MILLIS = 10_000;
const HANDSHAKE_BYTES = 68;
/** A peer may send so many messages while its ticket is being checked. */
const MAX_WAITING = 1_000;
/** Every browser takes a message of this size. */
const MAX_MESSAGE_BYTES = 64 << 10;

/** False after a wait for STUN has timed out, so that later links do not wait. They still ask, and so notice when it is back. */
let isStunAnswering = true;

export class Link {
  isOpen = false;
  bytesReceived = 0;
  bytesSent = 0;
  /** Whether a TURN server carries the link. That is known soon after it has opened. */
  isRelayed = false;

  #connection;
  #listener;
  #timer;
  #tickets;
  #closed = false;
  /** Keeps incoming messages in order, although verifying a ticket is asynchronous. */
  #backlog = Promise.resolve();
  #waiting = 0;
  /** @type {string | undefined} */
  #theirTicket;
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #ticketTimer;
  /** @type {RTCDataChannel | undefined} */
  #channel;

  /**
   * @param {string} peer
   * @param {RTCIceServer[]} iceServers
   * @param {Tickets | undefined} tickets with these, the link is open only while the peer's ticket is valid
   * @param {Listener} listener
   */
  constructor(peer, iceServers, tickets, listener) {
    const connection = new RTCPeerConnection({ iceServers });
    this.peer = peer;
    this.#connection = connection;
    this.#tickets = tickets;
    this.#listener = listener;
    this.#timer = setTimeout(this.fail, OPENING_MILLIS);
    connection.ondatachannel = ({ channel }) => (this.#channel ? channel.close() : this.#use(channel, false));
    // A "disconnected" link may recover, but the pieces that were asked of this peer should be asked of another now.
    connection.oniceconnectionstatechange = () => /disconnected|failed/.test(connection.iceConnectionState) && this.fail();
  }

  /** From then on the engine knows of the link, and counts it against its own limit. */
  get isGreeted() {
    return this.bytesReceived >= HANDSHAKE_BYTES;
  }

  offer() {
    this.#use(this.#connection.createDataChannel("headwater"), true);
    return this.#describe();
  }

  /** @param {string} sdp */
  async answer(sdp) {
    await this.#connection.setRemoteDescription({ type: "offer", sdp });
    // Only a data channel is accepted, and no audio or video track.
    if (this.#connection.getTransceivers().length > 0) {
      throw new Error("the offer is for more than a data channel");
    }
    return this.#describe();
  }

  /** @param {string} sdp */
  onAnswer(sdp) {
    this.#connection.setRemoteDescription({ type: "answer", sdp }).catch(this.fail);
  }

  /** @param {Int8Array<ArrayBuffer>} data */
  send(data) {
    try {
      for (let start = 0; start < data.length; start += MAX_MESSAGE_BYTES) {
        this.#channel?.send(data.subarray(start, start + MAX_MESSAGE_BYTES));
      }
      this.bytesSent += data.length;
    } catch {
      queueMicrotask(this.fail);
    }
  }

  /** Closes, and tells the listener. */
  fail = () => {
    if (!this.#closed) {
      this.close();
      this.#listener.onClose();
    }
  };

  close() {
    this.#closed = true;
    clearTimeout(this.#ticketTimer);
    this.#tickets?.unsubscribe(this.#show);
    clearTimeout(this.#timer);
    this.#connection.close();
  }

  async #describe() {
    const connection = this.#connection;
    const gathered = new Promise((resolve) => {
      const urls = String(connection.getConfiguration().iceServers?.map((server) => server.urls));
      const awaited = /turns?:/.test(urls) ? "relay" : /stuns?:/.test(urls) && isStunAnswering ? "srflx" : "host";
      const timer = setTimeout(() => {
        isStunAnswering &&= awaited !== "srflx";
        resolve(undefined);
      }, GATHERING_MILLIS);
      connection.onicecandidate = ({ candidate }) => {
        isStunAnswering ||= candidate?.type === "srflx";
        if (!candidate || candidate.type === awaited) {
          clearTimeout(timer);
          setTimeout(resolve, SAME_TYPE_MILLIS);
        }
      };
    });
    await connection.setLocalDescription();
    await gathered;
    if (this.#closed || !connection.localDescription) {
      throw new Error("the link has closed");
    }
    return connection.localDescription.sdp;
  }

  /**
   * The end that was dialled sends nothing until it has heard from the other. In a few links of a hundred, Chromium silently drops what that end
   * sends as soon as its channel is open.
   * @param {RTCDataChannel} channel
   * @param {boolean} speaksFirst
   */
  #use(channel, speaksFirst) {
    const onOpen = () => (this.#tickets && !this.#closed ? this.#tickets.subscribe(this.#show) : this.#open());
    this.#channel = channel;
    channel.binaryType = "arraybuffer";
    channel.onopen = speaksFirst ? onOpen : null;
    channel.onclosing = channel.onclose = channel.onerror = this.fail;
    channel.onbufferedamountlow = () => this.#listener.onDrained();
    channel.onmessage = ({ data }) => {
      const tickets = this.#tickets;
      onOpen();
      if (!tickets) {
        this.#receive(data);
      } else if (++this.#waiting > MAX_WAITING) {
        this.fail();
      } else {
        this.#backlog = this.#backlog.then(() => this.#vet(tickets, data)).catch(this.fail);
      }
    };
  }

  #open() {
    if (!this.isOpen && !this.#closed) {
      this.isOpen = true;
      this.#listener.onOpen();
      this.#connection.getStats().then((stats) => (this.isRelayed = usesRelay(stats)), this.fail).then(this.#listener.onPathKnown);
    }
  }

  /** @param {string} ticket */
  #show = (ticket) => this.#channel?.readyState === "open" && this.#channel.send(ticket);

  /**
   * A ticket is a text message.
   * @param {Tickets} tickets
   * @param {unknown} data
   */
  async #vet(tickets, data) {
    if (typeof data === "string" && !this.#closed) {
      this.#theirTicket = (await tickets.isGenuine(data, this.peer)) ? data : undefined;
    }
    this.#waiting--;
    if (!this.#theirTicket || tickets.millisLeftOf(this.#theirTicket) <= 0) {
      this.fail();
    } else if (typeof data === "string") {
      clearTimeout(this.#ticketTimer);
      this.#ticketTimer = setTimeout(this.fail, tickets.millisLeftOf(data));
      this.#open();
    } else if (!this.#closed) {
      this.#receive(data);
    }
  }

  /** @param {unknown} data */
  #receive(data) {
    if (data instanceof ArrayBuffer) {
      this.bytesReceived += data.byteLength;
      this.#listener.onData(data);
      if (this.isGreeted) {
        clearTimeout(this.#timer);
      }
    } else {
      this.fail();
    }
  }
}

/**
 * Whether either end of the candidate pair in use is a relay. Firefox marks that pair, and other browsers name it in the transport.
 * @param {RTCStatsReport} stats
 */
function usesRelay(stats) {
  const all = [...stats.values()];
  const pair = all.find((each) => each.selected) ?? stats.get(all.find((each) => each.selectedCandidatePairId)?.selectedCandidatePairId);
  return [pair?.localCandidateId, pair?.remoteCandidateId].some((id) => stats.get(id)?.candidateType === "relay");
}
