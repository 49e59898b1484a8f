/** What the module needs of an hls.js instance, of version 1.4 or later. */
export interface HlsInstance {
  readonly config: { loader: unknown; fLoader?: unknown };
  readonly media: HTMLMediaElement | null;
  on(event: any, listener: any): void;
  off(event: any, listener: any): void;
}

export interface Options {
  /** Whether to join the swarm. With "ask", nothing is shared until `setSharing(true)`. Default: true. */
  sharing?: boolean | "ask";
  /** The Headwater server, if the playlist's URL leads elsewhere, such as to a CDN. */
  server?: string;
  /** The most bytes of pieces to keep. Default: 64 MiB. */
  memoryBytes?: number;
  /** In place of the STUN and TURN servers that the tracker names. */
  iceServers?: RTCIceServer[];
  /** Whether to tell the origin how the viewing goes: start-up, stalls and bytes. Default: true. */
  reports?: boolean;
}

/** In every state but "sharing", all that plays comes from the origin. */
export type State =
  /** The tab is in its swarm. */
  | "sharing"
  /** The engine is loading, or the tracker has not answered yet. */
  | "connecting"
  | "off"
  | "awaiting-consent"
  /** The viewer has asked to save data, or is on a cellular link. */
  | "metered"
  /** The browser has no WebRTC, or the page is not a secure context. */
  | "unsupported"
  /** No Headwater title is playing, it has been deleted or replaced, or its swarm cannot be reached. */
  | "unavailable";

export interface Neighbour {
  id: string;
  bytesReceived: number;
  bytesSent: number;
}

/** The totals run from `attach`, over all titles. */
export interface Stats {
  bytesFromOrigin: number;
  /** What the origin was saved: pieces that came from peers, and were genuine and new. */
  bytesFromPeers: number;
  /** All that was sent to peers, the protocol's own messages included. */
  bytesUploaded: number;
  /** Pieces from peers that failed their hash check. */
  corruptPieces: number;
  bytesHeld: number;
  /** SMPR's mode, and its estimate of the swarm with this tab; null outside a swarm. */
  mode: "small" | "large" | null;
  estimatedPeers: number | null;
  peers: Neighbour[];
}

export interface TrackMap {
  name: string;
  /** For each piece, in playing order: 0 if it has not come, 1 from the origin, 2 from a peer. */
  sources: Int8Array;
}

/** The origin is short of bandwidth, and the viewer must fill a buffer from other viewers before it may start. */
export interface Wait {
  /** The share of that buffer which has come, from 0 to below 1. It can fall, as the buffer depends on the audience. */
  progress: number;
}

/** Fires "change" when `state` does, and "wait" when `wait` does. */
export interface Peer extends EventTarget {
  readonly state: State;
  /** Null unless playback is being held back. */
  readonly wait: Wait | null;
  /** Gives or withdraws the viewer's consent. Turning it off closes every link at once, and playback goes on. */
  setSharing(on: boolean): void;
  stats(): Stats;
  /** The tracks of which a piece has come. */
  pieceMap(): TrackMap[];
  /** Leaves the swarm, and gives hls.js its own loader back. `hls.destroy()` does this too. */
  detach(): void;
}

/** Makes the player a peer. Call it before `loadSource`. */
export function attach(hls: HlsInstance, options?: Options): Peer;
